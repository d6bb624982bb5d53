"""Runs every check on one reading of a floor."""

from math import isfinite
from typing import NamedTuple

from ..analysis.envelopes import Uplift
from ..calculation import worst_of
from ..codes.statics import check_statics
from ..inputs.project import Settings
from ..model.floor import Floor
from ..results import Check, Status
from ..sections.section import Section
from ..vibration.loaded import check_rhythmic
from ..vibration.methods import deciding_methods
from ..vibration.walking import Walking, check_walking

LONG_SPAN = 1e3  # m; stands for the span of a floor that has no strips


class Checked(NamedTuple):
    checks: list[Check]
    uplifts: list[Uplift]
    walking: Walking

    @property
    def governing(self) -> Check:
        """Of two routes to a pass that both fail, the nearer."""
        deciding = list(filter(uses_up, self.checks))
        if self.status == "fail":
            walking = {check.id for check in self.walking.checks}
            binding = (check for sheet in self.walking.all_sheets for check in sheet.binding if check.decides)
            deciding = [*(check for check in deciding if check.id not in walking), *binding]
        return max(deciding, key=lambda check: round(check.utilisation or 0.0, 9))

    @property
    def status(self) -> Status:
        """Pass, fail or not_checked, by the checks alone."""
        return status_of(self.checks)


def uses_up(check: Check) -> bool:
    """Lifting off a support is no failure in itself, so coming near it uses up nothing."""
    return check.decides and not (check.id.endswith(".uplift") and check.status == "pass")


def status_of(checks: list[Check]) -> Status:
    statuses = {check.status for check in checks if check.decides}
    if "fail" in statuses:
        return "fail"
    return "not_checked" if "not_applicable" in statuses else "pass"


def section_of(floor: Floor, settings: Settings) -> Section:
    assert floor.panel is not None
    shortest = min((min(strip.spans) for strip in floor.strips), default=LONG_SPAN)
    return floor.panel.section(settings.factors["cross_layers"], shortest)


def run_checks(floor: Floor, section: Section, settings: Settings, compared: tuple[str, ...] = ()) -> Checked:
    methods = dict.fromkeys(deciding_methods(floor.given, settings, floor.loads.use), True)
    methods |= {method: False for method in compared if method not in methods}
    statics = check_statics(floor, section, settings)
    walking = check_walking(floor, section, methods)
    checks = statics.checks + walking.checks + check_rhythmic(floor, section, walking, settings)
    if not isfinite(sum(check.utilisation or 0.0 for check in checks)):
        raise ArithmeticError("a check gave no finite number")
    return Checked(worst_of(checks), statics.uplifts, walking)


def walking_checks(floor: Floor, section: Section, settings: Settings) -> list[Check]:
    """Those that bind, of the methods that decide, and of a rhythmic use."""
    methods = dict.fromkeys(deciding_methods(floor.given, settings, floor.loads.use), True)
    walking = check_walking(floor, section, methods, is_trial=True)
    rhythmic = check_rhythmic(floor, section, walking, settings) if floor.given.rhythmic else []
    return [*(check for sheet in walking.all_sheets for check in sheet.binding), *rhythmic]
