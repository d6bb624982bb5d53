"""Which slabs are CLT, and what their layups are."""

import pytest

from builder import rectangle
from support import STATED, rule, topics, value


@pytest.mark.parametrize(
    "name",
    [
        "CLT80",
        "Decke BSP",
        "Brettsperrholzdecke",
        "X-Lam",
        "XLAM",
        "KL-trä",
        "massivtre",
        "Leno DE",
        "CLTFloor",
        "5s 160 TL",
        "L-140/7s",
        "060-03s-1-TL",
        "CL5/175",
        "5-PLY",
        "Cross-laminated timber",
        "Plancher lamellé-croisé",
    ],
)
def test_names_of_clt(scene, name):
    scene.panel(name=name, layers=[("Material 1", 0.16)])
    assert len(scene.run().floors) == 1


@pytest.mark.parametrize(
    ("name", "layers", "possible"),
    [
        ("Massivtreppe", [("Stahlbeton", 0.2)], False),
        ("Magdalenoweg", [("Concrete", 0.2)], False),
        ("Screed on CLT", [("Cement screed", 0.06)], False),
        ("CLT floor finish", [("Oak flooring", 0.02), ("Insulation", 0.06)], False),
        ("Boards", [("Timber", 0.04)], False),
        ("Floor", [("Plywood", 0.018), ("Timber joists", 0.24)], False),
        ("NLT deck", [("Timber", 0.18)], False),
        ("Floor 3", [("Estrich", 0.05), ("Holz", 0.16)], True),
        ("CLT 200", [("Concrete", 0.2)], True),
    ],
)
def test_other_slabs_are_listed_with_a_reason(scene, name, layers, possible):
    scene.panel(name=name, layers=layers)
    run = scene.run()
    assert (run.floors, [slab.possible_clt for slab in run.skipped]) == ((), [possible])


def test_nailed_panels_never_pass(scene):
    scene.panel(name="Nailed CLT")
    scene.walls_at(0, 4)
    assert "out of scope" in scene.only().reason


@pytest.mark.parametrize(
    ("name", "layers", "layup", "origin"),
    [
        ("CLT 160 L5s", [("CLT", 0.16)], "CLT 160 L5s", "catalogue"),
        ("CLT 160 L5s", [("Screed", 0.05), ("Spruce", 0.16), ("Gypsum", 0.0125)], "CLT 160 L5s", "catalogue"),
        ("CLT 160 L5s", [("CLT", 0.14)], "28L-28T-28L-28T-28L", "assumed"),
        ("CLT 200 L7s", [("CLT", 0.2)], "CLT 200 L7s", "assumed"),
        ("CLT 30-40-30", [("CLT", 0.1)], "30L-40T-30L", "model"),
        ("CLT 5-ply", [("CLT", 0.1)], "20L-20T-20L-20T-20L", "assumed"),
        ("CLT", [("Spruce 0°", 0.04), ("Spruce 90°", 0.02), ("Spruce 0°", 0.07)], "40L-20T-70L", "model"),
        ("CLT", [("Spruce", 0.04), ("Spruce", 0.02), ("Spruce", 0.04)], "40L-20T-40L", "assumed"),
        ("Floor", [("OSB", 0.02), ("CLT", 0.12), ("Timber boards", 0.02)], "40L-40T-40L", "assumed"),
    ],
)
def test_layup(scene, name, layers, layup, origin):
    scene.panel(name=name, layers=layers)
    found = scene.only()
    assert (value(found, "layup"), found.inputs["layers_m"].origin) == (layup, origin)
    assert ("Layup" in topics(found)) == (origin == "assumed")


def test_geometry_outranks_the_layer_thickness(scene):
    slab = scene.panel()
    slab.Representation.Representations[0].Items[0].Depth = 120.0
    found = scene.only()
    assert sum(value(found, "layers_m")) == pytest.approx(0.12)
    assert "Layup" in topics(found)


def test_stated_layup_deeper_than_the_slab_is_used_and_flagged(scene):
    scene.panel()
    scene.walls_at(0, 4)
    found = scene.only(rule(layup="CLT 200 L5s"))
    assert (found.status, topics(found), sum(value(found, "layers_m"))) == (
        "pass_assumed",
        {"Conflict"},
        pytest.approx(0.2),
    )


def test_grade_from_the_material_outranks_the_default(scene):
    scene.panel(layers=[("CLT C 16", 0.16)])
    assert (value(scene.only(), "grade"), value(scene.only(rule(grade="C30")), "grade")) == ("C16", "C30")


def test_weak_grade_that_we_lack_is_not_overruled_by_the_default(scene):
    scene.panel(layers=[("CLT C18", 0.16)])
    scene.walls_at(0, 4)
    found = scene.only()
    assert (value(found, "grade"), topics(found)) == ("C16", {"Grade"})


def test_precedence_of_origins(scene):
    slab = scene.panel()
    scene.walls_at(0, 4)
    scene.properties(
        slab, "CLTCheck_Input", {"Live load [kN/m2]": 2.5, "DeadLoad": "20 psf", "Width": ("IfcLengthMeasure", 3000.0)}
    )
    found = scene.only(
        STATED + '[[floors]]\nmatch="clt"\nlive_load="4 kPa"\n[[floors]]\nmatch="L5S"\nlive_load="3 kPa"'
    )
    inputs = {
        name: (found.inputs[name].value, found.inputs[name].origin)
        for name in ("live_load_pa", "dead_load_pa", "width_m", "use")
    }
    assert inputs == {
        "live_load_pa": (3000, "project"),
        "dead_load_pa": (pytest.approx(957.6, abs=0.1), "model"),
        "width_m": (3, "model"),
        "use": ("residential", "project"),
    }


@pytest.mark.parametrize(
    "properties", [{"Live load": 2.5}, {"Lve load": "2 kPa"}, {"Grade": "C99"}, {"Layup": "thick"}]
)
def test_bad_input_property_stops_only_its_floor(scene, properties):
    scene.properties(scene.panel(), "CLTCheck_Input", properties)
    scene.panel(0, 6, 4, 12)
    scene.walls_at(0, 4, y1=12)
    assert [found.status for found in scene.run().floors] == ["not_checked", "pass"]


def test_clt_of_another_class_is_a_floor_or_a_wall_by_its_shape(scene):
    scene.solid("IfcPlate", "CLT 160 L5s", rectangle(0, 0, 4, 6), 3, 0.16)
    scene.solid("IfcBuildingElementProxy", "CLT wall", rectangle(-0.05, 0, 0.05, 6), 0, 3)
    scene.solid("IfcSlab", "CLT wall", rectangle(3.95, 0, 4.05, 6), 0, 3)
    run = scene.run()
    assert [value(found, "spans_m") for found in run.floors] == [(4,)]
    assert len(run.skipped) == 1


def test_panel_exported_as_a_beam_is_a_floor_but_a_clt_beam_is_not(scene):
    scene.solid("IfcBeam", "CLT 160 L5s", rectangle(0, 0, 4, 2.4), 3, 0.16)
    scene.walls_at(0, y1=2.4)
    scene.beam((4, 0), (4, 2.4), 3, 0.16, 0.6, "CLT")
    assert value(scene.only(), "support_kinds") == ("wall", "beam")


def test_rule_that_fits_nothing_is_reported(scene):
    scene.panel()
    assert "fits no slab" in scene.run('[[floors]]\nmatch = "BSP"\n').warnings[0]


def test_equal_strips_of_just_the_least_width_are_all_floors(scene):
    for i in range(8):
        strip = scene.solid("IfcPlate", "CLT 120 L3s", rectangle(0, 1.3 * i, 4, 1.3 * i + 0.4), 3, 0.12)
        scene.give_material(strip, scene.material("CLT"))
    scene.walls_at(0, 4, y1=10)
    assert len(scene.run().floors) == 8
