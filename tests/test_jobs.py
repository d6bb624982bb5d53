"""Several processes give what one gives. The run in one process is the reference."""

import math
import multiprocessing
import os
import re
import subprocess
import sys
import time
import zipfile

import pytest

import cltcheck
from cltcheck.pipeline import checking, wings
from cltcheck.pipeline.pool import in_pool
from cltcheck.pipeline.run import Options, run
from cltcheck.pipeline.saving import Output
from cltcheck.pipeline.sharing import shared, shares_of
from cltcheck.processes import CAN_FORK, ProcessDiedError
from make_building import make_building
from support import SAMPLE, STATED, Scene

needs_fork = pytest.mark.skipif(not CAN_FORK, reason="only Linux forks")
either_way = pytest.mark.parametrize("forks", [False, pytest.param(True, marks=needs_fork)])


@either_way
def test_a_pool_answers_in_order_and_raises_what_its_work_does(forks):
    answers = in_pool(math.sqrt, [*(n * n for n in range(20)), -1], 2, forks)
    assert [next(answers) for _ in range(20)] == list(range(20))
    with pytest.raises(ValueError, match=r"math domain|nonnegative"):
        next(answers)


@either_way
def test_a_pool_reports_a_process_that_dies(forks):
    with pytest.raises(ProcessDiedError):
        list(in_pool(os._exit, [1, 1], 2, forks))


@either_way
def test_a_pool_that_is_left_waits_for_no_work(forks):
    others, answers = set(multiprocessing.active_children()), in_pool(time.sleep, [0, 3600, 3600], 2, forks)
    next(answers)
    assert len(set(multiprocessing.active_children()) - others) == 2
    answers.close()
    assert set(multiprocessing.active_children()) <= others


def test_a_script_without_the_main_guard_fails_and_does_not_hang(tmp_path):
    """Its processes die as they start, before they have taken the work, which is too large for a pipe to hold."""
    lines = "from cltcheck.pipeline.pool import in_pool", "list(in_pool(bytes(10**7).count, [0, 1], 2, False))"
    (tmp_path / "script.py").write_text("\n".join(lines))
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=100)
    assert "__main__" in done.stderr and "processes died" in done.stderr


def test_floors_checked_in_processes(monkeypatch):
    monkeypatch.setattr(checking, "BATCH", 5)
    monkeypatch.setattr(checking, "PER_SPAWNED", 1)
    assert cltcheck.check(SAMPLE, jobs=2, methods="all") == cltcheck.check(SAMPLE, methods="all")


def estate(folder):
    """Two blocks on one ground slab, and three huts: with a pitched roof, with zones, and with nothing under it."""
    scene = make_building(Scene(folder), 2, blocks=2, varied=True)
    side = [(0, 3), (3, 4), (3, 4.17), (0, 3.17)]
    scene.sloping("IfcSlab", "CLT 160 L5s", (0, 33), (3, 33), 6, side, "CLT C24")
    scene.walls_at(0, y0=30, y1=36), scene.walls_at(3, y0=30, y1=36, top=3.98)
    scene.slab("CLT 160 L5s", [(20, 30), (24, 30), (24, 36), (32, 36), (32, 39.6), (20, 39.6)], 3.0, [("CLT", 0.16)])
    scene.walls_at(20, y0=30, y1=39.6), scene.walls_at(24, y0=30, y1=39.6)
    scene.wall((24, 36), (32, 36), 0, 3), scene.wall((24, 39.6), (32, 39.6), 0, 3)
    loose = scene.panel(40, 30, 44, 36)
    (folder / "rows.csv").write_text(f"ID,Dead load [kN/m2]\n{loose.GlobalId},2\n")
    (folder / "project.toml").write_text(STATED + '[[members]]\nmatch = "Column"\nweight = "200 kg"\n')
    return [scene.save(), folder / "rows.csv"], folder / "project.toml"


@either_way
def test_wings_worked_out_in_processes(tmp_path, monkeypatch, forks):
    monkeypatch.setattr(wings, "PER_SPAWNED", 1)
    monkeypatch.setattr(wings, "PER_FORKED", 1)
    pools = []
    monkeypatch.setattr(wings, "in_pool", lambda *arguments: pools.append(arguments[2:]) or in_pool(*arguments))
    inputs, project = estate(tmp_path)

    def outcome(jobs):
        out = tmp_path / str(jobs)
        results = run(inputs, Options(project=project, jobs=jobs, owns_process=forks, out=out, write="ifc")).results
        return results, (out / "model.checked.ifc").read_text().partition("DATA;")[2]

    one, two = outcome(1), outcome(2)
    assert pools == [(2, forks)] and one == two
    assert any("slopes at" in note for floor in two[0].floors for note in floor.notes)
    assert any(floor.zones for floor in two[0].floors)


@pytest.mark.parametrize(
    ("sizes", "forks", "processes"),
    [
        ([5000, 20, 20], True, 1),  # the largest is nearly all the work
        ([300] * 3, True, 3),
        ([300] * 3, False, 1),
        ([2000] * 20, False, 3),  # each holds the whole building
        ([2000] * 20, True, 8),
    ],
)
def test_a_wing_gets_a_process_only_where_that_pays(sizes, forks, processes):
    assert wings.WingPool(8, forks).processes_for(sizes) == processes


def test_outputs_are_shared_by_their_effort():
    outputs = [Output(name, bytes, effort=effort) for name, effort in zip("abcde", (2, 1, 3, 5, 1), strict=True)]
    names = [["".join(one.name for one in share) for share in shares_of(outputs, count)] for count in (1, 2, 3)]
    assert names == [["adcbe"], ["acb", "de"], ["abe", "d", "c"]]


@needs_fork
def test_an_output_that_fails_in_another_process_fails_for_the_caller_and_spares_the_rest():
    outputs = [Output("a", lambda: b"a", effort=9), Output("b", lambda: 1 / 0), Output("c", lambda: b"c")]
    first, broken, last = shared(outputs, 2)
    with pytest.raises(ZeroDivisionError):
        broken.make()
    assert (first.make(), last.make()) == (b"a", b"c")


def test_the_command_line_writes_the_same_with_any_number_of_cores(tmp_path):
    rows = [f"F{i},{3 + i / 50},CLT 160 L5s,office,1" for i in range(60)]
    (tmp_path / "a.csv").write_text("\n".join(["ID,Span [m],Layup,Use,Dead load [kN/m2]", *rows]))

    def written(jobs):
        line = [sys.executable, "-m", "cltcheck", "check", "a.csv", "--methods", "plate", "--jobs", jobs, "--out", jobs]
        subprocess.run(line, cwd=tmp_path, check=True, capture_output=True)
        return {path.name: undated(path) for path in (tmp_path / jobs).iterdir()}

    assert written("1") == written("2") == written("3")


def undated(path):
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as parts:
            return {name: parts.read(name) for name in parts.namelist() if "worksheets" in name}
    return re.sub(rb"\d{4}-\d\d-\d\d \d\d:\d\d", b"", path.read_bytes())
