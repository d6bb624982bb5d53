"""A run from start to end in one process, which keeps what it has worked out for the run's next revision."""

import gc
import time
from collections.abc import Iterable, Iterator, Sized
from contextlib import chdir, suppress
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from cltcheck.pipeline.checking import check_floors
from cltcheck.pipeline.reading import read
from cltcheck.pipeline.run import project_of, results_of
from cltcheck.processes import CAN_FORK
from cltcheck_engine.memo import remembering

from .files import put
from .publication import options_of, publish_outputs, publish_view
from .store import PROGRESS, Run, Store

T = TypeVar("T")
TELLS_EVERY = 0.5  # s
_memories: dict[str, dict[object, Any]] = {}  # of one line of runs at a time


class _GiveWay(BaseException):
    """No guard around a floor may take it for that floor's fault."""


class _Progress:
    """A `Track` that tells the store. Once the run is on the page, a later edit goes ahead of its outputs."""

    def __init__(self, run: Run) -> None:
        self._run, self._told = run, 0.0
        self.state = "reading"
        self.floors: int | None = None

    def __call__(self, items: Iterable[T], description: str, total: int | None = None, /) -> Iterator[T]:
        total = len(items) if isinstance(items, Sized) else total
        for done, item in enumerate(items):
            if not done or self.state == "writing" or time.monotonic() - self._told > TELLS_EVERY:
                self.tell(f"{description}: {done} of {total}", done / total if total else 0.0)
            yield item

    def tell(self, step: str, share: float) -> None:
        run, self._told = self._run, time.monotonic()
        if run.view.exists() and not (latest := run.latest()[0]).view.exists() and latest.pending():
            raise _GiveWay
        done = round((self.floors or 0) * {"reading": 0.0, "checking": share, "writing": 1.0}[self.state])
        progress = {"round": run.request.round, "state": self.state, "step": step, "floors": self.floors, "done": done}
        put(run.folder / PROGRESS, progress, durable=False)


def warm_up() -> Iterator[None]:
    """Loads now what an edit would otherwise wait for."""
    for name in ("cltcheck_engine.analysis.plate.statics", "cltcheck_connectors.report.editing"):
        import_module(name)
    yield None


def whole_run(store: Path, run_id: str, jobs: int) -> Iterator[None]:
    run, times = Run(Store(store), run_id), {"started": time.time()}
    if run.line not in _memories:
        _memories.clear()
        gc.collect()
    progress = _Progress(run)
    # Messages name files as the user did.
    with suppress(_GiveWay), chdir(run.folder / "inputs"), remembering(_memories.setdefault(run.line, {})):
        project = project_of(options := options_of(run, run.out))
        files, floors, survey = read(list(map(Path, run.request.inputs)), project, progress, jobs, CAN_FORK)
        times["read"], progress.state, progress.floors = time.time(), "checking", len(survey.provenances)
        checked = check_floors(floors, project.settings, jobs, progress, CAN_FORK)
        results = results_of(checked, files, survey, project, options)
        times["checked"], progress.state = time.time(), "writing"
        progress.tell("Drawing the plans", 0.0)
        publish_view(run, results, files, survey, project, options)
        publish_outputs(run, results, files, survey, options, times, progress)
    yield None
