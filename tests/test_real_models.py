"""Third-party models. The expected spans were read from plan plots (model-labelled) and hold within 0.15 m."""

from unittest.mock import patch

import ifcopenshell
import ifcopenshell.validate
import pytest
from ifcopenshell.util.element import get_psets

import cltcheck
from support import MODELS, needs_models, topics, value

pytestmark = needs_models
PASSES = ("pass", "pass_assumed")
DATAHOLZ = '[[floors]]\nmatch = "gdmtxn01*"\nlayup = "40-20-20-20-40"\ngrade = "C24"\n'
EVERY_SLAB = '[[floors]]\nmatch = "*"\nlayup = "CLT 160 L5s"'


def added_errors(source, written):
    """Every line of the source is kept, so only the new entities and the floors that they refer to are validated."""
    before, after = ifcopenshell.open(source), ifcopenshell.open(written)
    last = max(entity.id() for entity in before)
    new = [entity for entity in after if entity.id() > last]
    assert len(list(after)) == len(list(before)) + len(new) > len(list(before))
    floors = [floor for entity in new if entity.is_a("IfcRelDefinesByProperties") for floor in entity.RelatedObjects]

    def errors(model, entities):
        with patch.object(ifcopenshell.file, "__iter__", lambda _: iter(entities)):
            ifcopenshell.validate.validate(model, logger := ifcopenshell.validate.json_logger())
        return [statement["message"] for statement in logger.statements]

    known = errors(before, [before.by_id(floor.id()) for floor in floors])
    return [error for error in errors(after, new + floors) if error not in known]


def run(name, tmp_path, project="", **options):
    (tmp_path / "project.toml").write_text(project)
    results = cltcheck.check(MODELS / f"{name}.ifc", project=tmp_path / "project.toml", **options)
    if ledger := results.load_path:
        assert ledger.ground_reactions_n + ledger.left_out_n == pytest.approx(ledger.total_weight_n, rel=1e-3)
    return results


def by_id(results):
    return {floor.id: floor for floor in results.floors}


def spanning(floor):
    return pytest.approx(value(floor, "spans_m"), abs=0.15), value(floor, "span_direction_deg")


def test_leno_building(tmp_path):
    results = run("clt_leno_building_ifc4", tmp_path)
    floors = by_id(results)
    long_room, small_room = floors["0i8nVeTTf6ox2YVT2SRFQO"], floors["0$oDJ1vY9DkxCdv0V1jd2j"]
    assert (len(floors), len(results.skipped)) == (15, 40)
    assert (spanning(long_room), spanning(small_room)) == (((5.0,), 0), ((3.5,), 90))
    assert value(long_room, "layup") == "24.3L-34.3L-24.3T-24.2L-24.3T-34.3L-24.3L"
    under_a_wall = floors["0$oDJ1vY9DkxCdv0V1jcwY"]
    assert (under_a_wall.status, under_a_wall.quantities["carried_permanent_n"] > 4e3) == ("pass_assumed", True)
    assert spanning(floors["3C6a6pdOL2Th1UmoqIPD0M"]) == ((4.9,), 0)
    assert "Supports" in topics(floors["093HJLGsL7GQemCTkP9YQF"])
    assert all(floor.status != "pass" for floor in results.floors)


@pytest.mark.parametrize(
    ("floor", "direction", "spans"),
    [("0i8nVeTTf6ox2YVT2SRFQO", 90, (3.5, 7.0)), ("0$oDJ1vY9DkxCdv0V1jd2j", 0, (4.5, 3.0))],
)
def test_leno_building_the_other_way(tmp_path, floor, direction, spans):
    results = run("clt_leno_building_ifc4", tmp_path, f'[[floors]]\nmatch = "{floor}"\nspan_direction = {direction}')
    assert spanning(by_id(results)[floor]) == (spans, direction)


def test_leno_s_curved_stairs_weigh_the_same_with_any_number_of_threads():
    one, two = (cltcheck.check(MODELS / "clt_leno_building_ifc4.ifc", jobs=jobs).load_path for jobs in (1, 2))
    assert one == two


def test_leno_105(tmp_path):
    (floor,) = run("clt_leno105_small_ifc4", tmp_path).floors
    assert spanning(floor) == ((2.95,), 0)
    assert (sum(value(floor, "layers_m")), floor.inputs["layers_m"].origin) == (pytest.approx(0.105), "assumed")


def test_junctions_cannot_stand(tmp_path):
    floors = run("clt_leno_junctions_ifc4", tmp_path).floors
    assert len(floors) == 24
    assert not any(floor.status in PASSES for floor in floors)


def test_dataholz(tmp_path):
    unaided = run("clt_dataholz_4room_ifc4", tmp_path)
    assert unaided.floors == ()
    assert [slab.possible_clt for slab in unaided.skipped if "gdmtxn01" in slab.name] == [True] * 3
    floors = by_id(run("clt_dataholz_4room_ifc4", tmp_path, DATAHOLZ))
    middle = floors["0W6HveJE55zv703cbvfdII"]
    assert (spanning(middle), middle.status) == (((2.2, 2.2), 90), "not_checked")
    assert "2.80 + 2.80 m" in " ".join(middle.assumptions)
    assert value(middle, "dead_load_pa") > 1000
    assert "on the ground" in floors["1RJ4M3CHTDGxFJEnVScFDX"].reason
    confirmed = by_id(run("clt_dataholz_4room_ifc4", tmp_path, DATAHOLZ + 'supports = "all"'))
    assert confirmed[middle.id].status == "pass_assumed"


@pytest.mark.parametrize("name", sorted(path.stem for path in MODELS.glob("clt_*.ifc")))
def test_written_model_reopens_and_checks_the_same(tmp_path, name):
    first = run(name, tmp_path, DATAHOLZ, out=tmp_path)
    written = tmp_path / f"{name}.checked.ifc"
    second = cltcheck.check(written, project=tmp_path / "project.toml", out=tmp_path, write="ifc")
    assert second.floors == first.floors
    model = ifcopenshell.open(tmp_path / f"{name}.checked.checked.ifc")
    assert len([item for item in model.by_type("IfcPropertySet") if item.Name == "CLTCheck_Result"]) == len(
        first.floors
    )
    assert all(
        get_psets(model.by_guid(floor.id))["CLTCheck_Result"]["Status"] == floor.status for floor in first.floors
    )
    assert added_errors(MODELS / f"{name}.ifc", written) == []


@pytest.mark.parametrize(
    "name", [*sorted(path.stem for path in MODELS.glob("gen_*.ifc")), "timber_boards_on_joists_ifc4"]
)
def test_models_without_clt(tmp_path, name):
    results = run(name, tmp_path)
    assert not results.floors
    assert results.skipped


@pytest.mark.parametrize("name", sorted(path.stem for path in MODELS.glob("gen_*.ifc")))
def test_every_slab_made_clt_gets_a_result_or_a_reason(tmp_path, name):
    results = run(name, tmp_path, EVERY_SLAB, out=tmp_path, write="ifc")
    assert len(results.floors) == len(ifcopenshell.open(MODELS / f"{name}.ifc").by_type("IfcSlab"))
    assert all(floor.utilisation or (floor.reason and "Error" not in floor.reason) for floor in results.floors)
    assert added_errors(MODELS / f"{name}.ifc", tmp_path / f"{name}.checked.ifc") == []


def test_etabs_analysis_model(tmp_path):
    source = MODELS / "ana_etabs_building01_ifc4.ifc"
    assert len(run(source.stem, tmp_path).skipped) == 9
    floors = {floor.name: floor for floor in run(source.stem, tmp_path, EVERY_SLAB, out=tmp_path).floors}
    assert floors.keys().isdisjoint({"9", "10", "11", "12"})  # the walls
    assert sum(any("slopes" in note for note in floor.notes) for floor in floors.values()) == 2
    assert [
        (value(floors[name], "live_load_pa"), floors[name].inputs["live_load_pa"].origin) for name in ("6", "35")
    ] == [
        (3000, "model"),
        (2000, "model"),
    ]
    assert (max(value(floors["14"], "spans_m")), floors["14"].status) == (4, "fail")
    assert not any("has no supports" in text for floor in floors.values() for text in floor.assumptions)
    written = ifcopenshell.open(tmp_path / f"{source.stem}.checked.ifc")
    assert get_psets(written.by_guid(floors["14"].id))["CLTCheck_Result"]["Status"] == "fail"
    assert added_errors(source, tmp_path / f"{source.stem}.checked.ifc") == []
