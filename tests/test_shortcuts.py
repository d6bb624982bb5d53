"""Each quick way to a result, against the slow and plain one or an exact solution."""

from dataclasses import fields, replace
from itertools import pairwise
from math import pi, sqrt

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from cltcheck_connectors.excel.letters import column_letter, column_number
from cltcheck_connectors.ifc.step import highest_id
from cltcheck_connectors.units import USUAL_FACTORS, factor
from cltcheck_engine.analysis.plate import dynamics
from cltcheck_engine.analysis.plate.build import filled, plan_of_strip, vibrating
from cltcheck_engine.analysis.plate.dissection import dissected
from cltcheck_engine.analysis.plate.memory import system_of
from cltcheck_engine.analysis.plate.modes import lowest_modes
from cltcheck_engine.analysis.plate.series import simple_span
from cltcheck_engine.analysis.plate.solver import Block, Factor
from cltcheck_engine.analysis.plate.statics import PlateAnalysis
from cltcheck_engine.analysis.plate.system import System
from cltcheck_engine.building.elements import Element, Surroundings
from cltcheck_engine.building.idealised import upright
from cltcheck_engine.building.path.contacts import Contact, uncovered
from cltcheck_engine.building.path.lintels import lintels_of
from cltcheck_engine.building.path.spanning import OneWay, Pads
from cltcheck_engine.building.shapes import thickness_of
from cltcheck_engine.building.solid import Solid
from cltcheck_engine.building.spots import spots_of
from cltcheck_engine.checking.basis import make_settings
from cltcheck_engine.checking.checks import run_checks, section_of
from cltcheck_engine.checking.sizing import candidates, makers_of, passes, thinnest_layup, with_layup
from cltcheck_engine.checking.trials import clear_failure
from cltcheck_engine.memo import remembering
from cltcheck_engine.model.floor import Loads
from cltcheck_engine.model.plate import Placement, Plate, PlateError, PlatePlan, Wall
from cltcheck_engine.results import Check, placed_check
from published.plates import IRREGULAR, PANEL, RITZ, box, region
from support import floor, panel, strip

SETTINGS = make_settings()


@settings(max_examples=25, deadline=None)
@given(st.integers(1, 70), st.integers(0, 10**6))
def test_the_factor_solves_as_a_dense_matrix_does(count, seed):
    """LAPACK is the reference. The elements share unknowns at random, also with none of their neighbours."""
    chance, size = np.random.default_rng(seed), 3 * count + 6

    def block(rows, width):
        roots = chance.normal(size=(rows, width, width))
        unknowns = np.array([chance.choice(size, width, replace=False) for _ in range(rows)])
        return Block(unknowns, roots @ roots.transpose(0, 2, 1))

    blocks = [block(count, 5), block(4, 3), Block(np.arange(size)[:, None], np.ones((size, 1, 1)))]
    dense = np.zeros((size, size))
    for unknowns, matrices in blocks:
        np.add.at(dense, (unknowns[:, :, None], unknowns[:, None]), matrices)
    dissection, loaded = dissected(chance.random((count, 2)), chance.integers(count, size=(count, 2))), 2 * size // 3
    factor, inverse = Factor(blocks, dissection, size, loaded), np.linalg.inv(dense)[:, :loaded]
    loads, some = chance.normal(size=(loaded, 3)), chance.permutation(loaded)[: size // 2]
    assert factor.solve(loads) == pytest.approx(inverse @ loads, abs=1e-9)
    assert factor.solve(loads, is_whole=False) == pytest.approx(inverse[:loaded] @ loads, abs=1e-9)
    assert factor.flexibilities(some) == pytest.approx(inverse.diagonal()[some], abs=1e-9)
    loads[some[3:]] = loads[: loaded // 2] = 0.0
    halves = factor.halves(loads)
    assert halves.T @ halves == pytest.approx(loads.T @ inverse[:loaded] @ loads, abs=1e-9)


def rectangle(span, width, panel_width=None, edges=2, layup="40-20-40-20-40", **more):
    one = floor(panel(layup), strip(span, width=width, panel_width=panel_width or width, **more), supported_edges=edges)
    return filled(plan_of_strip(one, one.strips[0]).bay, None, *vibrating(one, section_of(one, SETTINGS)))


@pytest.mark.parametrize(("case", "edges"), [(RITZ[0], 2), (RITZ[1], 4)])
def test_the_series_gives_the_converged_ritz_values(case, edges):
    found, known = simple_span(filled(rectangle(5.8, 6.6, edges=edges), None, PANEL, 80.5), "low"), case["hard"]
    assert found.modes.frequencies[:6] == pytest.approx(known["frequencies_hz"], rel=0.002)
    assert found.own_modal_mass == pytest.approx(known["modal_masses_kg"][0], rel=0.002)
    assert 1e3 * found.area_flexibility == pytest.approx(known["deflection_1kpa_m"], rel=0.002)


def test_the_series_gives_a_thin_isotropic_square_its_deflection_under_a_point_load():
    """Timoshenko and Woinowsky-Krieger, table 23: 0.01160 P a^2 / D."""
    rigidity = PANEL._replace(dx=1e6, dy=1e6, dt=5e5)
    found = simple_span(filled(rectangle(5.0, 5.0, edges=4), None, rigidity, 80.0), "low").probes().span
    assert found.flexibility == pytest.approx(0.01160 * 25 / 1e6, rel=0.005)


@pytest.mark.parametrize(
    "sizes", [(5.0, 7.0), (3.0, 1.2), (6.0, 7.2, 2.4), (4.0, 6.0, None, 3), (4.5, 7.0, 2.4, 4), (2.5, 9.0)]
)
def test_the_series_agrees_with_the_mesh(sizes):
    plate = rectangle(*sizes)
    series, mesh = (
        simple_span(plate, "footfall"),
        dynamics.movement(plate, tuple(range(len(plate.regions))), "footfall"),
    )
    assert series.modes.frequencies[:6] == pytest.approx(mesh.modes.frequencies[:6], rel=0.007)
    assert len(series.modes.frequencies) == pytest.approx(len(mesh.modes.frequencies), abs=1)
    assert series.own_modal_mass == pytest.approx(mesh.own_modal_mass, rel=0.005)
    assert series.softest[0] == pytest.approx(mesh.softest[0], rel=0.05)
    assert series.probes().span.flexibility == pytest.approx(mesh.probes().span.flexibility, rel=0.035)


def test_a_shared_factor_gives_each_plate_the_modes_of_its_own_masses():
    plates = [replace(rectangle(5.0, 4.0), masses=masses) for masses in (((2.5, 1.0, 900.0),), (), ((1, 3, 400.0),))]
    with remembering():
        shared = list(map(system_of, plates))
    assert shared[0]._factor is shared[2]._factor
    found = [lowest_modes(system).frequencies.tolist() for system in shared]
    assert found == [lowest_modes(System(plate)).frequencies.tolist() for plate in plates]
    assert found[0][0] < found[2][0] < found[1][0]


def test_the_series_takes_nothing_but_a_simple_span():
    plain = rectangle(5.0, 6.0)
    others = [
        rectangle(5.0, 6.0, cantilevers=(0.0, 1.0)),
        rectangle(7.0, 1.2, edges=4),
        replace(plain, masses=((1.0, 1.0, 100.0),)),
        *(replace(plain, walls=(replace(plain.walls[0], **change), plain.walls[1])) for change in CHANGES),
    ]
    assert simple_span(plain, "low")
    assert [simple_span(plate, "low") for plate in others] == [None] * len(others)


CHANGES = {"hard": False}, {"clamped": True}, {"stiffness": 1e8}, {"end": (0.0, 5.0)}


def test_a_slab_in_balance_on_one_wall_is_a_mechanism():
    plate = Plate((region(box(-2, 0, 2, 3)),), (Wall((0, 0), (0, 3)),))
    with pytest.raises(PlateError, match="mechanism"):
        PlateAnalysis(plate, panel().section(0.0, 4.0), Loads(live=1000.0))


def on_plate(name, layup):
    plate = IRREGULAR[name]
    plan = PlatePlan(plate, plate, (0,), Placement(), Placement())
    return replace(floor(panel(layup), strip(4.0), dead=300.0, live=1000.0, hold_down=True), strips=(), plan=plan)


@pytest.mark.parametrize("name", ["l-shape", "columns"])
def test_a_rough_mesh_and_scaling_find_the_layup_that_solving_every_one_finds(name):
    weak = on_plate(name, "30-30-30")
    with remembering():
        found = thinnest_layup(weak, SETTINGS, run_checks(weak, section_of(weak, SETTINGS), SETTINGS).governing)
        thinner = [
            one for one in candidates(makers_of(SETTINGS)) if found.depth - 0.03 < one.depth < found.depth - 1e-4
        ]
        sound = with_layup(weak, found)
        assert run_checks(sound, section_of(sound, SETTINGS), SETTINGS).status == "pass"
        assert thinner and not any(passes(with_layup(weak, one), SETTINGS) for one in thinner)
        assert clear_failure(weak, section_of(weak, SETTINGS), SETTINGS)
        assert not clear_failure(sound, section_of(sound, SETTINGS), SETTINGS)


def test_lanes_that_share_a_beam_load_their_own_spots():
    """Two equal spans under a load in the middle of one: 13/32, 22/32 and -3/32, less a tenth of the continuity."""
    points = np.array([(x, y) for x in (0.0, 4.0, 8.0) for y in (0.2, 3.0)])
    pads = Pads(points, np.ones(6), np.tile([(0.0, 0.4), (0.1, 0.0)], (6, 1, 1)))
    shares = OneWay(pads, 0.0, np.array([(0.0, 0.0), (8.0, 3.2)])).shares(np.array([(2.0, 0.2), (6.0, 3.0)]))
    exact = 0.9 * np.array([13, 22, -3]) / 32 + 0.1 * np.array([0.5, 0.5, 0.0])
    assert shares[0::2, 0] == pytest.approx(exact)
    assert shares[1::2, 1] == pytest.approx(exact[::-1])
    assert shares.sum(axis=0) == pytest.approx([1, 1])


def test_the_spots_of_a_ring_have_its_area_and_its_moments():
    spots = spots_of(shapely.Point(3, 4).buffer(5, 64).difference(shapely.Point(3, 4).buffer(2, 64)))
    offsets = spots.points - (3, 4)
    assert spots.areas.sum() == pytest.approx(21 * pi, rel=1e-3)
    assert spots.areas @ offsets == pytest.approx([0, 0], abs=0.02)
    assert sqrt(spots.areas @ (offsets**2).sum(axis=1) / spots.areas.sum()) == pytest.approx(sqrt(29 / 2), rel=0.003)


def test_column_letters_are_openpyxl_s():
    from openpyxl.utils import get_column_letter

    assert all(
        column_letter(n) == get_column_letter(n) and column_number(column_letter(n)) == n for n in range(1, 16385)
    )


def test_a_hairline_that_a_cut_leaves_does_not_halve_a_contact():
    """A wall of 200 mm stands half on another, whose face is drawn 0.06 mm askew. The rest is 100 mm wide."""
    other = shapely.Polygon([(6e-5, 0.1), (4, 0.1), (4, 0.2), (6e-5, 0.19994)])
    contacts = [Contact(None, "rests", region, 0.0) for region in (other, shapely.box(0, 0, 4, 0.2))]
    assert thickness_of(uncovered(contacts)[1].region) == pytest.approx(0.1, rel=1e-3)


@settings(max_examples=30, deadline=None)
@given(st.integers(0, 10**6))
def test_the_slices_of_a_building_find_what_a_look_at_every_body_does(seed):
    chance = np.random.default_rng(seed)
    bodies = [
        Element(str(i), "wall", solid=Solid(chance.normal(size=3) * 8 + chance.random((1, 3, 3)) * chance.random() * 9))
        for i in range(60)
    ]
    surroundings = Surroundings(bodies)
    for bottom, top in [*np.sort(chance.normal(size=(6, 2)) * 9), (-np.inf, 0.3), (2.0, 2.0), (1.0, 0.9), (90, 99)]:
        expected = [one for one in bodies if one.body.top >= bottom and one.body.bottom <= top]
        assert surroundings.near(shapely.box(-99, -99, 99, 99), bottom, top, "wall") == expected


def test_a_lintel_whose_underside_has_two_levels_a_hair_apart_counts_once():
    def prism(x0, x1, bottom):
        return upright(shapely.box(x0, 0, x1, 0.2), bottom, 3.0 - bottom).triangles

    parts = prism(0, 1, 0.0), prism(1, 2.5, 2.7), prism(2.5, 4, 2.7003), prism(4, 5, 0.0)
    (lintel,) = lintels_of(Element("wall", "wall", solid=Solid(np.concatenate(parts))), Surroundings([]))
    assert (lintel.span, lintel.top - lintel.bottom) == pytest.approx((3.0, 0.3), abs=1e-3)


@settings(max_examples=60, deadline=None)
@given(st.lists(st.integers(1, 9).flatmap(lambda digits: st.integers(1, 10**digits - 1)), min_size=2, max_size=12))
def test_the_highest_id_is_found_wherever_it_stands(numbers):
    text = (" " * 5000).join(f"#{one}=A(#{other});" for one, other in pairwise(numbers))
    assert highest_id(text) == max(numbers)


def test_placing_a_check_keeps_every_other_field():
    """Against dataclasses.replace, so that a field added later is not lost."""
    names = [one.name for one in fields(Check)]
    check = Check(*names)
    found, expected = placed_check(check, (1.0, 2.0), "A"), replace(check, at_m=(1.0, 2.0), zone="A")
    assert [getattr(found, name) for name in names] == [getattr(expected, name) for name in names]


@pytest.mark.parametrize(("unit", "si_unit"), USUAL_FACTORS)
def test_the_usual_factors_are_pint_s(unit, si_unit):
    unlisted = f"{unit} "
    assert factor(unit, si_unit) == factor(unlisted, si_unit)
