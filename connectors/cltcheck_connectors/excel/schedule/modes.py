"""The sheet `Modes`: measured or imported modes, one a row, for the floors of a schedule."""

from dataclasses import replace
from itertools import islice

from cltcheck_engine.errors import InputError
from cltcheck_engine.inputs.fields import Stated
from cltcheck_engine.inputs.statements import Row

from ...names import split_header, squeezed
from ...parsing import Parser, number_between, quantity
from ..grids import HEADER_ROWS, Grid, Unreadable, label
from ..letters import column_letter

_PARSERS: dict[str, Parser] = {
    "frequency": lambda raw, unit: quantity("Hz", 0.5, 1000, "8.5 Hz")(raw, unit or "Hz"),
    "modalmass": quantity("kg", 1, 1e8, "1500 kg"),
    "shape": number_between(-1e3, 1e3),
}
_NEEDED = {"id", "frequency", "modalmass"}


def with_modes(rows: list[Row], grid: Grid, where: str) -> list[Row]:
    """An ID that no row has gets a row of its own, which may name a slab of the model or else shows as unchecked."""
    headers = {
        number: {squeezed(name): (i, unit) for i, cell in cells.items() for name, unit in [split_header(str(cell))]}
        for number, cells in islice(grid.rows.items(), HEADER_ROWS)
    }
    start = next((number for number, columns in headers.items() if columns.keys() >= _NEEDED), None)
    if start is None:
        if grid.rows:
            raise InputError(f"{where}: it needs the headers ID, Frequency [Hz], Modal mass [kg] and Shape.")
        return rows
    columns = headers[start]
    added: dict[str, Row] = {}
    for number, cells in grid.rows.items():
        filled = {name: cells[i] for name, (i, _) in columns.items() if i in cells and number > start}
        if filled.keys().isdisjoint({"id", *_PARSERS}):
            continue
        if "id" not in filled:
            raise InputError(f"{where}, row {number}: the ID is empty; name the floor in every row.")
        values, problems = {"shape": 1.0}, []
        for name in (name for name in _PARSERS if name in filled or name in _NEEDED):
            try:
                if isinstance(cell := filled.get(name, Unreadable("it is empty")), Unreadable):
                    raise InputError(cell.why)
                values[name] = _PARSERS[name](cell, columns[name][1])
            except InputError as error:
                problems.append(f"{where}, cell {column_letter(columns[name][0])}{number}: {error}.")
        key = label(filled["id"])
        row = added.get(key) or Row(key, Stated(), key, place=f"{where}, row {number}")
        mode = () if problems else ((values["frequency"], values["modalmass"], values["shape"]),)
        added[key] = replace(row, modes=(*row.modes, *mode), problems=(*row.problems, *problems))
    for key, row in added.items():
        if row.modes and not any(shape for _, _, shape in row.modes):
            added[key] = replace(row, problems=(*row.problems, f"{row.place}: every shape of '{key}' is zero."))
    known = {row.id for row in rows}
    joined = [
        replace(row, modes=more.modes, problems=row.problems + more.problems) if (more := added.get(row.id)) else row
        for row in rows
    ]
    return joined + [row for key, row in added.items() if key not in known]
