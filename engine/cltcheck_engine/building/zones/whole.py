"""From the results of a slab's zones, each in its own axes, to the result of the slab in its model."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import dist
from typing import Any

from ...calculation import is_worse, worst_of
from ...findings import PLATE_DECIDES, Finding, note
from ...results import BEST_TO_WORST, Check, FloorResult, MethodResult, Transfer, Zone, placed_check
from ...sections.notation import parse_layup
from ..drawing import Drawing, ZoneDrawing

_OF_THE_SPAN = ("spans_m", "span_direction_deg", "cantilevers_m", "support_kinds", "width_m", "panel_width_m")


def whole_of(
    zones: Sequence[FloorResult], drawing: Drawing | None, loads: tuple[Transfer, ...], supports: tuple[Transfer, ...]
) -> FloorResult:
    if drawing is None:
        return zones[0] if len(zones) == 1 else _joined(zones, [str(i + 1) for i in range(len(zones))])
    has_several = len(zones) > 1
    placed = [
        _placed(zone, drawn, has_several, loads, supports) for zone, drawn in zip(zones, drawing.zones, strict=True)
    ]
    floor = _joined(placed, [drawn.name for drawn in drawing.zones]) if has_several else placed[0]
    standing = [load for load in loads if load.action == "placed" and load.kind != "space"]
    carried = {
        "carried_permanent_n": round(sum((load.permanent_n for load in standing), 0.0), 1),
        "carried_imposed_n": round(sum((load.imposed_n for load in standing), 0.0), 1),
        "carried_snow_n": round(sum((load.snow_n for load in standing), 0.0), 1),
    }
    return replace(
        floor,
        position_m=(*drawing.centre, drawing.top),
        loads=loads,
        supports=supports,
        quantities=floor.quantities | carried,
        zones=tuple(_zone(zone, drawn, has_several) for zone, drawn in zip(placed, drawing.zones, strict=True)),
    )


def _placed(
    zone: FloorResult, drawn: ZoneDrawing, is_named: bool, loads: Sequence[Transfer], supports: Sequence[Transfer]
) -> FloorResult:
    origin, along, across = drawn.axes

    def in_model(u: float = 0.0, v: float = 0.0) -> tuple[float, ...]:
        return tuple([round(o + u * a + v * b, 3) + 0.0 for o, a, b in zip(origin, along, across, strict=True)])

    places = {at: in_model(*at or ()) for at in {check.at_m for check in zone.checks}}
    checks = tuple([placed_check(check, places[check.at_m], drawn.name if is_named else None) for check in zone.checks])
    if not any(finding.code == "cause" for finding in zone.findings):
        return replace(zone, checks=checks)
    at = next((check.at_m for check in checks if check.id == zone.governing and check.at_m), origin)[:2]
    return replace(zone, checks=checks, findings=tuple(_named(one, at, loads, supports) for one in zone.findings))


def _named(finding: Finding, at: Sequence[float], loads: Sequence[Transfer], supports: Sequence[Transfer]) -> Finding:
    """A cause gets the name of the support that deflects most, or of the largest load, near the governing place."""
    case = finding.values.get("case") if finding.code == "cause" else None
    sizes: dict[Transfer, float] = {}
    if case == "support":
        sizes = {one: one.deflection_m for one in supports if one.deflection_m}
    elif case == "load":
        sizes = {one: one.permanent_n + one.imposed_n + one.snow_n for one in loads if one.action == "placed"}
    if not sizes:
        return finding
    culprit = max(sizes, key=lambda one: sizes[one] / (1 + (dist(one.at_m, at) / 3) ** 2))
    values = finding.values | {"case": f"named-{case}", "name": culprit.name or culprit.id}
    return replace(finding, values=values).about(culprit.id)


def _value(result: FloorResult, name: str, default: Any = None) -> Any:
    return result.inputs[name].value if name in result.inputs else default


def _zone(result: FloorResult, drawn: ZoneDrawing, with_inputs: bool) -> Zone:
    codes = {finding.code for finding in result.findings}
    is_grounded = bool(codes & {"zone-on-ground", "on-ground"})
    return Zone(
        name=drawn.name,
        outline_m=drawn.rings,
        at_m=drawn.spot,
        span_direction_deg=_value(result, "span_direction_deg"),
        spans_m=_value(result, "spans_m", ()),
        use=_value(result, "use"),
        status=result.status,
        utilisation=result.utilisation,
        governing=result.governing,
        governs_at_m=next((check.at_m for check in result.checks if check.id == result.governing), None),
        analysis="ground"
        if is_grounded
        else "none"
        if not result.checks
        else "plate"
        if PLATE_DECIDES in codes
        else "strip",
        suggested_layup=result.suggested_layup,
        inputs=result.inputs if with_inputs else {},
    )


def _joined(zones: Sequence[FloorResult], names: Sequence[str]) -> FloorResult:
    status = max((zone.status for zone in zones), key=BEST_TO_WORST.index)
    # A zone that passes outright may still be the most used.
    contenders = [zone for zone in zones if status == "pass_assumed" or zone.status == status]
    worst = max(contenders, key=lambda zone: round(zone.utilisation or 0.0, 6))
    longest = max(zones, key=lambda zone: round(max(_value(zone, "spans_m", ()), default=0.0), 3))
    inputs = {name: one for zone in (*zones, worst) for name, one in zone.inputs.items() if name not in _OF_THE_SPAN}
    frequencies = [zone.quantities["frequency_hz"] for zone in zones if "frequency_hz" in zone.quantities]
    forces = [zone.quantities["design_uplift_n_per_m"] for zone in zones if "design_uplift_n_per_m" in zone.quantities]
    suggestions = [zone.suggested_layup for zone in zones if zone.status == "fail"]
    return replace(
        worst,
        status=status,
        governing_zone=next(name for name, zone in zip(names, zones, strict=True) if zone is worst),
        inputs=inputs | {name: one for name, one in longest.inputs.items() if name in _OF_THE_SPAN},
        quantities=worst.quantities
        | ({"frequency_hz": min(frequencies)} if frequencies else {})
        | ({"design_uplift_n_per_m": max(forces)} if forces else {}),
        checks=_worst_checks(worst, zones),
        methods=_worst_methods(worst, zones),
        findings=(*_findings(zones, names, status == "fail"), note("zones", count=len(zones))),
        suggested_layup=max(map(str, suggestions), key=_bulk) if suggestions and all(suggestions) else None,
    )


def _bulk(name: str) -> tuple[float, float]:
    layup = parse_layup(name)
    return round(layup.depth, 4), sum(
        t for t, way in zip(layup.thicknesses, layup.directions, strict=True) if way == "L"
    )


def _worst_checks(worst: FloorResult, zones: Iterable[FloorResult]) -> tuple[Check, ...]:
    """The governing check stays that of the governing zone."""
    governing = {check.id: check for check in worst.checks if check.id == worst.governing}
    checks = worst_of(check for zone in (worst, *zones) for check in zone.checks if check.decides)
    advice = worst_of(check for zone in (worst, *zones) for check in zone.checks if not check.decides)
    decided = {check.id for check in checks}
    return tuple(governing.get(one.id, one) for one in (*checks, *(one for one in advice if one.id not in decided)))


def _worst_methods(worst: FloorResult, zones: Iterable[FloorResult]) -> tuple[MethodResult, ...]:
    """Only the governing zone's nodes are reported, so only its maps are."""
    found = {method.method: method for method in worst.methods}
    for method in (method for zone in zones for method in zone.methods):
        if method.method not in found or is_worse(method, found[method.method]):
            found[method.method] = replace(method, footfall=tuple(replace(one, map=()) for one in method.footfall))
    return tuple(found.values())


def _findings(zones: Sequence[FloorResult], names: Sequence[str], fails: bool) -> list[Finding]:
    """Each once, with its zones unless it is of all that span. Beside a failure, an obstacle is only a note."""
    spanning = {name for name, zone in zip(names, zones, strict=True) if zone.checks or zone.status != "pass_assumed"}
    merged: dict[Finding, Finding] = {}
    for name, zone in zip(names, zones, strict=True):
        for finding in zone.findings:
            key = replace(finding, elements=(), values=finding.values | {"names": ()})
            earlier = merged.get(key, finding)
            if isinstance(own := finding.values.get("names"), tuple) and isinstance(
                old := earlier.values["names"], tuple
            ):
                earlier = replace(earlier, values=earlier.values | {"names": tuple(sorted(map(str, {*old, *own})))})
            merged[key] = replace(earlier.about(*finding.elements), zones=(*earlier.zones, name))
    return [
        replace(
            one,
            zones=() if set(one.zones) >= spanning else tuple(dict.fromkeys(one.zones)),
            kind="note" if fails and one.kind == "obstacle" else one.kind,
        )
        for one in merged.values()
    ]
