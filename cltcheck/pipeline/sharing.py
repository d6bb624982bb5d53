"""Lets other processes make some of a large run's outputs."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from multiprocessing import get_context
from typing import Any

from ..processes import CAN_FORK, end_with_parent
from .saving import Output

MOST_PROCESSES = 3  # each ends with its own copy of the results, and no more have much to do


def shared(outputs: Sequence[Output], jobs: int) -> list[Output]:
    """Only on Linux, where a fork has the results without a copy."""
    makers: dict[Output, Callable[[], bytes]] = {}
    for share in filter(None, shares_of(outputs, min(jobs, MOST_PROCESSES))[1:] if CAN_FORK else ()):
        makers |= _forked(share)
    return [output._replace(make=makers.get(output, output.make)) for output in outputs]


def shares_of(outputs: Sequence[Output], count: int) -> list[list[Output]]:
    """Of about equal effort. The first output stays in the first share: results.json is too large to send."""
    shares: list[list[Output]] = [list(outputs[:1]), *([] for _ in range(count - 1))]
    for output in sorted(outputs[1:], key=lambda one: -one.effort):
        min(shares, key=lambda share: sum(one.effort for one in share)).append(output)
    return shares


def _forked(outputs: Sequence[Output]) -> dict[Output, Callable[[], bytes]]:
    context = get_context("fork")
    pipe, other_end = context.Pipe(duplex=False)
    context.Process(target=_make, args=(outputs, other_end), daemon=True).start()
    other_end.close()
    made: dict[int, bytes] = {}

    def collect(number: int) -> bytes:
        with suppress(EOFError, OSError):
            made.update(enumerate(pipe.recv()))
        return made.pop(number, None) or outputs[number].make()

    return {output: partial(collect, number) for number, output in enumerate(outputs)}


def _make(outputs: Sequence[Output], pipe: Any) -> None:
    end_with_parent()
    with suppress(Exception):  # the parent then makes them, and reports why it cannot
        pipe.send([output.make() for output in outputs])
