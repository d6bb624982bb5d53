"""Parts a run of panels along its span, so that an opening, a column or a recess concerns only the panels near it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import pi

from shapely.geometry.base import BaseGeometry

from ..framing import surrounds
from ..layout import Layout, lay_out
from ..scan import Interval
from ..seats import Seat
from ..shapes import GAP, areas_of, extent, extents, polygons
from .runs import PanelRun

NARROWEST = 2.0  # m; a narrower rest stays with its neighbour
# The intact slab on each side that helps to carry a weak place: a share of the span, and its limits in m.
HELPING, LEAST_HELP, MOST_HELP = 0.45, 1.2, 3.5


def bands_of(run: PanelRun, seats: Sequence[Seat], recesses: Sequence[BaseGeometry]) -> list[PanelRun]:
    layout = lay_out(run.plan, near := _near(run.plan, seats), run.angle)
    if not layout.cuts:
        return [run]
    frame = layout.frame
    (start, end), (low, high) = extents(run.plan, run.angle, frame.origin)
    weak = [*_weak_places(layout, near), *(_around(one, layout) for one in recesses if one.intersects(run.plan))]
    joints = [v for v in (*layout.steps, *(v for place in weak for v in place)) if not any(a < v < b for a, b in weak)]

    def band(across: Interval) -> BaseGeometry:
        return areas_of(run.plan.intersection(frame.rectangle((start - 1, end + 1), across)))

    def needs_plate(across: Interval) -> bool:
        return any(lay_out(part, _near(part, seats), run.angle).problem for part in polygons(band(across)))

    kept = [low]
    for joint in sorted(joints):
        if joint - kept[-1] >= NARROWEST and high - joint >= NARROWEST:
            kept.append(joint)
        elif len(kept) > 1 and any(joint == a for a, _ in weak):
            kept.pop()  # two weak places with little between them are one
    borders = [low - 1, *kept[1:], high + 1]
    plates = list(map(needs_plate, pairwise(borders)))
    # A joint between two plates would only weaken both.
    borders = [v for i, v in enumerate(borders) if i in (0, len(plates)) or not (plates[i - 1] and plates[i])]
    bands = list(map(band, pairwise(borders)))
    parts = [part for one in bands for part in polygons(one)]
    if len(bands) == 1 or not all(surrounds(_near(part, seats), part, 0.6) for part in parts):
        return [run]
    return [run._replace(plan=part) for part in parts]


def _near(plan: BaseGeometry, seats: Sequence[Seat]) -> list[Seat]:
    return [seat for seat in seats if seat.plan.distance(plan) <= GAP]


def _weak_places(layout: Layout, seats: Sequence[Seat]) -> Iterator[Interval]:
    """Each with the width that helps it. A column helps strips half a span away."""

    def spans_near(low: float, high: float) -> list[float]:
        near = [cut for cut in layout.cuts if cut.low - 1 < high and cut.high + 1 > low] or layout.cuts
        return [max(cut.piece.spans) for cut in near]

    for low, high in layout.weak:
        helping = min(max(HELPING * min(spans_near(low, high)), LEAST_HELP), MOST_HELP)
        yield low - helping, high + helping
    lines = [seat.plan for seat in seats if not seat.is_point]
    for column in (s for s in seats if s.is_point and all(s.plan.distance(line) > 2 * GAP for line in lines)):
        low, high = extent(column.plan, layout.frame.angle + pi / 2, layout.frame.origin)
        helping = max(spans_near(low, high)) / 2
        yield low - helping, high + helping


def _around(recess: BaseGeometry, layout: Layout) -> Interval:
    low, high = extent(recess, layout.frame.angle + pi / 2, layout.frame.origin)
    helping = max((NARROWEST + 0.4 - high + low) / 2, 0.3)
    return low - helping, high + helping
