"""The nodes of a mesh: its points, then those along each edge, then those inside each triangle."""

from typing import NamedTuple

import numpy as np

from ...memo import remembered_last
from .element import DEFLECTION, EDGES, ROTATION, Indices, Lagrange
from .mesh import Mesh, distinct, edge_keys


class MeshNodes(NamedTuple):
    """A key stands for a place that a node may have, and a node's number is its rank among the keys in use."""

    edges: Indices  # the keys of those of the triangles and the beams
    plate_edges: Indices  # of the triangles alone
    own_edges: Indices  # the numbers of each triangle's
    keys: Indices  # of the deflections
    nodes: Indices  # the deflections of each triangle
    on_plate: Indices  # all of those
    turns: Indices  # the keys of each triangle's rotations


@remembered_last(24)
def numbering_of(mesh: Mesh) -> MeshNodes:
    plate_edges = distinct(sides := edge_keys(mesh.triangles[:, EDGES]))
    edges = distinct(np.concatenate([plate_edges, *map(edge_keys, mesh.joists)]))
    own_edges = edges.searchsorted(sides)
    deflections, turns = (_triangle_nodes(mesh, len(edges), shape, own_edges) for shape in (DEFLECTION, ROTATION))
    on_beams = [edge_nodes(mesh, edges, DEFLECTION, pairs) for pairs in mesh.joists]
    is_used = np.bincount(np.concatenate([deflections, *on_beams], axis=None)) > 0
    nodes = (is_used.cumsum() - 1)[deflections]
    on_plate = np.bincount(nodes.ravel()).nonzero()[0]
    return MeshNodes(edges, plate_edges, own_edges, is_used.nonzero()[0], nodes, on_plate, turns)


def _triangle_nodes(mesh: Mesh, edges: int, shape: Lagrange, own_edges: Indices) -> Indices:
    count, first = len(own_edges), len(mesh.points)
    between = first + (shape.order - 1) * own_edges[..., None] + np.arange(shape.order - 1)
    inner = first + (shape.order - 1) * edges + np.arange(count * shape.inner).reshape(count, -1)
    return np.concatenate([mesh.triangles, between.reshape(count, -1), inner], axis=1)


def edge_nodes(mesh: Mesh, edges: Indices, shape: Lagrange, pairs: Indices) -> Indices:
    """The keys along some of the `edges`."""
    first = len(mesh.points) + (shape.order - 1) * edges.searchsorted(edge_keys(pairs))
    return np.concatenate([pairs, first[:, None] + np.arange(shape.order - 1)], axis=1)


def ranks_of(keys: Indices) -> tuple[Indices, int]:
    """The rank of each among the different ones, and how many those are."""
    ranks = (np.bincount(keys.ravel(), minlength=1) > 0).cumsum()
    return ranks[keys] - 1, int(ranks[-1])
