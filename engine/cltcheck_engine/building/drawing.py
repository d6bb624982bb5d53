"""A floor as a plan shows it, in world coordinates."""

from collections.abc import Sequence
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from ..memo import remembered
from .elements import Element, Kind
from .shapes import centre, common, corners_of, grown, merged, polygons, thickness_of

Point = tuple[float, float]
Ring = tuple[Point, ...]
AROUND = 0.4  # m beyond the slab to which its supports are drawn


@dataclass(frozen=True, slots=True)
class ZoneDrawing:
    name: str
    rings: tuple[Ring, ...]
    spot: Point
    room: float
    axes: tuple[tuple[float, ...], ...]  # the origin of its own axes on its top face, and a metre along each
    rows: tuple[str, ...] = ()  # the places of the rows that name a point in it


@dataclass(frozen=True, slots=True)
class IdleMember:
    """A wall, a beam or a post that touches the slab from beneath, and carries none of it."""

    id: str
    name: str
    kind: Kind
    rings: tuple[Ring, ...]


@dataclass(frozen=True, slots=True)
class Drawing:
    rings: tuple[Ring, ...]  # each outline, then its holes, which run the other way
    bottom: float
    top: float
    centre: Point
    spot: Point  # inside the slab, for a label
    room: float  # from there to the nearest edge
    supports: tuple[tuple[Kind, tuple[Ring, ...]], ...]
    zones: tuple[ZoneDrawing, ...] = ()
    idle: tuple[IdleMember, ...] = ()


@remembered
def rings_of(shape: BaseGeometry) -> tuple[Ring, ...]:
    if isinstance(shape, shapely.Polygon) and len(corners := corners_of(shape)) == 5 and thickness_of(shape) > 0.02:
        a, b, c, d, _ = ((round(x, 3), round(y, 3)) for x, y in corners)  # most have four corners, and need no more
        is_anticlockwise = (c[0] - a[0]) * (d[1] - b[1]) > (c[1] - a[1]) * (d[0] - b[0])
        return ((a, b, c, d) if is_anticlockwise else (a, d, c, b),)
    parts = map(shapely.orient_polygons, polygons(shape.simplify(0.005)))
    rings = (ring for part in parts for ring in shapely.get_rings(part))
    return tuple(tuple(map(tuple, shapely.get_coordinates(ring)[:-1].round(3).tolist())) for ring in rings)


@remembered
def spot_in(plan: BaseGeometry, *supports: BaseGeometry) -> tuple[Point, float]:
    """In the middle of the largest field between the supports."""
    field = max(polygons(plan.difference(merged(*supports))) or polygons(plan), key=lambda part: round(part.area, 2))
    middle = field.centroid
    room = middle.distance(field.boundary) if field.contains(middle) else 0.0
    if room < 0.8 * field.area / field.length:
        radius = shapely.maximum_inscribed_circle(field, 0.05)
        middle, room = shapely.Point(radius.coords[0]), radius.length
    return (round(middle.x, 3), round(middle.y, 3)), round(room, 3)


def drawing_of(slab: Element, supports: Sequence[tuple[Kind, BaseGeometry]]) -> Drawing | None:
    if slab.solid is None or (plan := slab.body.plan).is_empty:
        return None
    x, y = centre(plan)
    near = tuple((kind, rings_of(common(shape, grown(plan, AROUND)))) for kind, shape in supports)
    heights = round(slab.body.bottom, 3), round(slab.body.top, 3)
    return Drawing(
        rings_of(plan), *heights, (round(x, 3), round(y, 3)), *spot_in(plan, *(shape for _, shape in supports)), near
    )
