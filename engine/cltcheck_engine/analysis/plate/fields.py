"""The parts of a plate between its supports: where live load may stand, and which span a deflection belongs to."""

from itertools import pairwise
from math import dist, sqrt
from typing import NamedTuple

import numpy as np
import shapely

from ...memo import remembered_last
from ...model.plate import Joist, Plate, Point
from .element import Array, Flags, Indices
from .linework import along
from .mesh import Mesh
from .system import System

SAME_LINE = 0.5  # m
_TOUCHING = 1e-6  # m
_SAMPLE = 1000  # points from which circles are grown
_FARTHEST = 16.0  # m that one moves
_CIRCLES = 96  # at a time; most points lie in one of the first
Lines = tuple[tuple[Point, Point], ...]


def held_points(plate: Plate) -> list[Point]:
    """Those that do not deflect: the ends of walls, the columns, and the beams' supports."""
    return [
        *(point for wall in plate.walls for point in (wall.start, wall.end)),
        *(column.centre for column in plate.columns),
        *(along(joist, d) for joist in plate.joists for stretch in joist.held for d in stretch),
    ]


def support_points(plate: Plate) -> list[Point]:
    return [*held_points(plate), *(point for joist in plate.joists for point in (joist.start, joist.end))]


@remembered_last(64)
def hull_of(points: tuple[Point, ...]) -> shapely.Geometry:
    return shapely.LineString([*points, *points[:1]]).convex_hull  # a line is quicker to make than many points


def load_fields(system: System) -> Indices:
    """Each triangle's cell in the grid through the supports. Any set of cells may be loaded."""
    plate = system.plate
    points = np.reshape(support_points(plate), (-1, 2))
    cells = np.zeros(len(system.centres), np.int64)
    for axis in (0, 1):
        lines: list[float] = []
        for place in np.sort(points[:, axis]).tolist():
            if not lines or place - lines[-1] > SAME_LINE:
                lines.append(place)
        cells = 10_000 * cells + np.searchsorted(lines, system.centres[:, axis])
    # A skew support parts a cell too.
    for member in plate.lines:
        (dx, dy), offsets = np.subtract(member.end, member.start), system.centres - member.start
        if min(abs(dx), abs(dy)) > SAME_LINE:
            cells = 2 * np.unique(cells, return_inverse=True)[1] + (offsets @ (dy, -dx) > 0)
    return np.unique(cells, return_inverse=True)[1]


def beam_span(joist: Joist) -> float:
    """The longest span, a cantilever counting double."""
    ends = [d for stretch in sorted(joist.held) for d in stretch] or [0.0, dist(joist.start, joist.end)]
    gaps = [b - a for a, b in zip(ends[1::2], ends[2::2], strict=False)]
    return max([2 * ends[0], 2 * (dist(joist.start, joist.end) - ends[-1]), *gaps, 0.0 if joist.held else ends[-1]])


def reference_lengths(system: System, nodes: Indices) -> Array:
    """The span at each node: the diameter of the largest circle through it that holds no support.

    That is the span between two walls and twice a cantilever. At a column it is the side of the square in the circle,
    or if that is more, the length along the span between the supports that the circle touches. On a support that gives
    way, it is at least the span of that.
    """
    plate = system.plate
    lines = *((line.start, line.end) for line in plate.lines), *((c.centre, c.centre) for c in plate.columns)
    springs = [*(line.springs for line in plate.lines), *((column.spring,) for column in plate.columns)]
    beneath = [max((spring.span for spring in some if spring), default=0.0) for some in springs]
    for number, joist in enumerate(plate.joists, len(plate.walls)):
        beneath[number] = max(beneath[number], beam_span(joist))
    return _lengths(system.mesh, system.coordinates[nodes].tobytes(), lines, len(plate.lines), tuple(beneath))


class _Circles(NamedTuple):
    """Each is as large as it can be around its centre, with no support inside it."""

    centres: Array
    radii: Array
    touched: Flags  # supports by circles
    apart: Array  # along the span, of the places where it touches them

    @classmethod
    def around(cls, centres: Array, lines: Array) -> "_Circles":
        x, y = _offsets(centres, lines)
        radii = np.sqrt((squares := x * x + y * y).min(axis=0))
        touched = squares <= (1.02 * radii + 1e-6) ** 2
        apart = x.max(axis=0, where=touched, initial=-np.inf) - x.min(axis=0, where=touched, initial=np.inf)
        return cls(centres, radii, touched, apart)

    def spans(self, first_column: int, beneath: tuple[float, ...]) -> Array:
        """`beneath` are the spans of the supports themselves."""
        at_columns = np.maximum(sqrt(2) * self.radii, self.apart)
        spans: Array = np.where(self.touched[first_column:].any(axis=0), at_columns, 2 * self.radii)
        return np.maximum(spans, (self.touched * np.array(beneath)[:, None]).max(axis=0)) if any(beneath) else spans


@remembered_last(32)
def _lengths(mesh: Mesh, places: bytes, lines: Lines, first_column: int, beneath: tuple[float, ...]) -> Array:
    """Only circles that the definition allows are tried, so a length may be too short, but never too long."""
    own, large = _circles(mesh, places, lines)
    found = _largest_covering(own.centres, large.centres, large.radii + 0.01, large.spans(first_column, beneath))
    if len(missed := ((found == 0) & (own.radii > 0.01)).nonzero()[0]):
        found[missed] = _grown(mesh, own.centres[missed], np.array(lines)).spans(first_column, beneath)
    return np.asarray(np.maximum(np.maximum(own.spans(first_column, beneath), found), SAME_LINE))


@remembered_last(4)
def _circles(mesh: Mesh, places: bytes, supports: Lines) -> tuple[_Circles, _Circles]:
    """Around each point, and larger ones through a sample of them."""
    points, lines = np.frombuffer(places).reshape(-1, 2), np.array(supports)
    return _Circles.around(points, lines), _grown(mesh, points[:: len(points) // _SAMPLE + 1], lines)


def _offsets(points: Array, lines: Array) -> Array:
    """From the nearest place on each line to each point: x and y, by lines, by points."""
    runs = (lines[:, 1] - lines[:, 0]).T[:, :, None]
    offsets = np.ascontiguousarray(points.T)[:, None] - lines[:, 0].T[:, :, None]
    shares = (offsets[0] * runs[0] + offsets[1] * runs[1]) / np.maximum((runs**2).sum(axis=0), 1e-18)
    offsets -= shares.clip(0, 1) * runs
    return np.asarray(offsets)


def _largest_covering(points: Array, centres: Array, radii: Array, values: Array) -> Array:
    """For each point, the largest value of a circle that it lies in, or 0."""
    order = np.argsort(-values)
    circles = np.column_stack([2 * centres, radii**2 - (centres**2).sum(axis=1), np.ones(len(radii))])[order].T
    ranked, found, left = values[order], np.zeros(len(points)), np.arange(len(points))
    rows = np.column_stack([points, np.ones(len(points)), -(points**2).sum(axis=1)])
    for start in range(0, len(order), _CIRCLES):
        is_inside = rows.take(left, 0).dot(circles[:, start : start + _CIRCLES]) >= 0
        first = is_inside.argmax(axis=1)
        is_covered = is_inside[np.arange(len(left)), first]
        found[left[is_covered]], left = ranked[start + first[is_covered]], left[~is_covered]
        if not len(left):
            break
    return found


def _grown(mesh: Mesh, points: Array, lines: Array) -> _Circles:
    """Around each point, once it has moved away from its nearest support until another is as near or the slab ends."""
    x, y = offsets = _offsets(points, lines)
    away = offsets[:, (x * x + y * y).argmin(axis=0), np.arange(len(points))].T
    feet, reach = points - away, np.hypot(*away.T)
    directions = away / np.maximum(reach, 1e-9)[:, None]
    free = np.where(reach > _TOUCHING, _largest_radii(feet, directions, lines), 0.0).clip(reach, reach + _FARTHEST)
    shapely.prepare(slab := shapely.buffer(mesh.slab, 1e-4, join_style="mitre"))  # so that a point can follow an edge

    def is_on_slab(some: Indices | slice, distances: Array) -> Flags:
        return np.asarray(shapely.contains_xy(slab, *(feet[some] + distances[:, None] * directions[some]).T))

    (short,) = np.nonzero(~is_on_slab(slice(None), free))
    moved, most = reach[short], free[short]
    for step in (_FARTHEST * 0.5 ** np.arange(1, 14)).tolist() if len(short) else ():
        if len(tried := (moved + step <= most).nonzero()[0]):
            moved[tried[is_on_slab(short[tried], moved[tried] + step)]] += step
    free[short] = moved
    return _Circles.around(feet + free[:, None] * directions, lines)


def _largest_radii(feet: Array, directions: Array, lines: Array) -> Array:
    """Of the circles through each foot, with their centres along its direction, that hold no part of a line."""
    (x, y), (dx, dy) = np.ascontiguousarray(feet.T), np.ascontiguousarray(directions.T)
    ends = lines.reshape(-1, 2)
    to_x, to_y = ends[:, :1] - x, ends[:, 1:] - y
    ahead = to_x * dx + to_y * dy - _TOUCHING
    at_ends = np.where(ahead > 0, (to_x**2 + to_y**2) / (2 * np.maximum(ahead, 1e-18)), np.inf)
    lengths = np.hypot(*(runs := lines[:, 1] - lines[:, 0]).T)[:, None]
    ux, uy = np.hsplit(runs / np.maximum(lengths, 1e-18), 2)
    beside = to_x[::2] * uy - to_y[::2] * ux
    closing = 1 - np.where(beside < 0, -1, 1) * (dy * ux - dx * uy)
    radii = (abs(beside) + _TOUCHING) / np.maximum(closing, 1e-18)
    along = (radii * dx - to_x[::2]) * ux + (radii * dy - to_y[::2]) * uy  # where the circle touches the line
    is_on = (along > 0) & (along < lengths) & (abs(beside) > _TOUCHING)
    return np.asarray(np.minimum(at_ends.min(axis=0), np.where(is_on, radii, np.inf).min(axis=0)))


def trial_lines(plate: Plate) -> list[tuple[Point, Point]]:
    """Lines across the span where a load does most harm: the middle of each span, and the ends of the slab."""
    xs, ys = zip(*(point for region in plate.regions for point in region.rings[0]), strict=True)
    held = sorted(x for x, _ in support_points(plate))
    middles = [(a + b) / 2 for a, b in pairwise(held) if b - a > SAME_LINE]
    return [((x, min(ys)), (x, max(ys))) for x in (min(xs) + 0.01, *middles, max(xs) - 0.01)]
