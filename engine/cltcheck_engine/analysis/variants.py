"""A strip or a plate as it would stand without a support, or with joints over its supports."""

from collections.abc import Collection
from dataclasses import replace
from itertools import accumulate
from math import ceil

from ..constants import GRAVITY
from ..model.floor import Loads, LocalLoad, Strip, Support
from ..model.plate import PlatePlan
from .beam import field_edges

LOAD_SPACING = 0.4  # m between the line loads that stand for the imposed load of part of a span


def strip_without(strip: Strip, support: int, pressing: Collection[int], loads: Loads) -> Strip:
    """The spans beside an inner support become one, and that beside an end support hangs out.

    The imposed load of the `pressing` fields, and of what hangs out, would put it back on the support.
    """
    edges, after = field_edges(strip.spans, strip.cantilevers), support + bool(strip.cantilevers[0])
    beside = [field for field in (after - 1, after) if 0 <= field < len(edges) - 1]
    loaded = [i for i in beside if 0 < support < len(strip.spans) and i not in (*pressing, *strip.unloaded)]
    unloaded = {*strip.unloaded, *(beside if loaded != beside else ())}
    kept = [load for i in loaded if loaded != beside for load in _imposed_between(edges[i], edges[i + 1], loads)]
    spans, (left, right), propped, shift = list(strip.spans), strip.cantilevers, list(strip.propped), 0.0
    if support == 0:
        shift, propped[0] = spans.pop(0), True
        left += shift
    elif support == len(spans):
        right, propped[1] = right + spans.pop(), True
    else:
        spans[support - 1 : support + 1] = [spans[support - 1] + spans[support]]
    shifted = (_shifted(load, shift) for load in (*strip.loads, *kept))
    return replace(
        strip,
        spans=tuple(spans),
        supports=strip.supports[:support] + strip.supports[support + 1 :],
        cantilevers=(left, right),
        propped=(propped[0], propped[1]),
        loads=tuple(load for load in shifted if not _is_beyond(load, sum(spans), propped)),
        origin=strip.place(shift),
        unloaded=tuple(sorted({i - (len(beside) - 1) * (i > beside[0]) for i in unloaded})),
    )


def _imposed_between(start: float, end: float, loads: Loads) -> list[LocalLoad]:
    step = (end - start) / (count := ceil((end - start) / LOAD_SPACING))
    places = (start + (i + 0.5) * step for i in range(count))
    return [LocalLoad("across", 0.0, place, loads.live * step, loads.snow * step) for place in places]


def _is_beyond(load: LocalLoad, length: float, propped: list[bool]) -> bool:
    """It would press the lifted end back onto its support."""
    return load.position is not None and ((propped[0] and load.position < 0) or (propped[1] and load.position > length))


def _shifted(load: LocalLoad, start: float) -> LocalLoad:
    return load if load.position is None else replace(load, position=round(load.position - start, 4))


def plan_without(plan: PlatePlan, support: int) -> PlatePlan:
    """`support` counts the plate's walls, then its beams, then its columns."""
    import shapely  # so that a schedule's floors need not load it

    plate = plan.alone
    gone = (*plate.lines, *plate.columns)[support]
    ends = [point for line in plate.lines for point in (line.start, line.end)]
    hull = shapely.MultiPoint([*ends, *(column.centre for column in plate.columns)]).convex_hull.buffer(0.01, 1)
    alone = replace(
        plate,
        walls=tuple(one for one in plate.walls if one is not gone),
        joists=tuple(one for one in plate.joists if one is not gone),
        columns=tuple(one for one in plate.columns if one is not gone),
    )
    return replace(plan, alone=alone, propped=plan.propped or tuple((x, y) for x, y in hull.exterior.coords))


def jointed(strip: Strip, loads: Loads, panel_mass: float) -> list[Strip]:
    """Each span as a panel of its own, with half the bearing of an inner support and its neighbour's load on a beam."""
    last, starts, found = len(strip.spans) - 1, list(accumulate(strip.spans, initial=0.0)), []

    def shared(support: Support, other_span: float) -> Support:
        if beam := support.beam:
            width = beam.share * other_span / 2
            mass = beam.mass + (panel_mass + loads.dead / GRAVITY) * width
            beam = replace(beam, mass=mass, live=beam.live + loads.live * width, snow=beam.snow + loads.snow * width)
        return Support(support.bearing and support.bearing / 2, beam)

    for i, span in enumerate(strip.spans):
        first = shared(strip.supports[i], strip.spans[i - 1]) if i else strip.supports[0]
        second = shared(strip.supports[i + 1], strip.spans[i + 1]) if i < last else strip.supports[-1]
        own = (
            load
            for load in strip.loads
            if load.position is None
            or ((not i or load.position >= starts[i]) and (i == last or load.position < starts[i + 1]))
        )
        found.append(
            replace(
                strip,
                spans=(span,),
                supports=(first, second),
                cantilevers=(strip.cantilevers[0] * (i == 0), strip.cantilevers[1] * (i == last)),
                loads=tuple(_shifted(load, starts[i]) for load in own),
                origin=strip.place(starts[i]),
            )
        )
    return sorted(found, key=lambda one: -one.spans[0])
