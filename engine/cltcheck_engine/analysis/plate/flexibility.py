"""Where a point load deflects a plate most, without solving for a load at every node."""

from collections.abc import Iterable
from math import log, sqrt

import numpy as np

from .element import Array, Indices
from .modes import Modes
from .system import System

# Under a true point a plate's shear deflection is infinite. A foot's load spreads to about this diameter in the panel.
FOOT = 0.3  # m
_CELL = 0.9  # m; one node in each square of this size is tried
_APART = 3  # cells between nodes that are loaded together
_AROUND = (np.arange(8) + 0.5) * np.pi / 4
_FOOTPRINT = 0.033 * np.column_stack([np.cos(_AROUND), np.sin(_AROUND)])
_CLIMBS = 4
# The diameter that the mesh spreads a point load over, in element sizes. At a corner node the cusp is sharper.
_BLUR, _BLUR_AT_CORNER = 0.36, 0.12


def _is_plain(system: System) -> bool:
    """Rectangles on lines that run from side to side."""
    plate, sides = system.plate, 0.99 * np.ptp(system.coordinates, axis=0)
    return (
        not plate.columns
        and all([len(ring) for ring in region.rings] == [4] for region in plate.regions)
        and all((abs(np.subtract(line.end, line.start)) >= sides).any() for line in plate.lines)
    )


def screened(system: System, modes: Modes) -> tuple[Indices, Array]:
    """Nodes all over the plate, and an estimate of each one's deflection under a unit load.

    The known modes give the far-reaching part. What is left is local, so distant nodes can share one solution.
    """
    weights = 1 / (modes.masses * (2 * np.pi * modes.frequencies) ** 2)
    modal = modes.shapes**2 @ weights
    nodes = system.nodes.ravel()
    cells = np.floor(system.coordinates[nodes] / _CELL + 1e-3).astype(np.int64)
    cells -= cells.min(axis=0)
    keys = (np.repeat(system.mesh.regions, system.nodes.shape[1]) << 40) + (cells[:, 0] << 20) + cells[:, 1]
    if not _is_plain(system):
        # The edge of an opening is soft in a way that the lowest modes do not show, so edges have their own candidates.
        keys = 2 * keys + system.on_rim()[nodes]
    softest_first = np.argsort(-modal[nodes] * (1 - 1e-9 * nodes), kind="stable")
    chosen = softest_first[np.unique(keys[softest_first], return_index=True)[1]]
    nodes, first = np.unique(nodes[chosen], return_index=True)

    # Nodes that share a cell, on either side of a joint, get solutions of their own.
    taken: dict[tuple[int, int], int] = {}
    colours = []
    for i, j in cells[chosen[first]].tolist():
        taken[i, j] = taken.get((i, j), -1) + 1
        colours.append((taken[i, j] * _APART + i % _APART) * _APART + j % _APART)
    columns = np.unique(colours, return_inverse=True)[1]
    loads = np.zeros((system.deflections, columns.max() + 1))
    loads[nodes, columns] = 1.0
    by_modes = (modes.shapes[nodes] * weights * (loads.T @ modes.shapes)[columns]).sum(axis=1)
    return nodes, modal[nodes] + system.deflected(loads)[nodes, columns] - by_modes


def footprints(system: System, nodes: Indices) -> Array:
    """A column for a unit load around each node."""
    loads = system.means_over(system.coordinates[nodes][:, None] + _FOOTPRINT)
    missed = loads.sum(axis=0) < 0.5  # at a sharp corner
    loads[nodes[missed], missed.nonzero()[0]] = 1.0
    return loads


def under_foot(system: System, nodes: Indices) -> tuple[Array, Array]:
    """The deflection at each node under a unit load there, and the whole deflected shapes."""
    shapes = system.deflected(footprints(system, nodes))
    return shapes[nodes, np.arange(len(nodes))], shapes


def _dimple(system: System, node: int) -> float:
    """What the shear deflection changes by from the mesh's own diameter of load to a foot's, as in a membrane."""
    (around,) = np.nonzero((system.nodes == node).any(axis=1))
    rigidity = system.plate.regions[system.mesh.regions[around[0]]].rigidity
    share = max(float((system.mesh.locate(system.coordinates[node] + _FOOTPRINT) >= 0).mean()), 1 / 8)
    blur = _BLUR_AT_CORNER if node in system.nodes[around[0], :3] else _BLUR
    blurred = max(blur * sqrt(2 * system.areas[around].mean()), 0.1)
    return log(blurred / FOOT) / (2 * np.pi * share * sqrt(rigidity.sx * rigidity.sy))


def softest(system: System, nodes: Indices, estimates: Array, allowed: Indices) -> tuple[float, int]:
    """The largest deflection under a unit load at an allowed node, and that node.

    The likeliest of the screened nodes are tried, and then the places that they deflect most. On all but the
    plainest plates, the search then climbs from the best three places.
    """
    found: dict[int, float] = {}

    def load(tried: Iterable[int]) -> Array:
        new = np.array(sorted(set(tried) - found.keys()), dtype=np.int64)
        if not len(new):
            return np.zeros((system.deflections, 0))
        deflections, shapes = under_foot(system, new)
        for node, raw in zip(new.tolist(), deflections.tolist(), strict=True):
            found[node] = raw + max(_dimple(system, node), -raw / 4)
        return shapes

    def best() -> list[int]:
        return sorted(found, key=lambda node: -found[node] * (1 - 1e-9 * node))

    is_plain = _is_plain(system)
    shapes = load(nodes[np.argsort(-estimates)[: 4 if is_plain else 8]].tolist())
    load(allowed[shapes[allowed].argmax(axis=0)].tolist())
    for _ in range(0 if is_plain else _CLIMBS):
        summits: list[int] = []
        for node in best():
            apart = np.linalg.norm(system.coordinates[summits] - system.coordinates[node], axis=1)
            if len(summits) < 3 and (apart > _CELL / 2).all():
                summits.append(node)
        distances = np.linalg.norm(system.coordinates[summits, None] - system.coordinates[allowed], axis=2)
        nearest = allowed[np.argsort(distances.round(6), kind="stable")[:, :5]]
        # In a slender element the next nodes along an edge are not the nearest.
        corners = np.intersect1d(system.nodes[np.isin(system.nodes, summits).any(axis=1), :3], allowed)
        if not load([*nearest.ravel().tolist(), *corners.tolist()]).size:
            break
    node = best()[0]
    return found[node], node
