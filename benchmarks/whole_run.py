"""Times `cltcheck check` on one core, beside a script that only opens, meshes and writes the same models.

    python benchmarks/whole_run.py                                # a generated building, to JSON, IFC and workbook
    python benchmarks/whole_run.py --tenfold                      # and ten times that building, with all outputs
    python benchmarks/whole_run.py model.ifc --project rules.toml # your own, with all outputs

Each runs in its own process, the two in turn, and the fastest run of each counts. CPU time includes cltcheck's geometry
process; memory is that of the larger of the two. Linux and macOS only, for the child's resource usage.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

MAKE_BUILDING = Path(__file__).parent.parent / "samples" / "make_building.py"
BASELINE = """
import sys, ifcopenshell, ifcopenshell.geom as geom
for path in sys.argv[2:]:
    model = ifcopenshell.open(path)
    elements = [e for name in ("IfcSlab", "IfcWall", "IfcBeam", "IfcColumn") for e in model.by_type(name)]
    for shape in geom.iterator(geom.settings(), model, include=elements) if elements else ():
        shape.geometry.verts
    model.write(sys.argv[1])
"""


class Usage(NamedTuple):
    cpu: float
    wall: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.cpu:.1f} s of CPU, {self.wall:.1f} s in all, {self.megabytes:.0f} MB"


def measure(*arguments: object) -> Usage:
    start, line = time.perf_counter(), [sys.executable, *map(str, arguments)]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    child = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=one_thread)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {arguments[:4]}")
    peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Usage(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, peak)


def check(*arguments: object, out: Path, jobs: int = 1) -> Usage:
    return measure("-m", "cltcheck", "check", *arguments, "--out", out, "--jobs", jobs)


def generated(path: Path, storeys: int, blocks: int) -> Path:
    measure(MAKE_BUILDING, path, "--storeys", storeys, "--blocks", blocks, "--varied")
    return path


def tenfold(folder: Path) -> None:
    """A machine's speed drifts during the long run, so the short one is repeated beside it all the while."""
    models = generated(folder / "small.ifc", 12, 17), generated(folder / "large.ifc", 40, 54)
    with ThreadPoolExecutor() as threads:
        running, small = threads.submit(check, models[1], out=folder / "large"), []
        while not (small and running.done()):
            small.append(check(models[0], out=folder / "small"))
            print(f"2,006 panels: {small[-1]}", flush=True)
    large = running.result()
    print(f"19,980 panels: {large}\nratio of CPU times: {large.cpu / fmean(one.cpu for one in small):.1f}")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("models", nargs="*", type=Path)
    parser.add_argument("--project", type=Path)
    parser.add_argument("--tenfold", action="store_true")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if arguments.tenfold:
            tenfold(folder)
            return
        models = arguments.models or [generated(folder / "building.ifc", 12, 17)]
        flags = ["--project", arguments.project] if arguments.project else []
        flags += [] if arguments.models else ["--write", "json,ifc,xlsx"]
        pairs = [
            (measure("-c", BASELINE, folder / "copy.ifc", *models), check(*models, *flags, out=folder))
            for _ in range(arguments.repeats)
        ]
    baseline, ours = map(min, zip(*pairs, strict=True))
    print(f"the script: {baseline}\ncltcheck: {ours}\nratio of CPU times: {ours.cpu / baseline.cpu:.1f}")


if __name__ == "__main__":
    main()
