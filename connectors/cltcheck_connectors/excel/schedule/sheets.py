"""Reads the tables of one sheet, and gives their floors what stands around them."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from cltcheck_engine.findings import assumption

from ..grids import Grid
from .columns import settled
from .entries import Entry, entries_of, sort_rows
from .headers import INPUTS, OURS, Heading
from .layout import Table, tables_in
from .margins import Margin, MarginReader, blocks_of, not_read, without_revisions
from .records import ColumnReading, FloorTable
from .texts import holds_value
from .values import ALWAYS_PARTS, side_by_side, subject_of

MOST_LISTED = 20


@dataclass
class SheetRead:
    grid: Grid
    where: str
    entries: dict[Table, list[Entry]] = field(default_factory=dict)
    margins: list[Margin] = field(default_factory=list)
    struck: list[int] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def floor_table(self, floors: list[Entry]) -> FloorTable:
        """For those of its entries that are floors, of which there is at least one."""
        tables = list(dict.fromkeys(floor.table for floor in floors))
        first = min(tables, key=lambda table: table.header.top)
        columns = {i: column for table in (*tables, first) for i, column in table.header.columns.items()}
        return FloorTable(
            first.grid if first.is_turned else self.grid,
            first.header._replace(columns={i: one for i, one in sorted(columns.items()) if one.text or one.field}),
            {floor.number: floor.place for floor in floors},
            tuple(table.header.bottom for table in tables if table is not first),
            tuple(self.struck),
            first.is_turned,
            any(table.columns.start for table in tables),
        )


def read_sheet(grid: Grid, where: str, mapping: Mapping[str, str], code: str | None) -> SheetRead:
    sheet = SheetRead(grid, where)
    tables = tables_in(grid := without_revisions(grid, mapping), mapping, where)
    rows = {table: sort_rows(table, mapping) for table in tables}
    floors = sorted({number for table in tables for number in rows[table].floors})
    outside = _outside(grid, tables, {table: rows[table].notes for table in tables})
    reader, general, groups = MarginReader(grid, where, mapping, code), list[Margin](), dict[int, Margin]()
    first_header = min((table.header.top for table in tables), default=0)
    for above, numbers in blocks_of(outside, floors).items():
        is_general = above == len(floors) or any(table.is_turned for table in tables)
        title = [number for number in numbers if is_general or number < first_header]
        # Rows that hang on the floor above them, and stand apart from the next, are notes to the table above.
        trailing = [n for i, n in enumerate(numbers) if above and n == floors[above - 1] + i + 1 and n not in title]
        if trailing and trailing[-1] + 1 not in grid.rows and any(one.header.top > trailing[-1] for one in tables):
            title += trailing
        if title:
            general.append(reader.read({n: outside[n] for n in title}))
            general[-1].under = floors[above - 1] if above and title[-1] == floors[above - 1] + len(title) else None
        if rest := [number for number in numbers if number not in title]:
            groups[floors[above]] = reader.read({n: outside[n] for n in rest}, is_heading=True)
    if tables and holds_value(grid.name):
        general.append(Margin(doubts=[assumption("outside-the-table", name=grid.name, case="sheet-name")]))
    sheet.margins = [*general, *groups.values()]
    units = {dimension: unit for margin in sheet.margins for dimension, unit in margin.units.items()}
    for table in tables:
        table.header = settled(
            table, rows[table].floors, mapping, units, any(one.excludes_panel for one in sheet.margins)
        )
        sheet.entries[table] = list(entries_of(table, rows[table].floors))
        sheet.struck += sorted(set(rows[table].floors) - {entry.number for entry in sheet.entries[table]})
    passed_over = sorted({number for table in tables for number in rows[table].notes + rows[table].totals})
    for what, numbers in (
        ("taken as headings or totals", passed_over),
        ("struck through, and not checked", sheet.struck),
    ):
        sheet.warnings += listed(tables[0], what, numbers) if tables else []
    _hand_out(
        sorted((one for some in sheet.entries.values() for one in some), key=lambda one: one.number), general, groups
    )
    return sheet


def _outside(grid: Grid, tables: list[Table], notes: Mapping[Table, list[int]]) -> dict[int, dict[int, object]]:
    """The cells that belong neither to a header nor to a floor, by row of the sheet."""
    outside: dict[int, dict[int, object]] = {}
    inside = {n for table in tables for n in (*range(table.header.top, table.header.bottom + 1), *table.numbers)}
    inside |= {n for table in tables for n in table.unit_rows}
    source = tables[0].grid if tables else grid
    rows = [(number, cells) for number, cells in source.rows.items() if number not in inside]
    rows += [(number, table.cells(number)) for table in tables for number in notes[table]]
    for number, cells in rows:
        for i, cell in cells.items():
            row, column = (i, number) if source is not grid else (number, i)
            outside.setdefault(row, {})[column] = cell
    return dict(sorted(outside.items()))


def _hand_out(entries: list[Entry], general: list[Margin], groups: dict[int, Margin]) -> None:
    """A heading holds down to the next, and its values take the place of those for the whole sheet."""
    group, waiting, by_table = Margin(), sorted(groups, reverse=True), dict[Table, Margin]()
    for entry in entries:
        while waiting and waiting[-1] <= entry.number:
            following = groups[waiting.pop()]
            # A mere note between the floors does not end what a heading said.
            is_heading = following.storey or following.cells or not (group.cells or group.doubts)
            group = (
                following if is_heading else Margin([], [*group.doubts, *following.doubts, *map(not_read, group.cells)])
            )
        if entry.table not in by_table:
            by_table[entry.table] = _for_table(entry.table, general)
        whole = by_table[entry.table]
        # A title that names a storey is only the first heading, and its parts of a load are not those of the next.
        subject = (lambda cell: cell.heading.field) if whole.storey and group.storey else subject_of
        replaced = set(map(subject, group.cells))
        entry.general = [*(cell for cell in whole.cells if subject(cell) not in replaced), *group.cells]
        entry.doubts += [*whole.doubts, *group.doubts]
        entry.group = group.storey or whole.storey or entry.group


def _for_table(table: Table, general: list[Margin]) -> Margin:
    """The notes under it outrank those under another table. Any other two that disagree are rivals."""
    own = {cell.heading.field for margin in general if margin.under in table.numbers for cell in margin.cells}
    found = Margin()
    for margin in general:
        is_foreign = margin.under is not None and margin.under not in table.numbers
        cells = [cell for cell in margin.cells if not (is_foreign and cell.heading.field in own)]
        found.cells = side_by_side(found.cells, cells, found.doubts)
        found.doubts += margin.doubts
        found.storey = margin.storey or found.storey
    return found


def listed(table: Table, what: str, numbers: list[int]) -> list[str]:
    if not numbers:
        return []
    names = [
        f"{table.row_name(number).split()[1]} ({str(next(iter(table.grid.rows[number].values()))).strip()[:30]})"
        for number in numbers[:MOST_LISTED]
    ]
    more = f" and {len(numbers) - MOST_LISTED} more" if len(numbers) > MOST_LISTED else ""
    return [f"{table.where}: {what}: {'columns' if table.is_turned else 'rows'} {', '.join(names)}{more}."]


def readings_of(table: Table, entries: list[Entry], naming: Collection[Heading] = ()) -> Iterator[ColumnReading]:
    """`naming` are the columns whose cells name the rows of another table."""
    filled = {cell.column for entry in entries for cell in entry.cells if cell.where == table.where}
    units: dict[str | None, str | None] = {}  # of the first column of each field
    for i, column in table.header.columns.items():
        place = table.column_name(i)
        if not column.text.casefold().startswith(OURS) and (place in filled or (column.text and column.field)):
            field = "type" if column in naming and column.field in (None, "layup") else column.field
            is_part = (column.is_part or field in ALWAYS_PARTS) and units.get(field) == column.unit
            is_rival = field in units and field in INPUTS and not is_part
            yield ColumnReading(table.where, place, column.text, field, column.unit, is_rival)
            units.setdefault(field, column.unit)
