"""One workbook, round after round: nothing that a person typed is lost, and it stays with its floor."""

import shutil
from datetime import datetime

import openpyxl
import pytest
from openpyxl.comments import Comment

import cltcheck
from support import ROOT, STATED, Scene, command, topics, value
from test_annotation import through_libreoffice
from test_messy_schedules import edited, with_part
from test_review import typed_into
from test_schedule import GOOD, HEADER, as_csv

BOOK = "cltcheck-results/model.checked.xlsx"


def building(folder, *slabs):
    """Each slab is its id, its name, and the x at which its 3 m start. All pass, and fail a fire of 120 minutes."""
    scene = Scene(folder)
    for number, name, x in slabs or [(1, "A", 0), (2, "B", 10)]:
        scene.panel(x, 0, x + 3, 3.5, name=f"CLT 140 L5s {name}", layers=[("CLT", 0.14)]).GlobalId = f"{number:022}"
        scene.walls_at(x, x + 3, y1=3.5)
    (folder / "p.toml").write_text(STATED)
    return scene.save()


def check(folder, *more):
    done = command("check", "model.ifc", *more, "--project", "p.toml", cwd=folder)
    assert done.returncode == 0, done.stderr
    return done


def floors(folder):
    return cltcheck.check(folder / "model.ifc", folder / BOOK, project=folder / "p.toml").floors


def rows(path):
    header, *others = openpyxl.load_workbook(path)["Floors"].values
    return [dict(zip(header, row, strict=True)) for row in others]


def column(path, header):
    return [row[header] for row in rows(path)]


def workbooks(folder):
    return sorted(path.name for path in (folder / "cltcheck-results").glob("*.xlsx"))


@pytest.fixture
def book(tmp_path):
    building(tmp_path)
    check(tmp_path)
    assert column(tmp_path / BOOK, "Status") == ["pass", "pass"]
    return tmp_path / BOOK


def test_one_workbook_round_after_round(book, tmp_path):
    first = typed_into(book, {"Fire [min]": 120}).read_bytes()
    assert "has your edits and the new results" in check(tmp_path, BOOK).stdout
    assert column(book, "Status") == ["fail", "pass"]
    second = typed_into(book, {}, {"Dead load [kN/m2]": 2.5}).read_bytes()
    for _ in range(2):
        check(tmp_path, BOOK)
    assert (column(book, "Fire [min]"), column(book, "Dead load [kN/m2]")) == ([120, None], [1.5, 2.5])
    assert column(book, "Dead load origin") == ["project", "schedule"]
    assert workbooks(tmp_path) == ["model.checked.xlsx"]
    assert {path.read_bytes() for path in (book.parent / "earlier").iterdir()} == {first, second}


@pytest.mark.parametrize("rounds", [0, 1])
def test_a_run_without_the_workbook_leaves_its_edits_alone(book, tmp_path, rounds):
    typed_into(book, {"Fire [min]": 120})
    for _ in range(rounds):
        check(tmp_path, BOOK)
    before = book.read_bytes()
    for _ in range(2):
        said = check(tmp_path).stdout
        assert ("holds edits" in said, "were not read" in said, book.read_bytes()) == (True, True, before)
    assert workbooks(tmp_path) == ["model.checked-2.xlsx", "model.checked.xlsx"]


def test_an_untouched_workbook_is_replaced_without_a_word(book, tmp_path):
    for more in ([], [BOOK], []):
        assert "edits" not in check(tmp_path, *more).stdout
    assert [path.name for path in book.parent.rglob("*.xlsx")] == ["model.checked.xlsx"]


def test_edits_in_a_second_workbook_are_kept_too(book, tmp_path):
    typed_into(book, {"Fire [min]": 120})
    (lock := book.with_name(f"~${book.name}")).touch()
    assert "open in another program" in check(tmp_path, BOOK).stdout
    lock.unlink()
    second = typed_into(book.with_name("model.checked-2.xlsx"), {}, {"Fire [min]": 120})
    before = second.read_bytes()
    assert "model.checked-2.xlsx were not read" in check(tmp_path, BOOK).stdout
    assert second.read_bytes() == before
    check(tmp_path, second)
    assert (column(second, "Status"), column(book, "Status")) == (["fail", "fail"], ["fail", "pass"])


def test_a_workbook_that_is_kept_elsewhere_is_never_changed(book, tmp_path):
    mine = book.rename(tmp_path / "mine.xlsx")
    for minutes in (30, 120):
        before = typed_into(mine, {"Fire [min]": minutes}).read_bytes()
        check(tmp_path, mine)
        assert (mine.read_bytes(), column(book, "Fire [min]")[0]) == (before, minutes)
    assert workbooks(tmp_path) == ["model.checked.xlsx"]
    assert "holds edits" in check(tmp_path).stdout


def test_a_workbook_that_is_saved_during_the_run_is_kept(book, tmp_path, monkeypatch):
    from cltcheck.pipeline import checking

    check_floor = checking.check_floor
    monkeypatch.setattr(checking, "check_floor", lambda *a: typed_into(book, {"Late": "edit"}) and check_floor(*a))
    check(tmp_path, BOOK)
    assert column(book, "Late")[0] == "edit"


def test_an_edit_is_seen_whatever_program_made_it(book, tmp_path):
    with_part(book, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b">residential<", b">office<", 1))
    assert "holds edits" in check(tmp_path).stdout


def test_the_workbooks_of_release_1_are_told_apart(tmp_path):
    building(tmp_path)
    (tmp_path / "cltcheck-results").mkdir()
    for name, is_kept in (("untouched.checked.xlsx", False), ("model.checked.xlsx", True)):
        shutil.copy(ROOT / "tests" / "release1" / name, tmp_path / BOOK)
        assert ("holds edits" in check(tmp_path).stdout) == is_kept


def test_an_annotated_copy_and_a_span_table_are_kept_once_edited(tmp_path):
    schedule = as_csv(tmp_path, HEADER, GOOD)
    for line, name in (
        (["check", schedule, "--out", "."], "floors.checked.xlsx"),
        (["span", "--layup", "CLT 160 L5s", "--out", "spans.xlsx"], "spans.xlsx"),
    ):
        for _ in range(2):
            assert "holds edits" not in command(*line, cwd=tmp_path).stdout
        before = edited(tmp_path / name, lambda book: book.active.cell(9, 9, "mine")).read_bytes()
        assert "holds edits" in command(*line, cwd=tmp_path).stdout
        assert (tmp_path / name).read_bytes() == before


def test_own_columns_formulas_and_comments_stay_with_their_floors(book, tmp_path):
    day = datetime(2027, 3, 1)
    typed_into(book, {"Checked on": day, "Margin": "=1-E2"}, {"Checked by": "AB", "Level": "upper"})
    edited(book, lambda found: setattr(found["Floors"]["B3"], "comment", Comment("see detail 4", "")))
    building(tmp_path, (3, "C", 20), (2, "B", 10), (1, "A", 0))
    for _ in range(2):
        check(tmp_path, BOOK)
    assert [name[-1] for name in column(book, "Name")] == ["A", "B", "C"]
    assert (column(book, "Checked on"), column(book, "Margin")[0]) == ([day, None, None], "=1-E2")
    assert (column(book, "Checked by"), column(book, "Level")[1]) == ([None, "AB", None], "upper")
    sheet = openpyxl.load_workbook(book)["Floors"]
    assert (sheet["B3"].comment.text, sheet.auto_filter.ref[-1]) == ("see detail 4", "4")
    assert [floor.status for floor in floors(tmp_path)] == ["pass"] * 3


def test_the_loop_through_libreoffice(book, tmp_path):
    typed_into(book, {"Dead load [kN/m2]": "=1+0.5", "Notes": "ask the supplier"}, {"Fire [min]": 120})
    for _ in range(2):
        shutil.copy(through_libreoffice(book), book)
        check(tmp_path, BOOK)
    assert (column(book, "Status"), column(book, "Dead load [kN/m2]")[0]) == (["pass", "fail"], "=1+0.5")
    assert column(book, "Dead load origin") == ["schedule", "project"]
    assert [header for header in rows(book)[0] if header.startswith("Your")] == ["Your notes"]
    assert column(book, "Your notes") == ["ask the supplier", None]


def test_text_typed_over_an_origin_moves_to_a_column_of_its_own(book, tmp_path):
    typed_into(book, {"Dead load origin": "as agreed", "Damping origin": "site test"}, {"Use origin": "client"})
    for confirm in ("maybe", None, None):  # a row that cannot be applied waits, and its text moves only once
        check(tmp_path, typed_into(book, {}, {"Confirm": confirm}))
    assert (column(book, "Dead load origin"), column(book, "Status")) == (["project"] * 2, ["pass"] * 2)
    assert {header: column(book, header) for header in rows(book)[0] if header.startswith(("Your", "Damping"))} == {
        "Damping origin": ["site test", None],
        "Your dead load origin": ["as agreed", None],
        "Your use origin": [None, "client"],
    }


def test_an_edit_among_the_other_inputs_bars_a_plain_pass_until_it_is_dealt_with(book, tmp_path):
    shown = column(book, "Other inputs (SI)")[0]
    typed_into(book, {"Other inputs (SI)": shown.replace("= 2000", "= 200000")}, {"Other inputs (SI)": None})
    for _ in range(2):
        check(tmp_path, typed_into(book, {"Confirm": "yes"}))
        assert column(book, "Status") == ["pass_assumed", "pass"]
        said = column(book, "Assumptions")[0]
        assert (said.count("concentrated_load_n = 200000"), "'Concentrated load [N]'" in said) == (1, True)
    check(tmp_path, typed_into(book, {"Concentrated load [N]": 200000, "Your other inputs (si)": None}))
    assert column(book, "Status") == ["fail", "pass"]
    assert "Other inputs" not in column(book, "Assumptions")[0]


@pytest.mark.parametrize(
    ("note", "merged"),
    [
        ({"A6": "Reviewed by AB"}, None),
        ({"B6": "Reviewed by AB"}, None),
        ({"B6": "CLT 140 L5s A"}, None),
        ({"A6": "Reviewed by", "D6": "AB"}, None),
        ({"J6": "Reviewed by AB"}, None),
        ({"J6": "=SUM(J2:J3)"}, None),
        ({"A6": "Reviewed by AB"}, "A6:M6"),
    ],
)
def test_a_note_below_the_floors_is_left_alone(book, tmp_path, note, merged):
    def write(found):
        for place, text in note.items():
            found["Floors"][place] = text
        if merged:
            found["Floors"].merge_cells(merged)

    edited(book, write)
    building(tmp_path, (1, "A", 0), (2, "B", 10), (3, "C", 20))
    for _ in range(2):
        check(tmp_path, BOOK)
        sheet = openpyxl.load_workbook(book)["Floors"]
        assert {cell.coordinate: cell.value for cell in sheet[6] if cell.value} == note
        assert (column(book, "Status")[:4], sheet.auto_filter.ref[-1]) == (["pass"] * 3 + [None], "4")
    assert len(floors(tmp_path)) == 3


def test_a_row_that_the_reviewer_adds_is_no_note(book, tmp_path):
    edited(book, lambda found: found["Floors"].delete_rows(3))
    added = [{"Name": "CLT 140 L5s B", "Fire [min]": 120}, {"Name": "mistyped", "Fire [min]": 120}, {"Fire [min]": 120}]
    check(tmp_path, typed_into(book, {}, *added))
    assert column(book, "Status") == ["pass", "fail", "not_checked", "not_checked"]


def test_text_under_our_headers_in_an_added_row_is_kept(book, tmp_path):
    edited(book, lambda found: found["Floors"].delete_rows(3))
    check(tmp_path, typed_into(book, {}, {"Name": "CLT 140 L5s B", "Other inputs (SI)": "damping = 0.01"}))
    assert column(book, "Status") == ["pass", "pass_assumed"]
    assert column(book, "Your other inputs (si)") == [None, "damping = 0.01"]


def test_a_reviewer_s_own_status_column_is_not_taken_for_ours(book, tmp_path):
    def insert(found):
        found["Floors"].insert_cols(1)
        found["Floors"]["A1"], found["Floors"]["A2"] = "Status", "approved"

    check(tmp_path, edited(book, insert))
    assert [cell.value for cell in openpyxl.load_workbook(book)["Floors"][2]][:5:4] == ["approved", "pass"]


def test_the_workbook_keeps_its_units_when_the_run_has_others(book, tmp_path):
    check(tmp_path, typed_into(book, {"Fire [min]": 30}), "--units", "us")
    assert (column(book, "Span [m]"), value(floors(tmp_path)[0], "spans_m")) == ([3, 3], (3.0,))


def test_a_row_that_cannot_be_applied_keeps_what_was_typed(book, tmp_path):
    check(tmp_path, typed_into(book, {"Fire [min]": 120, "Confirm": "maybe"}))
    assert column(book, "Status") == ["not_checked", "pass"]
    check(tmp_path, typed_into(book, {"Confirm": None}))
    assert (column(book, "Status"), "Your status" in rows(book)[0]) == (["fail", "pass"], False)


def test_a_slab_with_a_new_id_is_followed_by_its_place(book, tmp_path):
    typed_into(book, {"Fire [min]": 120}, {"Checked by": "AB"})
    building(tmp_path, (8, "renamed", 10), (9, "redrawn", 0.1))
    assert [(floor.status, floor.assumptions) for floor in floors(tmp_path)] == [("pass", ()), ("fail", ())]
    check(tmp_path, BOOK)
    assert [(row["ID"][-1], row["Status"], row["Checked by"]) for row in rows(book)] == [
        ("9", "fail", None),
        ("8", "pass", "AB"),
    ]


def test_a_slab_that_also_moved_is_followed_by_its_name_until_that_is_confirmed(book, tmp_path):
    typed_into(book, {"Fire [min]": 30})
    building(tmp_path, (9, "A", 30), (2, "B", 10))
    for _ in range(2):
        floor = floors(tmp_path)[0]
        assert (value(floor, "fire_min"), topics(floor)) == (30, {"Identity"})
        check(tmp_path, BOOK)
    check(tmp_path, typed_into(book, {"Confirm": "yes"}))
    assert [floor.status for floor in floors(tmp_path)] == ["pass", "pass"]


def test_slabs_that_may_have_replaced_it_cannot_pass_until_its_row_is_dealt_with(book, tmp_path):
    typed_into(book, {"Fire [min]": 120})
    building(tmp_path, (8, "west", 20), (9, "east", 30), (2, "B", 10))
    for _ in range(2):
        west, east, other, lost = floors(tmp_path)
        assert [floor.status for floor in (west, east, other, lost)] == ["not_checked"] * 2 + ["pass", "not_checked"]
        assert "row 2" in west.reason
        check(tmp_path, BOOK)
        assert column(book, "Fire [min]")[0] == 120
    edited(book, lambda found: found["Floors"].delete_rows(2))
    assert [floor.status for floor in floors(tmp_path)] == ["pass"] * 3


def test_the_row_of_a_removed_floor_shows_no_old_result(book, tmp_path):
    typed_into(book, {"Checked by": "AB"})
    building(tmp_path, (2, "B", 10))
    assert "is not in the model" in check(tmp_path, BOOK).stdout
    assert "is not in the model" not in check(tmp_path, BOOK).stdout
    assert [(row["Status"], row["Span [m]"], row["Checked by"]) for row in rows(book)] == [
        ("removed", None, "AB"),
        ("pass", 3, None),
    ]


def test_a_schedule_s_row_follows_its_slab_by_name(tmp_path):
    schedule = as_csv(tmp_path, ["ID", "Name", "Fire [min]"], ["0" * 22, "CLT 140 L5s A", 120])
    found = cltcheck.check(building(tmp_path), schedule, project=tmp_path / "p.toml").floors
    assert [(floor.status, topics(floor)) for floor in found] == [("fail", {"Identity"}), ("pass", set())]


def test_a_workbook_of_release_1_follows_its_slabs_by_name(tmp_path):
    stored = ROOT / "tests" / "release1"
    hall = cltcheck.check(stored / "model.ifc").floors[2]
    (tmp_path / "model.ifc").write_text((stored / "model.ifc").read_text().replace(hall.id, "0" * 22))
    found = cltcheck.check(tmp_path / "model.ifc", stored / "model.checked.xlsx").floors
    assert (len(found), value(found[2], "fire_min"), found[2].status) == (4, 90, "fail")


def test_a_confirmed_live_load_goes_on_following_the_use(tmp_path):
    building(tmp_path)
    (tmp_path / "p.toml").write_text("")
    check(tmp_path)
    for cells in ({"Confirm": "yes"}, {"Use": "storage"}):
        check(tmp_path, typed_into(tmp_path / BOOK, cells))
    assert value(floors(tmp_path)[0], "live_load_pa") == 7500
