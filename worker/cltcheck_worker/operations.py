"""What can be done with the runs of a store. Each operation returns data and prints nothing."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from functools import cached_property, partial
from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from cltcheck_engine.errors import InputError

from . import clock, nightly, submission
from .build import build
from .files import get, plain_name, put
from .status import Status, status_of
from .store import BRIEF, SUMMARY, Run, Store

if TYPE_CHECKING:
    from cltcheck.pipeline.run import Outcome

    from .broker import Broker
    from .pool import Pool

STATUS_FORMAT = 1
POLL, ASK_REDIS = 0.2, 3.0  # s between looks at the store, and at Redis, while waiting


@dataclass(frozen=True, kw_only=True)
class Order:
    """What is to be checked, and when."""

    inputs: Sequence[Path]  # files, or one folder
    files: Mapping[str, Path] = field(default_factory=dict)  # the options that name a file
    options: Mapping[str, Any] = field(default_factory=dict)
    at: str | None = None
    every_night: str | None = None


class Submitted(NamedTuple):
    id: str
    notices: list[str]


class Overview(NamedTuple):
    runs: list[Status]
    nightly: list[nightly.Nightly]
    notices: list[str]  # about Redis and the workers

    def as_json(self) -> dict[str, Any]:
        nights = [
            {
                "id": one.id,
                "folder": one.folder,
                "due": clock.shown(one.due) if isfinite(one.due) else "",
                "error": one.error,
            }
            for one in self.nightly
        ]
        return {"format": STATUS_FORMAT, "runs": list(map(asdict, self.runs)), "nightly": nights}


@contextmanager
def opened(folder: Path, url: str) -> Iterator["Queue"]:
    store = Store(folder)
    try:
        yield Queue(store, url)
    except OSError as error:
        if not (error.filename and _is_at_or_in(Path(error.filename), store.folder)):
            raise
        remedy = "Check its rights and free space, or name another with --store."
        raise InputError(f"{error.filename}: the store cannot be used ({error.strerror}). {remedy}") from None


def _is_at_or_in(path: Path, folder: Path) -> bool:
    return path.is_relative_to(folder) or folder.is_relative_to(path)


class Queue:
    def __init__(self, store: Store, url: str, pool: "Pool | None" = None) -> None:
        """With a pool, that works on the runs, and Redis is never asked."""
        self.store, self._url, self._pool = store, url, pool

    @cached_property
    def _broker(self) -> "Broker":
        from .broker import Broker  # reading the store needs neither Celery nor Redis

        return Broker(self._url)

    def connect(self) -> "Broker":
        self._broker.require(tries=10)
        self._broker.load_transport()
        return self._broker

    def submit(self, order: Order) -> Submitted:
        """Copies the inputs into the store, and queues a run, or one for each model of a folder."""
        due = clock.next_time(order.at, time.time()) if order.at else 0.0
        self.connect()
        from cltcheck.pipeline.run import Options, vetted

        arguments: dict[str, Any] = {**order.files, **order.options}
        vetted(Options(**arguments, out=self.store.folder))
        folder = next((path for path in order.inputs if path.is_dir()), None)
        if (folder and len(order.inputs) > 1) or (order.every_night and (order.at or not folder)):
            raise InputError("Give files or one folder. --nightly takes a folder, and no --at.")
        if folder and order.every_night:
            added = nightly.add(self.store, folder, order.every_night, order.files, order.options)
            notice = (
                f"Changed models are checked from {clock.shown(added.due)}. To end that: cltcheck cancel {added.id}"
            )
            return Submitted(added.id, [notice])
        run_id = submission.new_id()
        if not folder:
            submission.require_usable(order.inputs)
            run = submission.submit(self.store, run_id, order.inputs, order.files, order.options, due)
            return Submitted(run_id, self.start([run]))
        models, others = submission.models_in(folder)
        if not models:
            raise InputError(f"{folder}: the folder holds no model or schedule.")
        for model in models:
            submission.require_usable([model])
        runs = [
            submission.submit(self.store, f"{run_id}.{number}", [model], order.files, order.options, due, subfolder)
            for number, (model, subfolder) in enumerate(zip(models, submission.subfolders(models), strict=True), 1)
        ]
        passed_over = [f"Passed over: {', '.join(path.name for path in others)}"] if others else []
        return Submitted(run_id, passed_over + self.start(runs))

    def start(self, runs: Sequence[Run]) -> list[str]:
        """Of runs that are in the store. Returns notices."""
        if self._pool:
            self._pool.wake()
            return []
        from .dispatch import feed

        for run in runs:
            feed(self._broker, run)
        overview = self.overview_of(runs)
        return list(dict.fromkeys([*(one.error for one in overview.runs if one.error), *overview.notices]))

    def cancel(self, run_id: str) -> list[str]:
        """Stops a run and keeps what is done, or ends the nightly checks of a folder. Returns notices."""
        notices = []
        for run in () if nightly.remove(self.store, run_id) else self.store.find(run_id):
            if run.out.exists():
                notices.append(f"{run.id} is already done.")
            else:
                put(run.folder / "cancelled", time.time())
                if not self._pool:
                    self._broker.void(run.request.round)
        return notices

    def resume(self, run_id: str) -> list[str]:
        """Goes on with a run, on this build. Returns notices."""
        runs, broker, notices = self.store.find(run_id), None if self._pool else self.connect(), []
        for run in runs:
            if run.out.exists():
                notices.append(f"{run.id} is already done.")
                continue
            # Handing a run to a new build is no reason to start it early.
            keeps_its_time = run.request.build != build() and run.request.due > time.time()
            if broker:
                broker.void(run.request.round)
                broker.report_refusal(self.store.id, run.id, None)
            run.restart(build(), at_once=not keeps_its_time)
            if keeps_its_time:
                due = clock.shown(run.request.due)
                notices.append(f"{run.id} goes to this build, and is still due at {due}. Resume it again to start now.")
        return notices + self.start(runs)

    def prune(self, days: float) -> int:
        """The number of runs deleted. A nightly folder's latest runs stay: the next night compares with them."""
        return self.store.prune(days, {run for folder in nightly.listed(self.store) for run in folder.latest_runs})

    def runs(self, run_id: str) -> list[Run]:
        """A nightly folder's id stands for the latest run of each of its models."""
        for folder in nightly.listed(self.store):
            if folder.id == run_id:
                runs = [Run(self.store, latest) for latest in folder.latest_runs]
                if any(run.folder.exists() for run in runs):
                    return runs
                state = "has had its runs pruned" if runs else "has no run yet"
                raise InputError(folder.error or f"{run_id} {state}; the next is due at {clock.shown(folder.due)}.")
        return self.store.find(run_id)

    def overview(self, run_id: str | None = None) -> Overview:
        if run_id:
            return self.overview_of(self.runs(run_id))
        return self.overview_of(self.store.runs())._replace(nightly=nightly.listed(self.store))

    def overview_of(self, runs: Sequence[Run]) -> Overview:
        """From the store, and for unfinished runs what Redis knows of why they wait."""
        overview = Overview(list(map(status_of, runs)), [], [])
        waiting = [status for status in overview.runs if not status.is_over]
        if self._pool or not waiting:
            return overview
        try:
            self._broker.require()
        except InputError as error:
            return overview._replace(notices=[str(error)])
        from .broker import REDIS_ERRORS

        try:
            complaint, builds = self._broker.complaint(), self._broker.builds_at_work(self.store.id)
            for status in waiting:
                status.error = self._broker.refusal(self.store.id, status.id) or status.error
                if status.state != "scheduled":
                    status.error = status.error or complaint
        except REDIS_ERRORS as error:
            complaint, builds = self._broker.explain(error), set()
        # A Redis that is full cannot hear from its workers either.
        return overview._replace(notices=[complaint] if complaint else _missing_worker(waiting, builds))

    def wait(self, runs: Sequence[Run]) -> Iterator[Overview]:
        """Yields the state of the unfinished runs every few seconds, until each has ended or needs a person."""
        asked = -ASK_REDIS
        refused: set[str] = set()
        while waiting := [Run(self.store, run.id) for run in runs if run.id not in refused and _is_under_way(run)]:
            if time.monotonic() - asked > ASK_REDIS:
                asked = time.monotonic()
                yield (overview := self.overview_of(waiting))
                refused |= {one.id for one in overview.runs if one.is_over or (one.error and self._is_refused(one.id))}
            time.sleep(POLL)

    def _is_refused(self, run_id: str) -> bool:
        try:
            from .broker import REDIS_ERRORS
        except InputError:
            return False
        try:
            return bool(self._broker.refusal(self.store.id, run_id))
        except REDIS_ERRORS:
            return False

    def collect(self, run: Run, out: Path) -> "Outcome":
        """Copies a finished run's files to `out`. The results are as much of them as a summary shows."""
        (status,) = self.overview_of([run]).runs
        if status.state != "done":
            remedy = f"Go on with: cltcheck resume {run.id}" if status.is_over else "Add --wait to wait for it."
            raise InputError(status.error or f"The run {run.id} is {status.state}. {remedy}")
        from cltcheck.pipeline.run import Outcome
        from cltcheck.pipeline.saving import Output, save
        from cltcheck_connectors.files import read_bytes
        from cltcheck_connectors.results_json import read_results
        from cltcheck_connectors.words.display import Display

        if not (summary := get(run.out / SUMMARY)):
            raise InputError(f"{run.out / SUMMARY} is missing or damaged; copy the run's files from that folder.")
        updates = summary.get("updates", {})
        outputs = [
            Output(name, partial(read_bytes, run.out / plain_name(name)), updates.get(name, ""))
            for name in summary["files"]
        ]
        saved = save(outputs, out, list(map(Path, run.request.originals)))
        return Outcome(read_results(run.out / BRIEF), saved.paths, Display(summary["us_units"]), saved.notices)


def _is_under_way(run: Run) -> bool:
    try:
        return run.folder.exists() and not run.is_over
    except OSError:
        return False  # collecting it says why


def _missing_worker(waiting: Sequence[Status], builds: set[str]) -> list[str]:
    """A worker of any build starts a run that was scheduled."""
    for status in waiting:
        if status.build not in builds and not (status.due and builds):
            notice = (
                f"No worker of cltcheck {status.build} is running with this store; start one with `cltcheck worker`."
            )
            if status.build != build() and not status.due:
                notice += f" To hand the run to the build here instead: cltcheck resume {status.id}"
            return [notice]
    return []
