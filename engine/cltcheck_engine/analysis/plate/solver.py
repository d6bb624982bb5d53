"""Factorises a stiffness matrix that is given element by element, by the multifrontal Cholesky method.

Each part of a dissection eliminates the unknowns that lie wholly inside it, in a small dense matrix, its front, and
hands the stiffness of its boundary to the part above. Many load cases then cost little more than one.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dsyrk
from scipy.linalg.lapack import dpotrf, dtrtri

from .dissection import Dissection
from .element import MASS, Array, Indices
from .mesh import distinct


class Block(NamedTuple):
    """Elements of one kind: the unknowns of each, and its matrix."""

    unknowns: Indices
    matrices: Array


class MassMatrix:
    """Multiplies by it. Assembling it would take longer than the few products of a plate."""

    def __init__(self, nodes: Indices, masses: Array, others: Sequence[Block], size: int) -> None:
        """`nodes` and `masses` are those of the triangles."""
        self._nodes, self._others = np.ascontiguousarray(nodes.T), others
        rows = np.concatenate([self._nodes, *(block.unknowns for block in others)], axis=None)
        scales = np.ones(len(rows))
        scales[: nodes.size].reshape(-1, len(masses))[:] = masses
        self._sum = sparse.csc_array((scales, rows, np.arange(len(rows) + 1)), (size, len(rows)))

    def __matmul__(self, columns: Array) -> Array:
        parts, start = np.empty((self._sum.shape[1], columns.shape[1])), self._nodes.size
        MASS.dot(columns.take(self._nodes, 0).reshape(len(MASS), -1), out=parts[:start].reshape(len(MASS), -1))
        for unknowns, matrices in self._others:
            own = parts[start : (start := start + unknowns.size)]
            np.matmul(matrices, columns.take(unknowns, 0), out=own.reshape(*unknowns.shape, -1))
        return np.asarray(self._sum @ parts)


class _Front(NamedTuple):
    own: slice  # of the unknowns in their order of elimination
    boundary: Indices
    inverse: Array  # of the Cholesky factor of its own unknowns; multiplying by it is far quicker than dividing
    coupling: Array  # its own unknowns by its boundary

    def last(self, count: int) -> "_Front":
        """As if it had only so many of its own unknowns."""
        first = len(self.inverse) - count
        own = slice(self.own.stop - count, self.own.stop)
        return _Front(own, self.boundary, self.inverse[first:, first:].copy(), self.coupling[first:])


class Factor:
    """The first block must be the triangles, in the dissection's order. Raises LinAlgError for a mechanism."""

    def __init__(self, blocks: Sequence[Block], dissection: Dissection, size: int, loaded: int) -> None:
        """Only the first `loaded` unknowns will take loads."""
        leaves, self._pieces = _leaves_of(blocks, dissection.leaves, size), dissection.pieces
        self._parts, self._parents = dissection.smallest_holding(*_reach(blocks, leaves, size)), dissection.parents
        keys = 2 * self._parts + (np.arange(size) < loaded)
        self._ranks = np.empty(size, np.int64)
        self._ranks[keys.astype(np.min_scalar_type(2 * len(self._pieces))).argsort(kind="stable")] = np.arange(size)
        counts = np.bincount(keys, minlength=2 * len(self._pieces)).reshape(-1, 2).tolist()
        elements = _Elements([Block(self._ranks[b.unknowns], b.matrices) for b in blocks], leaves, len(counts), size)
        self._fronts: list[_Front] = []
        self._loaded: list[_Front] = []  # without the unknowns of a leaf that no load reaches
        self._places: list[list[Indices]] = []  # of the boundaries of each front's pieces, among its unknowns
        waiting: list[tuple[Indices, Array]] = []
        stop = 0
        for part, (pieces, (unloaded, own)) in enumerate(zip(self._pieces, counts, strict=True)):
            unknowns, matrix, places = (
                _sum([waiting.pop() for _ in range(pieces)][::-1]) if pieces else (*elements.front_of(part), [])
            )
            start, stop = stop, stop + unloaded + own
            inverse, coupling, rest = _eliminated(matrix, stop - start)
            self._fronts.append(front := _Front(slice(start, stop), unknowns[stop - start :], inverse, coupling))
            self._loaded.append(front if pieces else front.last(own))
            self._places.append(places)
            waiting.append((front.boundary, rest))

    def solve(self, loads: Array, is_whole: bool = True) -> Array:
        """From columns of loads to the displacements of all unknowns, or else of those that take loads."""
        x = self._forwards(loads, self._loaded)
        for own, boundary, inverse, coupling in reversed(self._fronts if is_whole else self._loaded):
            rows = x[own]
            inverse.T.dot(rows - coupling.dot(x.take(boundary, 0)), out=rows)
        return x.take(self._ranks if is_whole else self._ranks[: len(loads)], 0)

    def halves(self, loads: Array) -> Array:
        """Half a solution for each column. The product of two is the work of one load on the other's displacements.

        It touches only the fronts above the loads, so it is cheap for those in a corner of a large plate.
        """
        reached, parents = set(self._parts[loads.nonzero()[0]].tolist()), self._parents.tolist()
        for part in list(reached):
            while part < len(parents) - 1 and (part := parents[part]) not in reached:
                reached.add(part)
        fronts = [self._loaded[part] for part in sorted(reached)]
        x = self._forwards(loads, fronts)
        return np.concatenate([x[:0], *(x[front.own] for front in fronts)])

    def _forwards(self, loads: Array, fronts: Sequence[_Front]) -> Array:
        x = np.zeros((len(self._ranks), loads.shape[1]))
        rows = x.view(row := np.dtype((np.void, x.strides[0])))  # as single items they are twice as quick to put
        rows.put(self._ranks[: len(loads)], np.ascontiguousarray(loads).view(row))
        for own, boundary, inverse, coupling in fronts:
            x[own] = half = inverse.dot(x[own])
            rows.put(boundary, (x.take(boundary, 0) - coupling.T.dot(half)).view(row))
        return x

    def flexibilities(self, unknowns: Indices) -> Array:
        """The displacement of each unknown under a unit load on itself, from the halves of thousands of them."""
        order = self._ranks[unknowns].argsort()
        ranks, found = self._ranks[unknowns[order]], np.zeros(len(unknowns))
        ends = [0, *ranks.searchsorted([front.own.stop for front in self._fronts]).tolist()]
        waiting: list[Array] = []
        nothing = np.zeros((0, 0))
        for (own, boundary, inverse, coupling), pieces, (start, stop) in zip(
            self._loaded, self._places, pairwise(ends), strict=True
        ):
            below = [waiting.pop() for _ in pieces][::-1]
            count, column = sum([one.shape[1] for one in below]) + stop - start, 0
            if not count:
                waiting.append(nothing)
                continue
            if pieces:
                loads = np.zeros((len(inverse) + len(boundary), count))
                for places, one in zip(pieces, below, strict=True):
                    if one.size:
                        loads[places, column : column + one.shape[1]] = one
                    column += one.shape[1]
                loads[ranks[start:stop] - own.start, np.arange(column, count)] = 1.0
                half = inverse.dot(loads[: len(inverse)])
                waiting.append(loads[len(inverse) :] - coupling.T.dot(half))
            else:
                half = inverse.take(ranks[start:stop] - own.start, 1)
                waiting.append(coupling.T.dot(-half))
            found[stop - count : stop] += np.einsum("ij,ij->j", half, half)
        return found[order.argsort()]


def _eliminated(matrix: Array, own: int) -> tuple[Array, Array, Array]:
    """The inverse and the coupling of a front, and the stiffness of its boundary. Only upper triangles count."""
    if not own:
        return matrix[:0, :0], matrix[:0], matrix
    lower, failed = dpotrf(matrix.T[:own, :own], 1, 1)
    if failed:
        raise np.linalg.LinAlgError("the stiffness is not positive definite")
    inverse = dtrtri(lower, 1, 0, 1)[0]
    coupling = inverse @ matrix[:own, own:]
    if own == len(matrix):
        return inverse, coupling, matrix[:0, :0]
    return inverse, coupling, dsyrk(-1.0, coupling.T, 1.0, matrix.T[own:, own:], lower=1).T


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
    """The elements' matrices, to be added up leaf by leaf."""

    def __init__(self, blocks: Sequence[Block], leaves: list[Indices], parts: int, size: int) -> None:
        keys = [some[:, None] * size + block.unknowns for block, some in zip(blocks, leaves, strict=True)]
        known = distinct(np.concatenate(keys, axis=None))
        starts = known.searchsorted(np.arange(parts + 1) * size)
        self._unknowns, self._starts, sizes = known % size, starts.tolist(), starts[1:] - starts[:-1]
        self._entries: list[list[tuple[Indices, Indices, Array]]] = [[] for _ in range(parts)]
        for key, some, (_, matrices) in zip(keys, leaves, blocks, strict=True):
            if (some[1:] < some[:-1]).any():
                order = some.argsort(kind="stable")
                key, some, matrices = key[order], some[order], matrices[order]
            local = known.searchsorted(key) - starts[some, None]
            rows, columns = (local * sizes[some, None])[:, :, None], local[:, None]
            firsts = [0, *((some[1:] != some[:-1]).nonzero()[0] + 1).tolist()]
            for leaf, (first, stop) in zip(some[firsts].tolist(), pairwise([*firsts, len(some)]), strict=True):
                self._entries[leaf].append((rows[first:stop], columns[first:stop], matrices[first:stop]))

    def front_of(self, leaf: int) -> tuple[Indices, Array]:
        unknowns = self._unknowns[self._starts[leaf] : self._starts[leaf + 1]]
        matrix = np.zeros(len(unknowns) ** 2)
        for rows, columns, values in self._entries[leaf]:
            np.add.at(matrix, (rows + columns).ravel(), values.ravel())
        return unknowns, matrix.reshape(len(unknowns), -1)


def _sum(pieces: list[tuple[Indices, Array]]) -> tuple[Indices, Array, list[Indices]]:
    """Of matrices on their own unknowns. These stay in order, so only the upper triangles need be right."""
    unknowns = distinct(np.concatenate([some for some, _ in pieces]))
    size, places = len(unknowns), [unknowns.searchsorted(some) for some, _ in pieces]
    matrix = np.zeros(size * size)
    for some, (_, values) in zip(places, pieces, strict=True):
        np.add.at(matrix, (some[:, None] * size + some).ravel(), values.ravel())
    return unknowns, matrix.reshape(size, size), places
