"""A pool of processes for one step of a run.

The standard library's pools can wait for ever on a process that has died, and cannot be stopped at once.
"""

import copyreg
import pickle
import traceback
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields
from functools import partial
from multiprocessing import connection, get_context
from operator import attrgetter
from typing import Any, TypeVar

from cltcheck_engine.inputs.statements import Input
from cltcheck_engine.results import Check, Footfall, MethodResult, Mode, Reaction, Transfer

from ..processes import ProcessDiedError, end_with_parent
from ..tuning import tune_pool_process

T = TypeVar("T")
R = TypeVar("R")


def in_pool(work: Callable[[T], R], tasks: Sequence[T], processes: int, forks: bool) -> Generator[R, None, None]:
    """As `map`. A fork has `work` without a copy, and any other process is sent it once."""
    waiting, answers = iter(enumerate(tasks)), dict[int, bytes]()
    busy: dict[Any, int] = {}

    def give_task(pipe: Any) -> None:
        if following := next(waiting, None):
            busy[pipe] = following[0]
            with _alive():
                pipe.send(following[1])

    def take_answer(pipe: Any) -> None:
        with _alive():
            answers[busy.pop(pipe)] = pipe.recv_bytes()
        give_task(pipe)

    with _pipes_to(processes, work, forks) as pipes:
        for pipe in pipes:
            give_task(pipe)
        for number in range(len(tasks)):
            while busy and (ready := connection.wait(list(busy), 0 if number in answers else None)):
                for pipe in ready:
                    take_answer(pipe)
            answer, error = pickle.loads(answers.pop(number))
            if error:
                raise error
            yield answer


@contextmanager
def _alive() -> Iterator[None]:
    try:
        yield
    except (EOFError, OSError):
        raise ProcessDiedError from None


@contextmanager
def _pipes_to(count: int, work: Callable[[T], R], forks: bool) -> Iterator[list[Any]]:
    context: Any = get_context("fork" if forks else "spawn")
    pipes, processes = [], []
    try:
        for _ in range(count):
            pipe, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs, work if forks else None), daemon=True)
            with theirs:  # closed here, so that the pipe breaks when the process dies
                process.start()
            pipes.append(pipe)
            processes.append(process)
        if not forks:
            copy = pickle.dumps(work)
            with _alive():
                for pipe in pipes:
                    pipe.send_bytes(copy)
        yield pipes
    finally:
        for process in processes:
            process.kill()
        for process, pipe in zip(processes, pipes, strict=True):
            process.join()
            pipe.close()


def _serve(pipe: Any, work: Callable[[object], object] | None) -> None:
    end_with_parent()
    tune_pool_process()
    # By their constructors, the commonest records are sent twice as quickly.
    for record in (Check, Footfall, Input, MethodResult, Mode, Reaction, Transfer):
        copyreg.pickle(record, partial(_reduced, attrgetter(*(one.name for one in fields(record)))))
    with suppress(EOFError, ConnectionError):  # the parent has gone
        do = work or pipe.recv()
        while True:
            pipe.send_bytes(_answer(do, pipe.recv()))


def _answer(work: Callable[[T], object], task: T) -> bytes:
    try:
        return pickle.dumps((work(task), None))
    except Exception as error:  # the parent raises it
        error.add_note(traceback.format_exc())
        return pickle.dumps((None, error))


def _reduced(values: Callable[[object], tuple[object, ...]], record: object) -> tuple[type, tuple[object, ...]]:
    return type(record), values(record)
