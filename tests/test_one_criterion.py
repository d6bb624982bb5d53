"""A floor gets the same verdict from the plate as from a strip, a utilisation that means something, and a remedy."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from builder import rectangle
from cltcheck_engine.analysis.plate import midspan
from cltcheck_engine.analysis.plate.build import plan_of_strip
from cltcheck_engine.codes.table import CODES
from cltcheck_engine.model.floor import Beam, LocalLoad
from cltcheck_engine.model.plate import Column, Plate, Wall
from published.plates import box, region
from support import STATED, Scene, checks, floor, panel, result, rule, strip

RECTANGLES = {
    "short": strip(3.5, width=7.2, panel_width=2.4),
    "long": strip(6.0, width=9.6),
    "narrow": strip(4.5, width=2.4),
    "equal spans": strip(4.5, 4.5, width=7.2, panel_width=2.4),
    "unequal spans": strip(5.5, 3.5, width=4.8),
    "on beams": strip(4.5, width=6.0, beam=Beam(6.0, 6e7, 100.0)),
}
HAND = [
    "clt-handbook",
    "hu-gagnon",
    "csa-o86",
    "hu-chui",
    "udl",
    "ec5-2004",
    "mohr",
    "hamm",
    "thiel",
    "abeysekera",
    "ec5-2025",
]


def both(the_strip, code="ec5", **more):
    grade = {"nds": ("E1", "us"), "csa-o86": ("E1", "ca")}.get(code, ("C24", "en"))
    by_strip = floor(panel("40-20-40-20-40", *grade), the_strip)
    by_plate = replace(by_strip, strips=(), plan=plan_of_strip(by_strip, the_strip))
    return [checks(result(one, code, **more)) for one in (by_strip, by_plate)]


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("name", RECTANGLES)
def test_plate_and_strip_agree_on_every_deciding_check(name, code):
    by_strip, by_plate = both(RECTANGLES[name], code)
    for key, check in by_strip.items():
        if check.decides:
            assert by_plate[key].utilisation == pytest.approx(check.utilisation, rel=0.2), key


@pytest.mark.parametrize("name", RECTANGLES)
def test_every_hand_method_gets_from_the_plate_what_its_formula_means(name):
    by_strip, by_plate = both(RECTANGLES[name], compared=["hand"])
    for key, check in by_strip.items():
        if key.partition(".")[0] in HAND and key.endswith(("stiffness", "frequency", "span", "ratio")):
            assert by_plate[key].value == pytest.approx(check.value, rel=0.2), key


def test_the_tip_of_a_cantilever_decides_and_a_free_edge_is_advice():
    by_strip, by_plate = both(strip(4.0, width=2.4, cantilevers=(0, 1.5)))
    tip = "hamm.stiffness-cantilever"
    assert by_plate[tip].utilisation == pytest.approx(by_strip[tip].utilisation, rel=0.2)
    assert (by_plate[tip].status, by_plate[tip].at_m[0]) == ("fail", pytest.approx(5.5, abs=0.05))
    _, wide = both(RECTANGLES["long"])
    assert not wide["plate.softest-point"].decides
    assert wide["plate.softest-point"].value > 3 * wide["hamm.stiffness"].value


def test_the_edge_of_a_gallery_is_a_cantilever_too(scene):
    scene.panel(0, 0, 12, 9, holes=[rectangle(5.5, 1, 10.5, 8)], name="CLT 200 L5s", layers=[("CLT", 0.2)])
    scene.walls_at(0, 4, 10.5, 12, y1=9)
    assert checks(scene.only())["hamm.stiffness-cantilever"].status == "fail"


@pytest.mark.parametrize(("width", "x", "y"), [(1.8, 2.2, 0.9), (2.4, 1.2, 0.6), (2.4, 2.2, 1.2), (7.2, 2.2, 3.0)])
def test_a_small_hole_moves_no_check_by_much(tmp_path, width, x, y):
    found = []
    for holes in ([], [rectangle(x - 0.15, y - 0.15, x + 0.15, y + 0.15)]):
        scene = Scene(tmp_path)
        scene.panel(0, 0, 4.4, width, holes=holes)
        scene.walls_at(0, 4.4, y1=width)
        found.append(checks(scene.only()))
    for key, check in found[0].items():
        assert found[1][key].utilisation == pytest.approx(check.utilisation, rel=0.25), key


@pytest.mark.parametrize(("x", "y"), [(2.2, 1.5), (2.2, 0.5), (1.2, 1.0), (2.2, 5.0)])
def test_nor_does_it_on_a_plate(tmp_path, x, y):
    found = []
    for holes in ([], [rectangle(x - 0.15, y - 0.15, x + 0.15, y + 0.15)]):
        scene = Scene(tmp_path)
        scene.panel(0, 0, 4.4, 7.2, holes=holes)
        scene.walls_at(0, y1=7.2)
        scene.walls_at(4.4, y1=3.1)
        scene.walls_at(4.4, y0=4.1, y1=7.2)
        found.append(checks(scene.only()))
    for key, check in found[0].items():
        assert not check.decides or found[1][key].utilisation == pytest.approx(check.utilisation, rel=0.25), key


def test_a_door_below_does_not_double_the_utilisation(tmp_path):
    found = []
    for stretches in ([(0, 7.2)], [(0, 3.1), (4.1, 7.2)]):
        scene = Scene(tmp_path)
        scene.panel(0, 0, 4.4, 7.2)
        scene.walls_at(0, y1=7.2)
        for y0, y1 in stretches:
            scene.walls_at(4.4, y0=y0, y1=y1)
        found.append(scene.only(rule(panel_width="2.4 m")))
    assert found[1].utilisation == pytest.approx(found[0].utilisation, rel=0.15)


@pytest.mark.parametrize("method", ["hamm", "thiel", "ec5-2025"])
def test_a_floor_that_just_misses_8_hz_has_the_utilisation_of_the_nearer_route(method):
    tried = (
        result(floor(panel("40-40-40-40-40"), strip(5.0, width=2.4), dead=dead, use="office"), deciding=[method])
        for dead in range(1500, 6000, 100)
    )
    found = next(one for one in tried if one.quantities["frequency_hz"] < 8)
    acceleration, (outcome,) = checks(found)[f"{method}.acceleration"], found.methods
    assert acceleration.utilisation == pytest.approx(acceleration.value / acceleration.limit)
    assert acceleration.utilisation > 1.1
    others = [c.utilisation for c in found.checks if c.id.startswith(method) and c is not acceleration]
    assert outcome.utilisation == pytest.approx(max(others))
    assert found.governing != acceleration.id


def cause_of(found):
    (cause,) = (finding for finding in found.findings if finding.code == "cause")
    return cause


def test_the_longest_span_that_is_named_passes_and_a_longer_one_does_not():
    cause = cause_of(result(floor(panel(), strip(12.0))))
    longest = cause.values["longest"]
    assert [result(floor(panel(), strip(span))).status for span in (longest, longest + 0.05)] == ["pass", "fail"]
    assert (cause.values["case"], cause.values["length"]) == ("span", 12)


def test_a_cantilever_is_named_with_the_length_that_passes():
    most = cause_of(result(floor(panel(), strip(4.0, cantilevers=(0, 3.0))))).values["most"]
    assert [result(floor(panel(), strip(4.0, cantilevers=(0, a)))).status == "fail" for a in (most, most + 0.05)] == [
        False,
        True,
    ]


def test_a_stated_load_is_named():
    assert cause_of(result(floor(panel(), strip(3.0, loads=(LocalLoad("across", 3e5, 1.5),))))).values["case"] == "load"


@pytest.mark.parametrize("holes", [[], [rectangle(1, 2, 2, 3)]])
def test_a_slender_beam_is_named(scene, holes):
    scene.panel(0, 0, 3.5, 6, holes=holes)
    scene.walls_at(0)
    beam = scene.beam((3.5, 0), (3.5, 6), 3, 0.12, 0.2, name="Edge beam")
    for y in (0.1, 5.9):
        scene.column((3.5, y), 0, 2.8)
    cause = cause_of(scene.only())
    assert (cause.elements, "'Edge beam'" in cause.text) == ((beam.GlobalId,), True)


def test_a_large_bay_gets_a_layup_that_passes(scene):
    scene.panel(0, 0, 5.2, 84, holes=[rectangle(2, 40, 3, 41)])
    scene.walls_at(0, 5.2, y1=84)
    found = scene.only()
    assert (found.status, scene.only(rule(layup=found.suggested_layup)).status) == ("fail", "pass_assumed")


def test_the_force_on_the_fixings_is_less_the_weight_that_stands_on_them(tmp_path):
    forces = []
    for has_wall in (False, True):
        scene = Scene(tmp_path)
        scene.panel(0, 0, 5.2, 2.4)
        scene.walls_at(0, 4.2, 5.2, y1=2.4)
        if has_wall:
            scene.walls_at(5.15, y1=2.4, bottom=3.16, top=6)
        forces.append(scene.only(STATED).quantities["design_uplift_n_per_m"])
    assert forces[0] - forces[1] == pytest.approx(0.6 * 0.1 * 2.84 * 500 * 9.81, rel=0.02)


def test_the_softest_middle_of_a_span_is_that_of_a_load_on_each(monkeypatch):
    sides = (Wall(*ends) for ends in pairwise([(0, 0), (11, 0), (11, 9), (0, 9), (0, 0)]))
    plate = Plate((region(box(0, 0, 11, 9)),), tuple(sides), (Column(box(4.3, 4.4, 4.5, 4.6)),))
    found = midspan.probes(plate, (0,)).span
    monkeypatch.setattr(midspan, "_finalists", lambda system, points, elements: np.arange(len(points)))
    assert found.flexibility == pytest.approx(midspan.probes(plate, (0,)).span.flexibility, rel=1e-3)
