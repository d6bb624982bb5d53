"""The part of a wall over a door or a window, which is a beam."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...memo import remembered
from ..elements import Element, Surroundings
from ..materials import Stiffness, beam_stiffness, bearing_width, rectangle_stiffness
from ..shapes import GAP, TOLERANCE, common, dimensions, edge_directions, grown, polygons, thickness_of, without
from ..solid import Solid
from .line import SHORTEST_SPAN

STOCKY = 3  # span over depth, up to which a lintel is a deep beam that hardly bends
_STEP = 4 * TOLERANCE


class Lintel(NamedTuple):
    plan: BaseGeometry
    bottom: float
    top: float
    stiffness: Stiffness

    @property
    def span(self) -> float:
        return dimensions(self.plan)[0]

    @property
    def angle(self) -> float:
        return edge_directions(self.plan)[0]


def lintels_of(wall: Element, surroundings: Surroundings) -> list[Lintel]:
    """Each is simply supported, with its whole section: what a CLT wall's upright plies lack, its clamping makes up."""
    found = []
    for plan, bottom, top in () if wall.body.is_prism else _heads(wall.body):
        own = rectangle_stiffness(wall, min(thickness_of(plan), bearing_width(wall)), top - bottom)
        ei, ga = own.ei, own.ga
        for beam in surroundings.near(plan, bottom - GAP, top, "beam"):
            is_along = common(grown(beam.body.plan, GAP), plan).length > 1.8 * dimensions(plan)[0]
            if is_along and beam.body.bottom < top - GAP and (stiffness := beam_stiffness(beam)):
                ei, ga = ei + stiffness.ei, ga + stiffness.ga
        found.append(Lintel(plan, bottom, top, Stiffness(ei, ga, own.is_guessed and ei == own.ei)))
    return found


@remembered
def _heads(body: Solid) -> list[tuple[BaseGeometry, float, float]]:
    """The slender ones: each as its plan, and the heights of its underside and top."""
    z = body.triangles[..., 2]
    levels = np.unique(z[np.ptp(z, axis=1) < TOLERANCE, 0].round(4)).tolist()
    # Slivers of a mesh give one head several levels, and it must count once.
    levels = [level for below, level in pairwise([-np.inf, *levels]) if level - below > _STEP]
    found: list[tuple[BaseGeometry, float, float]] = []
    for level in (level for level in levels if body.bottom + 0.3 < level < body.top - _STEP):
        for void in polygons(
            grown(grown(without(body.section(level + _STEP), body.section(level - _STEP)), -0.01), 0.01)
        ):
            span = dimensions(void)[0]
            if span < SHORTEST_SPAN or thickness_of(void) < 0.6 * thickness_of(body.plan):
                continue  # a small opening, or a niche
            middle = void.representative_point()
            above = (up for up in levels if up > level + _STEP and not body.section(up + _STEP).intersects(middle))
            top = next(above, None) or float(np.nan_to_num(body.heights(np.array(middle.coords))[1][0], nan=body.top))
            if span > STOCKY * (top - level) > 0:
                found.append((void, level, top))
    return found
