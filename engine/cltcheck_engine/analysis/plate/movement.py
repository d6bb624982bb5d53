"""How one slab moves, whether finite elements or a series have solved it."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ...model.plate import Point, Wanted
from ..beam import Array

FEWEST_MODES = 6
LOW_REACH, FOOTFALL_REACH = 10.0, 20.0  # Hz
# Under a true point a plate's shear deflection is infinite. A foot's load spreads to about this diameter in the panel.
FOOT = 0.3  # m


class Modes(NamedTuple):
    frequencies: Array
    masses: Array
    shapes: Array  # deflections by modes, each with a peak of 1 on the plate
    floor_shares: Array  # of each modal mass; the rest is of beams and of what stands on it


class Probe(NamedTuple):
    flexibility: float  # m/N
    at: Point
    width: float  # of the field, across the span


class Probes(NamedTuple):
    """The deflections under a point load as the hand formulas mean them."""

    span: Probe
    cantilever: Probe | None
    has_continuity: bool  # the real plate runs on over a support where theirs does not


def reach_of(wanted: Wanted) -> tuple[float, float]:
    """The frequency up to which modes are needed, and the multiple of the slab's first."""
    return (FOOTFALL_REACH, 2.0) if wanted == "footfall" else (LOW_REACH, 1.0)


class Movement(ABC):
    def __init__(self, modes: Modes, nodes: "np.typing.NDArray[np.int64]", points: Array, first: int) -> None:
        self.modes = modes
        self.nodes = nodes  # the slab's own, among the rows of the shapes
        self.points = points  # of those
        self.first = first  # the lowest mode that the slab takes part in

    @property
    def frequency(self) -> float:
        return float(self.modes.frequencies[self.first])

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

    @property
    @abstractmethod
    def softest(self) -> tuple[float, Point]:
        """The largest deflection under a foot's load of 1 N, and its place."""

    @property
    @abstractmethod
    def area_flexibility(self) -> float:
        """In m/Pa."""

    @abstractmethod
    def probes(self) -> Probes: ...
