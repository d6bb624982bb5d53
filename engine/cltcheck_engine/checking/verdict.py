"""From a floor to its result: what the checks allow us to say."""

from collections.abc import Iterable
from dataclasses import replace

from ..findings import CRASHED, OUT_OF_MEMORY, Finding, obstacle
from ..inputs.project import Settings
from ..inputs.statements import Input
from ..memo import remembering
from ..model.floor import Floor
from ..model.plate import PlateError
from ..results import FloorResult, Status
from ..vibration.equivalent import softest_point
from ..vibration.methods import METHODS
from ..vibration.modal import supplied_modes
from ..vibration.walking import outcome
from .checks import run_checks, section_of
from .doubts import weighed_doubts
from .quantities import floor_quantities, section_quantities
from .remarks import remarks
from .remedies import remedy_for
from .unused import unused_fields

_DEFAULTS: dict[str, tuple[str, bool | int | str]] = {
    "hold-down-assumed": ("hold_down", True),
    "grain-assumed": ("span_axis", "major"),
    "continuity-assumed": ("continuous", True),
    "service-class-assumed": ("service_class", 1),
}


def check_floor(floor: Floor, settings: Settings) -> FloorResult:
    """A floor that cannot be computed is not checked, with the cause. Only a broken installation is raised."""
    try:
        with remembering():
            return _result(floor, settings)
    except PlateError as error:
        return unchecked(floor, [error.finding, *floor.obstacles, *floor.omissions])
    except ImportError:
        raise
    except MemoryError:
        return unchecked(floor, [obstacle(OUT_OF_MEMORY)])
    except Exception as error:  # one bad floor must not stop the others
        return unchecked(floor, [obstacle(CRASHED, error=type(error).__name__, message=str(error))])


def unchecked(floor: Floor, obstacles: Iterable[Finding]) -> FloorResult:
    findings = (*obstacles, *(finding for finding in floor.findings if finding.kind != "obstacle"))
    return FloorResult(floor.id, floor.name, floor.storey, "not_checked", inputs=floor.inputs, findings=findings)


def _result(floor: Floor, settings: Settings) -> FloorResult:
    if floor.on_ground:
        return replace(unchecked(floor, ()), status="pass_assumed")
    if floor.panel is None:
        return unchecked(floor, floor.obstacles)
    section = section_of(floor, settings)
    if not (floor.strips or floor.plan):
        return replace(unchecked(floor, floor.obstacles), quantities=section_quantities(floor, section))

    checked = run_checks(floor, section, settings, settings.compared_methods)
    # Now, while the plate's solutions are still remembered.
    quantities = section_quantities(floor, section) | floor_quantities(floor, section, checked)
    deciding = [check for check in checked.checks if check.decides]
    findings = [
        *floor.findings,
        *weighed_doubts(floor, section, settings, checked),
        *remarks(floor, section, settings, checked),
        *unused_fields(floor, checked.walking),
    ]
    suggestion = None
    if fails := checked.status == "fail" and not any(finding.kind == "obstacle" for finding in findings):
        # What is left out could only make it worse.
        findings += [replace(omission, kind="note") for omission in floor.omissions]
        suggestion, remarks_on_it = remedy_for(floor, settings, checked)
        findings += remarks_on_it
    else:
        findings += floor.omissions
        findings += [
            obstacle("check-does-not-apply", check=check.id, message=check.note)
            for check in deciding
            if check.status == "not_applicable"
        ]
    status = "fail" if fails else _status_by(findings)
    governing = None if status == "not_checked" else checked.governing
    plate, supplied = checked.walking.plate, supplied_modes(floor)
    has_classes = any("hamm_class" in METHODS[sheet.prefix].fields for sheet in checked.walking.all_sheets)
    advice = [softest_point(floor, plate, (has_classes and floor.given.hamm_class) or 1)] if plate else []
    return FloorResult(
        id=floor.id,
        name=floor.name,
        storey=floor.storey,
        status=status,
        utilisation=governing.utilisation if governing else None,
        governing=governing.id if governing else None,
        findings=tuple(findings),
        inputs=floor.inputs | _assumed_inputs(floor, findings),
        quantities=quantities,
        sections=section.compared(max(floor.strips[0].spans), floor.strips[0].width) if floor.strips else (),
        modes=supplied or (plate.shaped_modes if plate else ()),
        methods=tuple(map(outcome, checked.walking.sheets)),
        suggested_layup=suggestion.name if suggestion else None,
        checks=(*checked.checks, *advice),
        nodes_m=tuple(map(tuple, plate.points.round(3).tolist())) if plate and not supplied else floor.mode_points,
        plate_modes=plate.modes if plate and supplied else (),
    )


def _assumed_inputs(floor: Floor, findings: list[Finding]) -> dict[str, Input]:
    """The defaults that proved to matter, so that they can be confirmed."""
    codes = {finding.code for finding in findings if finding.kind == "assumption"}
    inputs = {name: Input(value, "assumed") for code, (name, value) in _DEFAULTS.items() if code in codes}
    if "side-joints-assumed" in codes and (width := floor.inputs.get("panel_width_m")):
        inputs["panel_width_m"] = replace(width, origin="assumed")
    return inputs


def _status_by(findings: list[Finding]) -> Status:
    """Of a floor on which no deciding check fails."""
    kinds = {finding.kind for finding in findings}
    return "not_checked" if "obstacle" in kinds else "pass_assumed" if "assumption" in kinds else "pass"
