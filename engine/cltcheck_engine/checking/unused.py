"""Values that were stated for a floor and that no deciding check reads. None is passed over in silence."""

from collections.abc import Iterator

from ..calculation import CalcSheet
from ..findings import Finding, assumption, note
from ..inputs.fields import FIELDS, INPUT_NAMES
from ..model.floor import Floor
from ..vibration.methods import METHODS
from ..vibration.walking import Walking

_READERS = {
    field: readers for field in FIELDS if (readers := [name for name, one in METHODS.items() if field in one.fields])
}


def unused_fields(floor: Floor, walking: Walking) -> Iterator[Finding]:
    given = [field for field, name in INPUT_NAMES.items() if name in floor.inputs]
    for field in given:
        if (needed := FIELDS[field].needs) and needed not in given:
            yield note("unused", field, name=field, needed=needed, case="incomplete")
    for field in given:
        is_in_plate = field == "end_fixity" and floor.given.end_fixity == "fixed" and walking.plate and not floor.strips
        if field in _READERS and floor.inputs[INPUT_NAMES[field]].value != "none" and not is_in_plate:
            yield from _unused_in_vibration(floor, field, walking.all_sheets)


def _unused_in_vibration(floor: Floor, field: str, sheets: list[CalcSheet]) -> Iterator[Finding]:
    """A limit that nothing checks is an assumption, and anything else a note."""
    is_limit = FIELDS[field].is_limit
    readers = [sheet for sheet in sheets if sheet.prefix in _READERS[field] and field not in sheet.unused]
    deciding = [sheet for sheet in sheets if sheet.decides]
    if floor.loads.use == "roof":
        # A project states its limits for all floors at once, and does not mean its roofs.
        is_meant = is_limit and floor.inputs[INPUT_NAMES[field]].origin != "project"
        yield (assumption if is_meant else note)("unused", field, name=field, case="roof")
    elif readers:
        if not any(sheet.decides for sheet in readers):
            yield note("unused", field, name=field, methods=_methods(readers), case="compared")
    elif any(sheet.prefix in _READERS[field] for sheet in deciding):
        yield note("unused", field, name=field, methods=_methods(deciding), case="not-needed")
    else:
        finding = assumption if is_limit else note
        yield finding("unused", field, name=field, methods=_methods(deciding), reader=_READERS[field][0], case="method")


def _methods(sheets: list[CalcSheet]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(sheet.prefix for sheet in sheets))
