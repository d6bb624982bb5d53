"""Bodies for the surfaces, bars and supports of an analysis model, so that it is read as a building is.

A slab lies on its system plane or, if it slopes, around it. A beam hangs below its axis, or below such a slab;
eccentricities are not modelled.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from math import hypot, sqrt
from typing import NamedTuple

import numpy as np
import shapely

from ..analysis.beam import Array
from ..memo import remembered
from .elements import Element, MaterialLayer, Surroundings
from .shapes import GAP, polygons
from .solid import Solid

THINNEST_BODY = 0.1  # m; a support of this width gives 50 mm of bearing at a slab's edge
UPRIGHT_NORMAL = 0.1  # a surface whose normal rises less is a wall
LONGEST = 2000.0  # m; a longer member or load has a slip in a coordinate or a unit
SOFTEST_SPRING = 1e3  # N/m, or N/m per metre; a softer one only steadies a solver, and holds no floor
_STEEPEST = 1.1  # rad; of a slab that a rafter may hold
_POST = 0.2  # m; the side of a point support, and of a column of unknown section
_STUB = 1.5  # m; the height of the body that stands for a support
_UP = np.array([0.0, 0.0, 1.0])


class BarSection(NamedTuple):
    area: float
    inertia: float
    breadth: float


def rectangle(depth: float, breadth: float) -> BarSection:
    return BarSection(depth * breadth, breadth * depth**3 / 12, breadth)


def i_section(depth: float, breadth: float, flange: float, web: float) -> BarSection:
    whole, hollow = rectangle(depth, breadth), rectangle(depth - 2 * flange, breadth - web)
    return BarSection(whole.area - hollow.area, whole.inertia - hollow.inertia, breadth)


def member(element: Element, points: Array, section: BarSection | None, surfaces: Surroundings) -> Element | None:
    """A column, or a beam with its own stiffness and weight. None for a sloping bar that lies under no slab."""
    run, rise = np.ptp(points[:, :2], axis=0).max(), np.ptp(points[:, 2])
    is_sloping = min(run, rise) > 0.05
    drop = _drop_under_slab(points, surfaces) if is_sloping else 0.0
    if drop is None:
        return None
    if rise > run and not is_sloping:
        side = sqrt(section.area) if section and section.area > 0.01 else _POST
        return replace(element, kind="column", solid=_post(points[points[:, 2].argmax()], side, rise))
    if section is None:
        raise ValueError("its section is no rectangle or I, and has no A and Iy")
    if not all(0 <= size < LONGEST for size in section) or not section.area * section.inertia:
        raise ValueError("its section has no usable size")
    width = max(section.breadth, THINNEST_BODY)
    body = rectangle(depth := max((12 * section.inertia / width) ** (1 / 3), 0.06), width)
    layer = element.layers[0] if element.layers else MaterialLayer(element.name)
    solid, cosine = _bar(points, width, depth), 1.0
    if is_sloping:
        step = points[-1] - points[0]
        cosine, gradient = hypot(*step[:2]) / hypot(*step), step[2] * step[:2] / (step[:2] @ step[:2])
        corners = _bar(points * (1, 1, 0), width, depth).triangles
        solid = Solid(corners + ((corners[..., :2] - points[0, :2]) @ gradient + points[0, 2] - drop)[..., None] * _UP)
    # The load path measures a beam in plan. By virtual work, a rafter deflects as its plan would with EI cos.
    modulus = (layer.modulus or layer.material.modulus) * round(section.inertia / body.inertia, 9) * cosine
    density = (layer.density or layer.material.density) * section.area / body.area / cosine
    return replace(element, kind="beam", layers=(replace(layer, modulus=modulus, density=density),), solid=solid)


def _drop_under_slab(points: Array, surfaces: Surroundings) -> float | None:
    """From a straight bar to the underside of the sloping slabs in whose plane most of it lies, if it does."""
    drops = {}
    for i, place in enumerate(np.linspace(points[0], points[1], 7)[1:-1] if len(points) == 2 else ()):
        spot = shapely.Point(place[:2])
        for slab in surfaces.near(spot, place[2] - GAP, place[2] + GAP, "slab"):
            inner = slab.body.plan.buffer(-GAP / 5)
            if slab.body.slope < _STEEPEST and not inner.is_empty and inner.distance(spot) <= GAP:
                low, high = slab.body.heights(shapely.get_coordinates(shapely.shortest_line(inner, spot))[:1])
                if low[0] - GAP <= place[2] <= high[0] + GAP:
                    drops[i] = float(place[2] - low[0])
    return float(np.median(list(drops.values()))) if len(drops) >= 3 else None


def support(element: Element, points: Array, spring: float | None = None) -> Element | None:
    """At a point or along a line, and rigid unless it is a spring. None where the line is not level."""
    element = replace(element, is_ground=True, weight=0.0, spring=spring)
    if np.ptp(points, axis=0).max() < 0.05:
        return replace(element, kind="column", solid=_post(points[0], _POST, _STUB))
    return (
        replace(element, kind="wall", solid=_bar(points, THINNEST_BODY, _STUB)) if np.ptp(points[:, 2]) < 0.05 else None
    )


def require_credible(points: Array) -> None:
    if not np.ptp(points, axis=0).max() < LONGEST:
        raise ValueError(f"it measures over {LONGEST / 1000:g} km")


def normal_of(ring: Array) -> Array:
    """By the right-hand rule."""
    if len(ring) < 3:
        raise ValueError("its outline has no area")
    x = y = z = 0.0
    for (a, b, c), (d, e, f) in pairwise((ring - ring[0]).tolist()):
        x, y, z = x + b * f - c * e, y + c * d - a * f, z + a * e - b * d
    if (size := hypot(x, y, z)) < 1e-9:
        raise ValueError("its outline has no area")
    return np.array([x / size, y / size, z / size])


def surface(rings: Sequence[Array], thickness: float) -> Solid:
    """The outline comes first, then the openings."""
    normal, origin, depth = normal_of(rings[0]), rings[0][0], max(thickness, THINNEST_BODY)
    if abs((rings[0] - origin) @ normal).max() > 0.02:
        raise ValueError("it is not flat")
    is_level = abs(normal[2]) > 1 - 1e-6
    normal = _UP if is_level else normal
    x, y, z = normal.tolist()
    run = hypot(x, y)
    axes = np.eye(3)[:2] if is_level else np.array([(-y, x, 0.0), (-z * x, -z * y, run**2)]) / run
    flat = tuple(tuple(map(tuple, ((ring - origin) @ axes.T).round(9).tolist())) for ring in rings)
    return _prism(_holed(flat), origin - (0.0 if is_level else depth / 2) * normal, axes, depth * normal)


@remembered
def _holed(rings: tuple[tuple[tuple[float, ...], ...], ...]) -> shapely.Geometry:
    outline, *holes = (shapely.make_valid(shapely.Polygon(ring)) for ring in rings)
    return shapely.difference(outline, shapely.union_all(holes)) if holes else outline


def _bar(points: Array, width: float, depth: float) -> Solid:
    """A level line, or a support along one, as the top of a body."""
    plan = shapely.LineString(points[:, :2]).buffer(width / 2, cap_style="flat", join_style="mitre")
    return upright(plan, points[:, 2].mean() - depth, depth)


def upright(plan: shapely.Geometry, bottom: float, height: float) -> Solid:
    return _prism(plan, bottom * _UP, np.eye(3)[:2], height * _UP)


def inclined(plan: shapely.Geometry, lifted: Callable[[Array], Array], bottom: float, height: float) -> Solid:
    """An upright body of a view in which a sloping slab lies flat. `lifted` takes that view's points to the model."""
    corners = upright(plan, bottom, height).triangles
    return Solid(lifted(corners.reshape(-1, 3)).reshape(corners.shape))


def _post(top: Array, side: float, height: float) -> Solid:
    return _bar(top + np.array([(-side / 2, 0, 0), (side / 2, 0, 0)]), side, height)


def _prism(shape: shapely.Geometry, origin: Array, axes: Array, rise: Array) -> Solid:
    triangles = origin + _unit_prism(shape) @ np.vstack([axes, rise])
    require_credible(triangles.reshape(-1, 3))
    return Solid(triangles)


@remembered
def _unit_prism(shape: shapely.Geometry) -> Array:
    triangles = []
    for part in map(shapely.orient_polygons, polygons(shape)):  # type: ignore[arg-type]
        faces = shapely.orient_polygons(shapely.constrained_delaunay_triangles(part))
        for a, b, c, _ in shapely.get_coordinates(faces).reshape(-1, 4, 2).tolist():
            triangles += [[(*c, 0), (*b, 0), (*a, 0)], [(*a, 1), (*b, 1), (*c, 1)]]
        for ring in shapely.get_rings(part):
            for a, b in pairwise(shapely.get_coordinates(ring).tolist()):
                triangles += [[(*a, 0), (*b, 0), (*b, 1)], [(*a, 0), (*b, 1), (*a, 1)]]
    if not triangles:
        raise ValueError("its outline has no area")
    return np.array(triangles)
