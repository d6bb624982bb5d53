"""Formatted tables as sheets of a new workbook or of the user's own.

The XML is written here because openpyxl cannot add to a workbook without loss, and takes ten times as long.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from html import escape
from itertools import chain, count, islice, repeat
from math import ceil, isfinite
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple

from ..words.display import printable
from .letters import column_letter
from .package import BLOCK, Package
from .seal import Seal, sealed
from .styles import Styles

LONGEST_TEXT = 32000  # Excel cuts a cell at 32,767 characters
ROWS_PER_SHEET = 1_000_000
SPARE_ROWS = 2000  # below a table, which have its drop-downs too
_IN_MEMORY, _LARGEST_SHEET = 1 << 24, 1 << 30  # bytes; a plain zip holds no part of twice that size
PAGE_WIDTH = 360  # characters that still print legibly


class SheetColumn(NamedTuple):
    """A width of 0 hides it. `choices` make a drop-down that still takes any text."""

    header: str
    width: float = 12
    number_format: str = "General"
    choices: Sequence[str] = ()
    wraps: bool = True  # a long text makes its row taller

    @property
    def is_wrapped(self) -> bool:
        return self.wraps and self.width > 0


class Marked(NamedTuple):
    """A value with one of the styles' colours."""

    value: object
    mark: str | None


_CellMaker = Callable[[Any], tuple[int, str]]


def cell_xml(place: str, value: object, style: int) -> str:
    return f'<c r="{place}{_rest_of_cell(value, style)}'


def _rest_of_cell(value: object, style: int) -> str:
    """Text is always inline text, so a name that starts with = is still a name."""
    if value is None or value == "":
        return f'" s="{style}"/>'
    if isinstance(value, int | float) and not isinstance(value, bool) and isfinite(value):
        return f'" s="{style}"><v>{value:.15g}</v></c>'
    text = escape(printable(str(value)[:LONGEST_TEXT]), quote=False)
    if "_x" in text:
        text = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)
    return f'" s="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


class Tables:
    def __init__(self, package: Package | None = None, prefix: str = "") -> None:
        self.package = package or Package()
        self.style = Styles(self.package)
        self._prefix = prefix
        self._makers: dict[tuple[float, str, bool], _CellMaker] = {}

    def add(
        self, title: str, columns: Sequence[SheetColumn], rows: Iterable[Sequence[object]], frozen: int = 0
    ) -> None:
        """A sheet with a frozen, filtered header; the first `frozen` columns stay in view too."""
        remaining = iter(rows)
        for number in count(1):
            name = self._prefix + title + (f" {number}" if number > 1 else "")
            titles = (f"'{name}'!$A:${column_letter(frozen)}," if frozen else "") + f"'{name}'!$1:$1"
            blocks = self._sheet(columns, islice(remaining, ROWS_PER_SHEET), frozen)
            self.package.rewrite(self.package.put_sheet(name, b"", titles).part, blocks)
            if (more := next(remaining, None)) is None:
                return
            remaining = chain([more], remaining)

    def has(self, title: str) -> bool:
        return any(sheet.name == self._prefix + title for sheet in self.package.sheets)

    def row(self, number: int, cells: Mapping[int, tuple[SheetColumn, object]]) -> tuple[dict[int, str], float]:
        """The XML of some cells of a row, by column, and the height that they need."""
        xml, most = {}, 1
        for i, (column, value) in cells.items():
            if (key := (column.width, column.number_format, column.wraps)) not in self._makers:
                self._makers[key] = self._cell_maker(column)
            lines, rest = self._makers[key](value)
            xml[i], most = f'<c r="{column_letter(i)}{number}{rest}', max(most, lines)
        return xml, _height(most)

    def _cell_maker(self, column: SheetColumn) -> _CellMaker:
        """From a value to its lines and its XML. Most of a column's values repeat."""
        plain = self.style(None, column.number_format, is_wrapped := column.is_wrapped)

        @lru_cache(maxsize=512, typed=True)
        def make(value: Any) -> tuple[int, str]:
            if type(value) is float and isfinite(value):
                return 1, f'" s="{plain}"><v>{value:.15g}</v></c>'
            style, lines = plain, 1
            if isinstance(value, Marked):
                style, value = self.style(value.mark, column.number_format, column.wraps), value.value
            if isinstance(value, str) and is_wrapped and (len(value) > column.width or "\n" in value):
                lines = sum([ceil(len(line) / (1.05 * column.width)) for line in value.split("\n")])
            return lines, _rest_of_cell(value, style)

        return make

    def _sheet(
        self, columns: Sequence[SheetColumn], rows: Iterator[Sequence[object]], frozen: int
    ) -> Callable[[], Iterator[bytes]]:
        """Its XML, which can be read once. That of a large building waits in a temporary file."""
        letters = [column_letter(i) for i in range(1, len(columns) + 1)]
        plain = [self.style(None, column.number_format, column.is_wrapped) for column in columns]
        headers = (
            cell_xml(f"{a}1", c.header, self.style("header", c.number_format))
            for a, c in zip(letters, columns, strict=True)
        )
        lines, last = SpooledTemporaryFile(_IN_MEMORY), 1  # noqa: SIM115
        lines.write(f'<row r="1" ht="48" customHeight="1">{"".join(headers)}</row>'.encode())
        makers = dict(zip(letters, map(self._cell_maker, columns), strict=True))
        while lines.tell() < _LARGEST_SHEET and (batch := list(islice(rows, 256))):
            lines.write(_rows_xml(makers, batch, last + 1).encode())
            last += len(batch)
        area, corner = f"A1:{letters[-1]}{last}", f"{column_letter(frozen + 1)}2"
        split = f'xSplit="{frozen}" activePane="bottomRight"' if frozen else 'activePane="bottomLeft"'
        widths = "".join(
            f'<col min="{i}" max="{i}" width="{c.width or 9}" style="{style}" '
            f'customWidth="1" hidden="{int(not c.width)}"/>'
            for i, (c, style) in enumerate(zip(columns, plain, strict=True), 1)
        )
        lists = [
            f'<dataValidation type="list" allowBlank="1" sqref="{letter}2:{letter}{last + SPARE_ROWS}">'
            f'<formula1>"{escape(_listed(column.choices), quote=False)}"</formula1></dataValidation>'
            for letter, column in zip(letters, columns, strict=True)
            if column.choices
        ]
        head = (
            f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<worksheet xmlns="{self.package.namespace}">'
            f'<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><dimension ref="{area}"/>'
            f'<sheetViews><sheetView workbookViewId="0">'
            f'<pane {split} ySplit="1" topLeftCell="{corner}" state="frozen"/>'
            f"</sheetView></sheetViews><cols>{widths}</cols><sheetData>"
        )
        pages = ceil(sum(column.width for column in columns) / PAGE_WIDTH)
        tail = (
            f'</sheetData><autoFilter ref="{area}"/>'
            + (f'<dataValidations count="{len(lists)}">{"".join(lists)}</dataValidations>' if lists else "")
            + f'<pageSetup paperSize="8" fitToWidth="{pages}" fitToHeight="0" orientation="landscape"/></worksheet>'
        )

        def blocks() -> Iterator[bytes]:
            with lines:
                lines.seek(0)
                yield from chain([head.encode()], iter(partial(lines.read, BLOCK), b""), [tail.encode()])

        return blocks

    def to_bytes(self) -> bytes:
        return sealed(self.package.to_bytes(), Seal.RESULTS)


def _rows_xml(makers: Mapping[str, _CellMaker], rows: Sequence[Sequence[object]], first: int) -> str:
    """Column by column, which takes no step in Python for a value that has come before."""
    numbers, cells, heights = list(map(str, range(first, first + len(rows)))), list[Iterable[str]](), []
    for (letter, make), values in zip(makers.items(), zip(*rows, strict=True), strict=True):
        lines, rests = zip(*map(make, values), strict=True)
        cells += repeat(f'<c r="{letter}'), numbers, rests
        heights.append(lines)
    starts = [
        f'<row r="{number}" ht="{_height(most)}" customHeight="1">' if most > 1 else f'<row r="{number}">'
        for number, most in zip(numbers, map(max, zip(*heights, strict=True)), strict=True)
    ]
    return "".join(chain.from_iterable(zip(starts, *cells, repeat("</row>"), strict=False)))


def _height(lines: int) -> float:
    return min(14.5 * lines, 400)


def _listed(choices: Sequence[str]) -> str:
    """As many as fit in the 255 characters that Excel allows."""
    text = ",".join(printable(choice) for choice in choices if not set(choice) & set(',"'))
    return text if len(text) <= 255 else text[:256].rpartition(",")[0]
