"""Works out the wings of a building in a pool of processes."""

import copyreg
import io
import pickle
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

from cltcheck_engine.building.elements import Element
from cltcheck_engine.memo import remembering

from .pool import pool_of

T = TypeVar("T")
# The bodies that pay for a process. One that is spawned must first load the libraries and the building.
PER_FORKED, PER_SPAWNED = 200, 1500
MOST_COPIED = 120_000  # bodies in all spawned processes together, each of which holds the whole building


class _Job(NamedTuple):
    work: Callable[[list[Element]], object]
    wings: list[list[Element]]
    elements: list[Element]


class WingPool(NamedTuple):
    jobs: int
    forks: bool

    def __call__(
        self, work: Callable[[list[Element]], T], wings: list[list[Element]], elements: list[Element], /
    ) -> Iterator[T]:
        if (processes := self.processes_for([len(wing) for wing in wings])) < 2:
            yield from map(work, wings)
            return
        job = _Job(work, wings, elements)
        with pool_of(processes, self.forks, _take, job if self.forks else pickle.dumps(job)) as pool:
            for answer in pool.map(_work_out, range(len(wings))):
                yield _Unpickler(answer, elements).load()

    def processes_for(self, sizes: list[int]) -> int:
        """The largest wing keeps one busy in any case."""
        paid = 1 + (sum(sizes) - max(sizes)) // (PER_FORKED if self.forks else PER_SPAWNED)
        return min(self.jobs, len(sizes), paid, self.jobs if self.forks else MOST_COPIED // sum(sizes))


_job: _Job  # of a pool's process
_memory: dict[object, Any] = {}


def _take(job: _Job | bytes) -> None:
    global _job
    _job = pickle.loads(job) if isinstance(job, bytes) else job
    numbers = {element: number for number, element in enumerate(_job.elements)}
    copyreg.pickle(Element, lambda one: (_element, (numbers[one],)) if one in numbers else one.__reduce_ex__(4))


def _work_out(wing: int) -> bytes:
    with remembering(_memory):
        return pickle.dumps(_job.work(_job.wings[wing]))


def _element(number: int) -> Element:
    return _job.elements[number]


class _Unpickler(pickle.Unpickler):
    """Gives back the very elements that were handed out, as a copy would be another one."""

    def __init__(self, data: bytes, elements: list[Element]) -> None:
        super().__init__(io.BytesIO(data))
        self._elements = elements

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        return self._elements.__getitem__ if found is _element else found
