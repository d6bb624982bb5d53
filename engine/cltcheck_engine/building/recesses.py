"""Recesses that do not go through a slab, and what they leave of its stiffness and strength."""

from dataclasses import replace
from itertools import accumulate, pairwise
from math import pi
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..constants import MM
from ..findings import assumption, obstacle
from ..inputs.draft import Draft
from ..model.floor import Alternative, Floor, Strip
from ..sections.layups import Layup
from .framing import Framing
from .layout import LOCAL_WIDTH
from .shapes import GAP, TOLERANCE, common, dimensions, extent, extents, grown, merged, polygons
from .solid import Solid

WIDEST_REBATE = 0.16  # of a half-lap joint along an edge
LARGEST_POCKET = 0.3
DEEPEST_RECESS = 0.4  # of the slab's depth


class Recess(NamedTuple):
    plan: BaseGeometry
    from_top: float
    from_bottom: float


def recesses_of(body: Solid) -> list[Recess]:
    """Without small pockets, which do not matter, and without the rebates along its edges."""
    if body.is_prism:
        return []
    thin = body.plan.difference(common(body.face_at(body.top), body.face_at(body.bottom)))
    levels = np.unique(body.triangles[..., 2].round(3)).tolist()
    found = []
    for core in polygons(grown(common(thin, grown(body.plan, -WIDEST_REBATE)), -4 * TOLERANCE)):
        if dimensions(core)[0] > LARGEST_POCKET:
            whole = [
                (low, high)
                for low, high in pairwise(levels)
                if all(body.section(z).covers(core) for z in (low + 2 * TOLERANCE, high - 2 * TOLERANCE))
            ]
            low, high = (whole[0][0], whole[0][0] + sum(b - a for a, b in whole)) if whole else (body.top, body.top)
            found.append(Recess(common(thin, grown(core, WIDEST_REBATE + GAP)), body.top - high, low - body.bottom))
    return found


def read_rebates(draft: Draft, body: Solid, framing: Framing) -> None:
    """One that a support stands in is a notch, and one along the span is a half-lap."""
    if body.is_prism or not body.is_level:
        return
    angle, found = framing.layout.frame.angle, dict[str, float]()
    cut = body.plan.difference(body.face_at(body.bottom))
    for seat in (seat for seat in framing.seats if seat.beneath and common(seat.plan, cut).area > 1e-3):
        if GAP / 5 < (depth := seat.member.body.top - body.bottom) < body.height - GAP / 5 and depth > found.get(
            "notch_depth", 0.0
        ):
            around = common(cut, grown(seat.plan, WIDEST_REBATE))
            found = {
                "notch_depth": depth,
                "notch_length": min(dimensions(around)[1], dimensions(seat.plan)[1] + WIDEST_REBATE),
            }
    thin = body.plan.difference(common(body.face_at(body.top), body.face_at(body.bottom)))
    for rebate in polygons(thin.difference(grown(merged(*(seat.plan for seat in framing.seats)), WIDEST_REBATE))):
        along, across = (high - low for low, high in extents(rebate, angle))
        if along > 1.0 and GAP / 5 < across <= WIDEST_REBATE:
            found["half_lap"] = max(across, found.get("half_lap", 0.0))
    for name, size in found.items():
        if getattr(draft.given, name) is None:
            draft.take(name, round(size, 3), "model")


def remaining_share(layup: Layup, depth: float) -> float:
    """Of the second moment of the plies along the span, with `depth` cut from the worse face."""
    plies = [
        ends
        for ends, way in zip(pairwise(accumulate(layup.thicknesses, initial=0.0)), layup.directions, strict=True)
        if way == "L"
    ]

    def inertia(low: float, high: float) -> float:
        left = [(max(a, low), min(b, high)) for a, b in plies if min(b, high) > max(a, low)]
        area, first, second = (sum((b**n - a**n) / n for a, b in left) for n in (1, 2, 3))
        return second - first**2 / area if area else 0.0

    return min(inertia(depth, layup.depth), inertia(0.0, layup.depth - depth)) / inertia(0.0, layup.depth)


def with_recesses(
    draft: Draft, floor: Floor, body: Solid, recesses: list[Recess], framing: Framing, by_plate: bool
) -> Floor:
    """Each recess weakens the strips as if it ran the whole span, and the weight stays."""
    if not (recesses and floor.panel):
        return floor
    frame, lost = framing.layout.frame, 0.0
    low, high = extent(body.plan, frame.angle + pi / 2, frame.origin)
    is_notched = any(
        r.from_bottom > 2 * MM and r.plan.distance(seat.plan) < GAP for r in recesses for seat in framing.seats
    )
    deepest = max(r.from_top + r.from_bottom for r in recesses)
    if is_notched or not floor.clt or deepest > DEEPEST_RECESS * body.height:
        draft.omissions.append(obstacle("recess-not-checked"))
        return floor
    if by_plate or draft.given.fire:
        tops, bottoms = (max(depths) for depths in zip(*((r.from_top, r.from_bottom) for r in recesses), strict=True))
        return replace(floor, recess=(round(tops, 4), round(bottoms, 4)))
    for recess in recesses:
        left, right = extent(recess.plan, frame.angle + pi / 2, frame.origin)
        share = remaining_share(floor.clt.layup, recess.from_top + recess.from_bottom)
        lost += (1 - share) * min((right - left) / min(high - low, LOCAL_WIDTH), 1.0)
    kept = round(max(1 - lost, min(remaining_share(floor.clt.layup, deepest), 1.0), 0.01), 3)
    draft.add(assumption("recess-assumed", depth=deepest, share=kept))

    def weakened(strips: tuple[Strip, ...]) -> tuple[Strip, ...]:
        return tuple(replace(strip, net_share=strip.net_share * kept) for strip in strips)

    def also(other: Alternative | None) -> Alternative | None:
        return other and replace(other, strips=weakened(other.strips))

    return replace(
        floor,
        strips=weakened(floor.strips),
        other_direction=also(floor.other_direction),
        perimeter_only=also(floor.perimeter_only),
        heavier=also(floor.heavier),
    )
