"""Runs a code's checks on every analysis of a floor."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

from ..analysis.envelopes import Analysis, Uplift
from ..analysis.strips import analyse
from ..calculation import CalcSheet
from ..inputs.project import Settings
from ..model.floor import Floor
from ..results import Check
from ..sections.materials import BASES, published_grades
from ..sections.section import Section
from .design import Design, check_balance, equilibrium_factors, use_in
from .lifting import without_lifting
from .table import CODES

NEAR_LIMIT = 0.5  # a point load at an untried place cannot take a lower utilisation past 1


class Statics(NamedTuple):
    checks: list[Check]
    uplifts: list[Uplift]  # under design loads


def analyses(floor: Floor, section: Section, settings: Settings) -> Iterable[Analysis]:
    """Of every strip, or else of the plate; on beams, both with and without their deflection."""
    if floor.strips or not floor.plan:
        ga = section.ga_major / settings.factors["shear_form_factor"]
        return [
            analyse(strip, section.over(min(strip.spans)), floor.loads, ga, on_flexible_supports)
            for strip in floor.strips
            for on_flexible_supports in ((False, True) if any(support.beam for support in strip.supports) else (False,))
        ]
    from ..analysis.plate.statics import analyses_of  # SciPy loads only for a floor that needs it

    return analyses_of(floor, floor.plan, section)


def check_statics(
    floor: Floor, section: Section, settings: Settings, use: str | None = None, until: float = inf
) -> Statics:
    """`use` replaces the floor's own. It may stop early at a failure with a utilisation of `until` or more.

    Supports do not pull, so the floor is also checked without those that lift.
    """
    statics = _as_held(floor, section, settings, use, until=until)
    if _has_failed(statics.checks, until):
        return statics
    lifts = [check for check in statics.checks if check.id.endswith(".uplift") and check.status == "fail"]
    if not (lifts and (free := without_lifting(floor, lambda one: analyses(one, section, settings), (1.0, 1.0, 1.0)))):
        return statics
    advice = "G + Q in the worst pattern; advice only, as the floor is also checked without the support that lifts"
    held = [replace(c, decides=False, note=advice) if any(c is one for one in lifts) else c for c in statics.checks]
    lifted = _as_held(free, section, settings, use, "with a support lifted off, unless hold_down = true", until).checks
    return statics._replace(checks=[*held, *(check for check in lifted if not check.id.endswith(".uplift"))])


def _has_failed(checks: list[Check], least: float) -> bool:
    failed = (check for check in checks if check.status == "fail" and check.decides)
    return any((check.utilisation or 0.0) >= least and not check.id.endswith(".uplift") for check in failed)


def passes_without_fixings(floor: Floor, section: Section, settings: Settings) -> bool:
    """Without every support that lifts under design loads. False if only part of one does, as at a corner."""
    free = without_lifting(floor, lambda one: analyses(one, section, settings), equilibrium_factors(settings.factors))
    if free is None:
        return False
    return all(c.status == "pass" or c.id.endswith(".uplift") for c in _as_held(free, section, settings, None).checks)


def _as_held(
    floor: Floor, section: Section, settings: Settings, use: str | None, case: str = "", until: float = inf
) -> Statics:
    use = use or floor.loads.use or "residential"
    if use == "roof" and floor.loads.carries_live:
        use = "residential"  # the load of a floor meets snow and creeps, as a roof's own does not
    code, sheet = CODES[settings.code], CalcSheet(settings.code)
    sheet.add_case(case)
    sheet.middle = floor.strips[0].middle if floor.strips else (0.0, 0.0)
    assert floor.panel is not None
    if grade := next((grade for grade in floor.panel.grades if grade.basis != code.grades), None):
        bases = {one.basis for one in published_grades() if one.name == grade.name} or {grade.basis}
        codes = " or ".join(name for name, other in CODES.items() if other.grades in bases)
        reason = (
            f"grade {grade.name} gives {BASES[grade.basis]}, but {settings.code} needs {BASES[code.grades]}; "
            f"choose its own code with --code {codes}, state a grade such as {code.default_grade}, "
            "or define one under [grades]"
        )
        sheet.not_applicable("grade", code.title, reason)
        return Statics(sheet.checks, [])
    uplifts = []
    for analysis in analyses(floor, section, settings):
        sheet.middle = analysis.middle
        design = Design(floor, analysis.section, analysis, use_in(settings, use), settings.factors, sheet)
        if check := code.checks.get(type(section)):
            check(design, design.section)
            if _is_in_doubt(design, check):
                check(replace(design, analysis=analysis.searched()), design.section)
        else:
            others = " or ".join(name for name, other in CODES.items() if type(section) in other.checks)
            sheet.not_applicable(section.kind, code.scope, f"{section.kind}s are checked to {others}")
        uplifts += check_balance(design)
        if _has_failed(sheet.checks, until):
            break
    return Statics(sheet.checks, uplifts)


def _is_in_doubt(design: Design, check: Callable[[Design, Any], None]) -> bool:
    """Whether a point load at a place that was not tried might fail what has passed so far."""
    bound, checks = design.analysis.upper_bound(), design.sheet.checks
    if not bound or _has_failed(checks, 0.0) or _worst_strength(checks) < NEAR_LIMIT:
        return False
    check(replace(design, analysis=bound, sheet=(trial := CalcSheet(design.sheet.prefix))), design.section)
    return _worst_strength(trial.checks) > 1


def _worst_strength(checks: list[Check]) -> float:
    return max((one.utilisation or 0.0 for one in checks if one.decides and one.unit in ("N*m/m", "N/m")), default=0.0)
