"""Uses load their own area, and what a model says of fire and weather is read. Loads are EN 1991-1-1's."""

import pytest

from builder import rectangle
from support import checks, rule, topics, value

NO_USE = '[defaults]\ngrade = "C24"\ndead_load = "1.5 kN/m2"\n'


def room(scene, span=4.4, width=2.4, **more):
    slab = scene.panel(0, 0, span, width, **more)
    scene.walls_at(0, span, y1=width)
    return slab


@pytest.mark.parametrize(
    ("name", "use", "is_assumed"),
    [
        ("Rooftop restaurant", "assembly", True),
        ("Bedroom (in roof)", "residential", True),
        ("School hall", "assembly", True),
        ("Office archive", "storage", True),
        ("Roof terrace", "terrace", False),
        ("Bedroom 2", "residential", False),
    ],
)
def test_of_the_uses_that_a_name_may_mean_the_heaviest_counts(scene, name, use, is_assumed):
    room(scene)
    scene.space(name, rectangle(0, 0, 4.4, 2.4), 3.16)
    found = scene.only(NO_USE)
    assert (value(found, "use"), "Use" in topics(found)) == (use, is_assumed)
    assert "hamm.stiffness" in checks(found)


def test_a_store_loads_its_own_area(scene):
    """A patch of length a at one end of a simple span has M = q a^2 (1 - a / 2 L)^2 / 2, and all of it in shear."""
    room(scene)
    scene.space("Bedroom", rectangle(1.2, 0, 4.4, 2.4), 3.16)
    before = scene.only(NO_USE)
    scene.space("Store", rectangle(0, 0, 1.2, 2.4), 3.16)
    results = scene.run(NO_USE)
    (found,) = results.floors
    assert (value(found, "use"), found.quantities["frequency_hz"]) == ("residential", before.quantities["frequency_hz"])
    assert sum(one.imposed_n for one in found.supports) == pytest.approx(2.4 * (7.5e3 * 1.2 + 2e3 * 3.2), rel=1e-3)
    # Under the final deflection, each load counts 1 + psi2 k_def times.
    lasting = 7.5e3 * (1 + 0.8 * 0.9) - 2e3 * (1 + 0.3 * 0.9)
    ei, ga = (found.quantities[name] for name in ("ei_major_nm2_per_m", "ga_major_n_per_m"))
    at_middle = lasting * 1.2**2 * ((3 * 4.4**2 - 2 * 1.2**2) / (96 * ei) + 1 / (4 * ga))
    added = checks(found)["ec5.deflection-final"].value - checks(before)["ec5.deflection-final"].value
    assert 1 <= added / at_middle < 1.2


def test_a_kitchen_beside_a_store_is_no_store(scene):
    room(scene)
    scene.space("Kitchen", rectangle(1, 0, 4.4, 2.4), 3.16)
    scene.space("Store", rectangle(0, 0, 1, 1), 3.16)
    found = scene.only(NO_USE)
    assert (value(found, "use"), found.status, topics(found)) == ("residential", "pass_assumed", {"Use"})


def test_each_zone_has_the_use_of_its_own_rooms(scene):
    outline = [(0, 0), (4, 0), (4, 6), (3, 6), (3, 12), (0, 12)]
    scene.slab("CLT 160 L5s", outline, 3, [("CLT", 0.16)])
    scene.walls_at(0, y1=12)
    scene.walls_at(4)
    scene.walls_at(3, y0=6, y1=12)
    scene.wall((0, 6), (4, 6), 0, 3)
    scene.space("Living", rectangle(0, 0, 4, 6), 3.16)
    scene.space("Archive", rectangle(0, 6, 3, 12), 3.16)
    assert [zone.use for zone in scene.only(NO_USE).zones] == ["storage", "residential"]


@pytest.mark.parametrize(("finish", "use"), [("Paving", "terrace"), ("Bitumen membrane", "roof")])
def test_a_paved_roof_is_a_terrace(scene, finish, use):
    room(scene).PredefinedType = "ROOF"
    scene.slab(finish, rectangle(0, 0, 4.4, 2.4), 3.16, [(finish, 0.04)])
    assert value(scene.only(NO_USE), "use") == use


@pytest.mark.parametrize(
    ("rating", "minutes"),
    [
        *(("REI 90", 90), ("F30-B", 30), ("2 HR", 120), ("1h30", 90), ("1 1/2 hr", 90), ("-/60/60", 60), ("1", 60)),
        *(("R60 A2-s1", 60), ("", None), ("n/a", None), ("Fire Rating", None), ("0", None)),
    ],
)
def test_the_model_s_fire_rating(scene, rating, minutes):
    scene.properties(room(scene), "Pset_SlabCommon", {"FireRating": rating})
    found = scene.only()
    assert (found.inputs["fire_min"].value if "fire_min" in found.inputs else None) == minutes
    assert ("ec5.fire-depth" in checks(found), "Fire" in topics(found)) == (bool(minutes), False)


def test_a_rating_that_is_no_time_is_asked_about_and_a_higher_default_holds(scene):
    scene.properties(room(scene), "Pset_SlabCommon", {"FireRating": "see fire strategy"})
    assert topics(scene.only()) == {"Fire"}
    scene.properties(scene.panel(0, 5, 4.4, 7.4), "Pset_SlabCommon", {"FireRating": "REI 30"})
    assert value(scene.run(NO_USE + 'fire = "60 min"').floors[1], "fire_min") == 60


@pytest.mark.parametrize(("span", "status"), [(4.0, "pass"), (5.95, "pass_assumed")])
def test_the_service_class_of_a_slab_outdoors_is_asked_for_where_it_decides(scene, span, status):
    scene.properties(room(scene, span), "Pset_SlabCommon", {"IsExternal": True})
    roof = '[defaults]\ngrade = "C24"\nuse = "roof"\ndead_load = "0.5 kN/m2"\nsnow_load = "2 kN/m2"\n'
    assert scene.only(roof).status == status
    assert (scene.only(roof + "service_class = 2").status == "fail") == (status == "pass_assumed")


@pytest.mark.parametrize(("use", "differs"), [("storage", True), ("residential", False)])
def test_a_stated_use_that_asks_for_more_than_the_models_live_load_is_a_conflict(scene, use, differs):
    scene.walls_at(0, 4)
    scene.properties(scene.panel(), "CLTCheck_Input", {"LiveLoad": "2 kN/m2"})
    assert any(one.code == "live-load-below-use" for one in scene.only(rule(use=use)).findings) == differs
