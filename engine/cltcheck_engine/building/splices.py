"""Joins beams that are drawn in pieces."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .elements import MEMBERS, Element, Surroundings
from .guard import Troubles
from .shapes import GAP, angle_between, common, dimensions, edge_directions, grown, thickness_of
from .solid import Solid


def spliced(elements: Sequence[Element], troubles: Troubles) -> dict[Element, Element]:
    """Beams that meet end to end with nothing under the joint are one. Each piece leads to its whole."""
    surroundings = Surroundings(one for one in elements if one.kind in MEMBERS)
    runs: dict[Element, list[Element]] = {}
    for beam in (one for one in elements if one.kind == "beam"):
        for other in surroundings.near(beam.body.plan, beam.body.bottom, beam.body.top, "beam"):
            with troubles.guard(beam):
                if other is not beam and other not in runs.get(beam, ()) and _is_splice(beam, other, surroundings):
                    run = runs.get(beam, [beam]) + runs.get(other, [other])
                    runs |= dict.fromkeys(run, run)
    wholes: dict[Element, Element] = {}
    for run in {id(run): run for run in runs.values()}.values():
        body = Solid(np.concatenate([piece.body.triangles for piece in run]))
        stated = [piece.weight for piece in run if piece.weight is not None]
        weight = sum(stated) if len(stated) == len(run) else None
        wholes |= dict.fromkeys(run, replace(min(run, key=lambda piece: piece.id), solid=body, weight=weight))
    return wholes


def _is_splice(first: Element, second: Element, surroundings: Surroundings) -> bool:
    a, b = first.body, second.body
    if abs(a.top - b.top) + abs(a.bottom - b.bottom) > GAP or first.layers != second.layers or not a.is_level:
        return False
    if angle_between(edge_directions(a.plan)[0], edge_directions(b.plan)[0]) > 0.02 or a.plan.distance(b.plan) > 0.005:
        return False
    joint = common(grown(a.plan, GAP), grown(b.plan, GAP))
    if abs(dimensions(joint)[0] - thickness_of(a.plan) - 2 * GAP) > GAP / 2:
        return False  # they lie side by side, or out of line
    around = surroundings.near(grown(joint, 0.2), a.bottom - GAP, a.top - GAP, *MEMBERS)
    holders = (one for one in around if one not in (first, second) and one.load_bearing is not False)
    return not any(one.body.bottom < a.bottom - GAP / 5 and one.body.plan.distance(joint) < 0.2 for one in holders)
