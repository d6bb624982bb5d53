"""What authoring tools write. Each model is drawn with known spans."""

import os
import sys
import zipfile
from math import cos, pi, radians, sin, tan

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_psets

import cltcheck
from builder import band, rectangle
from cltcheck.pipeline.run import Options, run
from cltcheck.processes import CAN_FORK
from cltcheck_connectors import files
from cltcheck_connectors.ifc import geometry, kernel, step
from cltcheck_engine.building.recesses import remaining_share
from cltcheck_engine.sections.notation import parse_layup
from exporters import axes, clip
from support import STATED, Scene, checks, rule, topics, value

OUTLINE = rectangle(0, 0, 4, 6)


@pytest.fixture
def room(scene):
    scene.walls_at(0, 4)
    return scene


def body(element):
    return element.Representation.Representations[0]


def layer_set(scene, *layers):
    f = scene.file
    return f.createIfcMaterialLayerSet([f.createIfcMaterialLayer(scene.material(n), t * 1000) for n, t in layers])


def bodiless(scene, ifc_class, name):
    whole = scene.solid(ifc_class, name, OUTLINE, 3, 1)
    whole.Representation = None
    return whole


def assert_plain_floor(floor):
    assert (floor.status, value(floor, "spans_m"), sum(value(floor, "layers_m"))) == ("pass", (4,), pytest.approx(0.16))


@pytest.mark.parametrize("ifc_class", ["IfcSlab", "IfcPlate", "IfcBuildingElementProxy", "IfcMember"])
@pytest.mark.parametrize("parent", [None, "IfcElementAssembly", "IfcRoof"])
def test_panel_of_any_class_alone_or_as_a_child(room, ifc_class, parent):
    panel = room.solid(ifc_class, "P-01" if parent else "CLT 160 L5s", OUTLINE, 3, 0.16)
    if parent:
        room._aggregate(bodiless(room, parent, "CLT 160 L5s"), panel)
    floor = room.only(STATED + 'snow_load = "1 kN/m2"')
    assert_plain_floor(floor)
    assert (floor.id, value(floor, "use")) == (panel.GlobalId, "roof" if parent == "IfcRoof" else "residential")


def test_slab_split_into_a_part_for_each_layer(room):
    slab = bodiless(room, "IfcSlab", "Floor")
    for name, bottom, depth in (("CLT 160 L5s", 3.0, 0.16), ("Screed", 3.16, 0.05)):
        part = room.solid("IfcBuildingElementPart", name, OUTLINE, bottom, depth)
        room.give_material(part, room.material(name))
        room._aggregate(slab, part)
    room.density("Screed", 2000)
    floor = room.only('[defaults]\ngrade = "C24"\nuse = "residential"')
    assert_plain_floor(floor)
    assert value(floor, "dead_load_pa") == pytest.approx(2000 * 9.81 * 0.05, rel=1e-3)


@pytest.mark.parametrize("usage", [False, True])
@pytest.mark.parametrize("order", [1, -1])
def test_layer_set_on_the_occurrence_in_either_order(room, order, usage):
    layers = layer_set(room, *[("Screed", 0.05), ("CLT 160 L5s", 0.16), ("Gypsum board", 0.01)][::order])
    material = room.file.createIfcMaterialLayerSetUsage(layers, "AXIS3", "NEGATIVE", 0.0) if usage else layers
    room.give_material(room.solid("IfcSlab", "Floor", OUTLINE, 3, 0.22), material)
    floor = room.only()
    assert value(floor, "layup") == "CLT 160 L5s"
    assert value(floor, "dead_load_pa") == pytest.approx((2200 * 0.05 + 1000 * 0.01) * 9.81, rel=1e-3)


def test_constituent_set_with_widths_only_in_quantities(room):
    f, slab, widths = room.file, room.solid("IfcSlab", "Floor", OUTLINE, 3, 0.21), {"Screed": 50, "CLT 160 L5s": 160}
    parts = [f.create_entity("IfcMaterialConstituent", Name=name, Material=room.material(name)) for name in widths]
    room.give_material(slab, f.create_entity("IfcMaterialConstituentSet", MaterialConstituents=parts))
    quantities = [
        f.createIfcPhysicalComplexQuantity(name, None, [f.createIfcQuantityLength("Width", None, None, width)], "Layer")
        for name, width in widths.items()
    ]
    # Areas in another unit than lengths, and wrong as well: they are never read.
    quantities.append(f.createIfcQuantityArea("NetArea", None, None, 999.0))
    definition = room._rooted("IfcElementQuantity", Name="Qto_SlabBaseQuantities", Quantities=quantities)
    room._rooted("IfcRelDefinesByProperties", RelatedObjects=[slab], RelatingPropertyDefinition=definition)
    floor = room.only()
    assert (value(floor, "layup"), value(floor, "spans_m")) == ("CLT 160 L5s", (4,))


def test_timber_plate_that_is_not_named_as_clt_is_listed(room):
    room.give_material(room.solid("IfcPlate", "P-01", OUTLINE, 3, 0.16), room.material("Spruce"))
    assert [(slab.name, slab.possible_clt) for slab in room.run().skipped] == [("P-01", True)]


def test_slab_in_separate_pieces_is_as_good_as_its_worst(room):
    slab, other = room.panel(), room.solid("IfcSlab", "", rectangle(10, 0, 17, 6), 3, 0.16)
    body(slab).Items += body(other).Items
    other.Representation = None
    room.walls_at(10, 17)
    floor = room.only()
    assert (floor.status, value(floor, "spans_m")) == ("fail", (7,))


def test_curved_edge_on_a_curved_wall(scene):
    f = scene.file

    def bow(element, points, segments):
        kinds = {2: f.createIfcLineIndex, 3: f.createIfcArcIndex}
        corners = f.createIfcCartesianPointList2D([[1000.0 * x, 1000.0 * y] for x, y in points])
        curve = f.createIfcIndexedPolyCurve(corners, [kinds[len(one)](one) for one in segments])
        body(element).Items[0].SweptArea.OuterCurve = curve

    bow(scene.panel(), [(0, 0), (3.5, 0), (4, 3), (3.5, 6), (0, 6)], [(1, 2), (2, 3, 4), (4, 5), (5, 1)])
    _, curved = scene.walls_at(0, 4)
    sides = [(3.55, 0), (4.05, 3), (3.55, 6), (3.45, 6), (3.95, 3), (3.45, 0)]
    bow(curved, sides, [(1, 2, 3), (3, 4), (4, 5, 6), (6, 1)])
    floor = scene.only()
    assert (floor.status, value(floor, "spans_m")) == ("pass", pytest.approx((4,), abs=0.02))


def test_elliptical_and_hexagonal_voids_in_the_profile(room):
    f, solid = room.file, body(room.panel()).Items[0]
    ellipse = f.createIfcEllipse(f.createIfcAxis2Placement2D(room._point((1, 1))), 150.0, 100.0)
    corners = [room._point((3 + 0.1 * cos(i * pi / 3), 4 + 0.1 * sin(i * pi / 3))) for i in range(6)]
    voids = [ellipse, f.createIfcPolyline([*corners, corners[0]])]
    solid.SweptArea = f.createIfcArbitraryProfileDefWithVoids("AREA", None, solid.SweptArea.OuterCurve, voids)
    floor = room.only()
    assert_plain_floor(floor)
    assert "leave 92% of the width" in " ".join(floor.notes)  # 0.2 m of a 2.4 m panel


def test_a_finely_drawn_hole_takes_its_whole_width(room):
    circle = [(2 + 0.1 * cos(i * pi / 100), 3 + 0.1 * sin(i * pi / 100)) for i in range(200)]
    room.cut(room.panel(), circle, 2.9, 1)
    assert "leave 92% of the width" in " ".join(room.only().notes)  # 0.2 m of a 2.4 m panel


def test_what_a_recess_leaves_of_a_layup():
    """By Steiner's theorem: without one face, 40 mm plies lie 60 mm apart."""
    whole, left = 3 * 40**3 / 12 + 2 * 40 * 60**2, 2 * 40**3 / 12 + 2 * 40 * 30**2
    assert remaining_share(parse_layup("40-20-40-20-40"), 0.04) == pytest.approx(left / whole)


@pytest.mark.parametrize(("recess", "width"), [(rectangle(1, 2, 2, 2.6), 0.25), (rectangle(2, -1, 2.1, 7), 1.0)])
def test_a_recess_is_no_hole_but_weakens_the_panel(tmp_path, room, recess, width):
    room.cut(room.panel(), recess, 3.14, 1)
    plain = Scene(tmp_path)
    plain.panel(), plain.walls_at(0, 4)
    floor, whole = room.only(), plain.only()
    kept = 1 - width * (1 - remaining_share(parse_layup("CLT 160 L5s"), 0.02))
    assert (value(floor, "spans_m"), topics(floor)) == ((4,), {"Recess"})
    before, after = (checks(one)["ec5.bending"].utilisation for one in (whole, floor))
    assert after == pytest.approx(before / kept, rel=0.01)
    assert floor.quantities["frequency_hz"] == pytest.approx(whole.quantities["frequency_hz"] * kept**0.5, rel=0.02)


def test_half_laps_and_small_pockets_do_not_matter(room):
    slab = room.panel()
    room.cut(slab, rectangle(-1, 5.9, 5, 7), 3.08, 1)
    room.cut(slab, rectangle(2, 2, 2.2, 2.2), 3.12, 1)
    assert_plain_floor(room.only())


@pytest.mark.parametrize(
    ("outline", "bottom", "depth"), [(rectangle(1, -1, 3, 7), 3.08, 1), (rectangle(-1, 1, 1, 3), 2, 1.03)]
)
def test_deep_recess_or_notched_bearing_is_not_checked(room, outline, bottom, depth):
    room.cut(room.panel(), outline, bottom, depth)
    assert "depth varies" in room.only().reason


@pytest.mark.parametrize("degrees", [2, 30, 55])
def test_sloping_roof_spans_along_its_slope(scene, degrees):
    angle = radians(degrees)
    normal = (-sin(angle), 0, cos(angle))
    roof = scene.panel(0, 0, 3 / cos(angle), 6, role="ROOF")
    roof.ObjectPlacement.RelativePlacement = axes(scene, (0, 0, 3), normal, (cos(angle), 0, sin(angle)))
    for wall in scene.walls_at(0, 3, top=4 + 3 * tan(angle)):
        clip(scene, wall, (0, 0, 3), normal)
    floor = scene.only()
    assert value(floor, "spans_m") == pytest.approx((3 / cos(angle),), abs=0.02)
    assert floor.utilisation and f"slopes at {degrees}.0 degrees" in " ".join(floor.notes)


def test_steep_roof_is_not_checked(room):
    room.panel().ObjectPlacement.RelativePlacement = axes(room, (0, 0, 3), (-0.94, 0, 0.342), (0.342, 0, 0.94))
    assert "slopes at 70.0 degrees" in room.only().reason


def test_orphaned_unit_assignment_is_ignored(room):
    room.panel()
    project = room.file.by_type("IfcProject")[0]
    project.UnitsInContext.Units = room._units("ft").Units
    project.UnitsInContext = room._units("mm")
    assert_plain_floor(room.only())


def test_duplicate_and_malformed_global_ids(scene):
    for x, (span, name) in enumerate([(4, "twice"), (7, "twice"), (4, "not a guid!"), (4, "")]):
        scene.panel(10 * x, 0, 10 * x + span, 6).GlobalId = name
        scene.walls_at(10 * x, 10 * x + span)
    results = scene.run(out=scene.folder)
    written = ifcopenshell.open(scene.folder / "model.checked.ifc")
    statuses = [get_psets(slab)["CLTCheck_Result"]["Status"] for slab in written.by_type("IfcSlab")]
    assert statuses == [floor.status for floor in results.floors] == ["pass", "fail", "pass", "pass"]
    assert "2 floors share the GlobalId twice" in results.warnings[0]


def test_steel_i_beam_has_its_own_second_moment(tmp_path):
    """IPE 300 without its fillets, beside a solid steel bar of the same second moment."""
    inertia, found = (150 * 300**3 - 142.9 * 278.6**3) / 12, []
    for is_profile in (True, False):
        scene = Scene(tmp_path)
        scene.panel(), scene.walls_at(0)
        beam = scene.beam((4, 0), (4, 6), 3, 0.15, (12 * inertia / 150) ** (1 / 3) / 1000, "Steel S355")
        if is_profile:
            solid = body(beam).Items[0]
            solid.SweptArea = scene.file.createIfcIShapeProfileDef("AREA", None, None, 150.0, 300.0, 7.1, 10.7)
            solid.Position, solid.Depth = axes(scene, (4, 6, 0), (0, -1, 0), (1, 0, 0)), 6000.0
            beam.ObjectPlacement = scene._at(2.85)
        found.append(checks(scene.only())["hamm.stiffness"].value)
    assert found[0] == pytest.approx(found[1], rel=0.01)


def test_studs_and_beams_exported_as_members(scene):
    scene.panel(), scene.walls_at(0)
    for i in range(11):
        stud = scene.solid("IfcMember", "Stud", band((4, 0.594 * i), (4, 0.594 * i + 0.06), 0.16), 0, 3)
        scene.give_material(stud, scene.material("Timber C24"))
    assert value(scene.only(), "spans_m") == (4,)


def test_use_from_a_space_s_classification(room):
    room.panel()
    reference = room.file.createIfcClassificationReference(None, "SL_20_15_59", "Offices")
    space = room.space("1.01", OUTLINE, 3.16)
    room._rooted("IfcRelAssociatesClassification", RelatedObjects=[space], RelatingClassification=reference)
    assert value(room.only(), "use") == "office"


def test_a_firm_s_own_properties(room):
    slab = room.panel(name="Floor", layers=[("Material 1", 0.16)])
    room.properties(slab, "Firm", {"Build-up": "40-20-40-20-40", "qk": 3.5, "Other": "x"})
    floor = room.only(STATED + '[properties]\n"Firm.Build-up" = "layup"\nqk = "live_load [kN/m2]"')
    assert (value(floor, "live_load_pa"), floor.inputs["layers_m"].origin) == (3500, "model")
    with pytest.raises(cltcheck.InputError, match="properties"):
        room.run('[properties]\nqk = "lve_load"')


def test_analysis_model_with_edge_supports_and_load_cases(scene):
    f = scene.file

    def item(ifc_class, topology, **attributes):
        shape = f.createIfcTopologyRepresentation(scene._context, "Reference", topology.is_a()[3:], [topology])
        representation = f.createIfcProductDefinitionShape(None, None, [shape])
        return scene._rooted(ifc_class, ObjectPlacement=scene._at(3), Representation=representation, **attributes)

    loop = f.createIfcPolyLoop([scene._point((x, y, 0)) for x, y in OUTLINE])
    face = f.createIfcFace([f.createIfcFaceOuterBound(loop, True)])
    slab = item("IfcStructuralSurfaceMember", face, Name="CLT 160 L5s", Thickness=160.0, PredefinedType="SHELL")
    rigid = f.createIfcBoundaryEdgeCondition(None, *[f.createIfcBoolean(True)] * 3)
    for x in (0, 4):
        edge = f.createIfcEdge(*(f.createIfcVertexPoint(scene._point((x, y, 0))) for y in (0, 6)))
        item("IfcStructuralCurveConnection", edge, AppliedCondition=rigid)
    for source, z in (("DEAD_LOAD_G", -0.001), ("COMPLETION_G1", -0.0002), ("LIVE_LOAD_Q", -0.003), ("WIND_W", -0.01)):
        load = f.createIfcStructuralLoadPlanarForce(None, 0.0, 0.0, z)
        action = scene._rooted("IfcStructuralPlanarAction", AppliedLoad=load, GlobalOrLocal="GLOBAL_COORDS")
        scene._rooted("IfcRelConnectsStructuralActivity", RelatingElement=slab, RelatedStructuralActivity=action)
        case = scene._rooted("IfcStructuralLoadCase", PredefinedType="LOAD_CASE", ActionSource=source)
        scene._rooted("IfcRelAssignsToGroup", RelatedObjects=[action], RelatingGroup=case)
    results = scene.run(out=scene.folder)
    assert [value(results.floors[0], name) for name in ("spans_m", "dead_load_pa", "live_load_pa")] == [
        (4,),
        1200,
        3000,
    ]
    assert "only permanent, imposed and snow loads are applied" in " ".join(results.floors[0].assumptions)
    written = ifcopenshell.open(scene.folder / "model.checked.ifc")
    assert get_psets(written.by_guid(slab.GlobalId))["CLTCheck_Result"]["Span"] == 4000


CRASHING_KERNEL = """
import os
from cltcheck_connectors.ifc import kernel
build = kernel._triangles
kernel._triangles = lambda shape: os._exit(139) if "crash" in shape.name else build(shape)
kernel.serve()
"""


def test_a_crash_of_the_geometry_library_costs_one_element(room, monkeypatch):
    room.panel(0, 10, 4, 16, name="CLT crash"), room.panel()
    geometry.KERNEL.stop()
    monkeypatch.setattr(geometry, "COMMAND", [sys.executable, "-c", CRASHING_KERNEL])
    try:
        bad, good = room.run().floors
    finally:
        geometry.KERNEL.stop()
    assert (bad.status, good.status) == ("not_checked", "pass")
    assert "crashed" in bad.reason


@pytest.mark.skipif(not CAN_FORK, reason="only on Linux does the command fork for geometry")
def test_a_crash_in_a_fork_costs_one_element_too(room, monkeypatch):
    room.panel(0, 10, 4, 16, name="CLT crash"), room.panel()
    build = kernel._triangles
    monkeypatch.setattr(kernel, "_triangles", lambda shape: os._exit(139) if "crash" in shape.name else build(shape))
    bad, good = run([room.save()], Options(owns_process=True)).results.floors
    assert (bad.status, "crashed" in bad.reason, good.status.startswith("pass")) == ("not_checked", True, True)


def test_files_beyond_the_limits_are_refused(room, monkeypatch):
    with zipfile.ZipFile(packed := room.folder / "a.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(room.save(), "a.ifc")
    monkeypatch.setattr(step, "LARGEST_FILE", 1000)
    with pytest.raises(cltcheck.InputError, match="unpacks to over"):
        cltcheck.check(packed)
    monkeypatch.setattr(files, "LARGEST_FILE", 1000)
    with pytest.raises(cltcheck.InputError, match="it is over"):
        cltcheck.check(room.save())


def test_stated_span_direction_is_in_world_axes_on_a_turned_site(tmp_path):
    scene = Scene(tmp_path, rotation=40.0, offset=(480_000.0, 5_300_000.0, 300.0), unit="ft")
    scene.panel(), scene.walls_at(0, 4)
    assert value(scene.only(rule(span_direction=40)), "spans_m") == (4,)


def test_a_narrow_clt_plate_and_an_unread_analysis_model_are_reported(room):
    room.panel(), room.solid("IfcPlate", "CLT infill", rectangle(0, 6, 4, 6.3), 3, 0.16)
    room._rooted("IfcStructuralSurfaceMember", PredefinedType="SHELL")
    results = room.run()
    assert [(slab.name, slab.possible_clt) for slab in results.skipped] == [("CLT infill", True)]
    assert "analysis model is not read" in results.warnings[0]
