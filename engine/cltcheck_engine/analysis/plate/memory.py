"""The factorised plates that a run keeps. Each takes many megabytes, so only the latest stay."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import cast
from weakref import WeakValueDictionary

from ...memo import F, remembered_last, reused
from ...model.plate import Plate
from .system import System


def remembered_by_plate(size: int) -> Callable[[F], F]:
    """Rough and ideal plates have memories of their own, so that neither pushes out a plate that is asked for again."""

    def decorate(function: F) -> F:
        real, ideal, rough = (remembered_last(count)(partial(function)) for count in (size, 1, 6))
        return cast(
            F, lambda plate, *more: (rough if plate.is_rough else ideal if plate.is_ideal else real)(plate, *more)
        )

    return decorate


@remembered_by_plate(3)
def system_of(plate: Plate) -> System:
    return passing_system(plate)


def passing_system(plate: Plate) -> System:
    """Kept only by its caller. While it is, it also serves a storey that differs only in the masses on it."""
    alive: WeakValueDictionary[Plate, System] = reused("systems", None, WeakValueDictionary)
    known = alive.get(bare := replace(plate, masses=()))
    alive[bare] = system = known.with_masses_of(plate) if known else System(plate)
    return system
