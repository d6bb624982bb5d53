"""Finds the tables on a sheet: one under another, side by side, or with one floor in each column."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice, pairwise
from sys import maxsize

from ...names import squeezed
from ..grids import HEADER_ROWS, Cells, Grid
from ..letters import column_letter
from .headers import INPUTS, LABELS, OURS, Header, bare, header_at, heading, is_data, is_unit

KEYS = LABELS | {"use", "category"}  # what a floor can be looked up by
MOST_ROWS_TURNED = 500


@dataclass(eq=False)
class Table:
    grid: Grid  # turned, if each floor is a column
    header: Header
    numbers: list[int]  # of the rows under the header
    where: str  # its file and sheet
    columns: range = range(maxsize)
    is_turned: bool = False
    unit_rows: tuple[int, ...] = ()  # that stand among the floors

    def cells(self, number: int) -> Cells:
        cells = self.grid.rows[number]
        return cells if len(self.columns) == maxsize else {i: cell for i, cell in cells.items() if i in self.columns}

    def row_name(self, number: int) -> str:
        if self.is_turned:
            return f"column {column_letter(number)}"
        return f"row {number}" + (f" from column {column_letter(self.columns.start)}" if self.columns.start else "")

    def column_name(self, column: int) -> str:
        return f"row {column}" if self.is_turned else f"column {column_letter(column)}"

    def cell_name(self, number: int, column: int) -> str:
        number, column = (column, number) if self.is_turned else (number, column)
        return f"{column_letter(column)}{number}"


def best_header(grid: Grid, mapping: Mapping[str, str]) -> Header:
    """Among the first rows; of equals, the first."""
    tops = (top for top in islice(grid.rows, HEADER_ROWS) if _may_be_header(grid, top, mapping))
    ranked = [header_at(grid, top, mapping) for top in tops]
    return max(ranked, key=lambda pair: pair[1])[0] if ranked else Header(0, 0, {})


def tables_in(grid: Grid, mapping: Mapping[str, str], where: str) -> list[Table]:
    headers = _headers(grid, mapping)
    if not any(header.score for header in headers):
        if len(grid.rows) <= MOST_ROWS_TURNED:
            header = best_header(turned := grid.turned(), mapping)
            # A list of design criteria looks the same, but names no floor.
            if header.score and header.fields & {"span", "id"}:
                numbers = [number for number in turned.rows if number > header.bottom]
                return [_with_unit_row(Table(turned, header, numbers, where, is_turned=True))]
        if (header := best_header(grid, mapping)).score and _is_mostly_text(grid, header):
            headers = [header]
    return [_with_unit_row(part) for table in _stacked(grid, headers, where) for part in _side_by_side(table)]


def _may_be_header(grid: Grid, top: int, mapping: Mapping[str, str]) -> bool:
    """A title is none, unless it gives a unit to the row beneath it."""
    texts = set(map(str, grid.rows[top].values()))
    if len(texts) > 1:
        return True
    found = heading(list(texts), mapping)
    return bool(found.unit or found.field in INPUTS) and not any(
        map(str.isdigit, found.text.replace(found.unit or "", ""))
    )


def _is_mostly_text(grid: Grid, header: Header) -> bool:
    cells = grid.rows[header.top].values()
    return 3 * sum(map(is_data, cells)) < len(cells)


def _headers(grid: Grid, mapping: Mapping[str, str]) -> list[Header]:
    """Of floors, or of what floors look up. Each row belongs to the header that makes most of it."""

    def is_known(cell: object) -> bool:
        found = heading([str(cell)], mapping)
        return bool(found.field or found.unit)

    ranked = []
    for order, (top, cells) in enumerate(grid.rows.items()):
        if any(map(is_data, cells.values())) or not _may_be_header(grid, top, mapping):
            continue
        if order < HEADER_ROWS or 2 * sum(map(is_known, cells.values())) >= len(cells):
            ranked.append(header_at(grid, top, mapping))
    headers: list[Header] = []
    taken: set[int] = set()
    for header, _ in sorted(ranked, key=lambda pair: pair[1], reverse=True):
        rows = set(range(header.top, header.bottom + 1))
        is_first = not headers and header.score
        is_clear = 2 * sum(bool(column.field) for column in header.columns.values()) >= len(header.columns)
        if taken.isdisjoint(rows) and (is_first or (is_clear and (header.score or _is_lookup(grid, header)))):
            headers.append(header)
            taken |= rows
    return sorted(headers, key=lambda header: header.top)


def _is_lookup(grid: Grid, header: Header) -> bool:
    first, *others = header.columns.values()
    stands_apart = len(set(map(str, grid.rows.get(header.top - 1, {}).values()))) <= 1
    has_rows = any(number in grid.rows for number in (header.bottom + 1, header.bottom + 2))
    return stands_apart and has_rows and first.field not in INPUTS - KEYS and any(one.field in INPUTS for one in others)


def _stacked(grid: Grid, headers: list[Header], where: str) -> list[Table]:
    numbers, tables = list(grid.rows), list[Table]()
    for header, end in zip(headers, [*(one.top for one in headers[1:]), maxsize], strict=False):
        own = numbers[bisect_right(numbers, header.bottom) : bisect_left(numbers, end)]
        earlier = next((table for table in reversed(tables) if table.header.score), None)
        rest: list[int] = []
        if not header.score:
            # A table of types ends at an empty row, so that it never swallows a floor.
            length = next((i for i, (a, b) in enumerate(pairwise(own), 1) if b > a + 1), len(own))
            own, rest = (own[:length], own[length:]) if earlier else (own, [])
        if earlier:
            earlier.numbers += rest
            header = _with_units_of(earlier.header, header)
        tables.append(Table(grid, header, own, where))
    return tables


def _with_units_of(earlier: Header, header: Header) -> Header:
    """A header that is repeated without its units, or without our result columns."""
    same = {
        i: first
        for i, first in earlier.columns.items()
        if (not one.unit and one.text in first.cells if (one := header.columns.get(i)) else first.text.startswith(OURS))
    }
    return header._replace(columns=header.columns | same)


def _with_unit_row(table: Table) -> Table:
    """The units may stand after the values, as on a calculation sheet."""
    for number in table.numbers[:2] + table.numbers[-1:]:
        cells = table.cells(number)
        if all(map(is_unit, cells.values())) and any(map(bare, cells.values())) and number in table.numbers:
            table.numbers.remove(number)
            table.unit_rows += (number,)
            for i, column in table.header.columns.items():
                if not column.unit and (unit := bare(cells.get(i, ""))):
                    again = column if column.field else heading(column.cells, {}, unit=unit)
                    table.header.columns[i] = again._replace(unit=unit)
    return table


def _side_by_side(table: Table) -> Iterator[Table]:
    """The next starts where the first header comes again, or after an empty column with a name for its rows."""
    columns = {i: column for i, column in table.header.columns.items() if column.text}
    first, starts = columns[min(columns)], [0]
    for i in list(columns)[1:]:
        is_again = squeezed(columns[i].text) == squeezed(first.text) and columns[i] != columns.get(i - 1)
        if is_again or (i - 1 not in columns and columns[i].field in KEYS):
            before = {one.field for j, one in columns.items() if starts[-1] <= j < i}
            after = {one.field for j, one in columns.items() if j > i}
            if before & INPUTS and after & INPUTS and columns[i].field in before:
                starts.append(i)
    if len(starts) == 1:
        yield table
        return
    for own in map(range, starts, [*starts[1:], maxsize]):
        header = table.header._replace(columns={i: one for i, one in table.header.columns.items() if i in own})
        numbers = [number for number in table.numbers if any(i in own for i in table.grid.rows[number])]
        yield Table(table.grid, header, numbers, table.where, own)
