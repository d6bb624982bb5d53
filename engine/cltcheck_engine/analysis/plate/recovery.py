"""From a plate's displacements to design forces and reactions.

Forces are infinite at a column's edge, an inner corner or a wall's end, so each is a mean over a short cut.
"""

from collections.abc import Iterator
from itertools import accumulate, pairwise, starmap
from math import dist, radians, sqrt, tan
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse

from ...memo import reused
from ...model.plate import area_of
from ..strips import EDGE_ZONE
from .element import MONOMIALS, ROTATION, Array, Flags, Indices
from .mesh import SMALL_HOLE, among, distinct
from .solver import Block
from .system import System

EFFECTS = "moment_x", "moment_y", "twist", "shear_x", "shear_y"
CUT = 0.5  # m
_ACROSS = CUT * np.linspace(-0.4, 0.4, 5)
_ROWS = dict(zip(EFFECTS, starmap(slice, pairwise([0, *accumulate(MONOMIALS)])), strict=True))
_CACHED = 1024  # triangles times load cases that stay in the processor's cache
_SMALL = 0.02  # m2; one station serves such a triangle


class Reactions(NamedTuple):
    """The supports that touch the plate, and the places along them: one for each edge of a line, and each column."""

    forces: sparse.csr_array  # from the unknowns to the force at each place
    spreads: list[Array]  # for each support, from the forces at its places to those per metre
    bearings: Array  # contact length at each place; 0 for a connection
    lengths: Array  # of each support
    is_main: Indices  # the supports that the span rests on
    places: Array
    is_inner: Flags  # at each place, the slab runs on past the support on both sides
    centres: Array  # of the supports
    numbers: list[int]  # of the supports, among the plate's lines and then its columns

    @property
    def _starts(self) -> list[int]:
        return [0, *accumulate(map(len, self.spreads))]

    def local(self, displacements: Array) -> Array:
        """Per metre at each place."""
        forces = self.forces @ displacements
        return np.concatenate(
            [one @ forces[a:b] for one, (a, b) in zip(self.spreads, pairwise(self._starts), strict=True)]
        )

    def main(self, displacements: Array) -> Array:
        """The mean per metre of each support that the span rests on."""
        totals = np.add.reduceat(self.forces @ displacements, self._starts[:-1])
        return np.asarray((totals / self.lengths[:, None])[self.is_main])


def stations_of(system: System) -> Array:
    corners, large = system.mesh.points[system.mesh.triangles], system.areas > _SMALL
    inset = 1 / 3 + 0.995 * (ROTATION.nodes - 1 / 3)
    spread = corners[large, :1] + inset @ (corners[large, 1:] - corners[large, :1])
    stations = np.concatenate([spread.reshape(-1, 2), system.centres[~large]])
    # Around a small hole one wide cut measures the net section, instead of many the peak on its rim.
    for hole in _small_holes(system):
        stations = stations[np.hypot(*(stations - hole).T) > CUT + 0.05]
    return np.concatenate([stations, _small_holes(system)])


def _small_holes(system: System) -> Array:
    rings = (np.array(ring) for region in system.plate.regions for ring in region.rings[1:])
    return np.reshape([ring.mean(axis=0) for ring in rings if np.ptp(ring, axis=0).max() < SMALL_HOLE], (-1, 2))


class SectionForces:
    """The mean of each effect over a short cut at each station. Points of a cut that are off the plate do not count."""

    def __init__(self, system: System, stations: Array) -> None:
        self._system, self._polynomials = system, system.force_polynomials()
        # Its supports may be rigid or give way, and its layup another, on the same mesh.
        self._means_of = reused(("cuts", system.plate.is_rough), system.mesh, lambda: self._cuts(stations))

    def _cuts(self, stations: Array) -> dict[str, sparse.csr_array]:
        system = self._system
        scales = np.ones((len(stations), 1, 1))
        scales[len(stations) - len(_small_holes(system)) :] = 3
        along = self._means(stations[:, None] + scales * np.outer(_ACROSS, (0, 1)))
        # Across a gap in a wall the slab's end spans sideways, and a whole cut's length of it takes part.
        cuts = stations[:, None] + scales * np.outer(_ACROSS, (1, 0))
        triangles = system.mesh.locate(cuts.reshape(-1, 2)).reshape(cuts.shape[:2])
        (moved,) = np.nonzero(shifts := (triangles < 0) @ np.sign(_ACROSS))
        cuts[moved, :, 0] -= shifts[moved, None] * CUT / len(_ACROSS)
        triangles[moved] = system.mesh.locate(cuts[moved].reshape(-1, 2)).reshape(-1, len(_ACROSS))
        across = self._means(cuts, triangles)
        return dict(zip(EFFECTS, (along[0], across[0], along[0], along[1], across[1]), strict=True))

    def _means(self, cuts: Array, triangles: Indices | None = None) -> list[sparse.csr_array]:
        """From the triangles' polynomials to the means over the cuts: for moments, and for shears."""
        rows, triangles, reference, shares = self._system.located(cuts, triangles)
        count = len(self._system.areas)
        (firsts,) = np.nonzero(np.diff(rows * count + triangles, prepend=-1))  # of the points in one triangle
        merged = sparse.csr_array((shares, np.arange(len(rows)), np.append(firsts, len(rows))))
        weights = (merged @ np.ascontiguousarray(ROTATION.monomials(reference))).astype(np.float32)
        starts, triangles = np.bincount(rows[firsts] + 1, None, len(cuts) + 1).cumsum(dtype=np.int32), triangles[firsts]
        return [
            sparse.csr_array(
                (weights[:, :size].ravel(), _numbers(count, size).take(triangles, 0).ravel(), size * starts),
                (len(cuts), size * count),
            )
            for size in (MONOMIALS[0], MONOMIALS[-1])
        ]

    def under(self, displacements: Array) -> Iterator[Array]:
        """Each of the EFFECTS, as stations by load cases. Single precision is plenty here, and twice as quick."""
        (triangles, _), cases = self._system.unknowns.shape, displacements.shape[1]
        factors = [np.empty((triangles, count, cases), np.float32) for count in MONOMIALS]
        for some in (slice(start, start + _CACHED // cases) for start in range(0, triangles, _CACHED // cases)):
            every = self._polynomials[some] @ displacements[self._system.unknowns[some]]
            for own, rows in zip(factors, _ROWS.values(), strict=True):
                own[some] = every[:, rows]
        for name, own in zip(EFFECTS, factors, strict=True):
            yield self._means_of[name] @ own.reshape(-1, cases)

    def at(self, name: str, station: int, displacements: Array) -> Array:
        means, polynomials = self._means_of[name], self._polynomials[:, _ROWS[name]]
        entries, size = slice(*means.indptr[station : station + 2]), polynomials.shape[1]
        triangles = means.indices[entries][::size] // size
        factors = polynomials[triangles] @ displacements[self._system.unknowns[triangles]]
        return np.asarray(means.data[entries] @ factors.reshape(-1, displacements.shape[1]))


def _numbers(rows: int, columns: int) -> "np.typing.NDArray[np.int32]":
    return np.arange(rows * columns, dtype=np.int32).reshape(rows, columns)


def _edge_forces(system: System, edges: list[Indices], blocks: list[list[Block]]) -> sparse.csr_array:
    """From the unknowns to the force on each edge of each line of support. Edges share the force on a node equally."""
    size = system.size
    keys = np.concatenate([line * size + nodes for line, nodes in enumerate(edges)])
    known = distinct(keys)
    nodes = known.searchsorted(keys)
    by_edge = sparse.csr_array(
        (1 / np.bincount(nodes.ravel())[nodes].ravel(), nodes.ravel(), np.arange(len(nodes) + 1) * nodes.shape[1])
    )
    entries = [(line * size, *block) for line, some in enumerate(blocks) for block in some]
    rows = np.concatenate([first + unknowns.repeat(unknowns.shape[1]) for first, unknowns, _ in entries])
    columns = np.concatenate([unknowns.repeat(unknowns.shape[1], 0) for _, unknowns, _ in entries], axis=None)
    values, used = np.concatenate([matrices for _, _, matrices in entries], axis=None), among(rows, known)
    return sparse.csr_array(
        by_edge @ sparse.csr_array((values[used], (known.searchsorted(rows[used]), columns[used])), (len(known), size))
    )


def _rows_of(blocks: list[Block], size: int) -> sparse.csr_array:
    starts = np.cumsum([0, *(len(nodes) for nodes, _ in blocks)])
    nodes, values = (np.concatenate([np.zeros(0, int), *(block[k] for block in blocks)]) for k in (0, 1))
    return sparse.csr_array((values.astype(float), nodes, starts), (len(blocks), size))


def _overlaps(middles: Array, sizes: Array) -> Array:
    """From the forces on the edges of a line to the force per metre over a cut's length around each."""
    reach = np.maximum(sizes, CUT)[:, None] / 2
    overlaps = np.minimum(middles + sizes / 2, middles[:, None] + reach)
    overlaps = np.maximum(overlaps - np.maximum(middles - sizes / 2, middles[:, None] - reach), 0.0)
    return np.asarray(overlaps / sizes / overlaps.sum(axis=1, keepdims=True))


def reactions(system: System) -> Reactions:
    plate, bearings, lengths, is_main = system.plate, [], [], []
    stiffnesses = [*zip(system.wall_springs), *zip(system.beam_stiffness, system.beam_springs, strict=True)]
    places, numbers, sideways, nodes, spreads = [], [], [], [], []
    for number, (member, (edges, on_edges, sizes)) in enumerate(zip(plate.lines, system.edges_of_lines(), strict=True)):
        if not len(edges):
            continue
        axis = np.subtract(member.end, member.start) / dist(member.start, member.end)
        nodes.append(on_edges)
        places.append(system.mesh.points[edges].sum(axis=1) / 2)
        numbers.append(number)
        sideways += [(-axis[1], axis[0])] * len(edges)
        spreads.append(_overlaps(places[-1] @ axis, sizes))
        bearings += [member.bearing or 0.0] * len(edges)
        lengths.append(sizes.sum())
        is_main.append(abs(axis[1]) > abs(axis[0]) and sizes.sum() >= 2 * CUT)
    forces = [_edge_forces(system, nodes, [list(stiffnesses[number]) for number in numbers])] if nodes else []
    forces += [_rows_of(system.column_forces(), system.size)] if plate.columns else []
    for column in plate.columns:
        side = area_of(column.contact) ** 0.5
        spreads.append(np.array([[1 / side]]))
        bearings.append(side * column.bears)
        lengths.append(side)
        is_main.append(True)
        places.append(np.array([column.centre]))
        sideways.append((0.7, 0.7))
    numbers += range(len(plate.lines), len(plate.lines) + len(plate.columns))
    points, steps = np.concatenate(places), EDGE_ZONE * np.array(sideways)
    return Reactions(
        forces[0] if len(forces) == 1 else sparse.vstack(forces, "csr"),
        spreads,
        np.array(bearings),
        np.array(lengths),
        np.nonzero(is_main)[0],
        points,
        (system.mesh.locate(points + steps) >= 0) & (system.mesh.locate(points - steps) >= 0),
        np.array([some.sum(axis=0) / len(some) for some in places]),
        numbers,
    )


def punching_shears(system: System, depth: float) -> sparse.csr_array:
    """Each column's force over the part of its control perimeter that lies in the slab.

    The load spreads at 35 degrees to the middle of the panel.
    """
    rows = []
    if system.plate.columns:
        contacts = [shapely.Polygon(column.contact) for column in system.plate.columns]
        around = shapely.get_exterior_ring(shapely.buffer(contacts, depth / 2 * tan(radians(35)), join_style="mitre"))
        perimeters = shapely.length(shapely.intersection(around, system.mesh.slab))
        for (nodes, force), perimeter, contact in zip(system.column_forces(), perimeters, contacts, strict=True):
            rows.append(Block(nodes, force / max(perimeter, sqrt(contact.area))))
    return _rows_of(rows, system.size)
