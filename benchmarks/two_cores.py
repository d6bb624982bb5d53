"""A whole run of different floors with every method and output, on one core and on two.

    python benchmarks/two_cores.py [--floors 2000]
    python benchmarks/two_cores.py --building       # 2,006 generated panels in 17 wings, with the usual methods

The peer is the machine itself: how much faster two runs on one core each get through the same work side by side.
"""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from hand_methods import write_schedule
from whole_run import check, generated

from cltcheck_engine.checking.basis import make_settings
from cltcheck_engine.checking.sizing import candidates, makers_of


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--floors", type=int, default=2000)
    parser.add_argument("--building", action="store_true")
    parser.add_argument("--repeats", type=int, default=3)
    arguments, gains = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor() as threads:
        if arguments.building:
            given = [generated(Path(name, "building.ifc"), 12, 17)]
        else:
            write_schedule(path := Path(name, "floors.csv"), arguments.floors, candidates(makers_of(make_settings())))
            given = [path, "--methods", "all"]

        def seconds(out: str, jobs: int = 1) -> float:
            return check(*given, out=Path(name, out), jobs=jobs).wall

        for _ in range(arguments.repeats):
            one, two, side_by_side = seconds("a"), seconds("a", 2), max(threads.map(seconds, "ab"))
            gains.append((one / two, 2 * one / side_by_side))
            print(f"one core {one:.1f} s, two {two:.1f} s; two runs side by side {side_by_side:.1f} s", flush=True)
    ours, machine = map(median, zip(*gains, strict=True))
    print(f"two cores are {ours:.2f} times as fast; the machine gives {machine:.2f}")


if __name__ == "__main__":
    main()
