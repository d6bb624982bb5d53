"""How far it is from a point, in one direction, to some straight lines."""

import numpy as np

from .beam import Array


def distances_along(points: Array, direction: Array, lines: Array) -> Array:
    """A row for each point and a column for each line, which is a pair of points. Infinite where the ray misses."""
    axes = np.array([direction, (-direction[1], direction[0])]).T
    (u, v), (start, end) = (points @ axes).T, (lines @ axes).transpose(1, 2, 0)
    rows, columns = np.nonzero((start[1] > v[:, None]) != (end[1] > v[:, None]))  # few of them cross
    (u0, v0), (u1, v1) = start.take(columns, 1), end.take(columns, 1)
    ahead = u0 + (v[rows] - v0) * (u1 - u0) / (v1 - v0) - u[rows]
    found = np.full((len(points), len(lines)), np.inf)
    found[rows, columns] = np.where(ahead >= 0, ahead, np.inf)
    return found
