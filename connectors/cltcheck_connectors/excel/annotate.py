"""Hands the user's own schedule back with result columns beside its table, and our sheets after its own."""

from collections.abc import Mapping, Sequence

from cltcheck_engine.results import BEST_TO_WORST, FloorResult, Results

from ..words.display import Display
from ..words.verdicts import causes_of
from ..words.zones import in_zones
from .copies import put_copies
from .filters import SortRanges
from .letters import column_letter
from .package import Package
from .schedule.headers import OURS
from .schedule.records import ColumnReading, FloorTable, Schedule
from .sheet_xml import SheetXml
from .tables import Marked, SheetColumn, Tables, cell_xml
from .workbook import add_results

COLUMNS = (
    SheetColumn(f"{OURS}status", 16),
    SheetColumn(f"{OURS}utilisation", 18, "0.00"),
    SheetColumn(f"{OURS}governing", 26),
    SheetColumn(f"{OURS}suggested layup", 23),
    SheetColumn(f"{OURS}remarks", 70),
)
ELSEWHERE = f"{OURS}results are on the sheet {OURS}Floors, as this table cannot be widened"
_STRUCK: list[object] = [Marked("struck through", "not_applicable"), None, None, None, "The row is not checked."]


def annotated(schedule: Schedule, floors: Mapping[str, FloorResult], results: Results, display: Display) -> bytes:
    """`floors` are by the place of their rows."""
    tables = Tables(Package(schedule.path, schedule.data) if schedule.sheets is None else None, OURS)
    names = put_copies(tables, schedule)
    for table in schedule.tables:
        name = names.get(table.grid.name, table.grid.name)
        xml = SheetXml(tables.package, next(sheet for sheet in tables.package.sheets if sheet.name == name))
        (_add_rows if table.is_turned else _add_columns)(tables, xml, table, floors, display)
    add_results(tables, results, display)
    _add_readings(tables, schedule.readings)
    return tables.to_bytes()


def _add_readings(tables: Tables, readings: Sequence[ColumnReading]) -> None:
    columns = [SheetColumn("File and sheet", 34), SheetColumn("Place", 16), SheetColumn("Header", 34)]
    rows = (
        (one.where, one.place, one.header, Marked(one.meaning, None if one.field else "not_checked"))
        for one in readings
    )
    tables.add("Columns", [*columns, SheetColumn("Read as", 60)], rows)


def _add_rows(
    tables: Tables, xml: SheetXml, table: FloorTable, floors: Mapping[str, FloorResult], display: Display
) -> None:
    """Under a table with one floor in each column. Its grid is turned, so that its rows are the sheet's columns."""
    known = {column.text.casefold(): i for i, column in table.header.columns.items()}
    free = max(i for cells in (*table.grid.rows.values(), *table.grid.formulas.values()) for i in cells) + 2
    shown = {number: _values(floors.get(place), display) for number, place in table.places.items()}
    shown |= dict.fromkeys(table.struck, _STRUCK)
    for order, column in enumerate(COLUMNS):
        row, cells = known.get(column.header, free + order), {}
        values = {table.header.top: Marked(column.header, "header")} | {i: own[order] for i, own in shown.items()}
        for i, value in values.items():
            content, mark = value if isinstance(value, Marked) else (value, None)
            cells[i] = cell_xml(
                f"{column_letter(i)}{row}", content, tables.style(mark, column.number_format, wrap=False)
            )
        xml.put(row, cells)


def _values(floor: FloorResult | None, display: Display) -> list[object]:
    if floor is None:
        return [
            Marked("not_checked", "not_checked"),
            None,
            None,
            None,
            "The row is not used: see the sheet of the basis.",
        ]
    remarks = " ".join([*causes_of(floor, display), *display.sentences(floor, "obstacle", "assumption")])
    governing = floor.governing and floor.governing + in_zones((floor.governing_zone,) if floor.governing_zone else ())
    return [Marked(floor.status, floor.status), floor.utilisation, governing, floor.suggested_layup, remarks]


def _add_columns(
    tables: Tables, xml: SheetXml, table: FloorTable, floors: Mapping[str, FloorResult], display: Display
) -> None:
    grid, header = table.grid, table.header
    ranges = SortRanges(xml, table)
    known = {column.text.casefold(): i for i, column in sorted(header.columns.items(), reverse=True)}
    if any(column.header in known for column in COLUMNS):
        tables.package.recalculate()
    new = [column for column in COLUMNS if column.header not in known]
    added = dict(zip(ranges.free_columns(len(new)), new, strict=True))
    columns = {known[column.header]: column for column in COLUMNS if column.header in known} | added

    def put(number: int, values: Mapping[int, object]) -> None:
        cells = {}
        for i, value in values.items():
            content, mark = value if isinstance(value, Marked) else (value, None)
            style = tables.style(mark, columns[i].number_format if i in columns else "General", wrap=False)
            cells[i] = cell_xml(f"{column_letter(i)}{number}", content, style)
        xml.put(number, cells)

    if ranges.can_reach(max(columns)) and not table.is_side_by_side:
        ours = {i: column.header for i, column in columns.items()}
        for number, headers in (dict.fromkeys(table.later_headers, ours) | ranges.extend(ours)).items():
            put(number, {i: Marked(text, "header") for i, text in headers.items()})
        for i, column in added.items():
            xml.set_width(i, column.width)
        shown = {number: _values(floors.get(place), display) for number, place in table.places.items()}
        shown |= dict.fromkeys(table.struck, _STRUCK)
    else:
        # A sort would leave results beside the wrong floors, so there are none, and any from before are removed.
        columns, shown = {i: column for i, column in columns.items() if i not in added}, {}
        if ELSEWHERE.casefold() not in known:
            put(ranges.header_rows[0], {ranges.free_columns(1)[0]: ELSEWHERE})
    status = known.get(COLUMNS[0].header, 0)
    for number, cells in grid.rows.items():
        is_header = number <= header.bottom or number in (*ranges.header_rows, *table.later_headers)
        if not is_header and (number in shown or cells.get(status) in (*BEST_TO_WORST, "struck through")):
            values = dict(zip(COLUMNS, shown.get(number, ()), strict=False))
            put(number, {i: values.get(column) for i, column in columns.items()})
