"""A pool of processes for one step of a run."""

import copyreg
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import fields
from functools import partial
from multiprocessing import get_context
from operator import attrgetter

from cltcheck_engine.inputs.statements import Input
from cltcheck_engine.results import Check, Footfall, MethodResult, Mode, Reaction, Transfer

from ..processes import end_with_parent
from ..tuning import tune_pool_process


@contextmanager
def pool_of(
    processes: int, forks: bool, prepare: Callable[..., None] | None = None, *arguments: object
) -> Iterator[ProcessPoolExecutor]:
    """Each process first calls `prepare` with the arguments. A fork has them without a copy."""
    start = partial(_start, prepare, *arguments)
    pool = ProcessPoolExecutor(processes, get_context("fork" if forks else "spawn"), start)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)  # so that Ctrl+C waits for no more than one task


def _start(prepare: Callable[..., None] | None, *arguments: object) -> None:
    tune_pool_process()
    end_with_parent()
    # By their constructors, the commonest records are sent twice as quickly.
    for record in (Check, Footfall, Input, MethodResult, Mode, Reaction, Transfer):
        copyreg.pickle(record, partial(_reduced, attrgetter(*(one.name for one in fields(record)))))
    if prepare:
        prepare(*arguments)


def _reduced(values: Callable[[object], tuple[object, ...]], record: object) -> tuple[type, tuple[object, ...]]:
    return type(record), values(record)
