"""Walls and beams as centre lines, and slab outlines drawn to them, so that spans run between centres."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from .scan import THICKEST_SUPPORT, TWIN_GAP
from .shapes import GAP, dimensions, grown, polygons, rings_in

PARALLEL = 0.035  # sine of the angle
IN_LINE = 0.1  # m of offset within which one line continues another
SHORTEST = 0.12


@dataclass(frozen=True)
class Axis:
    """Points are complex numbers. `rank` says which of two members side by side carries."""

    start: complex
    end: complex
    thickness: float
    rank: tuple[bool, ...] = ()

    @cached_property
    def length(self) -> float:
        return abs(self.end - self.start)

    @cached_property
    def direction(self) -> complex:
        return (self.end - self.start) / self.length

    @cached_property
    def line(self) -> LineString:
        return LineString([(self.start.real, self.start.imag), (self.end.real, self.end.imag)])

    def seen(self, point: complex) -> complex:
        """Along the axis from its start, and to its left."""
        return (point - self.start) / self.direction

    def part(self, low: float, high: float, offset: float = 0.0) -> "Axis":
        start, direction = self.start, self.direction
        ends = start + complex(low, offset) * direction, start + complex(high, offset) * direction
        return Axis(*ends, self.thickness, self.rank)

    def beside(self, other: "Axis", sine: float = PARALLEL) -> tuple[float, float, float] | None:
        """For a parallel axis: from where to where it runs along this one, and how far to the left."""
        if abs((other.direction / self.direction).imag) > sine:
            return None
        a, b = self.seen(other.start), self.seen(other.end)
        a, b = (b, a) if b.real < a.real else (a, b)
        middle = min(max((max(a.real, 0.0) + min(b.real, self.length)) / 2, a.real), b.real)
        return a.real, b.real, a.imag + (b.imag - a.imag) * (middle - a.real) / (b.real - a.real)


def _sides(shape: Polygon) -> list[list[Axis]]:
    """Of each ring, with the material on the left."""
    (shape,) = polygons(shapely.orient_polygons(shape.simplify(0.002).normalize()))
    rings = ([complex(*point) for point in ring] for ring in rings_in(shape))
    return [[Axis(a, b, 0.0) for a, b in pairwise(ring) if a != b] for ring in rings]


def centre_lines(plans: Sequence[BaseGeometry], rank: tuple[bool, ...]) -> Iterator[Axis]:
    """One for each face of the walls, twins taken together; `distinct` removes the doubles."""
    joined = grown(grown(shapely.union_all(plans), TWIN_GAP / 2), -TWIN_GAP / 2)
    for shape in polygons(joined):
        thickest = min(THICKEST_SUPPORT, 0.99 * dimensions(shape)[0])
        sides = [side for ring in _sides(shape) for side in ring]
        edges = [(complex(*a), complex(*b)) for ring in rings_in(shape) for a, b in pairwise(ring)]
        for side in (side for side in sides if side.length >= SHORTEST):
            if (thickness := _depth(edges, side)) <= thickest:
                yield replace(side.part(0.0, side.length, thickness / 2), thickness=thickness, rank=rank)


def _depth(edges: list[tuple[complex, complex]], side: Axis) -> float:
    """The least of the material behind a side, at three places along it."""
    depth, origin, turn = 2 * THICKEST_SUPPORT, side.start, 1 / side.direction
    places = [share * side.length for share in (0.15, 0.5, 0.85)]
    for start, end in edges:
        a, b = (start - origin) * turn, (end - origin) * turn
        for x in places:
            if (a.real > x) != (b.real > x) and (y := a.imag + (b - a).imag * (x - a.real) / (b - a).real) >= 1e-4:
                depth = min(depth, y)
    return depth


def order(axis: Axis) -> tuple[object, ...]:
    middle = (axis.start + axis.end) / 2
    return axis.rank, round(axis.length, 3), round(middle.real, 3), round(middle.imag, 3)


def distinct(walls: Sequence[Axis], beams: Sequence[Axis]) -> list[Axis]:
    """Two pins side by side would clamp the slab, so of such lines only the one that carries is kept."""
    kept: list[Axis] = []
    for wall in sorted(walls, key=order, reverse=True):
        parts = [] if any(_is_mitre(wall, other) for other in kept) else [wall]
        for other in (*kept, *(beam for beam in beams if beam.rank > wall.rank)):
            parts = [rest for part in parts for rest in _outside(part, other)]
        for part in parts:
            for i, other in enumerate(kept):
                found = other.beside(part)
                if found and abs(found[2]) <= IN_LINE and found[0] < other.length + TWIN_GAP and found[1] > -TWIN_GAP:
                    kept[i] = other.part(min(found[0], 0.0), max(found[1], other.length))
                    break
            else:
                kept.append(part)
    return kept


def _is_mitre(axis: Axis, other: Axis) -> bool:
    """The slanting end of a wall looks like a short wall within it."""
    if not axis.length <= other.thickness < other.length:
        return False
    ends = other.seen(axis.start), other.seen(axis.end)
    return all(abs(end - min(max(end.real, 0.0), other.length)) <= other.thickness / 2 for end in ends)


def _outside(axis: Axis, other: Axis) -> list[Axis]:
    found = axis.beside(other, 5 * PARALLEL)
    if not found or abs(found[2]) > (axis.thickness + other.thickness) / 2 + TWIN_GAP:
        return [axis]
    stretches = (0.0, min(found[0], axis.length)), (max(found[1], 0.0), axis.length)
    return [axis.part(low, high) for low, high in stretches if high - low >= SHORTEST]


def aligned(beam: Axis, others: Sequence[Axis]) -> Axis:
    """A beam beside a wall or another beam, or nearly in line with it, goes on that line."""
    for other in others:
        if found := beam.beside(other):
            overlap = min(found[1], beam.length) - max(found[0], 0.0)
            reach = (beam.thickness + other.thickness) / 2 + TWIN_GAP if overlap > beam.length / 2 else IN_LINE
            if overlap > -TWIN_GAP and abs(found[2]) <= reach:
                return beam.part(0.0, beam.length, found[2])
    return beam


def reaching(axis: Axis, others: Sequence[Axis]) -> Axis:
    """With each end on the line that it runs into."""
    ends = [0.0, axis.length]
    for other in others:
        a, b = axis.seen(other.start), axis.seen(other.end)
        if abs(b.imag - a.imag) > 0.5 * other.length:
            share, slack = a.imag / (a.imag - b.imag), (axis.thickness / 2 + GAP) / other.length
            crossing = a.real + share * (b.real - a.real)
            nearer = int(crossing > axis.length / 2)
            if -slack <= share <= 1 + slack and abs(crossing - nearer * axis.length) <= other.thickness / 2 + 2 * GAP:
                ends[nearer] = crossing
    return axis.part(*ends) if ends[1] - ends[0] >= SHORTEST else axis


def drawn_to(shape: Polygon, axes: Sequence[Axis]) -> tuple[list[Polygon], list[tuple[Axis, Axis]]]:
    """The slab with each edge that lies on a support, or butts against it, moved to its centre line.

    The edges of a slot stay, or the slab would close over it. They are returned, each with the support in the slot.
    """
    rings, slots = [], []
    for sides in _sides(shape):
        moved = []
        for side in sides:
            offsets = []
            for axis in axes:
                found = side.beside(axis)
                if not found or abs(found[2]) > axis.thickness / 2 + 1.1 * GAP:
                    continue
                low, high, offset = max(found[0], 0.0), min(found[1], side.length), found[2]
                mirrored = side.part((low + high) / 2, side.length + 1, 2 * offset - 2 * GAP).start
                if high - low < (0.3 * side.length if offset > 0 else min(SHORTEST, side.length / 2)):
                    continue
                if offset < 0 and shapely.contains_xy(shape, mirrored.real, mirrored.imag):
                    slots.append((side.part(low, high), axis))
                else:
                    offsets.append((offset, axis))
            if offsets:
                axis = min(offsets, key=lambda pair: pair[0])[1]
                ends = (axis.start + axis.seen(end).real * axis.direction for end in (side.start, side.end))
                side = Axis(next(ends), next(ends), 0.0)
            moved.append(side)
        corners = [point for a, b in pairwise((moved[-1], *moved)) for point in _corner(a, b)]
        rings.append(shapely.make_valid(Polygon([(p.real, p.imag) for p in corners]), method="structure"))
    whole = shapely.difference(rings[0], shapely.union_all(rings[1:]))
    return [part for part in polygons(whole) if not part.buffer(-GAP).is_empty], slots


def _corner(first: Axis, second: Axis) -> list[complex]:
    a, b = first.seen(second.start), first.seen(second.end)
    if abs(b.imag - a.imag) < 0.3 * second.length:
        return [first.end, second.start]
    return [second.start + (second.end - second.start) * a.imag / (a.imag - b.imag)]


def clipped(axis: Axis, area: BaseGeometry) -> list[Axis]:
    inside = axis.line.intersection(area)
    parts = [inside] if isinstance(inside, LineString) else shapely.get_parts(inside)
    stretches = (sorted(axis.seen(complex(*p)).real for p in shapely.get_coordinates(part).tolist()) for part in parts)
    return [axis.part(ends[0], ends[-1]) for ends in stretches if ends and ends[-1] - ends[0] >= SHORTEST]
