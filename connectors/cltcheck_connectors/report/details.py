"""One floor's page as data, with every number already as text in the reader's units."""

from dataclasses import replace
from functools import lru_cache
from math import floor as round_down
from math import log10
from typing import Any

import numpy as np

from cltcheck_engine.building.drawing import Drawing
from cltcheck_engine.findings import PLATE_DECIDES
from cltcheck_engine.inputs.statements import Input
from cltcheck_engine.results import Check, FloorResult, MethodResult, Zone

from ..words.display import STATUS_LABELS, Display, printable
from ..words.verdicts import causes_of
from ..words.zones import in_zones
from .forms import Forms
from .plans import path_of
from .working import FloorWorking

Record = dict[str, Any]

CELLS = 12  # a map keeps one node in each of this many cells a side
LEVELS = 20
# By the end of a name; the first that fits.
_UNITS = {
    "_nm2_per_m": "N*m2/m",
    "_n_per_m3": "N/m3",
    "_n_per_m2": "N/m2",
    "_n_per_m": "N/m",
    "_kg_m2": "kg/m2",
    "modulus_pa": "MPa",
    "_pa": "Pa",
    "_m": "span",
    "_n": "N",
    "_kg": "kg",
    "_deg": "°",
    "_hz": "Hz",
    "_min": "min",
}
_SMALL = ("layers", "gypsum", "thickness", "bearing", "deflection", "spacing")
_NAMES = {"ei": "EI", "ga": "GA", "1kpa": "under 1 kN/m²", "1kn": "under 1 kN", "hamm": "Hamm"}


@lru_cache(maxsize=4096)
def figure(value: float | None) -> str:
    """To four significant digits, with no exponent in the usual range."""
    if value is None:
        return ""
    if not 1e-3 <= abs(value) < 1e7:
        return f"{value:.4g}"
    return (
        f"{value:,.0f}"
        if abs(value) >= 1000
        else f"{value:.{3 - round_down(log10(abs(value)))}f}".rstrip("0").rstrip(".")
    )


@lru_cache(maxsize=4096, typed=True)
def _labelled(name: str, value: Any, display: Display) -> list[str]:
    suffix = next((suffix for suffix in _UNITS if name.endswith(suffix)), "")
    kind = _UNITS.get(suffix, "%" if name == "damping" else "")
    unit = display.unit("deflection" if kind == "span" and any(word in name for word in _SMALL) else kind)
    words = " ".join(_NAMES.get(word, word) for word in name.removesuffix(suffix.removeprefix("modulus")).split("_"))
    parts = [
        part if isinstance(part, str) else ("no", "yes")[part] if isinstance(part, bool) else figure(part / unit.size)
        for part in (value if isinstance(value, tuple) else [value])
    ]
    return [words[0].upper() + words[1:], printable(", ".join(parts)) + f" {unit.name}".rstrip().replace(" °", "°")]


def _check(check: Check, working: FloorWorking, display: Display) -> list[object]:
    unit = display.unit_of_check(check.id, check.unit)
    amounts = (figure(None if amount is None else amount / unit.size) for amount in (check.value, check.limit))
    utilisation = "" if check.utilisation is None else f"{check.utilisation:.2f}"
    texts = (
        check.reference,
        display.note(check) + in_zones((check.zone,) if check.zone else ()),
    )
    return [check.id, check.status, int(check.decides), utilisation, *amounts, unit.name, *texts, *working.of(check)]


def _method(method: MethodResult, display: Display) -> list[object]:
    values = [
        figure(method.quantities[name] / display.unit(kind).size) if name in method.quantities else ""
        for name, kind in (("frequency_hz", "Hz"), ("mass_kg_m2", "kg/m2"), ("modal_mass_kg", "kg"), ("damping", "%"))
    ]
    utilisation = "" if method.utilisation is None else f"{method.utilisation:.2f}"
    return [method.method, method.status, int(method.decides), utilisation, method.rating or "", *values]


def _zone(zone: Zone, display: Display) -> list[object]:
    spans = f"{display.lengths(zone.spans_m)} at {zone.span_direction_deg or 0:.0f}°" if zone.spans_m else ""
    return [
        zone.name + ", plate" * (zone.analysis == "plate"),
        "on the ground" if zone.analysis == "ground" else STATUS_LABELS[zone.status],
        *(zone.governing or "", zone.use or "", zone.suggested_layup or "", f"{zone.at_m[0]:.2f}, {zone.at_m[1]:.2f}"),
        *(spans, "" if zone.utilisation is None else f"{zone.utilisation:.2f}"),
    ]


def _system(inputs: dict[str, Input], display: Display) -> Record:
    """What the sketches of the layup and the static system need."""
    names = "spans_m", "cantilevers_m", "support_kinds", "layers_m", "layer_directions"
    spans, cantilevers, kinds, plies, ways = (inputs[name].value if name in inputs else () for name in names)
    concrete = [inputs[name].value for name in ("concrete_thickness_m",) if name in inputs]

    def sized(values: Any, kind: str) -> list[tuple[float, str]]:
        unit = display.unit(kind)
        return [(value, f"{value / unit.size:.3g} {unit.name}") for value in values]

    loads = [
        f"{word} {_labelled(name, inputs[name].value, display)[1]}"
        for word, name in (("dead", "dead_load_pa"), ("live", "live_load_pa"), ("snow", "snow_load_pa"))
        if name in inputs
    ]
    return {
        "spans": sized(spans, "span"),
        "cantilevers": sized(cantilevers or (0, 0), "span"),
        "kinds": kinds,
        "plies": sized(plies, "deflection"),
        "ways": ways,
        "concrete": sized(concrete, "deflection"),
        "ribs": "ribs" in inputs,
        "loads": ",  ".join(loads),
    }


def _maps(floor: FloorResult, drawing: Drawing | None, display: Display) -> Record | None:
    """Thinned and in few levels: these are most of a large report's bytes."""
    if len(floor.nodes_m) < 4:
        return None
    nodes = np.array(list(zip(*floor.nodes_m, strict=True))).T  # by column, which is far quicker to make and search
    if drawing and floor.governing_zone:  # whose nodes they are
        drawing = replace(
            drawing, rings=next(zone.outline_m for zone in floor.zones if zone.name == floor.governing_zone)
        )
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    corners = np.concatenate([np.array(ring) for ring in drawing.rings]) if drawing and drawing.rings else nodes
    first, last = corners.min(axis=0), corners.max(axis=0)
    if abs(np.array([low - first, high - last])).max() > 0.6:
        drawing, first, last = None, low, high  # the plate is not the slab: its span is stated, or it was laid flat
    (left, bottom), (right, top) = np.minimum(low, first), np.maximum(high, last)
    size = np.maximum((right - left, top - bottom), 0.01)
    places = (nodes - (left, top)) * (1, -1) / size * CELLS
    nearest_first = np.argsort(abs(places - places.round()).sum(axis=1), kind="stable")
    kept = nearest_first[np.unique(places[nearest_first].round() @ (1, CELLS + 1), return_index=True)[1]]

    def levels(values: tuple[float, ...]) -> list[int]:
        array = np.fromiter(values, float, len(values))
        return list((array[kept] / (abs(array).max() or 1.0) * LEVELS).round().astype(int).tolist())

    fields: list[Record] = [
        {"title": f"Mode {number}, {mode.frequency_hz:.1f} Hz", "values": levels(mode.shape), "signed": 1}
        for number, mode in enumerate(floor.modes, 1)
        if mode.shape
    ]
    checks = {check.id: check for check in floor.checks}
    for method in floor.methods:
        if mapped := [one for one in method.footfall if one.place_m and len(one.map) == len(nodes)]:
            worst = max(mapped, key=lambda one: checks[one.check].utilisation or 0.0)
            x, y = worst.place_m or (0, 0)
            unit = display.unit(checks[worst.check].unit)
            title = f"{worst.check.replace('.', ' ')}, up to {figure(worst.value / unit.size)} {unit.name}".rstrip()
            fields.append(
                {
                    "title": title,
                    "values": levels(worst.map),
                    "worst": [round(100 * (x - left)), round(100 * (top - y))],
                }
            )
    return {
        "size": (100 * size).round().astype(int).tolist(),
        "outline": path_of(drawing.rings, left, top) if drawing else "",
        "nodes": (places[kept].T * 100 / CELLS).round().astype(int).tolist(),
        "fields": fields,
    }


def _curves(floor: FloorResult) -> list[Record]:
    """Response over limit, in per cent, against pace in hundredths of a hertz."""
    limits = {check.id: check.limit for check in floor.checks}
    return [
        {
            "title": one.check,
            "paces": [round(100 * pace) for pace in one.paces_hz],
            "values": [round(100 * value / limit) for value in one.by_pace],
        }
        for method in floor.methods
        for one in method.footfall
        if one.by_pace and (limit := limits.get(one.check))
    ]


def detail_of(floor: FloorResult, drawing: Drawing | None, display: Display, forms: Forms) -> Record:
    """Without the floor's name and place, so that equal floors share it."""
    working = FloorWorking(forms, display)
    kg, longest = display.unit("kg"), max(floor.zones, key=lambda zone: max(zone.spans_m, default=0.0), default=None)
    return {
        "reason": display.reason(floor),
        "suggested": floor.suggested_layup,
        "causes": causes_of(floor, display),
        "zones": [_zone(zone, display) for zone in floor.zones if floor.governing_zone],
        "fingerprint": floor.fingerprint,
        "assumptions": display.sentences(floor, "assumption"),
        "notes": [text for text in display.sentences(floor, "note") if text not in causes_of(floor, display)],
        "byPlate": longest.analysis == "plate" if longest else any(one.code == PLATE_DECIDES for one in floor.findings),
        "system": _system(floor.inputs, display),
        "inputs": [[*_labelled(name, one.value, display), one.origin] for name, one in floor.inputs.items()],
        "quantities": [_labelled(name, value, display) for name, value in floor.quantities.items()],
        "checks": [_check(check, working, display) for check in floor.checks],
        "numbers": working.numbers,
        "methods": [_method(method, display) for method in floor.methods],
        "modes": [
            [(f"{mode.frequency_hz:.2f}", figure(round(mode.modal_mass_kg / kg.size))) for mode in modes[:8]]
            for modes in (floor.modes, floor.plate_modes)
        ],
        "maps": _maps(floor, drawing, display),
        "curves": _curves(floor),
    }
