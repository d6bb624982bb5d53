"""A meshed plate with its stiffness factorised once, for modes and every load case."""

from copy import copy
from functools import cached_property
from itertools import accumulate, pairwise, starmap, zip_longest
from math import dist

import numpy as np
import shapely

from ...constants import GRAVITY
from ...memo import remembered, remembered_last
from ...model.plate import Joist, Plate, PlateError, Spring, Wall
from . import element
from .dissection import Dissection, dissected
from .element import DEFLECTION, ROTATION, Array, Flags, Indices
from .ideal import Edges, edges_of, fields_of
from .linework import SNAP
from .mesh import Mesh, among, distinct, edge_keys, mesh_of
from .numbering import edge_nodes, numbering_of, ranks_of
from .solver import Block, Factor, MassMatrix

RIGID = 1e14  # a spring that stands for a rigid support
PIN = 1e12  # the same where it couples unknowns, and a stiffer one would cost digits
THINNEST = 2000.0  # 1/m2: shear over bending rigidity. A stiffer shear changes nothing but the rounding error.
# A spring of this times the mass (in 1/s2) holds up every point, so that a mechanism shows as a huge deflection.
TRACE = 1e-4
AROUND = 0.05 * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])  # the footprint of a load at a point
MECHANISM = "The slab is a mechanism: its supports let it turn or drop freely. Model its supports, or state span."


class System:
    """The unknowns are the deflections, downwards, and then the rotations of each panel and beam."""

    def __init__(self, plate: Plate, fineness: float = 1.0) -> None:
        self.plate = plate
        self.mesh = mesh = mesh_of(plate, fineness)
        corners = mesh.points[mesh.triangles]
        self._origins, sides = corners[:, 0], corners[:, 1:] - corners[:, :1]
        self._inverses = np.linalg.inv(sides)
        self.areas = abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]) / 2
        self.centres = corners.mean(axis=1)
        angles = np.array([region.angle for region in plate.regions])
        self._axes = np.array([[np.cos(angles), np.sin(angles)], [-np.sin(angles), np.cos(angles)]]).transpose(2, 0, 1)
        self._gradients = self._axes[mesh.regions] @ self._inverses
        rigidities = np.array([region.rigidity for region in plate.regions])
        rigidities[:, 3:] = np.minimum(np.inf if plate.is_ideal else rigidities[:, 3:], THINNEST * rigidities[:, :2])
        self.panels = fields_of(plate, mesh, self.edges) if plate.is_ideal else mesh.regions  # hinged to each other
        self._rigidities = rigidities[mesh.regions]
        self._number()

        self._masses = np.array([region.mass for region in plate.regions])[mesh.regions] * self.areas
        dissection = _dissection_of(mesh)
        order = dissection.order
        panels = element.stiffnesses(
            self._gradients[order], self.areas[order], self._rigidities[order], TRACE * self._masses[order]
        )
        self._carried_mass: list[Block] = []
        self.beam_mass: list[Block] = []
        self._mass_beneath: list[Block] = []
        self.beneath = np.zeros((self.deflections, 3))  # loads that act on the supports alone, by load case
        blocks = [Block(self.unknowns[order], panels), *self._joists(), *self._walls(), *self._columns()]
        try:
            self._factor = Factor([blocks[0], *_by_width(blocks[1:])], dissection, self.size, self.deflections)
        except np.linalg.LinAlgError:
            raise PlateError(MECHANISM) from None
        self._weigh()

    def with_masses_of(self, plate: Plate) -> "System":
        """For a plate that differs in nothing else, and so has the same factor."""
        other = copy(self)
        other.plate = plate
        other._weigh()
        return other

    def _weigh(self) -> None:
        self.placed_mass = [*self._standing_masses(), *self._mass_beneath]
        others = _by_width([*self._carried_mass, *self.beam_mass, *self.placed_mass])
        self.mass = MassMatrix(self.nodes, self._masses, others, self.deflections)

    def _standing_masses(self) -> list[Block]:
        if not len(masses := np.array(self.plate.masses)):
            return []
        rows, triangles, reference, shares = self.located(masses[:, None, :2] + AROUND)
        if not len(order := triangles.argsort(kind="stable")):
            return []
        shapes, triangles = DEFLECTION.values(reference[order]), triangles[order]
        weighted = (masses[rows, 2] * shares)[order, None] * shapes
        firsts = np.flatnonzero(np.diff(triangles, prepend=-1)).tolist()
        matrices = [weighted[a:b].T.dot(shapes[a:b]) for a, b in pairwise([*firsts, len(order)])]
        return [Block(self.nodes[triangles[firsts]], np.array(matrices))]

    def _load_beneath(self, nodes: Indices, shapes: Array, loads: Array, masses: Array) -> None:
        """For each row of nodes: loads and a mass on the deflection that `shapes` interpolate."""
        np.add.at(self.beneath, nodes, shapes[:, :, None] * loads[:, None, :])
        self._mass_beneath.append(Block(nodes, masses[:, None, None] * shapes[:, :, None] * shapes[:, None, :]))

    def _load_spring(self, nodes: Indices, shape: Array, spring: Spring) -> None:
        self._load_beneath(nodes[None], shape[None], np.array([spring.loads]), np.array([spring.mass]))

    def _number(self) -> None:
        mesh, plain = self.mesh, numbering_of(self.mesh)
        self._edges, self._plate_edges, self._own_edges, self._w_keys, self.nodes, self._on_plate = plain[:6]
        self.deflections = len(self._w_keys)
        # A node has rotations of its own in each panel and beam that it belongs to.
        turns, count = ranks_of(self.panels[:, None] * (int(plain.turns.max()) + 1) + plain.turns)
        turns += self.deflections
        self.unknowns = np.concatenate([self.nodes, turns, turns + count], axis=1)
        self.size, self._beam_turns = self.deflections + 2 * count, []
        for edges in mesh.joists:
            turns, count = ranks_of(edge_nodes(mesh, self._edges, ROTATION, edges))
            self._beam_turns.append(self.size + turns)
            self.size += count

    def on_rim(self) -> element.Flags:
        """For each node, whether it lies on the plate's outline or on an opening's, corners of elements aside."""
        is_outer = np.bincount(self._own_edges.ravel())[self._own_edges] == 1
        along_edges = self.nodes[:, 3 : 3 * element.ORDER].reshape(-1, 3, element.ORDER - 1)
        return np.bincount(along_edges[is_outer].ravel(), minlength=self.deflections) > 0

    def nodes_of(self, regions: tuple[int, ...] | None = None) -> Indices:
        """The deflections in some regions, or in all."""
        return self._on_plate if regions is None else distinct(self.nodes[among(self.mesh.regions, np.array(regions))])

    def line(self, pairs: Indices) -> tuple[Indices, Array]:
        """The deflections along some edges, and the edges' lengths."""
        lengths = np.hypot(*(self.mesh.points[pairs[:, 1]] - self.mesh.points[pairs[:, 0]]).T)
        return self._w_keys.searchsorted(edge_nodes(self.mesh, self._edges, DEFLECTION, pairs)), lengths

    @cached_property
    def _wall_edges(self) -> tuple[Indices, Indices, Array, list[slice]]:
        """Those of all walls that lie on the plate, their nodes and their lengths, and the rows of each wall."""
        every = np.concatenate([np.zeros((0, 2), np.int64), *self.mesh.walls])
        is_on = among(edge_keys(every), self._plate_edges)
        ends = np.append(0, is_on.cumsum())[[0, *accumulate(map(len, self.mesh.walls))]].tolist()
        return every[is_on], *self.line(every[is_on]), list(starmap(slice, pairwise(ends)))

    def edges_of_lines(self) -> list[tuple[Indices, Indices, Array]]:
        """For each wall and then each beam: its edges that bound a triangle, their nodes and their lengths."""
        edges, nodes, lengths, walls = self._wall_edges
        on_beams = (pairs[among(edge_keys(pairs), self._plate_edges)] for pairs in self.mesh.joists)
        return [
            *((edges[rows], nodes[rows], lengths[rows]) for rows in walls),
            *((pairs, *self.line(pairs)) for pairs in on_beams),
        ]

    def _walls(self) -> list[Block]:
        edges, nodes, lengths, walls = self._wall_edges
        compliances, held = np.zeros(len(edges)), []
        for wall, rows, all_edges in zip(self.plate.walls, walls, self.mesh.walls, strict=True):
            compliances[rows] = 1 / min(wall.stiffness, RIGID)
            if wall.springs:
                compliances[rows] += self._under_wall(wall, edges[rows], nodes[rows], lengths[rows])
            if wall.hard or wall.clamped:
                direction = np.subtract(wall.end, wall.start) / dist(wall.start, wall.end)
                held.append(self._held_rotations(all_edges, direction, wall.clamped))
        matrices = (lengths / compliances)[:, None, None] * element.LINE_MASS
        self.wall_springs = [Block(nodes[rows], matrices[rows]) for rows in walls]
        return [Block(nodes, matrices), *held]

    def _under_wall(self, wall: Wall, edges: Indices, nodes: Indices, lengths: Array) -> Array:
        """Loads the springs under some edges of a wall, and returns their compliances."""
        table = np.array([(1 / s.stiffness, s.mass, *s.loads) if s else (0.0,) * 5 for s in wall.springs])
        shares = np.hypot(*(self.mesh.points[edges].mean(axis=1) - wall.start).T) / dist(wall.start, wall.end)
        found = table[np.minimum((shares * len(table)).astype(int), len(table) - 1)]
        matrices = lengths[:, None, None] * element.LINE_MASS
        np.add.at(self.beneath, nodes, matrices.sum(axis=2)[:, :, None] * found[:, None, 2:])
        self._mass_beneath.append(Block(nodes, found[:, 1, None, None] * matrices))
        return np.asarray(found[:, 0])

    def _held_rotations(self, edges: Indices, direction: Array, both: bool) -> Block:
        triangles, sides = np.nonzero(among(self._edges[self._own_edges], edge_keys(edges)))
        unknowns = np.take_along_axis(self.unknowns[triangles], element.EDGE_ROTATIONS[sides], axis=1)
        local = self._axes[self.mesh.regions[triangles]] @ direction
        held = np.ones((len(local), 1, 1)) * np.eye(2) if both else local[:, :, None] * local[:, None, :]
        matrices = PIN * held[:, :, None, :, None] * element.LINE_ROTATION[:, None, :]
        return Block(unknowns, matrices.reshape(len(unknowns), unknowns.shape[1], unknowns.shape[1]))

    def _joists(self) -> list[Block]:
        """Also notes the width of other floors on each edge, and the springs that hold the beams."""
        blocks = []
        self.carried: list[Block] = []
        self.beam_springs: list[Block] = []
        self.beam_stiffness: list[Block] = []
        floor_mass = max(region.mass for region in self.plate.regions)
        for joist, edges, turns in zip(self.plate.joists, self.mesh.joists, self._beam_turns, strict=True):
            nodes, lengths = self.line(edges)
            axis = np.subtract(joist.end, joist.start) / dist(joist.start, joist.end)
            at = (self.mesh.points[edges] - joist.start) @ axis
            ones, low, high = np.ones(len(edges)), at.min(axis=1), at.max(axis=1)
            signed = np.copysign(lengths, at[:, 1] - at[:, 0])
            stiffness = element.beam_stiffnesses(signed, joist.ei * ones, min(joist.ga, THINNEST * joist.ei) * ones)
            self.beam_stiffness.append(Block(np.hstack([nodes, turns]), stiffness))
            areas = sum(
                (width * np.clip(np.minimum(high, b) - np.maximum(low, a), 0, None) for a, b, width in joist.carried),
                0 * ones,
            )
            self.carried.append(Block(nodes, areas[:, None, None] * element.LINE_MASS))
            self._carried_mass.append(Block(nodes, floor_mass * self.carried[-1].matrices))
            self.beam_mass.append(Block(nodes, joist.mass * lengths[:, None, None] * element.LINE_MASS))
            blocks.append(Block(nodes, TRACE * (self.beam_mass[-1].matrices + self._carried_mass[-1].matrices)))
            self.beam_springs.append(self._holds(joist, nodes, at))
            if joist.loads:
                self._load_joist(joist, nodes, at)
        return [_joined(kind) for kind in (blocks, self.beam_stiffness, self.beam_springs) if kind]

    def _holds(self, joist: Joist, nodes: Indices, at: Array) -> Block:
        """`at` are the distances of the ends of its edges."""
        stiffnesses = np.zeros(nodes.shape)
        for (a, b), spring in zip_longest(joist.held, joist.springs):
            held = np.zeros(nodes.shape, bool)
            held[:, :2] = (at > a - 1.5 * SNAP) & (at < b + 1.5 * SNAP) & _nearest_or_between(at, a, b)
            held[(at.min(axis=1) > a - SNAP) & (at.max(axis=1) < b + SNAP) & (b > a)] = True
            if spring and (count := held.sum()):
                stiffnesses += held * spring.stiffness / count
                self._load_spring(nodes[held], np.full(count, 1 / count), spring)
            else:
                stiffnesses += held * RIGID
        return Block(nodes, stiffnesses[:, :, None] * np.eye(nodes.shape[1]))

    def _load_joist(self, joist: Joist, nodes: Indices, at: Array) -> None:
        """Each load is shared between the ends of the edge that it stands on."""
        distances, loads = np.array([d for d, _ in joist.loads]), np.array([load for _, load in joist.loads])
        shares = (distances[:, None] - at[:, 0]) / (at[:, 1] - at[:, 0])
        edges = abs(shares - 0.5).argmin(axis=1)
        share = shares[np.arange(len(edges)), edges].clip(0, 1)
        self._load_beneath(nodes[edges, :2], np.column_stack([1 - share, share]), loads, loads[:, 0] / GRAVITY)

    def _columns(self) -> list[Block]:
        self._column_springs = [column.spring.stiffness if column.spring else PIN for column in self.plate.columns]
        self._column_means, blocks = [], []
        for column, stiffness in zip(self.plate.columns, self._column_springs, strict=True):
            (nodes,) = np.nonzero(mean := self.mean_over(_spread(column.contact)))
            self._column_means.append((nodes, shares := mean[nodes]))
            if len(nodes):
                blocks.append(Block(nodes[None], stiffness * np.outer(shares, shares)[None]))
                if column.spring:
                    self._load_spring(nodes, shares, column.spring)
        return blocks

    def solve(self, forces: Array) -> Array:
        """All unknowns under columns of forces on the deflections."""
        return self._factor.solve(forces)

    def deflected(self, forces: Array) -> Array:
        """The deflections alone."""
        return self._factor.solve(forces, is_whole=False)

    def work(self, forces: Array, others: Array | None = None) -> Array:
        """Of each column of forces on its own deflections, or on those under the same column of others."""
        halves = self._factor.halves(forces if others is None else np.hstack([forces, others]))
        count = forces.shape[1]
        return np.asarray(np.einsum("ij,ij->j", halves[:, :count], halves[:, -count:]))

    def flexibilities(self, nodes: Indices) -> Array:
        """The deflection of each node under 1 N on itself."""
        return self._factor.flexibilities(nodes)

    @cached_property
    def coordinates(self) -> Array:
        """Of the deflections that lie on the plate."""
        corners = self.mesh.points[self.mesh.triangles]
        found = np.full((self.deflections, 2), np.nan)
        found[self.nodes] = corners[:, :1] + DEFLECTION.nodes @ (corners[:, 1:] - corners[:, :1])
        return found

    @cached_property
    def edges(self) -> Edges:
        return edges_of(self.mesh)

    @cached_property
    def under_even_load(self) -> Array:
        """The deflections under 1 Pa."""
        loads = self.area_loads(0 * self.mesh.regions)[:, 0] + sum(self.carried_loads(), 0.0)
        return self.deflected(loads[:, None])[:, 0]

    def area_loads(self, groups: Indices) -> Array:
        """A column for each group of triangles under 1 Pa."""
        count, shares = groups.max() + 1, self.areas[:, None] * element.MASS.sum(axis=0)
        loads = np.bincount((self.nodes * count + groups[:, None]).ravel(), shares.ravel(), self.deflections * count)
        return np.asarray(loads.reshape(-1, count), dtype=float)

    def carried_loads(self) -> list[Array]:
        """For each beam that carries other floors, 1 Pa on them."""
        return [self._loads(block) for block in self.carried if block.matrices.any()]

    def beam_weights(self) -> Array:
        """In kg."""
        return sum(map(self._loads, self.beam_mass), np.zeros(self.deflections))

    def _loads(self, block: Block) -> Array:
        return np.bincount(block.unknowns.ravel(), block.matrices.sum(axis=2).ravel(), self.deflections).astype(float)

    def column_forces(self) -> list[Block]:
        """For each column: its nodes, and from their deflections to its reaction."""
        pairs = zip(self._column_springs, self._column_means, strict=True)
        return [Block(nodes, stiffness * shares) for stiffness, (nodes, shares) in pairs]

    def support_force(self, displacements: Array) -> float:
        """All reactions together."""
        lines = _by_width([*self.wall_springs, *self.beam_springs])
        springs = sum((matrices @ displacements[nodes][..., None]).sum() for nodes, matrices in lines)
        return float(springs + sum(force @ displacements[nodes] for nodes, force in self.column_forces()))

    def located(self, groups: Array, triangles: Indices | None = None) -> tuple[Indices, Indices, Array, Array]:
        """Of each point on the plate: its row, its triangle, its place in that, and its share of the row."""
        points = groups.reshape(-1, 2)
        triangles = self.mesh.locate(points) if triangles is None else triangles.ravel()
        (inside,) = np.nonzero(triangles >= 0)
        rows, triangles = inside // groups.shape[1], triangles[inside]
        (x, y), inverses = (points.take(inside, 0) - self._origins.take(triangles, 0)).T, self._inverses.T.copy()
        reference = np.array([x * along[0].take(triangles) + y * along[1].take(triangles) for along in inverses]).T
        return rows, triangles, reference, 1 / np.bincount(rows)[rows]

    def means_over(self, groups: Array) -> Array:
        """For each row of points, a column of the weights of their mean deflection, which is also a unit load on them.

        Points off the plate do not count.
        """
        rows, triangles, reference, shares = self.located(groups)
        weights = DEFLECTION.values(reference) * shares[:, None]
        places = self.nodes[triangles] * len(groups) + rows[:, None]
        means = np.bincount(places.ravel(), weights.ravel(), len(groups) * self.deflections)
        return np.asarray(means.reshape(self.deflections, -1), dtype=float)

    def mean_over(self, points: Array) -> Array:
        return self.means_over(points[None])[:, 0]

    def force_polynomials(self) -> Array:
        return element.force_polynomials(self._gradients, self._rigidities)


def _nearest_or_between(at: Array, a: float, b: float) -> Flags:
    """Joining may have moved a held point a little; holding both its neighbours would clamp the beam."""
    nearest = [abs(at - end) <= abs(at - end).min() + 1e-9 for end in (a, b)]
    return np.asarray(nearest[0] | nearest[1] | ((at > a) & (at < b)))


def _joined(blocks: list[Block]) -> Block:
    if len(blocks) == 1:
        return blocks[0]
    return Block(np.concatenate([b.unknowns for b in blocks]), np.concatenate([b.matrices for b in blocks]))


@remembered_last(24)
def _dissection_of(mesh: Mesh) -> Dissection:
    edges = edges_of(mesh)
    return dissected(mesh.points[mesh.triangles].mean(axis=1), edges.triangles[~edges.is_rim])


def _by_width(blocks: list[Block]) -> list[Block]:
    """In as few as can be."""
    alike: dict[int, list[Block]] = {}
    for block in blocks:
        if len(block.unknowns):
            alike.setdefault(block.unknowns.shape[1], []).append(block)
    return list(map(_joined, alike.values()))


@remembered
def _spread(ring: tuple[tuple[float, float], ...]) -> Array:
    """Points that cover an area evenly."""
    area = shapely.Polygon(ring)
    a, b, _, c = np.array(shapely.oriented_envelope(area).exterior.coords[:4])  # type: ignore[attr-defined]
    steps = (np.arange(6) + 0.5) / 6
    points = (a + steps[:, None, None] * (b - a) + steps[None, :, None] * (c - a)).reshape(-1, 2)
    return np.asarray(points[shapely.contains_xy(area, *points.T)], dtype=float)
