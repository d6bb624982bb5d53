"""The lines on which a slab can rest, and how far it would span in a given direction at each place."""

from cmath import phase
from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import cos, pi, sin
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..analysis.beam import Array
from ..analysis.rays import distances_along
from . import axes
from .axes import Axis
from .seats import Seat
from .shapes import GAP, angle_between, edge_directions, grown, polygons, without
from .spots import Flags

ABREAST = 0.35  # m to each side of a support's line, within which another continues it
JOINED = 0.45  # m; a shorter gap between supports is none
WIDEST_OPENING = 3.6  # m; a wider gap in a wall joins two rooms
WIDEST_GAP = 9.0  # m between columns, or from the end of a wall to the next support
# How many metres of plain span are as demanding as one metre of these.
ACROSS_GRAIN, CANTILEVER = 1.5, 2.5
UNHELD = 100.0  # m; stands for the span of a strip that meets no support
_SAMPLES = 600
_HITS = 3


class SupportLine(NamedTuple):
    """A support, or with a `gap` above 0, the stretch between two that the slab would have to bridge."""

    start: complex
    end: complex
    gap: float = 0.0
    doubt: float = 1.0  # above 1 for a beam or a connection, which is less sure than a wall beneath
    from_column: bool = False
    closes_wing: bool = False  # it runs from the inner corner of an L, a T or a U across the mouth of a wing

    @property
    def shape(self) -> shapely.LineString:
        return shapely.LineString([(self.start.real, self.start.imag), (self.end.real, self.end.imag)])


class Reach(NamedTuple):
    """At some points, in one direction."""

    demands: Array  # the plain span that would be as demanding
    spans: Array  # between the two supports; 0 on a cantilever
    bridges: Array  # how many of the two are gaps


class SupportLines:
    def __init__(self, outline: BaseGeometry, seats: Sequence[Seat]) -> None:
        self._outline = outline
        self.axes = _axes_of(outline, seats)
        self._columns = [seat.plan.centroid for seat in seats if seat.is_point]
        held = [
            SupportLine(one.start, one.end, 0.0, 1.0 + 0.05 * one.rank.count(False) + 0.2 * (not one.rank[0]))
            for one in self.axes
        ]
        self.lines = [*held, *self._links(held)]
        self._pairs = np.reshape(
            [(one.start.real, one.start.imag, one.end.real, one.end.imag) for one in self.lines], (-1, 2, 2)
        )
        rings = [shapely.get_coordinates(ring) for part in polygons(outline) for ring in shapely.get_rings(part)]
        self._rim = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
        self._reaches: dict[tuple[bytes, float], Reach] = {}
        self._held = shapely.GeometryCollection([seat.plan for seat in seats])

    def _links(self, held: list[SupportLine]) -> Iterator[SupportLine]:
        """From each end of a line, and each way from a column, to the next support."""
        shapes = np.array([*(one.shape for one in held), *self._columns], dtype=object)
        tree, main = shapely.STRtree(shapes), edge_directions(self._outline)[0]
        rays = [
            (i, end, (end - other) / abs(end - other))
            for i, one in enumerate(held)
            for end, other in (one[:2], one[1::-1])
        ]
        for i, column in enumerate(self._columns, len(held)):
            rays += [(i, complex(column.x, column.y), np.exp(1j * (main + turn * pi / 2))) for turn in range(4)]
        for own, start, way in rays:
            behind = 0.25 if own < len(held) else -0.05
            corridor = SupportLine(start - behind * way, start + WIDEST_GAP * way).shape.buffer(
                ABREAST, cap_style="flat"
            )
            others = [i for i in tree.query(corridor, "intersects").tolist() if i != own]
            parts = shapely.intersection(shapes[others], corridor)
            nearest = shapely.get_coordinates(shapely.shortest_line(shapely.Point(start.real, start.imag), parts))[
                1::2
            ] @ (1, 1j)
            ends = sorted(nearest.tolist(), key=lambda end: round(abs(end - start), 6))
            touched, beyond = (
                [end for end in ends if (abs(end - start) <= JOINED) == is_near] for is_near in (True, False)
            )
            yield from (SupportLine(start, end, 0.0, 1.1) for end in touched[:1] if abs(end - start) > 1e-6)
            for end in beyond[:1]:
                # Past a corner, a wall's line goes on only across a doorway, a corridor or the mouth of a wing.
                if (gap := abs(end - start)) <= (WIDEST_OPENING / 2 if touched else WIDEST_GAP):
                    yield SupportLine(start, end, gap, 1.1, own >= len(held))
                elif own < len(held) and gap <= WIDEST_GAP and _starts_wing(start, end, held, self._outline):
                    yield SupportLine(start, end, gap, 1.1, closes_wing=True)
            edge = SupportLine(start, start + (JOINED + 0.2) * way)
            if own < len(held) and not touched and not self._outline.covers(edge.shape):
                yield edge

    def directions_in(self, area: BaseGeometry) -> list[float]:
        """Across and along the supports that have most length on or beside it."""
        near, lengths = grown(area, 0.5), dict[float, float]()
        for one in sorted(self.axes, key=lambda one: -round(one.length, 3)):
            angle = (phase(one.direction) + pi / 2) % pi
            angle = next((known for known in lengths if angle_between(known, angle) < 0.02), angle)
            lengths[angle] = lengths.get(angle, 0.0) + one.line.intersection(near).length
        ranked = [
            a
            for a in sorted(lengths, key=lambda a: -round(lengths[a], 2))[:3]
            if lengths[a] > 0.15 * sum(lengths.values())
        ]
        angles: list[float] = []
        for angle in (
            turned % pi for main in ranked or edge_directions(self._outline)[:1] for turned in (main, main + pi / 2)
        ):
            if all(angle_between(angle, known) > 0.02 for known in angles):
                angles.append(angle)
        return angles

    def samples(self, area: BaseGeometry) -> Array:
        """Points all over an area, but not on the supports. Their grid follows its edges, and avoids round figures."""
        angle = edge_directions(area)[0]
        frame = np.array([(cos(angle), sin(angle)), (-sin(angle), cos(angle))])
        corners = shapely.get_coordinates(area) @ frame.T
        low, sizes = corners.min(axis=0), np.ptp(corners, axis=0)
        counts = np.maximum(sizes / max(0.37, (area.area / _SAMPLES) ** 0.5), 4).astype(int)
        points = (low + (np.indices(counts.tolist()).reshape(2, -1).T + 0.5013) * sizes / counts) @ frame
        clear = without(area, grown(self._held, GAP))
        return np.asarray(points[shapely.contains_xy(clear, *points.T)])

    def reach(self, points: Array, angle: float) -> Reach:
        """By the least demanding pair of lines ahead and behind. A strip is taken to run on through an opening."""
        if (key := (points.tobytes(), round(angle % pi, 9))) not in self._reaches:
            self._reaches[key] = self._reach(points, np.array([cos(angle), sin(angle)]))
        return self._reaches[key]

    def _reach(self, points: Array, way: Array) -> Reach:
        (a, gap_a, doubt_a, edge_a), (b, gap_b, doubt_b, edge_b) = self._hits(points, way), self._hits(points, -way)
        lengths = (a[:, :, None] + b[:, None]).reshape(len(points), -1)
        doubts = np.sqrt(doubt_a[:, :, None] * doubt_b[:, None]).reshape(lengths.shape)
        gaps = ACROSS_GRAIN * np.maximum(gap_a[:, :, None], gap_b[:, None]).reshape(lengths.shape)
        bridges = (np.sign(gap_a)[:, :, None] + np.sign(gap_b)[:, None]).reshape(lengths.shape)
        # Of two pairs that a wide gap makes equal, the one with a real support counts, and then the shorter.
        demands = np.maximum(lengths * doubts, gaps) + 0.02 * bridges + 1e-3 * lengths
        rows, best = np.arange(len(points)), demands.argmin(axis=1)
        hanging = []
        for back, gap, own_edge, edge in ((a, gap_a, edge_a, edge_b), (b, gap_b, edge_b, edge_a)):
            reached = np.where(back <= own_edge[:, None] + JOINED, back, np.inf)
            hanging.append(np.maximum(CANTILEVER * (reached + edge[:, None]), ACROSS_GRAIN * gap).min(axis=1))
        spanning, cantilever = demands[rows, best], np.minimum(*hanging)
        return Reach(
            np.minimum(np.minimum(spanning, cantilever), UNHELD),
            np.where(spanning <= np.minimum(cantilever, UNHELD), lengths[rows, best], 0.0),
            bridges[rows, best],
        )

    def _hits(self, points: Array, way: Array) -> tuple[Array, Array, Array, Array]:
        """The nearest few lines up to the first real one, with their gaps and doubts, and the free edge before it."""
        distances = np.pad(distances_along(points, way, self._pairs), ((0, 0), (0, _HITS)), constant_values=np.inf)
        gaps, doubts = (np.array([*(one[i] for one in self.lines), *[1.0] * _HITS], dtype=float) for i in (2, 3))
        real = np.where(gaps == 0, distances, np.inf)
        first, edge = real.min(axis=1), distances_along(points, way, self._rim).min(axis=1)
        bridged = np.where((gaps > 0) & (distances < first[:, None]), distances, np.inf)
        nearest = np.argsort(bridged, axis=1, kind="stable")[:, :_HITS]
        which = np.column_stack([nearest, real.argmin(axis=1)])
        found = np.column_stack([np.take_along_axis(bridged, nearest, axis=1), first])
        over_void = np.where(found > edge[:, None] + JOINED, 1.2, 1.0)
        return found, gaps[which], doubts[which] * over_void, np.where(edge + JOINED < first, edge, np.inf)

    def is_between(self, points: Array, angles: Sequence[float]) -> Flags:
        """Whether each lies between two supports in one of the directions."""
        return np.asarray(np.any([self.reach(points, angle).spans > 0 for angle in angles], axis=0))

    def longest_span(self, area: BaseGeometry, angle: float) -> float:
        """With gaps in a wall and rows of columns taken as supports. 0 if nothing spans."""
        points = self.samples(area)
        spans = self.reach(points, angle).spans if len(points) else np.zeros(0)
        return float(np.quantile(spans[spans > 0], 0.97, method="higher")) if spans.any() else 0.0


def _starts_wing(corner: complex, across: complex, held: Sequence[SupportLine], outline: BaseGeometry) -> bool:
    """A wall leaves the corner sideways, and runs further than the slab beside it is wide."""
    way = across - corner
    mouth = SupportLine(corner + 0.2 * way, across - 0.2 * way)
    return outline.covers(mouth.shape) and any(
        abs(near - corner) <= JOINED and abs(((far - near) / way).imag) > 1.0
        for one in held
        for near, far in (one[:2], one[1::-1])
    )


def _axes_of(outline: BaseGeometry, seats: Sequence[Seat]) -> list[Axis]:
    groups: dict[tuple[bool, ...], list[BaseGeometry]] = defaultdict(list)
    near, beams = grown(outline.convex_hull, 1.0), list[Axis]()
    for seat in (seat for seat in seats if not seat.is_point):
        rank, plan = (
            (seat.member.kind != "slab" or seat.beneath, seat.beneath, not seat.is_beam),
            seat.plan.intersection(near),
        )
        if seat.is_beam:
            beams += axes.distinct(list(axes.centre_lines([plan], rank)), [])
        else:
            groups[rank].append(plan)
    walls = axes.distinct([one for rank, plans in groups.items() for one in axes.centre_lines(plans, rank)], beams)
    return [*walls, *beams]
