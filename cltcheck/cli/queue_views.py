"""How the command line shows the queue."""

import json
from collections.abc import Iterable
from pathlib import Path

from cltcheck_worker import clock
from cltcheck_worker.operations import Overview
from cltcheck_worker.status import Status

from ..exits import say


def print_json(overview: Overview) -> None:
    print(json.dumps(overview.as_json(), indent=1))


def show_runs(overview: Overview, store: Path) -> None:
    from .terminal import show_table

    rows = [[run.id, ", ".join(run.inputs), run.state, _progress(run), _outlook(run)] for run in overview.runs]
    rows += [
        [one.id, one.folder, "nightly", "", one.error or f"next at {clock.shown(one.due)}"] for one in overview.nightly
    ]
    notes = [f"{run.id}: {one['floor']}: {one['reason']}" for run in overview.runs for one in run.failures]
    show_table(f"Runs in {store}", ["Run", "Inputs", "State", "Floors", ""], rows, notes)


def follow(overviews: Iterable[Overview]) -> None:
    """Says what has changed, while `fetch` waits."""
    said: list[str] = []
    for overview in overviews:
        run = overview.runs[0]
        lines = [*overview.notices, " ".join(filter(None, (f"{run.id}:", run.state, _progress(run), _outlook(run))))]
        say(*(line for line in lines if line not in said))
        said = lines


def _progress(run: Status) -> str:
    if run.floors is None:
        return ""
    return f"{run.floors_done}/{run.floors}" + (f", {run.floors_cached} cached" if run.floors_cached else "")


def _outlook(run: Status) -> str:
    if run.error:
        return run.error
    if run.seconds_left is not None:
        minutes, seconds = divmod(round(run.seconds_left), 60)
        return f"about {minutes}:{seconds:02} left"
    counts = ", ".join(f"{number} {name}" for name, number in run.statuses.items())
    return counts or (f"at {run.due}" if run.state == "scheduled" else "")
