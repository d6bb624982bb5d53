"""Floors a second through the code's checks and every hand method, on one core, reading and writing aside.

    python benchmarks/hand_methods.py [--floors 10000] [--code ec5]

The peer is a plain script that takes each floor through one static solve and Hamm's two formulas, with no records.
"""

import argparse
import csv
import os
import random
import tempfile
import time
from collections import Counter
from math import pi, sqrt
from pathlib import Path

from cltcheck.tuning import collector_paused
from cltcheck_connectors.words.sentences import in_words

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from cltcheck.pipeline.checking import check_floors
from cltcheck.pipeline.reading import read
from cltcheck_connectors.project_file import read_project
from cltcheck_engine.checking.sizing import candidates, makers_of


def write_schedule(path: Path, count: int, layups: tuple) -> None:
    """Spans near what each layup can do, so that some floors fail and get a suggestion. A quarter have two spans."""
    chance = random.Random(1)
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["ID", "Span [m]", "Width [m]", "Layup", "Use", "Dead load [kN/m2]"])
        for i in range(count):
            layup = chance.choice([layup for layup in layups if layup.depth >= 0.12])
            span = layup.depth * chance.uniform(17, 27)
            spans = f"{span:.3f}" + (f"+{span * chance.uniform(0.75, 1):.3f}" if i % 4 == 0 else "")
            use = chance.choice(["residential", "residential", "office"])
            writer.writerow(
                [f"F{i}", spans, f"{chance.uniform(3, 10):.2f}", layup.name, use, f"{chance.uniform(0.5, 2.5):.2f}"]
            )


def peer(floor) -> bool:
    spans, depth = floor.strips[0].spans, floor.panel.layup.depth
    ei, span, n = 9e9 * depth**3 / 12, max(spans), len(spans) + 1
    stiffness, load = np.zeros((n, n)), np.zeros(n)
    for i, length in enumerate(spans):
        stiffness[i : i + 2, i : i + 2] += ei / length * np.array([[4, 2], [2, 4]])
        load[i : i + 2] += floor.loads.dead * length**2 / 12 * np.array([1, -1])
    rotation = np.abs(np.linalg.solve(stiffness, load)).max()
    return rotation < 0.01 and pi / 2 / span**2 * sqrt(ei / 200) > 8 and 2000 * span**3 / (96 * ei) < 5e-4


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--floors", type=int, default=10_000)
    parser.add_argument("--code", default="ec5")
    arguments = parser.parse_args()
    project = read_project(None, arguments.code, ["hand"])
    with tempfile.TemporaryDirectory() as folder:
        write_schedule(Path(folder) / "floors.csv", arguments.floors, candidates(makers_of(project.settings)))
        floors = read([Path(folder) / "floors.csv"], project).floors

    start = time.process_time()
    with collector_paused():  # as on the command line
        results = in_words(check_floors(floors, project.settings))
    ours = time.process_time() - start
    start = time.process_time()
    sum(map(peer, floors))
    theirs = time.process_time() - start
    print(dict(Counter(result.status for result in results)), f"{sum(len(r.checks) for r in results)} checks")
    print(f"{len(floors) / ours:.0f} floors a second; {ours / theirs:.0f} times the peer's time")


if __name__ == "__main__":
    main()
