"""Ordinary construction. Expected forces are statics: volume times density times 9.81, and the lever rule.

The room is 4 x 6 m of CLT 160 (420 kg/m3) on two walls, with a stated 1.5 kN/m2 and residential use, 2 kN/m2.
"""

from math import pi

import ifcopenshell
import openpyxl
import pytest

import cltcheck
from builder import band, rectangle
from cltcheck_engine.building.path import finder
from support import STATED, Scene, checks, rule, value

TOP, G = 3.16, 9.81
FLOOR = 0.16 * 420 * G + 1500
CONCRETE, STUDS = (("Concrete", 0.2),), (("Gypsum", 0.0125), ("Metal studs", 0.075), ("Gypsum", 0.0125))


@pytest.fixture
def room(scene):
    scene.panel(-0.05, 0, 4.05)
    scene.walls_at(0, 4)
    return scene


def block(scene, name, corners, bottom, top, material=None, ifc_class="IfcBuildingElementProxy"):
    element = scene.solid(ifc_class, name, rectangle(*corners), bottom, top - bottom)
    if material:
        scene.give_material(element, scene.material(material))
    return element


def member(match, **fields):
    return STATED + f'[[members]]\nmatch = "{match}"\n' + "".join(f'{key} = "{text}"\n' for key, text in fields.items())


def carried(floor):
    return floor.quantities["carried_permanent_n"], floor.quantities["carried_imposed_n"]


def codes(floor):
    return {finding.code for finding in floor.findings}


def left_out(results):
    return {group.code: group.elements for group in results.load_path.left_out}


def force_on(floor, name):
    return sum(one.permanent_n for one in floor.supports if one.name == name)


def lowest(scene, project=STATED, **options):
    results = scene.run(project, **options)
    assert results.load_path.imbalance < 1e-6
    return min(results.floors, key=lambda floor: floor.position_m[2])


# What stands on a floor


def test_a_tank_loads_the_floor_where_it_stands(room):
    block(room, "Tank", (0.6, 2.5, 1.4, 3.5), TOP, TOP + 1, "Water", "IfcTank")
    found, weight = lowest(room), 0.8 * 1000 * G
    assert carried(found) == pytest.approx((weight, 0), abs=1)
    near, far = sorted((one.permanent_n for one in found.supports), reverse=True)
    assert near - far == pytest.approx(weight / 2, rel=0.02)
    assert [(one.name, one.action, one.at_m) for one in found.loads] == [("Tank", "placed", (1.0, 3.0))]


def test_a_wall_across_the_span_bends_it_and_is_mass(room):
    bare = checks(lowest(room))
    room.walls_at(2, bottom=TOP, top=TOP + 2, layers=CONCRETE)
    loaded, line = checks(lowest(room)), 0.2 * 2 * 2500 * G
    assert loaded["ec5.bending"].value == pytest.approx(1.35 * (FLOOR * 2 + line), rel=0.01)  # G alone governs
    # Rayleigh: a mass at mid-span counts twice its share.
    ratio = (FLOOR / (FLOOR + 2 * line / 4)) ** 0.5
    assert loaded["hamm.frequency"].value == pytest.approx(bare["hamm.frequency"].value * ratio, rel=0.01)


@pytest.mark.parametrize("method", ["plate", "ccip016", "sci-p354", "aisc-dg11", "thiel", "ec5-2025", "mohr"])
def test_every_method_that_counts_mass_takes_the_placed_mass_and_the_soft_support(tmp_path, method):
    def frequency(wall, beam):
        scene = Scene(tmp_path)
        scene.panel(-0.05, 0, 4.05)
        scene.walls_at(0, bottom=-3)
        scene.walls_at(4, bottom=0 if beam else -3, layers=(("Timber studs", 0.1),))
        if beam:
            scene.beam((4, -0.1), (4, 6.1), 0, 0.2, 0.36)
            scene.column((4, 0), -3, -0.36), scene.column((4, 6), -3, -0.36)
        if wall:
            scene.walls_at(2, bottom=TOP, top=TOP + 1, layers=CONCRETE)
        found = lowest(scene, methods=method)
        (own,) = (one.quantities["frequency_hz"] for one in found.methods if one.method == method)
        return min([own, *(check.value for check in found.checks if check.id == f"{method}.frequency")])

    rigid, even = frequency(False, False), FLOOR + 2000 * {"mohr": 0.3, "ec5-2025": 0.1}.get(method, 0)
    assert frequency(True, False) / rigid == pytest.approx((even / (even + 0.2 * 2500 * G / 2)) ** 0.5, rel=0.03)
    assert 0.45 < frequency(False, True) / rigid < 0.75  # the beam alone has 7 Hz, and the floor 12


def test_a_wall_on_the_screed_loads_the_slab(room):
    room.slab("Finish", rectangle(0, 0, 4, 6), TOP, [("Screed", 0.08)])
    room.walls_at(1, bottom=TOP + 0.08, top=TOP + 2.08, layers=CONCRETE)
    assert carried(lowest(room))[0] == pytest.approx(0.2 * 2 * 6 * 2500 * G, rel=1e-3)


def test_a_body_that_touches_nothing_falls_on_the_first_thing_beneath(room):
    block(room, "Safe", (1.5, 2, 2.5, 3), TOP + 1.8, TOP + 2.8, "Concrete")
    assert carried(lowest(room))[0] == pytest.approx(2500 * G, rel=1e-3)


@pytest.mark.parametrize("bottom", [3.0, 2.8])
def test_a_parapet_on_the_face_of_a_cantilever_is_a_load_and_no_support(scene, bottom):
    scene.panel(-0.05, 0, 4.8), scene.walls_at(0, 4)
    scene.walls_at(4.9, bottom=bottom, top=bottom + 1.5, layers=CONCRETE)
    found = lowest(scene)
    assert (carried(found)[0], value(found, "cantilevers_m")) == (pytest.approx(1.8 * 2500 * G, rel=1e-3), (0, 0.8))


@pytest.mark.parametrize("gap", [0.0, 0.08])
def test_a_balcony_on_two_posts_hangs_half_its_load_on_the_floor(room, gap):
    room.slab("Balcony", rectangle(1, 6 + gap, 3, 8), 3, [("Concrete", 0.16)])
    room.column((1.1, 7.9), 0, 3), room.column((2.9, 7.9), 0, 3)
    (load,) = lowest(room).loads
    assert load.permanent_n == pytest.approx(2 * 2 * (0.16 * 2500 * G + 1500) / 2, rel=0.25)


def test_the_moment_of_a_balcony_without_posts_is_named(room):
    room.slab("Balcony", rectangle(1, 6, 3, 7.2), 3, [("Concrete", 0.16)])
    assert "moment-not-applied" in codes(lowest(room))


def test_a_stair_brings_its_share_of_its_weight_and_its_imposed_load(room):
    side = [(0, 0), (0.3, 0), (4, 2.96), (4, TOP), (3.95, TOP)]
    room.sloping("IfcStairFlight", "Stair", (2, 10), (2, 6), 1.2, side, "Concrete")
    weight = 1.2 * 2500 * G * (4 * TOP - 3.7 * 2.96 / 2 - 3.95 * TOP / 2)
    share = (2 - 0.2) / (4.05 - 0.2)  # between the middle of its foot and the slab's edge
    assert carried(lowest(room)) == pytest.approx((weight * share, 2000 * 1.2 * 4 * share), rel=0.03)


def test_trays_of_soil_add_up(room):
    for i in range(36):
        x, y = 0.5 + i % 6 * 0.5, 1 + i // 6 * 0.5
        block(room, "Tray", (x, y, x + 0.45, y + 0.45), TOP, TOP + 0.4, "Soil")
    assert carried(lowest(room))[0] == pytest.approx(36 * 0.45**2 * 0.4 * 2000 * G, rel=1e-3)


def test_furniture_is_left_out_unless_it_is_of_something_heavy(room):
    sofa = block(room, "Sofa", (1, 1, 3, 2), TOP, TOP + 0.8, "Oak", "IfcFurniture")
    pipe = block(room, "Pipe", (1, 3, 3, 3.1), TOP, TOP + 0.1, "Steel", "IfcPipeSegment")
    block(room, "Planter", (1.5, 4, 2.5, 5), TOP, TOP + 0.6, "Concrete", "IfcFurniture")
    results = room.run()
    assert left_out(results) == {"furniture": (sofa.GlobalId,), "services": (pipe.GlobalId,)}
    assert carried(results.floors[0])[0] == pytest.approx(0.6 * 2500 * G, rel=1e-3)


@pytest.mark.parametrize("stated", [("IfcMassMeasure", 900.0), "900 kg", "8.829 kN"])
def test_a_weight_that_the_model_states_is_used(room, stated):
    unit = block(room, "Air handler", (1, 2, 3, 4), TOP, TOP + 2, "Steel", "IfcUnitaryEquipment")
    room.properties(unit, "Maker", {"Operating Weight": stated})
    found = lowest(room)
    assert (carried(found)[0], found.status) == (pytest.approx(900 * G, rel=1e-3), "pass")


def test_what_may_be_hollow_is_asked_for_only_if_it_decides(room):
    block(room, "Cabinet", (0.3, 2, 0.9, 2.8), TOP, TOP + 0.8, "Steel")
    assert (lowest(room).status, codes(lowest(room))) == ("pass_assumed", {"carried-load-assumed"})
    block(room, "Chiller", (1.2, 3, 2.8, 5), TOP, TOP + 1.8, "Steel")
    assert (lowest(room).status, "Chiller" in lowest(room).reason) == ("not_checked", True)
    assert lowest(room, member("Chiller", weight="600 kg")).status == "pass_assumed"
    assert lowest(room, member("Chiller", weight="6 t")).status == "fail"


def test_doors_and_windows_weigh_with_their_wall(room):
    (wall,) = room.walls_at(2, bottom=TOP, top=TOP + 2.5)
    room.cut(wall, band((2, 1), (2, 5), 0.3), TOP + 0.25, 2)
    window = room.file.createIfcWindow(ifcopenshell.guid.new(), OverallHeight=2000.0, OverallWidth=4000.0)
    room.file.createIfcRelFillsElement(ifcopenshell.guid.new(), None, None, None, wall.HasOpenings[0][5], window)
    assert carried(lowest(room))[0] == pytest.approx(0.1 * (15 - 8) * 500 * G + 8 * 400, rel=1e-3)


def test_a_ceiling_and_a_bulkhead_hang_from_the_slab(room):
    block(room, "Ceiling", (0.1, 0, 3.9, 6), 2.5, 2.525, "Gypsum", "IfcCovering")
    room.walls_at(2, bottom=2.6, top=3, bearing=False, layers=(("Brick", 0.1),))
    found = lowest(room, STATED.replace('dead_load = "1.5 kN/m2"', ""))
    assert value(found, "spans_m") == (4,)
    assert {one.name: one.permanent_n for one in found.loads} == pytest.approx(
        {"Ceiling": 3.8 * 6 * 0.025 * 1000 * G, "Wall": 0.1 * 0.4 * 6 * 2000 * G}, rel=1e-3
    )


# What comes down from above


def test_storeys_add_up_under_a_transfer_wall(room):
    for bottom in (TOP, TOP + 3):
        room.walls_at(1, 4, bottom=bottom, top=bottom + 2.84)
        room.panel(0.95, 0, 4.05, bottom=bottom + 2.84)
    area, wall = 3.1 * 6 / 2, 0.1 * 2.84 * 6 * 500 * G
    assert carried(lowest(room)) == pytest.approx((2 * (area * FLOOR + wall), 2 * area * 2000), rel=2e-3)


def test_snow_on_the_roof_is_a_load_case_of_the_floor_that_carries_it(room):
    room.walls_at(2, 4, bottom=TOP, top=6)
    room.slab("Roof", rectangle(1.95, 0, 4.05, 6), 6, [("Timber boards", 0.05)], role="ROOF")
    found = lowest(room, STATED + 'snow_load = "8 kN/m2"')
    assert found.quantities["carried_snow_n"] == pytest.approx(8000 * 2.1 * 6 / 2, rel=1e-3)
    assert " S" in checks(found)["ec5.bending"].note


def test_an_archive_above_creeps_as_permanent_load(tmp_path):
    def final_over_instantaneous(use):
        scene = Scene(tmp_path)
        scene.panel(-0.05, 0, 4.05), scene.walls_at(0, 4), scene.walls_at(2, 4, bottom=TOP, top=6)
        scene.panel(1.95, 0, 4.05, bottom=6, name="CLT 160 L5s upper")
        found = checks(lowest(scene, STATED + f'[[floors]]\nmatch = "upper"\nuse = "{use}"\nlive_load = "7.5 kN/m2"'))
        return found["ec5.deflection-final"].value / found["ec5.deflection-instantaneous"].value

    assert final_over_instantaneous("storage") > final_over_instantaneous("office") + 0.15


def test_a_cantilevered_beam_levers_on_its_post(room):
    room.column((2, 3), TOP, 5.7), room.column((2, 7), 0, 5.7)
    room.beam((2, 1), (2, 7.1), 6, 0.2, 0.3)
    block(room, "Weight", (1.9, 1, 2.1, 1.8), 6, 6.8, "Concrete")
    beam, weight, post = 0.06 * 6.1 * 500 * G, 0.128 * 2500 * G, 0.04 * 2.54 * 500 * G
    assert carried(lowest(room))[0] == pytest.approx(post + beam * 2.95 / 4 + weight * 5.6 / 4, rel=0.01)


def test_a_continuous_floor_puts_more_on_its_middle_wall(scene):
    """Two equal spans give it 1.25 of its tributary load, and shear deformation a little less."""
    scene.panel(-0.05, 0, 8.05), scene.walls_at(0, 8), scene.walls_at(4, name="Middle")
    assert 1.2 < force_on(lowest(scene), "Middle") / (FLOOR * 4 * 6) < 1.25


def test_studs_on_a_sole_plate_load_the_floor_as_a_wall_does(room):
    room.beam((2, 0), (2, 6), TOP + 0.05, 0.1, 0.05, "Spruce", "Sole plate")
    for i in range(11):
        block(room, "Stud", (1.95, i * 0.595, 2.05, i * 0.595 + 0.05), TOP + 0.05, 6, "Spruce", "IfcMember")
    room.walls_at(4, bottom=TOP, top=6)
    room.panel(1.95, 0, 4.05, bottom=6)
    timber = (0.1 * 0.05 * 6 + 11 * 0.005 * 2.79) * 500 * G
    assert carried(lowest(room)) == pytest.approx((timber + 6.3 * FLOOR, 6.3 * 2000), rel=0.01)


def test_an_unflagged_wall_is_asked_about_only_if_its_load_decides(room):
    room.walls_at(0, 4, bottom=TOP, top=6)
    room.walls_at(2, bottom=TOP, top=6, bearing=None, name="Doubtful")
    room.slab("Deck", rectangle(-0.05, 0, 4.05, 6), 6, CONCRETE)
    assert (lowest(room).status, "Doubtful" in lowest(room).reason) == ("not_checked", True)
    assert [lowest(room, member("Doubtful", role=role)).status for role in ("bearing", "non-bearing")] == [
        "fail",
        "pass",
    ]


def test_a_stated_line_load_wins_and_is_flagged_if_it_is_less(room):
    room.walls_at(2, bottom=TOP, top=TOP + 2, layers=CONCRETE)
    found = lowest(room, rule(line_load="1 kN/m"))
    assert (found.status, codes(found) & {"load-below-model"}) == ("pass_assumed", {"load-below-model"})
    assert checks(found)["ec5.bending"].value == pytest.approx((1.35 * FLOOR + 3000) * 2 + 1350, rel=0.01)


def test_a_post_in_a_span_shears_the_panel_around_its_foot(room):
    """1.4 times the mean on the square to which the load spreads at 35 degrees, as docs/methods.md has it."""
    room.column((2, 3), TOP, 6)
    block(room, "Weight", (1.5, 2.5, 2.5, 3.5), 6, 7)
    found = checks(lowest(room, member("Weight", weight="20 kN")))
    force = 1.35 * (20e3 + 0.04 * 2.84 * 500 * G)
    mean = force / (4 * (0.2 + 0.7 * 0.16))
    assert found["ec5.point-rolling-shear"].value in (
        pytest.approx(mean, rel=0.01),
        pytest.approx(1.4 * mean, rel=0.01),
    )
    assert "ec5.point-bearing" not in found


def test_a_post_crushes_the_panel_unless_it_passes_through(tmp_path):
    def floor(post_bottom):
        scene = Scene(tmp_path)
        scene.panel(-0.2, 0, 4.05), scene.walls_at(4), scene.walls_at(0, layers=[("Concrete", 0.4)])
        scene.column((0, 3), post_bottom, 6)
        block(scene, "Weight", (-0.5, 2.5, 0.5, 3.5), 6, 7)
        return lowest(scene, member("Weight", weight="100 kN"))

    post, crushed = 0.04 * 2.84 * 500 * G, floor(TOP)
    # EN 1995-1-1 6.1.5, with k_mod 0.6, f_c,90,k 2.5 MPa, gamma_M 1.25, and 30 mm more on each side.
    expected = 1.35 * (100e3 + post) / (0.2 * 0.26) / (0.6 * 2.5e6 / 1.25)
    assert (crushed.governing, crushed.utilisation) == ("ec5.crushing", pytest.approx(expected, rel=0.01))
    assert (crushed.suggested_layup, "crushed" in codes(crushed), floor(3.0).status) == (None, True, "pass")


# What holds a floor


def test_a_lintel_is_a_beam(room):
    room.cut(room.file.by_type("IfcWall")[0], band((0, 1), (0, 5), 0.5), 0, 2.5)
    found = lowest(room)
    ei = 11e9 * 0.1 * 0.5**3 / 12
    ei /= 1 + pi**2 * ei / (11e9 / 16 * 0.05 / 1.2 * 16)
    sag = max(one.deflection_m for one in found.supports)
    assert sag == pytest.approx(5 * (FLOOR + 2000) * 2.05 * 4**4 / (384 * ei), rel=0.03)
    assert value(found, "support_kinds") == ("beam", "wall")


def test_a_steel_lintel_in_the_wall_stiffens_it(tmp_path):
    statuses = []
    for has_steel in (False, True):
        scene = Scene(tmp_path)
        scene.panel(-0.05, 0, 4.05)
        scene.cut(scene.walls_at(0, 4)[0], band((0, 1), (0, 5), 0.5), 0, 2.8)
        if has_steel:
            scene.beam((0, 0.8), (0, 5.2), 2.8, 0.1, 0.25, "Steel")
        statuses.append(lowest(scene).status)
    assert statuses == ["fail", "pass"]


def test_a_floor_gives_way_with_the_floor_that_its_wall_stands_on(room):
    room.walls_at(2, 4, bottom=TOP, top=6)
    room.panel(1.95, 0, 4.05, bottom=6, name="CLT 160 L5s upper")
    lower, upper = room.run().floors
    line, ei, ga = sum(carried(lower)) / 6, lower.quantities["ei_major_nm2_per_m"], lower.quantities["ga_major_n_per_m"]
    sag = (FLOOR + 2000) * (5 * 4**4 / (384 * ei) + 2 / ga) + line * (4**3 / (48 * ei) + 1 / ga)
    assert max(one.deflection_m for one in upper.supports) == pytest.approx(sag, rel=0.05)


def test_a_drop_in_panel_is_checked_on_its_joints_and_loads_its_neighbours(scene):
    scene.panel(-0.05, 0, 4.5), scene.panel(4.5, 0, 7.5, name="CLT 160 L5s drop-in"), scene.panel(7.5, 0, 12.05)
    scene.walls_at(0, 4, 8, 12)
    left, middle, _ = scene.run().floors
    assert carried(left) == pytest.approx((FLOOR * 9, 2000 * 9), rel=1e-3)
    assert (middle.status, "hangs-on-neighbours" in codes(middle)) == ("pass_assumed", True)


def test_a_beam_that_is_drawn_in_two_pieces_is_one(tmp_path):
    found = []
    for joints in ((), (2.5,)):
        scene = Scene(tmp_path)
        scene.panel(-0.05, 0, 4.1), scene.walls_at(0)
        for start, end in zip((0, *joints), (*joints, 6), strict=True):
            scene.beam((4, start), (4, end), 3, 0.2, 0.5)
        scene.column((4, 0.1), 0, 2.5), scene.column((4, 5.9), 0, 2.5)
        found.append({name: check.utilisation for name, check in checks(lowest(scene)).items()})
    assert found[1] == pytest.approx(found[0], rel=1e-3)
    assert "ec5.deflection-final-bay" in found[0]


def test_a_ring_of_beams_that_hold_each_other_is_opened_and_named(scene):
    scene.panel(-3, -3, 3, 3)
    ends = ((-3, 1), (1, 1)), ((1, 3), (1, -1)), ((3, -1), (-1, -1)), ((-1, -3), (-1, 1))
    for outer, inner in ends:
        scene.beam(outer, tuple(b - 0.1 * (b - a) / 4 for a, b in zip(outer, inner, strict=True)), 3, 0.2, 0.5)
        scene.column(tuple(a + 0.1 * (b - a) / 4 for a, b in zip(outer, inner, strict=True)), 0, 2.5)
    found = lowest(scene)
    assert found.status in ("fail", "not_checked")
    assert "geometry-not-understood" not in codes(found)


def test_a_wall_that_ends_on_a_missing_slab_is_an_assumption(scene):
    scene.panel(-0.05, 0, 4.05), scene.walls_at(0, bottom=-3)
    (wall,) = scene.walls_at(4, name="Upper wall")
    results = scene.run()
    assert (results.floors[0].status, codes(results.floors[0])) == ("pass_assumed", {"support-ends-in-air"})
    assert left_out(results) == {"unheld": (wall.GlobalId,)}
    assert results.load_path.left_out_n == pytest.approx(FLOOR * 12.3 + 0.1 * 3 * 6 * 500 * G, rel=1e-3)
    assert scene.only(member("Upper wall", role="bearing")).status == "pass"


def test_an_upstand_beam_holds_the_slab_if_it_is_stated_to(scene):
    scene.panel(-0.05, 0, 4.1), scene.walls_at(0)
    scene.beam((4, 0), (4, 6), TOP + 0.6, 0.2, 0.6, name="Upstand")
    scene.column((4, 0.1), 0, 3), scene.column((4, 5.9), 0, 3)
    assert [lowest(scene, project).status for project in (STATED, member("Upstand", role="bearing"))] == [
        "fail",
        "pass_assumed",
    ]


def on_concrete(folder, depth, span, role="FLOOR", below=3.0):
    scene = Scene(folder)
    scene.slab("Deck", rectangle(1.9 - span / 2, 0, 2.1 + span / 2, 6), -depth, [("Concrete", depth)], role=role)
    scene.walls_at(2 - span / 2, 2 + span / 2, bottom=-below, top=-depth, layers=CONCRETE)
    scene.panel(-0.05, 0, 4.05), scene.walls_at(0, 4)
    return lowest(scene)


def test_a_podium_gives_way_and_a_slab_on_the_ground_does_not(tmp_path):
    assert [on_concrete(tmp_path, depth, 8).status for depth in (0.4, 0.18)] == ["pass", "fail"]
    assert on_concrete(tmp_path, 0.18, 8, "BASESLAB").status == "pass"
    for doubtful in (on_concrete(tmp_path, 0.18, 8, below=1.2), on_concrete(tmp_path, 0.12, 12)):
        assert (doubtful.status, codes(doubtful)) == ("pass_assumed", {"taken-as-on-ground"})


# Corrections, faults and outputs


@pytest.mark.parametrize(
    ("fields", "weight"),
    [
        ({"weight": "2 kN/m"}, 12e3),
        ({"weight": "100 kg/m2"}, 1200 * G),
        ({"weight": "700 kg/m3"}, 2.4 * 700 * G),
        ({"weight": "5 kN"}, 5e3),
        ({"material": "timber"}, 2.4 * 500 * G),
        ({"role": "ignore"}, 0),
    ],
)
def test_a_rule_corrects_any_member(room, fields, weight):
    room.walls_at(2, bottom=TOP, top=TOP + 2, layers=CONCRETE, name="Screen")
    results = room.run(member("Screen", **fields))
    assert (carried(results.floors[0])[0], results.warnings) == (pytest.approx(weight, rel=1e-3), ())


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"role": "strong"}, "role: 'strong' is not one of bearing"),
        ({"material": "cheese"}, "'cheese' is not known"),
        ({"weight": "3 m"}, "is no weight"),
        ({"weight": "-3 kg"}, "not negative"),
        ({"mass": "3 kg"}, "mass"),
        ({}, "needs a role"),
    ],
)
def test_a_bad_rule_for_members_is_refused(room, fields, words):
    with pytest.raises(cltcheck.InputError, match=rf"project.toml: \[\[members\]\] rule 1: .*{words}"):
        room.run(member("Wall", **fields))


def test_a_rule_for_members_that_fits_nothing_is_reported(room):
    assert "'Piano' fits no element" in room.run(member("Piano", weight="400 kg")).warnings[0]


def test_a_failure_on_one_body_is_named_on_the_floor_beneath_and_stops_nothing(room, monkeypatch):
    room.panel(10, 0, 14), room.walls_at(10, 14)
    block(room, "Odd", (1, 1, 2, 2), TOP, TOP + 0.7, "Soil")

    def firm(self, one, real=finder.ContactFinder.firm):
        return 1 / 0 if one.name == "Odd" else real(self, one)

    monkeypatch.setattr(finder.ContactFinder, "firm", firm)
    results = room.run()
    assert ["element-without-geometry" in codes(floor) for floor in results.floors] == [True, False]
    assert (results.load_path.imbalance < 1e-6, "ZeroDivisionError" in results.warnings[0]) == (True, True)


def test_copies_of_a_small_shape_are_not_meshed(room, monkeypatch):
    from cltcheck_connectors.ifc import reader

    first = block(room, "Bracket", (1, 1, 1.1, 1.1), TOP, TOP + 0.1)
    for _ in range(499):
        room.file.createIfcBuildingElementProxy(
            ifcopenshell.guid.new(), None, "Bracket", None, None, first[5], first[6]
        )
    asked, meshes = [], reader.meshes
    monkeypatch.setattr(reader, "meshes", lambda model, pieces: asked.append(len(pieces)) or meshes(model, pieces))
    assert (len(left_out(room.run())["small"]), sum(asked)) == (500, 4)


def test_the_workbook_has_the_reactions_by_load_case(room):
    room.run(out=room.folder, write="xlsx")
    header, *rows = openpyxl.load_workbook(room.folder / "model.checked.xlsx")["Reactions"].values
    rows = [dict(zip(header, row, strict=True)) for row in rows]
    assert [(row["Role"], row["Held by"]) for row in rows] == [("slab", "Wall")] * 2 + [("wall", "ground")] * 2
    assert rows[2]["Permanent, mean [kN/m]"] == pytest.approx((FLOOR * 2.05 + 0.3 * 500 * G) / 1000, rel=1e-3)
    assert rows[2]["Imposed [kN]"] == pytest.approx(2 * 12.3, rel=1e-3)
