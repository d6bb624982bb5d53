"""From the cells of one floor to what it states."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from textwrap import shorten
from typing import Any, NamedTuple

from cltcheck_engine.assembly.loads import LIGHTEST_SHARE
from cltcheck_engine.building.vocabulary import uses_named
from cltcheck_engine.errors import InputError
from cltcheck_engine.findings import Finding, assumption
from cltcheck_engine.inputs.fields import FIELDS, USES, Stated
from cltcheck_engine.inputs.statements import Row
from cltcheck_engine.sections.layups import products_in

from ...names import LEFT
from ...use_names import weight_of
from ..grids import Unreadable
from .entries import Entry, Filled
from .headers import DEAD_LOADS, INPUTS, LOADS, resembled
from .loads import settle_loads, settle_use
from .panels import doubts_about, implied_layup, is_cassette, layup_in, read_material
from .texts import has_telling_word, holds_value, may_matter, tells_of_joints
from .values import ALWAYS_PARTS, Said, agree, combined, differing, subject_of, value_of

_LEFT = re.compile(rf"(?i)\b(?:{LEFT}|1|a)\b")
USUAL_BEARING = 0.1  # m
ROUNDING, WIDEST_BEARING = 0.015, 0.4  # m
SLIP = 0.2  # of the load of a use; a live load below that is hardly meant
_HEAVY_USES = ("storage", "assembly", "retail", "balcony", "terrace")
_ONE_THING = dict.fromkeys(DEAD_LOADS, "dead_load") | {"category": "use", "cassette": "layup", "clear_span": "span"}


class Typed(NamedTuple):
    """A cell as it was typed, and the unit of its column."""

    value: object
    unit: str | None


def row_of(entry: Entry) -> tuple[Row, dict[str, Typed]]:
    """Also the cells that alone give a field, so that a model's workbook can show them again, even those of no use."""
    return _RowReader(entry).read()


def _may_run_on(values: dict[str, Any]) -> bool:
    return len(values.get("span", ())) > 1 and "continuous" not in values


class _RowReader:
    def __init__(self, entry: Entry) -> None:
        self._entry = entry
        self._doubts, self._problems = list(entry.doubts), list(entry.problems)
        self._cells: dict[str | None, list[Filled]] = defaultdict(list)
        for cell in entry.cells:
            self._add(cell)
        own = {_ONE_THING.get(name or "", name) for name in self._cells}
        self._overruled = []
        for cell in sorted(entry.general, key=lambda cell: cell.heading.field == "live_load"):  # after any use
            name = cell.heading.field or ""
            is_other_part = name in ALWAYS_PARTS and all(
                subject_of(cell)[1] not in subject_of(one)[1] for one in entry.cells if one.heading.field == name
            )
            if (_ONE_THING.get(name, name) in own and not is_other_part) or self._is_too_light(cell):
                self._overruled.append(cell)
            else:
                self._add(cell)

    def _add(self, cell: Filled) -> None:
        if is_cassette(cell):
            cell = cell._replace(heading=cell.heading._replace(field="cassette"))
        self._cells[cell.heading.field].append(cell)

    def _is_too_light(self, general: Filled) -> bool:
        """A live load for all floors never lowers what a floor's own use demands."""
        if general.heading.field != "live_load":
            return False
        for cell in (*self._cells.get("use", ()), *self._cells.get("category", ())):
            with suppress(InputError):
                if value_of(general) < LIGHTEST_SHARE * weight_of(value_of(cell).use):
                    self._doubts.append(differing("live_load", cell, general))
                    return True
        return False

    @contextmanager
    def _at(self, cell: Filled | None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            place = (
                f"{cell.where}, cell {cell.name} ({cell.heading.text or cell.column})" if cell else self._entry.place
            )
            self._problems.append(f"{place}: {error}.")

    def _said(self, name: str, others: dict[str, Said]) -> list[Said]:
        said = []
        for cell in self._cells.get(name, ()):
            with self._at(cell):
                said.append(Said(layup_in(cell, others) if name == "layup" else value_of(cell), cell))
        return said

    def read(self) -> tuple[Row, dict[str, Typed]]:
        entry, said = self._entry, dict[str, Said]()
        names = [name for name in self._cells if name in INPUTS and name not in ("use", "category")]
        for name in sorted(filter(None, names), key=lambda name: name == "layup"):
            if some := self._said(name, said):
                with self._at(None):
                    said[name] = combined(name, some, self._doubts)
        values: dict[str, Any] = {name: one.value for name, one in said.items() if name in FIELDS}
        if (
            len(ends := self._cells.get("cantilever", [])) == 1
            and "cantilever" in said
            and _LEFT.search(ends[0].heading.text)
        ):
            values["cantilever"] = (sum(values["cantilever"]), 0.0)
        if "clear_span" in said and ("span" not in self._cells or self._exceeds_span(said)):
            bearing = values.get("bearing_length", USUAL_BEARING)
            values["span"] = tuple(round(span + bearing, 6) for span in said["clear_span"].value)
            self._doubts += (
                [] if "bearing_length" in values else [assumption("bearing-added", "bearing_length", bearing=bearing)]
            )
        self._read_panel(said, values)
        uses = self._uses("live_load" in values)
        settle_use(uses, values, self._doubts)
        if uses:
            said["use"] = max(uses, key=lambda one: weight_of(one.value.use))
            if (
                "live_load" in said
                and values["use"] != "roof"
                and said["live_load"].value < SLIP * weight_of(values["use"])
            ):
                self._doubts.append(differing("live_load", said["live_load"].cell, said["use"].cell))
        besides = settle_loads(said, values, self._doubts)
        self._doubts += [*self._beside_general(said), *self._unread(values)]
        if not _may_run_on(values):
            self._doubts = [doubt for doubt in self._doubts if doubt.field != "continuous"]
        for cell in self._cells.get("id", ()):
            if isinstance(cell.value, Unreadable) and not cell.text:
                with self._at(cell):
                    raise InputError(cell.value.why)
        name = entry.label("name")
        floor_id = entry.label("id") or name or entry.table.row_name(entry.number)
        row = Row(
            *(floor_id, Stated(**values), name or floor_id, entry.label("storey"), entry.place),
            problems=tuple(self._problems),
            doubts=tuple(dict.fromkeys(self._doubts)),
            type=entry.label("type"),
            besides=besides._replace(depth=said["thickness"].value if "thickness" in said else None),
        )
        return row, self._typed(said, values)

    def _exceeds_span(self, said: dict[str, Said]) -> bool:
        """No clear span can, so one of the two is wrong."""
        clear, span = said["clear_span"], said.get("span")
        if not span:
            return False
        is_paired = len(clear.value) == len(span.value)
        pairs = zip(clear.value, span.value, strict=True) if is_paired else [(max(clear.value), max(span.value))]
        if any(inner > outer + ROUNDING for inner, outer in pairs):
            self._doubts.append(differing("span", clear.cell, span.cell))
            return True
        return False

    def _read_panel(self, said: dict[str, Said], values: dict[str, Any]) -> None:
        type_cell = next(iter(self._cells.get("type", ())), None)
        if {"layup", "cassette"} <= values.keys():
            self._problems.append(f"{self._entry.place}: it has both a layup and a cassette; keep one.")
        if "layup" in said:
            self._doubts += doubts_about(said["layup"], said, type_cell)
        elif not self._cells.keys() & {"layup", "cassette"}:
            # An empty cell under `Layup` leaves it to the model, whatever the type is called.
            is_asked = bool(self._entry.table.header.fields & {"layup", "cassette"})
            with self._at(None):
                if layup := implied_layup(said, None if is_asked else type_cell):
                    values["layup"] = layup
        if "material" in said:
            with self._at(said["material"].cell):
                read_material(said["material"], values, self._doubts)

    def _uses(self, has_load: bool) -> list[Said]:
        uses = []
        for cell in (*self._cells.get("use", ()), *self._cells.get("category", ())):
            with self._at(cell):
                try:
                    uses.append(Said(value_of(cell), cell))
                except InputError:
                    if not has_load or isinstance(cell.value, Unreadable):
                        raise
                    self._doubts.append(
                        assumption("use-from-text", "use", text=cell.text, uses=", ".join(USES), case="unknown")
                    )
        return uses

    def _beside_general(self, said: dict[str, Said]) -> Iterator[Finding]:
        """A row that asks for less than the title block, or for something else, may have missed a change."""
        for cell in self._overruled:
            name = cell.heading.field or ""
            own = next(
                (one for key, one in said.items() if _ONE_THING.get(key, key) == _ONE_THING.get(name, name)), None
            )
            if own is None:
                continue
            value = value_of(cell)
            if name in ("use", "category"):
                differs = (
                    own.value.use != "roof"
                    and value.use in _HEAVY_USES
                    and weight_of(value.use) > weight_of(own.value.use)
                )
            elif {name, own.cell.heading.field} == {"span", "clear_span"}:
                bearing = (max(value) - max(own.value)) * (1 if name == "span" else -1)
                differs = not -ROUNDING <= bearing <= WIDEST_BEARING
            else:
                differs = value > 1.02 * own.value if name in {"fire", *LOADS} else not agree(value, own.value)
            if differs:
                yield differing(name, own.cell, cell)

    def _unread(self, values: dict[str, Any]) -> Iterator[Finding]:
        for cell in self._cells.get(None, ()):
            if not cell.heading.text:
                yield assumption("not-understood", name=cell.column, case="unheaded")
            elif like := resembled(cell.heading.text):
                yield assumption("not-understood", name=cell.heading.text, like=like, case="resembles")
            else:
                yield assumption("not-understood", name=cell.heading.text, case="column")
        live = max(values.get("live_load", 0.0), weight_of(values["use"]) if "use" in values else 0.0)
        for cell in (cell for name in ("remarks", "other", "type", "name") for cell in self._cells.get(name, ())):
            if cell.heading.field in ("type", "name"):
                # What they say of the loads is old news once those are stated.
                is_stated = (
                    "fire" in values if re.search(r"(?i)REI|FR|R ?\d|min|h", cell.text) else "live_load" in values
                )
                matters = (holds_value(cell.text) and not is_stated) or (
                    cell.heading.field == "type" and "cantilever" in cell.text.lower() and "cantilever" not in values
                )
            elif cell.heading.field == "other":
                matters = holds_value(cell.text) or has_telling_word(cell.text) or self._names_heavier_use(cell, live)
            else:
                matters = self._restates(cell, values) or self._names_heavier_use(cell, live)
            if matters or (_may_run_on(values) and tells_of_joints(cell.text)):
                text = shorten(cell.text, 120, placeholder=" ...")
                yield assumption("not-understood", name=cell.heading.text, text=text, case="remark")

    @staticmethod
    def _names_heavier_use(cell: Filled, live: float) -> bool:
        return any(use in _HEAVY_USES and weight_of(use) > live > 0 for use in uses_named(cell.text))

    @staticmethod
    def _restates(cell: Filled, values: dict[str, Any]) -> bool:
        """A description that only repeats the layup says nothing new."""
        named = products_in(cell.text[:200])
        is_own = named and "layup" in values and named[0].layup.thicknesses == values["layup"].thicknesses
        return holds_value(cell.text) or has_telling_word(cell.text) if is_own else may_matter(cell.text)

    def _typed(self, said: dict[str, Said], values: dict[str, Any]) -> dict[str, Typed]:
        typed = {}
        for name, cells in self._cells.items():
            field = "dead_load" if name == "superimposed_load" else name or ""
            if (
                field in FIELDS
                and len(cells) == 1
                and (name not in said or name == "use" or said[name].value == values.get(field))
            ):
                value = cells[0].value
                shown = (value.text or f"unreadable: {value.why}") if isinstance(value, Unreadable) else value
                typed[field] = Typed(shown, cells[0].heading.unit)
        return typed
