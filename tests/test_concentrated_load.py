"""The code's concentrated load on a plate, which is tried at a few places for all that it could stand at."""

import numpy as np
import pytest
import shapely

from cltcheck_engine.analysis.envelopes import Combination
from cltcheck_engine.analysis.plate import unit_loads
from cltcheck_engine.analysis.plate.flexibility import footprints
from cltcheck_engine.analysis.plate.recovery import SectionForces, stations_of
from cltcheck_engine.analysis.plate.statics import PlateAnalysis
from cltcheck_engine.checking.basis import make_settings
from cltcheck_engine.checking.checks import section_of
from cltcheck_engine.codes.statics import check_statics
from cltcheck_engine.model.floor import Floor, Loads
from cltcheck_engine.model.plate import Column, PlacedLoad, Placement, Plate, PlatePlan, Wall
from published.plates import PANEL, box, region
from support import panel

VALUES = {"ei_major": PANEL.dx, "ei_minor": PANEL.dy, "torsion": PANEL.dt, "ga_major": PANEL.sx, "ga_minor": PANEL.sy}
SECTION = panel(**VALUES, self_mass=100).section(0.0, 5.0)
ALONE = Combination("F", 0.0, relieving=0.0, concentrated=1.0)


def walls(*xs, width):
    return tuple(Wall((x, 0), (x, width), 0.1) for x in xs)


def post(x, y):
    return Column(box(x - 0.1, y - 0.1, x + 0.1, y + 0.1))


PLATES = {
    "a corner past its post": Plate(
        (region(box(0, 0, 3.4, 3)),), (*walls(0, width=3), Wall((0, 0), (3.4, 0))), (post(3.0, 2.6),)
    ),
    "an opening": Plate((region(box(0, 0, 3, 2.8), box(1, 0.8, 2, 1.8)),), walls(0, 3, width=2.8)),
    "four posts": Plate((region(box(0, 0, 5, 3)),), (), tuple(post(x, y) for x in (0.5, 4.5) for y in (0.1, 2.9))),
}


@pytest.mark.parametrize("force", [1.0, 7000.0])
@pytest.mark.parametrize("name", PLATES)
def test_its_moments_are_those_of_a_load_at_every_node(name, force):
    analysis = PlateAnalysis(PLATES[name], SECTION, Loads(concentrated=force))
    system = analysis.unit.system
    everywhere = system.solve(footprints(system, system.nodes_of()[::3]))
    cuts = SectionForces(system, stations_of(system))
    batches = np.array_split(everywhere, everywhere.shape[1] // 60, axis=1)
    along, across = np.max([[abs(one).max() for one in cuts.under(some)][:2] for some in batches], axis=0)
    assert analysis.forces([ALONE])[0].moment >= force * along
    assert analysis.across().forces([ALONE])[0].moment >= 0.95 * force * across


def test_a_post_takes_nearly_all_of_it():
    """By the lever rule, under a load within half a metre of one of four posts."""
    (forces,) = PlateAnalysis(PLATES["four posts"], SECTION, Loads(concentrated=1.0)).forces([ALONE])
    assert forces.reaction * forces.bearing >= (1 - 0.5 / 4) * (1 - 0.5 / 2.8)


@pytest.mark.parametrize("supports", [(0, 4, 5), (0, 1, 5)])
def test_it_adds_to_the_largest_shear_as_on_a_strip_whichever_way_the_slab_lies(supports):
    """A strip takes it on 1 m of width, beside a support."""
    plate = Plate((region(box(0, 0, 5, 2.4)),), walls(*supports, width=2.4))
    analysis = PlateAnalysis(plate, SECTION, Loads(dead=5000.0, concentrated=1000.0))
    without, both = analysis.forces([Combination("G", 1.0), Combination("G + F", 1.0, concentrated=1.0)])
    assert both.shear - without.shear == pytest.approx(1000.0, rel=0.01)


@pytest.mark.parametrize("name", ["a corner past its post", "an opening"])
def test_a_heavy_one_has_the_shear_of_a_load_at_every_node_clear_of_the_walls(name):
    analysis = PlateAnalysis(plate := PLATES[name], SECTION, Loads(concentrated=7000.0))
    system, stations = analysis.unit.system, stations_of(analysis.unit.system)
    lines = shapely.MultiLineString([(wall.start, wall.end) for wall in plate.walls])
    nodes = system.nodes_of()[shapely.distance(lines, shapely.points(system.coordinates[system.nodes_of()])) > 0.7]
    cuts, largest = SectionForces(system, stations), 0.0
    for some in np.array_split(nodes, len(nodes) // 60):
        is_far = np.linalg.norm(stations[:, None] - system.coordinates[some], axis=2) > 0.35
        *_, shears, _ = cuts.under(system.solve(footprints(system, some)))
        largest = max(largest, abs(shears[is_far]).max())
    assert analysis.forces([ALONE])[0].shear == pytest.approx(7000 * largest, rel=0.2)


@pytest.mark.parametrize(("inset", "can_tip"), [(0.1, False), (0.15, True)])
@pytest.mark.parametrize("length", [1.2, 1.3, 2.7])
def test_it_does_not_tip_a_slab_that_is_flush_with_its_posts(length, inset, can_tip):
    posts = tuple(post(x, y) for x in (inset, length - inset) for y in (inset, 1 - inset))
    analysis = PlateAnalysis(Plate((region(box(0, 0, length, 1)),), (), posts), SECTION, Loads(concentrated=7000.0))
    assert (analysis.overturning(1.1, 1.5, 0.9) is not None) == can_tip


def beside_an_opening(force, placed=()):
    plate = Plate((region(box(0, 0, 2.6, 3.2), box(1, 0.5, 1.6, 1)),), walls(0, 2.6, width=3.2))
    plan = PlatePlan(plate, plate, (0,), Placement(), Placement(), placed)
    slab = Floor("F", panel=panel("20-20-20-20-20"), plan=plan, loads=Loads(500, 500, 2000, 0, "residential", force))
    settings = make_settings(factors={"limit_instantaneous": 100, "limit_final": 100})  # so that strength decides
    found = check_statics(slab, section_of(slab, settings), settings).checks
    return max(check.utilisation for check in found if check.id == "ec5.bending")


@pytest.mark.parametrize(("force", "placed"), [(6600.0, ()), (0.0, (PlacedLoad(False, 5600.0),))])
def test_a_slab_near_its_limit_gets_the_verdict_of_a_load_at_every_node(force, placed, monkeypatch):
    found = beside_an_opening(force, placed)
    monkeypatch.setattr(unit_loads, "soft_places", lambda system, *_: system.nodes_of())
    everywhere = beside_an_opening(force, placed)
    assert found == pytest.approx(everywhere, rel=0.01)
    assert found > 1


def test_a_slab_far_from_its_limit_needs_no_search(monkeypatch):
    monkeypatch.delattr(unit_loads, "clear_nodes")
    assert beside_an_opening(2000.0) < 0.5


@pytest.mark.parametrize("name", PLATES)
def test_the_bound_that_spares_the_search_is_above_what_that_finds(name):
    analysis = PlateAnalysis(PLATES[name], SECTION, Loads(dead=5000.0, live=5000.0, concentrated=1000.0))
    for view in (lambda one: one, PlateAnalysis.across, PlateAnalysis.twisting):
        (bound,), (found,) = (view(one).forces([ALONE]) for one in (analysis.upper_bound(), analysis.searched()))
        assert bound.moment > found.moment
        assert bound.shear > found.shear
