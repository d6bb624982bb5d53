"""Joins outlines and support lines, which may cross, overlap or nearly touch, into one set of segments."""

from itertools import pairwise
from math import dist
from typing import NamedTuple

import numpy as np
import shapely

from ...memo import remembered_last
from ...model.plate import Joist, Plate, Point
from .element import Array, Indices

SNAP = 0.055  # m; closer points are one, so that panels meet across the gaps that models leave


class Linework(NamedTuple):
    points: Array
    segments: Indices
    shapes: list[shapely.Polygon]  # the regions, through the joined points
    walls: list[list[int]]  # each wall's segments
    joists: list[list[int]]


def along(joist: Joist, distance: float) -> Point:
    (x0, y0), (x1, y1), share = joist.start, joist.end, distance / dist(joist.start, joist.end)
    return x0 + share * (x1 - x0), y0 + share * (y1 - y0)


@remembered_last(8)
def join(plate: Plate) -> Linework:
    members = [(member.start, member.end) for member in plate.lines]
    sides = [side for region in plate.regions for ring in region.rings for side in pairwise((*ring, ring[0]))]
    lines = np.array([*members, *sides, *(crease for crease in plate.creases if len(crease) == 2)], dtype=float)
    holds = [along(joist, d) for joist in plate.joists for stretch in joist.held for d in stretch]
    crossings = shapely.get_coordinates(shapely.node(shapely.multilinestrings(lines)))
    # Supports come first, so that it is the outlines that give way.
    points, index = _merged(np.concatenate([lines.reshape(-1, 2), np.reshape(holds, (-1, 2)), crossings]))
    ends = index[: 2 * len(lines)].reshape(-1, 2)
    for _ in range(5):
        chains = _chains(points, ends)
        numbers: dict[tuple[int, int], int] = {}
        owned = [[numbers.setdefault((min(p), max(p)), len(numbers)) for p in pairwise(chain)] for chain in chains]
        # Lines that were bent through near points may cross anew.
        drawn = shapely.multilinestrings(points[list(numbers), :])
        if shapely.is_simple(drawn):
            break
        new = set(map(tuple, shapely.get_coordinates(shapely.node(drawn)))) - set(map(tuple, points))
        points = np.concatenate([points, np.reshape(sorted(new), (-1, 2))])
    shapes, remaining = [], iter(chains[len(members) :])
    for region in plate.regions:
        outline, *holes = (points[[i for _ in ring for i in next(remaining)[:-1]]] for ring in region.rings)
        shapes.append(
            shapely.Polygon(outline, [h for h in holes if len(h) > 2]) if len(outline) > 2 else shapely.Polygon()
        )
    walls = len(plate.walls)
    return Linework(points, np.array(list(numbers)), shapes, owned[:walls], owned[walls : len(members)])


def _merged(points: Array) -> tuple[Array, Indices]:
    """The points left when each joins the first within reach, and which that is."""
    kept: list[list[float]] = []
    cells: dict[tuple[int, int], list[int]] = {}
    known: dict[Point, int] = {}
    index = []
    for x, y in points.tolist():
        if (x, y) not in known:
            i, j = int(x // SNAP), int(y // SNAP)
            around = (k for di in (-1, 0, 1) for dj in (-1, 0, 1) for k in cells.get((i + di, j + dj), ()))
            known[x, y] = min((k for k in around if dist(kept[k], (x, y)) < SNAP), default=len(kept))
            if known[x, y] == len(kept):
                cells.setdefault((i, j), []).append(len(kept))
                kept.append([x, y])
        index.append(known[x, y])
    return np.array(kept), np.array(index)


def _chains(points: Array, ends: Indices) -> list[list[int]]:
    """Each line as the points along it, with every one that it passes within reach."""
    chains = []
    complex_points = points @ (1, 1j)
    for first, last in ends.tolist():
        line = complex_points[last] - complex_points[first]
        if first == last:
            chains.append([first])
            continue
        seen = (complex_points - complex_points[first]) / line
        (near,) = np.nonzero((abs(seen.imag) * abs(line) < 0.95 * SNAP) & (abs(seen.real - 0.5) < 0.5 - 1e-9))
        chains.append([first, *near[np.argsort(seen.real[near])].tolist(), last])
    return chains
