"""The plate's mechanics, against exact solutions. Its published values are in published/plates.py."""

from dataclasses import replace
from itertools import product
from math import inf, log2, pi, radians, sqrt

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from cltcheck_engine.analysis.envelopes import Combination
from cltcheck_engine.analysis.plate import dynamics
from cltcheck_engine.analysis.plate.build import plan_of_strip
from cltcheck_engine.analysis.plate.fields import reference_lengths
from cltcheck_engine.analysis.plate.flexibility import footprints, softest, under_foot
from cltcheck_engine.analysis.plate.modes import lowest_modes
from cltcheck_engine.analysis.plate.movement import FOOT
from cltcheck_engine.analysis.plate.recovery import SectionForces, stations_of
from cltcheck_engine.analysis.plate.statics import PlateAnalysis, analyses_of
from cltcheck_engine.analysis.plate.system import System
from cltcheck_engine.analysis.strips import analyse
from cltcheck_engine.memo import remembering
from cltcheck_engine.model.floor import Loads, LocalLoad
from cltcheck_engine.model.plate import Column, Joist, PlacedLoad, Plate, PlateError, Wall
from published.plates import IRREGULAR, PANEL, RITZ, box, rectangular, region, ritz, solved
from support import checks, floor, panel, result, strip

TWO_EDGES, FOUR_EDGES = RITZ[:2]
L, B, MASS = 5.8, 6.6, 80.5
VALUES = {"ei_major": PANEL.dx, "ei_minor": PANEL.dy, "torsion": PANEL.dt, "ga_major": PANEL.sx, "ga_minor": PANEL.sy}
MAKERS = panel(**VALUES, self_mass=MASS)
SECTION = MAKERS.section(0.0, L)
LIVE = Combination("Q", 0.0, 1.0, relieving=0.0)


def navier(i, j, sx=PANEL.sx, sy=PANEL.sy):
    """The exact stiffness of a double sine wave in a Mindlin plate on four hard pins."""
    a, b, (dx, dy, dt) = i * pi / L, j * pi / B, PANEL[:3]
    bending = np.array([[dx * a**2 + dt * b**2, dt * a * b], [dt * a * b, dy * b**2 + dt * a**2]])
    slope = np.array([a, b])
    return slope @ np.linalg.inv(np.linalg.inv(bending) + np.diag([1 / sx, 1 / sy])) @ slope


def navier_frequencies(**shear):
    return np.sort([sqrt(navier(i, j, **shear) / MASS) / (2 * pi) for i, j in product(range(1, 6), repeat=2)])[:6]


def under_1_kpa(plate, placed=()):
    return PlateAnalysis(plate, SECTION, Loads(live=1000.0), placed)


def test_every_reference_plate_also_when_rotated():
    assert [row for row in ritz(radians(30)) if abs(row.ours - row.printed) > row.allowed] == []


def test_frequencies_converge_with_the_sixth_power_of_the_element_size():
    systems = [System(rectangular(FOUR_EDGES), fineness) for fineness in (1, 2, 4)]
    errors = [lowest_modes(system).frequencies[5] / navier_frequencies()[5] - 1 for system in systems]
    rates = [
        log2(errors[i] / errors[i + 1]) / log2(len(systems[i + 1].areas) / len(systems[i].areas)) * 2 for i in (0, 1)
    ]
    assert errors[0] < 0.005
    assert all(5.5 < rate < 7.5 for rate in rates), rates


@pytest.mark.parametrize("shear", [1e8, 1e10, 1e15])
def test_a_thin_plate_does_not_lock(shear):
    found = lowest_modes(System(rectangular(FOUR_EDGES | {"Sx": shear, "Sy": shear}), 1.5)).frequencies
    assert found == pytest.approx(navier_frequencies(sx=shear, sy=shear), rel=0.003)


def test_equal_modes_are_both_found():
    twins = Plate((region(box(0, 0, L, 2.2)), region(box(0, 4, L, 6.2))), tuple(Wall((x, 0), (x, 6.2)) for x in (0, L)))
    assert solved(twins).modes.frequencies[:2] == pytest.approx([8.4995] * 2, rel=1e-3)


def test_all_modes_below_a_frequency_are_found():
    exact = [sqrt(navier(i, j) / MASS) / (2 * pi) for i, j in product(range(1, 12), repeat=2)]
    found = lowest_modes(System(rectangular(FOUR_EDGES), 3), reach=150).frequencies
    assert found == pytest.approx(sorted(f for f in exact if f <= 150), rel=0.002)


def test_point_deflection_is_navier_s():
    odd, side = range(1, 240, 2), FOOT * sqrt(pi) / 2
    spread = [(np.sinc(i * side / (2 * L)) * np.sinc(j * side / (2 * B)), i, j) for i, j in product(odd, odd)]
    exact = sum(4 / (L * B) * share / navier(i, j) for share, i, j in spread)
    found = solved(rectangular(FOUR_EDGES))
    assert found.softest[0] == pytest.approx(exact, rel=0.02)
    assert found.softest[1] == pytest.approx((3 + L / 2, -7 + B / 2), abs=0.3)


@pytest.mark.parametrize(
    ("layup", "span", "series"), [("40-20-40-20-40", 4.5, 0.271e-6), ("40-40-40-40-40", 5.5, 0.206e-6)]
)
def test_the_softest_point_is_navier_s_also_at_the_corner_of_an_element(layup, span, series):
    """Navier's series with shear, for a disc 0.3 m across on a plate 12 m wide."""
    found = result(floor(panel(layup), strip(span, width=12), supported_edges=4), compared=["plate"])
    assert found.quantities["plate_deflection_1kn_m"] == pytest.approx(1000 * series, rel=0.04)


STIFF_BALCONY = Plate(
    (region(((0, 0), (4, 0), (4, 2), (4.9, 2), (4.9, 2.4), (4, 2.4), (4, 5), (0, 5))),),
    (Wall((0, 0), (0, 5)), Wall((4, 0), (4, 5)), Wall((0, 0), (4, 0)), Wall((0, 5), (4, 5))),
)


@pytest.mark.parametrize("plate", [*IRREGULAR.values(), STIFF_BALCONY, *map(rectangular, RITZ)])
def test_the_softest_point_is_that_of_a_load_at_every_node(plate):
    system = System(plate)
    nodes = system.nodes_of()
    everywhere = under_foot(system, nodes)
    found = np.argmin(np.hypot(*(system.coordinates[nodes] - solved(plate).softest[1]).T))
    assert everywhere[found] == pytest.approx(everywhere.max(), rel=0.01)


@pytest.mark.parametrize("plate", [IRREGULAR["columns"], STIFF_BALCONY, *map(rectangular, RITZ[::2])])
def test_a_point_load_has_the_effects_that_a_mesh_refined_under_it_gives(plate):
    found = solved(plate)
    fine = System(replace(plate, creases=((found.softest[1],),)), 3)
    nodes = fine.nodes_of()
    node = nodes[np.argmin(np.hypot(*(fine.coordinates[nodes] - found.softest[1]).T))]
    assert (
        0.98
        <= found.softest[0] / softest(fine, nodes[np.hypot(*(fine.coordinates[nodes] - found.softest[1]).T) < 0.5])[0]
        <= 1.08
    )
    moments = next(SectionForces(fine, stations_of(fine)).under(fine.solve(footprints(fine, np.array([node])))))
    analysis = PlateAnalysis(plate, SECTION, Loads(concentrated=1.0))
    assert analysis.forces([Combination("", 0, relieving=0, concentrated=1)])[0].moment >= 0.98 * abs(moments).max()


@pytest.mark.parametrize(
    "the_strip",
    [
        strip(5.0),
        strip(4.5, 3.0),
        strip(4.0, 4.0, 4.0, panel_width=2.0),
        strip(4.0, cantilevers=(0.0, 1.5)),
        strip(5.0, loads=(LocalLoad("across", 8e3, 2.0),)),
        strip(5.0, loads=(LocalLoad("across", 8e3),)),
    ],
)
def test_a_plate_that_spans_one_way_is_a_timoshenko_beam(the_strip):
    """The strip is tested against beam tables in test_strip.py."""
    slab, case = floor(MAKERS, the_strip), [Combination("", 1.35, 1.5)]
    (plate,), beam = (
        list(analyses_of(slab, plan_of_strip(slab, the_strip), SECTION)),
        analyse(the_strip, SECTION, slab.loads, PANEL.sx),
    )
    ratios = np.divide(plate.forces(case)[0][:3], beam.forces(case)[0][:3])
    assert 0.98 < ratios.min() <= ratios.max() < 1.03
    ours, theirs = plate.deflection(case)[1], beam.deflection(case)[1]
    assert ours.value == pytest.approx(theirs.value, rel=0.02)
    assert 0.995 * theirs.length <= ours.length <= 1.001 * theirs.length
    ours, exact = (max((one.force for one in model.uplifts(1.1, 1.5, 0.9)), default=0) for model in (plate, beam))
    assert ours == pytest.approx(exact, rel=0.03, abs=20)


def test_moments_on_four_edges_are_navier_s():
    def moment(axis):
        total, y = 0.0, np.linspace(0, B / 2, 30)
        for i, j in product(range(1, 80, 2), repeat=2):
            a, b, (dx, dy, dt, sx, sy) = i * pi / L, j * pi / B, PANEL
            w = 16 * 1000 / (pi**2 * i * j) / navier(i, j) * (-1) ** (i // 2)
            stiffness = [[dx * a**2 + dt * b**2 + sx, dt * a * b], [dt * a * b, dy * b**2 + dt * a**2 + sy]]
            total += (np.linalg.solve(stiffness, [sx * a * w, sy * b * w]) * (dx * a, dy * b))[axis] * np.sin(b * y)
        return total.max()

    analysis = under_1_kpa(rectangular(FOUR_EDGES))
    assert analysis.forces([LIVE])[0].moment == pytest.approx(moment(0), rel=0.02)
    assert analysis.across().forces([LIVE])[0].moment == pytest.approx(moment(1), rel=0.03)


ON_BEAMS = rectangular(next(plate for plate in RITZ if plate["name"] == "on two beams"))


@pytest.mark.parametrize("plate", [*IRREGULAR.values(), ON_BEAMS])
def test_reactions_balance_the_load(plate):
    unit = under_1_kpa(plate).unit
    assert (unit.load, unit.reaction) == pytest.approx((plate.area, plate.area), rel=1e-6)


def test_a_column_takes_its_share_and_punches():
    """Live load on all but the overhangs behind the others puts slightly more than a quarter on one column."""
    analysis, quarter = under_1_kpa(IRREGULAR["columns"]), 5 * 4 * 1000 / 4
    (forces,) = analysis.forces([LIVE])
    assert forces.bearing == pytest.approx(0.2)
    assert quarter <= forces.reaction * 0.2 <= 1.06 * quarter
    assert forces.shear >= 1.4 * quarter / (4 * (0.2 + 0.16 * 0.7))
    assert analysis.across().forces([LIVE])[0].moment >= 1000 * (3.4**2 / 8 - 0.3**2 / 2)


def test_a_beam_carries_its_own_weight_and_other_floors():
    """The panel is too narrow to help: a simple Timoshenko beam under a uniform load."""
    joists = tuple(Joist((x, 0), (x, 6), 2e7, 5e7, 40, ((0, 0), (6, 6)), 0.1, ((0, 6, 2.0),)) for x in (0, 1))
    limp = replace(region(box(0, 0, 1, 6)), rigidity=PANEL._replace(dx=1e9, sx=1e10, dy=1.0, sy=1e3))
    analysis = PlateAnalysis(Plate((limp,), joists=joists), SECTION, Loads(live=1000.0))
    q = 2.5 * (MASS * 9.81 + 1000) + 40 * 9.81
    assert analysis.largest_deflection(Combination("", 1, 1)) == pytest.approx(
        q * (5 * 6**4 / (384 * 2e7) + 36 / 4e8), rel=0.003
    )


def test_sprung_walls_add_their_own_deflection():
    plate = rectangular(TWO_EDGES)
    sprung = replace(plate, walls=tuple(replace(wall, stiffness=2e6) for wall in plate.walls))
    assert solved(sprung).area_flexibility - solved(plate).area_flexibility == pytest.approx(L / 2 / 2e6, rel=1e-3)
    assert "plate.frequency" in checks(result(floor(MAKERS, strip(3.0), wall_stiffness=2e6)))


def test_a_placed_point_load_goes_to_the_walls_by_the_lever_rule():
    plate = Plate((region(box(0, 0, 4, 3)),), tuple(Wall((x, 0), (x, 3), 0.1) for x in (0, 4)))
    main = under_1_kpa(plate, (PlacedLoad(False, 12e3, ((1.0, 2.0),)),)).unit.main_reactions
    assert 3 * main[4, 0] == pytest.approx([9e3, 3e3], rel=1e-4)


SLAB = region(box(0, 0, 4, 4))


@pytest.mark.parametrize(
    "plate",
    [
        Plate((SLAB,)),
        Plate((SLAB,), (Wall((2, 0), (2, 4)),)),
        Plate((SLAB,), columns=(Column(box(0, 0, 0.2, 0.2)), Column(box(3.8, 3.8, 4, 4)))),
        Plate((SLAB, region(box(0, 4, 4, 6))), tuple(Wall((x, 0), (x, 4)) for x in (0, 4))),
        Plate((SLAB,), (Wall((0, 0), (0, 4)),), joists=(Joist((4, 0), (4, 4), 1e7, inf, 30, ()),)),
    ],
    ids=["no support", "one wall", "two columns", "hanging from a hinge", "a beam on nothing"],
)
def test_a_mechanism_is_reported(plate):
    with pytest.raises(PlateError, match="mechanism"):
        solved(plate)


def test_a_plate_beyond_the_limit_is_refused_and_spoils_no_hand_check():
    huge = floor(MAKERS, strip(3.0, width=1000.0))
    compared = result(huge, compared=["plate", "ccip016"])
    assert compared.status == result(huge).status == "pass"
    assert "at most 2500 m2" in checks(compared)["ccip016.frequency"].note
    assert result(huge, deciding=["plate"]).status == "not_checked"


def test_a_schedule_floor_is_the_reference_plate():
    for case, more in (
        (TWO_EDGES, {}),
        (FOUR_EDGES, {"supported_edges": 4}),
        (RITZ[2], {"supported_edges": 3}),
        (RITZ[3], {"end_fixity": "fixed"}),
    ):
        found = result(floor(MAKERS, strip(L, width=B), dead=0, **more), compared=["plate"])
        assert [mode.frequency_hz for mode in found.modes] == pytest.approx(case["hard"]["frequencies_hz"], rel=0.01)
        assert found.quantities["plate_deflection_1kpa_m"] == pytest.approx(case["hard"]["deflection_1kpa_m"], rel=0.01)
        assert any("differs by" in note for note in found.notes) == ("end_fixity" in more)


def test_a_layup_s_shear_stiffness_is_by_the_energy_method():
    """Stora Enso gives kappa = 0.208 for 160 L5s; the first mode is then the Timoshenko beam's."""
    ei, s, m = 11e9 * 304e-6, 0.208 * (690e6 * 0.12 + 50e6 * 0.04), 420 * 0.16
    found = result(floor(panel(), strip(2.0), dead=0), compared=["plate"])
    assert found.modes[0].frequency_hz == pytest.approx(pi / 8 * sqrt(ei / m / (1 + pi**2 * ei / (4 * s))), rel=0.002)


def test_equal_floors_are_solved_once(monkeypatch):
    solve, solved = dynamics.lowest_modes, []
    monkeypatch.setattr(dynamics, "lowest_modes", lambda *arguments: solved.append(1) or solve(*arguments))
    with remembering():
        for _ in range(3):
            result(floor(MAKERS, strip(4.123, 3.0)), compared=["plate"])
    assert len(solved) == 2  # the real plate, and the one that the hand formulas mean


places = st.tuples(st.floats(0, 8), st.floats(0, 8))


@settings(max_examples=25)
@given(st.lists(places, min_size=2, max_size=6), st.lists(st.tuples(places, places), max_size=3), places)
def test_any_outline_is_meshed_whole_and_balances(corners, walls, hole):
    outline = shapely.MultiPoint([*corners, (2, 2), (6, 2.5), (4, 6)]).convex_hull
    shape = max(shapely.get_parts(outline.difference(shapely.Point(hole).buffer(0.6, 3))), key=lambda part: part.area)
    rings = tuple(tuple(ring.coords[:-1]) for ring in (shape.exterior, *shape.interiors))
    lines = [((0, 3), (8, 3)), ((4, 0), (4, 8)), *(wall for wall in walls if shapely.LineString(wall).length > 0.5)]
    unit = under_1_kpa(Plate((region(*rings),), tuple(Wall(*line) for line in lines))).unit
    assert unit.load == pytest.approx(shape.area, abs=0.055 * shape.length)
    assert unit.reaction == pytest.approx(unit.load, rel=1e-4)


@pytest.mark.parametrize("fineness", [0.9, 1.0, 1.25])
def test_between_a_wall_and_a_beam_every_point_has_the_span_of_the_beam(fineness):
    """A circle that touches both passes through each of them, also at the free edges. The beams span 12 m."""
    beams = [Joist((x, 0.2), (x, 23.8), 1e7, inf, 30.0, ((0, 0), (12, 12), (23.6, 23.6))) for x in np.arange(10) * 1.6]
    system = System(Plate((region(box(0, 0, 16, 24)),), (Wall((16, 0), (16, 24)),), (), tuple(beams)), fineness)
    x = system.coordinates[system.nodes_of()][:, 0]
    assert reference_lengths(system, system.nodes_of())[x < 15.9] == pytest.approx(12.0)


@pytest.mark.parametrize("overhang", [0.1, 1.0])
def test_a_slab_from_a_wall_to_two_posts_has_the_span_between_them(overhang):
    posts = tuple(Column(box(4.9, y, 5.1, y + 0.2)) for y in (0.05, 1.95))
    analysis = under_1_kpa(Plate((region(box(0, 0, 5 + overhang, 2.2)),), (Wall((0, 0), (0, 2.2)),), posts))
    assert analysis.deflection([LIVE])[1].length == pytest.approx(5.0, rel=0.02)
