"""The one arrangement of a strip's loads that gives the peak of an envelope. It mirrors `AnyStrip._envelopes`."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...calculation import Steps
from ...constants import GRAVITY
from ...formulas import formula
from ...model.floor import LocalLoad, Strip
from ..beam import Array, field_edges
from ..envelopes import Effect
from .loads import area_loads, concentrated_load, factor_names, factored, variable_loads


class Peak(NamedTuple):
    """Where an effect is largest, and what each of the beam's unit loads does."""

    strip: Strip
    ei: float
    ga: float
    spread: float  # the width that shares a force
    on_flexible_supports: bool
    member: int  # the number of its field, or of the support of a reaction
    x: float
    influence: Array  # on the effect
    reactions: Array
    places: Array  # of the unit forces


@dataclass
class Pattern:
    """Factored loads per metre of width, and the reactions and settlements that follow."""

    pressures: list[float] = field(default_factory=list)  # on each field
    forces: list[tuple[float, float]] = field(default_factory=list)  # place and size
    reactions: list[float] = field(default_factory=list)
    settlements: list[float] = field(default_factory=list)
    text: str = ""


@formula("w_b", "m")
def beam_deflection(k_b: float, R_b: float, p_b: float, L_b: float, EI_b: float) -> float:
    return 5 * (k_b * R_b + p_b) * L_b**4 / (384 * EI_b)


def field_names(strip: Strip) -> list[str]:
    left, right = strip.cantilevers
    names = [f"span {number}" for number in range(1, len(strip.spans) + 1)]
    if left:
        names.insert(0, "the left cantilever")
    if right:
        names.append("the right cantilever")
    return names


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _local_load(steps: Steps, effect: Effect, load: LocalLoad, spread: float) -> float:
    c, (on_g, on_q, on_s) = effect.combination, factor_names(effect)
    letter = "F" if load.kind == "point" else "p"
    pairs = [
        (on_g, c.permanent, f"{letter}_G", load.value),
        (on_q, c.live, f"{letter}_Q", load.live),
        (on_s, c.snow, f"{letter}_S", load.snow),
    ]
    share = load.bending_share if effect.symbol == "w" else 1.0
    if not share:
        return 0.0
    divisors = [] if load.kind == "across" else [("b_s", spread)]
    if share != 1:
        divisors.append(("k_w", 1 / share))
    symbol, unit = ("q_p", "N/m2") if load.kind == "along" else ("P", "N/m")
    return factored(steps, symbol, unit, pairs, divisors)


def arrange(steps: Steps, effect: Effect, peak: Peak) -> Pattern:
    """Writes the factored loads. Each variable or local load acts only where it adds to the effect."""
    strip, influence, places = peak.strip, peak.influence.tolist(), peak.places.tolist()
    fields = len(field_edges(strip.spans, strip.cantilevers)) - 1
    fixed = sum(load.kind != "along" and load.position is not None for load in strip.loads)
    by_area, by_force = influence[:fields], influence[fields : fields + len(places)]
    # What is only rounding error would put loads on fields that have no bearing on the effect.
    least = 1e-7 * max(map(abs, by_area))
    adds = [one > least for one in by_area]
    worst = max(range(fixed, len(places)), key=by_force.__getitem__, default=None)

    def named(chosen: list[bool]) -> str:
        return listed([name for name, one in zip(field_names(strip), chosen, strict=True) if one] or ["no span"])

    imposed = [one and i not in strip.unloaded for i, one in enumerate(adds)]
    loaded, bare = area_loads(steps, effect, relieves=sum(by_area) < -least, bare=not all(imposed))
    found, sizes = Pattern(pressures=[loaded if one else bare for one in imposed]), np.zeros(len(influence))
    if variable := variable_loads(effect):
        found.text = f", with {variable} on {named(imposed)}"

    def caption(text: str, first_line: int, *values: float) -> None:
        steps.lines.insert(first_line, (text, 0.0, values))

    def put(column: int, size: float, what: str, first_line: int) -> None:
        if size:
            place = round(places[column], 6) + 0.0
            side = "left" if place < 0 else "right"
            caption(f"{what}, {{1:.5g}} m to the {side} of support 1:", first_line, abs(place))
            found.forces.append((places[column], size))
            sizes[fields + column] += size

    if effect.combination.concentrated and worst is not None and by_force[worst] > 0:
        start = len(steps.lines)
        put(worst, concentrated_load(steps, effect, peak.spread), "Concentrated load at its worst place", start)
    columns, left_out = iter(range(fixed)), 0
    for load in strip.loads:
        start, what = len(steps.lines), "Point load" if load.kind == "point" else "Line load across the span"
        if load.kind == "along":
            if any(adds) and (size := _local_load(steps, effect, load, peak.spread)):
                caption(f"Line load along the span, which adds to the load on {named(adds)}:", start)
                found.pressures = [q + size * one for q, one in zip(found.pressures, adds, strict=True)]
            continue
        column = worst if load.position is None else next(columns)
        if column is not None and by_force[column] > 0:
            what += " at its worst place" if load.position is None else ""
            put(column, _local_load(steps, effect, load, peak.spread), what, start)
        else:
            left_out += 1
    if left_out:
        steps.write(f"Local loads that are left out, as they do not add to the effect: {left_out}.")

    sizes[:fields] = found.pressures
    found.settlements = [0.0] * len(strip.supports)
    if peak.on_flexible_supports:
        _settle(steps, effect, peak, sizes, found)
    found.reactions = (peak.reactions @ sizes).tolist()
    return found


def _settle(steps: Steps, effect: Effect, peak: Peak, sizes: Array, found: Pattern) -> None:
    """Adds to `sizes` how far the beams deflect under what they carry besides this floor."""
    c, count = effect.combination, len(peak.strip.supports)
    by_support = peak.influence[-count:].tolist()
    beams = {i: support.beam for i, support in enumerate(peak.strip.supports) if support.beam}
    weight_adds = sum(by_support[i] * beam.mass * beam.compliance for i, beam in beams.items()) > 0
    besides = {}
    for i, beam in beams.items():
        variable = c.live * beam.live + c.snow * beam.snow if by_support[i] > 0 else 0.0
        besides[i] = variable + (c.permanent * beam.mass * GRAVITY if weight_adds else 0.0)
        sizes[i - count] = besides[i] * beam.compliance
    reactions = (peak.reactions @ sizes).tolist()
    # Settlement causes no forces in a single span.
    shown = steps if effect.symbol == "w" or count > 2 else Steps()
    for i, beam in beams.items():
        shown.write(f"The beam that is support {i + 1}:")
        found.settlements[i] = shown(beam_deflection, beam.share, reactions[i], besides[i], beam.span, beam.ei)
