"""The bay in which neighbouring slabs vibrate together."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import pi
from typing import NamedTuple

import shapely
from shapely import Polygon

from .elements import Element, Surroundings
from .framing import Framing
from .layout import Cut, Layout
from .scan import Frame
from .shapes import GAP, angle_between, common, extent, grown, merged

SAME_LINE = 0.15


class _Cell(NamedTuple):
    """One span of one slab, over a width."""

    slab: Element
    frame: Frame
    along: tuple[float, float]
    across: tuple[float, float]
    plan: Polygon


class Neighbours:
    def __init__(self, framings: Mapping[Element, Framing], surroundings: Surroundings) -> None:
        self._framings = framings
        self._surroundings = surroundings
        self._cells = {slab: list(_cells(slab, framing.layout)) for slab, framing in framings.items()}
        self._widths: dict[tuple[int, float], float] = {}
        self._beside: dict[int, list[_Cell]] = {}

    def bay_width(self, slab: Element, layout: Layout, cut: Cut) -> float:
        """The width of all panels side by side on the supports of this cut's longest span."""
        along = max(pairwise(b.centre for b in cut.piece.bearings), key=lambda pair: round(pair[1] - pair[0], 3))
        across = cut.low, cut.high
        start = _Cell(slab, layout.frame, along, across, layout.frame.rectangle(along, across))
        own = [
            cell
            for cell in self._cells[slab]
            if self._in_line(start, cell) and common(cell.plan, start.plan).area > GAP
        ]
        if not own:
            return round(cut.high - cut.low, 4)
        if len(own) == 1 and (known := self._widths.get((id(own[0]), round(layout.frame.angle, 6)))):
            return known
        bay, queue = {id(cell): cell for cell in own}, list(own)
        while queue:
            for other in self._touching(queue.pop()):
                if id(other) not in bay:
                    bay[id(other)] = other
                    queue.append(other)
        plans = shapely.GeometryCollection([cell.plan for cell in bay.values()])
        low, high = extent(plans, layout.frame.angle + pi / 2, layout.frame.origin)
        if len(own) == 1:
            self._widths |= {(key, round(layout.frame.angle, 6)): round(high - low, 4) for key in bay}
        return round(high - low, 4)

    def _touching(self, cell: _Cell) -> list[_Cell]:
        if id(cell) not in self._beside:
            body = cell.slab.body
            slabs = self._surroundings.near(cell.plan, body.bottom + GAP / 2, body.top - GAP / 2, "slab")
            self._beside[id(cell)] = [
                other
                for slab in slabs
                for other in self._cells.get(slab, ())
                if other is not cell
                and other.plan.distance(cell.plan) <= GAP
                and self._in_line(cell, other)
                and not self._walled_off(cell, other)
            ]
        return self._beside[id(cell)]

    @staticmethod
    def _in_line(cell: _Cell, other: _Cell) -> bool:
        if angle_between(cell.frame.angle, other.frame.angle) > 0.02:
            return False
        ends = extent(other.plan, cell.frame.angle, cell.frame.origin)
        return all(abs(a - b) <= SAME_LINE for a, b in zip(ends, cell.along, strict=True))

    def _walled_off(self, cell: _Cell, other: _Cell) -> bool:
        """A wall under the joint makes two floors of them."""
        if cell.slab is other.slab:
            return False
        joint = common(grown(cell.plan, GAP), grown(other.plan, GAP))
        walls = [seat.plan for seat in self._framings[cell.slab].seats if not seat.is_beam]
        return bool(common(joint, merged(*walls)).area > 0.4 * joint.area)


def _cells(slab: Element, layout: Layout) -> Iterator[_Cell]:
    seen = set()
    for cut in layout.cuts:
        for along in pairwise(bearing.centre for bearing in cut.piece.bearings):
            key = tuple(round(value, 2) for value in (*along, cut.low, cut.high))
            if key not in seen:
                seen.add(key)
                across = cut.low, cut.high
                yield _Cell(slab, layout.frame, along, across, layout.frame.rectangle(along, across))
