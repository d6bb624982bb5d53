"""A beam on supports at some places along it: its reactions and deflections under unit loads."""

from functools import cached_property
from itertools import pairwise
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...analysis.beam import Array
from ...memo import remembered_last
from ..materials import Stiffness

ONE_SUPPORT = 0.45  # m; spots that are closer belong to the same support
SHORTEST_SPAN = 0.8  # m; over less, nothing bends
AFTER_SHEAR = 0.9  # of the effect of continuity, which shear deformation lessens
Indices = NDArray[np.intp]


class Gathered(NamedTuple):
    """Spots along a line, as supports. A short support acts at its centre, and a long one at every spot."""

    stations: tuple[float, ...]
    numbers: list[int]  # of each spot's station
    parts: list[float]  # each spot's share of its station


def gathered(places: list[float], areas: list[float]) -> Gathered:
    supports: list[list[int]] = []
    for spot in sorted(range(len(places)), key=places.__getitem__):
        if not supports or places[spot] - places[supports[-1][-1]] > ONE_SUPPORT:
            supports.append([])
        supports[-1].append(spot)
    numbers, totals, moments = [0] * len(places), list[float](), list[float]()
    for spots in supports:
        is_long, last = places[spots[-1]] - places[spots[0]] > SHORTEST_SPAN, None
        for spot in spots:
            if last is None or (is_long and places[spot] - last > 0.1):
                totals.append(0.0)
                moments.append(0.0)
            numbers[spot], last = len(totals) - 1, places[spot]
            totals[-1] += areas[spot]
            moments[-1] += areas[spot] * last
    stations = tuple([round(moment / total, 9) for moment, total in zip(moments, totals, strict=True)])
    return Gathered(stations, numbers, [area / totals[number] for area, number in zip(areas, numbers, strict=True)])


@remembered_last(1024)
def line_on(stations: tuple[float, ...], hogs: bool) -> "Line":
    return Line(stations, hogs)


class Line:
    """One that does not hog is a wall. What hangs out of that levers on its far end, as it is rigid."""

    def __init__(self, stations: tuple[float, ...], hogs: bool) -> None:
        spans = [b - a for a, b in pairwise(stations)]
        self.stations: Array = np.array(stations)
        self.spans: Array = np.array(spans)
        self.is_continuous = hogs and 1 < len(spans) < 60 and min(spans) >= SHORTEST_SPAN
        self._hogs, self._reaches = hogs, (self.spans >= SHORTEST_SPAN) * 1.0  # a cantilever levers on a true span only

    @cached_property
    def _clapeyron(self) -> tuple[Array, Array]:
        """The matrix of the equation of three moments, and the reactions under a unit moment at each inner support."""
        lengths, inner = self.spans, np.arange(len(self.spans) - 1)
        matrix, reactions = np.zeros((len(inner), len(inner))), np.zeros((len(self.stations), len(inner)))
        matrix[inner, inner] = 2 * (lengths[:-1] + lengths[1:])
        matrix[inner[1:], inner[:-1]] = matrix[inner[:-1], inner[1:]] = lengths[1:-1]
        reactions[inner, inner], reactions[inner + 2, inner] = 1 / lengths[:-1], 1 / lengths[1:]
        reactions[inner + 1, inner] = -1 / lengths[:-1] - 1 / lengths[1:]
        return matrix, reactions

    @cached_property
    def _by_turns(self) -> Array:
        """What the moments over the inner supports add to the reactions, for a unit turn at each support."""
        (matrix, reactions), found = self._clapeyron, np.zeros((len(self.stations),) * 2)
        found[:, 1:-1] = -reactions @ np.linalg.inv(matrix)
        return found

    def continuity(self, softness: Array) -> Array:
        """The share of the hogging moments under an even load that supports leave as they give way.

        Each row of `softness` has EI times the compliance of each station. The share is never negative: a slab is not
        trusted to take load off a soft support, as it may be jointed there.
        """
        if not (self.is_continuous and softness.any()):
            return np.full(len(softness), AFTER_SHEAR * self.is_continuous)
        (matrix, reactions), cubes = self._clapeyron, self.spans**3 / 4
        simple, turns = np.convolve(self.spans, (0.5, 0.5)), cubes[:-1] + cubes[1:]
        springs = 6 * reactions.T * np.concatenate([0 * softness[:1], softness])[:, None]
        moments = np.linalg.solve(matrix + springs @ reactions, (turns + springs @ simple)[..., None])[..., 0]
        rigid, soft = moments[0], moments[1:]
        return np.asarray(AFTER_SHEAR * (soft @ rigid / (rigid @ rigid)).clip(0.0, 1.0))

    def shares(self, places: Array, continuity: Array | float) -> Array:
        """Stations by loads."""
        if not len(self.spans):
            return np.ones((1, len(places)))
        span = self.stations[1:-1].searchsorted(places)
        length, reach, columns = self.spans[span], self._reaches[span], np.arange(len(places))
        share, found = (places - self.stations[span]) / length, np.zeros((len(self.stations), len(places)))
        if not self._hogs:
            within = share.clip(0.0, 1.0)
            lever = ((share - within) * length * reach / (self.stations[-1] - self.stations[0])).clip(-1.0, 1.0)
            share, found[0], found[-1] = within, -lever, lever
        share = np.minimum(np.maximum(share, -reach), 1 + reach)
        if self.is_continuous:
            size = np.maximum(share * (1 - share), 0.0) * length**2 * continuity
            found[span, columns], found[span + 1, columns] = size * (2 - share), size * (1 + share)
            found = self._by_turns @ found
        found[span, columns] += 1 - share
        found[span + 1, columns] += share
        return found

    def field_of(self, places: Array) -> Indices:
        """0 before the first support, 1 in the first span, and so on."""
        return self.stations.searchsorted(places)

    def flexibility(self, at: Array, places: Array, stiffness: Stiffness) -> "Influences":
        found = Influences(np.zeros((len(at), len(places))), *np.zeros((3, len(at))))
        fields, loaded = self.field_of(at), self.field_of(places)
        for field in set(fields.tolist()):
            (rows,), (columns,) = (fields == field).nonzero(), (loaded == field).nonzero()
            origin = self.stations[max(field - 1, 0)]
            x, a = abs(at[rows] - origin), abs(places[columns] - origin)
            if 0 < field < len(self.stations):
                length = span = self.spans[field - 1]
                deflection = _in_span
            else:
                length = self.spans[-1 if field else 0] if len(self.spans) else 0.0
                span, deflection = 2 * max(x.max(), a.max(initial=0.0)), _on_cantilever
            if span >= SHORTEST_SPAN:
                found.by_place[rows[:, None], columns] = deflection(x[:, None], a, length, stiffness)
                found.own[rows] = deflection(x, x, length, stiffness)
                found.spans[rows], found.reaches[rows] = span, sqrt(span * max(span, length))
        return found


class Influences(NamedTuple):
    """Of some points of a beam."""

    by_place: Array  # the deflection under 1 N at each of some places
    own: Array  # under 1 N at the point itself
    spans: Array  # twice the length, for a cantilever
    reaches: Array  # the length that decides how far a slab spreads the load sideways


def _in_span(x: Array, a: Array, span: float, stiffness: Stiffness) -> Array:
    """The deflection of a simple span at x, under 1 N at a."""
    near, far = np.minimum(x, a), span - np.maximum(x, a)
    return np.asarray(near * far * (span**2 - near**2 - far**2) / (6 * span * stiffness.over(span)))


def _on_cantilever(x: Array, a: Array, span: float, stiffness: Stiffness) -> Array:
    """The same beyond a support: the turning of the span behind it, its own bending, and its shear."""
    near, far = np.minimum(x, a), np.maximum(x, a)
    return np.asarray((near * far * span / 3 + near**2 * (3 * far - near) / 6) / stiffness.ei + near / stiffness.ga)
