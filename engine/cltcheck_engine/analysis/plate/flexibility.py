"""Where a point load deflects a plate most."""

import numpy as np
import shapely

from ...model.plate import Plate
from .element import Array, Flags, Indices
from .movement import FOOT
from .system import System

_CELL = 0.4  # m; of the nodes of a field in a square of this size, one is tried
_BESIDE = 0.5  # m
_CLEAR = 0.7  # m from a wall or a beam; for a load nearer to it, the strips' rule gives the shear
_AROUND = (np.arange(8) + 0.5) * np.pi / 4
_FOOTPRINT = 0.033 * np.column_stack([np.cos(_AROUND), np.sin(_AROUND)])
_FINALISTS = 8
_MOST_WORK = 6_000_000  # loads times nodes, which take about a second
# The diameter that the mesh spreads a point load over, in element sizes. At a corner node the cusp is sharper.
_BLUR, _BLUR_AT_CORNER = 0.36, 0.12


def soft_places(system: System, fields: Indices, sags: Array, all_over: bool) -> Indices:
    """The softest node of each field, the softest beside each place where forces concentrate, and if asked, a grid.

    `fields` are those of the triangles, and `sags` the deflections under an even load.
    """
    field_at = np.zeros(system.deflections, np.int64)
    field_at[system.nodes] = fields[:, None]
    nodes = system.nodes_of()
    cells = np.floor(system.coordinates[nodes] / _CELL + 1e-3).astype(np.int64)
    cells -= cells.min(axis=0)
    # A free edge is much softer than the slab beside it, so edges have their own candidates.
    keys = (field_at[nodes] << 41) + (cells[:, 0] << 21) + (cells[:, 1] << 1) + system.on_rim()[nodes]
    nodes = _largest_of_each(nodes, abs(sags[nodes]), keys)
    flexibilities, (x, y), sharp = system.flexibilities(nodes), system.coordinates[nodes].T, system.mesh.sharp
    spots, near = np.nonzero(np.hypot(x - sharp[:, :1], y - sharp[:, 1:]) <= _BESIDE)
    beside = _largest_of_each(nodes[near], flexibilities[near], spots)
    grid = nodes[_is_clear_of_lines(system.plate, x, y)] if all_over else nodes[:0]
    return np.concatenate([_largest_of_each(nodes, flexibilities, field_at[nodes]), beside, grid])


def clear_nodes(system: System, places: Array) -> Indices:
    """All that are clear of the walls and beams. Of a large plate, those nearest to some places."""
    nodes = system.nodes_of()
    nodes = nodes[_is_clear_of_lines(system.plate, *system.coordinates[nodes].T)]
    distances = np.linalg.norm(system.coordinates[nodes, None] - places, axis=2).min(axis=1)
    return np.asarray(nodes[_ranked(nodes, -distances)[: _MOST_WORK // system.deflections]])


def _is_clear_of_lines(plate: Plate, x: Array, y: Array) -> Flags:
    lines = shapely.MultiLineString([(line.start, line.end) for line in plate.lines])
    return ~np.asarray(shapely.dwithin(lines, shapely.points(x, y), _CLEAR))


def _ranked(nodes: Indices, values: Array) -> Indices:
    """The largest first. Of mirror images the first counts, whatever the last digits say."""
    return np.argsort(-values * (1 - 1e-9 * nodes))


def _largest_of_each(nodes: Indices, values: Array, groups: Indices) -> Indices:
    order = _ranked(nodes, values)
    return np.asarray(nodes[order[np.unique(groups[order], return_index=True)[1]]])


def footprints(system: System, nodes: Indices) -> Array:
    """A column for a unit load around each node."""
    loads = system.means_over(system.coordinates[nodes][:, None] + _FOOTPRINT)
    missed = loads.sum(axis=0) < 0.5  # at a sharp corner
    loads[nodes[missed], missed.nonzero()[0]] = 1.0
    return loads


def under_foot(system: System, nodes: Indices) -> Array:
    """The deflection at each node under a foot's load of 1 N there."""
    at_nodes = np.zeros((system.deflections, len(nodes)))
    at_nodes[nodes, np.arange(len(nodes))] = 1.0
    raw = system.work(footprints(system, nodes), at_nodes)
    return np.asarray(raw + np.maximum(_dimples(system, nodes), -raw / 4))


def _dimples(system: System, nodes: Indices) -> Array:
    """What the shear deflection changes by from the mesh's own diameter of load to a foot's, as in a membrane."""
    first, everywhere = np.zeros(system.deflections, np.int64), system.nodes.ravel()
    first[system.nodes[::-1]] = np.arange(len(system.nodes))[::-1, None]
    areas = np.bincount(everywhere, system.areas.repeat(system.nodes.shape[1]))[nodes] / np.bincount(everywhere)[nodes]
    shears = np.sqrt([region.rigidity.sx * region.rigidity.sy for region in system.plate.regions])
    around = system.mesh.locate((system.coordinates[nodes, None] + _FOOTPRINT).reshape(-1, 2)).reshape(len(nodes), -1)
    shares = np.maximum((around >= 0).mean(axis=1), 1 / 8)
    is_corner = (system.nodes[first[nodes], :3] == nodes[:, None]).any(axis=1)
    blurred = np.maximum(np.where(is_corner, _BLUR_AT_CORNER, _BLUR) * np.sqrt(2 * areas), 0.1)
    return np.asarray(np.log(blurred / FOOT) / (2 * np.pi * shares * shears[system.mesh.regions[first[nodes]]]))


def softest(system: System, nodes: Indices) -> tuple[float, int]:
    """The largest deflection under a foot's load of 1 N at one of the nodes, and that node."""
    raw = system.flexibilities(nodes)
    (likely,) = np.nonzero(raw > raw.max() / 2)
    nodes, raw = nodes[likely], raw[likely]
    # A true point dents a small element far more than a foot does, so the ranking is only a first one.
    finalists = nodes[_ranked(nodes, raw + np.maximum(_dimples(system, nodes), -raw / 4))[:_FINALISTS]]
    deflections = under_foot(system, finalists)
    best = _ranked(finalists, deflections)[0]
    return float(deflections[best]), int(finalists[best])
