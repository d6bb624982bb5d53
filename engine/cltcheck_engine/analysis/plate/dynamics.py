"""How one slab moves with its bay: the modes, and its deflections under unit loads."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...memo import remembered_last
from ...model.plate import TAKES_PART, Plate, PlateError, Point, Wanted
from .element import Indices
from .flexibility import softest
from .memory import remembered_by_plate, system_of
from .mesh import among
from .midspan import probes
from .modes import lowest_modes
from .movement import FEWEST_MODES, Modes, Movement, Probes, reach_of
from .system import System

HIGHEST_REACH = 320.0  # Hz


class Solved(NamedTuple):
    system: System
    modes: Modes


class MeshedMovement(Movement):
    def __init__(self, found: Solved, own: tuple[int, ...], nodes: Indices, first: int) -> None:
        super().__init__(found.modes, nodes, found.system.coordinates[nodes], first)
        self.system, self._own = found.system, own

    @cached_property
    def softest(self) -> tuple[float, Point]:
        flexibility, node = softest(self.system, self.nodes)
        x, y = self.system.coordinates[node].tolist()
        return flexibility, (x, y)

    @property
    def area_flexibility(self) -> float:
        return float(self.system.under_even_load[self.nodes].max())

    def probes(self) -> Probes:
        return probes(self.system.plate, self._own)


@remembered_by_plate(3)
def _solved(plate: Plate, reach: float, ratio: float, fewest: int) -> Solved | PlateError:
    """A refusal is kept too, as every slab of the bay asks again."""
    try:
        return Solved(system := system_of(plate), lowest_modes(system, reach, ratio, fewest))
    except PlateError as error:
        return error.with_traceback(None)


def solved(plate: Plate, reach: float = 0.0, ratio: float = 1.0, fewest: int = FEWEST_MODES) -> Solved:
    found = _solved(plate, reach, ratio, fewest)
    if isinstance(found, PlateError):
        raise PlateError(str(found))
    return found


@remembered_last(2)
def movement(plate: Plate, own: tuple[int, ...], wanted: Wanted) -> MeshedMovement:
    reach, ratio = reach_of(wanted)
    if wanted == "first" and len(own) == len(plate.regions):
        return MeshedMovement(found := solved(plate, fewest=1), own, found.system.nodes_of(), 0)
    while True:
        found = solved(plate, reach, ratio)
        system, modes = found.system, found.modes
        if not among(system.mesh.regions, np.array(own)).any():
            raise PlateError("Another slab lies in the same place; remove one of the two.")
        nodes = system.nodes_of(own)
        (moving,) = np.nonzero(abs(modes.shapes[nodes]).max(axis=0) >= TAKES_PART)
        # With no such mode, the highest that is known is a lower bound.
        first = int(moving[0]) if len(moving) else len(modes.frequencies) - 1
        known = max(reach, ratio * modes.frequencies[0], modes.frequencies[-1])
        if reach >= HIGHEST_REACH or (len(moving) and ratio * modes.frequencies[first] <= known):
            return MeshedMovement(found, own, nodes, first)
        reach *= 2
