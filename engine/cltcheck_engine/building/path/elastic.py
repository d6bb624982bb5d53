"""How a spring support of an analysis model gives way."""

import numpy as np

from ...analysis.beam import Array
from ..shapes import thickness_of
from ..spots import spots_of
from .line import SHORTEST_SPAN
from .members import Member
from .spanning import Bending

BEARING_LENGTH = 1.0  # m of a line spring that takes a point load
# The simple beam of this span deflects as the spring does under a point load and under an even one: 5 L / 8 = 1 m.
EQUAL_SPAN = 1.6 * BEARING_LENGTH


def on_spring(support: Member, at: Array, stiffness: float) -> Bending:
    """`stiffness` is in N/m at a point, and in N/m per metre along a line."""
    (points, forces), plan, ones = support.loads(), support.element.body.plan, np.ones(len(at))
    if support.element.kind == "column":
        return Bending(np.outer(ones, forces.sum(axis=0) / stiffness), ones / stiffness, ones * SHORTEST_SPAN)

    def weights(places: Array) -> Array:
        distances = np.linalg.norm(at[:, None] - places, axis=2)
        return np.asarray(np.maximum(1 - distances / BEARING_LENGTH, 1e-9))

    own = spots_of(plan)
    length = plan.area / thickness_of(plan)
    lengths = weights(own.points) @ (own.areas / own.areas.sum() * length)
    line_loads = weights(points) @ forces / lengths[:, None]
    return Bending(line_loads / stiffness, ones / (stiffness * BEARING_LENGTH), ones * EQUAL_SPAN)
