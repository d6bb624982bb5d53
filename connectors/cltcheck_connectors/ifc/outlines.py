"""Mends extruded outlines that touch or cross themselves. Every kernel gets some of those wrong, in silence."""

from contextlib import suppress
from typing import Any

import shapely

from .relations import Entity

BRIDGE = 5e-5  # m; joins parts that meet in a point


def mend_outlines(file: Any, metre: float) -> None:
    """Changes the file, so it is for the geometry process's own copy. `metre` is in the model's units."""
    for profile in file.by_type("IfcArbitraryClosedProfileDef", include_subtypes=False):
        with suppress(AttributeError, TypeError, ValueError):  # it is malformed, and will fail with the cause
            if len(corners := _corners_of(profile.OuterCurve)) > 3 and not (area := shapely.polygons(corners)).is_valid:
                _redraw(file, profile, area, metre)


def _corners_of(curve: Entity) -> Any:
    """None of one with arcs."""
    if (kind := curve.is_a()) == "IfcPolyline":
        return [point[0] for point in curve.Points]
    return curve.Points.CoordList if kind == "IfcIndexedPolyCurve" and not curve.Segments else ()


def _redraw(file: Any, profile: Entity, drawn: shapely.Polygon, metre: float) -> None:
    area = shapely.make_valid(drawn, method="structure", keep_collapsed=False)
    area = area.buffer(BRIDGE * metre, join_style="mitre")
    if not isinstance(area, shapely.Polygon) or area.is_empty:
        return
    make, curves = file.create_entity, []
    for ring in (area.exterior, *area.interiors):
        points = [make("IfcCartesianPoint", corner) for corner in ring.coords[:-1]]
        curves.append(make("IfcPolyline", [*points, points[0]]))
    profile.OuterCurve = curves[0]
    if curves[1:]:
        with_voids = make("IfcArbitraryProfileDefWithVoids", "AREA", None, curves[0], curves[1:])
        for solid in (one for one in file.get_inverse(profile) if one.is_a("IfcSweptAreaSolid")):
            solid.SweptArea = with_voids
