"""Schedules that say one thing in two ways or places. The expected value is what the plainer way gives, or a sum."""

import pytest

import cltcheck
from cltcheck_connectors.excel.schedule.texts import tells_of_structure
from support import checks, command, value

HEADER, ROW = "ID,Span [m],Width [m],Layup,Grade,Use", "4.6,6,40-20-40-20-40,C24,office"
CASSETTE = "1220x90 LVL11 + 3x63x360 LVL13"


@pytest.fixture
def floors(tmp_path):
    def check(*lines, columns="", rules="", **options):
        (tmp_path / "floors.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        (tmp_path / "rules.toml").write_text(f"[columns]\n{columns}\n{rules}", encoding="utf-8")
        return cltcheck.check(tmp_path / "floors.csv", project=tmp_path / "rules.toml", **options).floors

    return check


def codes(floor):
    return {finding.code for finding in floor.findings_of("assumption")}


def test_parts_of_a_load_add_up_wherever_they_stand(floors):
    lines = "Screed: 1.8 kN/m2", HEADER, "Level 1", f"A,{ROW}", "Level 2 - Flooring: 0.3 kN/m2", f"B,{ROW}"
    found = floors(*lines, "", "Ballast: 0.8 kN/m2")
    assert [value(one, "dead_load_pa") for one in found] == pytest.approx([2600, 2900])


def test_a_heading_replaces_the_part_that_it_names(floors):
    found = floors("Screed: 1.8 kN/m2", HEADER, "Level 1", f"A,{ROW}", "Level 2 - Screed: 1.2 kN/m2", f"B,{ROW}")
    assert [value(one, "dead_load_pa") for one in found] == pytest.approx([1800, 1200])


def test_each_table_has_the_note_under_it(floors):
    found = floors(HEADER, f"A,{ROW}", "Imposed load: 7.5 kN/m2", "", HEADER, f"B,{ROW}", "Imposed load: 3 kN/m2")
    assert [value(one, "live_load_pa") for one in found] == [7500, 3000]


@pytest.mark.parametrize(("name", "key"), [("Imposed load", "live_load_pa"), ("Screed", "dead_load_pa")])
def test_a_title_and_a_note_that_disagree_are_a_conflict(floors, name, key):
    (found,) = floors(f"{name}: 4 kN/m2", HEADER, f"A,{ROW}", "", f"{name}: 3 kN/m2")
    assert (value(found, key), "cells-differ" in codes(found)) == (4000, True)


@pytest.mark.parametrize(("own", "differs"), [(1.5, False), (1.0, True)])
def test_finishes_in_a_row_and_in_its_type_count_once(floors, own, differs):
    lines = f"{HEADER},Type,Finishes [kN/m2]", f"A,{ROW},T1,{own}", "", "Type,Finishes [kN/m2],Fire", "T1,1.5,30"
    (found,) = floors(*lines)
    assert (value(found, "dead_load_pa"), "cells-differ" in codes(found)) == (1500, differs)


@pytest.mark.parametrize(("kind", "is_listed"), [("D1+", False), ("D1.1", False), ("d-1", True), ("D 11", True)])
def test_a_type_is_not_taken_for_one_that_looks_like_it(floors, kind, is_listed):
    types = "Type,Dead load [kN/m2]", "D1,1.0", "D11,1.2"
    found, _ = floors(f"{HEADER},Type", f"A,{ROW},{kind}", f"B,{ROW},D1", "", *types)
    assert ("type-not-listed" not in codes(found)) == is_listed


@pytest.mark.parametrize(("note", "matters"), [("wall 12 kN/m", True), ("REI 120", True), ("tiles 0.4 kN/m2", False)])
def test_the_description_of_a_type_matters_if_it_tells_of_more_than_its_dead_load(floors, note, matters):
    (found,) = floors(f"{HEADER},Type", f"A,{ROW},D1", "", "Type,Dead load [kN/m2],Notes", f"D1,1.0,{note}")
    assert ("not-understood" in codes(found)) == matters


@pytest.mark.parametrize("text", ["5 kN/m²", "5 kN/m^2", "5 kN / m2", "5 kN/sqm", "20 psf"])
def test_an_area_load_is_no_local_one(text):
    assert not tells_of_structure(text)


@pytest.mark.parametrize(("clear", "span"), [(5.4, 5.5), (4.5, 4.6)])
def test_a_clear_span_cannot_exceed_the_span(floors, clear, span):
    (found,) = floors(f"{HEADER},Clear span [m]", f"A,{ROW},{clear}")
    assert (value(found, "spans_m"), "cells-differ" in codes(found)) == ((span,), clear > 4.6)


def test_a_clear_span_in_the_row_outranks_a_span_in_the_title(floors):
    (found,) = floors("Span: 4.5 m", HEADER.replace("Span", "Clear span"), f"A,{ROW}")
    assert value(found, "spans_m") == (4.7,)


def test_spans_and_cantilevers_follow_their_headers(floors):
    header = "ID,Layup,Span 1 [m],Span 3 [m],Span 2 [m],Cantilever right [m],Cantilever left [m]"
    (found,) = floors(header, "A,40-20-40-20-40,4,3,2,1,0.5")
    assert (value(found, "spans_m"), value(found, "cantilevers_m")) == ((4, 2, 3), (0.5, 1))


@pytest.mark.parametrize(("header", "matters"), [("Max deflection [mm]", True), ("Deflection [mm]", False)])
def test_a_limit_is_not_taken_for_a_result(floors, header, matters):
    (found,) = floors(f"{HEADER},{header}", f"A,{ROW},8")
    assert ("not-understood" in codes(found)) == matters


@pytest.mark.parametrize(("spans", "matters"), [("4+4", True), ("4", False)])
def test_simply_supported_is_news_only_of_several_spans(floors, spans, matters):
    (found,) = floors("ID,Span [m],Layup,Support type", f"A,{spans},40-20-40-20-40,simply supported")
    assert ("not-understood" in codes(found)) == matters


def test_a_mapping_tells_two_symbols_apart_by_their_case(floors):
    (found,) = floors(f"{HEADER},qk [kN/m2],Qk [kN]", f"A,{ROW},7.5,9", columns='Qk = "ignore"')
    assert (value(found, "live_load_pa"), value(found, "concentrated_load_n")) == (7500, 4500)
    (found,) = floors(f"{HEADER},qk [kN/m2]", f"A,{ROW},7.5", columns='QK = "ignore"')
    assert value(found, "live_load_pa") == 3000


def test_init_maps_both_of_those_symbols(floors, tmp_path):
    floors(f"{HEADER},qk,Qk", f"A,{ROW},7.5 kN/m2,9 kN")
    command("init", "floors.csv", cwd=tmp_path)
    (found,) = cltcheck.check(tmp_path / "floors.csv", project=tmp_path / "cltcheck.toml").floors
    assert (value(found, "live_load_pa"), value(found, "concentrated_load_n")) == (7500, 9000)


def test_loose_concrete_is_a_topping_as_its_weight_would_be(floors):
    header = "ID,Span [m],Width [m],Layup,Grade,SDL [kN/m2],Concrete thickness [mm],Connection stiffness [kN/mm/m2]"
    rows = "A,5,7,5-ply,E1,0.7,60,0", f"B,5,7,5-ply,E1,{0.7 + 0.06 * 2.5 * 9.81},,", "C,5,7,5-ply,E1,0.7,,"
    stated, weighed, bare = (checks(one)["clt-handbook.span"].limit for one in floors(header, *rows, code="nds"))
    assert stated == weighed == pytest.approx(0.9 * bare)


def test_concrete_on_a_cassette_has_its_weight(floors):
    header = "ID,Span [m],Cassette,Dead load [kN/m2],Concrete thickness [mm]"
    (found,) = floors(header, f"A,6.2,{CASSETTE},2,100")
    assert value(found, "dead_load_pa") == pytest.approx(2000 + 0.1 * 2500 * 9.81)


def test_a_point_load_on_a_cassette_is_said_to_stand_on_a_web(floors):
    loaded, plain = floors("ID,Span [m],Cassette,Point load [kN]", f"A,3,{CASSETTE},5", f"B,3,{CASSETTE},")
    assert codes(loaded) - codes(plain) == {"point-load-on-cassette"}


def test_a_composite_span_is_checked_alike_whatever_lies_beside_it(floors):
    header = "ID,Span [m],Width [m],Layup,Concrete thickness [mm],Connection stiffness [kN/mm/m2],Connection strength"
    alone, beside = floors(header, *(f"{one},{one},8,40-30-40-30-40,80,200,70 kN/m2" for one in ("4.2", "4.2+2")))
    for name in ("ec5.connection", "ec5.deflection-final", "hamm.frequency"):
        assert checks(beside)[name].utilisation == pytest.approx(checks(alone)[name].utilisation)


@pytest.mark.parametrize("name", ["hamm.frequency-cantilever", "plate.frequency"])
def test_a_line_load_with_no_place_is_a_mass_at_the_tip_of_a_cantilever(floors, name):
    header = "ID,Span [m],Cantilever [m],Width [m],Layup,Line load [kN/m],Line load position [m],Hold down"
    rows = (f"F{place},3.5,1.5,6,40-40-40-40-40-40-40,13,{place},yes" for place in ("", 5))
    anywhere, at_tip = floors(header, *rows, methods="plate")
    assert checks(anywhere)[name].value == pytest.approx(checks(at_tip)[name].value)


@pytest.mark.parametrize("order", [1, -1])
def test_a_live_load_in_the_title_never_lowers_that_of_its_use(floors, order):
    (found,) = floors(*["Imposed load: 2 kN/m2", "Use: storage"][::order], "ID,Span [m],Layup", "A,4,40-20-40-20-40")
    assert value(found, "live_load_pa") == 7500


def test_a_note_at_the_foot_of_a_sheet_is_for_every_table(floors):
    first, _ = floors(HEADER, f"A,{ROW}", "Fire: R30", "", HEADER, f"B,{ROW}", "", "Fire: R120")
    assert (value(first, "fire_min"), "cells-differ" in codes(first)) == (120, True)


def test_the_build_up_of_one_storey_is_not_added_to_the_next(floors):
    lines = "Level 1", "Screed: 1.5 kN/m2", HEADER, f"A,{ROW}", "", "Level 2", "Finishes: 1 kN/m2", HEADER, f"B,{ROW}"
    assert [value(one, "dead_load_pa") for one in floors(*lines)] == [1500, 1000]


def test_a_note_on_joints_concerns_the_floors_of_several_spans(floors):
    found = floors("ID,Span [m],Layup", "A,4+4,40-20-40", "B,4,40-20-40", "", "Note: all panels simply supported")
    assert ["outside-the-table" in codes(one) for one in found] == [True, False]


def test_each_clear_span_is_compared_with_its_own_span(floors):
    (found,) = floors("ID,Span [m],Clear span [m],Layup", "A,4.2+2,4.1+4.1,40-20-40")
    assert value(found, "spans_m") == (4.2, 4.2)


def test_a_span_and_a_clear_span_that_differ_by_a_bearing_agree(floors):
    (found,) = floors("Clear span: 4.5 m", HEADER, f"A,{ROW}")
    assert "cells-differ" not in codes(found)


def test_a_makers_stiffness_goes_with_its_layup(floors):
    rules = '[[floors]]\nmatch = "*"\nlayup = "40-30-40-30-40"\nei_major = "4.5e6 N*m2/m"'
    other, same = floors(HEADER, f"A,{ROW}", f"B,{ROW.replace('20', '30')}", rules=rules)
    assert [any(name.startswith("ei_major") for name in one.inputs) for one in (other, same)] == [False, True]


def test_a_composite_floor_does_not_pass_on_more_stiffness_than_is_stated(floors):
    header = f"{HEADER},Concrete thickness [mm],Connection stiffness [kN/mm/m2],EI major [N*m2/m]"
    found = floors(header, f"A,{ROW},80,500,2.2e6", f"B,{ROW},80,500,3.3e6")
    assert [one.status for one in found] == ["not_checked", "pass_assumed"]


def test_a_line_load_bends_the_panel_between_its_ribs(floors):
    """Spread over 1 m, it adds p s^2 / 8."""
    header = "ID,Span [m],Layup,Ribs,Live load [kN/m2],Line load [kN/m]"
    rows = (f"F{p},6,30-30-30,200x480 GL24h @ 1200,0,{p}" for p in (10, 12))
    light, heavy = (checks(one)["ec5.bending-minor"].value for one in floors(header, *rows))
    assert heavy - light == pytest.approx(1.35 * 2000 * 1.2**2 / 8, rel=0.01)


@pytest.mark.parametrize("name", ["plate.frequency", "ec5.rhythmic"])
def test_a_jointed_span_vibrates_as_it_does_alone_on_its_soft_walls(floors, name):
    header = "ID,Span [m],Width [m],Layup,Line load [kN/m],Line load position [m],Continuous"
    rules = '[defaults]\nwall_stiffness = "3e6 N/m2"\nrhythmic = true'
    alone, second = floors(header, "A,3.9,6,50-50-50,25,2,no", "B,4+3.9,6,50-50-50,25,6,no", rules=rules)
    assert checks(second)[name].value == pytest.approx(checks(alone)[name].value, rel=1e-3)
    assert checks(alone)["ec5.rhythmic"].value <= alone.quantities["plate_frequency_hz"]


def test_a_stated_topping_mass_leaves_loose_concrete_in_the_topping(floors):
    """The handbook shortens the span by a tenth under more than 100 kg/m2."""
    header = "ID,Span [m],Layup,Grade,SDL [kN/m2],Topping mass [kg/m2],Concrete thickness [mm],Connection stiffness"
    found = floors(header, "A,4,5-ply,E1,0.3,20,80,0 kN/mm/m2", "B,4,5-ply,E1,0.3,20,,", code="nds")
    covered, bare = (checks(one)["clt-handbook.span"].limit for one in found)
    assert covered == pytest.approx(0.9 * bare)
