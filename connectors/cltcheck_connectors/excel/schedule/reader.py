"""Opens a schedule, and accounts for each of its sheets."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from cltcheck_engine.errors import InputError
from cltcheck_engine.findings import assumption
from cltcheck_engine.inputs.statements import Row

from ...files import is_legacy
from ...names import squeezed
from ...units import is_us_length
from ..grids import HEADER_ROWS, Grid, Workbook, csv_grid
from ..other_formats.books import SUFFIXES, grids_of
from . import review
from .entries import Entry
from .headers import IGNORE, OURS, Heading, mapping_of
from .layout import Table, best_header, tables_in
from .lookups import join
from .modes import with_modes
from .records import ColumnReading, Schedule
from .returned import read_returned
from .rows import row_of
from .sheets import SheetRead, read_sheet, readings_of


class _Page(NamedTuple):
    name: str
    is_hidden: bool
    top: Grid  # at least its first rows
    whole: Callable[[], Grid]


def read_schedule(
    path: Path, data: bytes, columns: Mapping[str, str] | None = None, code: str | None = None
) -> Schedule:
    """`columns` map the user's headers to fields. `code` is the one that the floors are to be checked to."""
    if not data.strip():
        raise InputError(f"{path}: the file is empty. Save the schedule again.")
    schedule, mapping = Schedule(path, data), mapping_of(columns or {})
    sheets = [sheet for sheet in _opened(schedule, mapping) if not sheet.name.casefold().startswith(OURS)]
    modes = [sheet for sheet in sheets if squeezed(sheet.name) == "modes"]
    sheets = [sheet for sheet in sheets if sheet not in modes and sheet.top.rows]
    schedule.is_review = any(review.is_review(sheet.top) for sheet in sheets)
    if schedule.is_review:
        _read_review(schedule, [sheet for sheet in sheets if review.is_review(sheet.top)], mapping)
    else:
        _read_own(schedule, sheets, mapping, code)
    _require_unique_ids(schedule)
    for sheet in modes:
        schedule.rows = with_modes(schedule.rows, sheet.whole(), _where(schedule, sheet))
    if not schedule.rows:
        raise InputError(
            f"{path}: no floors were found. A schedule needs a header row such as ID, Span [m], Width [m], Layup, and "
            "one row a floor below it. Map other headers under [columns] in the project file; "
            "`cltcheck init schedule.xlsx` writes a blank schedule."
        )
    return schedule


def _opened(schedule: Schedule, mapping: Mapping[str, str]) -> list[_Page]:
    path, data, suffix = schedule.path, schedule.data, schedule.path.suffix.lower()
    if suffix in SUFFIXES:
        schedule.sheets = grids_of(path, data)
    elif suffix not in (".xlsx", ".xlsm"):

        def score(grid: Grid) -> int:
            return max(best_header(grid, mapping).score, best_header(grid.turned(), mapping).score)

        schedule.sheets = [(csv_grid(path, data, score), False)]
        if is_legacy(data):
            guess = "is not Unicode and is read as Western European text; if names look wrong, save it as UTF-8."
            schedule.warnings.append(f"{path.name} {guess}")
    if schedule.sheets is not None:
        return [_Page(grid.name, is_hidden, grid, partial(replace, grid)) for grid, is_hidden in schedule.sheets]
    book = Workbook(path, data)
    own = (sheet for sheet in book.sheets if not sheet.name.casefold().startswith(OURS))
    return [_Page(one.name, one.hidden, book.grid(one, HEADER_ROWS), partial(book.grid, one)) for one in own]


def _where(schedule: Schedule, sheet: _Page) -> str:
    return f"{schedule.path.name}, sheet {sheet.name}" if sheet.name else schedule.path.name


def _read_review(schedule: Schedule, sheets: list[_Page], mapping: Mapping[str, str]) -> None:
    shown = [sheet for sheet in sheets if not sheet.is_hidden] or sheets
    schedule.warnings += [
        f"{schedule.path.name}: the hidden sheet {s.name} is not read." for s in sheets if s not in shown
    ]
    for sheet in shown:
        if (header := best_header(grid := sheet.whole(), mapping)).score:
            read_returned(schedule, grid, header, _where(schedule, sheet))


def _read_own(schedule: Schedule, sheets: list[_Page], mapping: Mapping[str, str], code: str | None) -> None:
    read: list[tuple[_Page, SheetRead]] = []
    for sheet in sheets:
        where = _where(schedule, sheet)
        if mapping.get(squeezed(f"sheet {sheet.name}")) == IGNORE:
            schedule.readings.append(ColumnReading(where, f"sheet {sheet.name}", "", IGNORE))
            continue
        # The first rows of a large sheet of other data show that it is not understood.
        one = read_sheet(sheet.top, where, mapping, code) if not tables_in(sheet.top, mapping, where) else None
        read.append((sheet, one if one and _says_something(one) else read_sheet(sheet.whole(), where, mapping, code)))
    tables = {table: (sheet, entries) for sheet, one in read for table, entries in one.entries.items()}
    _refuse_results(tables)
    has_shown = any(table.header.score and not sheet.is_hidden for table, (sheet, _) in tables.items())
    may_be_floors = [
        table for table, (sheet, _) in tables.items() if table.header.score and not (has_shown and sheet.is_hidden)
    ]
    floors = {table: tables[table][1] for table in may_be_floors}
    naming: set[Heading] = set()
    joined = []
    # Tables of marks are joined first, as they may give the type that is looked up in another.
    for table in sorted(tables, key=lambda table: "id" in table.header.fields)[::-1]:
        if tables[table][0].is_hidden and "id" in table.header.fields:
            continue
        if found := join(table, tables[table][1], [floor for some in floors.values() for floor in some]):
            floors[table], naming = found.unused, naming | found.headings
            joined.append(table)
    everyone = [floor for table in tables for floor in floors.get(table, ())]
    if not everyone and may_be_floors and not any(one.struck for _, one in read):
        raise InputError(
            f"{may_be_floors[0].where}: no floors were found under its header. Fill in one row for each floor."
        )
    for sheet, one in read:
        _account_for(schedule, sheet, one, {*may_be_floors, *joined}, everyone)
        for table in (table for table in one.entries if table in floors):
            schedule.readings += readings_of(table, one.entries[table], naming)
    _add_rows(schedule, everyone)


def _says_something(sheet: SheetRead) -> bool:
    return any(margin.cells or margin.doubts for margin in sheet.margins)


def _refuse_results(tables: Collection[Table]) -> None:
    for table in tables:
        if any(squeezed(column.text) == "layuporigin" for column in table.header.columns.values()):
            raise InputError(
                f"{table.where}: these are results without their hidden record of what was assumed, so assumptions "
                "would be read as facts. Give the workbook as cltcheck wrote it, or a schedule of your own."
            )


def _account_for(schedule: Schedule, sheet: _Page, read: SheetRead, used: set[Table], floors: list[Entry]) -> None:
    """Whatever a sheet holds besides floors and their types is a finding on every floor, unless it says nothing."""
    own = [floor for floor in floors if floor.table in read.entries]
    unused = [table for table in read.entries if table not in used]
    if own:
        schedule.tables.append(read.floor_table(own))
        schedule.warnings += read.warnings
        for cell in (cell for margin in read.margins for cell in margin.cells):
            schedule.readings.append(ColumnReading(read.where, f"cell {cell.name}", *cell.heading[:3]))
    if sheet.is_hidden and not own:
        if any(table.header.score for table in unused):
            schedule.warnings.append(f"{schedule.path.name}: the hidden sheet {sheet.name} is not read.")
        return
    if own:
        doubts = [
            assumption("outside-the-table", place=f"{one.where}, row {one.header.top}", case="table") for one in unused
        ]
    elif unused or _says_something(read):
        doubts = [assumption("outside-the-table", name=sheet.name, case="sheet")]
        schedule.readings.append(ColumnReading(read.where, f"sheet {sheet.name}", "", None))
    else:
        doubts = []
        schedule.warnings += read.warnings if read.struck else []
        schedule.readings += [] if read.entries else [ColumnReading(read.where, f"sheet {sheet.name}", "", "other")]
    for floor in floors:
        floor.doubts += doubts


def _add_rows(schedule: Schedule, floors: list[Entry]) -> None:
    storeys, storey = {}, ""
    for before, floor in zip([None, *floors], floors, strict=False):
        row, schedule.typed[floor.place] = row_of(floor)
        schedule.rows.append(row)
        # A storey may be written only in its first row.
        goes_on = before and before.table is floor.table and before.group == floor.group
        storeys[row.place] = storey = row.storey or (storey if goes_on else floor.group or floor.table.grid.name)
        spans = (cell for cell in floor.cells if cell.heading.field == "span")
        schedule.uses_us_units |= any(is_us_length(text) for cell in spans for text in (cell.heading.unit, cell.value))
    marks, places = (
        Counter(row.id for row in schedule.rows),
        Counter((row.id, storeys[row.place]) for row in schedule.rows),
    )
    schedule.rows = [
        _on_storey(row, storeys[row.place])
        if storeys[row.place] and marks[row.id] > places[row.id, storeys[row.place]]
        else row
        for row in schedule.rows
    ]
    unknown = dict.fromkeys(
        (one.where, one.key) for one in schedule.readings if not one.field and one.place[:5] != "sheet"
    )
    for where in dict.fromkeys(where for where, _ in unknown):
        schedule.warnings.append(f"{where}: ignored columns: {', '.join(key for own, key in unknown if own == where)}.")


def _on_storey(row: Row, storey: str) -> Row:
    """Of a mark that is used on several."""
    return replace(row, id=f"{row.id} ({storey})", mark=row.id, storey=storey)


def _require_unique_ids(schedule: Schedule) -> None:
    counts = Counter(row.id for row in schedule.rows)
    repeated = "{}: the ID '{}' stands in more than one row; make it unique."
    schedule.rows = [
        replace(row, problems=(*row.problems, repeated.format(row.place, row.id)))
        if counts[row.id] > 1 and not (schedule.is_review and row.is_blank)
        else row
        for row in schedule.rows
    ]
