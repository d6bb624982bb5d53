"""The plate model beside OpenSees, in one run on one thread. It needs `pip install openseespy`.

    python benchmarks/plate.py            # the modal solve, and what the methods add to a schedule floor
    python benchmarks/plate.py --large    # a connected floor of 1,000 m2, from IFC

Each program gets the coarsest mesh that has six frequencies within 1% of the exact ones, and its time runs from the
plate's description to the modes. The fastest of several repeats counts.
"""

import argparse
import os
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

from cltcheck.tuning import collector_paused

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

from cltcheck.pipeline.checking import check_floors
from cltcheck.pipeline.reading import read
from cltcheck_connectors.project_file import read_project
from cltcheck_engine.analysis.plate.modes import lowest_modes
from cltcheck_engine.analysis.plate.system import System
from cltcheck_engine.model.plate import Plate, Region, Rigidity, Wall

L, B = 5.8, 6.6
EXACT = 8.4995, 9.5821, 14.467, 25.524, 31.396, 32.38  # "two edges" of tests/published/plates.json
REPEATS = 9


def accurate(frequencies) -> bool:
    return all(abs(found / exact - 1) <= 0.01 for found, exact in zip(frequencies, EXACT, strict=False))


def seconds(work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def ours(fineness):
    region = Region((((0, 0), (L, 0), (L, B), (0, B)),), Rigidity(2.83e6, 7.43e5, 2.23e5, 1.36e7, 7.3e6), 80.5)
    walls = tuple(Wall((x, 0), (x, B), hard=True) for x in (0, L))
    return lowest_modes(System(Plate((region,), walls), fineness)).frequencies


def theirs(nx, ny):
    import opensees_plate

    cells = list(product(range(nx), range(ny)))
    opensees_plate.build(opensees_plate.PANEL, (L / nx, B / ny), cells, lambda i, j: i in (0, nx), hard=True)
    return opensees_plate.frequencies()


def beside_opensees(folder: Path) -> None:
    fineness = next(step / 20 for step in range(6, 40) if accurate(ours(step / 20)))
    grid = next(
        g for g in sorted(product(range(8, 17), range(18, 33, 2)), key=lambda g: g[0] * g[1]) if accurate(theirs(*g))
    )
    # Every floor differs, so that none is served from the cache; the short spans all pass, so that none is resized.
    rows = [f"F{i},{L - i / 1000},{B},CLT 160 L5s,C24,0,0,5" for i in range(40)]
    header = "ID,Span [m],Width [m],Layup,Grade,Dead load [kN/m2],Live load [kN/m2],Damping [%]"
    (folder / "floors.csv").write_text("\n".join([header, *rows]))
    (folder / "project.toml").write_text('vibration = ["udl"]')
    runs = {"OpenSees": lambda: theirs(*grid), "modes": lambda: ours(fineness)}
    for methods in ("udl", "plate", "plate,ccip016,sci-p354,aisc-dg11"):
        project = read_project(folder / "project.toml", None, methods.split(","))
        floors = read([folder / "floors.csv"], project).floors
        runs[methods] = lambda floors=floors, project=project: check_floors(floors, project.settings)
    (folder / "floors.csv").write_text("\n".join([header, *(row.replace(",", ",4+", 1) for row in rows)]))
    for methods in ("udl", "plate"):
        project = read_project(folder / "project.toml", None, [methods])
        floors = read([folder / "floors.csv"], project).floors
        runs[f"two spans, {methods}"] = lambda floors=floors, project=project: check_floors(floors, project.settings)
    times = dict.fromkeys(runs, float("inf"))
    for _, (name, work) in product(range(REPEATS), runs.items()):
        with collector_paused():  # as on the command line
            times[name] = min(times[name], 1000 * seconds(work))
    peer, modes, by_hand, with_plate, with_guides, two_by_hand, two_with_plate = times.values()
    plate, guides = (with_plate - by_hand) / len(rows), (with_guides - with_plate) / len(rows)
    print(f"OpenSees, {grid[0]} x {grid[1]} elements: {peer:.1f} ms")
    print(f"modal solve, fineness {fineness}: {modes:.1f} ms, {peer / modes:.1f} times as fast")
    print(f"--methods plate adds {plate:.1f} ms a floor, 1/{peer / plate:.0f} of OpenSees")
    meshed = (two_with_plate - two_by_hand) / len(rows)
    print(f"on two spans, which need a mesh, it adds {meshed:.1f} ms, 1/{peer / meshed:.1f} of OpenSees")
    print(f"the three footfall guides add {guides:.1f} ms")


def large_floor(folder: Path) -> None:
    """36 x 28.8 m on columns: as 72 panels on beams, and as one flat slab with an opening."""
    from whole_run import MAKE_BUILDING, check

    sys.path.insert(0, str(MAKE_BUILDING.parent))
    from builder import Builder, rectangle

    layers = [("CLT", 0.2)]
    framed, flat = Builder(), Builder()
    for i, j in product(range(6), range(12)):
        framed.slab("CLT 200 L5s", rectangle(6 * i, 2.4 * j, 6 * i + 6, 2.4 * j + 2.4), 3.0, layers)
    for i, j in product(range(7), range(5)):
        framed.column((6 * i, 7.2 * j), 0, 2.3)
        if j < 4:
            framed.beam((6 * i, 7.2 * j), (6 * i, 7.2 * j + 7.2), 3.0, 0.24, 0.7)
    flat.slab("CLT 200 L5s", rectangle(-0.2, -0.2, 36.2, 29), 3.0, layers, holes=[rectangle(13, 8, 17, 10.2)])
    for i, j in product(range(7), range(9)):
        flat.column((6 * i, 3.6 * j), 0, 3, 0.3)
    for name, model in (("panels on beams", framed), ("flat slab on columns", flat)):
        path = model.write(folder / "large.ifc")
        print(f"{name}: {check(path, '--methods', 'all', '--write', 'json', out=folder)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--large", action="store_true")
    with tempfile.TemporaryDirectory() as name:
        (large_floor if parser.parse_args().large else beside_opensees)(Path(name))
