"""The cells of a workbook or a CSV file, as plain values. Only cells that hold something cost anything."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from cltcheck_engine.errors import MACHINE_FAULTS, InputError

from ..files import decode
from .package import Node, Package, Sheet, parse, tag_of
from .sheet_xml import CellRange, SheetXml, numbered_cells

MOST_ROWS = 100_000
HEADER_ROWS = 50
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # starts an xls file, and any workbook with a password
_REFERENCE = re.compile(r"(?<=')[^']+(?='!)|(?<![\w!])(?<!!\$)[A-Z]{1,3}(?=\$?\d+\b(?!\())")
Cells = dict[int, object]  # by column, from 1


class Unreadable(NamedTuple):
    """A cell that is not empty, but has no value to be trusted."""

    why: str
    text: str = ""


DATE = Unreadable("it holds a date, which Excel may have made of a layup; format it as text and type it again")


@dataclass
class Grid:
    name: str  # of the sheet; empty for CSV
    rows: dict[int, Cells] = field(default_factory=dict)  # by row, from 1; a merged value stands in all its cells
    banners: set[int] = field(default_factory=set)  # rows with cells merged across
    sums: set[int] = field(default_factory=set)  # rows with a formula that adds up
    formulas: dict[int, set[int]] = field(default_factory=dict)  # the columns that hold one, by row
    sources: dict[int, set[str]] = field(default_factory=dict)  # the columns and sheets that a column's formulas read
    arrays: list[CellRange] = field(default_factory=list)  # that one formula fills
    merges: list[CellRange] = field(default_factory=list)
    spread: set[tuple[int, int]] = field(default_factory=set)  # row and column of cells merged with the one to the left
    struck: set[tuple[int, int]] = field(default_factory=set)  # of those that are struck through

    def merge(self, area: CellRange) -> None:
        """Its value stands in each row that holds something else too."""
        left, top, right, bottom = area
        if (value := self.rows.get(top, {}).get(left)) is None:
            return
        self.merges.append(area)
        self.banners |= {top} if right > left else set()
        columns = range(left, min(right, left + 255) + 1)
        for number in range(top, min(bottom, top + MOST_ROWS) + 1):
            if number in self.rows:
                self.rows[number] = dict(sorted((self.rows[number] | dict.fromkeys(columns, value)).items()))
                self.spread.update((number, i) for i in columns[1:])
                self.struck.update((number, i) for i in columns if (top, left) in self.struck)

    def turned(self) -> "Grid":
        """With its columns as rows."""
        turned = Grid(self.name, struck={(i, number) for number, i in self.struck})
        for number, cells in self.rows.items():
            for i, cell in cells.items():
                turned.rows.setdefault(i, {})[number] = cell
        turned.rows = dict(sorted(turned.rows.items()))
        for area in self.merges:
            turned.merge(CellRange(area.top, area.left, area.bottom, area.right))
        return turned


class CellStyle(NamedTuple):
    shown: str = ""  # `date`, `time`, `%`, or the unit that its format prints after the number
    is_struck: bool = False


def label(cell: object) -> str:
    """An ID that Excel keeps as the number 101.0 is 101."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()


def too_many_rows(where: str) -> InputError:
    return InputError(f"{where}: it has more than {MOST_ROWS:,} rows. Split it into several files.")


def csv_grid(path: Path, data: bytes, score: Callable[[Grid], int]) -> Grid:
    """`score` rates a grid's header; the separator is the one that gives the best."""
    text = decode(data)

    def grid(separator: str, most: int) -> Grid:
        lines = enumerate(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True), 1)
        rows: Iterator[tuple[int, Cells]] = (
            (number, {i: cell for i, cell in enumerate(cells, 1) if cell.strip()}) for number, cells in lines
        )
        return Grid("", dict(islice((row for row in rows if row[1]), most)))

    try:
        found = grid(max(",;\t|", key=lambda separator: score(grid(separator, HEADER_ROWS))), MOST_ROWS + 1)
    except csv.Error as error:
        raise InputError(f"{path}: not a CSV file ({error}). Save it again as CSV or xlsx.") from None
    if len(found.rows) > MOST_ROWS:
        raise too_many_rows(str(path))
    if any(re.fullmatch(r"\d+,\d\d?", str(cell).strip()) for row in found.rows.values() for cell in row.values()):
        for row in found.rows.values():
            for i, cell in row.items():
                if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text := str(cell).strip()):
                    row[i] = Unreadable(f"'{cell}' is ambiguous among decimal commas; write it without the point", text)
    return found


@contextmanager
def guarded(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, *MACHINE_FAULTS):
        raise
    except Exception as error:  # a damaged zip or part raises many kinds of error
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"{path}: not a readable workbook ({cause}). Save it again as xlsx.") from None


class Workbook:
    def __init__(self, path: Path, data: bytes) -> None:
        self.path, self.data = path, data
        if data.startswith(COMPOUND_FILE):
            raise InputError(f"{path}: it has a password or the old xls format. Save it as xlsx without a password.")
        with guarded(path):
            self._package = package = Package(path, data)
            self.sheets = package.sheets
            strings, styles = (package.part_of(kind) for kind in ("sharedStrings", "styles"))
            self._strings = [_text(node) for node in parse(package.read(strings))] if strings else []
            self._styles = _styles(parse(package.read(styles))) if styles else []

    def grid(self, sheet: Sheet, most: int | None = None) -> Grid:
        """`most` stops after so many rows that hold something, before the merged cells are known."""
        grid, xml = Grid(sheet.name), SheetXml(self._package, sheet)
        with guarded(self.path):
            for number, node in xml.filled_rows():
                if cells := self._cells(node, number, grid):
                    grid.rows[number] = cells
                    if len(grid.rows) == most:
                        return grid
                    if len(grid.rows) > MOST_ROWS:
                        raise too_many_rows(f"{self.path}, sheet {sheet.name}")
            for node in xml.frame.iter("{*}mergeCell"):
                grid.merge(CellRange.of(node.get("ref")))
        return grid

    def _cells(self, row: Node, number: int, grid: Grid) -> Cells:
        cells: Cells = {}
        for column, node in numbered_cells(row):
            if len(node) and (value := self._value(node, number, column, grid)) is not None:
                cells[column] = value
                if value.is_struck if isinstance(value, _Revised) else self._style(node).is_struck:
                    grid.struck.add((number, column))
        return cells

    def _style(self, node: Node) -> CellStyle:
        style = int(node.get("s", 0))
        return self._styles[style] if style < len(self._styles) else CellStyle()

    def _value(self, node: Node, number: int, column: int, grid: Grid) -> object:
        kind, parts = node.get("t", "n"), {tag_of(part): part for part in node}
        text = parts["v"].text if "v" in parts else None
        if "f" in parts:
            grid.formulas.setdefault(number, set()).add(column)
            grid.sources.setdefault(column, set()).update(_REFERENCE.findall(parts["f"].text or ""))
            if parts["f"].get("t") in ("array", "dataTable") and parts["f"].get("ref"):
                grid.arrays.append(CellRange.of(parts["f"].get("ref")))
            if re.match(r"(?i)(SUM|SUBTOTAL)\(", parts["f"].text or ""):
                grid.sums.add(number)
            if (parts["f"].text or "").startswith("#"):  # LibreOffice saves a typed error so, with a result of 0
                return error_value(parts["f"].text)
            # A formula that gave empty text has been calculated.
            if text is None and not (kind == "str" and "v" in parts) and "is" not in parts:
                return Unreadable("its formula has no saved result; open the workbook in Excel and save it")
        if "is" in parts or (text and kind in ("s", "str")):
            text = _text(parts["is"]) if "is" in parts else self._strings[int(text or 0)] if kind == "s" else text
            return text if text and text.strip() else None
        if text is None or kind == "b":
            return text and text == "1"
        if kind == "e":
            return error_value(text)
        return DATE if kind == "d" else as_shown(int(text) if text.isdigit() else float(text), self._style(node).shown)


def error_value(text: str) -> Unreadable:
    return Unreadable(f"it holds the error {text}; correct it")


def as_shown(number: float, shown: str) -> object:
    """With the unit that its number format gives it."""
    if shown == "time" and 0 <= number < 1:
        return "{}:{:02}".format(*divmod(round(number * 24 * 60), 60))
    if shown in ("date", "time"):
        return DATE
    return f"{100 * number:.10g} %" if shown == "%" else f"{number!r} {shown}" if shown else number


def shown_by(number: int, code: str) -> str:
    """What a number format says of a cell, as in CellStyle."""
    from openpyxl.styles.numbers import is_date_format  # a model's run never loads openpyxl

    if unit := re.fullmatch(r'[#0.,]+(?:\\ | )?" ?(mm|cm|m|ft|in|kN|kN/m[2²]?|kPa|psf|kg/m[2²]|Hz|min)"', code):
        return unit[1]
    if re.fullmatch(r"(?i)(?:\[\$[^\]]*\])?\[?hh?\]?\\?:mm(?:\\?:ss)?(?:;@)?", code):
        return "time"
    if is_date_format(code) or 27 <= number <= 36 or 50 <= number <= 58:
        return "date"
    return "%" * ("%" in re.sub(r'"[^"]*"|\\.', "", code))


class _Revised(str):
    """Rich text with a part that is struck through: what is left of it, or all of it if nothing is."""

    is_struck = False


def _text(node: Node) -> str:
    """Of plain or rich text, without its phonetic hints, and without a part that is struck through."""
    parts = [part for part in node.iter("{*}t") if tag_of(part.getparent()) != "rPh"]
    standing = [part for part in parts if not _is_struck(part.getprevious())]
    is_struck = len(standing) < len(parts) and not any((part.text or "").strip() for part in standing)
    text = "".join(part.text or "" for part in (parts if is_struck else standing))
    text = re.sub(r"_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text) if "_x" in text else text
    if len(standing) < len(parts):
        text = _Revised(text)
        text.is_struck = is_struck
    return text


def _is_struck(font: Node | None) -> bool:
    strike = None if font is None else font.find("{*}strike")
    return strike is not None and strike.get("val") not in ("0", "false")


def _styles(styles: Node) -> list[CellStyle]:
    from openpyxl.styles.numbers import BUILTIN_FORMATS  # a model's run never loads openpyxl

    codes = dict(BUILTIN_FORMATS) | {
        int(n.get("numFmtId")): n.get("formatCode") for n in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    struck = {i for i, font in enumerate(styles.iterfind("{*}fonts/{*}font")) if _is_struck(font)}
    numbers = [(int(xf.get("numFmtId", 0)), int(xf.get("fontId", 0))) for xf in styles.iterfind("{*}cellXfs/{*}xf")]
    return [CellStyle(shown_by(number, codes.get(number) or ""), font in struck) for number, font in numbers]
