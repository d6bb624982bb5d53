"""The plate that the hand formulas mean: each field between supports is one panel, pinned to the next."""

from typing import NamedTuple

import numpy as np
import shapely

from ...memo import remembered_last
from ...model.plate import Plate
from .element import EDGES, Flags, Indices
from .mesh import Mesh, among, distinct, edge_keys

HELD_SHARE = 0.5  # of a field that must lie between its own supports, or else it is a cantilever of the next


class Edges(NamedTuple):
    points: Indices  # pairs
    triangles: Indices  # the pair on its two sides; on the rim, the same one twice
    is_held: Flags

    @property
    def is_rim(self) -> Flags:
        return np.asarray(self.triangles[:, 0] == self.triangles[:, 1])


@remembered_last(24)
def edges_of(mesh: Mesh) -> Edges:
    pairs = mesh.triangles[:, EDGES].reshape(-1, 2)
    keys = edge_keys(pairs)
    order = keys.argsort(kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1, append=-1))
    first, last = order[starts[:-1]], order[starts[1:] - 1]
    held = np.concatenate([np.zeros(0, np.int64), *map(edge_keys, (*mesh.walls, *mesh.joists))])
    return Edges(pairs[first], np.column_stack([first, last]) // 3, among(keys[first], held))


def fields_of(plate: Plate, mesh: Mesh, edges: Edges) -> Indices:
    """A number for each triangle."""
    regions = mesh.regions[edges.triangles]
    angles = np.array([region.angle for region in plate.regions])[regions]
    dx, dy = np.diff(mesh.points[edges.points], axis=1)[:, 0].T
    is_one_panel = regions[:, 0] == regions[:, 1]
    is_side_joint = (abs(angles[:, 0] - angles[:, 1]) < 0.02) & (abs(np.sin(np.arctan2(dy, dx) - angles[:, 0])) < 0.3)
    joined = ~edges.is_held & (is_one_panel | is_side_joint)
    fields = _groups(edges.triangles[joined], len(mesh.triangles))
    if not (inner := edges.is_held & is_one_panel & ~edges.is_rim).any():
        return fields
    leaning = [
        field for field in np.unique(fields[edges.triangles[inner]]) if not _stands(plate, mesh, edges, fields == field)
    ]
    joined |= inner & np.isin(fields[edges.triangles], leaning).any(axis=1)
    return _groups(edges.triangles[joined], len(mesh.triangles))


def _groups(links: Indices, count: int) -> Indices:
    """Numbered in the order of their first triangles."""
    groups, (first, second) = np.arange(count), links.T
    while (apart := groups[first] != groups[second]).any():
        a, b = groups[first[apart]], groups[second[apart]]
        groups[np.maximum(a, b)] = np.minimum(a, b)
        while ((roots := groups[groups]) != groups).any():
            groups = roots
    return distinct(groups).searchsorted(groups)


def _stands(plate: Plate, mesh: Mesh, edges: Edges, field: Flags) -> bool:
    centres = np.reshape([column.centre for column in plate.columns], (-1, 2))
    beneath = mesh.locate(centres) if len(centres) else np.zeros(0, np.int64)
    lines = mesh.points[edges.points[edges.is_held & field[edges.triangles].any(axis=1)].ravel()]
    hull = shapely.MultiPoint(np.concatenate([lines, centres[(beneath >= 0) & field[beneath]]])).convex_hull
    corners = mesh.points[mesh.triangles[field]]
    areas = abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
    return bool(areas @ shapely.contains_xy(hull, *corners.mean(axis=1).T) >= HELD_SHARE * areas.sum())
