"""Lets a second process make some of a large run's outputs."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from multiprocessing import get_context
from typing import Any

from ..processes import CAN_FORK, end_with_parent
from .saving import Output


def _make(outputs: Sequence[Output], pipe: Any) -> None:
    end_with_parent()
    with suppress(Exception):  # the parent then makes them, and reports why it cannot
        pipe.send({output.name: output.make() for output in outputs})


def shared(outputs: Sequence[Output]) -> list[Output]:
    """Only on Linux, where a fork has the results without a copy."""
    theirs = [output for output in outputs if output.in_second_process]
    if not CAN_FORK or len(theirs) in (0, len(outputs)):
        return list(outputs)
    context = get_context("fork")
    pipe, other_end = context.Pipe(duplex=False)
    context.Process(target=_make, args=(theirs, other_end), daemon=True).start()
    other_end.close()
    made: dict[str, bytes] = {}

    def collect(output: Output) -> bytes:
        with suppress(EOFError, OSError):
            made.update(pipe.recv())
        return made.pop(output.name, None) or output.make()

    return [output._replace(make=partial(collect, output)) if output in theirs else output for output in outputs]
