"""Modelled floors that only the plate can judge."""

from math import cos, pi, sin

import openpyxl
import pytest

import cltcheck
from builder import rectangle
from cltcheck.pipeline.reading import read
from cltcheck_connectors.project_file import read_project
from cltcheck_engine.analysis.plate import dynamics, flexibility
from cltcheck_engine.analysis.plate.build import filled, vibrating
from cltcheck_engine.checking.basis import known_methods
from cltcheck_engine.checking.checks import section_of
from cltcheck_engine.codes.table import CODES
from published.plates import OPENSEES, PANEL, RITZ
from support import SAMPLE, STATED, Scene, checks, command, rule, topics, value

REFERENCE = {
    "ei_major": f"{PANEL.dx} N*m2/m",
    "ei_minor": f"{PANEL.dy} N*m2/m",
    "torsion": f"{PANEL.dt} N*m2/m",
    "ga_major": f"{PANEL.sx} N/m",
    "ga_minor": f"{PANEL.sy} N/m",
    "self_mass": "80.5 kg/m2",
    "dead_load": "0 kN/m2",
}
THICK = {"name": "CLT 200 L5s", "layers": [("CLT", 0.2)]}


def l_shape(scene):
    outline = [(-0.06, 0), (6.06, 0), (6.06, 4), (3.56, 4), (3.56, 7), (-0.06, 7)]
    scene.slab("CLT 160 L5s", outline, 3.0, [("CLT", 0.16)], holes=[rectangle(1.5, 1.5, 3, 2.7)])
    for x, y0, y1 in ((0, 0, 7), (6, 0, 4), (3.5, 4, 7)):
        scene.walls_at(x, y0=y0, y1=y1)


def columns(scene):
    scene.panel(0, 0, 5, 4)
    for corner in rectangle(0.3, 0.3, 4.7, 3.7):
        scene.column(corner, 0, 3)


def jointed(scene):
    for y in (0, 2.2, 4.4):
        scene.panel(-0.06, y + 0.005, 5.86, y + 2.195)
    scene.walls_at(0, 5.8, y1=6.6)


def small_on_columns(scene, length=3.0, width=2.0):
    scene.panel(0, 0, length, width, **THICK)
    for corner in rectangle(0.1, 0.1, length - 0.1, width - 0.1):
        scene.column(corner, 0, 3)


@pytest.mark.parametrize("degrees", [0, 30])
@pytest.mark.parametrize(("name", "draw"), [("l-shape", l_shape), ("columns", columns), ("jointed", jointed)])
def test_a_modelled_floor_agrees_with_opensees(tmp_path, name, draw, degrees):
    draw(scene := Scene(tmp_path, rotation=degrees, offset=(4e5, 5e6, 0)))
    found = scene.run(rule(**REFERENCE, span_direction=degrees), methods="plate").floors
    assert [mode.frequency_hz for mode in found[0].modes[:6]] == pytest.approx(
        OPENSEES[name]["frequencies_hz"], rel=0.02
    )
    assert found[0].quantities["plate_deflection_1kpa_m"] == pytest.approx(
        OPENSEES[name]["deflection_1kpa_m"], rel=0.02
    )
    assert len({tuple((mode.frequency_hz, mode.modal_mass_kg) for mode in floor.modes) for floor in found}) == 1


def test_stated_joints_part_a_modelled_slab(scene):
    scene.panel(0, 0, 5.8, 6.6)
    scene.walls_at(0, 5.8, y1=6.6)
    for more, exact in (({}, RITZ[0]["soft"]), ({"panel_width": "2.2 m"}, OPENSEES["jointed"])):
        found = scene.only(rule(**REFERENCE, **more), methods="plate")
        assert [mode.frequency_hz for mode in found.modes[:6]] == pytest.approx(exact["frequencies_hz"], rel=0.01)


def test_modelled_beams_are_the_reference_plate_s(scene):
    """Steel of EI 40 MN m2 and 50 kg/m, whose shear stiffness costs under 1%."""
    depth = (40e6 / 200e9 * 12 / 0.1) ** (1 / 3)
    scene.panel(0, 0, 5.8, 6.6)
    for x in (0, 5.8):
        scene.beam((x, 0), (x, 6.6), 3.0, 0.1, depth, "Steel S355")
        for y in (0, 6.6):
            scene.column((x, y), 0, 3 - depth)
    scene.density("Steel S355", 50 / (0.1 * depth))
    exact = next(plate for plate in RITZ if plate["name"] == "on two beams")["hard"]["frequencies_hz"]
    found = scene.only(rule(**REFERENCE), methods="plate")
    assert [mode.frequency_hz for mode in found.modes[:6]] == pytest.approx(exact, rel=0.01)


def test_on_columns_the_plate_decides(scene):
    small_on_columns(scene)
    found = scene.only(rule(hamm_class=2))
    assert (found.status, topics(found), value(found, "spans_m")) == ("pass_assumed", {"Span direction"}, (2.8,))
    assert 1 < checks(found)["hamm.frequency"].value / found.modes[0].frequency_hz < 1.2  # Hamm has no shear term
    assert checks(found)["plate.softest-point"].value == pytest.approx(2 * found.quantities["plate_deflection_1kn_m"])
    assert {"ec5.bending-minor", "ec5.rolling-shear-minor", "ec5.twisting", "ec5.bearing"} <= checks(found).keys()
    load = 3 * 2.0 * (0.2 * 420 * 9.81 + 1500 + 2000)
    assert (found.quantities["plate_load_n"], found.quantities["plate_reactions_n"]) == pytest.approx((load, load))
    assert scene.only(rule(hamm_class=2, span_direction="x")).status == "pass"


def test_a_large_panel_on_columns_fails_and_is_written(scene):
    small_on_columns(scene, 5.0, 3.4)
    done = command("check", scene.save(), "--out", ".", cwd=scene.folder)
    assert (done.returncode, "1  fail" in done.stdout) == (0, True)
    assert openpyxl.load_workbook(scene.folder / "model.checked.xlsx")["Floor modes"].max_row >= 7


@pytest.mark.parametrize("code", CODES)
def test_every_code_and_method_takes_the_plate(scene, code):
    small_on_columns(scene)
    stated = rule(fire="30 min", hamm_class=2, span_direction="x").replace('grade = "C24"\n', "")
    found = scene.only(stated, code=code, methods="all")
    assert found.status == "pass_assumed"
    assert f"{code}.fire-bending-minor" in checks(found)
    assert [method.method for method in found.methods if not method.utilisation] == ["hu-chui", "dg11-velocity"]
    assert len(found.methods) == len(known_methods(["all"]))


@pytest.mark.parametrize("code", ["ec5", "nds"])
def test_an_opening_never_helps(tmp_path, code):
    """The same slab as strips, and with an opening as a plate."""
    results = []
    for holes in ([], [rectangle(1.5, 0.7, 3.0, 1.7)]):
        scene = Scene(tmp_path)
        scene.panel(0, 0, 4.5, 2.4, holes=holes)
        scene.walls_at(0, 4.5, y1=2.4)
        results.append(scene.only(STATED.replace('grade = "C24"\n', ""), code=code))
    whole, holed = map(checks, results)
    assert results[1].modes and results[1].utilisation > results[0].utilisation
    assert all(holed[name].value > whole[name].value for name in whole if ".bending" in name or ".deflection" in name)


def test_non_bearing_partitions_do_not_carry_a_slab_on_columns(scene):
    small_on_columns(scene, 5.0)
    before = scene.only()
    scene.walls_at(1.0, 2.5, 4.0, y1=2.0, bearing=False)
    assert scene.only().checks == before.checks


def test_unflagged_inner_walls_must_be_confirmed_for_a_plate_too(scene):
    scene.panel(0, 0, 6, 3, **THICK)
    scene.walls_at(0, 6, y1=3, bearing=None)
    scene.walls_at(3, y0=0.45, y1=2.55, bearing=None)
    assert "perimeter" in scene.only().reason
    assert scene.only(rule(supports="all")).status in ("pass", "pass_assumed")


def test_a_slab_that_tips_off_its_columns_fails(scene):
    scene.panel(0, 0, 3, 2.4, **THICK)
    for corner in rectangle(0.1, 0.1, 1.7, 2.3):
        scene.column(corner, 0, 3)
    assert checks(scene.only())["ec5.equilibrium"].status == "fail"
    assert "ec5.equilibrium" not in checks(scene.only(rule(hold_down=True)))


def test_a_slab_on_two_columns_is_a_mechanism_and_stops_no_other(scene):
    scene.panel(0, 0, 4, 2.4)
    for y in (0.2, 2.2):
        scene.column((2, y), 0, 3)
    scene.panel(10, 0, 14)
    scene.walls_at(10, 14)
    first, second = scene.run().floors
    assert (first.status, "mechanism" in first.reason, second.status) == ("not_checked", True, "pass")


def test_a_panel_that_hangs_on_its_joints_is_an_assumption(scene):
    for y in (0, 4.8):
        scene.panel(0, y, 3.5, y + 2.4)
    scene.panel(0, 2.4, 2, 4.8)
    scene.walls_at(0, 3.5, y1=7.2)
    *neighbours, hung = scene.run(methods="plate").floors
    assert (hung.status, "hang from its joints" in " ".join(hung.assumptions)) == ("pass_assumed", True)
    assert all(floor.quantities["carried_permanent_n"] > 0 for floor in neighbours)


def test_twin_walls_and_cladding_do_not_clamp(tmp_path):
    frequencies = []
    for offsets in ([0.0], [-0.09, 0.09]):
        scene = Scene(tmp_path)
        scene.panel(-0.15, 0, 4.15, 3, holes=[rectangle(1.5, 1, 2.5, 2)])
        scene.walls_at(*(x + offset for x in (0, 4) for offset in offsets), y1=3)
        frequencies.append(scene.only().modes[0].frequency_hz)
    assert frequencies[1] == pytest.approx(frequencies[0], rel=0.01)


def test_a_wall_through_a_slot_gives_no_continuity(scene):
    scene.panel(0, 0, 8, 6.4, holes=[rectangle(3.94, 0.2, 4.06, 6.2)])
    scene.walls_at(0, 8, y1=6.4)
    scene.walls_at(4, y0=0.2, y1=6.2, top=6)
    found = scene.only(rule(**REFERENCE), methods="plate")
    assert found.quantities["plate_deflection_1kpa_m"] > 0.85 * 1000 * (5 * 4**4 / (384 * PANEL.dx) + 2 / PANEL.sx)


def test_a_transfer_load_acts_where_its_wall_stands(scene):
    small_on_columns(scene)
    before = checks(scene.only())["ec5.bending"].value
    scene.wall((1.5, 0), (1.5, 2.0), 3.2, 6)
    added = checks(scene.only(rule(line_load="10 kN/m")))["ec5.bending"].value - before
    assert 1 < added / (1.35 * 10e3 * 2.8 / 4) < 1.4  # the mean, gathered towards the lines of the columns
    computed, stated = (checks(scene.only(p))["ec5.bending"].value for p in (STATED, rule(line_load="1.373 kN/m")))
    assert computed - before == pytest.approx(stated - before, rel=0.1)  # 100 mm of 500 kg/m3, 2.8 m high


def test_a_beam_on_a_girder_follows_it(tmp_path):
    frequencies = []
    for depth in (0.9, 0.24):
        scene = Scene(tmp_path)
        scene.panel(0, 0, 6, 4)
        for y in (0, 4):
            scene.beam((0, y), (6, y), 3.0, 0.2, depth)
        for x in (0, 3, 6):
            scene.beam((x, 0.1), (x, 3.9), 3.0, 0.2, 0.24)
        for corner in rectangle(0.1, 0, 5.9, 4):
            scene.column(corner, 0, 3 - depth)
        frequencies.append(
            scene.only(rule(span_direction="x", panel_width="4 m"), methods="plate").modes[0].frequency_hz
        )
    assert frequencies[1] < 0.7 * frequencies[0]


def test_a_wide_slab_is_assumed_to_have_no_joints(scene):
    scene.panel(0, 0, 3, 6, holes=[rectangle(1, 2, 2, 4)], **THICK)
    scene.walls_at(0, 3)
    assert "Joints" in topics(scene.only())
    assert "Joints" not in topics(scene.only(rule(panel_width="3 m")))


def test_a_round_slab_on_a_ring_of_walls_is_the_circular_plate(scene):
    """Isotropic and thin, with no Poisson effect: lambda^2 = 4.444 (Leissa 1969, simply supported)."""
    ring = [(3 * cos(i * pi / 16), 3 * sin(i * pi / 16)) for i in range(32)]
    scene.slab("CLT 160 L5s", ring, 3.0, [("CLT", 0.16)])
    for i in range(32):
        scene.wall(ring[i - 1], ring[i], 0, 3)
    even = REFERENCE | {"ei_major": "2e6 N*m2/m", "ei_minor": "2e6 N*m2/m", "torsion": "1e6 N*m2/m"}
    even |= {"ga_major": "2e8 N/m", "ga_minor": "2e8 N/m", "panel_width": "6 m"}
    found = scene.only(rule(**even), methods="plate")
    assert found.modes[0].frequency_hz == pytest.approx(4.444 / (2 * pi * 9) * (2e6 / 80.5) ** 0.5, rel=0.04)


def test_a_slab_beyond_the_limit_is_refused_with_the_size(scene):
    scene.panel(0, 0, 60, 50)
    for corner in rectangle(1, 1, 59, 49):
        scene.column(corner, 0, 3)
    found = scene.only()
    assert (found.status, "3000 m2" in found.reason) == ("not_checked", True)


def test_every_walked_floor_of_the_sample_gets_modes_and_a_map():
    for found in cltcheck.check(SAMPLE, methods="plate,ccip016").floors:
        if value(found, "use") != "roof":
            transient = found.methods[-1].footfall[-1]
            assert len(found.modes) >= 6
            assert transient.map[found.nodes_m.index(transient.place_m)] == pytest.approx(transient.value, rel=1e-3)


def test_the_softest_point_at_an_opening_is_that_of_a_load_at_every_node():
    """The sample's stair panel is softest at the edge of its opening."""
    project = read_project(None)
    floor = next(one for one in read([SAMPLE], project).floors if one.name == "Panel 1.5 at stair")
    plate = filled(floor.plan.bay, floor.plan.own, *vibrating(floor, section_of(floor, project.settings)))
    found = dynamics.movement(plate, floor.plan.own, "low")
    assert found.softest[0] == pytest.approx(flexibility.under_foot(found.system, found.nodes).max(), rel=0.01)
