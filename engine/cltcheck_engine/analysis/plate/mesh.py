"""Triangles that follow every outline and support: a Delaunay mesh, refined until it does."""

from cmath import phase
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from math import ceil, copysign, cos, dist, log, pi, sin, sqrt

import numpy as np
import shapely
from scipy.spatial import Delaunay

from ...memo import remembered_last
from ...model.plate import LARGEST_AREA, UNSET, Column, Joist, Plate, PlateError, Region, Wall, area_of
from .element import EDGES, Array, Flags, Indices
from .linework import Linework, along, join

MOST_TRIANGLES = 12_000

RESOLVED_FREQUENCY = 20.0  # Hz; the footfall guides look no higher, except on floors with few modes
SMALL_HOLE = 0.35  # m; its corners disturb too little to refine for
ROUGH = 0.7  # the fineness of a rough mesh, which is not refined anywhere
_STEP = 1.3
_ROUNDS = 40


@dataclass(frozen=True, eq=False)
class Mesh:
    points: Array
    triangles: Indices  # each in ascending order, so that every edge runs from its lower number
    regions: Indices
    walls: list[Indices]  # each wall's edges, as pairs of points
    joists: list[Indices]
    shapes: list[shapely.Polygon]
    sharp: Array  # the points where forces concentrate, and around which it is refined
    _stretch: Array
    _delaunay: Delaunay
    _kept: Indices

    @cached_property
    def slab(self) -> shapely.Geometry:
        """All its regions as one area."""
        return shapely.union_all(shapely.make_valid(self.shapes, method="structure", keep_collapsed=False))

    def locate(self, points: Array) -> Indices:
        """The triangle at each point, or -1."""
        return self._kept[self._delaunay.find_simplex(points @ self._stretch)]


def mesh_of(plate: Plate, fineness: float = 1.0) -> Mesh:
    """Plates that differ only in their springs, their loads or their mechanics share one."""
    if plate.area > LARGEST_AREA:
        raise PlateError(
            f"The floor has {plate.area:.0f} m2, and the plate model takes at most {LARGEST_AREA:.0f} m2; "
            "split it into panels, or state span."
        )
    ratio, angle = _stretching(plate), plate.regions[0].angle
    if plate.is_rough:
        ratio = _in_steps(ratio)
        size = _in_steps(_element_size(plate, _stretch(ratio, angle)) / ROUGH)
    else:
        size = _element_size(plate, _stretch(ratio, angle)) / fineness
    bare = Plate(
        tuple(Region(region.rings, UNSET, 1.0) for region in plate.regions),
        tuple(Wall(wall.start, wall.end) for wall in plate.walls),
        () if plate.is_rough else tuple(Column(column.contact) for column in plate.columns),
        tuple(Joist(joist.start, joist.end, 0.0, 0.0, 0.0, joist.held) for joist in plate.joists),
        plate.creases,
    )
    return _mesh_of(bare, ratio, angle, size, plate.is_rough)


def _in_steps(value: float) -> float:
    """So that the rough plates of many layups share a mesh."""
    return float(_STEP ** round(log(value, _STEP)))


@remembered_last(24)
def _mesh_of(plate: Plate, ratio: float, angle: float, size: float, is_rough: bool) -> Mesh:
    lines, stretch = join(plate), _stretch(ratio, angle)
    corners = lines.points @ stretch
    points, segments, parents = _divided(corners, lines.segments, size)
    points = np.concatenate([points, _lattice(corners, lines.segments, size)])
    sharp, radii = (corners[:0], corners[:0, 0]) if is_rough else _sharp_spots(plate, lines, size)
    spots, back, far = sharp @ stretch, np.linalg.inv(stretch), _far_corners(corners)
    shapely.prepare(lines.shapes)

    for _ in range(_ROUNDS):
        if len(points) > MOST_TRIANGLES:
            break
        delaunay = Delaunay(np.concatenate([points, far]))
        triangles = np.sort(delaunay.simplices.astype(np.int64), axis=1)
        keys, long = edge_keys(segments), np.empty((0, 2), np.int64)
        if not (split := ~among(keys, edge_keys(triangles[:, EDGES]))).any():
            regions = _regions_at(np.full(3, 1 / 3) @ delaunay.points.take(triangles, 0) @ back, lines.shapes)
            inside = (regions >= 0) & (triangles[:, 2] < len(points))
            long = _too_long(points, triangles[inside], spots, radii, size)
        if not (split.any() or len(long)):
            if inside.sum() > MOST_TRIANGLES:
                break
            if not inside.any():
                raise PlateError("The slab is too narrow for a plate model; state span.")
            kept = np.append(np.where(inside, inside.cumsum() - 1, -1), -1)
            walls, joists = (
                [segments[np.bincount(own, None, len(lines.segments))[parents] > 0] for own in kind]
                for kind in (lines.walls, lines.joists)
            )
            drawn = points @ back, triangles[inside], regions[inside], walls, joists, lines.shapes, sharp
            return Mesh(*drawn, stretch, delaunay, kept)
        split |= among(keys, edge_keys(long))
        free = points[long[~among(edge_keys(long), keys)]].mean(axis=1)
        points, segments, parents = _split(points, segments, parents, split, len(corners))
        points = np.concatenate([points, free])
    raise PlateError(
        f"The floor's outline and supports cannot be meshed with {MOST_TRIANGLES} elements; simplify or split the "
        "slab, or state span."
    )


def edge_keys(pairs: Indices) -> Indices:
    """One number for each pair of points in ascending order."""
    return (pairs[..., 0] << 32) + pairs[..., 1]


def among(keys: Indices, known: Indices) -> Flags:
    """As np.isin, in a fifth of its time on small arrays."""
    if not (known := np.sort(known, axis=None)).size:
        return np.zeros(keys.shape, bool)
    return np.asarray(known.take(known.searchsorted(keys), mode="clip") == keys)


def distinct(keys: Indices) -> Indices:
    """As np.unique, in a fifth of its time on small arrays."""
    (keys := keys.flatten()).sort()
    is_new = np.empty(len(keys), bool)
    is_new[:1] = True
    np.not_equal(keys[1:], keys[:-1], out=is_new[1:])
    return keys.compress(is_new)


def _stretching(plate: Plate) -> float:
    """Across the span, so that the panels bend alike both ways and even elements suit them."""
    first = plate.regions[0]
    alike = all(abs(sin(region.angle - first.angle)) < 0.1 for region in plate.regions)
    return float(min(max((first.rigidity.dx / first.rigidity.dy) ** 0.25, 1 / 3), 3)) if alike else 1.0


def _stretch(ratio: float, angle: float) -> Array:
    c, s = cos(angle), sin(angle)
    # The slight skew decides which way the squares of the lattice are halved.
    return np.array([[c - 1e-5 * s, -s * ratio], [s + 1e-5 * c, c * ratio]])


def _element_size(plate: Plate, stretch: Array) -> float:
    """Half a wave of the sixth mode, by Weyl's law, or of the resolved frequency if that is higher."""
    area = plate.area * abs(stretch[0, 0] * stretch[1, 1] - stretch[0, 1] * stretch[1, 0])
    held = sum(dist(wall.start @ stretch, wall.end @ stretch) for wall in plate.walls)
    sixth = (held + sqrt(held**2 + 16 * pi * 6 * area)) / (2 * area)
    resolved = max((r.mass * (2 * pi * RESOLVED_FREQUENCY) ** 2 / r.rigidity.dx) ** 0.25 for r in plate.regions)
    # Along a soft pin or a hinge the twisting moment dies away within a narrow layer.
    has_layers = len(plate.regions) > 1 or any(not (wall.hard or wall.clamped) for wall in plate.walls)
    return float((0.75 if has_layers else 1.0) * pi / max(sixth, resolved))


def _divided(corners: Array, segments: Indices, size: float) -> tuple[Array, Indices, Indices]:
    """Points, segments no longer than the size, and the segment that each came from."""
    points, pieces, parents = corners.tolist(), [], []
    for parent, (a, b) in enumerate(segments.tolist()):
        (x0, y0), (x1, y1) = points[a], points[b]
        count = ceil(dist(points[a], points[b]) / size - 1e-3) or 1
        chain = [a, *range(len(points), len(points) + count - 1), b]
        points += [[x0 + (x1 - x0) * k / count, y0 + (y1 - y0) * k / count] for k in range(1, count)]
        pieces += [sorted(chain[k : k + 2]) for k in range(count)]
        parents += [parent] * count
    return np.array(points), np.array(pieces), np.array(parents)


def _lattice(corners: Array, segments: Indices, size: float) -> Array:
    low, high = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    counts = [ceil((b - a) / size - 1e-3) for a, b in zip(low, high, strict=True)]
    x, y = ([a + (b - a) * i / n for i in range(1, n)] for a, b, n in zip(low, high, counts, strict=True))
    points = np.reshape(list(product(x, y)), (-1, 2))
    clear = shapely.distance(shapely.points(points), shapely.multilinestrings(corners[segments])) > 0.4 * size
    return np.asarray(points[clear], dtype=float)


def _far_corners(corners: Array) -> Array:
    """They keep the outline off the convex hull, where points in a line would make flat triangles."""
    low, high = corners.min(axis=0), corners.max(axis=0)
    far: Array = (low + high) / 2 + 2 * (high - low).max() * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    return far


def _regions_at(points: Array, shapes: list[shapely.Polygon]) -> Indices:
    regions = np.full(len(points), -1)
    for i, shape in enumerate(shapes):
        regions[shapely.contains_xy(shape, points[:, 0], points[:, 1])] = i
    return regions


def _sharp_spots(plate: Plate, lines: Linework, size: float) -> tuple[Array, Array]:
    """Where forces concentrate, and the element size there: columns, inner corners, and the ends of supports."""
    spots: list[tuple[float, ...]] = [(*c.centre, sqrt(area_of(c.contact))) for c in plate.columns]
    spots += [(*along(joist, d), size / 2) for joist in plate.joists for stretch in joist.held for d in stretch]
    spots += [(*crease[0], 0.15) for crease in plate.creases if len(crease) == 1]
    for region in plate.regions:
        for i, ring in enumerate(region.rings):
            if i and np.ptp(ring, axis=0).max() < SMALL_HOLE:
                continue
            sides = [complex(*b) - complex(*a) for a, b in pairwise((ring[-1], *ring, ring[0]))]
            turns = [phase(b * a.conjugate()) for a, b in pairwise(sides)]
            inward = copysign(1, sum(turns)) * (1 if i else -1)
            spots += [(*point, size / 8) for point, turn in zip(ring, turns, strict=True) if inward * turn > pi / 4]
    if plate.walls:
        ends = np.array([pair for wall in plate.walls for pair in ((wall.start, wall.end), (wall.end, wall.start))])
        runs = ends[:, 0] - ends[:, 1]
        beyond = shapely.points(ends[:, 0] + 0.2 * runs / np.hypot(*runs.T)[:, None])
        runs_on = shapely.distance(beyond, shapely.geometrycollections(lines.shapes)) < 0.05
        spots += [(*point, size / 12) for point in ends[runs_on, 0]]
    found = np.reshape(spots, (-1, 3))
    return found[:, :2], np.maximum(found[:, 2], 0.05)


def _too_long(points: Array, triangles: Indices, spots: Array, radii: Array, size: float) -> Indices:
    """The longest edge of each triangle that is too large for where it lies."""
    edges, places = triangles[:, EDGES], points @ (1, 1j)
    lengths = abs(places[edges[..., 0]] - places[edges[..., 1]]).round(9)
    longest = lengths.argmax(axis=1)
    limit = np.full(len(triangles), 1.6 * size)
    if len(spots):
        centres = places[triangles] @ np.full(3, 1 / 3)
        x, y = centres.real - spots[:, :1], centres.imag - spots[:, 1:]
        distances = np.sqrt(x * x + y * y)
        distances[distances > np.sort(distances, axis=0)[:4][-1]] = np.inf  # only the four nearest count
        limit = np.minimum(limit, (radii[:, None] + 1.5 * distances).min(axis=0))
    (large,) = np.nonzero(lengths[np.arange(len(edges)), longest] > limit)
    return np.column_stack(np.divmod(distinct(edge_keys(edges[large, longest[large]])), 1 << 32))


def _split(
    points: Array, segments: Indices, parents: Indices, chosen: Flags, corners: int
) -> tuple[Array, Indices, Indices]:
    """Next to a corner the cut is at a power of two, so that segments at a sharp angle stop splitting each other."""
    a, b = segments[chosen].T
    lengths = np.linalg.norm(points[b] - points[a], axis=1)
    shares = np.where((a < corners) & (b >= corners), 2 ** np.round(np.log2(lengths / 2)) / lengths, 0.5)
    new = np.arange(len(points), len(points) + len(a))
    return (
        np.concatenate([points, points[a] + shares[:, None] * (points[b] - points[a])]),
        np.concatenate([segments[~chosen], np.column_stack([a, new]), np.column_stack([b, new])]),
        np.concatenate([parents[~chosen], parents[chosen], parents[chosen]]),
    )
