"""Cuts a slab along its span: where the slab is on each line, and what holds it there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import cos, inf, sin
from typing import NamedTuple

from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..memo import remembered
from .seats import Seat
from .shapes import GAP, TOLERANCE, rings_in

THICKEST_SUPPORT = 0.8  # a member that a cut follows for longer runs along the span
TWIN_GAP = 0.3  # members this close, such as the leaves of a party wall, are one support
THINNEST_BAND = 8 * TOLERANCE

Interval = tuple[float, float]
Edge = tuple[float, float, float, float]


@dataclass(frozen=True, slots=True)
class Frame:
    """PlatePlan coordinates with u along the span and v across it."""

    origin: tuple[float, float]
    angle: float

    def edges(self, shape: BaseGeometry) -> list[Edge]:
        c, s, (x0, y0) = cos(self.angle), sin(self.angle), self.origin
        edges: list[Edge] = []
        for ring in rings_in(shape):
            points = [((x - x0) * c + (y - y0) * s, (y - y0) * c - (x - x0) * s) for x, y in ring]
            edges += [a + b for a, b in pairwise(points)]
        return edges

    @remembered
    def rectangle(self, along: Interval, across: Interval) -> Polygon:
        c, s, (x, y) = cos(self.angle), sin(self.angle), self.origin
        corners = [(along[0], across[0]), (along[1], across[0]), (along[1], across[1]), (along[0], across[1])]
        return Polygon([(x + u * c - v * s, y + u * s + v * c) for u, v in corners])


class Bearing(NamedTuple):
    """A support on a cut: its faces, the contact length (0 for a connection), and the member that carries."""

    low: float
    high: float
    contact: float
    seat: Seat

    @property
    def centre(self) -> float:
        return (self.low + self.high) / 2


class Piece(NamedTuple):
    """An unbroken length of slab on a cut."""

    start: float
    end: float
    bearings: tuple[Bearing, ...]

    @property
    def cantilevers(self) -> tuple[float, float]:
        """From the centres of the outer supports. A slab that ends on its support has none."""
        first, last = self.bearings[0], self.bearings[-1]
        left = first.centre - self.start if self.start < first.low - GAP else 0.0
        right = self.end - last.centre if self.end > last.high + GAP else 0.0
        return round(left, 4), round(right, 4)

    @property
    def spans(self) -> tuple[float, ...]:
        return tuple(round(b.centre - a.centre, 4) for a, b in pairwise(self.bearings))


class Band(NamedTuple):
    """A width of slab within which nothing starts or ends, with the cuts at its two sides."""

    low: float
    high: float
    sides: tuple[list[Piece], list[Piece]]
    on_wall: bool  # it lies on a wall that runs along the span

    @property
    def width(self) -> float:
        return self.high - self.low


def bands_of(outline: Polygon, seats: Sequence[Seat], frame: Frame) -> list[Band]:
    slab = frame.edges(outline)
    members = [(seat, frame.edges(seat.plan)) for seat in seats if not seat.is_point]
    low, high = min(edge[1] for edge in slab), max(edge[1] for edge in slab)
    corners = {edge[1] for edges in (slab, *(edges for _, edges in members)) for edge in edges}
    bands, reaches = [], [(min(heights := [edge[1] for edge in edges] or [inf]), max(heights)) for _, edges in members]
    for a, b in _widths_between(sorted(v for v in corners if low <= v <= high)):
        near = [member for member, (start, end) in zip(members, reaches, strict=True) if start < (a + b) / 2 < end]
        middle, carried = _cut(slab, near, (a + b) / 2)
        sides = [_cut(slab, near, v)[0] for v in (a + TOLERANCE / 50, b - TOLERANCE / 50)]
        # Towards the tip of a wedge two supports become one; the middle then stands for that side.
        first, second = (side if _counts(side) == _counts(middle) else middle for side in sides)
        bands.append(Band(a, b, (first, second), carried > (0.5 if b - a <= THICKEST_SUPPORT else 0.95)))
    return bands


def _widths_between(corners: list[float]) -> Iterator[Interval]:
    """A thin one is rounding noise, unless several follow each other, as along a finely drawn curve."""
    start = corners[0]
    for a, b in pairwise(corners):
        if b - start >= THINNEST_BAND:
            yield a if b - a >= THINNEST_BAND else start, b
            start = b


def _counts(pieces: list[Piece]) -> list[int]:
    return [len(piece.bearings) for piece in pieces]


def _intervals(edges: list[Edge], v: float) -> list[Interval]:
    crossings = [u0 + (u1 - u0) * (v - v0) / (v1 - v0) for u0, v0, u1, v1 in edges if (v0 > v) != (v1 > v)]
    crossings.sort()
    return [(crossings[0], crossings[1])] if len(crossings) == 2 else list(pairwise(crossings))[::2]


def _cut(slab: list[Edge], members: list[tuple[Seat, list[Edge]]], v: float) -> tuple[list[Piece], float]:
    """The pieces on a cut, and the share of their length that lies on walls along the span."""
    crossed = [(low, high, seat) for seat, edges in members for low, high in _intervals(edges, v)]
    crossed.sort(key=lambda member: member[:2])
    pieces, on_wall = [], 0.0
    for start, end in _intervals(slab, v):
        bearings = []
        for low, high, seat in crossed:
            overlap = min(high, end) - max(low, start)
            if high - low > THICKEST_SUPPORT:
                on_wall += max(overlap, 0.0) if seat.beneath and not seat.is_beam else 0.0
            elif overlap >= -GAP:
                rests = seat.beneath and overlap > 10 * TOLERANCE
                bearings.append(
                    Bearing(low, high, min(overlap, seat.bearing_width) * seat.fill if rests else 0.0, seat)
                )
        pieces.append(Piece(start, end, _joined(bearings)))
    return pieces, on_wall / sum(piece.end - piece.start for piece in pieces)


def _joined(bearings: list[Bearing]) -> tuple[Bearing, ...]:
    """Members side by side are one support, at the centre of those that really carry."""
    groups: list[list[Bearing]] = []
    for bearing in bearings:
        group = groups[-1] if groups else []
        if group and bearing.low - max(b.high for b in group) <= TWIN_GAP and bearing.high - group[0].low <= 1.0:
            group.append(bearing)
        else:
            groups.append([bearing])
    joined = []
    for group in groups:
        if len(group) == 1 and group[0].contact <= group[0].high - group[0].low:
            joined.append(group[0])
            continue
        best = max(map(_standing, group))
        carrying = [bearing for bearing in group if _standing(bearing) == best]
        low, high = carrying[0].low, max(bearing.high for bearing in carrying)
        contact = min(sum(bearing.contact for bearing in carrying), high - low)
        joined.append(Bearing(low, high, contact, max(carrying, key=lambda b: round(b.contact, 4)).seat))
    return tuple(joined)


def _standing(bearing: Bearing) -> tuple[bool, bool, bool]:
    return not bearing.seat.is_cladding, bearing.contact > 0, not bearing.seat.is_beam
