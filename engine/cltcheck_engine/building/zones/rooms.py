"""A slab cut along its supports into rooms. Every strip of a room ends at its border, so it can be laid any way."""

from cmath import phase
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..lines import WIDEST_OPENING, SupportLine, SupportLines
from ..shapes import GAP, TOLERANCE, angle_between, polygons

LONGEST_OVERHANG = 4.0  # m
NARROWEST_ROOM = 0.6  # m
LARGE_ROOM = 12.0  # m2; a smaller one that is open to its neighbour is an alcove of that
DOOR = 1.3  # m
_KERF = 0.002  # m to each side of a cut, so that lines which nearly meet do


class Rooms(NamedTuple):
    standing: list[BaseGeometry]  # each with the cantilevers that hang on it
    on_ground: list[BaseGeometry]


def rooms_of(
    outline: Polygon, lines: SupportLines, lies_on_ground: Callable[[BaseGeometry], bool], jointed: float | None
) -> Rooms:
    """`jointed` is the direction of its span, if it has a joint over every support, and so over rows of columns."""
    rooms, loose = Rooms([], []), list[Polygon]()
    cuts = [line for line in lines.lines if line.closes_wing or (line.gap <= WIDEST_OPENING and not line.from_column)]
    rows = [] if jointed is None else list(_rows_across(lines, jointed))
    for cell in _cut(outline, _kerfs([*cuts, *rows])):
        points = lines.samples(cell) if not cell.buffer(-NARROWEST_ROOM / 2).is_empty else np.zeros((0, 2))
        if len(points) and lines.is_between(points, lines.directions_in(cell)).mean() >= 0.5:
            rooms.standing.append(cell)
        else:
            (rooms.on_ground if len(points) and lies_on_ground(cell) else loose).append(cell)
    rooms = rooms._replace(standing=_with_alcoves(rooms.standing, [line for line in cuts if line.gap], outline))
    if not rooms.standing:
        return Rooms([outline], [])
    # An overhang along several rooms is shared out among them.
    longer = [one.part(-LONGEST_OVERHANG, one.length + LONGEST_OVERHANG) for one in lines.axes]
    joints = [*(SupportLine(one.start, one.end) for one in longer), *_past_inner_corners(outline)]
    kerfs = _kerfs(joints)
    pieces = [piece for cell in loose for piece in _cut(cell, kerfs)]
    whole = _attached([*rooms.standing, *rooms.on_ground], pieces, outline)
    return Rooms(whole[: len(rooms.standing)], whole[len(rooms.standing) :])


def _rows_across(lines: SupportLines, angle: float) -> Iterator[SupportLine]:
    """From each column to the next support across the span, and a little further, as to the slab's edge."""
    for line in (one for one in lines.lines if one.from_column):
        if angle_between(phase(way := (line.end - line.start) / line.gap), angle) > 1.4:
            yield SupportLine(line.start - NARROWEST_ROOM * way, line.end + NARROWEST_ROOM * way)


def _past_inner_corners(outline: Polygon) -> Iterator[SupportLine]:
    """The slab's edges, carried on into it. No wall's line parts the overhangs that meet at such a corner."""
    for ring in shapely.get_rings(shapely.orient_polygons(outline.simplify(TOLERANCE))):
        corners = shapely.get_coordinates(ring)[:-1] @ (1, 1j)
        for before, corner, after in zip(np.roll(corners, 1), corners, np.roll(corners, -1), strict=True):
            if phase((after - corner) / (corner - before)) < -0.3:
                for way in (corner - before, corner - after):
                    yield SupportLine(corner, corner + LONGEST_OVERHANG * way / abs(way))


def _with_alcoves(rooms: list[BaseGeometry], gaps: list[SupportLine], outline: Polygon) -> list[BaseGeometry]:
    openings = shapely.union_all([gap.shape.buffer(0.01, cap_style="flat") for gap in gaps])
    rooms, settled = sorted(rooms, key=lambda room: round(room.area, 2)), []
    while rooms:
        room = rooms.pop(0)
        near = [i for i, other in enumerate(rooms) if room.area < LARGE_ROOM and room.distance(other) < 0.01]
        borders = {i: border(room, rooms[i]) for i in near}
        widths = {i: round(line.intersection(openings).length, 2) for i, line in borders.items()}
        if open_to := [i for i in near if widths[i] > min(DOOR, 0.6 * borders[i].length) > 0.3]:
            other = rooms.pop(max(open_to, key=widths.__getitem__))
            rooms = sorted([*rooms, joined([room, other], outline)], key=lambda room: round(room.area, 2))
        else:
            settled.append(room)
    return settled


def _kerfs(lines: Iterable[SupportLine]) -> shapely.STRtree:
    return shapely.STRtree([line.shape.buffer(_KERF, cap_style="square") for line in lines])


def _cut(area: BaseGeometry, lines: shapely.STRtree) -> list[Polygon]:
    kerfs = shapely.union_all(lines.geometries[np.sort(lines.query(area, "intersects"))])
    cells = (
        cell.buffer(_KERF + 1e-7, join_style="mitre").intersection(area) for cell in polygons(area.difference(kerfs))
    )
    return [part for cell in cells for part in polygons(cell.simplify(TOLERANCE)) if part.area > 1e-5]


def border(first: BaseGeometry, second: BaseGeometry) -> BaseGeometry:
    """The lines along which two areas touch."""
    return first.boundary.intersection(second.buffer(3 * _KERF, join_style="mitre"))


def _attached(rooms: list[BaseGeometry], pieces: list[Polygon], outline: Polygon) -> list[BaseGeometry]:
    """Each piece goes to the room with which it has the longest border, those next to a room first."""
    while pieces:
        tree, joining = shapely.STRtree(rooms), {}
        for i, piece in enumerate(pieces):
            lengths = {
                j: round(border(piece, rooms[j]).length, 3)
                for j in sorted(tree.query(piece, "dwithin", 3 * _KERF).tolist())
            }
            if lengths:
                joining[i] = max(lengths, key=lengths.__getitem__), max(lengths.values())
        # A piece that only touches a room at a corner waits for its neighbours.
        ready = {i: j for i, (j, length) in joining.items() if length > GAP / 2} or {
            i: j for i, (j, _) in joining.items()
        }
        if not ready:
            break
        rooms = [
            joined([room, *(pieces[i] for i, k in ready.items() if k == j)], outline) for j, room in enumerate(rooms)
        ]
        pieces = [piece for i, piece in enumerate(pieces) if i not in ready]
    return rooms


def joined(areas: list[BaseGeometry], outline: BaseGeometry) -> BaseGeometry:
    """Without the hairline cracks between them."""
    if len(areas) == 1:
        return areas[0]
    closed = shapely.union_all([area.buffer(2 * _KERF, join_style="mitre") for area in areas]).buffer(
        -2 * _KERF, join_style="mitre"
    )
    return shapely.union_all(polygons(closed.intersection(outline))).simplify(TOLERANCE)
