"""Runs vibration methods on a floor: on each of its bays, and at each weight that can govern."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..analysis.plate.build import plan_of_strip
from ..calculation import CalcSheet, is_worse
from ..constants import GRAVITY, KN
from ..model.floor import Floor
from ..model.plate import PlateError, Wanted
from ..results import Check, MethodResult
from ..sections.section import Section
from . import modal
from .bay import Bay, bays_of
from .equivalent import equivalent_bays
from .methods import FOOTFALL, METHODS, MODAL


class Walking(NamedTuple):
    """For each method, a sheet for every bay and every weight that can govern."""

    sheets: list[list[CalcSheet]]
    plate: modal.Solution | None = None

    @property
    def all_sheets(self) -> list[CalcSheet]:
        return [sheet for sheets in self.sheets for sheet in sheets]

    @property
    def checks(self) -> list[Check]:
        return [check for sheet in self.all_sheets for check in sheet.checks]


def check_walking(floor: Floor, section: Section, methods: dict[str, bool], is_trial: bool = False) -> Walking:
    """`methods` map to whether they decide. Without strips, the plate stands in for the hand methods' mechanics.

    Nobody reads the list of a trial's modes.
    """
    if floor.loads.use == "roof":
        return Walking([])
    if len(floor.strips) > 1 and not (floor.plan or floor.modes or MODAL.isdisjoint(methods)):
        spans = (replace(floor, strips=(one,)) for one in floor.strips)
        return _together([check_walking(one, section, methods, is_trial) for one in spans])
    lightest = section.mass + floor.loads.lightest_dead / GRAVITY
    by_hand = [bay for strip in floor.strips for bay in bays_of(floor, strip, section)]
    section = section.over(min(floor.strips[0].spans)) if floor.strips else section
    solution, refusal, by_plate, by_modes = None, "", [], []
    if not (by_hand and MODAL.isdisjoint(methods)):
        for_footfall = not (floor.modes or FOOTFALL.isdisjoint(methods))
        try:
            if for_footfall or floor.mode_points or "plate" in methods or not by_hand:
                wanted: Wanted = "footfall" if for_footfall else "first" if is_trial and not floor.modes else "low"
                solution = modal.solve(floor, floor.plan or plan_of_strip(floor, floor.strips[0]), section, wanted)
            if solution and ("plate" in methods or not (by_hand or MODAL.issuperset(methods))):
                by_plate = equivalent_bays(floor, section, solution)
        except PlateError as error:
            if not by_hand:
                raise
            refusal = str(error).rstrip(".")
        by_modes = [modal.bay_of(floor, section, solution)]
    results = []
    for method, decides in methods.items():
        supplied = method in FOOTFALL and floor.modes
        if method in MODAL and refusal and not supplied:
            results.append([CalcSheet(method, decides)])
            results[-1][0].middle = by_hand[0].place
            results[-1][0].not_applicable("frequency", "plate model", refusal)
            continue
        bays = by_modes if method in FOOTFALL else by_plate if method in MODAL else by_hand or by_plate
        if not (by_hand or METHODS[method].needs_width):
            # These are calibrated on a bare strip, so they take the equivalent spans.
            bays = [bay._replace(plate=None) for bay in bays]
        sheets = []
        for bay in bays:
            sheets.append(_run(method, decides, bay))
            if lightest < bay.mass and METHODS[method].mass_helps and not supplied:
                sheets += _lighter(method, decides, bay, lightest, sheets[-1])
        results.append(sheets)
    return Walking(results, solution)


def _together(spans: list[Walking]) -> Walking:
    """Of spans that are plates of their own. The floor shows the modes and maps of the worst."""

    def utilisation(span: Walking) -> float:
        checks = (check for sheet in span.all_sheets if sheet.prefix in MODAL for check in sheet.binding)
        return max((round(check.utilisation or 0.0, 6) for check in checks), default=0.0)

    worst = max(spans, key=utilisation)
    for sheet in (sheet for span in spans if span is not worst for sheet in span.all_sheets):
        sheet.maps = []
    by_method = zip(*(span.sheets for span in spans), strict=True)
    return Walking([[sheet for sheets in method for sheet in sheets] for method in by_method], worst.plate)


def outcome(sheets: list[CalcSheet]) -> MethodResult:
    """The worst of a method's sheets. Advice, and a frequency that the acceleration rescues, do not count."""
    sheet, worst, rating = sheets[0], sheets[0].binding[0], sheets[0].rating
    for other in sheets:
        for check in other.binding:
            if is_worse(check, worst):
                sheet, worst = other, check
        if other.rating and (rating is None or other.rating > rating):
            rating = other.rating
    label = rating[1] if rating else None
    maps = sheet.maps
    if maps and len(sheets) > 1:
        ranked = sorted((one for other in sheets for one in other.maps), key=lambda one: one.value)
        maps = list({one.check: one for one in ranked}.values())
    return MethodResult(
        sheet.prefix, worst.status, sheet.decides, worst.utilisation, label, sheet.quantities, tuple(maps)
    )


def _run(name: str, decides: bool, bay: Bay, mass: float | None = None) -> CalcSheet:
    sheet, method = CalcSheet(name, decides, "-cantilever" if bay.is_cantilever else ""), METHODS[name]
    sheet.middle = bay.place
    if bay.is_cantilever:
        sheet.add_case("cantilever, as an equivalent span")
    if mass is not None:
        bay = bay._replace(mass=mass, placed_mass=max(mass - bay.mass + bay.placed_mass, 0.0))
        dead = sheet.measure((mass - bay.panel_mass) * GRAVITY / KN, "kN/m2", 2)
        sheet.add_case(f"with the dead load at {dead}, as it may be lighter")
    method.check(sheet, bay)
    if method.clt_only and bay.web_spacing:
        sheet.out_of_scope("the method is for CLT panels, not cassettes; let another decide with vibration = [...]")
    return sheet


def _lighter(method: str, decides: bool, bay: Bay, lightest: float, heavy: CalcSheet) -> list[CalcSheet]:
    """At the lightest mass, and on both sides of any where the criteria change: a floor may fail only there."""
    run = partial(_run, method, decides, bay)
    light = run(lightest)
    return [light, *_between(run, lightest, light, bay.mass, heavy)]


def _between(
    run: Callable[[float], CalcSheet], low: float, light: CalcSheet, high: float, heavy: CalcSheet
) -> list[CalcSheet]:
    if [check.id for check in light.checks] == [check.id for check in heavy.checks]:
        return []
    if high - low < 2e-3 * high:
        return [light, heavy]
    sheet = run(middle := (low + high) / 2)
    return _between(run, low, light, middle, sheet) + _between(run, middle, sheet, high, heavy)
