"""How a body passes a load at some point to the spots that hold it, and how it bends on the way.

A matrix of shares has a row for each holding spot and a column for each load. Every column adds up to 1.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from copy import copy
from math import ceil, cos, sin, sqrt
from typing import NamedTuple

import numpy as np

from ...analysis.beam import Array
from ...analysis.spreading import effective_width
from ...memo import remembered_last
from ..materials import Stiffness
from ..spots import OVER_AREA, Flags
from .line import AFTER_SHEAR, SHORTEST_SPAN, Indices, Line, gathered, line_on

BRIDGED = 0.35  # m by which a slab reaches sideways to a support
SOFTEST_CONCRETE = 50  # span over depth; a slab that would span more has supports that the model lacks
_BATCH = 512


class Pads(NamedTuple):
    """The spots that hold a body."""

    points: Array
    areas: Array
    cells: Array  # the two sides of each, as vectors


class Bending(NamedTuple):
    """At some points: the deflection by load case, that under 1 N there, and the span that causes them."""

    deflections: Array
    flexibilities: Array
    spans: Array


class Flexure(NamedTuple):
    """The stiffness of a beam, or of a slab per metre."""

    stiffness: Stiffness
    across: float = 1.0  # over that along the span
    longest: float = np.inf  # span that is credible


class Spanning(ABC):
    is_continuous = False

    @abstractmethod
    def shares(self, points: Array) -> Array: ...

    def softened(self, softness: Array) -> "Spanning":
        """With its EI times the compliance under each of its spots."""
        return self

    def bending(self, at: Array, points: Array, forces: Array, flexure: Flexure) -> Bending | None:
        return None


class Straight(Spanning):
    """A beam or a straight wall."""

    def __init__(self, pads: Pads, angle: float, hogs: bool) -> None:
        self._origin, self.axis = pads.points[0], np.array([cos(angle), sin(angle)])
        stations, numbers, parts = gathered(self.along(pads.points).tolist(), pads.areas.tolist())
        self.line, self._numbers, self._parts = line_on(stations, hogs), np.array(numbers), np.array(parts)
        self.is_continuous, self._continuity = self.line.is_continuous, AFTER_SHEAR

    def softened(self, softness: Array) -> "Straight":
        soft = copy(self)
        soft._continuity = float(self.line.continuity(_sums(self._numbers, self._parts * softness)[None])[0])
        return soft

    def along(self, points: Array) -> Array:
        return np.asarray((points - self._origin) @ self.axis)

    def shares(self, points: Array) -> Array:
        by_station = self.line.shares(self.along(points), self._continuity)
        return np.asarray(by_station.take(self._numbers, 0) * self._parts[:, None])

    def bending(self, at: Array, points: Array, forces: Array, flexure: Flexure) -> Bending | None:
        matrix, own, spans, _ = self.line.flexibility(self.along(at), self.along(points), flexure.stiffness)
        return Bending(matrix @ forces, own, spans) if spans.any() else None


def _sums(numbers: Indices, values: Array, count: int = 0) -> Array:
    return np.asarray(np.bincount(numbers.ravel(), values.ravel(), count), dtype=float)


def _distances(points: Array, others: Array) -> Array:
    return np.sqrt(_squares(points, others))


def _squares(points: Array, others: Array) -> Array:
    x, y = points[:, :1] - others[:, 0], points[:, 1:] - others[:, 1]
    return np.asarray(x * x + y * y)


class Downwards(Spanning):
    """Straight down to the nearest spots."""

    def __init__(self, pads: Pads) -> None:
        self._pads = pads

    def shares(self, points: Array) -> Array:
        squares = _squares(self._pads.points, points)
        aside = np.sqrt(squares - squares.min(axis=0))
        weights = self._pads.areas[:, None] * np.maximum(1 - aside / 0.3, 0.0)
        return np.asarray(weights / weights.sum(axis=0))


class TwoWay(Spanning):
    """To the nearest support, and by the lever rule to the nearest one opposite. Even loads go by tributary areas."""

    def __init__(self, pads: Pads, on_columns: bool = False) -> None:
        self._points = pads.points
        self._on_columns = on_columns

    def _reach(self, points: Array) -> tuple[Array, Array, Array, Array]:
        """The shares of the nearest spots and of those opposite, and the distances to them; 0 if none is opposite."""
        distances = _distances(self._points, points)
        near = distances.min(axis=0)
        nearest = _evenly(distances <= near + 1e-4)
        away = points - nearest.T @ self._points
        ahead = (self._points - points[0]) @ away.T - ((points - points[0]) * away).sum(axis=1)
        distances = np.where(ahead > 0.502 * distances * np.hypot(*away.T) + 1e-6, distances, np.inf)
        far = distances.min(axis=0)
        return nearest, _evenly(distances <= far + 1e-4), near, np.where(np.isinf(far), 0.0, far)

    def shares(self, points: Array) -> Array:
        parts = []
        for start in range(0, len(points), _BATCH):
            nearest, opposite, near, far = self._reach(points[start : start + _BATCH])
            share = near * (far > 0) / (near + far + 1e-12)
            parts.append(nearest * (1 - share) + opposite * share)
        return np.hstack(parts)

    def _own(self, points: Array, flexure: Flexure) -> tuple[Array, Array]:
        """The deflection under 1 N and the span, as of a strip between the two supports that spreads the load."""
        reaches = [self._reach(points[start : start + _BATCH])[2:] for start in range(0, len(points), _BATCH)]
        near, far = np.concatenate(reaches, axis=1) / (sqrt(2) if self._on_columns else 1.0)
        spans = np.where(far > 0, near + far, 2 * near)
        bent = np.where(far > 0, (near * far) ** 2 / (3 * spans + 1e-12), 2 * near**3 / 3)
        is_real = spans >= SHORTEST_SPAN
        widths = effective_width(1.0, 1.0, flexure.across, np.inf) * np.maximum(spans, SHORTEST_SPAN)
        return bent / (flexure.stiffness.ei * widths) * is_real, spans * is_real

    @remembered_last(16)
    def _under_loads(self, points: bytes, flexure: Flexure) -> Array:
        return self._own(np.frombuffer(points).reshape(-1, 2), flexure)[0]

    def bending(self, at: Array, points: Array, forces: Array, flexure: Flexure) -> Bending | None:
        own, spans = self._own(at, flexure)
        if not spans.any():
            return None
        # This fading of a load's effect gives a one-way slab 5 q L^4 / 384 EI, and a tenth more.
        reach = np.maximum(spans, SHORTEST_SPAN)[:, None] * flexure.across**0.25
        fading = np.maximum(1 - (_distances(at, points) / reach) ** 2, 0.0) ** 2
        return Bending(
            np.sqrt(np.outer(own, self._under_loads(points.tobytes(), flexure))) * fading @ forces, own, spans
        )


def _evenly(chosen: Flags) -> Array:
    return np.asarray(chosen / chosen.sum(axis=0))


class OneWay(Spanning):
    """A slab as lanes side by side, each a beam. Where a lane lacks a support, its loads go to the nearest."""

    def __init__(self, pads: Pads, angle: float, corners: Array) -> None:
        self._origin, self._axes = corners[0], np.array([(cos(angle), sin(angle)), (-sin(angle), cos(angle))])
        self._pads, self._otherwise = pads, TwoWay(pads)
        across = self._local(corners)[1].tolist()
        low, width = min(across), max(across) - min(across)
        count = min(ceil(width / OVER_AREA - 0.013), 100) or 1
        self._borders = low + np.arange(count + 1) * (width / count)
        # Lanes whose supports are in the same places share one beam.
        lines: dict[tuple[float, ...], int] = {}
        self._line_of = np.full(count, -1)
        self._numbers, self._parts = np.zeros((count, len(pads.areas)), np.int16), np.zeros((count, len(pads.areas)))
        u, areas = self._local(pads.points)[0], self._areas_by_lane()
        for lane in range(count):
            (inside,) = areas[lane].nonzero()
            stations, numbers, parts = gathered(u[inside].tolist(), areas[lane, inside].tolist())
            if len(stations) > 1:
                self._line_of[lane] = lines.setdefault(stations, len(lines))
                self._numbers[lane, inside], self._parts[lane, inside] = numbers, parts
        self._lines = [line_on(stations, True) for stations in lines]
        self._ends = np.array([*((stations[0], stations[-1]) for stations in lines), (0.0, 0.0)])[self._line_of].T
        self._continuity = np.full(count, AFTER_SHEAR)
        self.is_continuous = any(line.is_continuous for line in self._lines)

    def _areas_by_lane(self) -> Array:
        """Lanes by spots."""
        pads, sides = self._pads, abs(self._pads.cells @ self._axes.T)
        v, halves = self._local(pads.points)[1], (sides[:, 0, 1] + sides[:, 1, 1]) / 2
        overlaps = np.minimum(v + halves, self._borders[1:, None]) - np.maximum(v - halves, self._borders[:-1, None])
        is_inside = overlaps > np.where(sides[:, 0, 0] < sides[:, 0, 1], -BRIDGED, 0.01)
        return np.asarray(is_inside * pads.areas * np.maximum(overlaps / (2 * halves), 1e-6))

    def softened(self, softness: Array) -> "OneWay":
        soft, lanes = copy(self), np.arange(len(self._line_of))[:, None]
        soft._continuity, most = self._continuity.copy(), int(self._numbers.max()) + 1
        by_station = _sums(lanes * most + self._numbers, self._parts * softness, len(lanes) * most)
        for number, line in enumerate(self._lines):
            own = self._line_of == number
            soft._continuity[own] = line.continuity(by_station.reshape(-1, most)[own, : len(line.stations)])
        return soft

    def _local(self, points: Array) -> Array:
        return np.asarray(self._axes @ (points - self._origin).T)

    def _by_line(self, points: Array, u: Array, v: Array) -> Iterator[tuple[Indices, Indices, Line | None]]:
        """Some of the points, with their lanes and the beam that these share."""
        lanes = self._borders[1:-1].searchsorted(v + 1e-6)
        numbers, (first, last) = self._line_of[lanes], self._ends.take(lanes, 1)
        beyond = np.maximum(first - u, u - last)
        if len(far := (beyond > 1.0).nonzero()[0]):
            numbers[far[beyond[far] > 2 * _distances(points[far], self._pads.points).min(axis=1)]] = -1
        for number in set(numbers.tolist()):
            (rows,) = (numbers == number).nonzero()
            yield rows, lanes[rows], self._lines[number] if number >= 0 else None

    def shares(self, points: Array) -> Array:
        found, (u, v) = np.empty((len(points), len(self._pads.points))), self._local(points)
        for rows, lanes, line in self._by_line(points, u, v):
            if line:
                by_station = line.shares(u[rows], self._continuity[lanes]).T
                places = self._numbers.take(lanes, 0) + np.arange(len(rows))[:, None] * by_station.shape[1]
                found[rows] = by_station.take(places) * self._parts.take(lanes, 0)
            else:
                found[rows] = self._otherwise.shares(points[rows]).T
        return found.T

    def bending(self, at: Array, points: Array, forces: Array, flexure: Flexure) -> Bending | None:
        found = Bending(np.zeros((len(at), forces.shape[1])), np.zeros(len(at)), np.zeros(len(at)))
        (u, v), (load_u, load_v) = self._local(at), self._local(points)
        for rows, _, line in self._by_line(at, u, v):
            if line is None:
                part = self._otherwise.bending(at[rows], points, forces, flexure)
            else:
                matrix, own, spans, reaches = line.flexibility(u[rows], load_u, flexure.stiffness)
                # A load's effect fades sideways over the effective width, and a free edge leaves less to share it.
                reach = effective_width(1.0, 1.0, flexure.across, np.inf) * np.maximum(reaches, SHORTEST_SPAN)
                rooms = (
                    (room / reach).clip(0, 1) for room in (v[rows] - self._borders[0], self._borders[-1] - v[rows])
                )
                sharing = (spans > 0) / (reach * sum(room - room**2 / 2 for room in rooms))
                fading = np.maximum(1 - abs(v[rows, None] - load_v) / reach[:, None], 0.0)
                part = Bending((matrix * fading) @ forces * sharing[:, None], own * sharing, spans)
            for whole, values in zip(found, part or (), strict=False):
                whole[rows] = values
        return found if found.spans.any() else None


class Spreading(Spanning):
    """A wall spreads what it carries on the way down. An even load stays even."""

    def __init__(self, within: Spanning, pads: Pads, reach: float) -> None:
        self.within = within
        self._spread = _spread(
            ((pads.points - pads.points[0]).round(9) + 0.0).tobytes(), pads.areas.round(12).tobytes(), reach
        )

    def shares(self, points: Array) -> Array:
        return np.asarray(self._spread @ self.within.shares(points))

    def bending(self, at: Array, points: Array, forces: Array, flexure: Flexure) -> Bending | None:
        return self.within.bending(at, points, forces, flexure)


@remembered_last(512)
def _spread(places: bytes, sizes: bytes, reach: float) -> Array:
    """Walls that stand alike share the matrix, wherever they are."""
    points, areas = np.frombuffer(places).reshape(-1, 2), np.frombuffer(sizes)
    kernel, scales = np.maximum(1 - _distances(points, points) / reach, 0.0), np.ones(len(areas))
    for _ in range(12):  # Sinkhorn's scaling, for the ends of the wall
        scales = np.sqrt(scales / (kernel @ (scales * areas)))
    weights = (scales * areas)[:, None] * kernel
    return np.asarray(weights / weights.sum(axis=0))
