"""Cuts a mesh in pieces where few edges cross, and each piece again, to give the solver its order of work."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .element import Array, Indices

LEAF = 6  # triangles; smaller parts cost more in calls than they save in arithmetic
QUARTERED = 80  # triangles, up to which a part is cut twice: one for each half would mostly copy its matrix


class Dissection(NamedTuple):
    """Parts are numbered so that each comes after its pieces."""

    pieces: list[int]  # how many each part has; a leaf has none
    starts: Indices  # the first leaf in each part
    parents: Indices
    order: Indices  # of the triangles, leaf by leaf
    leaves: Indices  # the part that holds each of those

    def smallest_holding(self, first: Indices, last: Indices) -> Indices:
        """For each pair of leaves, the smallest part that holds both."""
        found, (short,) = last.copy(), np.nonzero(first < last)
        while len(short):
            found[short] = parts = self.parents[found[short]]
            short = short[self.starts[parts] > first[short]]
        return found


def dissected(centres: Array, neighbours: Indices) -> Dissection:
    """`neighbours` are the pairs of triangles that share an edge."""
    pieces, starts, parents = list[int](), list[int](), list[int]()
    leaves, centres = np.zeros(len(centres), np.int64), np.ascontiguousarray(centres.T)

    def add(triangles: Indices, links: Indices) -> int:
        start, own = len(pieces), list[int]()
        if len(triangles) <= LEAF:
            leaves[triangles] = start
        else:
            for half in _halves(centres, triangles, links):
                is_cut = len(half[0]) > LEAF and len(triangles) <= QUARTERED
                own += [add(*one) for one in (_halves(centres, *half) if is_cut else [half])]
        for piece in own:
            parents[piece] = len(pieces)
        pieces.append(len(own))
        starts.append(start)
        parents.append(0)
        return len(pieces) - 1

    add(np.arange(len(leaves)), neighbours.T)
    order = leaves.argsort(kind="stable")
    return Dissection(pieces, np.array(starts), np.array(parents), order, leaves[order])


def _halves(centres: Array, triangles: Indices, links: Indices) -> list[tuple[Indices, Indices]]:
    """The triangles on each side of the best cut along either axis, and the links among them."""
    count = len(triangles)
    order = centres.take(triangles, 1).argsort(kind="stable")
    first, second = order.argsort().take(links, 1).swapaxes(0, 1)
    low, high = np.minimum(first, second), np.maximum(first, second)
    shift, least, weights = _cuts(count)
    changes = np.bincount((low + shift).ravel(), None, 2 * count) - np.bincount((high + shift).ravel(), None, 2 * count)
    crossing = changes.cumsum().reshape(2, count)[:, least - 1 : count - least]
    axis, best = divmod(int(((crossing + 1) / weights).argmin()), len(weights))
    triangles, links, cut = triangles.take(order[axis]), np.array((low[axis], high[axis])), least + best
    before, after = links.compress(links[1] < cut, 1), links.compress(links[0] >= cut, 1)
    return [(triangles[:cut], before), (triangles[cut:], after - cut)]


@lru_cache(maxsize=256)
def _cuts(count: int) -> tuple[Indices, int, Indices]:
    """Where each axis is counted from, the fewest triangles on a side, and how well each cut balances the sides."""
    cuts = np.arange(count // 4, count - count // 4 + 1)
    return np.array([[0], [count]]), count // 4, cuts * (count - cuts)
