"""A child process for the real work, so that a crash or a hang costs one floor and not the worker."""

import gc
import mmap
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from cltcheck.processes import ProcessDiedError, end_with_parent
from cltcheck.tuning import collector_paused, keep_freed_memory, return_freed_memory
from cltcheck_engine.errors import MACHINE_FAULTS, InputError

TICK = 2.0  # s between signs of life
LARGEST_IDLE = 500e6  # bytes; a process that keeps more after a step is replaced, to give the memory back


class StoppedError(Exception):
    """Why the work gave no answer."""


class CrashError(StoppedError):
    """It may be worth another try."""


def _is_bloated() -> bool:
    if sys.platform == "linux":
        return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE > LARGEST_IDLE
    return False


def _serve(pipe: Any, module: str) -> None:
    end_with_parent()
    keep_freed_memory()
    with suppress(*MACHINE_FAULTS):  # then it fails again below, where the cause reaches the run
        import_module(module)
    with suppress(EOFError, ConnectionError):  # the parent has gone
        _answer(pipe, module)


def _answer(pipe: Any, module: str) -> None:
    pipe.send(("ready", None))
    while True:
        name, arguments = pipe.recv()
        try:
            with collector_paused():
                for item in getattr(import_module(module), name)(*arguments):
                    pipe.send(("item", item))
            pipe.send(("end", _is_bloated()))
            if name == "write_run":
                gc.collect()  # it has been paused all through the run
                return_freed_memory()
        except InputError as error:
            pipe.send(("refused", str(error)))
        except OSError as error:
            pipe.send(("refused", f"A file cannot be read or written ({error})."))
        except ProcessDiedError:
            return  # and so dies with it, which is worth another try
        except Exception as error:  # the reason goes into the run's record
            pipe.send(("raised", f"it raised {type(error).__name__}: {error}"))


class Sandbox:
    def __init__(self, module: str = "steps", keeps_memory: bool = False) -> None:
        """`module` holds the work. With `keeps_memory`, the process is not replaced for its size."""
        self._module, self._keeps_memory = f"{__package__}.{module}", keeps_memory
        self._is_stopped = False
        self._start()

    def _start(self) -> None:
        context = get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, self._module), name="cltcheck-sandbox")
        self._process.start()
        self._is_ready = False
        theirs.close()

    def stop(self) -> None:
        self._is_stopped = True
        self._process.kill()
        self._process.join()

    def replace(self) -> None:
        if self._is_stopped:
            raise StoppedError("the service is stopping")
        self._process.kill()
        self._process.join()
        self._pipe.close()
        self._start()

    def run(self, name: str, arguments: tuple[Any, ...], limit: float, tick: Callable[[], None]) -> Iterator[Any]:
        """What that function of its module yields, each item within `limit` seconds. `tick` may raise to stop it."""
        is_reusable, ticked = False, time.monotonic()

        def receive(seconds: float) -> tuple[str, Any]:
            nonlocal ticked
            deadline = time.monotonic() + seconds
            while True:
                if time.monotonic() - ticked > TICK:
                    tick()
                    ticked = time.monotonic()
                if self._pipe.poll(min(TICK, seconds) / 4):
                    answer: tuple[str, Any] = self._pipe.recv()
                    return answer
                if time.monotonic() > deadline:
                    raise StoppedError(f"it took over {seconds:g} s")

        try:
            if not self._process.is_alive():
                self.replace()
            self._is_ready = self._is_ready or bool(receive(300))
            self._pipe.send((name, arguments))
            while (answer := receive(limit))[0] == "item":
                yield answer[1]
            kind, value = answer
            is_reusable = self._keeps_memory or not (kind == "end" and value)
            if kind != "end":
                raise InputError(value) if kind == "refused" else StoppedError(value)
        except (EOFError, ConnectionError):
            raise CrashError("its process died") from None
        finally:
            if not is_reusable:
                self.replace()
