"""The deflection under a point load as the hand formulas mean it: at the middle of a span, or at a cantilever's tip.

Their limits were fitted to that. A free edge beside the span deflects about four times as much.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import dist
from typing import NamedTuple

import numpy as np
import shapely

from ...memo import remembered_last
from ...model.plate import Plate, Point
from ..rays import distances_along
from ..spreading import effective_width
from .element import Array, Indices
from .fields import Lines, hull_of, reference_lengths, support_points
from .ideal import edges_of
from .memory import system_of
from .mesh import Mesh, among
from .movement import Probe, Probes
from .system import System

SHORTEST_CANTILEVER = 0.3  # m
SMALL_OPENING = 1.05  # m; the width of a floor is measured across it
_CELL = 0.3  # m; one point in each square of this size is looked at
_INSET = 0.01
_OFF_AN_EDGE = 0.5  # m; for a point that its move across the span has brought beside an opening
_FINALISTS = 24


class _Outline(NamedTuple):
    free: Array  # straight stretches, as pairs of points
    holes: shapely.Geometry  # the surroundings of small ones, whose edges are not among the free
    held: Array
    hull: shapely.Geometry  # around the supports
    axes: Array  # along the span and across it
    tips: Array  # of cantilevers, the farthest out first
    tip_regions: Indices


@remembered_last(64)
def probes(plate: Plate, own: tuple[int, ...]) -> Probes:
    system = system_of(plate.ideal)
    lines = tuple((line.start, line.end) for line in plate.lines)
    outline = _outline_of(system.mesh, lines, tuple(support_points(plate)), plate.regions[own[0]].angle)
    tips = np.concatenate([outline.tips[among(outline.tip_regions, np.array(own))], *_on_beam_tips(system, own)])
    tips = tips[_one_to_a_cell(tips)]
    sides = system.edges.triangles[system.edges.is_held]
    return Probes(
        _softest(system, outline, own, _middles(system, outline, own)),
        _softest(system, outline, own, tips) if len(tips) else None,
        bool(((np.ptp(system.panels[sides], axis=1) > 0) & (np.ptp(system.mesh.regions[sides], axis=1) == 0)).any()),
    )


@remembered_last(8)
def _outline_of(mesh: Mesh, lines: Lines, held: tuple[Point, ...], angle: float) -> _Outline:
    edges = edges_of(mesh)
    sides = mesh.points[edges.points[edges.is_rim & ~edges.is_held]]
    rim = shapely.multilinestrings(sides) if len(sides) else None
    chains = shapely.get_parts(shapely.simplify(shapely.line_merge(rim), 0.03))
    small = [one for one in chains if one.is_closed and np.ptp(one.coords, axis=0).max() <= SMALL_OPENING]
    free = [pair for chain in chains if chain not in small for pair in pairwise(shapely.get_coordinates(chain))]
    outline = _Outline(
        np.reshape(free, (-1, 2, 2)),
        shapely.union_all([one.convex_hull.buffer(one.length / 8) for one in small]),
        np.reshape(lines, (-1, 2, 2)),
        hull_of(held),
        np.array([(np.cos(angle), np.sin(angle)), (-np.sin(angle), np.cos(angle))]),
        np.zeros((0, 2)),
        np.zeros(0, np.int64),
    )
    triangles = mesh.locate(tips := _tips(mesh, outline))
    return outline._replace(tips=tips[triangles >= 0], tip_regions=mesh.regions[triangles[triangles >= 0]])


def _middles(system: System, outline: _Outline, own: tuple[int, ...]) -> Array:
    """Points all over the slab, each moved away from the free edges, the likeliest to be soft first."""
    nodes = system.nodes_of(own)
    nodes = nodes[np.argsort(-system.under_even_load[nodes].round(12), kind="stable")]
    inside = np.array(shapely.intersects_xy(outline.hull, *(places := system.coordinates[nodes]).T))
    inside[~inside] = shapely.dwithin(outline.hull, shapely.points(places[~inside]), SHORTEST_CANTILEVER)
    if inside.any():
        nodes = nodes[inside]
    nodes = nodes[_one_to_a_cell(system.coordinates[nodes])]
    # A node on an edge steps into one of its elements, so that a ray from it starts inside.
    elements = np.zeros(system.deflections, np.int64)
    elements[system.nodes] = np.arange(len(system.nodes))[:, None]
    points = 0.99 * system.coordinates[nodes] + 0.01 * system.centres[elements[nodes]]
    rigidity, spans = system.plate.regions[own[0]].rigidity, reference_lengths(system, nodes)
    sharing = spans * effective_width.function(1.0, rigidity.dx, rigidity.dy, np.inf)
    points = _cleared(points, outline, outline.axes[0], spans / 2)
    points = _cleared(points, outline, outline.axes[1], sharing)
    points = _cleared(points, outline, outline.axes[0], np.minimum(spans / 2, _OFF_AN_EDGE))
    is_clear = ~shapely.intersects_xy(outline.holes, *points.T) & (system.mesh.locate(points) >= 0)
    points = points[is_clear] if is_clear.any() else system.centres[elements[nodes]]
    return points[_one_to_a_cell(points)]


def _one_to_a_cell(points: Array) -> "np.typing.NDArray[np.intp]":
    """The first in each, in their order."""
    return np.sort(np.unique(np.floor(points / _CELL + 0.013) @ (1, 1e5), return_index=True)[1])


def _cleared(points: Array, outline: _Outline, axis: Array, clearance: Array) -> Array:
    """Moved along an axis until they are clear of free edges, or in the middle."""
    free, held = (
        np.array([distances_along(points, way, some).min(axis=1, initial=100.0) for way in (axis, -axis)])
        for some in (outline.free, outline.held)
    )
    room = np.minimum(free, held).sum(axis=0)
    ahead, behind = np.maximum(np.minimum(clearance, room / 2) - free, 0.0) * (free < held)
    return np.asarray(points + np.outer(behind - ahead, axis))


def _tips(mesh: Mesh, outline: _Outline) -> Array:
    """Along the free edges whose load goes back to a support behind them, the farthest out first."""
    found = []
    for start, end in outline.free:
        length = float(np.hypot(*(end - start)))
        along = (end - start) / length
        inward = np.array([-along[1], along[0]])
        inward *= 1 if mesh.locate((start + end)[None] / 2 + 0.04 * inward)[0] >= 0 else -1
        steps = np.linspace(0, length, 2 * int(length / 0.6) + 3)[1::2]
        points = start + np.outer(steps, along) + _INSET * inward
        towards = np.diff(
            shapely.get_coordinates(shapely.shortest_line(shapely.points(points), outline.hull)).reshape(-1, 2, 2),
            axis=1,
        )[:, 0]
        reaches = np.hypot(*towards.T) * (towards @ inward > 0.7 * np.hypot(*towards.T))
        if abs(inward @ outline.axes[0]) > 0.7:
            # Such as a gallery along an atrium. The edge of a smaller opening hangs on the slab beside it.
            behind = distances_along(points, inward, outline.held).min(axis=1, initial=np.inf)
            reaches = np.maximum(reaches, np.where(2 * behind <= length, behind, 0.0))
        clearance = np.minimum(2.5 * reaches, length / 2)
        points += np.outer(np.clip(steps, clearance, length - clearance) - steps, along)
        found.append(np.column_stack([points, reaches])[reaches > SHORTEST_CANTILEVER])
    table = np.concatenate([np.zeros((0, 3)), *found])
    return np.asarray(table[np.argsort(-table[:, 2].round(3), kind="stable"), :2])


def _on_beam_tips(system: System, own: tuple[int, ...]) -> Iterator[Array]:
    """For each cantilever of a beam, the point of the slab over it that is farthest out, if there is one."""
    for joist in (one for one in system.plate.joists if one.held):
        start, length, held = np.array(joist.start), dist(joist.start, joist.end), np.ravel(joist.held)
        axis = (joist.end - start) / length
        for tip, support in ((0.0, held.min()), (length, held.max())):
            if (reach := abs(tip - support) - SHORTEST_CANTILEVER) > 0:
                line = start + np.outer(tip + np.sign(support - tip) * np.arange(_INSET, reach, _CELL / 2), axis)
                points = (line[:, None] + np.outer((-_INSET, _INSET), (-axis[1], axis[0]))).reshape(-1, 2)
                triangles = system.mesh.locate(points)
                yield points[(triangles >= 0) & among(system.mesh.regions[triangles], np.array(own))][:1]


def _softest(system: System, outline: _Outline, own: tuple[int, ...], points: Array) -> Probe:
    elements = system.mesh.locate(points)
    points, elements = points[elements >= 0], elements[elements >= 0]
    tried, fields = _finalists(system, points, elements), system.panels[elements]
    flexibilities = system.work(system.means_over(points[tried, None]))
    worst = tried[int((flexibilities >= 0.999 * flexibilities.max()).argmax())]
    across = system.mesh.points[system.mesh.triangles[system.panels == fields[worst]]] @ outline.axes[1]
    place = points[worst]
    if system.mesh.regions[system.mesh.locate(place[None])[0]] not in own:
        places = system.coordinates[system.nodes_of(own)]
        place = places[np.hypot(*(places - place).T).argmin()]
    return Probe(float(flexibilities.max()), (float(place[0]), float(place[1])), float(np.ptp(across)))


def _finalists(system: System, points: Array, elements: Indices) -> Indices:
    """The points whose nearest nodes are softest: a load on a node costs far less than one between nodes."""
    if len(points) <= _FINALISTS:
        return np.arange(len(points))
    around = system.nodes[elements]
    nearest = np.linalg.norm(system.coordinates[around] - points[:, None], axis=2).argmin(axis=1)
    nodes, which = np.unique(around[np.arange(len(points)), nearest], return_inverse=True)
    flexibilities = system.flexibilities(nodes)[which]
    return np.sort(np.argsort(-(flexibilities / flexibilities.max()).round(6), kind="stable")[:_FINALISTS])
