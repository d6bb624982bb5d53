"""Works on a store's runs without Redis, each in a child process that stays with the run's revisions."""

import logging
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from cltcheck.tuning import one_thread_for_algebra
from cltcheck_engine.errors import InputError

from .build import build
from .sandbox import CrashError, Sandbox, StoppedError
from .store import Run, Store

MOST_PROCESSES = 4  # each keeps a whole building in memory
CRASHES = 2  # of one run, before it is given up
LONGEST_RUN = 4 * 3600  # s
LOOKS_EVERY = 2.0  # s, for runs that have become due
KEPT_FOR = 3600  # s without an edit, after which a building's memory is given back
log = logging.getLogger(__name__)


class _AbandonedError(Exception):
    pass


@dataclass
class _Lane:
    sandbox: Sandbox = field(default_factory=lambda: Sandbox("whole", keeps_memory=True))
    line: str = ""  # whose building it has in memory
    is_busy: bool = False
    used: float = 0.0


class Pool:
    def __init__(self, store: Store, jobs: int) -> None:
        one_thread_for_algebra()
        self._store, self._jobs = store, jobs
        self._lanes = [_Lane() for _ in range(min(jobs, MOST_PROCESSES))]
        self._woken, self._is_stopping = threading.Event(), False
        for lane in self._lanes:
            self._start(lane, None)
        threading.Thread(target=self._tend, daemon=True).start()

    def wake(self) -> None:
        self._woken.set()

    def stop(self) -> None:
        """What is cut off stays pending, for the next start."""
        self._is_stopping = True
        self.wake()
        for lane in self._lanes:
            lane.sandbox.stop()

    def _tend(self) -> None:
        while not self._is_stopping:
            self._woken.clear()
            try:
                self._share_out()
            except Exception:  # this thread must outlive anything
                log.exception("The store cannot be read")
            self._woken.wait(LOOKS_EVERY)

    def _share_out(self) -> None:
        for run in self._waiting():
            own = [lane for lane in self._lanes if lane.line == run.line]
            idle = [lane for lane in own or self._lanes if not lane.is_busy]
            if idle and not self._is_stopping:
                self._start(min(idle, key=lambda lane: lane.used), run)
        for lane in self._lanes:
            if lane.line and not lane.is_busy and time.time() - lane.used > KEPT_FOR:
                lane.line = ""
                lane.sandbox.replace()
                self._start(lane, None)

    def _waiting(self) -> list[Run]:
        """Those that nobody can see yet, oldest first; then those that lack only their outputs, newest first."""
        turns = {}
        for run in self._store.runs():
            with suppress(InputError, OSError):  # its status says what is wrong
                if run.pending():
                    turns[run] = (1, -run.request.submitted) if run.view.exists() else (0, run.request.submitted)
        return sorted(turns, key=turns.__getitem__)

    def _start(self, lane: _Lane, run: Run | None) -> None:
        lane.is_busy, lane.line = True, run.line if run else ""
        threading.Thread(target=self._work, args=(lane, run), daemon=True).start()

    def _work(self, lane: _Lane, run: Run | None) -> None:
        try:
            if run is None:
                list(lane.sandbox.run("warm_up", (), 300, lambda: None))
            elif Run(run.store, run.id).pending():  # it may have ended since the look
                self._check(lane.sandbox, run)
        except _AbandonedError:
            pass
        except (InputError, StoppedError, OSError) as error:
            if run and not self._is_stopping:
                log.error("%s: %s", run.id, error)
                with suppress(OSError):
                    run.fail(str(error) if isinstance(error, InputError) else f"Checking stopped: {error}.")
        finally:
            lane.is_busy, lane.used = False, time.time() if run else 0.0
            self.wake()

    def _check(self, sandbox: Sandbox, run: Run) -> None:
        if run.request.build != build():
            run.restart(build())
        jobs = max(self._jobs // sum(lane.is_busy for lane in self._lanes), 1)
        for tries in range(1, CRASHES + 1):
            try:
                list(sandbox.run("whole_run", (run.store.folder, run.id, jobs), LONGEST_RUN, partial(_tick, run)))
                return
            except CrashError:
                if tries == CRASHES:
                    raise
                jobs = 1  # which takes the least memory


def _tick(run: Run) -> None:
    if run.is_cancelled:
        raise _AbandonedError
