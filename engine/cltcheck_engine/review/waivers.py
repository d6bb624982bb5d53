"""Failures that an engineer has accepted. A waived floor still fails, and its waiver lapses when it changes."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from ..findings import Finding, note
from ..inputs.project import Waiver
from ..results import FloorResult

_NEWER_CHECKS = (".crushing", ".point-bearing", ".point-rolling-shear", "csa-o86.service", ".notch", ".half-lap")
# With their origins. The floor always had them, but they were not reported.
_NEWER_INPUTS = {
    ("notch_depth_m", "model"),
    ("notch_length_m", "model"),
    ("half_lap_m", "model"),
    ("continuous", "assumed"),
}
_SECOND_ROUTES = (".resonance", ".resonance-cantilever")  # they fail only beside a check that is counted


def _rounded(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_rounded, value))
    return value if isinstance(value, str) else f"{value:.4g}"


def fingerprint_of(floor: FloorResult) -> str:
    """Of the inputs' values, and of the deciding checks, which also show a change of beams or openings.

    Project files hold these, so the recipe must stay as it is. A check that is newer than it counts only if it fails.
    """
    parts = [
        f"{name}={_rounded(one.value)}" for name, one in floor.inputs.items() if (name, one.origin) not in _NEWER_INPUTS
    ]
    if "hold_down" not in floor.inputs and any(finding.code == "support-lifts" for finding in floor.findings):
        parts.append("hold_down=1")  # as when any uplift made fixings an assumed input
    deciding = (check for check in floor.checks if check.decides and not check.id.endswith(_SECOND_ROUTES))
    counted = (check for check in deciding if check.status == "fail" or not check.id.endswith(_NEWER_CHECKS))
    parts += [f"{check.id}={check.utilisation or 0:.2f}" for check in counted]
    return hashlib.sha256("\n".join(sorted(parts)).encode()).hexdigest()[:10]


def with_waivers(floors: Sequence[FloorResult], waivers: Sequence[Waiver]) -> tuple[list[FloorResult], list[Finding]]:
    """The floors, and a finding for each waiver that does not hold."""
    marked = [replace(one, fingerprint=fingerprint_of(one)) if one.status == "fail" else one for one in floors]
    lapses = []
    for waiver in waivers:
        named = [i for i, one in enumerate(marked) if waiver.floor in (one.id, one.name)]
        failing = [i for i in named if marked[i].fingerprint]
        if not failing:
            lapses.append(note("waiver-not-used", floor=waiver.floor, case="passes" if named else "no-floor"))
        for i in failing:
            floor = marked[i]
            if floor.fingerprint == waiver.fingerprint:
                marked[i] = replace(
                    floor, waiver=waiver.reason, findings=(*floor.findings, note("waived", reason=waiver.reason))
                )
                continue
            case = "changed" if waiver.fingerprint else "no-fingerprint"
            lapse = note(
                "waiver-lapsed",
                floor=waiver.floor,
                reason=waiver.reason,
                fingerprint=floor.fingerprint or "",
                case=case,
            )
            marked[i] = replace(floor, findings=(*floor.findings, lapse))
            lapses.append(lapse)
    return marked, lapses
