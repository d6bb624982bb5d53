"""An unexpected exception is reported as what it is, and never with the exit code of --fail-on."""

import subprocess
import sys

import pytest

from cltcheck.pipeline import checking, run
from cltcheck.processes import ProcessDiedError
from cltcheck_connectors.excel import grids
from cltcheck_connectors.ifc import geometry
from cltcheck_engine.building import stages
from cltcheck_engine.checking import verdict
from support import ROOT, SAMPLE, command
from test_schedule import GOOD, HEADER, as_workbook

SCHEDULE = ROOT / "samples" / "schedule.csv"


def raising(error):
    def broken(*_, **__):
        raise error

    return broken


def run_process(*arguments, cwd):
    line = [sys.executable, "-m", "cltcheck", *arguments]
    return subprocess.run(line, cwd=cwd, capture_output=True, text=True, timeout=100)


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        (MemoryError(), 3, "ran out of memory"),
        (ProcessDiedError(), 3, "Try again with --jobs 1."),
        (KeyError("planted"), 3, "unexpected error (KeyError: 'planted')"),
        (EOFError(), 3, ""),
        (SystemExit(1), 3, ""),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_a_crash_has_its_own_code(tmp_path, monkeypatch, error, code, words):
    monkeypatch.setattr(checking, "check_floor", raising(error))
    done = command("check", SCHEDULE, "--fail-on", "fail", cwd=tmp_path)
    assert (done.returncode, words in done.stderr) == (code, True)


@pytest.mark.parametrize(("error", "words"), [(MemoryError(), "out of memory"), (ImportError("scipy"), "library")])
@pytest.mark.parametrize(("module", "name"), [(stages, "find_seats"), (grids, "_styles")])
def test_a_fault_of_the_machine_is_not_blamed_on_the_input(scene, monkeypatch, module, name, error, words):
    scene.panel(), scene.walls_at(0, 4)
    path = as_workbook(scene.folder, HEADER, GOOD) if module is grids else scene.save()
    monkeypatch.setattr(module, name, raising(error))
    done = command("check", path, "--fail-on", "not_checked", cwd=scene.folder)
    assert (done.returncode, words in done.stderr) == (3, True)


@pytest.fixture
def needs_pint(tmp_path):
    (path := tmp_path / "floors.csv").write_text("ID,Span [yd],Layup\nF1,4,40-20-40\n")
    return path


@pytest.mark.parametrize("library", ["pint", "typer"])
def test_a_library_that_cannot_be_loaded_is_named(tmp_path, needs_pint, library):
    (tmp_path / f"{library}.py").write_text("raise TypeError('cannot inherit frozen dataclass')")
    done = run_process("check", needs_pint, cwd=tmp_path)
    assert (done.returncode, "frozen dataclass" in done.stderr, "not a unit" in done.stdout) == (3, True, False)


def test_a_geometry_process_that_cannot_start_is_no_fault_of_the_elements(tmp_path, monkeypatch):
    geometry.KERNEL.stop()
    monkeypatch.setattr(run, "CAN_FORK", False)
    monkeypatch.setattr(geometry, "COMMAND", [sys.executable, "-c", "import a_missing_library"])
    done = command("check", SAMPLE, cwd=tmp_path)
    assert (done.returncode, "No module named 'a_missing_library'" in done.stderr) == (3, True)


@pytest.mark.skipif(sys.platform != "linux", reason="only there does a C library end the process so")
def test_a_library_that_ends_the_process_itself(tmp_path, needs_pint):
    """OpenBLAS calls exit(1) when it gets no memory."""
    (tmp_path / "pint.py").write_text("import ctypes; ctypes.CDLL(None).exit(1)")
    assert run_process("check", needs_pint, cwd=tmp_path).returncode == 3


@pytest.mark.parametrize(
    ("arguments", "code"), [([], 0), (["--fail-on", "fail"], 1), (["--code", "din"], 2), (["-x"], 2)]
)
def test_the_other_codes_reach_the_shell(tmp_path, arguments, code):
    done = run_process("check", SCHEDULE, "--write", "json", *arguments, cwd=tmp_path)
    assert (done.returncode, "Wrote" in done.stdout) == (code, code < 2)


def test_a_library_that_a_check_needs_is_not_blamed_on_the_floor(tmp_path, monkeypatch):
    monkeypatch.setattr(verdict, "run_checks", raising(ImportError("scipy")))
    done = command("check", SCHEDULE, cwd=tmp_path)
    assert (done.returncode, "a library could not be loaded" in done.stderr) == (3, True)
