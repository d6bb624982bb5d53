"""The analysis of a strip: in closed form for a simple span, and else from the continuous beam's unit loads."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from itertools import accumulate
from math import inf
from typing import NamedTuple

import numpy as np

from ..constants import GRAVITY
from ..model.floor import Loads, Strip
from ..results import Demand, Derivation
from ..sections.section import Section
from .beam import Array, field_edges, solve
from .demands import balance, continuous, simple
from .demands.loads import only_loads
from .demands.pattern import Peak, field_names, listed
from .envelopes import Analysis, Balance, Combination, Deflection, Effect, Forces, Uplift
from .spreading import WIDEST_SPREAD, effective_width

EDGE_ZONE = 0.3  # m; a support nearer to the end of the panel is at its edge
MOST_LIFTING = 1.4, 1.6, 0.9  # of any code: on permanent load that lifts, on imposed load, and on what holds


class _BearingArea(NamedTuple):
    support: int
    length: float
    location: float  # the code's factor on its strength


class StripAnalysis(Analysis):
    """On flexible supports it is the strip at the middle of its beams, and otherwise one where they do not deflect."""

    strip: Strip

    def __init__(self, strip: Strip, section: Section, loads: Loads, ga: float, on_flexible_supports: bool) -> None:
        super().__init__(section, loads, section.ei_major, ga, on_flexible_supports)
        self.strip, self.middle = strip, strip.middle
        self.hogs = len(strip.spans) > 1 or any(strip.cantilevers)
        shared = effective_width(min(strip.spans), section.ei_major, section.ei_minor, strip.panel_width)
        self._spread = min(WIDEST_SPREAD, shared)
        # A force can exceed the moment or shear of the area load only on a field shorter than 2.5 times their ratio.
        shortest = min(filter(None, strip.spans + strip.cantilevers))
        self.has_concentrated = 2.5 * loads.concentrated / self._spread > loads.live * shortest

    def softened(self, bending: float, shear: float) -> Analysis:
        section = self.section if bending == 1 else replace(self.section, ei_major=bending * self.ei)
        loads = replace(self.loads, concentrated=0.0) if self.has_concentrated else self.loads
        return analyse(self.strip, section, loads, shear * self.ga, self.on_flexible_supports)


def analyse(
    strip: Strip, section: Section, loads: Loads, ga: float, on_flexible_supports: bool = False
) -> StripAnalysis:
    is_simple = len(strip.spans) == 1 and not (any(strip.cantilevers) or strip.loads or on_flexible_supports)
    return (SimpleSpan if is_simple else AnyStrip)(strip, section, loads, ga, on_flexible_supports)


class SimpleSpan(StripAnalysis):
    """The commonest strip in closed form, which is ten times as quick as the general solution."""

    can_lift = False

    def forces(self, combinations: list[Combination], locations: tuple[float, float] = (1.0, 1.0)) -> list[Forces]:
        strip, found = self.strip, []
        (span,), bearings = strip.spans, [support.bearing or inf for support in strip.supports]
        end = strip.place(span * (bearings[1] < bearings[0]))
        bearing = min(bearings) if min(bearings) < inf else None
        places = {"moment": self.middle, "shear": end, "pressure": end}
        for combination in combinations:
            q, force = self.area_load(combination), combination.concentrated * self.loads.concentrated / self._spread
            shear = (q * span / 2 + force) / (strip.net_share * strip.supported_share)
            moment = (q * span**2 / 8 + force * span / 4) / strip.net_share
            found.append(Forces(moment, shear, shear, bearing, locations[0], places))
        return found

    def deflection(self, combinations: list[Combination]) -> tuple[Combination, Deflection]:
        (span,), worst = self.strip.spans, max(combinations, key=self.area_load)
        value = self.area_load(worst) * (5 * span**4 / (384 * self.ei) + span**2 / (8 * self.ga)) / self.strip.net_share
        return worst, Deflection(value, span, "span", span, self.middle)

    def _derivation(self, effect: Effect) -> Callable[[], Derivation]:
        return partial(simple.derive, effect, self.strip, self.ei, self.ga, self._spread)


class AnyStrip(StripAnalysis):
    def __init__(self, strip: Strip, section: Section, loads: Loads, ga: float, on_flexible_supports: bool) -> None:
        super().__init__(strip, section, loads, ga, on_flexible_supports)
        self._edges = field_edges(strip.spans, strip.cantilevers)
        forces = [load for load in strip.loads if load.kind != "along"]
        fixed = [load.position for load in forces if load.position is not None]
        moment, shear, deflection, reaction, self._field, self._x, self._places = solve(
            strip.spans,
            strip.cantilevers,
            self.ei,
            ga,
            fixed=fixed,
            moving=self.has_concentrated or len(fixed) < len(forces),
            compliances=self._compliances() if on_flexible_supports else None,
        )
        self._stations, self._reactions = len(self._field), reaction
        self._peaks: dict[Combination, tuple[int, int, int]] = {}  # the rows of its moment, shear and reaction
        self._deepest: dict[Combination, int] = {}  # the row of its deflection
        self._supports = [strip.place(x) for x in accumulate(strip.spans, initial=0.0)]
        # Each row is an effect to be maximised, so both signs of an effect have a row.
        self._unit = np.concatenate([moment, -moment, shear, -shear, deflection, reaction, -reaction]) / strip.net_share
        self._actions = self._envelopes(len(fixed))

    def _compliances(self) -> list[float]:
        beams = (support.beam for support in self.strip.supports)
        return [beam.share * beam.compliance if beam else 0.0 for beam in beams]

    def _settlements(self) -> Array:
        """How far each support deflects under all that it carries besides this floor: permanent, live and snow."""
        beams = (support.beam for support in self.strip.supports)
        return np.array(
            [np.multiply((b.mass * GRAVITY, b.live, b.snow), b.compliance) if b else np.zeros(3) for b in beams]
        )

    def _envelopes(self, fixed: int) -> Array:
        """The worst of each action on each effect: permanent that adds and that relieves, live, snow, concentrated."""
        fields, loads = len(self._edges) - 1, self.loads
        settled = self._unit.shape[1] - len(self.strip.supports) * self.on_flexible_supports
        area, moving = self._unit[:, :fields], self._unit[:, fields + fixed : settled]
        whole = area.sum(axis=1)
        by_field = np.maximum(area, 0.0)
        patterned = imposed = by_field.sum(axis=1)
        if self.strip.unloaded:
            imposed = np.delete(by_field, self.strip.unloaded, axis=1).sum(axis=1)
        adding = np.maximum(whole, 0.0)
        anywhere = np.maximum(moving.max(axis=1), 0.0) if moving.size else 0.0 * whole
        actions = np.array(
            [
                self.heaviest * adding,
                self.lightest * (whole - adding),
                loads.live * imposed,
                loads.snow * imposed,
                loads.concentrated / self._spread * anywhere,
            ]
        )
        column = fields
        for load in self.strip.loads:
            if load.kind == "along":
                effect = patterned
            elif load.position is None:
                effect = anywhere
            else:
                # A local load may be overstated or not yet built, so it never relieves.
                effect = np.maximum(self._unit[:, column], 0.0)
                column += 1
            effect = effect * (1.0 if load.kind == "across" else 1 / self._spread)
            effect[4 * self._stations : 5 * self._stations] *= load.bending_share
            actions[[0, 2, 3]] += np.outer((load.value, load.live, load.snow), effect)
        if self.on_flexible_supports:
            by_support, settlements = self._unit[:, settled:], self._settlements()
            actions[0] += np.maximum(by_support @ settlements[:, 0], 0.0)
            actions[2:4] += (np.maximum(by_support, 0.0) @ settlements[:, 1:]).T
        return actions

    def _combined(self, combinations: list[Combination], rows: slice) -> Array:
        factors = np.array([(c.permanent, c.relieving, c.live, c.snow, c.concentrated) for c in combinations])
        combined: Array = factors @ self._actions[:, rows]
        return combined

    def forces(self, combinations: list[Combination], locations: tuple[float, float] = (1.0, 1.0)) -> list[Forces]:
        n, strip = self._stations, self.strip
        effects = self._combined(combinations, slice(5 * n + len(strip.supports)))
        both = effects[:, : 4 * n].reshape(-1, 2, 2 * n)
        rows = _first_peak(both)
        peaks, stations = both.max(axis=2).tolist(), self._x[rows % n].tolist()
        runs_on = [strip.cantilevers[0], *strip.spans[1:], strip.cantilevers[1]]
        bearings = [
            _BearingArea(i, support.bearing, locations[runs_on[i] > EDGE_ZONE])
            for i, support in enumerate(strip.supports)
            if support.bearing
        ]
        found, share = [], strip.supported_share
        cases = zip(combinations, rows.tolist(), peaks, stations, effects[:, 5 * n :].tolist(), strict=True)
        for combination, (row, row_shear), (moment, shear), (x, x_shear), reactions in cases:
            support, length, location = reactions.index(max(reactions)), None, 1.0
            if bearings:
                support, length, location = max(
                    bearings, key=lambda one: round(reactions[one.support] / (one.length * one.location), 3)
                )
            self._peaks[combination] = row, 2 * n + row_shear, 5 * n + support
            places = {"moment": strip.place(x), "shear": strip.place(x_shear), "pressure": self._supports[support]}
            found.append(Forces(moment, shear / share, reactions[support] / share, length, location, places))
        return found

    def deflection(self, combinations: list[Combination]) -> tuple[Combination, Deflection]:
        fields = self._fields()
        n = self._stations
        deflections = self._combined(combinations, slice(4 * n, 5 * n))
        shares = deflections / np.array([field.length for field in fields])[self._field]
        worst, station = divmod(int(_first_peak(shares.ravel())), n)
        value, at = max(float(deflections[worst, station]), 0.0), self.strip.place(float(self._x[station]))
        self._deepest[combinations[worst]] = 4 * n + station
        return combinations[worst], fields[self._field[station]]._replace(value=value, at=at)

    def _derivation(self, effect: Effect) -> Callable[[], Derivation]:
        rows = dict(zip("MVR", self._peaks.get(effect.combination, ()), strict=False))
        row = self._deepest.get(effect.combination) if effect.symbol == "w" else rows.get(effect.symbol)
        if row is None:
            return partial(only_loads, effect, "strip")
        station = row % self._stations
        peak = Peak(
            strip=self.strip,
            ei=self.ei,
            ga=self.ga,
            spread=self._spread,
            on_flexible_supports=self.on_flexible_supports,
            member=station if effect.symbol == "R" else self._field.item(station),
            x=self._x.item(station),
            influence=self._unit[row].copy(),
            reactions=self._reactions,
            places=self._places,
        )
        return partial(continuous.derive, effect, peak)

    def _fields(self) -> list[Deflection]:
        """With the lengths that limit them: twice a cantilever's, and on beams the longer of its span and theirs."""
        strip, flexible = self.strip, self.on_flexible_supports
        beams = [support.beam.span if support.beam and flexible else 0.0 for support in strip.supports]
        fields = [
            Deflection(0.0, max(span, beams[i], beams[i + 1]), "span", span) for i, span in enumerate(strip.spans)
        ]
        left, right = strip.cantilevers
        if left:
            fields.insert(0, Deflection(0.0, inf if strip.propped[0] else max(2 * left, beams[0]), "cantilever", left))
        if right:
            fields.append(Deflection(0.0, inf if strip.propped[1] else max(2 * right, beams[-1]), "cantilever", right))
        return fields

    def lift_off(self, disturbing: float, variable: float, holding: float) -> Balance | None:
        """Upward and downward reaction at the support nearest to lifting, with `holding` as the permanent area load."""
        cases = self._balances(disturbing, variable, holding)
        support, worst = max(enumerate(cases), key=lambda pair: pair[1].disturbing / pair[1].holding)
        if not worst.disturbing > 1e-6 * worst.holding:
            return None
        up, down, permanent, imposed = self._uplifts[support]
        local = round(disturbing * permanent + variable * (imposed - (self.loads.live + self.loads.snow) * up), 6) + 0.0
        names = field_names(self.strip)
        by_field = self._reactions[support, : len(names)].tolist()
        lifting = [name for name, reaction in zip(names, by_field, strict=True) if reaction < -1e-9]
        caption = f"Support {support + 1} is lifted by {'load on ' + listed(lifting) if lifting else 'local loads'}:"
        case = balance.Weighing(self.weight, holding, self.loads, disturbing, variable)
        return worst._replace(demand=Demand(partial(balance.of_support, case, caption, up, down, local)))

    def _balances(self, disturbing: float, variable: float, holding: float) -> list[Balance]:
        return [
            Balance(disturbing * (holding * lifting + local) + variable * imposed, holding * pressing, at)
            for (lifting, pressing, local, imposed), at in zip(self._uplifts, self._supports, strict=True)
        ]

    def _pulls(self, disturbing: float, variable: float, stabilising: float) -> list[float]:
        heavy, light = (self._balances(disturbing, variable, g) for g in (self.heaviest, self.lightest))
        return [
            max(one.disturbing - stabilising * one.holding for one in both) for both in zip(heavy, light, strict=True)
        ]

    def uplifts(self, disturbing: float, variable: float, stabilising: float) -> list[Uplift]:
        pulls = self._pulls(disturbing, variable, stabilising)
        return [Uplift(pull, at) for pull, at in zip(pulls, self._supports, strict=True) if pull > 0]

    def lifting_supports(self, disturbing: float, variable: float, stabilising: float) -> list[int]:
        pulls = self._pulls(disturbing, variable, stabilising)
        return sorted((i for i, pull in enumerate(pulls) if pull > 0), key=lambda i: -pulls[i])

    def pressing_fields(self, support: int) -> set[int]:
        disturbing, variable, stabilising = MOST_LIFTING
        if self._pulls(disturbing, 0.0, stabilising)[support] > 0:
            return set()
        pull, imposed = self._pulls(*MOST_LIFTING)[support], variable * (self.loads.live + self.loads.snow)
        pressing = self._reactions[support, : len(self._edges) - 1].tolist()
        return {field for field, reaction in enumerate(pressing) if imposed * reaction >= pull}

    @cached_property
    def _uplifts(self) -> list[tuple[float, float, float, float]]:
        """At each support: what unit area load lifts and presses, and what the local and variable loads lift."""
        supports = len(self.strip.supports)
        areas = self._unit[-supports:, : len(self._edges) - 1].tolist()
        found = []
        for area, (permanent, _, live, snow, _) in zip(areas, self._actions[:, -supports:].T.tolist(), strict=True):
            lifting, whole = sum(effect for effect in area if effect > 0), sum(area)
            found.append((lifting, lifting - whole, permanent - self.heaviest * max(whole, 0.0), live + snow))
        return found

    def overturning(self, disturbing: float, variable: float, stabilising: float) -> Balance | None:
        """Moments about the outer support of the cantilever nearest to tipping the slab."""
        strip, length = self.strip, sum(self.strip.spans)
        cases = []
        for side, cantilever in enumerate(strip.cantilevers):
            if not cantilever or strip.propped[side]:
                continue
            spread_load = (self.loads.live + self.loads.snow) * cantilever**2 / 2
            overturning = variable * max(spread_load, self.loads.concentrated / strip.panel_width * cantilever)
            local = 0.0
            for load in strip.loads:
                if load.kind == "along":
                    arm = cantilever**2 / 2
                elif load.position is None:
                    arm = cantilever
                else:
                    arm = max(load.position - length if side else -load.position, 0.0)
                factored = disturbing * load.value + variable * (load.live + load.snow)
                local += factored * arm / (1.0 if load.kind == "across" else self._spread)
            behind = length + strip.cantilevers[1 - side]
            for g in (self.heaviest, self.lightest):
                case = balance.Weighing(self.weight, g, self.loads, disturbing, variable, stabilising)
                sizes = cantilever, behind, strip.panel_width, strip.net_share
                cases.append(
                    Balance(
                        overturning + local + disturbing * g * cantilever**2 / 2,
                        stabilising * g * strip.net_share * behind**2 / 2,
                        self._supports[-side],
                        Demand(partial(balance.of_cantilever, case, side, *sizes, local)),
                    )
                )
        return max(cases, key=lambda case: case.disturbing / case.holding, default=None)


def _first_peak(values: Array) -> "np.typing.NDArray[np.intp]":
    """Along the last axis. Of mirror images the first counts, whatever the last digits say."""
    peaks = values.max(axis=-1, keepdims=True)
    return np.asarray((values >= peaks - 1e-9 * abs(peaks)).argmax(axis=-1))
