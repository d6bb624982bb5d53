"""A worksheet's XML, read and patched a run of rows at a time. A million empty, formatted rows cost no memory."""

import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from lxml import etree

from .letters import column_letter, column_number
from .package import Node, Package, Sheet, append, child, parse, tag_of

_PREFIX = rb"(?:[\w.-]+:)?"
_ROWS_START = re.compile(rb"<(" + _PREFIX + rb"sheetData)(?:\s[^>]*?)?(/?)>")
_ROW = re.compile(rb"<" + _PREFIX + rb"row(?=[\s>/])([^>]*)>")
_LAST_ROW = re.compile(rb"(?s).*(<" + _PREFIX + rb"row[\s>/])")
_CONTENT = (b"v>", b"is>", b"f>", b"<f ", b":f ")  # of the tags for a value, inline text and a formula
_BEFORE_COLUMNS = ("sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols")


class CellRange(NamedTuple):
    """A range of cells, counted from 1."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def of(cls, reference: str) -> "CellRange":
        from openpyxl.utils import range_boundaries  # a model's run never loads openpyxl

        left, top, right, bottom = range_boundaries(reference)
        return cls(left or 1, top or 1, right or 16384, bottom or 1048576)

    def __str__(self) -> str:
        return f"{column_letter(self.left)}{self.top}:{column_letter(self.right)}{self.bottom}"

    def overlaps(self, other: "CellRange") -> bool:
        across = self.left <= other.right and other.left <= self.right
        return across and self.top <= other.bottom and other.top <= self.bottom


class _RowRun(NamedTuple):
    """Whole rows, and the numbers of the row before them and of their last."""

    xml: bytes
    before: int
    last: int


def numbered_cells(row: Node) -> Iterator[tuple[int, Node]]:
    column = 0
    for node in row.iterchildren("{*}c"):
        place = node.get("r")
        column = column_number(place.rstrip("0123456789")) if place else column + 1
        yield column, node


class SheetXml:
    def __init__(self, package: Package, sheet: Sheet) -> None:
        self.package, self.sheet = package, sheet
        self._head = b""  # up to the first row
        self._tail: bytes | None = None  # after the last row; known once all have been passed
        self._cells: dict[int, dict[int, str]] = {}  # to be written, by row and column
        self._heights: dict[int, float] = {}
        self._restyled: dict[int, dict[int, Mapping[int, int]]] = {}  # new styles for old, by row and column

    @cached_property
    def frame(self) -> Node:
        """The sheet without its rows. Changes to it are saved with the cells."""
        if self._tail is None:
            for _ in self._runs():
                pass
        return parse(self._head + (self._tail or b""))

    def filled_rows(self) -> Iterator[tuple[int, Node]]:
        """Every row that holds something, and perhaps some that do not."""
        size = 0
        for run in self._runs():
            if any(mark in run.xml for mark in _CONTENT):
                self.package.require_room(self.sheet.part, size := size + len(run.xml))
                yield from self._rows(self._parsed(run.xml), run.before)

    def put(self, row: int, cells: Mapping[int, str], height: float | None = None) -> None:
        """`cells` are XML, by column. They replace the cells in those places; a missing row is added."""
        self._cells.setdefault(row, {}).update(cells)
        if height:
            self._heights[row] = height
        self.package.rewrite(self.sheet.part, self._blocks)

    def restyle(self, row: int, column: int, styles: Mapping[int, int]) -> None:
        """If the cell's style is one of the keys, it gets the other. Its value or formula stays as it is."""
        self._restyled.setdefault(row, {})[column] = styles
        self.put(row, {})

    def set_width(self, column: int, width: float) -> None:
        """Ranges of columns may not overlap, so one that covers this column is split."""
        ranges = child(self.frame, "cols", _BEFORE_COLUMNS)
        for node in list(ranges):
            if int(node.get("min")) <= column <= int(node.get("max")):
                for low, high in ((int(node.get("min")), column - 1), (column + 1, int(node.get("max")))):
                    if low <= high:
                        ranges.append(part := deepcopy(node))
                        part.attrib.update({"min": str(low), "max": str(high)})
                ranges.remove(node)
        append(ranges, "col", {"min": str(column), "max": str(column), "width": str(width), "customWidth": "1"})
        ranges[:] = sorted(ranges, key=lambda node: int(node.get("min")))

    def _utf8_blocks(self) -> Iterator[bytes]:
        blocks = self.package.blocks(self.sheet.part)
        first = next(blocks, b"")
        if b"\0" in first[:10] or re.match(rb"(?i)<\?xml[^>]*encoding=[\"'](?!utf-8)", first):
            return iter([etree.tostring(parse(self.package.read(self.sheet.part)), encoding="UTF-8")])
        return chain([first], blocks)

    def _runs(self) -> Iterator[_RowRun]:
        blocks, xml = self._utf8_blocks(), b""

        def more() -> bytes:
            self.package.require_room(self.sheet.part, len(xml))
            if not (block := next(blocks, b"")):
                raise ValueError(f"{self.sheet.part} ends before its rows do")
            return block

        while not (start := _ROWS_START.search(xml)):
            xml += more()
        name, is_empty = start.groups()
        self._head, end = xml[: start.start()] + b"<%s>" % name, b"</%s" % name
        xml, before = (end + b">" if is_empty else b"") + xml[start.end() :], 0
        while (stop := xml.find(end)) < 0:
            if (last_row := _LAST_ROW.match(xml)) and (cut := last_row.start(1)):
                yield (run := _run_of(xml[:cut], before))
                xml, before = xml[cut:], run.last
            xml += more()
        yield _run_of(xml[:stop], before)
        tail = bytearray(xml[stop:])
        for block in blocks:
            tail += block
            self.package.require_room(self.sheet.part, len(tail))
        self._tail = bytes(tail)

    @cached_property
    def _wrapper(self) -> tuple[bytes, bytes]:
        """Tags that declare the sheet's namespaces around a run of rows."""
        parser = etree.XMLPullParser(["start"], resolve_entities=False)
        parser.feed(self._head)
        _, root = next(parser.read_events())
        namespaces = {None: self.package.namespace} | root.nsmap
        empty = etree.tostring(etree.Element(f"{{{self.package.namespace}}}rows", nsmap=namespaces))
        return re.sub(rb"^<\S+", b"<rows", empty).removesuffix(b"/>") + b">", b"</rows>"

    def _parsed(self, xml: bytes) -> Node:
        return parse(xml.join(self._wrapper))

    @staticmethod
    def _rows(rows: Node, number: int) -> Iterator[tuple[int, Node]]:
        for row in rows.iterchildren("{*}row"):
            number = int(row.get("r") or number + 1)
            yield number, row

    def _blocks(self) -> Iterator[bytes]:
        frame = self.frame
        if (dimension := frame.find("{*}dimension")) is not None:
            area = CellRange.of(dimension.get("ref"))
            right = max(area.right, *(max(cells, default=1) for cells in self._cells.values()))
            dimension.set("ref", str(CellRange(1, 1, right, max(area.bottom, *self._cells))))
        frame.find("{*}sheetData").text = marker = "the rows of the sheet"
        xml = etree.tostring(frame, xml_declaration=True, encoding="UTF-8", standalone=True)
        head, tail = xml.split(f"sheetData>{marker}".encode())
        yield head + b"sheetData>"
        waiting = sorted(self._cells, reverse=True)
        for run in self._runs():
            numbers = []
            while waiting and waiting[-1] <= run.last:
                numbers.append(waiting.pop())
            yield self._patched(run, numbers) if numbers else run.xml
        if waiting:
            yield self._patched(_RowRun(b"", 0, 0), waiting)
        yield tail

    def _patched(self, run: _RowRun, numbers: list[int]) -> bytes:
        parent = self._parsed(run.xml)
        rows = dict(self._rows(parent, run.before))
        for number in numbers:
            if number not in rows:
                rows[number] = append(parent, "row", {})
            cells = self._cells[number]
            _put_cells(
                rows[number], number, dict(zip(cells, self._parsed("".join(cells.values()).encode()), strict=True))
            )
            if restyled := self._restyled.get(number):
                _restyle_cells(rows[number], restyled)
            if number in self._heights:
                rows[number].attrib.update({"ht": str(self._heights[number]), "customHeight": "1"})
        for number, row in rows.items():
            row.set("r", str(number))
        parent[:] = [rows[number] for number in sorted(rows)]
        xml: bytes = etree.tostring(parent, encoding="UTF-8")
        # Where the sheet's own tags have a prefix, ours rely on the wrapper's default namespace.
        declared = b"" if self.frame.nsmap.get(None) else b' xmlns="%s"' % self.package.namespace.encode()
        xml = xml[xml.index(b">") + 1 : xml.rindex(b"<")]
        return _ROW.sub(lambda row: row[0].replace(b"row", b"row" + declared, 1), xml) if declared else xml


def _run_of(xml: bytes, before: int) -> _RowRun:
    """A row need not carry its number."""

    def number_in(attributes: bytes) -> int | None:
        found = re.search(rb"\sr\s*=\s*[\"'](\d+)", attributes)
        return int(found[1]) if found else None

    last_row = _LAST_ROW.match(xml)
    if last_row and (row := _ROW.match(xml, last_row.start(1))) and (number := number_in(row[1])):
        return _RowRun(xml, before, number)
    last = before
    for attributes in _ROW.findall(xml):
        last = number_in(attributes) or last + 1
    return _RowRun(xml, before, last)


def _restyle_cells(row: Node, styles: Mapping[int, Mapping[int, int]]) -> None:
    for column, node in numbered_cells(row):
        if (style := styles.get(column, {}).get(int(node.get("s", 0)))) is not None:
            node.set("s", str(style))


def _put_cells(row: Node, number: int, new: dict[int, Node]) -> None:
    cells = dict(numbered_cells(row))
    for column, node in cells.items():
        if node.get("r") is None:
            node.set("r", f"{column_letter(column)}{number}")
    row.attrib.pop("spans", None)
    rest = [node for node in row if tag_of(node) != "c"]
    row[:] = [*(node for _, node in sorted((cells | new).items())), *rest]
