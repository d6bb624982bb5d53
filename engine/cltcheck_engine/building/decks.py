"""Slabs and the members under them as a plate, in axes of its own: equal bays give equal plates wherever they stand."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import compress
from math import ceil, floor, pi
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..analysis.beam import Array
from ..constants import GRAVITY
from ..findings import Finding
from ..memo import remembered_last
from ..model.plate import (
    Column,
    Joist,
    Placement,
    Plate,
    PlateError,
    Point,
    Region,
    Rigidity,
    Ring,
    Wall,
)
from . import axes
from .axes import Axis
from .beams import in_order
from .elements import Element
from .materials import beam_stiffness
from .path.members import Doubts
from .path.structure import LoadPath
from .scan import Frame
from .seats import Seat
from .shapes import GAP, dimensions, edge_directions, extents, grown, polygons
from .slopes import View
from .springs import SpringMaker
from .vocabulary import mentions
from .weights import weight_of

AT_THE_END = 0.15  # m; a beam held nearer to its end is held at its end
_OFF_THE_HALF = 0.537  # a wall's centre often lies on the half, where noise would decide the rounding


class DeckSlab(NamedTuple):
    """A slab of a plate."""

    slab: Element
    angle: float
    seats: Sequence[Seat]
    rigidity: Rigidity
    mass: float
    panel_width: float | None = None


class Fittings(NamedTuple):
    """What is stated about the supports."""

    bearing: float | None = None
    wall_stiffness: float | None = None
    clamped: bool = False


class Deck(NamedTuple):
    plate: Plate
    placement: Placement
    regions: Mapping[Element, tuple[int, ...]]
    findings: tuple[Finding, ...]
    doubts: Doubts  # about the loads on its supports


def _snapped(values: Array) -> Array:
    """To millimetres."""
    return np.floor(values * 1000 + _OFF_THE_HALF) / 1000


def rounded(value: float) -> float:
    return floor(value * 1000 + _OFF_THE_HALF) / 1000


def _point(point: complex) -> Point:
    return rounded(point.real), rounded(point.imag)


def _placement(parts: Sequence[DeckSlab], seats: Sequence[Seat]) -> Placement:
    """Of the two ways round, the one in which the slabs, or else their supports, lean towards the origin."""
    angle = max(parts, key=lambda part: round(part.slab.body.plan.area, 2)).angle
    outline = shapely.GeometryCollection([part.slab.body.plan for part in parts])
    origin = outline.centroid.coords[0][:2]
    (left, right), (low, high) = extents(outline, angle, (origin[0], origin[1]))
    frame = Placement((origin[0], origin[1]), angle)
    held = shapely.GeometryCollection([seat.plan for seat in seats]).centroid
    leans = [left + right, low + high, *(() if held.is_empty else frame.local(held.x, held.y))]
    if next((lean for lean in leans if abs(lean) > 1.7e-3), 1.0) > 0:
        return Placement(frame.world(left, low), angle)
    return Placement(frame.world(right, high), angle + pi)


@remembered_last(1024)
def _in_axes(placement: Placement, shape: BaseGeometry) -> BaseGeometry:
    turned = shapely.transform(shape, lambda points: _snapped(np.array(placement.local(*points.T)).T))
    return turned if turned.is_valid else shapely.make_valid(turned, method="structure")


class DeckMaker:
    def __init__(self, parts: Sequence[DeckSlab], fittings: Fittings, view: View, path: LoadPath, cases: slice) -> None:
        self._parts, self._fittings, self._view = parts, fittings, view
        seats = sorted((seat for part in parts for seat in part.seats), key=lambda seat: seat.beneath)
        self._seats = list({(seat.member, seat.is_beam or seat.plan): seat for seat in seats}.values())
        self.placement = _placement(parts, self._seats)
        self._outlines = [self._local(part.slab.body.plan) for part in parts]
        self._whole = shapely.union_all(self._outlines)
        self._springs = SpringMaker({part.slab: part.seats for part in parts}, self.placement, view, path, cases)

    def _local(self, shape: BaseGeometry) -> BaseGeometry:
        return _in_axes(self.placement, shape)

    def deck(self) -> Deck:
        beams = {seat: self._beam_axis(seat) for seat in self._seats if seat.is_beam}
        walls = axes.distinct(self._wall_axes(), list(beams.values()))
        for i, seat in enumerate(order := sorted(beams, key=lambda seat: axes.order(beams[seat]))):
            beams[seat] = axes.aligned(beams[seat], [*walls, *(beams[other] for other in order[:i])])
        lines = [*walls, *(beams[seat] for seat in order)]

        regions: list[tuple[Region, Element]] = []
        shapes, in_slots = [], []
        for part, outline in zip(self._parts, self._outlines, strict=True):
            angle = round((part.angle - self.placement.angle + 0.01) % pi - 0.01, 4) + 0.0
            for piece in polygons(outline):
                drawn, slots = axes.drawn_to(piece, lines)
                if any(axis not in walls for _, axis in slots):
                    raise PlateError("A beam lies in a slot of the slab; split the slab along it.")
                shapes += drawn
                in_slots += [side for side, _ in slots]
                for panel in (panel for shape in drawn for panel in _panels(shape, angle, part.panel_width)):
                    regions.append((Region(_rings(panel), part.rigidity, part.mass, angle), part.slab))
        if not regions:
            raise PlateError("The slab is too narrow for a plate model; state span.")
        regions.sort(key=lambda pair: pair[0].rings)
        area = shapely.union_all(shapes)
        reach = grown(area, 3e-4)
        stretches = [part for wall in walls for part in axes.clipped(axes.reaching(wall, lines), reach)]
        plate = Plate(
            tuple(region for region, _ in regions),
            tuple(sorted((self._wall(axis, area) for axis in (*stretches, *in_slots)), key=lambda w: (w.start, w.end))),
            tuple(sorted(self._columns(area, [*stretches, *beams.values()]), key=lambda column: column.contact)),
            tuple(self._joist(seat, beams[seat], beams) for seat in order),
        )
        owners = {p.slab: tuple(i for i, (_, slab) in enumerate(regions) if slab is p.slab) for p in self._parts}
        return Deck(plate, self.placement, owners, tuple(in_order(self._springs.findings)), self._springs.doubts)

    def _wall_axes(self) -> list[Axis]:
        groups: dict[tuple[bool, ...], list[BaseGeometry]] = defaultdict(list)
        near = grown(self._whole, 1.0)
        for seat in self._seats:
            if not (seat.is_beam or seat.is_point):
                groups[_rank(seat)].append(self._local(seat.plan).intersection(near))
        return [axis for rank, plans in groups.items() for axis in axes.centre_lines(plans, rank)]

    def _beam_axis(self, seat: Seat) -> Axis:
        plan = self._local(seat.member.body.plan)
        angle = (edge_directions(plan)[0] + 0.1) % pi - 0.1
        along, across = extents(plan, angle)
        frame = Placement((0.0, 0.0), angle)
        start, end = (complex(*frame.world(u, sum(across) / 2)) for u in along)
        if plan.area < 0.6 * (along[1] - along[0]) * (across[1] - across[0]):
            raise PlateError(
                f"Beam {seat.member} is not straight; model it in straight pieces, or state span.", seat.member.id
            )
        return Axis(start, end, across[1] - across[0], _rank(seat))

    def _bearing(self, axis: Axis, seats: Sequence[Seat]) -> float | None:
        """The narrowest contact along a line."""
        band = shapely.intersection(axis.line.buffer(axis.thickness / 2 + GAP, cap_style="flat"), self._whole)
        widths = []
        for seat in compress(seats, shapely.intersects(band, [self._local(seat.plan) for seat in seats])):
            contact = self._local(seat.plan).intersection(band)
            along = [axis.seen(complex(*point)).real for point in shapely.get_coordinates(contact).tolist()]
            if contact.area > 1e-3 and (length := max(along) - min(along)) > min(axis.length / 2, 0.4):
                widths.append(min(contact.area / length, seat.bearing_width) * seat.fill)
        return self._fittings.bearing or (round(min(widths), 3) if widths else None)

    def _wall(self, axis: Axis, area: BaseGeometry) -> Wall:
        seats = [s for s in self._seats if s.beneath and not (s.is_beam or s.is_point) and _rank(s) >= axis.rank]
        at_edge = area.boundary.distance(axis.line.centroid) < GAP
        clamped = self._fittings.clamped and at_edge and abs(axis.direction.real) < 0.7
        start, end = sorted((_point(axis.start), _point(axis.end)))
        springs = self._springs.under_wall(Axis(complex(*start), complex(*end), axis.thickness))
        stiffness = self._fittings.wall_stiffness or np.inf
        return Wall(start, end, self._bearing(axis, seats), stiffness, clamped=clamped, springs=springs)

    def _columns(self, area: BaseGeometry, lines: Sequence[Axis]) -> list[Column]:
        """One in a wall or under a beam adds nothing. One that the slab butts against holds it on a ledge."""
        columns = []
        for seat in self._seats:
            plan = self._local(seat.plan)
            if seat.is_point and all(plan.distance(line.line) > line.thickness / 2 + GAP for line in lines):
                contact = shapely.intersection(plan if seat.beneath else grown(plan, 2 * GAP), area)
                if contact.area > 1e-3:
                    columns.append(
                        Column(_rings(contact.convex_hull)[0], seat.beneath, self._springs.under_column(seat))
                    )
        return columns

    def _joist(self, seat: Seat, axis: Axis, beams: Mapping[Seat, Axis]) -> Joist:
        member = seat.member
        stiffness = beam_stiffness(self._view.real(member))
        if stiffness is None:
            raise PlateError(f"Beam {member} has no closed cross-section; export it as a solid.", member.id)
        girders = self._springs.holders_of(seat)
        longer = axes.reaching(axis, [line for other, line in beams.items() if other.member in girders])
        length = longer.length

        def place(distance: float) -> float:
            return rounded(0.0 if distance < AT_THE_END else length if distance > length - AT_THE_END else distance)

        holds = {(place(a), place(b)): spring for a, b, spring in self._springs.under_beam(seat, longer)}
        return Joist(
            *(_point(longer.start), _point(longer.end), stiffness.ei, stiffness.ga),
            mass=round(weight_of(self._view.real(member)).likely / GRAVITY / axis.length, 1),
            held=tuple(sorted(holds)),
            bearing=self._bearing(axis, [seat] if seat.beneath else []),
            loads=self._springs.on_beam(seat, longer),
            springs=tuple(holds[stretch] for stretch in sorted(holds)) if any(holds.values()) else (),
        )


def _rank(seat: Seat) -> tuple[bool, ...]:
    return not mentions("cladding", seat.member.name, seat.member.type_name), seat.beneath, not seat.is_beam


def _rings(area: BaseGeometry) -> tuple[Ring, ...]:
    (shape,) = polygons(shapely.normalize(shapely.transform(area.simplify(1e-3), _snapped)))
    return tuple(tuple(dict.fromkeys((x, y) for x, y in ring.coords)) for ring in (shape.exterior, *shape.interiors))


def _panels(shape: Polygon, angle: float, panel_width: float | None) -> list[Polygon]:
    """Equal panels along the span, none wider than stated."""
    frame = Frame((0.0, 0.0), angle)
    (start, end), (low, high) = extents(shape, angle, frame.origin)
    count = ceil((high - low - 4 * GAP) / panel_width) if panel_width else 1
    if count <= 1:
        return [shape]
    joints = [low - 1, *np.linspace(low, high, count + 1)[1:-1].tolist(), high + 1]
    bands = [frame.rectangle((start - 1, end + 1), (joints[i], joints[i + 1])) for i in range(count)]
    return [part for band in bands for part in polygons(shape.intersection(band)) if dimensions(part)[1] > 2 * GAP]
