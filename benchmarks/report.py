"""The size of the report of 2,000 floors, how soon it is usable, and its time beside the rest of the run.

    python benchmarks/report.py [MODEL] [--methods all]      # needs the extra test, and chromium on the PATH

Without a model it takes a schedule of floors that all differ, which is the worst case for size.
"""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

from hand_methods import write_schedule
from playwright.sync_api import sync_playwright

from cltcheck.pipeline.run import Options, run
from cltcheck.tuning import collector_paused, one_thread_for_algebra
from cltcheck_engine.checking.basis import make_settings
from cltcheck_engine.checking.sizing import candidates, makers_of

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]


def main() -> None:
    one_thread_for_algebra()
    parser = argparse.ArgumentParser()
    parser.add_argument("model", nargs="?", type=Path)
    parser.add_argument("--methods")
    arguments, seconds = parser.parse_args(), {}

    def timed(items, description, total=None):
        for item in items:
            start = time.perf_counter()
            yield item
            if description == "Writing results":
                seconds[Path(item.name).suffix[1:]] = round(time.perf_counter() - start, 1)

    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        write_schedule(folder / "floors.csv", 2000, candidates(makers_of(make_settings())))
        start = time.perf_counter()
        with collector_paused():  # as on the command line
            outcome = run(
                [arguments.model or folder / "floors.csv"], Options(methods=arguments.methods, out=folder), timed
            )
        whole, ours = time.perf_counter() - start, seconds["html"] + seconds["bcf"]
        print(f"{len(outcome.results.floors)} floors; seconds of writing: {seconds}")
        print(f"report and BCF: {ours:.1f} s, {ours / (whole - ours):.2f} of the rest of the run")
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET).new_page()
        page.goto("data:text/html,")
        time.sleep(3)  # the browser's own start is not the report's
        start = time.perf_counter()
        page.goto((folder / "report.html").as_uri())
        page.evaluate("location.hash = '#floor-1500'")
        page.wait_for_selector("#drawer .floor")
        size = (folder / "report.html").stat().st_size / 1e6
        print(f"{size:.1f} MB; loaded, with a floor's page open, after {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
