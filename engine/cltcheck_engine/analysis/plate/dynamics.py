"""How one slab moves with its bay: the modes, and its deflections under unit loads."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...memo import remembered_last
from ...model.plate import TAKES_PART, Plate, PlateError, Point, Wanted
from .element import Array, Indices
from .flexibility import softest
from .mesh import among
from .modes import FEWEST_MODES, Modes, lowest_modes
from .system import System, remembered_by_plate, system_of

LOW_REACH, FOOTFALL_REACH, HIGHEST_REACH = 10.0, 20.0, 320.0  # Hz


class Solved(NamedTuple):
    system: System
    modes: Modes


@dataclass(frozen=True, eq=False)
class Movement:
    solved: Solved
    nodes: Indices  # the slab's own
    first: int  # the lowest mode that the slab takes part in

    @property
    def modes(self) -> Modes:
        return self.solved.modes

    @property
    def frequency(self) -> float:
        return float(self.modes.frequencies[self.first])

    @cached_property
    def points(self) -> Array:
        return self.solved.system.coordinates[self.nodes]

    @property
    def own_modal_mass(self) -> float:
        return float(self.modes.masses[self.first] / abs(self.modes.shapes[self.nodes, self.first]).max() ** 2)

    @property
    def peak(self) -> Point:
        """Where the slab moves most in its first mode."""
        sizes = abs(self.modes.shapes[self.nodes, self.first])
        near_peak = self.points[sizes > 0.98 * sizes.max()]
        x, y = near_peak[np.hypot(*(near_peak - near_peak.mean(axis=0)).T).round(6).argmin()].tolist()
        return x, y

    @cached_property
    def softest(self) -> tuple[float, Point]:
        """The largest deflection under 1 N, and its place."""
        system = self.solved.system
        flexibility, node = softest(system, self.nodes)
        x, y = system.coordinates[node].tolist()
        return flexibility, (x, y)

    @property
    def area_flexibility(self) -> float:
        """In m/Pa."""
        return float(self.solved.system.under_even_load[self.nodes].max())


@remembered_by_plate(4)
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
def movement(plate: Plate, own: tuple[int, ...], wanted: Wanted) -> Movement:
    """Footfall needs every mode to 20 Hz, and to twice the slab's first."""
    reach, ratio = (FOOTFALL_REACH, 2.0) if wanted == "footfall" else (LOW_REACH, 1.0)
    if wanted == "first" and len(own) == len(plate.regions):
        return Movement(found := solved(plate, fewest=1), found.system.nodes_of(), 0)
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
            return Movement(found, nodes, first)
        reach *= 2
