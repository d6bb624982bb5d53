"""Areas in plan: how they are cut, joined and measured."""

from itertools import pairwise
from math import atan2, cos, hypot, pi, sin
from operator import itemgetter

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..memo import remembered

# Below this, two coordinates are the same: exporters round, and a rotation adds noise.
TOLERANCE = 5e-4
# The widest gap between elements that touch.
GAP = 0.05 + TOLERANCE
_NO_AREA = shapely.MultiPolygon()


def polygons(shape: BaseGeometry) -> list[Polygon]:
    if isinstance(shape, Polygon):
        return [] if shape.is_empty else [shape]
    return [part for part in shapely.get_parts(shape) if isinstance(part, Polygon) and not part.is_empty]


@remembered
def grown(shape: BaseGeometry, distance: float) -> BaseGeometry:
    return shape.buffer(distance, join_style="mitre")


@remembered
def common(first: BaseGeometry, second: BaseGeometry) -> BaseGeometry:
    return first.intersection(second)


def overlaps(first: BaseGeometry, second: BaseGeometry, radius: float) -> bool:
    """Whether a circle fits where both are."""
    if (area := (both := common(first, second)).area) < pi * radius**2:
        return False
    # All that lies within the radius of an edge has less area than this.
    return area > radius * both.length + radius**2 * len(corners_of(both)) or not both.buffer(-radius).is_empty


def corners_of(shape: BaseGeometry) -> list[list[float]]:
    """Of all its rings, each closed. A few numbers are quicker in a list than in an array."""
    corners: list[list[float]] = shapely.get_coordinates(shape).tolist()
    return corners


def rings_in(shape: BaseGeometry, with_holes: bool = True) -> list[list[list[float]]]:
    if isinstance(shape, Polygon) and 0 < len(corners := corners_of(shape)) < 8:  # too few for a hole
        return [corners]
    rings = (ring for part in polygons(shape) for ring in (part.exterior, *(part.interiors if with_holes else ())))
    return [shapely.get_coordinates(ring).tolist() for ring in rings]


@remembered
def merged(*shapes: BaseGeometry) -> BaseGeometry:
    return shapes[0] if len(shapes) == 1 and isinstance(shapes[0], Polygon) else shapely.union_all(shapes)


@remembered
def edge_directions(shape: BaseGeometry) -> list[float]:
    """The directions of the outer edges in [0, pi), the one with the most length first."""
    lengths: dict[float, float] = {}
    for ring in rings_in(shape, with_holes=False):
        steps = [(hypot(x1 - x0, y1 - y0), atan2(y1 - y0, x1 - x0) % pi) for (x0, y0), (x1, y1) in pairwise(ring)]
        for length, angle in sorted(steps, key=itemgetter(0), reverse=True):
            for known in lengths:
                if angle_between(known, angle) < 0.01:
                    lengths[known] += length
                    break
            else:
                lengths[angle] = length
    return sorted(lengths, key=lengths.__getitem__, reverse=True)


def centre(shape: BaseGeometry) -> tuple[float, float]:
    ((x, y),) = corners_of(shape.centroid)
    return x, y


def angle_between(first: float, second: float) -> float:
    """Between two lines, so at most a right angle."""
    return abs((first - second + pi / 2) % pi - pi / 2)


def extent(shape: BaseGeometry, angle: float, origin: tuple[float, float] = (0.0, 0.0)) -> tuple[float, float]:
    """The interval that the shape covers along a direction."""
    c, s, (x0, y0) = cos(angle), sin(angle), origin
    along = [(x - x0) * c + (y - y0) * s for x, y in corners_of(shape)]
    along.sort()
    return along[0], along[-1]


def extents(
    shape: BaseGeometry, angle: float, origin: tuple[float, float] = (0.0, 0.0)
) -> tuple[tuple[float, float], tuple[float, float]]:
    """Along a direction, and across it to the left."""
    c, s, (x0, y0), corners = cos(angle), sin(angle), origin, corners_of(shape)
    along = sorted([(x - x0) * c + (y - y0) * s for x, y in corners])
    across = sorted([(y - y0) * c - (x - x0) * s for x, y in corners])
    return (along[0], along[-1]), (across[0], across[-1])


@remembered
def dimensions(shape: BaseGeometry) -> tuple[float, float]:
    """Length and breadth along the shape's own main direction."""
    (left, right), (low, high) = extents(shape, edge_directions(shape)[0])
    return max(right - left, high - low), min(right - left, high - low)


def thickness_of(shape: BaseGeometry) -> float:
    """Of a straight, bent or curved strip: the short side of the rectangle with its area and perimeter."""
    half = shape.length / 2
    return float(half - max(half**2 - 4 * shape.area, 0.0) ** 0.5) / 2


@remembered
def without(shape: BaseGeometry, other: BaseGeometry) -> BaseGeometry:
    return shape.difference(other)


def areas_of(shape: BaseGeometry) -> BaseGeometry:
    """Without the lines, points and hairline slivers that a cut leaves."""
    if not (area := shape.area):
        return _NO_AREA
    return shape if isinstance(shape, Polygon) and area > TOLERANCE * shape.length else _areas_of(shape)


@remembered
def _areas_of(shape: BaseGeometry) -> BaseGeometry:
    parts = [part for part in polygons(shape) if part.area > TOLERANCE * part.length]
    return parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)


def without_spikes(shape: BaseGeometry) -> BaseGeometry:
    """A cut along an edge leaves a hairline on the rest, which would double its perimeter and so halve its width."""
    if len(corners_of(shape)) <= 5:
        return shape
    opened = areas_of(grown(grown(shape, -TOLERANCE), TOLERANCE))
    return opened if 0 < opened.length < 0.99 * shape.length else shape
