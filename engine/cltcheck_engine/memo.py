"""Answers that a run has worked out before. Storeys repeat, so most questions about shapes and plates come again.

The answers belong to the run that asked: no other run or thread sees them, and they are freed when it ends.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
STOREY = 1 << 15  # answers; enough for a storey of some 1,000 panels
_caches: ContextVar[dict[object, Any] | None] = ContextVar("caches", default=None)


@contextmanager
def remembering(memory: dict[object, Any] | None = None) -> Iterator[None]:
    """Outside such a block nothing is remembered. A block within another shares its answers.

    Whoever keeps `memory` and gives it again lets one run go on from the answers of the last.
    """
    caches = _caches.get() if memory is None else memory
    token = _caches.set({} if caches is None else caches)
    try:
        yield
    finally:
        _caches.reset(token)


def reused(
    stage: Hashable, depends_on: object, work: Callable[[], T], holds: Callable[[T], bool] = lambda _: True
) -> T:
    """The result of a stage from the last time, if all that it depends on is still equal and it still `holds`."""
    caches = _caches.get()
    if caches is None:
        return work()
    if (known := caches.get(("stage", stage))) is None or known[0] != depends_on or not holds(known[1]):
        del known
        caches.pop(("stage", stage), None)
        known = caches["stage", stage] = depends_on, work()
    return cast(T, known[1])


def remembered_last(size: int) -> Callable[[F], F]:
    """For a pure function, of whose answers the latest `size` are kept. Its callers must not change them."""

    def decorate(function: F) -> F:
        @wraps(function)
        def ask(*arguments: Any, **keywords: Any) -> Any:
            caches = _caches.get()
            if caches is None:
                return function(*arguments, **keywords)
            if function not in caches:
                caches[function] = lru_cache(maxsize=size)(function)
            return caches[function](*arguments, **keywords)

        return cast(F, ask)

    return decorate


def remembered(function: F) -> F:
    return remembered_last(STOREY)(function)
