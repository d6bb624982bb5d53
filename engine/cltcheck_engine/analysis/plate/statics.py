"""A plate under its loads, for the design codes: the worst effect of each combination over every load pattern."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import dist

import numpy as np
import shapely

from ...model.floor import Floor, Loads
from ...model.plate import Patch, PlacedLoad, Plate, PlatePlan, Point, Rigidity, Ring
from ...results import Demand, Derivation
from ...sections.section import Section
from ..demands import balance
from ..demands import plate as demand
from ..demands.loads import only_loads
from ..envelopes import Analysis, Balance, Combination, Deflection, Effect, Forces, Uplift
from .build import filled, rigidity_of, vibrating
from .element import Array
from .fields import held_points, hull_of, support_points
from .midspan import probes
from .unit_loads import first_largest, unit_effects

NEGLIGIBLE_PULL = 10.0  # N/m
LEAST_OVERHANG = 0.101  # m past the supports' centres; a slab flush with a 200 mm post does not tip
HEAVY_POINT_LOAD = 0.04  # of all the area load on the slab; such a load is likely to govern
MOST_MISSED = 2.0  # the largest effect of a point load anywhere, over that at the places which are tried first


class PlateAnalysis(Analysis):
    """The slab alone, with x along its span."""

    hogs = True

    def __init__(
        self,
        plate: Plate,
        section: Section,
        loads: Loads,
        placed: tuple[PlacedLoad, ...] = (),
        patches: tuple[Patch, ...] = (),
        place: Callable[[float, float], Point] = lambda x, y: (x, y),
        propped: Ring = (),
    ) -> None:
        """`place` turns the plate's axes into the floor's."""
        rigidity = plate.regions[0].rigidity
        super().__init__(section, loads, rigidity.dx, rigidity.sx, on_flexible_supports=plate.gives_way)
        self.has_concentrated = loads.concentrated > 0
        self._plate, self._effects = plate, ("moment_x", "shear_x")
        self._free, self._is_bound = sum(load.value for load in placed if not (load.points or load.is_line)), False
        is_heavy = max(loads.concentrated, self._free) > HEAVY_POINT_LOAD * (self.heaviest + loads.live) * plate.area
        self.unit = unit_effects(plate, placed, patches, section.depth, "grid" if is_heavy else "likeliest")
        self._place, self._propped = place, propped
        self._peaks: dict[tuple[str, Combination], int] = {}  # the row of the envelopes where each effect is largest
        nodes = self.unit.system.nodes_of()
        self.middle = self._at(self.unit.system.coordinates[nodes], self.unit.under_even_load[nodes])

    def _at(self, places: Array, values: Array) -> Point:
        """The place of the largest value."""
        return self._place(*places[first_largest(values)].tolist())

    def _combined(self, combinations: list[Combination], envelopes: Array) -> Array:
        whole, patterned, anywhere, beams, placed, live, snow = envelopes
        if self._is_bound:
            most = np.full_like(anywhere, MOST_MISSED * anywhere.max())
            anywhere, placed = most, placed + self._free * (most - anywhere)
        adding, loads = np.maximum(whole, 0.0), self.loads
        actions = [
            self.heaviest * adding + np.maximum(beams, 0.0) + placed,
            self.lightest * (whole - adding),
            *(loads.live * patterned + live, loads.snow * patterned + snow, loads.concentrated * anywhere),
        ]
        factors = np.array([(c.permanent, c.relieving, c.live, c.snow, c.concentrated) for c in combinations])
        combined: Array = factors @ np.array(actions)
        return combined

    def forces(self, combinations: list[Combination], locations: tuple[float, float] = (1.0, 1.0)) -> list[Forces]:
        moments, shears = (self._combined(combinations, self.unit.sections[effect]) for effect in self._effects)
        supports, reactions = self.unit.supports, self._combined(combinations, self.unit.local_reactions[:, 0])
        factors = np.where(supports.is_inner, locations[1], locations[0])
        pressures = reactions / np.where(supports.bearings > 0, supports.bearings * factors, np.inf)
        found, stations = [], self.unit.stations
        for combination, moment, shear, reaction, pressure in zip(
            combinations, moments, shears, reactions, pressures, strict=True
        ):
            i = int(pressure.argmax())
            self._peaks["M", combination] = at_moment = first_largest(moment)
            self._peaks["V", combination] = at_shear = first_largest(shear)
            self._peaks["R", combination] = i
            places = {  # each station has a row for either sign
                "moment": self._place(*stations[at_moment % (len(moment) // 2)].tolist()),
                "shear": self._place(*stations[at_shear % (len(shear) // 2)].tolist()),
                "pressure": self._at(supports.places, pressure),
            }
            peaks = float(moment.max()), float(shear.max()), float(reaction[i])
            found.append(Forces(*peaks, float(supports.bearings[i]) or None, float(factors[i]), places))
        return found

    def viewed(self, moment: str, shear: str) -> "PlateAnalysis":
        view = copy(self)
        view._effects, view._peaks, view._explained = (moment, shear), {}, None
        return view

    def upper_bound(self) -> Analysis | None:
        if self._plate.is_rough or not (self.has_concentrated or self._free):
            return None
        view = self.viewed(*self._effects)
        view._is_bound = True
        return view

    def searched(self) -> Analysis:
        view = self.viewed(*self._effects)
        view.unit = unit_effects(self._plate, self.unit.placed, self.unit.patches, self.section.depth, "every node")
        return view

    def across(self) -> Analysis:
        return self.viewed("moment_y", "shear_y")

    def twisting(self) -> Analysis:
        return self.viewed("twist", "shear_x")

    def deflection(self, combinations: list[Combination]) -> tuple[Combination, Deflection]:
        envelopes, lengths = self.unit.deflections, self.unit.lengths
        values, places = (
            self._combined(combinations, envelopes),
            self.unit.system.coordinates[self.unit.system.nodes_of()],
        )
        if self._propped:  # what hangs out towards a support that has lifted would come to rest on it
            hull = shapely.buffer(hull_of(tuple(support_points(self._plate))), 0.05, quad_segs=16)
            is_propped = shapely.contains_xy(shapely.Polygon(self._propped).buffer(0.05).difference(hull), *places.T)
            values = values * ~is_propped
        worst, node = divmod(int((values / lengths).argmax()), len(lengths))
        length, at = float(lengths[node]), self._at(places, values[worst] / lengths)
        self._peaks["w", combinations[worst]] = first_largest(values[worst] / lengths)
        return combinations[worst], Deflection(max(float(values[worst, node]), 0.0), length, "span", length, at)

    def _derivation(self, effect: Effect) -> Callable[[], Derivation]:
        unit, peak = self.unit, self._peaks.get((effect.symbol, effect.combination))
        if peak is None:
            return partial(only_loads, effect, "plate")
        if effect.symbol == "w":
            node = unit.system.nodes_of()[peak]
            by_field, envelopes, at = unit.deflection_by_field(node), unit.deflections, unit.system.coordinates[node]
        elif effect.symbol == "R":
            by_field, envelopes = unit.reaction_by_field(peak), unit.local_reactions[:, 0]
            at = unit.supports.places[peak]
        else:
            name = self._effects["MV".index(effect.symbol)]
            is_negative, station = divmod(peak, unit.sections[name].shape[1] // 2)
            by_field = unit.force_by_field(name, station) * (-1.0 if is_negative else 1.0)
            envelopes, at = unit.sections[name], unit.stations[station]
        pattern = partial(unit.layout.pattern, by_field.tolist(), tuple(at.tolist()))
        return partial(demand.derive, effect, demand.UnitPeak(*envelopes[:, peak].tolist()), pattern)

    def largest_deflection(self, combination: Combination) -> float:
        return float(self._combined([combination], self.unit.deflections).max())

    def point_flexibility(self) -> tuple[float, Point]:
        """With the share of shear that a simple span of its length has."""
        probe = probes(self._plate, tuple(range(len(self._plate.regions)))).span
        (places, lengths) = self.unit.system.coordinates[self.unit.system.nodes_of()], self.unit.lengths
        span = float(lengths[np.hypot(*(places - probe.at).T).argmin()])
        return probe.flexibility * (1 + 12 * self.ei / (self.ga * span**2)), self._place(*probe.at)

    def softened(self, bending: float, shear: float) -> Analysis:
        dx, dy, dt, sx, sy = self._plate.regions[0].rigidity
        softer = Rigidity(bending * dx, bending * dy, bending * dt, shear * sx, shear * sy)
        plate = replace(self._plate, regions=tuple(replace(r, rigidity=softer) for r in self._plate.regions))
        return PlateAnalysis(
            plate,
            self.section,
            replace(self.loads, concentrated=0.0),
            self.unit.placed,
            self.unit.patches,
            self._place,
            self._propped,
        )

    def _lifting(self, envelopes: Array, disturbing: float, variable: float, holding: float) -> tuple[Array, Array]:
        whole, lifting, _, _, placed, live, snow = envelopes[:, 1]
        imposed = (self.loads.live + self.loads.snow) * lifting + live + snow
        upward = disturbing * (holding * lifting + placed) + variable * imposed
        return upward, holding * (lifting - whole)

    def lift_off(self, disturbing: float, variable: float, holding: float) -> Balance | None:
        """Of a whole support under the span. A corner that lifts is a matter for the fixings."""
        upward, downward = self._lifting(self.unit.main_reactions, disturbing, variable, holding)
        supports = self.unit.supports
        case, cases = balance.Weighing(self.weight, holding, self.loads, disturbing, variable), []
        _, by_area, _, _, placed, live, snow = self.unit.main_reactions[:, 1]
        local, caption = disturbing * placed + variable * (live + snow), "At the support that is nearest to lifting:"
        for i, at in enumerate(supports.centres[supports.is_main].tolist()):
            up = float(upward[i])
            down = max(float(downward[i]), up / 100)
            working = partial(balance.of_support, case, caption, float(by_area[i]), down / holding, float(local[i]))
            cases.append(Balance(up, down, self._place(*at), Demand(working)))
        return max(
            (c for c in cases if c.disturbing > 0.01 * c.holding > 0),
            key=lambda c: c.disturbing / c.holding,
            default=None,
        )

    def _pulls(self, envelopes: Array, disturbing: float, variable: float, stabilising: float) -> Array:
        cases = [self._lifting(envelopes, disturbing, variable, g) for g in (self.heaviest, self.lightest)]
        return np.asarray(np.max([upward - stabilising * downward for upward, downward in cases], axis=0))

    def uplifts(self, disturbing: float, variable: float, stabilising: float) -> list[Uplift]:
        supports, local = self.unit.supports, self.unit.local_reactions
        pulls = zip(
            self._pulls(local, disturbing, variable, stabilising).tolist(), supports.places.tolist(), strict=True
        )
        return [Uplift(pull, self._place(*at)) for pull, at in pulls if pull > NEGLIGIBLE_PULL]

    def lifting_supports(self, disturbing: float, variable: float, stabilising: float) -> list[int]:
        supports, main = self.unit.supports, self.unit.main_reactions
        pulls = self._pulls(main, disturbing, variable, stabilising)
        return [supports.numbers[supports.is_main[pulls.argmax()]]] if pulls.max(initial=0.0) > 0 else []

    def overturning(self, disturbing: float, variable: float, stabilising: float) -> Balance | None:
        """Moments about each side of the convex hull of the supports, per metre of that side."""
        if self._propped:
            return None
        system, loads = self.unit.system, self.loads
        corners = shapely.get_coordinates(shapely.orient_polygons(hull_of(tuple(held_points(self._plate)))))
        cases, rim = [], system.mesh.points[system.edges.points[system.edges.is_rim].ravel()]
        for start, end in pairwise(corners):
            length = dist(start, end)
            outward = np.array([end[1] - start[1], start[0] - end[0]]) / length
            if (tip := float(((rim - start) @ outward).max())) < LEAST_OVERHANG:
                continue
            arms = (system.centres - start) @ outward
            beyond, behind = system.areas @ np.maximum(arms, 0.0), system.areas @ np.maximum(-arms, 0.0)
            tipping = variable * max((loads.live + loads.snow) * beyond, loads.concentrated * tip)
            local = 0.0
            for load in self.unit.placed:
                arm = np.maximum((np.array(load.points) - start) @ outward, 0.0).mean() if load.points else tip
                extent = dist(load.points[0], load.points[-1]) if load.points else np.ptp(system.mesh.points[:, 1])
                local += disturbing * load.value * arm * (extent if load.is_line else 1.0)
            for (permanent, live, snow), spots in self.unit.patches:
                table = np.array(spots)
                arm = np.maximum((table[:, :2] - start) @ outward, 0.0) @ table[:, 2]
                local += (disturbing * permanent + variable * (live + snow)) * arm
            if behind <= 0:
                continue
            for g in (self.heaviest, self.lightest):
                case = balance.Weighing(self.weight, g, loads, disturbing, variable, stabilising)
                cases.append(
                    Balance(
                        float(tipping + local + disturbing * g * beyond) / length,
                        float(stabilising * g * behind) / length,
                        self._place(*((start + end) / 2).tolist()),
                        Demand(partial(balance.of_plate, case, *map(float, (beyond, behind, tip, length, local)))),
                    )
                )
        return max(cases, key=lambda case: case.disturbing / case.holding, default=None)


def analyses_of(floor: Floor, plan: PlatePlan, section: Section, rigid_too: bool = True) -> Iterator[PlateAnalysis]:
    """Never clamped, and without the screed. Supports that give way are tried rigid too, for the most hogging."""
    plate = filled(plan.alone, None, rigidity_of(section), vibrating(floor, section)[1])
    pinned = replace(plate, walls=tuple(replace(wall, clamped=False) for wall in plate.walls))

    def place(x: float, y: float) -> Point:
        return floor.frame.local(*plan.alone_placement.world(x, y))

    for one in [pinned.on_rigid_supports, pinned] if plate.gives_way and rigid_too else [pinned]:
        yield PlateAnalysis(one, section, floor.loads, plan.loads, plan.patches, place, plan.propped)


def static_quantities(floor: Floor, plan: PlatePlan, section: Section) -> dict[str, float]:
    """Under all characteristic loads. The balance is that of the area loads."""
    analysis, everything = (
        next(analyses_of(floor, plan, section, rigid_too=False)),
        Combination("G + Q + S", 1.0, 1.0, 1.0),
    )
    pressure = analysis.area_load(everything)
    return {
        "plate_deflection_m": analysis.largest_deflection(everything),
        "plate_load_n": pressure * analysis.unit.load,
        "plate_reactions_n": pressure * analysis.unit.reaction,
    }
