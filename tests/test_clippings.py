"""Bodies that planes clip. The expected volumes and heights are those of plane geometry."""

import ifcopenshell
import pytest

from cltcheck.processes import CAN_FORK
from cltcheck_connectors.ifc import geometry, kernel
from cltcheck_connectors.ifc.model import open_model
from cltcheck_engine.building.solid import Solid
from support import Scene


def clipped_wall(folder, unit, agreement, bounded, shift=0.0, plane_shift=0.0):
    """4 m by 0.2 m by 3 m. The plane rises from 2 m to 3 m along it, and its boundary ends at half the length."""
    scene = Scene(folder, unit=unit)
    scene.walls_at(0)
    file = ifcopenshell.open(path := scene.save())
    make, size, wall = file.create_entity, {"m": 1.0, "mm": 1000.0}[unit], file.by_type("IfcWall")[0]

    def point(*place):
        return make("IfcCartesianPoint", [float(size * part) for part in place])

    def outline(length):
        corners = [point(shift + x, y) for x, y in ((0, 0), (length, 0), (length, 0.2), (0, 0.2))]
        return make("IfcPolyline", [*corners, corners[0]])

    origin, up = make("IfcAxis2Placement3D", point(0, 0, 0)), make("IfcDirection", (0.0, 0.0, 1.0))
    profile = make("IfcArbitraryClosedProfileDef", "AREA", None, outline(4))
    axes = make("IfcDirection", (-1.0, 0.0, 4.0)), make("IfcDirection", (4.0, 0.0, 1.0))
    plane = make("IfcPlane", make("IfcAxis2Placement3D", point(shift + plane_shift, 0, 2 + plane_shift / 4), *axes))
    space = (
        make("IfcPolygonalBoundedHalfSpace", plane, agreement, origin, outline(2))
        if bounded
        else make("IfcHalfSpaceSolid", plane, agreement)
    )
    solid = make("IfcExtrudedAreaSolid", profile, origin, up, 3 * size)
    geometry.body_of(wall).Items = [make("IfcBooleanClippingResult", "DIFFERENCE", solid, space)]
    file.write(path)
    return open_model(path, path.read_bytes())


def built(model):
    (found,) = dict(geometry.meshes(model, geometry.pieces_of(model.file.by_type("IfcWall")[0]))).values()
    return Solid(found)


@pytest.mark.parametrize("unit", ["m", "mm"])
@pytest.mark.parametrize(
    ("agreement", "bounded", "area", "height"),
    [(False, False, 10.0, 3.0), (True, False, 2.0, 1.0), (False, True, 10.5, 3.0), (True, True, 7.5, 3.0)],
)
def test_the_quick_kernel_cuts_what_the_plane_does(tmp_path, unit, agreement, bounded, area, height):
    model = clipped_wall(tmp_path, unit, agreement, bounded)
    ((wall, body),) = geometry.pieces_of(model.file.by_type("IfcWall")[0])
    items, request = body.Items, kernel.MeshRequest({wall.id(): body.id()}, False, 1, 1 / model.length)
    solid = Solid(dict(kernel.together(model.file, request))[wall.id()])
    assert (solid.volume, solid.height) == pytest.approx((0.2 * area, height), rel=1e-3)
    assert body.Items == items
    if bounded and not agreement:  # no film is left on the faces that the boundary lies in
        assert solid.section(solid.top - 0.1).length == pytest.approx(4.4, rel=1e-3)


@pytest.mark.parametrize("forks", [False, CAN_FORK])
@pytest.mark.parametrize(("shift", "plane_shift"), [(0, 5000), (5000, 0), (5000, -5000)])
def test_a_wall_or_a_plane_far_from_its_origin_is_cut_too(tmp_path, shift, plane_shift, forks):
    model = clipped_wall(tmp_path, "m", False, False, shift, plane_shift)
    model.forks = forks
    assert built(model).volume == pytest.approx(2.0, rel=1e-3)
