"""Bodies that a geometry kernel would cut short or distort in silence. The expected values are plane geometry's."""

from math import pi

import numpy as np
import pytest

from builder import rectangle
from cltcheck.processes import CAN_FORK
from cltcheck_connectors.ifc import geometry
from cltcheck_connectors.ifc.model import open_model
from cltcheck_connectors.ifc.omissions import distorted
from cltcheck_connectors.ifc.relations import openings_of
from cltcheck_engine.building.solid import Solid
from exporters import axes, clip

# Each with its area.
OUTLINES = {
    "a spike": ([(1, 1), (3, 1), (3.5, 1), (3, 1), (3, 3), (1, 3)], 4.0),
    "a bow tie": ([(1, 1), (3, 3), (3, 1), (1, 3)], 2.0),
    "two squares that touch": ([(1, 1), (2, 1), (2, 2), (3, 2), (3, 3), (2, 3), (2, 2), (1, 2)], 2.0),
    "a keyhole": ([(1, 1), (3, 1), (3, 3), (1, 3), (1, 2), (2, 2), (2, 2.5), (2.5, 2), (2, 2), (1, 2)], 3.875),
}


def block(scene, outline):
    return scene.solid("IfcBuildingElementProxy", "Block", outline, 0.0, 1.0)


def items_of(element):
    return element.Representation.Representations[0].Items


def joined(element, *items):
    element.Representation.Representations[0].Items = [*items_of(element), *items]
    return element


def solid(scene, element, threads=1):
    """Or why it has none."""
    model = open_model(path := scene.save(), path.read_bytes())
    model.threads, model.forks = threads, CAN_FORK
    found = list(dict(geometry.meshes(model, geometry.pieces_of(model.file.by_guid(element.GlobalId)))).values())
    return found[0] if isinstance(found[0], str) else Solid(np.concatenate(found))


def volume(scene, element, threads=1):
    return getattr(found := solid(scene, element, threads), "volume", found)


def round_profile(scene, x, y, radius):
    f = scene.file
    return f.createIfcCircleProfileDef("AREA", None, f.createIfcAxis2Placement2D(scene._point((x, y))), radius * 1000)


@pytest.mark.parametrize("threads", [1, 2])
def test_each_item_of_a_body_counts_once(scene, threads):
    """A cube, and beside it the lower half of a cylinder."""
    other = block(scene, rectangle(2, 0, 3, 1))
    items_of(other)[0].SweptArea = round_profile(scene, 3, 0, 1.0)
    clip(scene, other, (0, 0, 0.5), (0, 0, 1))
    both = joined(block(scene, rectangle(0, 0, 1, 1)), *items_of(other))
    assert volume(scene, both, threads) == pytest.approx(1 + pi / 2, rel=0.01)


def prism_of_faces(scene, outline, heights=(0, 1)):
    f = scene.file
    low, high = ([scene._point((x, y, z)) for x, y in outline] for z in heights)
    sides = [[low[i - 1], low[i], high[i], high[i - 1]] for i in range(len(outline))]
    bounds = (f.createIfcFaceOuterBound(f.createIfcPolyLoop(loop), True) for loop in (low[::-1], high, *sides))
    return f.createIfcFacetedBrep(f.createIfcClosedShell([f.createIfcFace([bound]) for bound in bounds]))


@pytest.mark.parametrize("threads", [1, 2])
def test_faces_that_the_quick_kernel_drops_are_built_by_the_other(scene, threads):
    outline, area = OUTLINES["a spike"]
    both = joined(block(scene, rectangle(-2, 0, -1, 1)), prism_of_faces(scene, outline))
    assert volume(scene, both, threads) == pytest.approx(1 + area, rel=1e-3)


def test_a_face_with_no_area_is_no_loss(scene):
    faces = prism_of_faces(scene, [(1, 1), (2, 1), (2, 1), (2, 2), (1, 2)])
    assert volume(scene, joined(block(scene, rectangle(-2, 0, -1, 1)), faces)) == pytest.approx(2.0)


@pytest.mark.parametrize("is_a_hole", [False, True])
def test_a_line_with_no_length_is_a_loss_only_if_its_solid_fails(scene, is_a_hole):
    f, (item,) = scene.file, items_of(block(scene, rectangle(2, 0, 3, 1)))
    outline = item.SweptArea.OuterCurve
    dot = f.createIfcPolyline(outline.Points[:1] * 2)
    if is_a_hole:
        item.SweptArea = f.createIfcArbitraryProfileDefWithVoids("AREA", None, outline, [dot])
    else:
        segments = [f.createIfcCompositeCurveSegment("CONTINUOUS", True, curve) for curve in (dot, outline)]
        item.SweptArea.OuterCurve = f.createIfcCompositeCurve(segments, False)
    found = volume(scene, joined(block(scene, rectangle(0, 0, 1, 1)), item))
    assert "invalid" in found if is_a_hole else found == pytest.approx(2.0)


@pytest.mark.parametrize("name", OUTLINES)
def test_an_outline_that_touches_itself_gives_its_area(scene, name):
    outline, area = OUTLINES[name]
    assert volume(scene, block(scene, outline)) == pytest.approx(area, rel=1e-3)


@pytest.mark.parametrize("is_round", [False, True])
@pytest.mark.parametrize("name", OUTLINES)
def test_an_opening_that_touches_itself_is_cut_and_so_are_the_others(scene, name, is_round):
    (outline, area), host = OUTLINES[name], block(scene, rectangle(0, 0, 4, 4))
    if is_round:
        items_of(host)[0].SweptArea = round_profile(scene, 2, 2, 3.0)
    whole = volume(scene, host)
    scene.cut(host, outline, -1, 3), scene.cut(host, rectangle(0.2, 0.2, 0.7, 0.7), -1, 3)
    assert whole - volume(scene, host) == pytest.approx(area + 0.25, abs=0.01)


@pytest.mark.parametrize(("depth", "is_lost"), [(-1000.0, True), (0.0, False)])
def test_an_invalid_item_is_not_left_out_in_silence(scene, depth, is_lost):
    (item,) = items_of(block(scene, rectangle(2, 0, 3, 1)))
    item.Depth = depth
    found = volume(scene, joined(block(scene, rectangle(0, 0, 1, 1)), item))
    assert "invalid" in found if is_lost else found == pytest.approx(1.0)


def test_a_floor_whose_opening_cannot_be_cut_does_not_pass_as_a_whole_one(scene):
    slab, _ = scene.panel(), scene.walls_at(0, 4)
    assert scene.only().status == "pass"
    scene.cut(slab, rectangle(1, 1, 3, 5), 3.5, -1)
    found = scene.only()
    assert found.status == "not_checked" and "of an opening is invalid" in found.reason


@pytest.mark.parametrize("gap", [1e-6, 4e-4])
def test_an_opening_that_stops_a_hair_short_of_the_top_is_a_hole(scene, gap):
    scene.cut(host := block(scene, rectangle(0, 0, 4, 4)), rectangle(1, 1, 3, 3), 0, 1 - gap)
    assert solid(scene, host).plan.area == pytest.approx(12)


def test_an_opening_of_any_kind_cuts_the_layers_of_its_element(scene):
    host, f = block(scene, rectangle(0, 0, 4, 4)), scene.file
    host.Representation = None
    for bottom in (0, 0.5):
        scene._aggregate(host, scene.solid("IfcBuildingElementPart", "Layer", rectangle(0, 0, 4, 4), bottom, 0.5))
    scene.cut(host, rectangle(1, 1, 2, 2), 0, 1)
    cube = f.createIfcCsgSolid(f.createIfcBlock(axes(scene, (1, 1, 0)), 1000.0, 1000.0, 1000.0))
    host.HasOpenings[0].RelatedOpeningElement.Representation.Representations[0].Items = [cube]
    assert volume(scene, host) == pytest.approx(15)


@pytest.mark.parametrize(
    ("first", "second", "scale", "bounds"),
    [
        (None, None, None, (11, 0, 13, 1)),
        ((0, 1), None, None, (9, 1, 10, 3)),
        (None, (-1, 0), None, (9, 1, 10, 3)),
        ((-1, 0), (0, 1), None, (7, 0, 9, 1)),
        ((1, 0), (0, -1), 2.0, (12, -2, 16, 0)),
    ],
)
def test_a_derived_profile_is_moved_turned_mirrored_and_scaled_once(scene, first, second, scale, bounds):
    """Of a rectangle from (1, 0) to (3, 1), with the origin moved by 10 m."""
    f, (item,) = scene.file, items_of(element := block(scene, rectangle(0, 0, 1, 1)))
    parent = f.createIfcRectangleProfileDef("AREA", None, f.createIfcAxis2Placement2D(scene._point((2, 0.5))), 2e3, 1e3)
    ways = (way and f.createIfcDirection(list(map(float, way))) for way in (first, second))
    operator = f.createIfcCartesianTransformationOperator2D(*ways, scene._point((10, 0)), scale)
    item.SweptArea = f.createIfcDerivedProfileDef("AREA", None, parent, operator)
    assert solid(scene, element).plan.bounds == pytest.approx(bounds, abs=1e-6)


def test_a_mirrored_keyhole_keeps_its_hole(scene):
    outline, area = OUTLINES["a keyhole"]
    (item,) = items_of(element := block(scene, outline))
    item.SweptArea = scene.file.create_entity("IfcMirroredProfileDef", "AREA", None, item.SweptArea)
    plan = solid(scene, element).plan
    assert (plan.area, *plan.bounds) == pytest.approx((area, -3, 1, -1, 3), abs=1e-3)


@pytest.mark.parametrize("low", [0, -1])
def test_a_void_that_touches_or_crosses_the_outline_is_a_notch(scene, low):
    (item,) = items_of(host := block(scene, rectangle(0, 0, 4, 4)))
    (void,) = items_of(block(scene, rectangle(1, low, 3, 3)))
    curves = item.SweptArea.OuterCurve, [void.SweptArea.OuterCurve]
    item.SweptArea = scene.file.createIfcArbitraryProfileDefWithVoids("AREA", None, *curves)
    assert volume(scene, host) == pytest.approx(10, rel=1e-3)


def copy_of(scene, element, **operator):
    f = scene.file
    shape = f.createIfcShapeRepresentation(scene._context, "Body", "SweptSolid", items_of(element))
    source = f.createIfcRepresentationMap(axes(scene, (0, 0, 0)), shape)
    kind = "IfcCartesianTransformationOperator3DnonUniform"
    return f.createIfcMappedItem(source, f.create_entity(kind, LocalOrigin=scene._point((0, 0, 0)), **operator))


def test_a_mirrored_copy_and_an_item_that_is_inside_out_add_their_volumes(scene):
    half, way = block(scene, rectangle(0, 0, 2, 1)), scene.file.createIfcDirection
    mirrored = copy_of(scene, half, Axis1=way((-1.0, 0.0, 0.0)), Axis2=way((0.0, 1.0, 0.0)))
    inside_out = prism_of_faces(scene, rectangle(0, 0, 1, 1)[::-1], (1, 2.3))
    whole = joined(block(scene, rectangle(0, 2, 5, 4)), copy_of(scene, half), mirrored, inside_out)
    assert volume(scene, whole) == pytest.approx(10 + 2 + 2 + 1.3)


def test_a_cavity_still_takes_its_volume(scene):
    scene.cut(host := block(scene, rectangle(0, 0, 4, 4)), rectangle(1, 1, 3, 3), 0.25, 0.5)
    assert volume(scene, host) == pytest.approx(14)


def test_a_stretched_copy_is_read_only_if_it_has_no_opening(scene):
    element = block(scene, rectangle(0, 0, 1, 1))
    element.Representation.Representations[0].Items = [copy_of(scene, element, Scale=4.0, Scale2=6.0, Scale3=0.2)]
    assert solid(scene, element).high == pytest.approx([4, 6, 0.2])
    scene.cut(element, rectangle(1, 1, 2, 2), -1, 3)
    assert "scaled differently" in solid(scene, element)


def test_a_copy_with_an_opening_does_not_stand_for_the_others(scene):
    first, second = (block(scene, rectangle(0, 0, 1, 1)) for _ in range(2))
    second.Representation.Representations[0].Items = items_of(first)
    assert geometry.shared_shape_of(first) == geometry.shared_shape_of(second) != ()
    scene.cut(first, rectangle(0.1, -1, 2, 2), -1, 3)
    assert geometry.shared_shape_of(first) == ()


def test_a_drawing_that_is_listed_first_is_not_the_body(scene):
    shapes = (element := block(scene, rectangle(0, 0, 2, 1))).Representation
    lines = [items_of(element)[0].SweptArea.OuterCurve]
    drawing = scene.file.createIfcShapeRepresentation(scene._context, "Body", "Curve2D", lines)
    shapes.Representations = [drawing, *shapes.Representations]
    assert volume(scene, element) == pytest.approx(2)


def test_a_broken_relation_spares_the_other_bodies(scene):
    stretched, looped, cut = (block(scene, rectangle(0, 0, 1, 1)) for _ in range(3))
    stretched.Representation.Representations[0].Items = [copy_of(scene, stretched, Scale2=2.0)]
    scene._aggregate(looped, looped)
    scene._rooted("IfcRelVoidsElement", RelatingBuildingElement=cut)
    assert (openings_of(looped), distorted(scene.file, {cut.id(): 0})) == ([], {})
    assert volume(scene, stretched) == pytest.approx(2)
