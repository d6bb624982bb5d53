"""The storey plans, as SVG paths in centimetres from each plan's top left corner."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import cos, radians, sin
from statistics import median
from typing import NamedTuple

from cltcheck_engine.building.drawing import Drawing, Ring
from cltcheck_engine.results import FloorResult, Zone

from ..words.display import Display

MARGIN = 0.8  # m
HEADROOM = 1.5  # m; floors of one storey that lie farther apart get a plan each, or one would hide the other


class Slab(NamedTuple):
    """A zone, which is the whole slab if that has only one."""

    number: int  # among the run's floors
    zone: Zone
    name: str  # empty for a whole slab
    path: str
    arrow: str
    x: int
    y: int
    size: int  # of its label
    governs: tuple[int, int] | None


class StoreyPlan(NamedTuple):
    title: str
    width: int
    height: int
    slabs: list[Slab]
    supports: dict[str, str]  # a path for each kind
    scale: tuple[int, str]  # a bar's length and label
    corner: tuple[float, float]  # its top left, in the model


def path_of(rings: Sequence[Ring], left: float, top: float) -> str:
    return "".join(
        "M" + " ".join(f"{(x - left) * 100:.0f},{(top - y) * 100:.0f}" for x, y in ring) + "Z" for ring in rings
    )


def _levels(floors: Sequence[FloorResult], drawings: dict[int, Drawing]) -> Iterator[list[int]]:
    storeys = defaultdict(list)
    for i in sorted(drawings, key=lambda i: drawings[i].bottom):
        storeys[floors[i].storey].append(i)
    for numbers in storeys.values():
        level = numbers[:1]
        for i in numbers[1:]:
            if drawings[i].bottom > drawings[level[0]].bottom + HEADROOM:
                yield level
                level = []
            level.append(i)
        yield level


def plans_of(floors: Sequence[FloorResult], drawings: Sequence[Drawing | None], display: Display) -> list[StoreyPlan]:
    """From the top storey down."""
    drawn = {i: drawing for i, drawing in enumerate(drawings) if drawing and drawing.rings}
    unit, plans = display.unit("span"), []
    for level in sorted(_levels(floors, drawn), key=lambda level: -drawn[level[0]].bottom):
        xs, ys = zip(*(point for i in level for ring in drawn[i].rings for point in ring), strict=True)
        left, top = min(xs) - MARGIN, max(ys) + MARGIN
        width, height = max(xs) + MARGIN - left, top - min(ys) + 1.5 * MARGIN
        supports: dict[str, dict[str, None]] = defaultdict(dict)
        for kind, rings in (support for i in level for support in drawn[i].supports):
            supports[kind][path_of(rings, left, top)] = None
        zones = [(i, *pair) for i in level for pair in zip(floors[i].zones, drawn[i].zones, strict=True)]
        largest = min(0.5 * median(own.room for *_, own in zones), max(width, height) / 30)
        slabs = [
            _slab(i, zone, zone.name * bool(floors[i].governing_zone), min(largest, 0.6 * own.room), left, top)
            for i, zone, own in zones
        ]
        bar = max(n for n in (0.1, 1, 2, 5, 10, 20, 50, 100) if n * unit.size <= max(width / 5, 0.1))
        elevation = median(drawn[i].top for i in level) / unit.size
        title = f"{floors[level[0]].storey or 'Level'}, at {elevation:+.2f} {unit.name}"
        paths = {kind: "".join(parts) for kind, parts in supports.items()}
        scale = round(100 * bar * unit.size), f"{bar} {unit.name}"
        plans.append(StoreyPlan(title, round(100 * width), round(100 * height), slabs, paths, scale, (left, top)))
    return plans


def _slab(number: int, zone: Zone, name: str, size: float, left: float, top: float) -> Slab:
    def seen(place: Sequence[float]) -> complex:
        return 100 * complex(place[0] - left, top - place[1])

    middle, governs, size = (
        seen(zone.at_m),
        seen(zone.governs_at_m) if zone.governs_at_m else None,
        max(100 * size, 1.0),
    )
    if governs and abs((governs - middle).imag) < size and abs((governs - middle).real) < 2.2 * size:
        middle = complex(middle.real, governs.imag - 0.95 * size)  # or the label would hide the mark
    arrow = (
        ""
        if zone.span_direction_deg is None
        else arrow_at(middle, zone.span_direction_deg, size, 1.2 + 0.5 * bool(name))
    )
    mark = (round(governs.real), round(governs.imag)) if governs else None
    return Slab(
        number,
        zone,
        name,
        path_of(zone.outline_m, left, top),
        arrow,
        round(middle.real),
        round(middle.imag),
        round(size),
        mark,
    )


def arrow_at(middle: complex, degrees: float, size: float, label_width: float) -> str:
    """Its halves start at a label, which is wider than it is high."""
    along, arrow = complex(cos(radians(degrees)), -sin(radians(degrees))), ""
    gap = size * (0.9 + label_width * abs(along.real) + 0.5 * abs(along.imag))
    for way in (along, -along):
        start, tip = middle + gap * way, middle + (gap + 1.3 * size) * way
        barbs = (tip - 0.45 * size * way * complex(1, side * 0.6) for side in (1, -1))
        points = start, tip, next(barbs), tip, next(barbs)
        arrow += "M" + " ".join(f"{point.real:.0f},{point.imag:.0f}" for point in points)
    return arrow
