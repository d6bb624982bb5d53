"""How far each run is, from the store alone."""

import time
from dataclasses import dataclass, field
from typing import Any

from cltcheck_engine.errors import InputError

from . import clock
from .files import get
from .store import PROGRESS, SUMMARY, Run


@dataclass
class Status:
    """`cltcheck status --json` prints these fields."""

    id: str
    state: str  # scheduled, queued, reading, checking, writing, done, failed or cancelled
    inputs: list[str] = field(default_factory=list)
    build: str = ""
    submitted: str | None = None
    due: str | None = None
    floors: int | None = None
    floors_done: int = 0
    floors_cached: int = 0
    seconds_left: float | None = None  # of checking
    failures: list[dict[str, str]] = field(default_factory=list)  # floors whose calculation failed
    error: str | None = None  # why it failed, or what holds it up
    statuses: dict[str, int] = field(default_factory=dict)
    seconds: dict[str, float] = field(default_factory=dict)  # that each step took
    step: str | None = None  # what the service's own process is doing
    files: list[str] = field(default_factory=list)  # the outputs
    changes: dict[str, int] | None = None  # floors by their kind of change, if it was compared with another run
    first: str | None = None  # of a revision: the run that it goes back to
    label: str | None = None  # of a revision: what it changes
    has_view: bool = False  # the service's page can show it

    @property
    def is_over(self) -> bool:
        return self.state in ("done", "failed", "cancelled")


def status_of(run: Run) -> Status:
    """A run that cannot be read is shown as failed, and hides no other."""
    try:
        return _status(run)
    except InputError as error:
        return Status(run.id, "failed", error=str(error))
    except OSError as error:
        return Status(run.id, "failed", error=f"{error.filename} cannot be read ({error.strerror}); check its rights.")
    except (KeyError, TypeError, ValueError) as error:
        remedy = f"Go on with: cltcheck resume {run.id}"
        return Status(run.id, "failed", error=f"{run.folder} is damaged ({type(error).__name__}: {error}). {remedy}")


def _status(run: Run) -> Status:
    request = run.request
    status = Status(run.id, _state(run), request.inputs, request.build, clock.shown(request.submitted))
    status.due = clock.shown(request.due) if request.due else None
    status.error = run.error if run.is_over else run.delay
    status.first, status.label, status.has_view = request.first or None, request.label or None, run.view.exists()
    progress = get(run.folder / PROGRESS)
    if progress and progress["round"] == request.round and not run.is_over:
        status.state, status.step = progress["state"], progress["step"]
        status.floors, status.floors_done = progress["floors"], progress["done"]
    if plan := run.plan:
        _add_batches(status, run, plan)
    if summary := get(run.out / SUMMARY):
        began = summary if "started" in summary else plan
        status.statuses, status.files, status.changes = summary["statuses"], summary["files"], summary.get("changes")
        if began is summary:
            status.floors = status.floors_done = sum(status.statuses.values())
        if began:
            times = began["started"], began["read"], summary["checked"], summary["written"]
            status.seconds = {
                step: round(times[i + 1] - times[i], 2) for i, step in enumerate(("read", "check", "write"))
            }
    return status


def _add_batches(status: Status, run: Run, plan: dict[str, Any]) -> None:
    receipts = {name: receipt for name in plan["batches"] if (receipt := get(run.receipt(name)))}
    done, to_check = sum(plan["batches"][name] for name in receipts), sum(plan["batches"].values())
    status.floors, status.floors_cached = plan["floors"], plan["floors"] - to_check
    status.floors_done = status.floors_cached + done
    if status.state == "checking" and done:
        elapsed = time.time() - min(receipt["started"] for receipt in receipts.values())
        status.seconds_left = round(elapsed * (to_check - done) / done, 1)
    if failed := {key: reason for receipt in receipts.values() for key, (_, reason) in receipt["failed"].items()}:
        floors = zip(*(get(run.plan_folder / f"{name}.json") or () for name in ("keys", "names")), strict=False)
        status.failures = [{"floor": name, "reason": failed[key]} for key, name in floors if key in failed]


def _state(run: Run) -> str:
    steps = run.pending()
    if run.is_over:
        return "done" if run.out.exists() else "cancelled" if run.is_cancelled else "failed"
    if steps == ["read"]:
        return "reading" if get(run.folder / "begun") == run.request.round else "queued"
    return "scheduled" if not steps else "writing" if steps == ["write"] else "checking"
