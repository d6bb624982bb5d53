"""Loads and joints of a building that a floor must not overlook. The expected values are hand statics."""

import pytest

from builder import rectangle
from support import STATED, Scene, checks, rule, value

UPPER = '[[floors]]\nmatch = "Upper"\n'


def room(scene, length=4.0):
    """The floor that is checked, 3 m wide."""
    scene.walls_at(0, length, y1=3)
    return scene.panel(-0.05, 0, length + 0.05, 3)


def storey_above(scene, *walls):
    """Its first wall stands on the middle of the room."""
    scene.wall((2, 0), (2, 3), 3.16, 6, name="Transfer")
    scene.walls_at(*walls, y1=3, top=6)
    scene.panel(1.95, 0, walls[-1] + 0.05, 3, "Upper CLT 200 L5s", (("CLT", 0.2),), bottom=6)


def deflection(found):
    return checks(found)["ec5.deflection-instantaneous"].value


def simple_span(q, L, EI=3344e3, GA=15.7e6):
    """Of 40-20-40-20-40 in C24."""
    return 5 * q * L**4 / (384 * EI) + q * L**2 / (8 * GA)


def brought(scene, name, project=STATED):
    (found,) = (one for one in scene.run(project).floors[0].loads if one.name == name)
    return found


def test_one_span_of_the_storey_above_does_not_relieve_the_next(scene):
    """By three moments, with 2 kN/m2 on the short span alone. Both spans loaded would lift the wall."""
    room(scene), storey_above(scene, 4.5, 10.5)
    hogging = 2000 * 2.5**3 / (8 * 8.5)
    assert brought(scene, "Transfer").imposed_n == pytest.approx(3 * (2000 * 1.25 - hogging / 2.5), rel=0.1)


@pytest.mark.parametrize(
    ("fields", "share"),
    [
        ('line_load = "10 kN/m"\nline_load_position = "0.5 m"', 30e3 * 3.5 / 4),
        ('point_load = "20 kN"\npoint_load_position = "3 m"', 20e3 / 4),
        ('line_load = "10 kN/m"', 30e3 / 2),
    ],
)
def test_a_load_that_is_only_stated_goes_down_the_building(scene, fields, share):
    room(scene), storey_above(scene, 6)
    without, loaded = (brought(scene, "Transfer", STATED + more).permanent_n for more in ("", UPPER + fields))
    assert loaded - without == pytest.approx(share, rel=0.01)
    assert scene.run(STATED + UPPER + fields).load_path.imbalance < 1e-9


def test_a_stated_load_that_replaces_a_wall_does_not_go_down_beside_it(scene):
    room(scene), storey_above(scene, 6)
    scene.wall((4, 0), (4, 3), 6.2, 9)
    without, loaded = (brought(scene, "Transfer", STATED + more) for more in ("", UPPER + 'line_load = "10 kN/m"'))
    assert loaded.permanent_n == pytest.approx(without.permanent_n)


def test_a_wall_that_hangs_out_levers_on_its_post(scene):
    room(scene), scene.column((2, 1.5), 3.16, 6, name="Post"), scene.column((-1, 1.5), 0, 6)
    scene.wall((-1.1, 1.5), (4.9, 1.5), 6, 7.4, layers=(("Concrete", 0.1),))
    scene.density("Concrete", 2500), scene.density("Glulam GL24h", 500)
    wall, post = 2500 * 9.81 * 6 * 1.4 * 0.1, 500 * 9.81 * 0.04 * 2.84
    assert brought(scene, "Post").permanent_n == pytest.approx(wall * 2.9 / 3 + post, rel=0.01)


@pytest.mark.parametrize(("places", "count"), [((1.42, 1.58), 2), ((1.5,), 1), ((0.5, 2.5), 1)])
def test_each_leaf_of_a_wall_along_the_span_has_the_stated_load(scene, places, count):
    """Each acts on 1 m of width."""
    room(scene)
    for y in places:
        scene.wall((0, y), (4, y), 3.16, 6)
    light, heavy = (deflection(scene.only(rule(line_load=f"{p} kN/m"))) for p in (4, 5))
    assert heavy - light == pytest.approx(count * simple_span(1000, 4), rel=0.01)


@pytest.mark.parametrize(("screed", "layers"), [(0.13, 1), (0.05, 4)])
def test_a_plinth_acts_where_it_stands(scene, screed, layers):
    room(scene), scene.slab("Screed", rectangle(0, 0, 4, 3), 3.16, [("Screed", screed)])
    scene.density("Concrete", 2500), scene.density("Screed", 2000)
    for i in range(layers):
        bottom = 3.16 + screed + i * 0.4 / layers
        scene.slab("Plinth", rectangle(1.5, 1, 2.5, 2.1), bottom, [("Concrete", 0.4 / layers)])
    found = scene.only('[defaults]\nuse = "residential"\n')
    assert {one.action for one in found.loads if one.name == "Plinth"} == {"placed"}
    assert value(found, "dead_load_pa") == pytest.approx(2000 * 9.81 * screed, rel=0.01)


@pytest.mark.parametrize(("space", "is_roofed"), [("Balcony", False), (None, False), (None, True)])
def test_what_a_storey_leaves_open_gets_the_snow(scene, space, is_roofed):
    scene.walls_at(0, 4.4, 8.6, y1=3), scene.panel(-0.05, 0, 8.65, 3)
    scene.space("Living", rectangle(0, 0, 4.45, 3), 3.16)
    if space:
        scene.space(space, rectangle(4.45, 0, 8.65, 3), 3.16)
    if is_roofed:
        scene.walls_at(0, 8.6, y1=3, bottom=3.16, top=20)
        scene.slab("Roof", rectangle(-0.05, 0, 8.65, 3), 20, [("Concrete", 0.3)], role="ROOF")
    found = scene.only('[defaults]\nsnow_load = "2 kN/m2"\n')
    snow = sum(one.snow_n for one in found.loads if one.action == "placed")
    assert snow == pytest.approx(0 if is_roofed else 2000 * 4.2 * 3, rel=0.01)
    assert any(one.code == "unused" for one in found.findings) == is_roofed


@pytest.mark.parametrize("part", ["wall", "beam"])
def test_no_panel_runs_through_a_wall_or_a_flush_beam(scene, part):
    scene.walls_at(0, 8.4, y1=3), scene.panel(-0.05, 0, 8.45, 3)
    if part == "wall":
        scene.wall((4.2, 0), (4.2, 3), 0, 6)
    else:
        scene.beam((4.2, -0.3), (4.2, 3.3), 3.16, 0.2, 0.16, "Steel")
        scene.column((4.2, -0.2), 0, 3), scene.column((4.2, 3.2), 0, 3)
    assert [len(zone.spans_m) for zone in scene.only().zones] == [1, 1]


def test_a_slab_that_is_stated_to_be_jointed_is_so_over_a_row_of_posts(scene):
    scene.walls_at(0, 11.4, y1=3.4), scene.panel(-0.05, 0, 11.45, 3.4)
    for y in (0.15, 1.18, 2.22, 3.25):
        scene.column((5.7, y), 0, 3, 0.3)
    found = scene.only(rule(continuous=False, span_direction="x"))
    assert deflection(found) == pytest.approx(simple_span(3500 + 0.16 * 420 * 9.81, 5.7), rel=0.08)


def test_a_joint_that_cannot_be_placed_keeps_the_slab_from_passing(scene):
    scene.walls_at(0, 5, y1=2.4), scene.column((2.5, 1.2), 0, 3, 0.4)
    scene.panel(-0.05, 0, 5.05, 2.4, "CLT 200 L5s", (("CLT", 0.2),))
    assert scene.only(rule(span_direction="x")).status.startswith("pass")
    jointed = scene.only(rule(continuous=False, span_direction="x"))
    assert [one.code for one in jointed.findings_of("obstacle")] == ["joint-not-placed"]


def test_a_joint_leaves_the_end_of_a_wall_to_the_panels_that_need_it(scene):
    scene.walls_at(0, 3.6), scene.walls_at(6.6, y1=4), scene.column((6.6, 5.9), 0, 3)
    scene.panel(-0.1, 0, 6.7, 6, "CLT 200 L5s", (("CLT", 0.2),))
    divided, whole = scene.only(rule(span_direction="x")), scene.only(rule(span_direction="x", panel_width="6 m"))
    assert deflection(divided) == pytest.approx(deflection(whole), rel=0.15)


def test_a_load_with_no_position_is_no_mass_over_the_inner_support_of_a_plate(scene):
    scene.walls_at(0, 9, y1=3), scene.panel(-0.05, 0, 9.05, 3)
    for y in (0.15, 1.5, 2.85):
        scene.column((4.5, y), 0, 3, 0.3)
    rules = (rule(span_direction="x", line_load="8 kN/m", **more) for more in ({}, {"line_load_position": "2.25 m"}))
    anywhere, at_midspan = (scene.only(one).quantities["plate_frequency_hz"] for one in rules)
    assert anywhere == pytest.approx(at_midspan, rel=0.05)


HEAVY = (("Concrete", 0.2),)


def test_a_position_moves_only_the_nearest_wall(scene):
    room(scene), scene.density("Concrete", 2500)
    for x in (0.5, 2):
        scene.wall((x, 0), (x, 3), 3.16, 6, layers=HEAVY)
    weight = f"{2500 * 9.81 * 0.2 * 2.84} N/m"
    stated = scene.only(rule(line_load=weight, line_load_position="0.5 m"))
    assert deflection(stated) == pytest.approx(deflection(scene.only()), rel=0.01)


@pytest.mark.parametrize(("start", "end", "x"), [(-1.5, 4.05, -1.4), (-0.05, 5.5, 5.4)])
def test_a_stated_cantilever_is_at_the_end_where_the_model_has_it(scene, start, end, x):
    scene.walls_at(0, 4, y1=3), scene.panel(start, 0, end, 3), scene.wall((x, 0), (x, 3), 3.16, 6, layers=HEAVY)
    stated, modelled = (scene.only(rule(hold_down=True, **more)) for more in ({"cantilever": "1.5 m"}, {}))
    assert deflection(stated) == pytest.approx(deflection(modelled))


def test_a_parapet_over_a_support_does_not_keep_a_stated_load_from_going_down(scene):
    """Each of two spans has it at its middle, and passes half to the wall between them."""
    room(scene), scene.wall((2, 0), (2, 3), 3.16, 6, name="Transfer"), scene.walls_at(-2, 6, y1=3, top=6)
    scene.panel(-2.05, 0, 6.05, 3, "Upper CLT 160 L5s", bottom=6), scene.wall((-2, 0), (-2, 3), 6.16, 7.1)
    jointed = STATED + UPPER + "continuous = false\n"
    without, loaded = (brought(scene, "Transfer", jointed + more).permanent_n for more in ("", 'line_load = "10 kN/m"'))
    assert loaded - without == pytest.approx(30e3, rel=0.02)


def test_a_stated_load_goes_down_from_a_concrete_slab_too(scene):
    room(scene), scene.wall((2, 0), (2, 3), 3.16, 6, name="Transfer"), scene.walls_at(5, y1=3, top=6)
    scene.slab("Upper", rectangle(1.95, 0, 5.05, 3), 6, HEAVY)
    without, loaded = (brought(scene, "Transfer", STATED + more) for more in ("", UPPER + 'point_load = "20 kN"'))
    assert loaded.permanent_n - without.permanent_n == pytest.approx(10e3, rel=0.01)


def test_confirming_a_use_leaves_the_snow_on_the_open_part(scene):
    room(scene), scene.space("Bedroom", rectangle(-0.05, 0, 4.05, 1.7), 3.16)
    found = scene.only('[defaults]\nsnow_load = "2 kN/m2"\n[[floors]]\nmatch = "CLT"\nuse = "residential"')
    assert sum(one.snow_n for one in found.loads) == pytest.approx(2000 * 4.1 * 1.3, rel=0.01)


@pytest.mark.parametrize("rise", [1.5, 2.05, 3.0])
def test_a_gable_roof_in_one_body_has_its_snow_at_any_pitch(scene, rise):
    room(scene), scene.wall((2, 0), (2, 3), 3.16, 5.5, name="Transfer"), scene.walls_at(6, y1=3, top=5.5)
    underside = [(-0.05, 5.5), (2, 5.5 + rise), (4.05, 5.5)]
    profile = [*underside, *((x, z + 0.3) for x, z in reversed(underside))]
    scene.sloping("IfcRoof", "Roof", (2, 1.5), (6, 1.5), 3, profile, "Timber")
    found = brought(scene, "Transfer", STATED + 'snow_load = "3 kN/m2"')
    assert found.snow_n == pytest.approx(3000 * 4.1 * 3 / 2, rel=0.02)


def test_a_slab_that_stays_whole_keeps_its_joint_at_a_rising_wall(scene):
    scene.walls_at(0, 9, y1=3), scene.panel(-0.05, 0, 9.05, 3), scene.wall((4.5, 0), (4.5, 3), 0, 6)
    found = scene.only(rule(width="3 m"))
    assert deflection(found) == pytest.approx(simple_span(3500 + 0.16 * 420 * 9.81, 4.5), rel=0.02)


def test_a_cantilever_through_a_rising_wall_is_an_assumption(scene):
    scene.walls_at(0, y1=3), scene.panel(-0.05, 0, 5.6, 3), scene.wall((4, 0), (4, 3), 0, 6)
    codes = ({one.code for one in scene.only(rules).findings} for rules in (STATED, rule(continuous=True)))
    assert ["runs-through-member" in some for some in codes] == [True, False]


def test_a_thinner_topping_than_the_models_is_a_conflict(scene):
    room(scene), scene.slab("Topping", rectangle(-0.05, 0, 4.05, 3), 3.16, [("Concrete", 0.15)])
    found = scene.only(rule(concrete_thickness="40 mm", connection_stiffness="0 kN/mm/m2"))
    assert "load-below-model" in {one.code for one in found.findings_of("assumption")}


@pytest.mark.parametrize("more", [{}, {"ribs": "120x360 GL24h @ 600", "span": "7 m", "bearing_length": "100 mm"}])
def test_a_rib_panel_does_not_pass_with_a_wall_over_a_rib(scene, more):
    scene.walls_at(0, 7, y1=3, top=2.64), scene.panel(-0.05, 0, 7.05, 3, "CLT 90 L3s", (("CLT", 0.09),))
    for y in (0.3, 0.9, 1.5, 2.1, 2.7):
        scene.beam((-0.05, y), (7.05, y), 3, 0.12, 0.36, name="Rib")
    rules = rule(ribs_glued=True, dead_load="1 kN/m2", **more)
    assert scene.only(rules).status.startswith("pass")
    scene.wall((0.2, 1.5), (6.8, 1.5), 3.09, 6, layers=HEAVY)
    assert scene.only(rules).status == "not_checked"


def plate(scene, span=4.0, end=4.05):
    """A gap in one wall makes it need the plate model."""
    scene.walls_at(0, y1=2.4), scene.walls_at(span, y1=0.8), scene.walls_at(span, y0=1.6, y1=2.4)
    scene.panel(-0.05, 0, end, 2.4)


@pytest.mark.parametrize("floor", [room, plate])
def test_a_position_moves_no_wall_along_the_span(scene, floor):
    floor(scene), scene.wall((0, 1.2), (4, 1.2), 3.16, 6), scene.wall((0.6, 0), (0.6, 2.4), 3.16, 6)
    free, placed = (rule(span_direction="x", line_load="8 kN/m", **at) for at in ({}, {"line_load_position": "0.6 m"}))
    assert deflection(scene.only(placed)) == pytest.approx(deflection(scene.only(free)), rel=0.01)


def test_a_position_moves_the_load_of_a_post_on_a_plate(tmp_path):
    found = []
    for x in (0.3, 2):
        plate(scene := Scene(tmp_path)), scene.column((x, 1.2), 3.16, 6)
        found.append(deflection(scene.only(rule(span_direction="x", point_load="18 kN", point_load_position="2 m"))))
    assert found[0] == pytest.approx(found[1], rel=0.01)


def test_a_load_with_no_position_is_a_mass_at_the_soft_tip_of_a_plate(scene):
    plate(scene, 3.5, 4.5)
    rules = (rule(span_direction="x", line_load="10 kN/m", **at) for at in ({}, {"line_load_position": "4.4 m"}))
    anywhere, at_tip = (scene.only(one).quantities["plate_frequency_hz"] for one in rules)
    assert anywhere == pytest.approx(at_tip, rel=0.05)


def test_clamping_is_not_said_to_be_unused_on_a_plate(scene):
    plate(scene)
    assert "unused" not in {one.code for one in scene.only(rule(span_direction="x", end_fixity="fixed")).findings}


@pytest.mark.parametrize(("width", "is_alone"), [("4.8 m", False), ("2.4 m", True)])
def test_the_true_width_of_its_bay_leaves_a_plate_in_it(scene, width, is_alone):
    plate(scene), scene.walls_at(0, 4, y0=2.4, y1=4.8), scene.panel(-0.05, 2.4, 4.05, 4.8, "Next CLT 160 L5s")
    bay, stated = (scene.run(rule(span_direction="x", **more)).floors[0] for more in ({}, {"width": width}))
    assert (stated.modes != bay.modes) == is_alone


def test_a_beam_that_is_drawn_a_little_into_a_thin_slab_does_not_part_it(scene):
    scene.walls_at(0, 3, y1=3), scene.panel(-0.05, 0, 3.05, 3, "CLT 60 L3s", (("CLT", 0.06),))
    scene.beam((1.5, -0.3), (1.5, 3.3), 3.02, 0.2, 0.4)
    scene.column((1.5, -0.2), 0, 2.62), scene.column((1.5, 3.2), 0, 2.62)
    assert "continuous" not in scene.only().inputs
