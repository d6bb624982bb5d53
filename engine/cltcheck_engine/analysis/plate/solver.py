"""Factorises a stiffness matrix that is given element by element, by the multifrontal Cholesky method.

Each part of a dissection eliminates the unknowns that lie wholly inside it, in a small dense matrix, its front, and
hands the stiffness of its boundary to the part above. Many load cases then cost little more than one.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf

from .dissection import Dissection
from .element import Array, Indices
from .mesh import distinct


class Block(NamedTuple):
    """Elements of one kind: the unknowns of each, and its matrix."""

    unknowns: Indices
    matrices: Array


class BlockMatrix:
    """Multiplies by the matrix of some blocks. Assembling it would take longer than the few products of a plate."""

    def __init__(self, blocks: Sequence[Block], size: int) -> None:
        rows = np.concatenate([block.unknowns for block in blocks], axis=None)
        self._blocks = blocks
        self._sum = sparse.csc_array((np.ones(len(rows)), rows, np.arange(len(rows) + 1)), (size, len(rows)))

    def __matmul__(self, columns: Array) -> Array:
        parts = [
            (matrices @ columns.take(unknowns, 0)).reshape(unknowns.size, -1) for unknowns, matrices in self._blocks
        ]
        product: Array = self._sum @ np.concatenate(parts)
        return product


class _Front(NamedTuple):
    own: slice  # of the unknowns in their order of elimination
    boundary: Indices
    lower: Array  # the Cholesky factor of its own unknowns
    coupling: Array  # the rows of the factor for its boundary
    halves: tuple[Indices, ...]  # where their boundaries lie among its own unknowns and its boundary


class Factor:
    """The first block must be the triangles of the dissection. Raises LinAlgError for a mechanism."""

    def __init__(self, blocks: Sequence[Block], dissection: Dissection, size: int) -> None:
        leaves = _leaves_of(blocks, dissection.leaves, size)
        parts = dissection.smallest_holding(*_reach(blocks, leaves, size))
        self._ranks = np.empty(size, np.int64)
        self._ranks[parts.argsort(kind="stable")] = np.arange(size)
        ends = [0, *np.bincount(parts, minlength=len(dissection.halves)).cumsum().tolist()]
        elements = _Elements([Block(self._ranks[b.unknowns], b.matrices) for b in blocks], leaves, len(ends) - 1, size)
        self._fronts: list[_Front] = []
        waiting: list[tuple[Indices, Array]] = []
        for part, ((start, stop), halves) in enumerate(zip(pairwise(ends), dissection.halves, strict=True)):
            unknowns, matrix, places = (
                _sum(waiting.pop(-2), waiting.pop()) if halves else (*elements.front_of(part), ())
            )
            own, lower, coupling = stop - start, matrix[:0, :0], matrix[:, :0]
            if own:
                lower, failed = dpotrf(matrix.T[:own, :own], lower=1, clean=0)
                if failed:
                    raise np.linalg.LinAlgError("the stiffness is not positive definite")
                coupling = dtrsm(1.0, lower, matrix.T[own:, :own], side=1, lower=1, trans_a=1)
                unknowns, matrix = unknowns[own:], dsyrk(-1.0, coupling, 1.0, matrix.T[own:, own:], lower=1).T
            self._fronts.append(_Front(slice(start, stop), unknowns, lower, coupling, places))
            waiting.append((unknowns, matrix))

    def solve(self, loads: Array, wanted: int | None = None) -> Array:
        """From columns of loads on the first unknowns to the displacements of all, or of the first `wanted`."""
        x = np.zeros((len(self._ranks) + 1, loads.shape[1]))
        x[self._ranks[: len(loads)]] = loads
        fronts = [(x[front.own], *front[1:4]) for front in self._fronts if len(front.lower)]
        for rows, boundary, lower, coupling in fronts:
            _divide(rows, lower)
            x[boundary] = x.take(boundary, 0) - coupling.dot(rows)
        for rows, boundary, lower, coupling in reversed(fronts):
            rows -= coupling.T.dot(x.take(boundary, 0))
            _divide(rows, lower, transposed=True)
        return x.take(self._ranks[:wanted], 0)

    def flexibilities(self, unknowns: Indices) -> Array:
        """The displacement of each unknown under a unit load on itself.

        That is the square of half a solution, and such a half touches only the fronts above the load.
        """
        order = self._ranks[unknowns].argsort()
        ranks, found = self._ranks[unknowns[order]], np.zeros(len(unknowns))
        ends = [0, *ranks.searchsorted([front.own.stop for front in self._fronts]).tolist()]
        waiting: list[Array] = []
        for (own, boundary, lower, coupling, halves), (start, stop) in zip(self._fronts, pairwise(ends), strict=True):
            below = [waiting.pop(-2), waiting.pop()] if halves else []
            count, column = sum(one.shape[1] for one in below) + stop - start, 0
            loads = np.zeros((len(lower) + len(boundary), count))
            if count:
                for places, one in zip(halves, below, strict=True):
                    loads[places, column : (column := column + one.shape[1])] = one
                loads[ranks[start:stop] - own.start, np.arange(column, count)] = 1.0
            if count and len(lower):
                _divide(rows := loads[: len(lower)], lower)
                found[order[stop - count : stop]] += np.einsum("ij,ij->j", rows, rows)
                loads[len(lower) :] -= coupling.dot(rows)
            waiting.append(loads[len(lower) :])
        return found


def _divide(rows: Array, lower: Array, transposed: bool = False) -> None:
    """By a triangular matrix, in place."""
    dtrsm(1.0, lower, rows.T, 1, 1, 0 if transposed else 1, 0, 1)


def _leaves_of(blocks: Sequence[Block], of_triangles: Indices, size: int) -> list[Indices]:
    """A spring or a piece of beam joins a leaf that has its unknowns already. Any other would only be slower."""
    holder = np.full(size, -1)
    holder[blocks[0].unknowns] = of_triangles[:, None]
    leaves = [of_triangles]
    for unknowns, _ in blocks[1:]:
        found = holder[unknowns[:, min(2, unknowns.shape[1] - 1)]]  # a node within an edge, not at its end
        (held,) = np.nonzero(found >= 0)
        if not len(held):
            found[:] = of_triangles[0]
        elif len(held) < len(found):  # a beam runs on past the slab
            found = found[held[np.minimum(held.searchsorted(np.arange(len(found))), len(held) - 1)]]
        leaves.append(found)
    return leaves


def _reach(blocks: Sequence[Block], leaves: list[Indices], size: int) -> tuple[Indices, Indices]:
    """The first and the last leaf that each unknown belongs to."""
    unknowns = np.concatenate([block.unknowns for block in blocks], axis=None)
    holders = np.concatenate([some.repeat(b.unknowns.shape[1]) for b, some in zip(blocks, leaves, strict=True)])
    first, last = np.full(size, holders.max()), np.zeros(size, np.int64)
    np.minimum.at(first, unknowns, holders)
    np.maximum.at(last, unknowns, holders)
    return first, last


class _Elements:
    """The elements' matrices, to be added up leaf by leaf.

    Every front ends in a spare unknown whose row and column are zero, from which `_sum` takes its zeros.
    """

    def __init__(self, blocks: Sequence[Block], leaves: list[Indices], parts: int, size: int) -> None:
        keys = [some[:, None] * (size + 1) + block.unknowns for block, some in zip(blocks, leaves, strict=True)]
        bounds = np.arange(parts + 1) * (size + 1)
        known = distinct(np.concatenate([*keys, bounds[1:] - 1], axis=None))
        starts = known.searchsorted(bounds)
        self._unknowns, self._starts, sizes = known % (size + 1), starts.tolist(), np.diff(starts)
        self._entries: list[list[tuple[Indices, Array]]] = [[] for _ in range(parts)]
        for key, some, (_, matrices) in zip(keys, leaves, blocks, strict=True):
            order = some.argsort(kind="stable")
            some = some[order]
            local = known.searchsorted(key[order]) - starts[some, None]
            places, values = (local * sizes[some, None])[:, :, None] + local[:, None], matrices[order]
            firsts = [0, *(np.flatnonzero(some[1:] != some[:-1]) + 1).tolist()]
            for leaf, (first, stop) in zip(some[firsts].tolist(), pairwise([*firsts, len(some)]), strict=True):
                self._entries[leaf].append((places[first:stop].ravel(), values[first:stop].ravel()))

    def front_of(self, leaf: int) -> tuple[Indices, Array]:
        unknowns = self._unknowns[self._starts[leaf] : self._starts[leaf + 1]]
        (places, values), *others = self._entries[leaf]
        matrix = np.bincount(places, values, len(unknowns) ** 2)
        for places, values in others:
            np.add.at(matrix, places, values)
        return unknowns, matrix.reshape(len(unknowns), -1)  # type: ignore[return-value]


def _sum(one: tuple[Indices, Array], other: tuple[Indices, Array]) -> tuple[Indices, Array, tuple[Indices, ...]]:
    """Of two matrices on their own unknowns. These stay in order, so only the upper triangles need be right."""
    unknowns = distinct(np.concatenate([one[0], other[0]]))
    first, second = unknowns.searchsorted(one[0]), unknowns.searchsorted(other[0])
    sources = np.full((2, len(unknowns)), -1)
    sources[0, first], sources[1, second] = np.arange(len(first)), np.arange(len(second))
    matrix = one[1].take(sources[0], 1).take(sources[0], 0)
    matrix[second] = matrix.take(second, 0) + other[1].take(sources[1], 1)
    return unknowns, matrix, (first, second)
