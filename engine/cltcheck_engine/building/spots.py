"""Points that stand for an area in plan. Every load on its way down is a set of forces at such points."""

from functools import lru_cache
from itertools import starmap
from math import ceil, cos, hypot, sin, sqrt
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from ..analysis.beam import Array
from ..memo import remembered
from .shapes import corners_of, edge_directions, extents, thickness_of

ALONG_LINE, OVER_AREA = 0.25, 0.4  # m between spots
NARROW = 0.5  # m; a strip of this width has one row of spots
MOST_SPOTS = 1600
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
Flags = NDArray[np.bool_]


class Spots(NamedTuple):
    points: Array
    areas: Array
    cell: Array  # the two sides of the rectangle that each stands for, as vectors

    @property
    def length(self) -> float:
        """The longer side of each."""
        return max(starmap(hypot, self.cell.tolist()))

    def cells(self, chosen: Flags) -> BaseGeometry:
        """The area of some of them, a little enlarged."""
        if not len(points := self.points[chosen]):
            return shapely.GeometryCollection()
        # Those in a row make one rectangle.
        steps = points[1:] - points[:-1]
        follows = [abs(steps - side).sum(axis=1) < 1e-9 for side in self.cell]
        axis = int(np.count_nonzero(follows[1]) > np.count_nonzero(follows[0]))
        (breaks,) = np.nonzero(~follows[axis])
        ends = np.array([points[np.append(0, breaks + 1)], points[np.append(breaks, -1)]])
        rows = shapely.polygons(ends[(_CORNERS[:, axis] > 0) * 1].swapaxes(0, 1) + _CORNERS @ self.cell * 0.51)
        return shapely.union_all(rows)


@remembered
def spots_of(shape: BaseGeometry) -> Spots:
    """On a grid along the shape's own edges, so that turning a model moves no load."""
    angle, area = edge_directions(shape)[0], shape.area
    c, s, (x, y) = cos(angle), sin(angle), corners_of(shape)[0]
    (left, right), (low, high) = extents(shape, angle, (x, y))
    length, breadth = right - left, high - low
    step = ALONG_LINE if thickness_of(shape) <= NARROW else max(OVER_AREA, sqrt(area / MOST_SPOTS))
    step = max(step, sqrt(length * breadth / (40 * MOST_SPOTS)))
    along, across = (1 if size <= NARROW + 1e-3 else ceil(size / step - 0.013) for size in (length, breadth))
    cell = np.array([(c * length / along, s * length / along), (-s * breadth / across, c * breadth / across)])
    origin, grid = np.array([x + left * c - low * s, y + left * s + low * c]), _grid(along, across)
    if area > 0.999 * length * breadth:
        return Spots(grid @ cell + origin, np.full(len(grid), area / len(grid)), cell)
    inverse = np.linalg.inv(cell)
    centres, areas = _parts_of_cells(shapely.transform(shape, lambda points: (points - origin) @ inverse), grid)
    kept = areas > 0.01 * areas.max()
    return Spots(centres[kept] @ cell + origin, areas[kept] * area / areas[kept].sum(), cell)


@lru_cache(maxsize=256)
def _grid(along: int, across: int) -> Array:
    """The middles of unit squares."""
    return np.asarray(np.indices((along, across)).reshape(2, -1).T + 0.5)


def _parts_of_cells(shape: BaseGeometry, grid: Array) -> tuple[Array, Array]:
    """The centroid and the area of what a shape covers of each unit square. Only those on its outline are cut."""
    centres, areas, outline = grid.copy(), np.asarray(shapely.contains_xy(shape, *grid.T), dtype=float), shape.boundary
    shapely.prepare(outline)
    (cut,) = np.nonzero(shapely.intersects(outline, shapely.box(*(grid - 0.4999).T, *(grid + 0.4999).T)))
    parts = np.array([shapely.clip_by_rect(shape, x - 0.5, y - 0.5, x + 0.5, y + 0.5) for x, y in grid[cut].tolist()])
    if len(cut):
        areas[cut] = shapely.area(parts)
        centres[cut[areas[cut] > 0]] = shapely.get_coordinates(shapely.centroid(parts[areas[cut] > 0]))
    return centres, areas
