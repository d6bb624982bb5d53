"""SAF's free loads, which have a place of their own and act on the surfaces that their validity takes in."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from math import inf
from typing import NamedTuple

import numpy as np
import shapely

from cltcheck_engine.analysis.beam import Array
from cltcheck_engine.building.applied.book import SAME_PLANE, Action
from cltcheck_engine.building.elements import Element
from cltcheck_engine.building.idealised import UPRIGHT_NORMAL, normal_of
from cltcheck_engine.building.shapes import polygons

from ..units import parse_number
from .geometry import curve_of, edges_of, ring_of
from .loads import SafLoads, direction_of, given_force, is_local, line_forces, on_surface
from .model import PANEL, SURFACE, surface_axes
from .sheets import MISREADINGS, SafRow

_EXACTLY = 1e-3  # m; a member that is nearer is in the load's plane, and so neither above nor below it
_RANGES = {
    "all": (-inf, inf),
    "minusz": (-inf, -_EXACTLY),
    "minuszzero": (-inf, SAME_PLANE),
    "zzero": (-SAME_PLANE, SAME_PLANE),
    "plusz": (_EXACTLY, inf),
    "pluszzero": (-SAME_PLANE, inf),
}
_UP = np.array([0.0, 0.0, 1.0])


class _Surface(NamedTuple):
    element: Element
    row: SafRow
    ring: Array
    normal: Array


class _Hit(NamedTuple):
    """A load's points as they fall on a surface, and how far each has come along the load's z."""

    surface: _Surface
    points: Array
    distances: Array


class FreeLoads:
    def __init__(self, loads: SafLoads) -> None:
        self._loads, self._book, self._surfaces = loads, loads.book, list[_Surface]()
        for name, element in loads.model.surfaces.items():
            with suppress(*MISREADINGS):  # the surface itself says so
                ring = loads.model.ring(row := loads.model.rows[SURFACE][name])
                self._surfaces += [_Surface(element, row, ring, normal_of(ring))] if element.solid else []
        self._panels: list[tuple[str, Array, shapely.Geometry]] = []
        for name, row in loads.model.rows[PANEL].items():
            with suppress(*MISREADINGS):
                self._panels.append((name, ring := loads.model.ring(row), loads.book.without_slabs(ring)))

    def read(self) -> None:
        self._loads.each("StructuralSurfaceActionFree", self._area)
        self._loads.each("StructuralCurveActionFree", self._line)
        self._loads.each("StructuralPointActionFree", self._point)

    def _point(self, record: SafRow, action: Action) -> None:
        force = given_force(record, "", "force")
        for on, points in self._targets(record, action, _coordinates(record)[:1]):
            self._book.point(on, points[0], force)

    def _line(self, record: SafRow, action: Action) -> None:
        curve = curve_of(list(_coordinates(record)), record.items("Segments"))
        for on, points in self._targets(record, action, curve):
            self._book.line(on, points, *line_forces(record))

    def _targets(self, record: SafRow, action: Action, points: Array) -> Iterator[tuple[Action, Array]]:
        """Of a point or a line. Where it is drawn on the structure, whatever is there takes it."""
        action, plan = action._replace(is_free=True), _plan_of(points)
        self._doubt_panels(record, action, points)
        floors = (one for one in self._surfaces if abs(one.normal[2]) >= UPRIGHT_NORMAL)
        hits = [_fallen(points, _UP, one) for one in floors if one.element.body.plan.distance(plan) < 0.02]
        is_on_floor = any(abs(hit.distances).max() <= SAME_PLANE for hit in hits)
        if record.word("Validity") in ("", "zzero") and not is_on_floor and self._book.meets_a_member(points):
            yield action, points
            return
        planes: dict[bytes, list[_Hit]] = defaultdict(list)  # slabs side by side share what falls on their joint
        for hit in self._valid(record, action, hits):
            planes[(hit.points[:, 2].round(3) + 0.0).tobytes()].append(hit)
        for alike in planes.values():
            yield action._replace(on=[hit.surface.element for hit in alike]), alike[0].points
        if is_local(record) and np.ptp(points[:, 2]) > SAME_PLANE:
            message = "is in local axes, which are taken to be the model's"
            self._book.unapplied(action.name, "doubtful-load", (), points, message)

    def _area(self, record: SafRow, action: Action) -> None:
        corners, kinds = _coordinates(record), record.items("Edges")
        is_closed = len(corners) > 3 and np.allclose(corners[0], corners[-1], rtol=0, atol=1e-6)
        ring = ring_of(edges_of(list(corners[:-1] if is_closed else corners), kinds))
        axes = _axes_of(record, ring)
        slope, base = _distribution(record, corners, axes)
        self._doubt_panels(record, action, ring)
        facing = (one for one in self._surfaces if abs(one.normal @ axes[2]) >= UPRIGHT_NORMAL)
        hits = [hit for one in facing for hit in _overlaps(_fallen(ring, axes[2], one), ring[0], axes)]
        for surface, points, distances in self._valid(record, action, hits):
            direction = direction_of(record)
            if record.word("Coordinate system") == "memberlcs":
                direction = direction @ surface_axes(surface.row, surface.normal, surface.ring[1] - surface.ring[0])
            elif is_local(record):
                direction = direction @ axes
            forces = np.outer((points - np.outer(distances, axes[2])) @ slope + base, direction)
            if is_local(record) and abs(direction @ surface.normal) > 0.999:
                is_own = record.word("Coordinate system") == "memberlcs"
                normal = surface.normal * (1.0 if is_own else np.sign(surface.normal[2] or 1.0))
                forces = np.array([on_surface(force @ normal * _UP, np.array([_UP, _UP, normal])) for force in forces])
            self._book.area(action._replace(on=[surface.element]), points, forces)
        if not hits:
            self._book.acts_on_nothing(action.name)

    def _doubt_panels(self, record: SafRow, action: Action, points: Array) -> None:
        """Some programs let a free load act on a load panel too."""
        low, high = _validity(record)
        if record.word("Local Z direction") == "negative":
            low, high = -high, -low
        for name, ring, bare in self._panels:
            is_valid = ring[:, 2].max() - points[:, 2].min() >= low and ring[:, 2].min() - points[:, 2].max() <= high
            if is_valid and shapely.intersects(bare, shapely.MultiPoint(points[:, :2]).convex_hull):
                self._book.unapplied(action.name, "unknown", (), ring, f"a free load on the load panel {name}")

    def _valid(self, record: SafRow, action: Action, hits: list[_Hit]) -> list[_Hit]:
        validity, (low, high) = record.word("Validity"), _validity(record)
        valid = [hit for hit in hits if hit.distances.max() >= low and hit.distances.min() <= high]
        if hits and not (valid or validity):
            # Before SAF 2.3 a file cannot say how far its free loads reach.
            below = [hit for hit in hits if hit.distances.mean() < 0] or hits
            nearest = min(abs(hit.distances.mean()) for hit in below)
            valid = [hit for hit in below if abs(hit.distances.mean()) <= nearest + SAME_PLANE]
            message = "lies in no member's plane and has no Validity, so it is put on the nearest surface beneath it"
            self._book.unapplied(action.name, "doubtful-load", [hit.surface.element for hit in hits], None, message)
        if not valid:
            self._book.acts_on_nothing(action.name)
        return valid


def _validity(record: SafRow) -> tuple[float, float]:
    """From where to where along its z a load acts."""
    if (validity := record.word("Validity")) == "fromto":
        low, high = sorted(record.numbers(f"Validity {end}", "length")[0] for end in ("from", "to"))
        return low - _EXACTLY, high + _EXACTLY
    if validity and validity not in _RANGES:
        raise ValueError(f"its validity '{record.text('Validity')}' is unknown")
    return _RANGES[validity or "zzero"]


def _coordinates(record: SafRow) -> Array:
    columns = [record.numbers(f"Coordinate {axis}", "length") for axis in "XYZ"]
    if len(set(map(len, columns))) > 1 or not columns[0]:
        raise ValueError("its coordinates are incomplete")
    return np.array(columns).T


def _plan_of(points: Array) -> shapely.Geometry:
    return shapely.LineString(points[:, :2]) if np.ptp(points[:, :2], axis=0).any() else shapely.Point(points[0, :2])


def _axes_of(record: SafRow, ring: Array) -> Array:
    """x runs along the first edge. A positive z points up, or failing that along the model's x, or its y."""
    z = normal_of(ring)
    z = z * np.sign(next(part for part in z[[2, 0, 1]] if abs(part) > 1e-6))
    z = -z if record.word("Local Z direction") == "negative" else z
    x = (ring[1] - ring[0]) / (np.linalg.norm(ring[1] - ring[0]) or 1.0)
    return np.array([x, np.cross(z, x), z])


def _distribution(record: SafRow, corners: Array, axes: Array) -> tuple[Array, float]:
    """The pressure at a point of the load's plane is its product with the first, plus the second."""
    shape, text = record.word("Distribution"), record.text("q")
    if ":" not in text and shape in ("", "uniform"):
        (value,) = record.numbers("q", "pressure")
        return np.zeros(3), value
    given = [re.fullmatch(r"(?i)C\s*(\d{1,4})\s*:\s*(.+)", item) for item in record.items("q")]
    wanted = {"directionx": 2, "directiony": 2, "directionxy": 3}.get(shape)
    if len(found := [one for one in given if one and 0 < int(one[1]) <= len(corners)]) != wanted or not all(given):
        raise ValueError(f"its q '{text}' does not fit its distribution '{record.text('Distribution')}'")
    points = corners[[int(one[1]) - 1 for one in found]]
    values = np.array([parse_number(one[2]) for one in found]) * record.scale("q", "pressure")
    along = axes[:2] if wanted == 3 else _varying_axis(shape, axes, points, is_local(record))[None]
    steps = (points[1:] - points[0]) @ along.T
    if abs(np.linalg.det(steps)) < 1e-6:
        raise ValueError("the corners that its q names do not lie apart in that direction")
    slope = np.linalg.solve(steps, values[1:] - values[0]) @ along
    return slope, float(values[0] - slope @ points[0])


def _varying_axis(shape: str, axes: Array, points: Array, is_local: bool) -> Array:
    """The model's axis for a level load in global axes, and else its own; the other if the corners allow no more."""
    index = int(shape == "directiony")
    choices = [axes[index], np.eye(3)[index]][:: 1 if is_local or abs(axes[2, 2]) < 0.999 else -1]
    return np.asarray(next((one for one in choices if abs((points[1] - points[0]) @ one) > 1e-3), choices[0]))


def _fallen(points: Array, direction: Array, surface: _Surface) -> _Hit:
    distances = (surface.ring[0] - points) @ surface.normal / (direction @ surface.normal)
    return _Hit(surface, points + np.outer(distances, direction), distances)


def _overlaps(hit: _Hit, origin: Array, axes: Array) -> Iterator[_Hit]:
    """The parts of a fallen outline that lie on its surface."""
    own, theirs = (shapely.Polygon((ring - origin) @ axes[:2].T) for ring in (hit.points, hit.surface.ring))
    for part in polygons(shapely.intersection(shapely.make_valid(own), shapely.make_valid(theirs))):
        if part.area > min(1e-4, own.area / 100):
            yield _fallen(origin + np.array(part.exterior.coords)[:-1] @ axes[:2], axes[2], hit.surface)
