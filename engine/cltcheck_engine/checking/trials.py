"""Quick ways to show that a plate fails: a rough mesh, and scaling from another section. Neither can show a pass."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..codes.statics import check_statics
from ..inputs.project import Settings
from ..model.floor import Floor
from ..model.plate import PlateError
from ..results import Check
from ..sections.section import Section
from .checks import uses_up, walking_checks

# Utilisations that leave no doubt, by unit. A rough mesh is too stiff, so it errs low on deflection and high on
# frequency; but it can overstate a force at the end of a wall by twice.
_BEYOND_DOUBT = {"m": 1.05, "Hz": 1.05}
_FORCE_BEYOND_DOUBT = 2.5
_AMPLE = 0.6
# The power of EI by which a utilisation can fall at best. A moment's resistance grows with the square of the depth.
_GAINS = {"Hz": 0.5, "N*m/m": 0.8, "N/m": 0.6, "m": 1.0}


class Failure(NamedTuple):
    section: Section
    check: Check

    def rules_out(self, other: Section) -> bool:
        if self.check.unit not in _GAINS or self.check.id.endswith(".uplift"):
            return False
        stiffer = max(other.ei_major / self.section.ei_major, other.ei_minor / max(self.section.ei_minor, 1.0))
        return bool((self.check.utilisation or 0.0) > 1.05 * max(stiffer, 1.0) ** _GAINS[self.check.unit])


def roughly(floor: Floor) -> Floor:
    return replace(floor, plan=floor.plan.rough) if floor.plan else floor


def _static_checks(floor: Floor, section: Section, settings: Settings) -> list[Check]:
    return check_statics(floor, section, settings, until=0.0).checks


def _worst(checks: Iterable[Check]) -> Check | None:
    unmet = (check for check in checks if check.decides and check.status != "pass")
    return max(unmet, key=lambda check: check.utilisation or 0.0, default=None)


def _is_beyond_doubt(check: Check) -> bool:
    least = _BEYOND_DOUBT.get(check.unit, _FORCE_BEYOND_DOUBT)
    return (check.utilisation or 0.0) > least and not check.id.endswith(".uplift")


def clear_failure(
    floor: Floor,
    section: Section,
    settings: Settings,
    checks_of: Callable[[Floor, Section, Settings], list[Check]] = _static_checks,
) -> Check | None:
    """One that even a rough mesh leaves in no doubt."""
    with suppress(PlateError):
        return _worst(filter(_is_beyond_doubt, checks_of(roughly(floor), section, settings)))
    return None


def looks_ample(floor: Floor, section: Section, settings: Settings, vibration_first: bool) -> bool:
    """On a rough mesh, and by the likelier kind of check alone. It only guides a search."""
    with suppress(PlateError):
        checks = (walking_checks if vibration_first else _static_checks)(roughly(floor), section, settings)
        return all((check.utilisation or 0.0) < _AMPLE for check in checks if uses_up(check))
    return False


def first_failure(floor: Floor, section: Section, settings: Settings, vibration_first: bool) -> Check | None:
    """A deciding check that does not pass, found with as little work as can be."""
    likelier, other = (walking_checks, _static_checks) if vibration_first else (_static_checks, walking_checks)
    rough = clear_failure(floor, section, settings, likelier) if floor.plan else None
    return rough or _worst(likelier(floor, section, settings)) or _worst(other(floor, section, settings))
