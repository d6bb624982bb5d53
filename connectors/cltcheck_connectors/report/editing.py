"""What the service's page needs, besides the report, to let someone correct a run: as JSON."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from cltcheck_engine.building.drawing import Drawing, IdleMember, Ring
from cltcheck_engine.checking.sizing import candidates, makers_of
from cltcheck_engine.codes.table import CODES
from cltcheck_engine.inputs.fields import FIELDS, USES
from cltcheck_engine.inputs.kinds import YES_OR_NO, Choice
from cltcheck_engine.inputs.project import Settings
from cltcheck_engine.results import FloorResult, Results, Transfer
from cltcheck_engine.sections.materials import published_grades

from ..words.display import Display
from ..words.statements import statements_of
from .answers import open_questions
from .plans import StoreyPlan, path_of, plans_of

Record = dict[str, Any]
NOTABLE = 0.005  # of a utilisation


def editing_data(
    results: Results,
    drawings: Sequence[Drawing | None],
    earlier: Sequence[FloorResult] | None,
    settings: Settings,
    display: Display,
) -> bytes:
    """`earlier` are the floors of the run before, if there is one."""
    members: dict[str, Record] = {}
    floors = []
    for floor, drawing in zip(results.floors, drawings, strict=True):
        around = list(_members_of(floor, drawing))
        for name, one, _ in around:
            members.setdefault(name, one)
        floors.append(_floor(floor, display) | {"members": [[name, one["does"]] for name, one, _ in around]})
    data = {
        "floors": floors,
        "members": members,
        "plans": [_overlay(plan, results.floors, drawings) for plan in plans_of(results.floors, drawings, display)],
        "questions": open_questions(results.floors, display),
        "moved": None if earlier is None else list(_moved(earlier, results.floors)),
        "fields": _fields(settings, display),
    }
    return json.dumps(data, separators=(",", ":")).encode()


def _floor(floor: FloorResult, display: Display) -> Record:
    zones = [
        {
            "name": zone.name,
            "at": zone.at_m,
            "status": zone.status,
            "suggested": zone.suggested_layup,
            "inputs": statements_of(zone.inputs, display),
        }
        for zone in floor.zones
        if floor.governing_zone
    ]
    return {
        "id": floor.id,
        "name": floor.name or floor.id,
        "status": floor.status,
        "utilisation": floor.utilisation,
        "governing": floor.governing,
        "texts": display.sentences(floor, "obstacle", "assumption"),
        "suggested": floor.suggested_layup,
        "fingerprint": floor.fingerprint,
        "waiver": floor.waiver,
        "inputs": statements_of(floor.inputs, display),
        "zones": zones,
    }


def _members_of(floor: FloorResult, drawing: Drawing | None) -> Iterator[tuple[str, Record, Sequence[Ring]]]:
    """What holds it, what might, and what stands on it; each once."""
    found: list[tuple[Transfer | IdleMember, str, Sequence[Ring]]] = [
        *((one, "holds", one.outline_m) for one in floor.supports),
        *((one, "idle", one.rings) for one in (drawing.idle if drawing else ())),
        *((one, "loads", one.outline_m) for one in floor.loads if one.kind not in ("covering", "space")),
    ]
    for one, does, rings in found:
        yield one.id, {"name": one.name or one.id, "kind": one.kind, "does": does}, rings


def _overlay(plan: StoreyPlan, floors: Sequence[FloorResult], drawings: Sequence[Drawing | None]) -> list[list[str]]:
    paths: dict[tuple[str, str], list[str]] = {}
    for number in dict.fromkeys(slab.number for slab in plan.slabs):
        for name, one, rings in _members_of(floors[number], drawings[number]):
            paths.setdefault((name, one["does"]), []).append(path_of(rings, *plan.corner))
    return [[name, does, "".join(parts)] for (name, does), parts in paths.items()]


def _moved(earlier: Sequence[FloorResult], floors: Sequence[FloorResult]) -> Iterator[list[object]]:
    """Every floor whose result is not what it was, also where it only got better: its number, and what it was."""
    before = {one.id: one for one in earlier}
    for number, floor in enumerate(floors):
        if (old := before.get(floor.id)) is None:
            yield [number, None, None]
        elif (old.status, old.waiver) != (floor.status, floor.waiver) or abs(
            (old.utilisation or 0.0) - (floor.utilisation or 0.0)
        ) > NOTABLE:
            yield [number, old.status, old.utilisation]


def _fields(settings: Settings, display: Display) -> Record:
    grades = [
        grade.name for grade in (*settings.grades, *published_grades()) if grade.basis == CODES[settings.code].grades
    ]
    offered = {
        "layup": [layup.name for layup in candidates(makers_of(settings))],
        "grade": grades,
        "use": list(USES),
        "fire": ["30 min", "60 min", "90 min", "120 min"],
    }
    fields = {}
    for name, field in FIELDS.items():
        choices = list(field.kind.values) if isinstance(field.kind, Choice) else []
        fields[name] = {
            "meaning": field.meaning.replace("`", ""),
            "example": field.example,
            "choices": offered.get(name) or (["yes", "no"] if field.kind == YES_OR_NO else choices),
            "unit": display.unit("Pa").name if name in ("dead_load", "live_load", "snow_load") else "",
        }
    return fields
