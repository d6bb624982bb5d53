"""The loop from a model to its workbook and back."""

import shutil

import ifcopenshell
import ifcopenshell.util.element
import openpyxl
import pytest

import cltcheck
from support import SAMPLE, Scene, topics, value
from test_annotation import through_libreoffice
from test_messy_schedules import edited
from test_schedule import as_csv


def model(folder, span=3.5, unit="mm", depth=0.16):
    """Nothing is stated: two panels on unflagged walls, of which the second could span either way."""
    scene = Scene(folder, unit=unit)
    scene.panel(0, 0, span, name="CLT one", layers=[("CLT", depth)])
    scene.panel(10, 0, 13, 3.2, name="CLT two")
    scene.walls_at(0, span, bearing=None)
    scene.walls_at(10, 13, y1=3.2)
    for y in (0, 3.2):
        scene.wall((10, y), (13, y), 0, 3)
    return scene.save()


def typed_into(target, *rows):
    """Types into the rows of the workbook by header."""
    book = openpyxl.load_workbook(target)
    sheet = book["Floors"]
    for number, row in enumerate(rows, 2):
        for header, content in row.items():
            columns = {cell.value: cell.column for cell in sheet[1]}
            column = columns.get(header, sheet.max_column + 1)
            sheet.cell(1, column).value, sheet.cell(number, column).value = header, content
    book.save(target)
    return target


def reviewed(path, out, *rows, schedules=()):
    return cltcheck.check(path, *schedules, out=out), typed_into(out / "model.checked.xlsx", *rows)


@pytest.mark.parametrize("unit", ["mm", "ft"])
def test_from_pass_assumed_to_pass(tmp_path, unit):
    path = model(tmp_path, unit=unit)
    first, book = reviewed(path, tmp_path / "1", {"Layup": "CLT 160 L5s", "Confirm": "yes"}, {"Confirm": "Yes"})
    assert [floor.status for floor in first.floors] == ["pass_assumed"] * 2
    assert set().union(*map(topics, first.floors)) == {
        "Layup",
        "Grade",
        "Use",
        "Dead load",
        "Supports",
        "Span direction",
        "Grain",
    }

    second, book = reviewed(path, tmp_path / "2", schedules=[book])
    assert [(floor.status, floor.assumptions) for floor in second.floors] == [("pass", ())] * 2
    assert (value(second.floors[0], "layup"), value(second.floors[1], "dead_load_pa")) == (
        "CLT 160 L5s",
        pytest.approx(1500),
    )
    assert [second.floors[0].inputs[name].origin for name in ("grade", "spans_m")] == ["schedule", "inferred"]
    assert not second.warnings
    written = ifcopenshell.open(tmp_path / "2" / "model.checked.ifc")
    sets = [ifcopenshell.util.element.get_pset(slab, "CLTCheck_Result") for slab in written.by_type("IfcSlab")]
    assert [one["Status"] for one in sets] == ["pass"] * 2
    assert cltcheck.check(path, book).floors == second.floors


def test_an_untouched_value_keeps_its_origin(tmp_path):
    path = model(tmp_path)
    first, book = reviewed(path, tmp_path, {"Dead load [kN/m2]": 1.2, "Confirm": "no"})
    typed, untouched = cltcheck.check(path, book).floors
    assert untouched == first.floors[1]
    assert (typed.inputs["dead_load_pa"].origin, topics(first.floors[0]) - topics(typed)) == (
        "schedule",
        {"Dead load"},
    )


def test_a_changed_model_outranks_stale_cells(tmp_path):
    _, book = reviewed(model(tmp_path), tmp_path / "1")
    longer = model(tmp_path, span=6.0, depth=0.14)
    assert cltcheck.check(longer, book).floors == cltcheck.check(longer).floors
    _, book = reviewed(model(tmp_path), tmp_path / "2", {"Confirm": "yes"})
    found = cltcheck.check(model(tmp_path, span=6.0, depth=0.14), book).floors[0]
    assert (found.status, value(found, "spans_m"), "Conflict" in topics(found)) == ("fail", (6.0,), True)


def test_added_columns_sheets_and_bad_cells_survive_a_round(tmp_path):
    path = model(tmp_path)
    _, target = reviewed(path, tmp_path / "1", {"Damping [%]": 3, "Checked by": "AB"}, {"Dead load [kN/m2]": "1,200"})
    book = openpyxl.load_workbook(target)
    book.create_sheet("Mine")["A1"] = "kept"
    book.save(target)
    _, target = reviewed(path, tmp_path / "2", schedules=[target])
    third = cltcheck.check(path, target).floors
    assert (value(third[0], "damping"), third[1].status, "1,200" in third[1].reason) == (0.03, "not_checked", True)
    book = openpyxl.load_workbook(target)
    assert (book["Mine"]["A1"].value, "AB" in [cell.value for cell in book["Floors"][2]]) == ("kept", True)


def test_what_a_schedule_stated_is_carried_into_the_model_s_workbook(tmp_path):
    path, schedule = model(tmp_path), as_csv(tmp_path, ["ID", "Dead load [psf]", "Damping [%]"], ["CLT one", 20, 3])
    first, book = reviewed(path, tmp_path, schedules=[schedule])
    again = cltcheck.check(path, book).floors[0]
    assert (value(again, "dead_load_pa"), value(again, "damping")) == pytest.approx(
        (value(first.floors[0], "dead_load_pa"), 0.03)
    )
    assert openpyxl.load_workbook(tmp_path / "floors.checked.xlsx").active["D2"].value == "pass_assumed"


def test_rows_that_match_no_slab_are_reported(tmp_path):
    _, book = reviewed(model(tmp_path), tmp_path, {}, {"Confirm": "yes"})
    other = Scene(tmp_path, name="Another building")
    other.walls_at(20, 24)
    other.walls_at(28)
    other.panel(20, 0, 24)
    run = cltcheck.check(other.save(), book)
    assert [floor.status for floor in run.floors][1:] == ["not_checked"]
    assert "'CLT one'" in run.warnings[0]


@pytest.mark.parametrize("typed", [{"cltcheck record": None}, {"cltcheck record": "{}"}, {"Confirm": "maybe"}])
def test_a_row_that_cannot_be_told_from_its_record_is_not_checked(tmp_path, typed):
    path = model(tmp_path)
    assert cltcheck.check(path, reviewed(path, tmp_path, typed)[1]).floors[0].status == "not_checked"


def test_the_workbook_has_drop_downs_and_needs_its_model(tmp_path):
    _, book = reviewed(model(tmp_path), tmp_path)
    lists = [rule.formula1 for rule in openpyxl.load_workbook(book)["Floors"].data_validations.dataValidation]
    assert {'"yes,no"', '"bearing,all,perimeter"'} <= set(lists)
    with pytest.raises(cltcheck.InputError, match="Give both"):
        cltcheck.check(book)


@pytest.mark.parametrize(("number_format", "load"), [("0.00", 2000), ('0 "psf"', 95.76)])
@pytest.mark.filterwarnings("ignore:.*has your edits")
def test_a_formula_over_an_assumed_value_loses_its_colour(tmp_path, number_format, load):
    def loads(book):
        sheet = book["Floors"]
        return next(column[1:] for column in sheet.columns if column[0].value == "Dead load [kN/m2]")

    path = model(tmp_path)
    _, book = reviewed(path, tmp_path, {"Dead load [kN/m2]": "=1+1"})
    edited(book, lambda found: setattr(loads(found)[0], "number_format", number_format))
    shutil.copy(through_libreoffice(book), book)
    for _ in range(2):
        floor = cltcheck.check(path, book, out=tmp_path, write="xlsx").floors[0]
        typed, assumed = loads(openpyxl.load_workbook(book))
        assert value(floor, "dead_load_pa") == pytest.approx(load, rel=1e-3)
        assert (typed.value, typed.fill.patternType, typed.font.italic) == ("=1+1", None, False)
        assert assumed.fill.fgColor.rgb == "FFFFF2CC"


def test_a_floor_takes_one_line_and_its_findings_are_listed_in_full(tmp_path):
    results = cltcheck.check(SAMPLE, out=tmp_path, write="xlsx")
    book = openpyxl.load_workbook(tmp_path / "building.checked.xlsx")
    assert {book["Floors"].row_dimensions[number].height for number in range(2, 39)} == {None}
    assert not any(cell.alignment.wrap_text for row in book["Floors"].iter_rows(min_row=2) for cell in row)
    listed = [row[4] for row in book["Floor findings"].iter_rows(min_row=2, values_only=True)]
    assert len(listed) == sum(len(floor.findings) for floor in results.floors)
    assert any("state snow_load" in text for text in listed)
