"""The loads that a slab adds to the load path: its own weight, and what is stated or assumed to lie all over it."""

from dataclasses import replace
from math import cos, radians

import numpy as np

from ..assembly.loads import Occupancy, choose_loads
from ..constants import GRAVITY
from ..inputs.draft import Draft
from ..inputs.fields import Stated
from ..inputs.project import Project
from ..inputs.statements import Origin
from ..model.floor import Loads
from .carried import acts_as
from .elements import Element, Surroundings
from .loading import find_buildup, weight_of_layers
from .materials import structural_layer
from .path.members import CASES, HEAVIEST, LIKELY, PERMANENT, STORED, Member
from .path.takedown import OwnLoad, own_weight
from .recognition import core_of, rules_for
from .shapes import dimensions
from .uses import Uses, find_uses, load_heavier_uses, load_open_part

STEEPEST_FLOOR = radians(10)
SMALLEST_FLOOR = 2.0  # m2; a smaller flat body is a shelf, a sill or a step


def draft_of(slab: Element, project: Project, whole: bool = False) -> Draft:
    """With `whole`, it is without what is stated for only one of its zones."""
    statements: list[tuple[Origin, Stated]] = [("model", slab.stated)]
    if (slab.fire_rating or 0.0) > (project.defaults.fire or 0.0):
        statements.insert(0, ("model", Stated(fire=slab.fire_rating)))
    statements += [("project", rule.stated) for rule in rules_for(slab, project) if not (whole and rule.at)]
    rows = [*filter(None, [slab.row]), *(() if whole else slab.rows_on_it)]
    statements += [("schedule", row.stated) for row in rows[:-1]]
    if len(rows) > 1:
        rows[-1] = replace(rows[0], stated=rows[-1].stated, doubts=tuple(doubt for row in rows for doubt in row.doubts))
    return Draft(statements, project.defaults, rows[-1] if rows else None)


def of_floor(slab: Member, draft: Draft, loads: Loads, panel_mass: float, layers: float) -> OwnLoad:
    """`layers` is the area load of the slab's other layers, which is part of its dead load."""
    weight = np.zeros(CASES)
    weight[PERMANENT] = weight[HEAVIEST][PERMANENT] = (panel_mass * GRAVITY + layers) * _area(slab.element)
    return _with_loads(slab, OwnLoad(weight, np.zeros(CASES), {}), draft, loads, loads.dead - layers)


def of_other_slab(slab: Member, project: Project, surroundings: Surroundings) -> OwnLoad:
    """Its loads are found as a CLT floor's are. A stair or a sheet of glass gets no allowance for finishes."""
    element, own = slab.element, own_weight(slab.element)
    if element.body.plan.area < SMALLEST_FLOOR and not (element.is_stair or _is_loaded(element)):
        return own
    draft, others = draft_of(element, project), core_of(element).others
    uses = find_uses(slab, element, draft, project.settings, surroundings)
    bears = structural_layer(element).material.bears
    if element.is_stair:
        uses = Uses(Occupancy(), [])
    elif element.body.slope > STEEPEST_FLOOR or not bears:
        uses = Uses(Occupancy(("roof",), "inferred", complete=True), [])
    loads, _ = choose_loads(draft, find_buildup(slab, others), uses.occupancy, project.settings)
    load_heavier_uses(slab, uses, draft, loads, project.settings)
    if not element.is_stair:
        load_open_part(slab, draft, loads, surroundings)
    is_bare = element.is_stair or not bears or element.weight is not None
    own = _with_loads(slab, own, draft, loads, 0.0 if is_bare else loads.dead - weight_of_layers(others))
    own.added[[PERMANENT, HEAVIEST.start + PERMANENT]] += _only_stated(slab, draft.stated)
    return own


def _only_stated(slab: Member, stated: Stated) -> float:
    """What its line and point load have beyond the walls and columns on it. The line is taken to run its length."""
    if not (stated.line_load or stated.point_load):
        return 0.0
    forces = {
        "wall": (stated.line_load or 0.0) * dimensions(slab.element.body.plan)[0],
        "column": stated.point_load or 0.0,
    }
    for one in slab.parted:
        if (kind := acts_as(one.delivery.source)) in forces:
            forces[kind] -= one.delivery.forces[one.placed, :STORED].sum()
    return sum(max(force, 0.0) for force in forces.values())


def _is_loaded(slab: Element) -> bool:
    """By the model, as the small areas of an analysis model's mesh are."""
    return bool(slab.stated.dead_load or slab.stated.live_load or slab.stated.snow_load)


def _area(slab: Element) -> float:
    return float(slab.body.plan.area / (1.0 if slab.body.is_level else max(cos(slab.body.slope), 0.25)))


def _with_loads(slab: Member, own: OwnLoad, draft: Draft, loads: Loads, dead: float) -> OwnLoad:
    area = slab.element.body.plan.area
    smeared = sum(one.smeared.dot(one.delivery.forces[:, PERMANENT]) for one in slab.parted if one.has_smeared)
    live, snow = loads.live * area, loads.snow * area
    if loads.use == "roof" and snow:  # the two never meet
        live, snow = 0.0, max(live, snow)
    added = np.zeros(CASES)
    added[LIKELY] = added[HEAVIEST] = (
        max(dead * _area(slab.element) - smeared, 0.0),
        live,
        snow,
        live * (loads.use == "storage"),
    )
    forces = {"dead_load_pa": added[PERMANENT], "live_load_pa": live, "snow_load_pa": snow}
    assumed = sum(
        force for name, force in forces.items() if name in draft.inputs and draft.inputs[name].origin == "assumed"
    )
    return OwnLoad(own.weight, added, own.doubts | ({(slab.element, "loads"): float(assumed)} if assumed else {}))
