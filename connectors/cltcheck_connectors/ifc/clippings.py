"""Turns the half spaces that clip an extrusion into boxes. The quick kernel cuts those rightly, and half spaces not."""

from math import hypot
from typing import Any, Self

import shapely

from .outlines import profile_of
from .relations import Entity, optional

NEAR = 200.0  # m from a body's own origin, within which it and the origins of its planes must lie
REACH = 10 * NEAR  # of a box, from the origin of its plane
OVERCUT = 5e-5  # m; a boundary is drawn on the faces of its wall, and would leave a film of them


def is_plain(item: Entity) -> bool:
    """It is made of extruded polygons and planes alone."""
    if item.is_a("IfcBooleanResult"):
        tool = item.SecondOperand
        return is_plain(item.FirstOperand) and (is_plain(tool) or (item.Operator == "DIFFERENCE" and _is_plane(tool)))
    return bool(item.is_a() == "IfcExtrudedAreaSolid" and _is_polygon(item.SweptArea))


def _is_polygon(profile: Entity) -> bool:
    if profile.is_a() != "IfcArbitraryClosedProfileDef":
        return bool(profile.is_a() == "IfcRectangleProfileDef")
    curve = profile.OuterCurve
    return bool(curve.is_a() == "IfcPolyline" or (curve.is_a() == "IfcIndexedPolyCurve" and not curve.Segments))


def _is_plane(space: Entity) -> bool:
    if space.is_a() == "IfcPolygonalBoundedHalfSpace":
        is_straight = space.BaseSurface.is_a("IfcPlane") and space.PolygonalBoundary.is_a("IfcPolyline")
        return bool(is_straight and (outline := _outline(space)).area and outline.is_valid)
    return bool(space.is_a() == "IfcHalfSpaceSolid" and space.BaseSurface.is_a("IfcPlane"))


def _outline(space: Entity) -> shapely.Polygon:
    points = [point.Coordinates[:2] for point in space.PolygonalBoundary.Points]
    return shapely.Polygon(points if len(points) > 2 else None)


class Clippings:
    """Within its block, some bodies of a model have boxes for their half spaces."""

    def __init__(self, file: Any, metre: float) -> None:
        """`metre` is in the model's units."""
        self._file, self._metre = file, metre
        self._items: dict[int, tuple[Entity, ...]] = {}  # as they were, by body

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for body, items in self._items.items():
            self._file.by_id(body).Items = items

    def box(self, body: Entity) -> bool:
        """False if a plane has its origin too far away for that."""
        if body.id() in self._items or not any(item.is_a("IfcBooleanResult") for item in body.Items):
            return True
        spaces = (one for one in self._file.traverse(body) if one.is_a("IfcHalfSpaceSolid"))
        places = (place for one in spaces for place in (one.BaseSurface.Position, optional(one, "Position")) if place)
        if any(hypot(*place.Location.Coordinates) > NEAR * self._metre for place in places):
            return False
        self._items[body.id()], body.Items = body.Items, list(map(self._boxed, body.Items))
        return True

    def reach(self, shape: Any, body: Entity) -> bool:
        """Whether the boxes of a body, if it has any, were large enough for the shape that was built of it."""
        return body.id() not in self._items or max(map(abs, shape.geometry.verts), default=0.0) < NEAR

    def _boxed(self, item: Entity) -> Entity:
        if item.is_a("IfcBooleanResult"):
            operands = self._boxed(item.FirstOperand), self._boxed(item.SecondOperand)
            return self._file.create_entity("IfcBooleanResult", item.Operator, *operands)
        if not item.is_a("IfcHalfSpaceSolid"):
            return item
        reach, make = REACH * self._metre, self._file.create_entity
        square = shapely.box(-reach, -reach, reach, reach)
        box = self._prism(square, item.BaseSurface.Position, -1.0 if item.AgreementFlag else 1.0)
        if not item.is_a("IfcPolygonalBoundedHalfSpace"):
            return box
        place, outline = item.Position, _outline(item).buffer(OVERCUT * self._metre, join_style="mitre")
        axis = place.Axis.DirectionRatios if place.Axis else (0.0, 0.0, 1.0)
        below = [
            at - reach / 2 * part / hypot(*axis) for at, part in zip(place.Location.Coordinates, axis, strict=True)
        ]
        start = make("IfcAxis2Placement3D", make("IfcCartesianPoint", below), place.Axis, place.RefDirection)
        return make("IfcBooleanResult", "INTERSECTION", box, self._prism(outline, start, 1.0))

    def _prism(self, outline: shapely.Polygon, position: Entity, way: float) -> Entity:
        make = self._file.create_entity
        profile = profile_of(self._file, shapely.Polygon(outline.exterior))
        direction = make("IfcDirection", (0.0, 0.0, way))
        return make("IfcExtrudedAreaSolid", profile, position, direction, REACH * self._metre)
