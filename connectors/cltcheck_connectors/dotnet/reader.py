"""From a snapshot to the elements of a building."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from cltcheck_engine.analysis.beam import Array
from cltcheck_engine.building import idealised
from cltcheck_engine.building.applied.book import LoadBook
from cltcheck_engine.building.elements import Element, ImportedModes, MaterialLayer, Surroundings
from cltcheck_engine.building.shapes import polygons
from cltcheck_engine.building.solid import Solid
from cltcheck_engine.constants import GRAVITY
from cltcheck_engine.errors import InputError
from cltcheck_engine.findings import Finding, assumption
from cltcheck_engine.inputs.fields import Stated

from ..parsing import parse_field
from .loads import SnapshotLoads, is_self_weight
from .meshing import CLOSE, edges_of, level_of, plan_of, restraint_lines, spring_per_metre, whole_bars, whole_floors
from .snapshot import Area, Bar, Place, Point, read_snapshot

HEAVIEST_TIMBER = 650.0  # kg/m3


def _normal(area: Area) -> Array | None:
    try:
        return idealised.normal_of(np.array(area.outline)) if len(area.outline) >= 3 else None
    except ValueError:
        return None


class SnapshotReader:
    def __init__(self, path: Path, data: bytes) -> None:
        self._snapshot = snapshot = read_snapshot(path, data)
        self.warnings, self.uses_us_units = list(snapshot.warnings), snapshot.us_units
        self._openings = [area for area in snapshot.areas if area.is_opening and len(area.outline) >= 3]
        self._opening_corners = np.array([area.outline[0] for area in self._openings]).reshape(-1, 3)
        # One with no section that could not be read may be an opening or carry loads.
        self._broken = [area for area in snapshot.areas if area.problem and area.section in ("", "None")]
        self._mode_points = np.array(snapshot.mode_points).reshape(-1, 3)
        self._shapes = np.array([mode.shape for mode in snapshot.modes])

    def elements(self) -> list[Element]:
        snapshot = self._snapshot
        areas = [area for area in snapshot.areas if not (area.is_opening or area.is_null)]
        upright = [
            (normal := _normal(area)) is not None and abs(normal[2]) < idealised.UPRIGHT_NORMAL for area in areas
        ]
        walls, floors = ([a for a, up in zip(areas, upright, strict=True) if up == side] for side in (True, False))
        bars, places = list(whole_bars(snapshot.bars)), _whole_supports(snapshot.supports, floors)
        lines = [(place.points[0], place.points[1]) for place in places if len(place.points) == 2]
        lines += [*(bar.ends for bar, _ in bars if bar.ends), *(edge for wall in walls for edge in edges_of(wall))]
        self.warnings += [f"Point {place.name}: {place.problem}" for place in snapshot.supports if place.problem]

        surfaces = [(pieces, self._floor(pieces)) for pieces in whole_floors(floors, lines)]
        surfaces += [([wall], replace(self._surface([wall]), kind="wall")) for wall in walls]
        around = Surroundings(surface for _, surface in surfaces)
        members = {member: names for bar, names in bars if (member := _member(bar, around))}
        supports = list(map(_support, places))
        book = LoadBook([*(surface for _, surface in surfaces), *members, *filter(None, supports)])
        for place in (place for place, support in zip(places, supports, strict=True) if not support):
            message = "a support along a sloping line holds nothing here"
            book.unapplied(place.name, "assignment", (), np.array(place.points), message)
        by_area = [(area, surface) for pieces, surface in surfaces for area in pieces]
        SnapshotLoads(snapshot, book, by_area, {name: one for one, names in members.items() for name in names}).read()
        return book.elements()

    def _surface(self, pieces: Sequence[Area]) -> Element:
        area = pieces[0]
        name = f"{area.label} {area.storey}".strip() if area.label else area.name  # ETABS repeats labels
        element = Element(
            area.name,
            "slab",
            f"{name} and {len(pieces) - 1} more areas" if len(pieces) > 1 else name,
            area.section,
            area.storey,
            layers=(MaterialLayer(area.material or area.section, area.thickness, area.density or None),),
            load_bearing=True,
            tag=area.label,
            problems=tuple(piece.problem for piece in pieces if piece.problem),
            depth=area.thickness or 0.0,
        )
        try:
            bodies = [idealised.surface(rings, area.thickness or 0.0).triangles for rings in self._outlines(pieces)]
            return replace(element, solid=Solid(np.concatenate(bodies)))
        except ValueError as error:
            return replace(element, problems=element.problems or (f"Area {area.name}: {error}; redraw it.",))

    def _outlines(self, pieces: Sequence[Area]) -> Iterator[list[Array]]:
        """Each with the openings in its plane."""
        if (normal := _normal(pieces[0])) is None:
            raise ValueError("its outline has no area")
        in_plane = np.nonzero(abs((self._opening_corners - pieces[0].outline[0]) @ normal) < CLOSE)[0]
        holes = [np.array(self._openings[i].outline) for i in in_plane]
        holes = [hole for hole in holes if abs((hole - pieces[0].outline[0]) @ normal).max() < CLOSE]
        if len(pieces) == 1:
            outline = np.array(pieces[0].outline)
            low, high = outline.min(axis=0) - CLOSE, outline.max(axis=0) + CLOSE
            yield [outline, *(h for h in holes if (h.max(axis=0) > low).all() and (h.min(axis=0) < high).all())]
            return
        joined = shapely.union_all([shapely.buffer(plan_of(piece), 1e-4, join_style="mitre") for piece in pieces])
        for part in polygons(joined.buffer(-1e-4, join_style="mitre").simplify(1e-4)):
            rings = (np.array(ring.coords)[:-1] for ring in (part.exterior, *part.interiors))
            yield [*(np.insert(ring, 2, pieces[0].outline[0][2], axis=1) for ring in rings), *holes]

    def _floor(self, pieces: Sequence[Area]) -> Element:
        element, area = self._surface(pieces), pieces[0]
        if element.solid is None:
            return element
        plan, level = element.body.plan, level_of(area)
        problems = list(element.problems)
        for one in self._broken:
            is_on_it = (
                level is not None and level_of(one) == level and shapely.intersection(plan_of(one), plan).area > CLOSE
            )
            if is_on_it and one.problem not in problems:
                problems.append(one.problem)
        values: dict[str, Any] = {"span_direction": area.span_direction}
        if weight := max(sum(load.pressure for load in one.loads if is_self_weight(one, load)) for one in pieces):
            values["self_mass"] = weight / GRAVITY
            if area.thickness:  # which weighs a slab that is not CLT
                element = replace(
                    element, layers=(replace(element.layers[0], density=weight / GRAVITY / area.thickness),)
                )
        for key, raw in area.fields.items():
            try:
                values.update([parse_field(key, raw)])
            except InputError as error:
                problems.append(f"Area {area.name}, {key}: {error}".rstrip(".?") + ".")
        return replace(
            element,
            stated=Stated(**values),
            problems=tuple(problems),
            reduced_stiffness=(_least(one.reduced_ei for one in pieces), _least(one.reduced_ga for one in pieces)),
            doubts=tuple(_weight_doubts(area, values)),
            modes=None if level is None else self._modes(plan, level),
        )

    def _modes(self, plan: shapely.Geometry, level: float) -> ImportedModes | None:
        if not self._snapshot.modes:
            return None
        x, y, z = self._mode_points.T
        (own,) = np.nonzero(abs(z - level) < 0.05)
        own = own[shapely.intersects_xy(shapely.buffer(plan, 1e-3), x[own], y[own])]
        peaks = abs(self._shapes).max(axis=1)
        return ImportedModes(
            self._mode_points[own, :2],
            np.array([mode.frequency for mode in self._snapshot.modes]),
            np.array([mode.modal_mass for mode in self._snapshot.modes]) / peaks**2,
            self._shapes[:, own] / peaks[:, None],
            self._snapshot.highest_frequency,
        )


def _least(values: Iterable[float | None]) -> float | None:
    return min((value for value in values if value is not None), default=None)


def _weight_doubts(area: Area, values: dict[str, Any]) -> Iterator[Finding]:
    if area.own_mass == 0 and "self_mass" not in values and any(load.kind == "dead" for load in area.loads):
        yield assumption("no-self-weight-in-model", "dead_load")
    if area.own_mass and area.thickness and area.own_mass > HEAVIEST_TIMBER * area.thickness:
        yield assumption("heavy-self-weight-in-model", "dead_load", weight=area.own_mass * GRAVITY)


def _member(bar: Bar, surfaces: Surroundings) -> Element | None:
    layer = MaterialLayer(f"{bar.material} {bar.section}".strip(), None, bar.density, bar.modulus)
    level = max(z for *_, z in bar.ends) if bar.ends else None
    element = Element(bar.name, "beam", bar.name, layers=(layer,), load_bearing=True, level=level)
    if bar.problem or not bar.ends:
        return replace(element, problems=(bar.problem or "It has no ends.",))
    try:
        section = idealised.BarSection(bar.area, bar.inertia, bar.breadth) if bar.area and bar.inertia else None
        return idealised.member(element, np.array(bar.ends), section, surfaces)
    except ValueError as error:
        return replace(element, problems=(f"It supports nothing here: {error}.",))


def _whole_supports(places: Sequence[Place], floors: Sequence[Area]) -> list[Place]:
    """Restraints, and springs, that follow each other along an edge are a line. One on such a line is part of it."""
    places = [place for place in places if not place.spring or place.spring >= idealised.SOFTEST_SPRING]
    lines = [place for place in places if len(place.points) == 2]
    points = [place for place in places if len(place.points) == 1]
    springs: dict[Point, float] = {place.points[0]: place.spring for place in points if place.spring}
    rigid = [place.points[0] for place in points if not place.spring]
    lines += [Place(name="restraints", points=list(ends)) for ends in restraint_lines(rigid, floors)]
    for ends in restraint_lines(list(springs), floors):
        lines.append(Place(name="springs", points=list(ends), spring=spring_per_metre(ends, springs)))
    tree = shapely.STRtree([shapely.LineString(line.points) for line in lines])

    def is_on_line(place: Place) -> bool:
        near = (lines[i] for i in tree.query(shapely.Point(place.points[0]), "dwithin", CLOSE))
        return any(
            abs(one.points[0][2] - place.points[0][2]) < CLOSE and (place.spring or not one.spring) for one in near
        )

    return [*lines, *(place for place in points if not is_on_line(place))]


def _support(place: Place) -> Element | None:
    name = "{} at {:.2f}, {:.2f}".format("spring" if place.spring else "restraint", *place.points[0])
    element = Element(name, "column", name, layers=(MaterialLayer("concrete"),), load_bearing=True)
    try:
        return idealised.support(element, np.array(place.points), place.spring)
    except ValueError as error:
        return replace(element, problems=(f"It supports nothing here: {error}.",))
