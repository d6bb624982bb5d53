"""The runs on disk. Each file and folder appears whole or not at all, so any step can be done again.

runs/<id>/request.json     what was submitted
          inputs/ project/ previous/
          plan/            what reading found, the batches to check, and done/ for those that are
          edits.json       of a run of the service: the project file that was uploaded, and the edits since
          view/            what the service's page shows; it comes before the outputs
          out/             the outputs, once complete
cache/<xx>/<key>.json      one floor's result
nightly/<id>.json
"""

import errno
import os
import re
import shutil
import time
import uuid
from collections.abc import Collection
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from cltcheck_engine.errors import InputError

from .files import discard, get, make_folder, plain_name, publishing, put, share

FORMAT = 1
OUTLINE = "outline.json"  # in the view: as much of the results as a comparison needs
PROGRESS = "progress.json"  # of a run that one process takes from start to end
SUMMARY = ".summary.json"
BRIEF = ".brief.json"  # as much of the results as the terminal shows
FILE_STEPS = ("read", "write")  # every other step is a batch of floors
_ID = re.compile(r"[0-9a-z][0-9a-z-]{0,60}(\.\d{1,9})?")


@dataclass(frozen=True)
class Request:
    build: str
    inputs: list[str]
    files: dict[str, str]  # the options that name a file, which lies in a folder of the option's name
    options: dict[str, Any]
    originals: list[str]  # where the files came from, so that fetching never overwrites them
    submitted: float
    due: float = 0.0
    in_group: str = ""  # the subfolder for its results, if it came with other models
    round: str = field(default_factory=lambda: uuid.uuid4().hex[:8])  # messages of an earlier round are void
    format: int = FORMAT
    is_for_page: bool = False
    first: str = ""  # of a revision: the run that it goes back to
    earlier: str = ""  # the run that it is compared with
    label: str = ""  # of a revision: what it changes


class Run:
    def __init__(self, store: "Store", run_id: str) -> None:
        if not _ID.fullmatch(run_id):
            raise InputError(f"{run_id!r} is not a run id; `cltcheck status` lists the runs.")
        self.store, self.id = store, run_id
        self.folder = store.folder / "runs" / run_id
        self.plan_folder, self.out = self.folder / "plan", self.folder / "out"
        self.view = self.folder / "view"

    @cached_property
    def request(self) -> Request:
        record = get(self.folder / "request.json")
        if record is None and not self.folder.exists():
            raise InputError(f"The run {self.id} has been deleted from {self.store.folder}.")
        if isinstance(record, dict) and record.get("format", FORMAT) != FORMAT:
            raise InputError(f"{self.folder}: a newer cltcheck made this run; upgrade this one.")
        try:
            request = Request(**{one.name: record[one.name] for one in fields(Request) if one.name in record})
        except TypeError:
            raise InputError(f"{self.folder}: request.json is missing or damaged; submit the run again.") from None
        for name in (*request.inputs, *request.files, *request.files.values(), request.in_group or "none"):
            plain_name(name)
        return request

    @property
    def line(self) -> str:
        """What it has in common with its revisions."""
        return self.request.first or self.id

    def revision(self, number: int) -> "Run":
        """Its id follows from the number, so of two who make the same one, one is told."""
        return Run(self.store, f"{self.line.replace('.', '-')}-r{number}")

    def latest(self) -> tuple["Run", int]:
        """The last revision of its line, or else the first run, with its number."""
        names = (path.name for path in self.folder.parent.glob(f"{self.revision(0).id[:-1]}*"))
        numbers = [int(digits) for name in names if (digits := name.rpartition("-r")[2]).isdigit()]
        return (self.revision(max(numbers)), max(numbers)) if numbers else (self, 0)

    @property
    def plan(self) -> dict[str, Any] | None:
        """The number of floors, of those found in the cache, and of those in each batch."""
        plan: dict[str, Any] | None = get(self.plan_folder / "plan.json")
        return plan if isinstance(plan, dict) and plan.get("build") == self.request.build else None

    def batch(self, name: str) -> Path:
        return self.plan_folder / "batches" / f"{plain_name(name)}.json"

    def receipt(self, name: str) -> Path:
        return self.plan_folder / "done" / f"{plain_name(name)}.json"

    @property
    def is_cancelled(self) -> bool:
        return (self.folder / "cancelled").exists()

    @property
    def error(self) -> str | None:
        error: str | None = get(self.folder / "error.json")
        return error

    @property
    def is_over(self) -> bool:
        return self.out.exists() or self.is_cancelled or self.error is not None

    def pending(self) -> list[str]:
        """The steps that can be done now: `read`, some batches by name, or `write`."""
        if self.is_over or self.request.due > time.time():
            return []
        if (plan := self.plan) is None:
            return ["read"]
        done = {path.stem for path in (self.plan_folder / "done").glob("*.json")}
        return [name for name in plan["batches"] if name not in done] or ["write"]

    def require_access(self) -> None:
        """Raises PermissionError unless this account can work on the run."""
        needs = dict.fromkeys([self.folder, self.plan_folder / "done", self.store.folder / "cache"], os.W_OK | os.X_OK)
        needs |= {self.folder / "inputs" / name: os.R_OK for name in self.request.inputs}
        for path, rights in needs.items():
            if path.exists() and not os.access(path, rights):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))

    @property
    def delay(self) -> str | None:
        """Why its next steps could not be sent, the last time that anyone tried."""
        delay: str | None = get(self.folder / "delay.json")
        return delay

    def note_delay(self, cause: str | None) -> None:
        if cause is None:
            (self.folder / "delay.json").unlink(missing_ok=True)
        elif cause != self.delay:
            put(self.folder / "delay.json", cause)

    def fail(self, message: str) -> None:
        (self.folder / "reserve").unlink(missing_ok=True)  # makes room for the message on a full disk
        put(self.folder / "error.json", message)

    def restart(self, build: str, at_once: bool = False) -> None:
        """Keeps what was done, unless another build did it. A run for later keeps its time, unless `at_once`."""
        share([self.folder, *self.folder.rglob("*")], like=self.store.folder)
        due = 0.0 if at_once else self.request.due
        self.request = replace(self.request, build=build, due=due, round=uuid.uuid4().hex[:8])
        put(self.folder / "request.json", asdict(self.request))
        for mark in ("cancelled", "error.json"):
            (self.folder / mark).unlink(missing_ok=True)
        reserve_room(self.folder)


def reserve_room(folder: Path) -> None:
    put(folder / "reserve", os.urandom(16384))


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.expanduser().absolute()

    def create(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        for name in ("runs", "cache", "nightly"):
            make_folder(self.folder / name)
        if not (self.folder / "about").exists():
            with publishing(self.folder / "about") as draft:
                put(draft / "id.json", uuid.uuid4().hex[:12])

    @cached_property
    def id(self) -> str:
        """Tells it from other stores on the same Redis, whatever path each machine knows it by."""
        if not (self.folder / "about").exists():
            self.create()
        return str(get(self.folder / "about" / "id.json"))

    def runs(self) -> list[Run]:
        paths = (self.folder / "runs").iterdir() if (self.folder / "runs").exists() else ()
        names = [path.name for path in paths if _ID.fullmatch(path.name)]
        return [Run(self, name) for name in sorted(names)]

    def find(self, run_id: str) -> list[Run]:
        """That run, or the runs of that folder of models."""
        Run(self, run_id)
        if found := [run for run in self.runs() if run_id in (run.id, run.id.partition(".")[0])]:
            return found
        raise InputError(f"{self.folder} has no run {run_id}. Check --store; `cltcheck status` lists the runs.")

    def cached(self, key: str) -> Path:
        if not re.fullmatch("[0-9a-f]{32}", key):
            raise ValueError("not a cache key")
        return self.folder / "cache" / key[:2] / f"{key}.json"

    def prune(self, days: float, keep: Collection[str] = ()) -> int:
        """Removes the runs that ended before then, and cached results that no run still needs."""
        cutoff, removed, needed = time.time() - days * 86400, 0, set[str]()
        for run in self.runs():
            with suppress(PermissionError):  # it is another account's, and `status` says so
                if run.id not in keep and run.is_over and run.folder.stat().st_mtime <= cutoff:
                    discard(run.folder)
                    removed += 1
                needed.update(get(run.plan_folder / "keys.json") or ())
        for path in self.folder.glob("cache/*/*.json"):
            with suppress(PermissionError, FileNotFoundError):
                if path.stem not in needed and path.stat().st_mtime <= cutoff:
                    path.unlink()
        for leftover in (*self.folder.glob("runs/.*.tmp"), *self.folder.glob("runs/*/.*.tmp")):
            if leftover.stat().st_mtime < time.time() - 86400:  # a younger one may still be growing
                shutil.rmtree(leftover, ignore_errors=True)
        return removed
