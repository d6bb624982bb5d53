"""A continuous Timoshenko beam on rigid or flexible supports, solved exactly for unit loads.

The beam is integrated from its left end with Macaulay's brackets. The unknowns are the reactions and the deflection
and rotation of that end; the equations are the support conditions and the two of equilibrium.
Loads and deflections are positive downwards, moments when sagging, reactions upwards.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Between 41 stations, the peak of a moment or deflection is missed by less than 0.2%.
STATIONS = 41
_HAIR = 1e-9  # keeps a station on a known side of a force, where the shear jumps
_GRID = np.linspace(_HAIR, 1 - _HAIR, STATIONS)
_MOVING_GRID = np.linspace(2 * _HAIR, 1 - 2 * _HAIR, STATIONS)


class Influence(NamedTuple):
    """Effects (rows) of unit loads (columns): 1 N/m on each field, then 1 N at each position asked for.

    On flexible supports, the last columns are a settlement of 1 m under each.
    The fields are the cantilevers that exist and the spans, from left to right.
    """

    moment: Array
    shear: Array
    deflection: Array
    reaction: Array
    field: NDArray[np.intp]  # of each station
    stations: Array  # from the first support
    forces: Array  # likewise, the place of each unit force


def field_edges(spans: Sequence[float], cantilevers: tuple[float, float]) -> list[float]:
    """The ends of the fields, measured from the first support."""
    left, right = cantilevers
    supports = [0.0, *accumulate(spans)]
    return [*([-left] if left > 0 else []), *supports, *([supports[-1] + right] if right > 0 else [])]


def solve(
    spans: Sequence[float],
    cantilevers: tuple[float, float],
    ei: float,
    ga: float,
    *,
    fixed: Sequence[float] = (),
    moving: bool = False,
    compliances: Sequence[float] | None = None,
) -> Influence:
    """`fixed` are positions of forces; `moving` adds a force at every station; compliances are m per N of reaction."""
    edges = np.array(field_edges(spans, cantilevers))
    supports = np.array([0.0, *accumulate(spans)])
    n = len(supports)
    x = _stations(edges, _GRID)
    field = np.arange(len(x)) // STATIONS
    forces = supports
    if fixed:
        at = np.clip(fixed, edges[0] + 2 * _HAIR, edges[-1] - 2 * _HAIR)
        beside = np.concatenate([at - _HAIR, at + _HAIR])
        x = np.concatenate([x, beside])
        field = np.concatenate([field, np.searchsorted(edges, beside) - 1])
        forces = np.concatenate([forces, at])
    if moving:
        forces = np.concatenate([forces, _stations(edges, _MOVING_GRID)])

    # Sections: the supports, a point beyond the right end (where shear and moment vanish), then the stations.
    points = np.concatenate([supports, edges[-1:] + 1.0, x])
    a = np.maximum(points[:, None] - forces, 0.0)
    b = np.maximum(points[:, None] - edges, 0.0)
    b2 = b * b
    ratio = ei / ga
    # Shear and moment (both negated) and EI times the deflection of the beam held at its left end.
    by_force = np.array([a > 0, a, a * (a * a / 6 - ratio)])
    from_edge = np.array([b, b2 / 2, b2 * (b2 / 24 - ratio / 2)])
    loads = np.concatenate([from_edge[:, :, :-1] - from_edge[:, :, 1:], by_force[:, :, n:]], axis=2)
    unknowns = np.zeros((3, len(points), n + 2))
    unknowns[:, :, :n] = -by_force[:, :, :n]
    unknowns[2, :, n] = 1.0
    unknowns[2, :, n + 1] = points

    matrix = np.concatenate([unknowns[2, :n], unknowns[:2, n]])
    demands = -np.concatenate([loads[2, :n], loads[:2, n]])
    if compliances is not None:
        matrix[:n, :n] -= ei * np.diag(compliances)
        demands = np.hstack([demands, ei * np.eye(n + 2, n)])
        loads = np.concatenate([loads, np.zeros((3, len(points), n))], axis=2)
    solution = np.linalg.solve(matrix, demands)
    effects = loads[:, n + 1 :] + unknowns[:, n + 1 :] @ solution
    return Influence(-effects[1], -effects[0], effects[2] / ei, solution[:n], field, x, forces[n:])


def _stations(edges: Array, grid: Array) -> Array:
    stations: Array = (edges[:-1, None] + (edges[1:] - edges[:-1])[:, None] * grid).ravel()
    return stations
