"""The queue beside the local pool, with every method on different floors. Linux, with redis-server on the PATH.

    python benchmarks/queue_run.py [--floors 2000]

Whole runs are timed as a user would: `check --jobs 2`, and `submit` then `fetch --wait` with the workers running.
"""

import argparse
import json
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from hand_methods import write_schedule

from cltcheck_engine.checking.basis import make_settings
from cltcheck_engine.checking.sizing import candidates, makers_of

CLTCHECK = [sys.executable, "-m", "cltcheck"]


def run(*arguments: object) -> str:
    return subprocess.run([*CLTCHECK, *map(str, arguments)], capture_output=True, text=True, check=True).stdout


@contextmanager
def started(*line: object):
    process = subprocess.Popen(list(map(str, line)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    time.sleep(6 if "worker" in line else 1)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


def megabytes(pid: int) -> float:
    """Resident, of a process and all below it."""
    children = [int(n) for path in Path(f"/proc/{pid}/task").glob("*/children") for n in path.read_text().split()]
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * 4096 / 1e6 + sum(map(megabytes, children))


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--floors", type=int, default=2000)
    count = parser.parse_args().floors
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_schedule(schedule := folder / "floors.csv", count, candidates(makers_of(make_settings())))
        header, *rows = schedule.read_text().splitlines()
        flags = "--broker", f"redis://127.0.0.1:{port}/0", "--store", folder / "store"

        def queued(*lines: str) -> tuple[float, dict[str, float]]:
            schedule.write_text("\n".join([header, *lines]))
            start = time.perf_counter()
            run_id = run("submit", schedule, "--methods", "all", *flags).strip()
            run("fetch", run_id, "--wait", "--out", folder / "out", *flags)
            return time.perf_counter() - start, json.loads(run("status", run_id, "--json", *flags))["runs"][0][
                "seconds"
            ]

        start = time.perf_counter()
        run("check", schedule, "--methods", "all", "--jobs", 2, "--out", folder / "local")
        print(f"local pool of two: {(local := time.perf_counter() - start):.1f} s", flush=True)
        durable = "--appendonly", "yes", "--appendfsync", "always", "--dir", folder
        with started("redis-server", "--bind", "127.0.0.1", "--port", port, *durable):
            with started(*CLTCHECK, "worker", "--jobs", 1, *flags):
                print("one process: {:.1f} s, steps {}".format(*(one := queued(*rows))), flush=True)
            shutil.rmtree(folder / "store")
            with started(*CLTCHECK, "worker", "--jobs", 2, *flags) as worker:
                print("two processes: {:.1f} s, steps {}".format(*(two := queued(*rows))), flush=True)
                _, again = queued(*(row + "1" * (i % 100 == 0) for i, row in enumerate(rows)))
                memory = []
                for digit in range(10):
                    queued(*(f"{row}2{digit}" for row in rows[: count // 10]))
                    memory.append(round(megabytes(worker.pid)))
    print(f"two against one: {one[1]['check'] / two[1]['check']:.2f} in checking, {one[0] / two[0]:.2f} in all")
    print(f"queue against local pool: {two[0] / local:.2f}")
    print(f"checking with 1% changed: {again['check']} s, {again['check'] / two[1]['check']:.3f} of the first")
    print(f"megabytes after each of ten more runs of {count // 10} new floors: {memory}")


if __name__ == "__main__":
    main()
