"""Reads, checks and annotates schedules of two sizes, beside openpyxl's loading and saving of the same workbook.

python benchmarks/schedule.py [--rows 10000]
"""

import argparse
import csv
import tempfile
from pathlib import Path

import openpyxl
from hand_methods import write_schedule
from whole_run import check, measure

from cltcheck_engine.checking.basis import make_settings
from cltcheck_engine.checking.sizing import candidates, makers_of

PEER = "import sys, openpyxl; openpyxl.load_workbook(sys.argv[1]).save(sys.argv[2])"


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--rows", type=int, default=10_000)
    most = parser.parse_args().rows
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for rows in (most // 4, most):
            write_schedule(folder / "floors.csv", rows, candidates(makers_of(make_settings())))
            book = openpyxl.Workbook()
            with (folder / "floors.csv").open() as file:
                for row in csv.reader(file):
                    book.active.append(row)
            book.save(folder / "floors.xlsx")
            ours = check(folder / "floors.xlsx", "--write", "json,xlsx", out=folder)
            peer = measure("-c", PEER, folder / "floors.xlsx", folder / "copy.xlsx")
            print(f"{rows} rows: {ours}; {ours.cpu / peer.cpu:.0f} times the peer")


if __name__ == "__main__":
    main()
