"""The part of a wall over a door or a window, which is a beam."""

from collections.abc import Iterator
from itertools import pairwise
from math import cos, sin
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...memo import remembered
from ..elements import Element, Surroundings
from ..materials import Stiffness, beam_stiffness, bearing_width, rectangle_stiffness
from ..shapes import (
    GAP,
    TOLERANCE,
    centre,
    common,
    dimensions,
    edge_directions,
    grown,
    merged,
    polygons,
    thickness_of,
    without,
)
from ..solid import Solid
from .line import SHORTEST_SPAN

STOCKY = 3  # span over depth, up to which a lintel is a deep beam that hardly bends
_STEP = 4 * TOLERANCE


class Lintel(NamedTuple):
    plan: BaseGeometry
    bottom: float
    top: float
    stiffness: Stiffness
    tip: tuple[float, float] | None = None  # of a cantilever, as over a corner window; others are simple beams

    @property
    def span(self) -> float:
        return dimensions(self.plan)[0]

    @property
    def angle(self) -> float:
        return edge_directions(self.plan)[0]


class _Head(NamedTuple):
    """What lies over a void in a wall."""

    plan: BaseGeometry
    bottom: float
    top: float
    open_ends: tuple[tuple[float, float], ...] = ()  # just past each end that has none of its own wall beneath


def lintels_of(wall: Element, surroundings: Surroundings) -> list[Lintel]:
    """Each has its whole section: what a CLT wall's upright plies lack, its clamping makes up."""
    found = []
    for plan, bottom, top, open_ends in () if wall.body.is_prism else _heads(wall.body):
        tips = [end for end in open_ends if not _is_propped(end, bottom, wall, surroundings)]
        if not _is_slender(dimensions(plan)[0] * (2 if tips else 1), top - bottom):
            continue
        own = rectangle_stiffness(wall, min(thickness_of(plan), bearing_width(wall)), top - bottom)
        ei, ga = own.ei, own.ga
        for beam in surroundings.near(plan, bottom - GAP, top, "beam"):
            is_along = common(grown(beam.body.plan, GAP), plan).length > 1.8 * dimensions(plan)[0]
            if is_along and beam.body.bottom < top - GAP and (stiffness := beam_stiffness(beam)):
                ei, ga = ei + stiffness.ei, ga + stiffness.ga
        stiffness = Stiffness(ei, ga, own.is_guessed and ei == own.ei)
        found.append(Lintel(plan, bottom, top, stiffness, tips[0] if len(tips) == 1 else None))
    return found


def _is_slender(span: float, depth: float) -> bool:
    return span >= SHORTEST_SPAN and span > STOCKY * depth > 0


def _is_propped(end: tuple[float, float], level: float, wall: Element, surroundings: Surroundings) -> bool:
    """By another wall or a post."""
    near = shapely.Point(end).buffer(3 * GAP)
    others = (one for one in surroundings.near(near, level - 3 * GAP, level, "wall", "column") if one is not wall)
    return any(one.body.section(min(level, one.body.top) - GAP).intersects(near) for one in others)


@remembered
def _heads(body: Solid) -> list[_Head]:
    """Those that may be slender. Voids with no pier between them have one head, as shallow as the shallowest."""
    heads: list[_Head] = []
    for head in _voids(body):
        for other in [one for one in heads if _adjoin(one, head, body)]:
            heads.remove(other)
            plan = merged(head.plan, other.plan).convex_hull
            head = _Head(plan, max(head.bottom, other.bottom), head.top)
        heads.append(head)
    slender = (one for one in heads if _is_slender(2 * dimensions(one.plan)[0], one.top - one.bottom))
    return [one._replace(open_ends=_open_ends(one, body)) for one in slender]


def _adjoin(first: _Head, second: _Head, body: Solid) -> bool:
    if abs(first.top - second.top) > _STEP or first.plan.distance(second.plan) > 0.02:
        return False
    is_straight = merged(first.plan, second.plan).convex_hull.area < 1.1 * (first.plan.area + second.plan.area)
    beneath = body.section(min(first.bottom, second.bottom) - _STEP)
    return is_straight and not any(beneath.intersects(one.plan.representative_point()) for one in (first, second))


def _open_ends(head: _Head, body: Solid) -> tuple[tuple[float, float], ...]:
    (x, y), angle, beneath = centre(head.plan), edge_directions(head.plan)[0], body.section(head.bottom - _STEP)
    reach = dimensions(head.plan)[0] / 2 + 0.03
    ends = ((x + way * reach * cos(angle), y + way * reach * sin(angle)) for way in (-1, 1))
    return tuple(end for end in ends if not beneath.dwithin(shapely.Point(end), GAP))


def _voids(body: Solid) -> Iterator[_Head]:
    z = body.triangles[..., 2]
    levels = np.unique(z[np.ptp(z, axis=1) < TOLERANCE, 0].round(4)).tolist()
    # Slivers of a mesh give one head several levels, and it must count once.
    levels = [level for below, level in pairwise([-np.inf, *levels]) if level - below > _STEP]
    for level in (level for level in levels if body.bottom + 0.3 < level < body.top - _STEP):
        for void in polygons(
            grown(grown(without(body.section(level + _STEP), body.section(level - _STEP)), -0.01), 0.01)
        ):
            if dimensions(void)[0] < SHORTEST_SPAN / 2 or thickness_of(void) < 0.6 * thickness_of(body.plan):
                continue  # a small opening, or a niche
            middle = void.representative_point()
            above = (up for up in levels if up > level + _STEP and not body.section(up + _STEP).intersects(middle))
            top = next(above, None) or float(np.nan_to_num(body.heights(np.array(middle.coords))[1][0], nan=body.top))
            yield _Head(void, level, top)
