"""Unit loads that may stand anywhere on a plate, each at the places that are tried for it."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from ...model.plate import Point
from .element import Array, Indices
from .flexibility import footprints
from .mesh import distinct
from .system import System

BATCH = 64  # load cases at a time
# m around a point load. The shear there is infinite in theory and the mesh's in practice, so a rule stands for it.
NEAR_FIELD = 0.35
Effects = Callable[[Array], Iterable[Array]]  # from columns of displacements to those of some kinds of effect


class MovingLoads:
    """1 N at each of some nodes, and 1 N/m on each of some lines across the span."""

    def __init__(self, system: System, nodes: Indices, lines: Sequence[tuple[Point, Point]]) -> None:
        self._places = system.coordinates[nodes := distinct(nodes)]
        self._displacements = [system.solve(footprints(system, nodes))]
        if lines:
            self._displacements.append(system.solve(np.column_stack([_across(system, *line) for line in lines])))

    def peaks(self, effects_of: Effects, shears: Sequence[int] = (), stations: Array | None = None) -> list[Array]:
        """For each kind of effect: of the point load and the line load, by both signs, by places.

        `shears` are the numbers of the kinds that are shears at the `stations`.
        """
        found: dict[int, Array] = {}
        for load, batch, displacements in self._batches():
            is_far = self._is_far(batch, stations) if stations is not None and not load else True
            for kind, effects in enumerate(effects_of(displacements)):
                by_case = np.ascontiguousarray(effects.T)
                if kind in shears:
                    by_case *= is_far
                peaks = found.setdefault(kind, np.zeros((2, 2, len(effects))))[load]
                np.maximum(peaks, (by_case.max(axis=0), -by_case.min(axis=0)), out=peaks)
        return list(found.values())

    def _batches(self) -> Iterator[tuple[int, slice, Array]]:
        for load, displacements in enumerate(self._displacements):
            for start in range(0, displacements.shape[1], BATCH):
                yield load, (batch := slice(start, start + BATCH)), displacements[:, batch]

    def _is_far(self, batch: slice, stations: Array) -> Array:
        """Places by stations."""
        (x, y), places = np.ascontiguousarray(stations.T), self._places[batch]
        return np.asarray((x - places[:, :1]) ** 2 + (y - places[:, 1:]) ** 2 > NEAR_FIELD**2)


def _across(system: System, start: Point, end: Point) -> Array:
    y = np.arange(start[1] + 0.025, end[1], 0.05)
    points = np.column_stack([np.full(len(y), start[0]), y])
    return system.mean_over(points) * (0.05 * int((system.mesh.locate(points) >= 0).sum()))
