"""The footfall guides on whole floors. Their printed examples are in published/footfall.py."""

from math import pi

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cltcheck
from cltcheck_engine.vibration.footfall import aisc_dg11
from cltcheck_engine.vibration.footfall.response import ModeSet, ring_down
from published.footfall import with_modes
from support import cassette, checks, floor, panel, result, strip

GUIDES = ["ccip016", "sci-p354", "aisc-dg11"]


def test_ring_down_is_the_rms_of_the_time_history():
    f, amplitudes, t = np.array([7.0, 7.3, 19.0]), np.array([[1.0, -0.6, 0.3]]), np.linspace(0, 0.5, 20001)
    history = (np.exp(-2 * pi * 0.02 * np.outer(t, f)) * np.sin(2 * pi * np.outer(t, f))) @ amplitudes[0]
    assert ring_down(amplitudes, f, 0.02, 2.0)[0] == pytest.approx(np.sqrt(np.mean(history**2)), rel=1e-3)


def test_a_narrow_resonance_is_hit_exactly():
    """The fourth harmonic on one mode: alpha Q / (2 zeta M), over 0.0071."""
    (resonant, _) = with_modes([(7.13, 5000, 1)], ["ccip016"], damping=0.002).methods[-1].footfall
    assert (resonant.pace_hz, resonant.mode) == (7.13 / 4, 1)
    assert resonant.value == pytest.approx((0.013 + 0.0065 * 7.13) * 746 / (0.004 * 5000) / 0.0071, rel=1e-3)


def test_the_plate_s_modes_give_the_response_of_the_exact_one():
    """A narrow panel has one mode below twice the first, a sine with half the mass."""
    slab = floor(panel(), strip(4.0, width=0.5))
    found = result(slab, compared=GUIDES)
    mass = found.quantities["mass_kg_m2"] * 4.0 * 0.5 / 2
    exact = checks(with_modes([(found.modes[0].frequency_hz, mass, 1)], GUIDES))
    for name in ("ccip016.transient", "sci-p354.transient", "aisc-dg11.transient"):
        assert checks(found)[name].value == pytest.approx(exact[name].value, rel=0.01)
    assert found.methods[1].footfall[-1].place_m[0] == pytest.approx(2.0, abs=0.2)


@pytest.mark.parametrize("frequencies", [(9.9, 10.9, 18.2), (9.3, 9.6, 11.2, 13.4, 18.0), (12.7, 13.1, 14.7, 18.4)])
def test_the_worst_transient_is_found_between_the_points(frequencies):
    """Shapes across a floor 8 m wide with free edges. The reference takes the guide's formula at every millimetre."""

    def utilisation(count, has_places):
        y, waves = np.linspace(0, 8, count), np.arange(len(frequencies))
        edges = np.exp(-np.outer(y, waves) / 2) + (-1.0) ** waves * np.exp(-np.outer(8 - y, waves) / 2)
        shapes = np.cos(np.outer(y, waves) * pi / 8) + 0.4 * edges * (waves > 1)
        masses = np.array([4000, 2000, 2600, 2400, 2300])[waves]
        places = np.column_stack([0 * y, y]) if has_places else None
        return aisc_dg11.transient(ModeSet(np.array(frequencies), masses, shapes, 0, places), 0.01, 746, None).worst

    exact = utilisation(8001, False)
    assert utilisation(17, False) < 0.95 * exact
    assert utilisation(17, True) == pytest.approx(exact, rel=0.03)


def test_full_excitation_raises_the_response_of_quiet_places():
    own, full = (
        result(floor(panel(), strip(5.5, 3.5), excitation="full" if flag else "self"), compared=GUIDES).methods[1:]
        for flag in (False, True)
    )
    for before, after in zip(own, full, strict=True):
        for one, other in zip(before.footfall, after.footfall, strict=True):
            assert np.all(np.array(other.map) >= np.array(one.map) - 2e-3 * one.value)
            assert np.mean(other.map) > 1.1 * np.mean(one.map)


def test_a_short_path_limits_the_build_up():
    long, short = (checks(with_modes([(6.0, 3000, 1)], GUIDES, walking_path=path)) for path in (None, 3.0))
    assert short["ccip016.resonant"].value / long["ccip016.resonant"].value == pytest.approx(
        1 - np.exp(-2 * pi * 0.01 * 0.55 * 3 * 3 / 0.75), rel=0.02
    )
    assert short["sci-p354.resonant"].value / long["sci-p354.resonant"].value == pytest.approx(
        1 - np.exp(-2 * pi * 0.01 * 3 * 2 / 1.52), rel=0.02
    )


@pytest.mark.parametrize(("use", "limits"), [("residential", (4, 4)), ("office", (4, 8)), ("retail", (4, 4))])
def test_limits_by_use(use, limits):
    found = checks(with_modes([(12.0, 3000, 1)], GUIDES, use=use))
    assert (found["ccip016.transient"].limit, found["sci-p354.transient"].limit) == limits
    assert found["aisc-dg11.transient"].limit == pytest.approx((0.015 if use == "retail" else 0.005) * 9.81 * 12 / 8)


def test_few_crossings_pass_by_their_dose():
    def run(crossings):
        return result(floor(panel(), strip(3.0), modes=((12.0, 8000, 1),), crossings=crossings), deciding=["sci-p354"])

    assert [run(crossings).status for crossings in (None, 30, 50_000)] == ["fail", "pass", "fail"]
    found = checks(run(30))
    assert found["sci-p354.dose"].value == pytest.approx(
        0.68 * 0.005 * found["sci-p354.transient"].value * (30 * 10 / 1.9568) ** 0.25
    )


@pytest.mark.parametrize(("mass", "status", "rating"), [(3e3, "fail", "above the base curve"), (2e5, "pass", "VC-B")])
def test_a_sensitive_room_is_judged_whichever_method_decides(mass, status, rating):
    found = result(floor(panel(), strip(3.0), modes=((12.0, mass, 1),), sensitivity="vc-a"))
    assert (found.status, found.methods[-1].rating, checks(found)["ccip016.velocity"].limit) == (status, rating, 50e-6)


def test_an_assumed_dead_load_is_tried_at_its_lightest():
    heavy, either, light = (
        checks(result(floor(panel(), strip(3.5), dead, lightest=lightest), compared=["ccip016"]))[
            "ccip016.transient"
        ].value
        for dead, lightest in ((1500, 1500), (1500, 0), (0, 0))
    )
    assert heavy < either == pytest.approx(light, rel=0.01)


def test_a_cassette_is_a_plate_too():
    found = result(floor(cassette(), strip(9.0, width=3.66, panel_width=1.22), dead=0), compared=["plate", *GUIDES])
    assert found.modes[0].frequency_hz == pytest.approx(checks(found)["hamm.frequency"].value, rel=0.005)
    assert checks(found)["ccip016.transient"].value > 4


@settings(max_examples=15)
@given(
    st.lists(st.floats(0.3, 12), min_size=1, max_size=3),
    st.sampled_from([0.0, 0.01, 2.0]),
    st.floats(0.1, 12),
    st.sampled_from([0.6, 2.4, 100]),
    st.sampled_from([2, 3, 4]),
    st.sampled_from(["20-20-20", "40-40-40-40-40"]),
)
def test_every_rectangle_gets_finite_responses(spans, cantilever, width, panel_width, edges, layup):
    the_strip = strip(*spans, width=width, cantilevers=(0.0, cantilever), panel_width=min(panel_width, width))
    found = result(floor(panel(layup), the_strip, supported_edges=edges), compared=["plate", *GUIDES])
    assert all(method.utilisation and np.isfinite(method.utilisation) for method in found.methods), found.checks[-1]


def schedule(folder, *modes):
    book = openpyxl.Workbook()
    book.active.append(["ID", "Span [m]", "Width [m]", "Layup", "Dead load [kN/m2]", "Damping [%]", "Pace [Hz]"])
    for name in (101, "B"):
        book.active.append([name, 3, 4, "CLT 160 L5s", 1.5, 1, 2.5])
    sheet = book.create_sheet("Modes")
    for row in (["ID", "Frequency [Hz]", "Modal mass [kg]", "Shape"], *modes):
        sheet.append(row)
    book.save(folder / "floors.xlsx")
    return folder / "floors.xlsx"


def test_the_modes_sheet_replaces_the_plate(tmp_path):
    """Guide 49 A.1.7."""
    path = schedule(tmp_path, [101.0, 11.48, 87.6, 0], [], [101, 10.67, 464.3, None])
    supplied, other = cltcheck.check(path, methods="ccip016").floors
    assert [(mode.frequency_hz, mode.modal_mass_kg) for mode in supplied.modes] == [(10.67, 464.3), (11.48, 87.6)]
    assert checks(supplied)["ccip016.transient"].value == pytest.approx(124, rel=0.005)
    assert len(other.modes) >= 6
    assert any("not used" in note for note in cltcheck.check(path).floors[0].notes)


@pytest.mark.parametrize(
    ("mode", "words"), [([101, "ten", 400, 1], "cell B2"), ([101, 10, None, 1], "cell C2"), ([101, 10, 400, 0], "zero")]
)
def test_a_bad_mode_stops_its_floor_alone(tmp_path, mode, words):
    bad, good = cltcheck.check(schedule(tmp_path, mode), methods="ccip016").floors
    assert (bad.status, words in bad.reason, good.status) == ("not_checked", True, "pass_assumed")


def test_modes_of_an_unknown_floor_are_not_dropped(tmp_path):
    stray = cltcheck.check(schedule(tmp_path, ["C", 10, 400, 1])).floors[-1]
    assert (stray.id, stray.status) == ("C", "not_checked")


@pytest.mark.parametrize("guide", GUIDES[:2])
def test_the_transient_takes_modes_up_to_twice_the_first(guide):
    """WoodSolutions Guide 49, for both guides."""

    def response(*more):
        return checks(with_modes([(11.0, 2000, 1), *more], [guide]))[f"{guide}.transient"].value

    assert response((22.5, 500, 1)) == response() < 0.9 * response((21.5, 500, 1))


def test_ccip_s_slowest_pace_is_1_hz():
    """So a mode at 4.2 Hz meets the fourth harmonic, and the curve starts there."""
    assert with_modes([(4.2, 5000, 1)], ["ccip016"]).methods[-1].footfall[0].paces_hz[0] == 1.0
