"""The Celery tasks of one worker process. A message may come twice, late or never; the store says what is left."""

import logging
import os
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from cltcheck.processes import end_with_parent
from cltcheck_engine.errors import InputError

from .broker import LONGEST_STEP, REDIS_ERRORS, Broker
from .build import build
from .dispatch import feed, files_queue, floors_queue, note_queued, publish
from .files import make_folder, put
from .sandbox import CrashError, Sandbox, StoppedError
from .store import Run, Store

CRASHES = 3  # of one floor or step, before it is given up
log = logging.getLogger(__name__)

Message = dict[str, Any]
Answer = tuple[str, str | None]  # a result as JSON, and its reason if the calculation failed


class CancelledError(Exception):
    pass


class Tasks:
    def __init__(self, broker: Broker, store: Store | None, time_limit: float, jobs: int) -> None:
        self._broker, self._store, self._time_limit, self._jobs = broker, store, time_limit, jobs
        self._sandbox = Sandbox()

    def _run_of(self, message: Message) -> Run | None:
        return Run(self._store, message["run"]) if self._store and self._store.id == message["store"] else None

    def _is_wanted(self, message: Message) -> bool:
        if message["build"] != build():
            return False
        if run := self._run_of(message):
            if not (run.folder.exists() and run.request.round == message["round"] and message["step"] in run.pending()):
                return False
            run.require_access()
            return True
        return not self._broker.is_void(message["round"])

    def _tick(self, message: Message) -> None:
        self._broker.renew(_lease(message))
        run = self._run_of(message)
        if run.is_cancelled if run else self._broker.is_void(message["round"]):
            raise CancelledError

    def file(self, message: Message) -> None:
        """Reads a run's inputs, or writes its outputs."""
        run, step = self._run_of(message), message["step"]
        if not (run and self._is_wanted(message) and (attempt := self._broker.claim(_lease(message)))):
            return
        doing = {"read": "Reading", "write": "Writing"}[step]
        log.info("%s: %s", run.id, doing.lower())
        try:
            if attempt > 2 * CRASHES:
                raise StoppedError("the worker kept dying")
            put(run.folder / "begun", message["round"])
            arguments = (run.store.folder, run.id, self._jobs) if step == "write" else (run.store.folder, run.id)
            work = f"{step}_run", arguments, LONGEST_STEP, partial(self._tick, message)
            for tries in range(1, CRASHES + 1):
                try:
                    list(self._sandbox.run(*work))
                    break
                except CrashError:
                    if tries == CRASHES:
                        raise
        except (InputError, StoppedError, OSError) as error:
            cause = str(error) if isinstance(error, InputError) else f"{doing} stopped: {error}."
            if step == "write":
                cause = cause.partition(" Close it if")[0] + f" Mend that, then: cltcheck resume {run.id}"
            log.error("%s: %s", run.id, cause)
            run.fail(cause)
        run = Run(run.store, run.id)
        log.info("%s: %s", run.id, "done" if run.out.exists() else f"{len(run.pending())} steps to do")
        feed(self._broker, run)

    def check(self, message: Message) -> None:
        if not (self._is_wanted(message) and (attempt := self._broker.claim(_lease(message)))):
            return
        started, floors = time.time(), message.pop("floors")
        if run := self._run_of(message):
            feed(self._broker, run)  # so that every idle worker finds a batch
        if attempt == 1:
            answers = self._checked(message, floors)
        else:
            # The whole worker died on this batch, so now it is noted which floor is at work.
            answers = {}
            for key, floor in floors.items():
                self._tick(message)
                if self._broker.count(mark := f"{message['round']}:{key}") > CRASHES:
                    answers[key] = self._given_up(message, floor, "the worker kept dying")
                else:
                    answers |= self._checked(message, {key: floor})
                    self._broker.forget(mark)
        message |= {"answers": answers, "started": started}
        if run:
            self.record(message)
        else:
            publish(self._broker, "cltcheck.record", files_queue(message["store"]), message)
            note_queued(self._broker, _lease(message), attempt)

    def _checked(self, message: Message, floors: dict[str, str]) -> dict[str, Answer]:
        answers: dict[str, Answer] = {}
        crashes: list[str] = []
        while left := [key for key in floors if key not in answers]:
            arguments = message["settings"], [floors[key] for key in left]
            try:
                done = self._sandbox.run("check_floors", arguments, self._time_limit, partial(self._tick, message))
                for key, answer in zip(left, done, strict=True):
                    answers[key] = answer
            except (StoppedError, InputError) as error:
                culprit = next((key for key in left if key not in answers), None)
                if culprit:
                    crashes.append(culprit)
                    if not isinstance(error, CrashError) or crashes.count(culprit) >= CRASHES:
                        answers[culprit] = self._given_up(message, floors[culprit], str(error))
        return answers

    def _given_up(self, message: Message, floor: str, cause: str) -> Answer:
        log.warning("%s: a floor is not checked, as %s", message["run"], cause)
        answers: list[Answer] = list(self._sandbox.run("give_up", (floor, cause), 60, partial(self._tick, message)))
        return answers[0]

    def record(self, message: Message) -> None:
        run = self._run_of(message)
        if not (run and self._is_wanted(message)):
            return
        try:
            run.store.create()
            for key, (text, failure) in message["answers"].items():
                if not failure:
                    make_folder(run.store.cached(key).parent)
                    put(run.store.cached(key), text.encode(), durable=False)  # writing checks that it is whole
            failed = {key: answer for key, answer in message["answers"].items() if answer[1]}
            put(run.receipt(message["step"]), {"failed": failed, "started": message["started"]})
        except OSError as error:
            if self._is_wanted(message):
                run.fail(f"The store cannot be written ({error.strerror}). Mend that, then: cltcheck resume {run.id}")
        feed(self._broker, run)

    def guarded(self, handle: Callable[[Message], None]) -> Callable[[Message], None]:
        """Whatever stops a step is shown by `status`. The step stays pending, and is sent again."""

        def task(message: Message) -> None:
            try:
                handle(message)
            except CancelledError:
                pass
            except Exception as error:
                log.error("%s: %s", message["run"], cause := cause_of(error, self._broker))
                if not isinstance(error, REDIS_ERRORS):
                    self._broker.report_refusal(message["store"], message["run"], cause)

        return task


def cause_of(error: Exception, broker: Broker) -> str:
    if isinstance(error, REDIS_ERRORS):
        return broker.explain(error)
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, PermissionError):
        return (
            f"The worker's account may not use {error.filename} ({error.strerror}). Let one group, to which the "
            "workers and all who submit belong, write to the store: chgrp -R GROUP STORE && chmod -R g+rwX STORE"
        )
    if isinstance(error, OSError) and error.filename:
        return f"The worker cannot use {error.filename} ({error.strerror})."
    return broker.scrubbed(f"The worker met an unexpected error ({type(error).__name__}: {error}).")


def _lease(message: Message) -> str:
    return f"{message['round']}:{message['step']}"


class _Restart(logging.Handler):
    """After an acknowledgement that Redis missed, Celery logs that and never takes another message."""

    def emit(self, record: logging.LogRecord) -> None:
        log.warning("Celery cannot go on (%s); this process starts afresh", record.getMessage())
        os._exit(1)


def work(url: str, folder: Path | None, time_limit: float, jobs: int) -> None:
    """Celery's solo pool is the one that behaves alike on every system."""
    end_with_parent()
    broker, store = Broker(url), Store(folder) if folder else None
    broker.log_to_stderr()
    logging.getLogger("celery").addHandler(_Restart(logging.CRITICAL))
    warnings.filterwarnings("ignore", "You're running the worker with superuser")
    tasks = Tasks(broker, store, time_limit, jobs)
    for handle in (tasks.file, tasks.check, tasks.record):
        broker.app.task(name=f"cltcheck.{handle.__name__}", shared=False)(tasks.guarded(handle))
    queues = [floors_queue(), *([files_queue(store.id)] if store else [])]
    broker.app.set_current()
    broker.app.Worker(
        pool_cls="solo",
        concurrency=1,
        queues=queues,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()
