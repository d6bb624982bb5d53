"""The sheets of a CSV, xls, xlsb or ods file as those of a new xlsx workbook, with their values alone."""

import re
from collections.abc import Collection

from .grids import DATE, Grid, Unreadable
from .letters import column_letter
from .schedule.records import FloorTable, Schedule
from .tables import Tables, cell_xml

_CSV_SHEET = "Schedule"


def put_copies(tables: Tables, schedule: Schedule) -> dict[str, str]:
    """Returns the name of each copy by that of its sheet. Excel refuses some that other programs allow."""
    names: dict[str, str] = {}
    for number, (grid, is_hidden) in enumerate(schedule.sheets or (), 1):
        table = next((table for table in schedule.tables if table.grid.name == grid.name), None)
        name = re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", grid.name).strip("' ")[:31] or _CSV_SHEET
        is_taken = name.casefold() in map(str.casefold, names.values())
        names[grid.name] = f"{name[:26]} {number}" if is_taken else name
        sheet = tables.package.put_sheet(names[grid.name], _as_sheet(grid, table, tables))
        if is_hidden and not table:
            tables.package.hide(sheet)
    return names


def _value(cell: object, is_csv: bool) -> object:
    """Of a CSV file's cells, only a number that would print back the same becomes one."""
    if isinstance(cell, Unreadable):
        return f"{cell.text} (ambiguous)" if cell.text else "(date)" if cell == DATE else "(error)"
    return float(str(cell)) if is_csv and re.fullmatch(r"-?(0|[1-9]\d{0,9})(\.\d{0,4}[1-9])?", str(cell)) else cell


def _as_sheet(grid: Grid, table: FloorTable | None, tables: Tables) -> bytes:
    upright = table if table and not table.is_turned else None
    headers: Collection[int] = (
        {*range(upright.header.top, upright.header.bottom + 1), *upright.later_headers} if upright else ()
    )
    covered = {(n, area.left) for area in grid.merges for n in grid.rows if area.top < n <= area.bottom} | grid.spread
    rows, widths = [], {1: 10}
    for number, cells in grid.rows.items():
        if not grid.name and upright and number in upright.places and max(cells) > max(upright.header.columns):
            first, *others = cells.items()  # they are not under their headers
            cells = {first[0]: first[1], first[0] + 1: " | ".join(str(cell) for _, cell in others)}
        row = ""
        for i, cell in cells.items():
            mark = "struck" if (number, i) in grid.struck else "header" if number in headers else None
            value = None if (number, i) in covered else _value(cell, not grid.name)
            row += cell_xml(f"{column_letter(i)}{number}", value, tables.style(mark, wrap=False))
            if len(cells) > 1:
                widths[i] = max(widths.get(i, 10), min(len(str(value)) + 2, 40))
        rows.append(f'<row r="{number}">{row}</row>')
    columns = "".join(f'<col min="{i}" max="{i}" width="{w}" customWidth="1"/>' for i, w in sorted(widths.items()))
    merges = "".join(f'<mergeCell ref="{area}"/>' for area in grid.merges)
    return (
        f'<worksheet xmlns="{tables.package.namespace}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
        f'<dimension ref="A1"/><cols>{columns}</cols><sheetData>{"".join(rows)}</sheetData>'
        + (f"<mergeCells>{merges}</mergeCells>" if merges else "")
        + '<pageSetup paperSize="8" fitToHeight="0" orientation="landscape"/></worksheet>'
    ).encode()
