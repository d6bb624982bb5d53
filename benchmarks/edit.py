"""Times an edit on the service's page, from the click to the redrawn plans, beside the first run of the same model.

    python benchmarks/edit.py model.ifc [cltcheck.toml]

It needs the extra `test` and Chromium. Each edit gives another floor another live load; the median counts.
"""

import os
import secrets
import shutil
import statistics
import subprocess
import sys
import tempfile
import time

from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
EDITS = 3


def seconds_to_redraw(page, button: str) -> float:
    shown, began = page.locator("#content").get_attribute("data-run"), time.perf_counter()
    page.get_by_role("button", name=button).click()
    page.wait_for_selector(f"#content[data-run]:not([data-run='{shown}'])")
    return time.perf_counter() - began


def measure(page, files: list[str]) -> None:
    page.get_by_label("Files", exact=True).set_input_files(files)
    first, edits = seconds_to_redraw(page, "Check now"), []
    for number in range(EDITS):
        page.locator("#files").get_by_text("results.json").wait_for()
        floors = page.locator("#floors tbody tr:not([data-status=not_checked]) a")
        floors.nth(floors.count() * number // EDITS).dispatch_event("click")
        page.locator("#selection").get_by_label("Live load").fill(f"{2.6 + number} kN/m2")
        edits.append(seconds_to_redraw(page, "Apply"))
    print(f"First run {first:.1f} s; edits {', '.join(f'{one:.2f}' for one in edits)} s")
    print(f"An edit takes {statistics.median(edits) / first:.2f} of the first run")


def main() -> None:
    token = secrets.token_urlsafe()
    with tempfile.TemporaryDirectory() as store, sync_playwright() as playwright:
        command = [sys.executable, "-u", "-m", "cltcheck", "serve", "--port", "0", "--no-browser", "--store", store]
        variables = os.environ | {"CLTCHECK_TOKEN": token}
        with subprocess.Popen(command, env=variables, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = server.stdout.readline().split()[-1]
                page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET).new_page()
                page.set_default_timeout(600_000)
                page.goto(f"{address}#token={token}")
                measure(page, sys.argv[1:])
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
