"""Cuts a mesh in two where few edges cross, and each half again, to give the solver its order of work."""

from typing import NamedTuple

import numpy as np

from .element import Array, Indices

LEAF = 8  # triangles; smaller parts cost more in calls than they save in arithmetic
_AXES = np.arange(2)


class Dissection(NamedTuple):
    """Parts are numbered so that each comes after its two halves."""

    halves: list[tuple[int, ...]]  # of each part; a leaf has none
    leaves: Indices  # the part that holds each triangle

    def smallest_holding(self, first: Indices, last: Indices) -> Indices:
        """For each pair of leaves, the smallest part that holds both."""
        starts: list[int] = []
        for part, halves in enumerate(self.halves):
            starts.append(starts[halves[0]] if halves else part)
        parents = np.zeros(len(starts), np.int64)
        for part, halves in enumerate(self.halves):
            parents[list(halves)] = part
        start, found = np.array(starts), last.copy()
        (short,) = np.nonzero(first < last)
        while len(short):
            found[short] = parents[found[short]]
            short = short[start[found[short]] > first[short]]
        return found


def dissected(centres: Array, neighbours: Indices) -> Dissection:
    """`neighbours` are the pairs of triangles that share an edge."""
    found = Dissection([], np.zeros(len(centres), np.int64))
    _add(found, np.arange(len(centres)), centres, neighbours)
    return found


def _add(found: Dissection, triangles: Indices, centres: Array, links: Indices) -> int:
    halves: tuple[int, ...] = ()
    if len(triangles) <= LEAF:
        found.leaves[triangles] = len(found.halves)
    else:
        order, links, cut = _best_cut(centres[triangles], links)
        triangles, is_before = triangles[order], links < cut
        before, after = links[is_before[:, 0] & is_before[:, 1]], links[~(is_before[:, 0] | is_before[:, 1])]
        halves = _add(found, triangles[:cut], centres, before), _add(found, triangles[cut:], centres, after - cut)
    found.halves.append(halves)
    return len(found.halves) - 1


def _best_cut(centres: Array, links: Indices) -> tuple[Indices, Indices, int]:
    """The order along the better axis, the links renumbered in it, and how many triangles lie before the cut."""
    count = len(centres)
    order = centres.argsort(axis=0, kind="stable")
    first, second = (ranks := order.argsort(axis=0))[links.T] + count * _AXES
    opened, closed = (np.bincount(end(first, second).ravel(), minlength=2 * count) for end in (np.minimum, np.maximum))
    least = count // 4
    cuts = np.arange(least, count - least + 1)
    crossing = (opened - closed).cumsum().reshape(2, count)[:, least - 1 : count - least]
    axis, best = divmod(int(((crossing + 1) / (cuts * (count - cuts))).argmin()), len(cuts))
    return order[:, axis], ranks[links, axis], least + best
