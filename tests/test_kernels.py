"""Bodies of which a geometry kernel would leave out a part in silence. The expected volumes are plane geometry's."""

from math import pi

import pytest

from builder import rectangle
from cltcheck.processes import CAN_FORK
from cltcheck_connectors.ifc import geometry
from cltcheck_connectors.ifc.model import open_model
from cltcheck_engine.building.solid import Solid
from exporters import clip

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


def volume(scene, element, threads=1):
    """Or why it has none."""
    model = open_model(path := scene.save(), path.read_bytes())
    model.threads, model.forks = threads, CAN_FORK
    (found,) = dict(geometry.meshes(model, geometry.pieces_of(model.file.by_guid(element.GlobalId)))).values()
    return found if isinstance(found, str) else Solid(found).volume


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


def prism_of_faces(scene, outline):
    f = scene.file
    low, high = ([scene._point((x, y, z)) for x, y in outline] for z in (0, 1))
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
