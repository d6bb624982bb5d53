"""Works out the wings of a building in a pool of processes."""

import copyreg
import io
import pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from cltcheck_engine.building.elements import Element
from cltcheck_engine.memo import remembering

from .pool import in_pool

T = TypeVar("T")
# The bodies that pay for a process. One that is spawned must first load the libraries and the building.
PER_FORKED, PER_SPAWNED = 200, 1500
MOST_COPIED = 120_000  # bodies in all spawned processes together, each of which holds the whole building


class WingPool(NamedTuple):
    jobs: int
    forks: bool

    def __call__(
        self, work: Callable[[list[Element]], T], wings: list[list[Element]], elements: list[Element], /
    ) -> Iterator[T]:
        if (processes := self.processes_for([len(wing) for wing in wings])) < 2:
            yield from map(work, wings)
            return
        for answer in in_pool(_WingWork(work, wings, elements), range(len(wings)), processes, self.forks):
            yield _Unpickler(answer, elements).load()

    def processes_for(self, sizes: list[int]) -> int:
        """The largest wing keeps one busy in any case."""
        paid = 1 + (sum(sizes) - max(sizes)) // (PER_FORKED if self.forks else PER_SPAWNED)
        return min(self.jobs, len(sizes), paid, self.jobs if self.forks else MOST_COPIED // sum(sizes))


@dataclass
class _WingWork:
    """What a pool's process does with the number of a wing. Its answer has numbers in place of the elements."""

    work: Callable[[list[Element]], object]
    wings: list[list[Element]]
    elements: list[Element]
    memory: dict[object, Any] = field(default_factory=dict)

    def __call__(self, wing: int) -> bytes:
        pickler = pickle.Pickler(answer := io.BytesIO())
        pickler.dispatch_table = {**copyreg.dispatch_table, Element: self._reduced}
        with remembering(self.memory):
            pickler.dump(self.work(self.wings[wing]))
        return answer.getvalue()

    @cached_property
    def _numbers(self) -> dict[Element, int]:
        return {element: number for number, element in enumerate(self.elements)}

    def _reduced(self, element: Element) -> Any:
        return (_ElementNumber, (self._numbers[element],)) if element in self._numbers else element.__reduce_ex__(4)


class _ElementNumber(int):
    pass


class _Unpickler(pickle.Unpickler):
    """Gives back the very elements that were handed out, as a copy would be another one."""

    def __init__(self, data: bytes, elements: list[Element]) -> None:
        super().__init__(io.BytesIO(data))
        self._elements = elements

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        return self._elements.__getitem__ if found is _ElementNumber else found
