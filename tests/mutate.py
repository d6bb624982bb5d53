"""Plants faults in the deciding logic and its data, one at a time, and counts those that the tests catch. Not for CI.

    python tests/mutate.py [NUMBER] [SEED] [PATTERN]

It needs fork, as on Linux. The faults are made in a copy. PATTERN keeps only those whose description it fits.
"""

import ast
import importlib
import os
import random
import re
import shutil
import signal
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parent.parent
ENGINE = "engine/cltcheck_engine"
LOGIC = [
    "codes/*.py",
    "vibration/hand/*.py",
    "vibration/footfall/*.py",
    "sections/charring.py",
    "sections/composite.py",
]
LOGIC += ["calculation.py", "checking/checks.py", "checking/national.py", "vibration/loaded.py", "vibration/methods.py"]
DATA = [f"{ENGINE}/data/codes.toml", f"{ENGINE}/data/grades.toml"]
TESTS = "tables limits_of_methods more_codes codes methods published section annexes details footfall composite".split()  # noqa: SIM905
LONGEST = 240  # seconds; a fault that hangs the tests is caught
NAMED = [
    ("analysis/strips.py", "max(2 * right,", "max(4 * right,"),
    ("analysis/strips.py", "max(2 * left,", "max(4 * left,"),
    ("analysis/plate/unit_loads.py", '"shear_x": 1.4', '"shear_x": 0.1'),
    ("codes/ec5.py", "in variable_pairs(design) if snow]", "in variable_pairs(design) if False]"),
    ("data/codes.toml", "assembly = { load = 5.0, point = 7.0", "assembly = { load = 2.0, point = 7.0"),
    (
        "vibration/footfall/ccip016.py",
        "given.walker_weight or WALKER, steps_on(given.walking_path)",
        "given.walking_path or WALKER, steps_on(given.walker_weight)",
    ),
]
OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


class Fault(NamedTuple):
    path: str
    start: int  # in bytes
    end: int
    text: str

    def __str__(self):
        data = (ROOT / self.path).read_bytes()
        line = data.count(b"\n", 0, self.start)
        was = data[self.start : self.end].decode()
        whole = data.splitlines()[line].decode().strip()
        return f"{self.path.removeprefix(ENGINE)}:{line + 1} {was} -> {self.text} in {whole}"


def changed(number):
    return (
        repr(round(number * 1.3, 9) if number else 0.3) if isinstance(number, float) or number > 4 else repr(number + 1)
    )


def faults_in_code(path):
    """Each number is changed, each comparison reversed, and each min or max swapped. Texts and subscripts are not."""
    data = (ROOT / path).read_bytes()
    starts = [0, *(found.end() for found in re.finditer(b"\n", data))]

    def within(node):
        start = starts[node.lineno - 1] + node.col_offset if hasattr(node, "lineno") else 0
        end = starts[node.end_lineno - 1] + node.end_col_offset if hasattr(node, "lineno") else 0
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            yield Fault(path, start, end, changed(node.value))
        elif isinstance(node, ast.Name) and node.id in ("min", "max"):
            yield Fault(path, start, end, "max" if node.id == "min" else "min")
        elif isinstance(node, ast.Compare) and (sign := re.compile(b" ([<>]=?|[=!]=) ").search(data, start, end)):
            yield Fault(path, *sign.span(1), OPPOSITES[sign[1].decode()])
        for name, value in ast.iter_fields(node) if not isinstance(node, ast.JoinedStr) else ():
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST) and name not in ("slice", "annotation", "returns"):
                    yield from within(child)

    return within(ast.parse(data))


def faults_in_data(path):
    for line in re.finditer(rb"(?m)^[^#\n\[]+= [^#\n]*", (ROOT / path).read_bytes()):
        if not re.search(rb'= (\[[012], [012]\]\s*$|"|\[")', line[0].partition(b"product")[0]):
            for found in re.finditer(rb"(?<=[ \[])\d+(\.\d+)?", line[0]):
                yield Fault(path, line.start() + found.start(), line.start() + found.end(), changed(float(found[0])))


def named_faults():
    for name, was, text in NAMED:
        start = (ROOT / ENGINE / name).read_bytes().index(was.encode())
        yield Fault(f"{ENGINE}/{name}", start, start + len(was), text)


def are_green(copy):
    if process := os.fork():
        return os.waitpid(process, 0)[1] == 0
    signal.alarm(LONGEST)
    sys.path.insert(0, str(copy / "engine"))
    os.dup2(quiet := os.open(os.devnull, os.O_WRONLY), 1), os.dup2(quiet, 2)
    for name in TESTS:  # one at a time, as the later ones are slow to collect
        if pytest.main(
            ["-xq", "-p", "no:cacheprovider", "-k", "not derived_docs", str(ROOT / "tests" / f"test_{name}.py")]
        ):
            os._exit(1)
    os._exit(0)


def main(number="200", seed="1", pattern=""):
    os.environ["OPENBLAS_NUM_THREADS"], sys.dont_write_bytecode = "1", True
    for name in (
        "scipy.sparse.linalg",
        "scipy.spatial",
        "shapely",
        "ifcopenshell.geom",
        "openpyxl",
        "pint",
        "hypothesis",
        "pydantic",
    ):
        importlib.import_module(name)
    paths = sorted(path.relative_to(ROOT).as_posix() for names in LOGIC for path in (ROOT / ENGINE).glob(names))
    every = [fault for path in paths for fault in faults_in_code(path)] + [
        one for path in DATA for one in faults_in_data(path)
    ]
    chosen = [*named_faults(), *random.Random(int(seed)).sample(every, int(number))]
    chosen, missed = [fault for fault in chosen if re.search(pattern, str(fault))], 0
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch)
        shutil.copytree(ROOT / ENGINE, copy / ENGINE, ignore=shutil.ignore_patterns("__pycache__"))
        assert are_green(copy), "the tests fail without any fault"
        for fault in chosen:
            data = (ROOT / fault.path).read_bytes()
            (copy / fault.path).write_bytes(data[: fault.start] + fault.text.encode() + data[fault.end :])
            is_missed = are_green(copy)
            (copy / fault.path).write_bytes(data)
            missed += is_missed
            print("Missed" if is_missed else "Caught", fault, flush=True)
    print(f"{len(chosen) - missed} of {len(chosen)} faults are caught, from {len(every)} that can be made.")


if __name__ == "__main__":
    main(*sys.argv[1:])
