"""The command line and its files, as a user meets them."""

import json
import re
import subprocess
import sys

import jsonschema
import openpyxl
import pytest

import cltcheck
from cltcheck_connectors.results_json import from_json
from support import ROOT, SAMPLE, Scene, command


@pytest.fixture(scope="module")
def sample_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    return command("check", SAMPLE, cwd=folder), folder / "cltcheck-results"


def test_summary(sample_run):
    done, out = sample_run
    assert done.returncode == 0
    for words in (
        "37 CLT floors",
        "3  fail",
        "Worst floors",
        "Panel 1.4a",
        "Confirm next",
        "Snow load",
        "15 slabs skipped",
    ):
        assert words in done.stdout
    assert "Checking floors" in done.stderr
    assert sorted(path.name for path in out.iterdir()) == [
        "building.checked.ifc",
        "building.checked.xlsx",
        "issues.bcf",
        "report.html",
        "results.json",
    ]


def test_results_json_fits_its_schema_and_the_api(sample_run):
    data = (sample_run[1] / "results.json").read_bytes()
    document = json.loads(data)
    jsonschema.validate(document, json.loads((ROOT / "docs" / "results.schema.json").read_text()))
    assert document["format"] == 1
    assert next(f for f in document["floors"] if f["name"] == "Panel 1.2")["inputs"]["spans_m"] == {
        "value": [5.2, 4.4],
        "origin": "inferred",
    }
    assert from_json(data) == cltcheck.check(SAMPLE)


def test_workbook(sample_run):
    book = openpyxl.load_workbook(sample_run[1] / "building.checked.xlsx")
    results, floors = cltcheck.check(SAMPLE), book["Floors"]
    assert (floors.freeze_panes, floors.auto_filter.ref) == ("C2", floors.dimensions)
    rows = [dict(zip([cell.value for cell in floors[1]], row, strict=True)) for row in floors.iter_rows(min_row=2)]
    assert [row["Status"].value for row in rows] == [floor.status for floor in results.floors]
    assert len({row["Status"].fill.fgColor.rgb for row in rows}) == len({f.status for f in results.floors})
    roof = rows[-1]
    assert (roof["Snow load [kN/m2]"].value, roof["Snow load origin"].value) == (1.5, "assumed")
    assert roof["Snow load [kN/m2]"].font.italic
    assert not roof["Dead load [kN/m2]"].font.italic
    assert book["Checks"].max_row == 1 + sum(len(floor.checks) for floor in results.floors)
    assert book["Skipped"].max_row == 1 + len(results.skipped)


def test_names_stay_text_and_feet_stay_feet(tmp_path):
    scene, name = Scene(tmp_path, unit="ft"), "=CLT [/bold] \x1b[2J"
    scene.panel(name=name)
    scene.walls_at(0, 4)
    done = command("check", scene.save(), "--out", ".", cwd=tmp_path)
    assert "=CLT [/bold]" in done.stdout
    assert "\x1b" not in done.stdout
    sheet = openpyxl.load_workbook(tmp_path / "model.checked.xlsx")["Floors"]
    row = dict(zip([cell.value for cell in sheet[1]], sheet[2], strict=True))
    assert (row["Name"].data_type, row["Name"].value[:4]) == ("s", "=CLT")
    assert row["Span [ft]"].value == pytest.approx(4 / 0.3048)


@pytest.mark.parametrize(
    ("span", "level", "code"), [(4, "not_checked", 0), (4, "pass_assumed", 1), (7, "fail", 1), (7, "not_checked", 1)]
)
def test_fail_on(scene, span, level, code):
    scene.panel(0, 0, span)
    scene.walls_at(0, span)
    assert command("check", scene.save(), "--fail-on", level, "--write", "json", cwd=scene.folder).returncode == code


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "no such file"),
        (b"", "empty"),
        (SAMPLE.read_bytes()[:50_000], "truncated"),
        (b"<?xml version='1.0'?><ifcXML/>", "ifcXML"),
        (bytes(range(256)), "not an IFC file"),
        (b"PK\x03\x04broken", "zip archive"),
        (re.sub(rb"IFCUNITASSIGNMENT\(.*\);", b"IFCUNITASSIGNMENT($);", SAMPLE.read_bytes()), "units are damaged"),
        (SAMPLE.read_bytes().replace(b"'IFC4'", b"'IFC2X2_FINAL'"), "IFC2X2_FINAL"),
        (b"ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nnonsense\nEND-ISO-10303-21;", "not a usable IFC model"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_model(tmp_path, content, words):
    if content is not None:
        (tmp_path / "bad.ifc").write_bytes(content)
    done = command("check", "bad.ifc", cwd=tmp_path)
    assert done.returncode == 2
    assert "bad.ifc" in done.stderr
    assert words in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    "option", [("--code", "din"), ("--methods", "x"), ("--write", "pdf"), ("--project", "none.toml")]
)
def test_unusable_option(tmp_path, option):
    done = command("check", SAMPLE, *option, cwd=tmp_path)
    assert done.returncode == 2
    assert option[1] in done.stderr


def test_model_without_clt_then_init_then_a_rule(scene):
    scene.panel(name='Decke "A" [1]', layers=[("Holz", 0.16)])
    scene.walls_at(0, 4)
    model, folder = scene.save(), scene.folder
    done = command("check", model, cwd=folder)
    assert done.returncode == 2
    assert "1 of them possible CLT" in done.stdout
    assert json.loads((folder / "cltcheck-results" / "results.json").read_text())["skipped"][0]["possible_clt"]

    assert command("init", model, cwd=folder).returncode == 0
    project = folder / "cltcheck.toml"
    assert not cltcheck.check(model, project=project).floors
    project.write_text(project.read_text().replace("# layup =", "layup ="))
    assert len(cltcheck.check(model, project=project).floors) == 1
    assert command("init", model, cwd=folder).returncode == 2
    assert "\nlayup =" in project.read_text()


def test_an_output_that_cannot_be_written_does_not_cost_the_others(tmp_path):
    (tmp_path / "building.checked.ifc").mkdir()
    with pytest.raises(cltcheck.InputError, match="cannot be written"):
        cltcheck.check(SAMPLE, out=tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "building.checked.ifc",
        "building.checked.xlsx",
        "issues.bcf",
        "report.html",
        "results.json",
    ]


def test_an_input_is_never_overwritten(tmp_path):
    (tmp_path / "results.json").write_text('code = "ec5"')
    with pytest.warns(UserWarning, match="never overwritten"):
        cltcheck.check(SAMPLE, project=tmp_path / "results.json", out=tmp_path)
    assert (tmp_path / "results.json").read_text() == 'code = "ec5"'


def test_a_model_s_run_does_not_load_openpyxl(tmp_path):
    scene = Scene(tmp_path)
    scene.panel(), scene.walls_at(0, 4)
    script = "import sys, cltcheck; cltcheck.check(sys.argv[1], out=sys.argv[2]); assert 'openpyxl' not in sys.modules"
    subprocess.run([sys.executable, "-c", script, scene.save(), tmp_path], check=True)


def test_help_loads_no_heavy_library():
    script = (
        "import sys, cltcheck.cli; print({'numpy', 'ifcopenshell', 'pint', 'openpyxl', 'pydantic'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_a_model_beside_its_checked_copy_is_checked_once(sample_run, tmp_path):
    alone, copy = cltcheck.check(SAMPLE), sample_run[1] / "building.checked.ifc"
    both = cltcheck.check(copy, SAMPLE, out=tmp_path)
    assert (both.floors, "our copy of building.ifc" in both.warnings[0]) == (alone.floors, True)
    assert (tmp_path / "building.checked.xlsx").exists()
    (renamed := tmp_path / "issued.ifc").write_bytes(copy.read_bytes())
    both = cltcheck.check(SAMPLE, renamed)
    assert (both.floors, "each counts once" in both.warnings[0]) == (alone.floors, True)


def test_a_schedule_beside_its_annotated_copy_is_checked_once(tmp_path):
    alone = cltcheck.check(schedule := ROOT / "samples" / "schedule.csv", out=tmp_path)
    assert cltcheck.check(schedule, tmp_path / "schedule.checked.xlsx").floors == alone.floors


def test_two_slabs_in_one_place_both_get_a_verdict(scene):
    scene.panel(), scene.panel(name="CLT again"), scene.walls_at(0, 4)
    for floor in scene.run(methods="plate").floors:
        assert floor.utilisation, floor.reason
