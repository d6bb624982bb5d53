"""Which bodies are at a place in an analysis model, and which of them takes a load there."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import inf

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...analysis.beam import Array
from ..elements import BODIES, Element, Surroundings
from ..shapes import GAP

TOUCH = 0.02  # m in plan
BESIDE = 1.0  # m from a floor, for what stands in the air to be over it
# A node passes its load to the stiffest thing that it joins.
_ORDER = ("column", "wall", "beam", "slab", "covering", "object")


class Hosts:
    def __init__(self, bodies: Iterable[Element], settled: Mapping[Element, Element]) -> None:
        """`settled` leads from each element as read to its role, in which beams may have been joined."""
        bodies = list(bodies)
        self._surroundings = Surroundings(bodies)
        self._keys = {read.key: role.key for read, role in settled.items()}
        self._by_key: dict[str, list[Element]] = defaultdict(list)
        for body in bodies:
            self._by_key[body.key].append(body)

    def named(self, keys: Iterable[str]) -> list[Element]:
        """A slab may be several zones."""
        return list(dict.fromkeys(body for key in keys for body in self._by_key.get(self._keys.get(key, key), ())))

    def near(self, plan: BaseGeometry, levels: Array) -> list[Element]:
        found = self._surroundings.near(plan, levels.min() - GAP, levels.max() + GAP, *BODIES, "covering")
        return [body for body in found if body.body.plan.distance(plan) <= TOUCH]

    def taking(self, place: Array, near: Sequence[Element], on: Iterable[str]) -> tuple[Element, ...]:
        """Those that share a load at a place: its own members, or else the first in rank of all that are there."""
        point, own = shapely.Point(place[:2]), self.named(on)
        ranks = {
            body: (body not in own, _rank(body, place[2]), round(distance, 3))
            for body in near
            if (distance := body.body.plan.distance(point)) <= TOUCH and reaches(body, place)
        }
        return tuple(body for body, rank in ranks.items() if rank == min(ranks.values()))

    def beneath(self, plan: BaseGeometry, level: float) -> list[Element]:
        """The first slabs under a place in the air, and those so close over it that it may be meant for them."""
        below = self._surroundings.near(plan.buffer(BESIDE), -inf, level + BESIDE, "slab")
        below = [slab for slab in below if slab.body.plan.distance(plan) <= BESIDE]
        found = []
        rest: BaseGeometry = plan.buffer(BESIDE)
        for slab in sorted(below, key=lambda slab: -slab.body.top):
            if rest.intersection(slab.body.plan).area > TOUCH**2:
                found.append(slab)
                rest = rest if slab.body.bottom > level + GAP else rest.difference(slab.body.plan)
        return found


def reaches(body: Element, place: Array) -> bool:
    """Whether it is at the height of a place in its plan. The body of a support only stands for its top."""
    low, high = (float(heights[0]) for heights in body.body.heights(place[None, :2]))
    if np.isnan(low):
        low, high = body.body.bottom, body.body.top
    return bool((high if body.is_ground else low) - GAP <= place[2] <= high + GAP)


def stands_at(body: Element, level: float) -> bool:
    return body.kind in ("wall", "column") and body.body.bottom > level - GAP


def _rank(body: Element, level: float) -> int:
    return -1 if body.is_ground else len(_ORDER) if stands_at(body, level) else _ORDER.index(body.kind)
