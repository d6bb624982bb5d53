"""A closed triangle mesh in world coordinates (m), and the plan shapes taken from it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..memo import remembered
from .shapes import TOLERANCE, grown, polygons


class Solid:
    """A form at a place. Equal panels and walls share one form, which is measured once."""

    def __init__(self, triangles: NDArray[np.float64]) -> None:
        """`triangles` has the shape (n, 3 corners, xyz)."""
        self.triangles = triangles
        corners = triangles.reshape(-1, 3)
        self.low: list[float] = corners.min(axis=0).tolist()
        self.high: list[float] = corners.max(axis=0).tolist()
        self.bottom: float = self.low[2]
        self.top: float = self.high[2]
        self.height: float = self.top - self.bottom

    @cached_property
    def form(self) -> "Form":
        return _form((self.triangles - self.low).round(9).tobytes())

    @cached_property
    def is_prism(self) -> bool:
        return self.form.is_prism

    @property
    def slope(self) -> float:
        return self.form.slope

    @cached_property
    def plan(self) -> BaseGeometry:
        return self._placed(self.form.plan)

    @cached_property
    def foot(self) -> BaseGeometry:
        return self.section(self.bottom + 2 * TOLERANCE)

    @cached_property
    def is_level(self) -> bool:
        """It has a level underside."""
        return self.is_prism or bool(self.foot.area >= 0.25 * self.plan.area)

    @property
    def volume(self) -> float:
        return self.form.volume

    @property
    def depth(self) -> float:
        """Of a flat body, square to its slope."""
        return self.height if self.is_level else self.volume / self.plan.area * float(np.cos(self.slope))

    def heights(self, points: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Of its underside and its top over points of its plan; NaN where there is none."""
        if self.is_prism:
            return np.full(len(points), self.bottom), np.full(len(points), self.top)
        low, high = self.form.heights(points - self.low[:2])
        return low + self.bottom, high + self.bottom

    def face_at(self, z: float) -> BaseGeometry:
        """The level faces at a height."""
        if self.is_prism and z in (self.top, self.bottom):
            return self.plan
        return self._placed(self.form.face_at(z - self.bottom))

    def section(self, z: float) -> BaseGeometry:
        """The horizontal cut at a height."""
        if not self.bottom < z < self.top:
            return Polygon()
        return self.plan if self.is_prism else self._placed(self.form.section(round(z - self.bottom, 7)))

    def coincides_with(self, other: "Solid") -> bool:
        mine, theirs = self.triangles, other.triangles
        return mine.shape == theirs.shape and bool(np.allclose(mine, theirs, rtol=0, atol=TOLERANCE))

    def _placed(self, shape: BaseGeometry) -> BaseGeometry:
        return _moved(shape, self.low[0], self.low[1])


@remembered
def _moved(shape: BaseGeometry, x: float, y: float) -> BaseGeometry:
    return shapely.transform(shape, lambda points: np.add(points, (x, y)))


@remembered
def _form(triangles: bytes) -> "Form":
    return Form(np.frombuffer(triangles).reshape(-1, 3, 3))


class Form:
    """A mesh whose bounding box starts at the origin."""

    def __init__(self, triangles: NDArray[np.float64]) -> None:
        self.triangles = triangles
        self.top = float(triangles[..., 2].max())

    @cached_property
    def normals(self) -> NDArray[np.float64]:
        """Each as long as its triangle's area."""
        t = self.triangles
        (ax, ay, az), (bx, by, bz) = (t[:, 1:] - t[:, :1]).transpose(1, 2, 0)
        normals: NDArray[np.float64] = np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx]).T / 2
        return normals

    @cached_property
    def plan(self) -> BaseGeometry:
        # A prism's top covers its bottom.
        faces = np.abs(self.normals[:, 2]) > 1e-8
        upper = faces & (self.triangles[:, 0, 2] > self.top - TOLERANCE)
        has_film = 0 < np.count_nonzero(self.normals[upper, 2] > 0) < np.count_nonzero(upper)
        # An opening that stops a hair short of the top leaves a film, which has an underside up there too.
        if self.is_prism and has_film and (cut := _cut(self.triangles, self.top / 2)).area:
            return cut
        return _shadow(self.triangles[upper if self.is_prism and upper.any() else faces])

    def face_at(self, z: float) -> BaseGeometry:
        return _shadow(self.triangles[(np.abs(self.triangles[:, :, 2] - z) < 4 * TOLERANCE).all(axis=1)])

    @cached_property
    def is_prism(self) -> bool:
        """Upright, with one cross-section from bottom to top."""
        z = self.triangles[:, :, 2]
        if not ((z < TOLERANCE) | (z > self.top - TOLERANCE)).all():
            return False
        (x, y, up), level = self.normals.T**2, z.max(axis=1) - z.min(axis=1) < TOLERANCE
        return bool((level | (up <= 1e-12 * (x + y + up))).all())

    @cached_property
    def slope(self) -> float:
        """The angle of the largest faces to the horizontal: 0 for a floor, a right angle for a wall."""
        scatter = (self.normals.T / np.maximum(np.sqrt((self.normals**2).sum(axis=1)), 1e-300)) @ self.normals
        slope = float(np.arccos(min(abs(np.linalg.eigh(scatter)[1][2, -1]), 1.0)))
        if slope > 1.3 and not self.is_prism:
            # The two sides of a steep gable would average to a wall, as those of a shallow one do to a floor.
            areas, level = np.linalg.norm(self.normals, axis=1), abs(self.normals[:, 2])
            if areas[level < 0.3 * areas].sum() < 0.25 * areas.sum() and level.sum() > 0.4 * areas.sum():
                return 0.0
        return slope

    @cached_property
    def volume(self) -> float:
        if self.is_prism:
            return float(self.plan.area * self.top)
        # By Gauss's theorem along each axis, which all agree for a closed mesh whose triangles face one way.
        by_axis = (self.normals * self.triangles.sum(axis=1)).sum(axis=0) / 3
        enclosed = abs(float(by_axis.mean()))
        is_closed = np.linalg.norm(self.normals.sum(axis=0)) < 1e-4 * np.abs(self.normals).sum()
        if enclosed > 1e-9 and is_closed and np.ptp(by_axis) < 0.05 * enclosed:
            return enclosed
        # The mesh is open, or its triangles face any way.
        return float(np.mean([self.section(self.top * (i + 0.5003) / 8).area for i in range(8)]) * self.top)

    @cached_property
    def _planes(self) -> tuple[NDArray[np.float64], ...]:
        """From x, y and 1 to the area coordinates and the height of each face that is not upright; and their boxes."""
        faces = self.triangles[np.abs(self.normals[:, 2]) > 1e-8]
        shares = np.linalg.inv(np.concatenate([faces[..., :2], np.ones((len(faces), 3, 1))], axis=2))
        planes = np.concatenate([shares, shares @ faces[..., 2:]], axis=2).transpose(2, 1, 0).copy()
        return planes, faces[..., :2].min(axis=1) - TOLERANCE, faces[..., :2].max(axis=1) + TOLERANCE

    def heights(self, points: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        (planes, starts, ends), (low, high) = self._planes, np.full((2, len(points)), np.nan)
        for start in range(0, len(points), 64):
            some = points[batch := slice(start, start + 64)]
            near = planes
            if len(starts) > 32:
                near = planes.compress(((starts <= some.max(axis=0)) & (ends >= some.min(axis=0))).all(axis=1), 2)
            if near.size:
                first, second, third, z = some @ near[:, :2] + near[:, 2:]
                z[np.minimum(np.minimum(first, second), third) <= -1e-6] = np.nan
                low[batch], high[batch] = np.fmin.reduce(z, axis=1), np.fmax.reduce(z, axis=1)
        return low, high

    @remembered
    def section(self, z: float) -> BaseGeometry:
        return _cut(self.triangles, z)

    @remembered
    def cross_section(self, angle: float) -> "CrossSection":
        """Of a beam along `angle`: the least of three cuts, so that a notch or a taper counts."""
        c, s = np.cos(angle), np.sin(angle)
        turned = self.triangles @ np.array([[-s, 0.0, c], [c, 0.0, s], [0.0, 1.0, 0.0]])
        start, end = turned[:, :, 2].min(), turned[:, :, 2].max()
        cuts = [_cut(turned, start + share * (end - start)) for share in (0.2503, 0.5003, 0.7497)]
        sections = [CrossSection(*_area_moments(cut), cut.area / (cut.convex_hull.area or 1.0)) for cut in cuts]
        return min(sections, key=lambda section: section.inertia)


class CrossSection(NamedTuple):
    area: float
    inertia: float
    fullness: float  # its area over that of its convex hull


def _shadow(triangles: NDArray[np.float64]) -> BaseGeometry:
    if len(triangles) == 2 and (corners := _quadrilateral(*triangles[:, :, :2].tolist())):
        return Polygon(corners)
    faces = np.asarray(shapely.polygons(triangles[:, :, :2]))
    (ax, ay), (bx, by) = (triangles[:, 1:, :2] - triangles[:, :1, :2]).transpose(1, 2, 0)
    turns = ax * by - ay * bx
    union, others = shapely.union_all(faces[turns > 2e-10]), faces[turns < -2e-10]
    if len(others):  # in a sound mesh, those that face down add nothing
        shapely.prepare(covered := union.buffer(1e-7, join_style="mitre"))
        if len(others := others[~shapely.covers(covered, others)]):
            union = shapely.union_all([union, *others])
    if not isinstance(union, Polygon) or union.interiors:
        # Closes the hairline cracks between triangles that do not share corners exactly.
        union = grown(grown(union, TOLERANCE), -TOLERANCE)
    return union.simplify(TOLERANCE / 5)


def _quadrilateral(first: list[list[float]], second: list[list[float]]) -> list[list[float]] | None:
    """Of two triangles that make a clearly convex one, as most walls and slabs do."""
    shared, tips = [p for p in first if p in second], [p for p in (*first, *second) if (p in first) != (p in second)]
    if len(shared) != 2 or len(tips) != 2:
        return None
    corners = [shared[0], tips[0], shared[1], tips[1]]
    sides = [complex(*corners[i]) - complex(*corners[i - 1]) for i in range(4)]
    turns = [(sides[i] * sides[i - 1].conjugate()).imag for i in range(4)]
    return corners if min(turns) > 1e-4 or max(turns) < -1e-4 else None


def _cut(triangles: NDArray[np.float64], z: float) -> BaseGeometry:
    above = triangles[:, :, 2] > z
    crossing = above.any(axis=1) & ~above.all(axis=1)
    if not crossing.any():
        return Polygon()
    origin = triangles[0, 0, :2] - 3.7e-7  # so that no round size falls halfway between two points of the grid
    start, rises = triangles[crossing], above[crossing]
    end, will_rise = start.take((1, 2, 0), 1), rises.take((1, 2, 0), 1)
    ends = []
    # Each edge is followed upwards, so that the two triangles that share it get the same point to the last digit.
    for edges, lower, upper in ((~rises & will_rise, start, end), (rises & ~will_rise, end, start)):
        a, b = lower[edges], upper[edges]
        ends.append(a[:, :2] - origin + (b - a)[:, :2] * ((z - a[:, 2]) / (b[:, 2] - a[:, 2]))[:, None])
    first, second = ends
    if rings := _closed_rings(first.tolist(), second.tolist()):
        parts = [Polygon(ring + origin) for ring in rings]
        if (whole := parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)).is_valid:  # so they lie apart
            return whole.simplify(TOLERANCE / 5)
    lines = shapely.union_all(shapely.linestrings(np.stack(ends, axis=1)), grid_size=1e-6)
    solid = []
    for face in polygons(shapely.polygonize(list(shapely.get_parts(lines)))):
        # Winding covers overlapping solids; parity covers meshes whose triangles face any way.
        x, y = face.representative_point().coords[0]
        hit = (first[:, 1] > y) != (second[:, 1] > y)
        a, b = first[hit], second[hit]
        right = a[:, 0] + (y - a[:, 1]) * (b[:, 0] - a[:, 0]) / (b[:, 1] - a[:, 1]) > x
        if np.sign(b[:, 1] - a[:, 1])[right].sum() or right.sum() % 2:
            solid.append(face)
    exact = {tuple(key): point for key, point in zip(np.rint(first * 1e6).tolist(), first, strict=True)}

    def off_the_grid(points: NDArray[np.float64]) -> NDArray[np.float64]:
        keys = np.rint(points * 1e6).tolist()
        return np.reshape([exact.get(tuple(key), point) for key, point in zip(keys, points, strict=True)], (-1, 2))

    return shapely.transform(
        shapely.union_all(solid).simplify(TOLERANCE / 5), lambda points: off_the_grid(points) + origin
    )


def _closed_rings(starts: list[list[float]], ends: list[list[float]]) -> list[NDArray[np.float64]]:
    """Of segments that follow each other exactly, as those of a sound mesh do. Otherwise there are none."""
    following = dict(zip(map(tuple, starts), map(tuple, ends), strict=True))
    if len(following) < len(starts) or following.keys() != set(following.values()):
        return []
    rings = []
    while following:
        ring = [next(iter(following))]
        while ring[-1] in following:
            ring.append(following.pop(ring[-1]))
        if len(ring) < 4:
            return []
        rings.append(np.array(ring))
    return rings


def _area_moments(shape: BaseGeometry) -> tuple[float, float]:
    """Area, and second moment about the centroid's horizontal axis, by Green's theorem."""
    area = first = second = 0.0
    for part in polygons(shapely.orient_polygons(shape)):
        for ring in (part.exterior, *part.interiors):
            x, y = np.asarray(ring.coords).T
            cross = x[:-1] * y[1:] - x[1:] * y[:-1]
            area += cross.sum() / 2
            first += (cross * (y[:-1] + y[1:])).sum() / 6
            second += (cross * (y[:-1] ** 2 + y[:-1] * y[1:] + y[1:] ** 2)).sum() / 12
    return (float(area), float(second - first**2 / area)) if area > 0 else (0.0, 0.0)
