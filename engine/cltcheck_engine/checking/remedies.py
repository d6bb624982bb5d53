"""What would help a failing floor: the thinnest layup that passes, or else the cause and the longest span."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from math import inf, nextafter
from typing import NamedTuple

from ..codes.statics import check_statics
from ..findings import Finding, note
from ..inputs.project import Settings
from ..model.floor import Floor, Strip, Support
from ..model.plate import PlateError
from ..results import Check
from ..sections.layups import Layup, product_named
from .checks import Checked, run_checks, section_of, uses_up, walking_checks
from .sizing import passes, thinnest_layup
from .trials import roughly

SHORTEST = 0.5  # m of span
WORTH_NAMING = 0.7  # of the utilisation that is left without a cause, at most
BEARING = 0.1  # m, of the simple span that a plate is compared with


class Remedy(NamedTuple):
    layup: Layup | None
    findings: list[Finding]


def remedy_for(floor: Floor, settings: Settings, checked: Checked) -> Remedy:
    failing = {check.id.endswith(".crushing") for check in checked.checks if check.decides and check.status == "fail"}
    if True in failing:
        uncrushed = replace(floor, crushing=())
        rest = [check for check in checked.checks if not check.id.endswith(".crushing")]
        others = [_cause(uncrushed, settings, checked._replace(checks=rest))] if False in failing else []
        return Remedy(None, [note("crushed"), *others])
    if layup := thinnest_layup(floor, settings, checked.governing):
        return Remedy(layup, list(_about_suggestion(floor, layup, settings)))
    if (together := _with_neighbours(floor)) and (layup := thinnest_layup(together, settings, checked.governing)):
        return Remedy(layup, [note("with-its-neighbours", "layup", layup=layup.name)])
    return Remedy(None, [*[note("no-layup-passes", "layup")] * bool(floor.clt), _cause(floor, settings, checked)])


def _about_suggestion(floor: Floor, layup: Layup, settings: Settings) -> Iterator[Finding]:
    own, other = product_named(floor.clt.layup.name if floor.clt else ""), product_named(layup.name)
    if own and other and own.maker != other.maker and not settings.makers:
        yield note("suggestion-of-another-maker", "layup", own=own.maker, name=layup.name, maker=other.maker)
    if other and other.disputed:
        yield note("layup-uncorroborated", "layup", name=layup.name, layup=str(layup))


def _with_neighbours(floor: Floor) -> Floor | None:
    """Soft panels beside it may shake it whatever its own layup is. None if there are none like it."""
    if floor.strips or not (plan := floor.plan):
        return None
    own = plan.bay.regions[plan.own[0]].rigidity
    alike = tuple(i for i, region in enumerate(plan.bay.regions) if region.rigidity == own and i not in plan.own)
    return replace(floor, plan=replace(plan, alike=alike)) if set(alike) - set(plan.alike) else None


def _left_of(other: Floor, settings: Settings, checked: Checked, least: float) -> float:
    """The worst utilisation of a floor that was helped; or any above `least`, where it is."""
    section = section_of(other, settings)
    if other.strips:
        return run_checks(other, section, settings).governing.utilisation or 0.0
    left = _worst(check_statics(other, section, settings, until=nextafter(least, inf)).checks)
    if left <= least and left < _worst(check for sheet in checked.walking.all_sheets for check in sheet.binding):
        left = max(left, _worst(walking_checks(roughly(other), section, settings)))
    return left


def _worst(checks: Iterable[Check]) -> float:
    return max((check.utilisation or 0.0 for check in checks if uses_up(check)), default=0.0)


def _cause(floor: Floor, settings: Settings, checked: Checked) -> Finding:
    """Its cantilever or its span if that is too long; else its supports' give or its loads, whichever costs more."""
    span, governing = max(floor.spans, default=SHORTEST), checked.governing
    longest = _largest(
        lambda length: passes(_as_simple_span(floor, length), settings), SHORTEST, max(2 * span, 12.0), span
    )
    if longest is None:
        return note("cause", case="any-span", check=governing.id)
    overhang = max((max(strip.cantilevers) for strip in floor.strips), default=0.0)
    if overhang and passes(_shortened(floor, 0.0), settings):
        most = _largest(lambda length: passes(_shortened(floor, length), settings), 0.0, overhang, overhang)
        return note("cause", case="cantilever", length=overhang, most=most or 0.0, longest=longest)
    is_tip = governing.id.endswith(("-cantilever", ".equilibrium", ".uplift"))
    if span > longest and not is_tip:
        return note("cause", case="span", length=round(span, 2), longest=longest)
    rigid, unloaded = _on_rigid_supports(floor), _unloaded(floor)
    changes = {case: other for case, other in (("support", rigid), ("load", unloaded)) if other != floor}
    case, least = "overhang" if is_tip else "local", max(WORTH_NAMING * (governing.utilisation or 0.0), 1.0)
    for change, other in changes.items():
        with suppress(PlateError):
            if (left := _left_of(other, settings, checked, least)) <= least:
                case, least = change, left
        if least <= 1 and case == change:
            break
    return note("cause", case=case, check=governing.id, longest=longest)


def _largest(holds: Callable[[float], bool], low: float, high: float, first: float) -> float | None:
    """A length that holds, within 5 cm of one that does not. None if `low` does not hold."""
    if not holds(low):
        return None
    steps, stop, tried = round(low * 20), round(high * 20) + 1, round(first * 20)
    while stop - steps > 1:
        tried = tried if steps < tried < stop else (steps + stop) // 2
        steps, stop = (tried, stop) if holds(tried / 20) else (steps, tried)
    return steps / 20


def _as_simple_span(floor: Floor, span: float) -> Floor:
    """On rigid walls, under its area loads alone."""
    if floor.strips:
        first = floor.strips[0]
        support = Support(min(filter(None, (one.bearing for one in first.supports)), default=None))
        strip = Strip((span,), (support, support), first.width, first.panel_width)
    else:
        strip = Strip((span,), (Support(BEARING),) * 2, 1.5 * span, floor.given.panel_width or 1.5 * span)
    return replace(floor, strips=(strip,), plan=None, crushing=(), point_loads=())


def _shortened(floor: Floor, most: float) -> Floor:
    """A load on a cantilever that is cut short stays at its tip."""
    strips = (
        replace(one, cantilevers=(min(one.cantilevers[0], most), min(one.cantilevers[1], most))) for one in floor.strips
    )

    def with_loads_on(strip: Strip) -> Strip:
        low, high = -strip.cantilevers[0], sum(strip.spans) + strip.cantilevers[1]
        loads = (replace(one, position=one.position and min(max(one.position, low), high)) for one in strip.loads)
        return replace(strip, loads=tuple(loads))

    return replace(floor, strips=tuple(map(with_loads_on, strips)), plan=None)


def _on_rigid_supports(floor: Floor) -> Floor:
    strips = tuple(replace(one, supports=tuple(Support(s.bearing) for s in one.supports)) for one in floor.strips)
    plan = floor.plan and replace(
        floor.plan, alone=floor.plan.alone.on_rigid_supports, bay=floor.plan.bay.on_rigid_supports
    )
    return replace(floor, strips=strips, plan=plan)


def _unloaded(floor: Floor) -> Floor:
    plan = floor.plan
    if plan and (plan.loads or plan.patches):
        plan = replace(
            plan, alone=replace(plan.alone, masses=()), bay=replace(plan.bay, masses=()), loads=(), patches=()
        )
    return replace(floor, strips=tuple(replace(one, loads=()) for one in floor.strips), plan=plan, point_loads=())
