"""How a slab stands when it spans in one direction, and whether strips can represent it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import NamedTuple

from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..findings import Finding, obstacle
from ..memo import remembered
from .scan import THINNEST_BAND, Band, Frame, Interval, Piece, bands_of
from .seats import STUD_GAP, Seat
from .shapes import GAP, centre, polygons

JOG = 0.3  # a support or an edge that shifts by less is the same one
SIDE_OVERHANG = 0.35  # how far a slab may run on past the ends of its supports
LOCAL_WIDTH = 2.4  # the width that makes up for one hole: about a panel
LEAST_SHARE = 0.8  # of the width that must be left between holes, and that must rest on the supports

COLUMNS = obstacle("rests-on-columns", "span")
OPENING = obstacle("large-opening", "span")
PARTIAL = obstacle("partial-supports", "span")
ONE_LINE = obstacle("cannot-stand", "span")
NO_SUPPORT = obstacle("no-support", "span")


class Cut(NamedTuple):
    """One strip of the slab, and the width over which the slab keeps that arrangement."""

    piece: Piece
    low: float
    high: float
    solid: float
    seated: float


@dataclass(frozen=True, eq=False)
class Layout:
    frame: Frame
    cuts: tuple[Cut, ...]  # those that stand, the one with the longest span first
    standing: float  # share of the width that has two supports or more
    problem: Finding | None
    weak: tuple[Interval, ...] = ()  # the widths that strips cannot represent
    steps: tuple[float, ...] = ()  # across the span, where a support ends and the slab is best jointed

    @property
    def reach(self) -> float:
        """The longest span, a cantilever counting double."""
        return max((max(*c.piece.spans, *(2 * a for a in c.piece.cantilevers)) for c in self.cuts), default=0.0)

    @property
    def seats(self) -> list[Seat]:
        """Those that carry a strip."""
        return list(dict.fromkeys(bearing.seat for cut in self.cuts for bearing in cut.piece.bearings))

    @property
    def balanced(self) -> bool:
        """Every strip has its centre of gravity between its supports."""
        pieces = [cut.piece for cut in self.cuts]
        return all(p.bearings[0].centre < (p.start + p.end) / 2 < p.bearings[-1].centre for p in pieces)

    @property
    def stands(self) -> bool:
        return self.standing > 0.999 and self.balanced


def lay_out(outline: BaseGeometry, seats: Sequence[Seat], angle: float) -> Layout:
    """Takes over the layout of a slab in another storey that stands alike."""
    theirs, layout = _laid_out(outline, _Likeness(tuple(seat.likeness for seat in seats), seats), angle)
    own = dict(zip(theirs, seats, strict=True))

    def seated(piece: Piece) -> Piece:
        return piece._replace(bearings=tuple(b._replace(seat=own[b.seat]) for b in piece.bearings))

    return replace(layout, cuts=tuple(cut._replace(piece=seated(cut.piece)) for cut in layout.cuts))


@dataclass(frozen=True)
class _Likeness:
    """Supports that are equal to any others that stand alike."""

    key: tuple[object, ...]
    seats: Sequence[Seat] = field(compare=False)


@remembered
def _laid_out(outline: BaseGeometry, alike: _Likeness, angle: float) -> tuple[Sequence[Seat], Layout]:
    return alike.seats, _lay_out(outline, alike.seats, angle)


def _lay_out(outline: BaseGeometry, seats: Sequence[Seat], angle: float) -> Layout:
    frame = Frame(centre(outline), angle)
    parts = [_lay_out_part(part, seats, frame) for part in polygons(outline)]
    cuts, standing = [cut for part in parts for cut in part.cuts], [part.standing for part in parts]
    problems = [part.problem for part in parts if part.problem]
    lines = [seat.plan for seat in seats if not seat.is_point]
    columns = [s for s in seats if s.is_point and all(s.plan.distance(line) > 2 * GAP for line in lines)]
    if any(column.beneath or min(standing) < 1 for column in columns):
        problems.insert(0, COLUMNS)
    cuts.sort(key=lambda cut: (-max(cut.piece.spans), -sum(cut.piece.cantilevers), round(cut.low - cut.high, 3)))
    return Layout(
        frame,
        tuple(cuts),
        min(standing),
        problems[0] if problems else None,
        tuple(one for part in parts for one in part.weak),
        tuple(one for part in parts for one in part.steps),
    )


def _lay_out_part(outline: Polygon, seats: Sequence[Seat], frame: Frame) -> Layout:
    everything = bands_of(outline, seats, frame)
    bands = [band for band in everything if not band.on_wall]
    if not bands:
        return Layout(frame, (), 0.0, ONE_LINE)
    low, high = everything[0].low, everything[-1].high
    off_walls = bands
    bands, holes, unseated = _bridge(off_walls, low, high)
    width = high - low
    solid = round(1 - max(sum(holes) / width, max(holes, default=0.0) / min(width, LOCAL_WIDTH)), 3)
    seated = round(1 - unseated / width, 3)

    runs = _runs(bands)
    borders = [low, *((a[-1].high + b[0].low) / 2 for a, b in pairwise(runs)), high]
    cuts, fallen = [], 0.0
    for run, (start, end) in zip(runs, pairwise(borders), strict=True):
        pieces = [piece for band in run for side in band.sides for piece in side]
        held = {_shape(piece): piece for piece in pieces if len(piece.bearings) >= 2}
        cuts += [Cut(piece, start, end, max(solid, 0.1), max(seated, 0.1)) for piece in held.values()]
        fallen += end - start if any(len(piece.bearings) < 2 for piece in pieces) else 0.0

    sides = [side for band in bands for side in band.sides]
    problem = None
    if not cuts:
        problem = ONE_LINE if any(piece.bearings for side in sides for piece in side) or seats else NO_SUPPORT
    elif solid < LEAST_SHARE or any(_free_inner_edge(side) for side in sides):
        problem = OPENING
    elif fallen or seated < LEAST_SHARE or any(_support_ends(a[-1].sides[1], b[0].sides[0]) for a, b in pairwise(runs)):
        problem = OPENING if outline.area < 0.95 * outline.convex_hull.area and fallen else PARTIAL
    weak, steps = _weak_widths(runs, borders)
    if min(solid, seated) < LEAST_SHARE:
        weak += [(band.low, band.high) for band in off_walls if band not in bands]
    return Layout(frame, tuple(cuts), 1 - fallen / width, problem, tuple(weak), tuple(steps))


def _weak_widths(runs: list[list[Band]], borders: list[float]) -> tuple[list[Interval], list[float]]:
    """Where a support ends, a wide slab beyond it gains little from it, and is laid as panels of its own."""
    weak, steps, widths = [], [], list(pairwise(borders))
    for run, across in zip(runs, widths, strict=True):
        sides = [side for band in run for side in band.sides]
        if any(_free_inner_edge(side) or any(len(piece.bearings) < 2 for piece in side) for side in sides):
            weak.append(across)
    for i, (first, second) in enumerate(pairwise(runs)):
        beside = first[-1].sides[1], second[0].sides[0]
        if _support_ends(*beside):
            spans = [max(map(_longest, side), default=0.0) for side in beside]
            if sum(band.width for band in runs[i + spans.index(max(spans))]) >= max(spans) / 2:
                steps.append(borders[i + 1])
            else:
                weak.append((borders[i + 1], borders[i + 1]))
    return weak, steps


def _longest(piece: Piece) -> float:
    """Its longest span. A cantilever counts as one of twice its length."""
    return max([*piece.spans, 2 * max(piece.cantilevers)]) if piece.spans else 0.0


def _shape(piece: Piece) -> tuple[object, ...]:
    """What makes two strips the same calculation."""
    supports = tuple((round(bearing.contact, 3), id(bearing.seat)) for bearing in piece.bearings)
    return tuple(round(length, 3) for length in (*piece.spans, *piece.cantilevers)), supports


def _continues(first: list[Piece], second: list[Piece]) -> bool:
    def marks(pieces: list[Piece]) -> list[float]:
        return [u for piece in pieces for u in (piece.start, piece.end, *(b.centre for b in piece.bearings))]

    same_counts = [len(piece.bearings) for piece in first] == [len(piece.bearings) for piece in second]
    return same_counts and all(abs(a - b) <= JOG for a, b in zip(marks(first), marks(second), strict=True))


def _runs(bands: list[Band]) -> list[list[Band]]:
    runs = [[bands[0]]]
    for band in bands[1:]:
        if _continues(runs[-1][-1].sides[1], band.sides[0]):
            runs[-1].append(band)
        else:
            runs.append([band])
    return runs


def _bridge(bands: list[Band], low: float, high: float) -> tuple[list[Band], list[float], float]:
    """Drops the narrow bands that the cross plies hand to their neighbours: small holes, and gaps in a support.

    Returns the bands left, the widths of the holes, and the width that lacks a support.
    """
    limit = min(STUD_GAP, 0.4 * (high - low))
    groups = [
        (narrow, [band for run in runs for band in run])
        for narrow, runs in groupby(_runs(bands), key=lambda run: sum(band.width for band in run) <= limit)
    ]
    kept, holes, unseated = [], [], 0.0
    for i, (narrow, group) in enumerate(groups):
        beside = [groups[i - 1][1][-1].sides[1]] if i else []
        beside += [groups[i + 1][1][0].sides[0]] if i + 1 < len(groups) else []
        # The intact rim between a hole and the slab's edge is no part of what must be bridged.
        width = _width(band for band in group if not any(_continues(band.sides[0], side) for side in beside))
        if not narrow or not beside or width > limit or _protrudes(group, beside):
            kept += group
            continue
        full, supports = min(map(_length, beside)), min(map(_supports, beside))
        cut = _width(band for band in group if min(map(_length, band.sides)) < full - GAP / 2)
        loose = _width(band for band in group if _supports(band.sides[0]) < supports)
        if not cut and len(beside) == 1 and loose > SIDE_OVERHANG:
            kept += group
        elif cut:
            holes.append(cut)
        else:
            unseated += loose
    return kept, holes, unseated


def _width(bands: Iterable[Band]) -> float:
    """With the slivers between them that were too thin to be bands. Along a curve they add up."""
    some = list(bands)
    gaps = (b.low - a.high for a, b in pairwise(some))
    return sum(band.width for band in some) + sum(gap for gap in gaps if gap < THINNEST_BAND)


def _length(pieces: list[Piece]) -> float:
    return sum(piece.end - piece.start for piece in pieces)


def _supports(pieces: list[Piece]) -> int:
    return sum(len(piece.bearings) for piece in pieces)


def _protrudes(group: list[Band], beside: list[list[Piece]]) -> bool:
    """Some of it has no slab on either side to hang from: a tongue, or the rim of a large opening."""
    neighbours = sorted((piece.start - JOG, piece.end + JOG) for side in beside for piece in side)
    for piece in (piece for band in group for side in band.sides for piece in side):
        reached = piece.start
        for start, end in neighbours:
            reached = max(reached, end) if start <= reached else reached
        if reached < piece.end:
            return True
    return False


def _free_inner_edge(pieces: list[Piece]) -> bool:
    return any(
        not (a.bearings and b.bearings) or a.cantilevers[1] > JOG or b.cantilevers[0] > JOG for a, b in pairwise(pieces)
    )


def _support_ends(first: list[Piece], second: list[Piece]) -> bool:
    """A support stops where the slab goes on, which draws load to its end."""
    return any(
        piece.start - GAP <= bearing.high
        and bearing.low <= piece.end + GAP
        and all(abs(bearing.centre - other.centre) > JOG for other in piece.bearings)
        for held, free in ((first, second), (second, first))
        for bearing in (bearing for piece in held for bearing in piece.bearings)
        for piece in free
    )
