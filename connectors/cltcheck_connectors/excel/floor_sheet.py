"""The sheet of one row a floor: its verdict, and its inputs with their origins."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cltcheck_engine.checking.basis import make_settings
from cltcheck_engine.checking.sizing import candidates, makers_of
from cltcheck_engine.codes.table import CODES
from cltcheck_engine.inputs.fields import INPUT_NAMES, USES
from cltcheck_engine.results import FloorResult, Results, Zone
from cltcheck_engine.sections.materials import published_grades

from ..words.display import Display, printable
from .schedule import review
from .schedule.rows import Typed
from .tables import Marked, SheetColumn, Tables

WHICH_FLOOR = [SheetColumn("ID", 25), SheetColumn("Name", 30)]


class _InputColumn(NamedTuple):
    field: str
    kind: str | None  # of its unit
    width: float


_INPUTS = (
    _InputColumn("span", "span", 16),
    _InputColumn("cantilever", "span", 12),
    _InputColumn("width", "span", 9),
    _InputColumn("panel_width", "span", 9),
    _InputColumn("span_direction", "deg", 10),
    _InputColumn("supports", None, 10),
    _InputColumn("hold_down", None, 8),
    _InputColumn("layup", None, 26),
    _InputColumn("grade", None, 8),
    _InputColumn("use", None, 11),
    _InputColumn("dead_load", "Pa", 10),
    _InputColumn("live_load", "Pa", 10),
    _InputColumn("snow_load", "Pa", 10),
    _InputColumn("line_load", "N/m", 10),
    _InputColumn("point_load", "N", 10),
    _InputColumn("fire", "min", 8),
)
# These get a column only where some floor has them, as an assumption to confirm.
_RARE_INPUTS = tuple(_InputColumn(field, None, 11) for field in ("continuous", "span_axis", "service_class"))


class Shown(NamedTuple):
    """A floor, and what a model's workbook must know of it to be handed back."""

    floor: FloorResult
    typed: Mapping[str, Typed] = {}  # the cells of a schedule that state its fields
    row: str = ""  # the place of its row in the workbook that was handed back
    is_guess: bool = False  # that row was matched by the slab's name alone
    heirs: tuple[str, ...] | None = None  # the row's slab is gone, and these new ones may have replaced it
    is_zone: bool = False


class FloorSheet:
    """The columns, and each floor's cells. Both are keyed by the field of an input, and otherwise by the header."""

    def __init__(self, shown: Sequence[Shown], code: str, display: Display, editable: bool) -> None:
        self._display, self._editable = display, editable
        known = {name for one in shown for name in one.floor.inputs}
        self._inputs = [one for one in _INPUTS if editable or INPUT_NAMES[one.field] in known]
        self._inputs += [one for one in _RARE_INPUTS if editable and INPUT_NAMES[one.field] in known]
        self._listed = {INPUT_NAMES[one.field] for one in self._inputs} | {"layers_m", "layer_directions"}
        self.units = {field: display.unit(kind).name if kind else None for field, kind, _ in self._inputs}
        choices = _choices(code) if editable else {}

        formats = ("General", "0.00", "General", "General", "0.0")
        self.columns = _by_header(*WHICH_FLOOR, SheetColumn("Storey", 12))
        self.columns |= _by_header(*map(SheetColumn, review.RESULTS, (14, 11, 24, 16, 11), formats))
        if any(one.floor.governing_zone for one in shown):
            self.columns |= _by_header(SheetColumn(review.GOVERNING_ZONE, 11))
        if editable:
            self.columns |= _by_header(SheetColumn(review.CONFIRM, 10, choices=("yes", "no")))
        for field, kind, width in self._inputs:
            self.columns[field] = SheetColumn(
                self._header(field), width, "0.00" if kind else "@", choices.get(field, ())
            )
            if INPUT_NAMES[field] in known:
                self.columns |= _by_header(SheetColumn(origin_header(field), 10))
        for field, (_, unit) in (item for one in shown for item in one.typed.items()):
            if field not in self.columns and field != "cassette":  # a cassette is shown as the layup
                self.units[field] = unit
                self.columns[field] = SheetColumn(self._header(field), 14)
        self.columns |= _by_header(*map(SheetColumn, review.TEXTS, (60, 100, 44, 70)))
        if editable:
            self.columns |= _by_header(SheetColumn(review.RECORD, 0))
        self.columns = {key: column._replace(wraps=False) for key, column in self.columns.items()}  # a line a floor

    def _header(self, field: str) -> str:
        return _title(field) + (f" [{self.units[field]}]" if self.units[field] else "")

    def results(self, floor: FloorResult) -> dict[str, object]:
        """The cells that are ours alone."""
        others = [
            f"{name} = {_plain(one.value)} ({one.origin})"
            for name, one in floor.inputs.items()
            if name not in self._listed
        ]
        status, frequency = Marked(floor.status, floor.status), floor.quantities.get("frequency_hz")
        assumptions, notes = ("\n".join(self._display.sentences(floor, kind)) for kind in ("assumption", "note"))
        texts = self._display.reason(floor), assumptions, "\n".join(others), notes
        cells = status, floor.utilisation, floor.governing, floor.suggested_layup, frequency, *texts
        return dict(zip((*review.RESULTS, *review.TEXTS), cells, strict=True))

    def cells(self, shown: Shown) -> dict[str, object]:
        floor, results = shown.floor, self.results(shown.floor)
        cells: dict[str, object] = {"ID": floor.id, "Name": floor.name, "Storey": floor.storey, **results}
        cells[review.GOVERNING_ZONE] = floor.governing_zone
        cells |= {field: self._as_typed(field, typed) for field, typed in shown.typed.items() if field in self.units}
        written: dict[str, tuple[object, str]] = {}
        for field, kind, _ in self._inputs:
            found = floor.inputs.get(INPUT_NAMES[field])
            if field in shown.typed:
                written[field] = cells[field], "schedule"
            elif found and all(zone.inputs.get(INPUT_NAMES[field]) == found for zone in _spanning(floor)):
                # What another row states must not come back as this row's statement.
                is_other_row = found.origin == "schedule" and (shown.is_zone or floor.governing_zone)
                written[field] = (
                    self._in_column(field, kind, found.value),
                    "other row" if is_other_row else found.origin,
                )
            else:
                continue
            value, origin = written[field]
            mark = "assumed" if origin == "assumed" else None
            cells |= {field: Marked(value, mark), origin_header(field): Marked(origin, mark)}
        if self._editable:
            record = review.RowRecord(printable(floor.id), written, digests(results), floor.position_m, shown.is_guess)
            cells[review.RECORD] = str(record)
        return cells

    def _as_typed(self, field: str, typed: Typed) -> object:
        is_bare = typed.unit and typed.unit != self.units[field] and str(typed.value)[-1:].isdigit()
        return f"{typed.value} {typed.unit}" if is_bare else typed.value

    def _in_column(self, field: str, kind: str | None, value: object) -> object:
        """A workbook that was handed back may have been written in other units, or had its header changed."""
        for display in (self._display, Display(not self._display.us)):
            if not kind or display.unit(kind).name == self.units[field]:
                return _shown(value, kind, display)
        return f"{_shown(value, kind, self._display)} {self._display.unit(kind or '').name}"


def _spanning(floor: FloorResult) -> list[Zone]:
    """A slab's own row shows only what its zones agree on, since whatever is confirmed there holds for them all."""
    return [zone for zone in floor.zones if floor.governing_zone and zone.analysis != "ground"]


def add_floors(tables: Tables, results: Results, display: Display, shown: Sequence[Shown] | None = None) -> None:
    """With `shown`, the sheet can be edited and handed back."""
    floors = list(map(Shown, results.floors)) if shown is None else shown
    sheet = FloorSheet(floors, results.basis.code, display, editable=shown is not None)
    rows = (list(map(sheet.cells(one).get, sheet.columns)) for one in floors)
    tables.add("Floors", list(sheet.columns.values()), rows, frozen=2)


def digests(results: Mapping[str, object]) -> list[str]:
    cells = map(results.get, (*review.RESULTS, *review.TEXTS))
    return [review.digest(cell.value if isinstance(cell, Marked) else cell) for cell in cells]


def origin_header(field: str) -> str:
    return f"{_title(field)} origin"


def _title(field: str) -> str:
    return field.replace("_", " ").capitalize()


ORIGINS = {
    origin_header(one.field): one.field for one in (*_INPUTS, *_RARE_INPUTS)
}  # the fields, by the headers of their origins


def _by_header(*columns: SheetColumn) -> dict[str, SheetColumn]:
    return {column.header: column for column in columns}


def _choices(code: str) -> dict[str, Sequence[str]]:
    return {
        "supports": ("bearing", "all", "perimeter"),
        "hold_down": ("yes", "no"),
        "continuous": ("yes", "no"),
        "span_axis": ("major", "minor"),
        "span_direction": ("0", "90"),
        "layup": [layup.name for layup in candidates(makers_of(make_settings(code))[:1])],
        "grade": [grade.name for grade in published_grades() if grade.basis == CODES[code].grades],
        "use": USES,
    }


def _plain(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_plain, value))
    return f"{value:g}" if isinstance(value, float) else str(value)


def _shown(value: object, kind: str | None, display: Display) -> object:
    if isinstance(value, tuple):
        if len(value) > 1 and any(value):
            return display.lengths(value)
        value = value[0]
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return float(f"{value / display.unit(kind).size if kind else value:.12g}")
    return printable(str(value))
