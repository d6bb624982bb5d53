"""Redraws as plain polygons the profiles that every kernel gets wrong in silence.

Those are the derived and mirrored ones, and those whose outlines touch or cross themselves or each other.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import ifcopenshell.geom
import ifcopenshell.util.element
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .relations import Entity, optional

BRIDGE = 5e-5  # m; joins parts that meet in a point
_MALFORMED = AttributeError, TypeError, ValueError, RuntimeError  # it will then fail with the cause


def mend_outlines(file: Any, metre: float) -> None:
    """Changes the file, so it is for the geometry process's own copy. `metre` is in the model's units."""
    for profile in file.by_type("IfcArbitraryClosedProfileDef"):
        with suppress(*_MALFORMED):
            rings = [_corners_of(curve) for curve in (profile.OuterCurve, *(optional(profile, "InnerCurves") or ()))]
            if min(map(len, rings)) > 2 and not shapely.Polygon(rings[0], rings[1:]).is_valid:
                outer, *holes = map(_enclosed_by, rings)
                area = outer.difference(shapely.union_all(holes).buffer(2 * BRIDGE * metre, join_style="mitre"))
                _replace(file, profile, area.buffer(BRIDGE * metre, join_style="mitre"))
    area_of = cache(lambda number: _meshed_area(file, file.by_id(number), metre))
    for profile in sorted(file.by_type("IfcDerivedProfileDef"), key=_generation):
        with suppress(*_MALFORMED):
            _replace(file, profile, shapely.transform(area_of(profile.ParentProfile.id()), _operator_of(profile)))


def _corners_of(curve: Entity) -> Sequence[Sequence[float]]:
    """None of one that may have arcs."""
    if (kind := curve.is_a()) == "IfcPolyline":
        return [point[0] for point in curve.Points]
    if kind != "IfcIndexedPolyCurve" or not all(one.is_a("IfcLineIndex") for one in curve.Segments or ()):
        return ()
    corners: Sequence[Sequence[float]] = curve.Points.CoordList
    return [corners[i - 1] for one in curve.Segments for i in one[0]] if curve.Segments else corners


def _enclosed_by(ring: Sequence[Sequence[float]]) -> BaseGeometry:
    return shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)


def _generation(profile: Entity, most: int = 20) -> int:
    """A parent is redrawn before what is derived from it."""
    parents = optional(profile, "Profiles") or filter(None, [optional(profile, "ParentProfile")])
    return 1 + max((_generation(one, most - 1) for one in parents), default=0) if most else 0


def _meshed_area(file: Any, profile: Entity, metre: float) -> BaseGeometry:
    make = file.create_entity
    origin = make("IfcAxis2Placement3D", make("IfcCartesianPoint", (0.0, 0.0, 0.0)))
    solid = make("IfcExtrudedAreaSolid", profile, origin, make("IfcDirection", (0.0, 0.0, 1.0)), metre)
    mesh: Any = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), solid)
    triangles = metre * np.reshape(mesh.verts, (-1, 3))[np.reshape(mesh.faces, (-1, 3))]
    on_top = triangles[triangles[..., 2].min(axis=1) > metre / 2, :, :2]
    return shapely.union_all(shapely.polygons(on_top)).simplify(0.0)


def _operator_of(profile: Entity) -> Callable[[Any], Any]:
    """On rows of points. Its axes are those of IFC's function IfcBaseAxis."""
    if profile.is_a("IfcMirroredProfileDef"):
        return lambda points: points * (-1.0, 1.0)
    operator = profile.Operator
    first, second = (axis and complex(*axis.DirectionRatios[:2]) for axis in (operator.Axis1, operator.Axis2))
    x = first or (second / 1j if second else 1 + 0j)
    y = (-1j if second and (second / x).imag < 0 else 1j) * (x := x / abs(x))
    scales = (scale := operator.Scale or 1.0), optional(operator, "Scale2") or scale
    matrix = np.array([(x.real, x.imag), (y.real, y.imag)]) * np.array(scales)[:, None]
    return lambda points: points @ matrix + operator.LocalOrigin.Coordinates[:2]


def profile_of(file: Any, area: shapely.Polygon) -> Entity:
    make, curves = file.create_entity, []
    for ring in (area.exterior, *area.interiors):
        points = [make("IfcCartesianPoint", corner) for corner in ring.coords[:-1]]
        curves.append(make("IfcPolyline", [*points, points[0]]))
    outer, *holes = curves
    if holes:
        return make("IfcArbitraryProfileDefWithVoids", "AREA", None, outer, holes)
    return make("IfcArbitraryClosedProfileDef", "AREA", None, outer)


def _replace(file: Any, profile: Entity, area: BaseGeometry) -> None:
    make, parts = file.create_entity, [profile_of(file, part) for part in shapely.get_parts(area) if part.area]
    if parts:
        redrawn = parts[0] if len(parts) == 1 else make("IfcCompositeProfileDef", "AREA", None, parts)
        for user in file.get_inverse(profile):
            ifcopenshell.util.element.replace_attribute(user, profile, redrawn)
