"""Tries the other readings of a floor, and says whether the verdict would change."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ..codes.design import use_in
from ..codes.statics import check_statics
from ..findings import Finding, assumption, note, obstacle
from ..inputs.project import Settings
from ..model.floor import Alternative, Floor, IfComposite
from ..model.plate import PlateError
from ..results import Status
from ..sections.cassette import Cassette
from ..sections.clt import Panel
from ..sections.section import Section
from ..vibration.methods import METHODS, deciding_methods
from .checks import Checked, run_checks, section_of, status_of
from .defaults import weighed_defaults
from .fixings import on_fixings
from .national import unconfirmed_values
from .trials import clear_failure


def weighed_doubts(floor: Floor, section: Section, settings: Settings, checked: Checked) -> Iterator[Finding]:
    def status_as(alternative: Alternative) -> Status:
        if not (alternative.strips or alternative.plan):
            return "not_checked"
        crushing = floor.crushing if alternative.crushing is None else alternative.crushing
        try:
            other = replace(floor, strips=alternative.strips, plan=alternative.plan, crushing=crushing)
            other = replace(other, point_loads=alternative.point_loads or floor.point_loads)
            if not other.strips and (
                clear_failure(other, section, settings)
                or status_of(check_statics(other, section, settings, until=0.0).checks) == "fail"
            ):
                return "fail"
            return run_checks(other, section, settings).status
        except PlateError:
            return "not_checked"

    status = checked.status
    if other := floor.other_direction:
        instead = status_as(other)
        yield assumption(
            "span-direction-assumed",
            "span_direction",
            chosen="shorter" if floor.strips else "likelier",
            other_status=instead,
            verdict="same" if instead == status and not floor.obstacles else "different",
        ).quoting(other.description)
    if (perimeter := floor.perimeter_only) and not floor.obstacles:
        instead = status_as(perimeter)
        if (instead == "pass") != (status == "pass"):
            doubt = obstacle("inner-walls-decide", "supports", status=status, other_status=instead)
            yield doubt.quoting(perimeter.description)
    if (heavier := floor.heavier) and status == "pass" and not floor.obstacles and status_as(heavier) != "pass":
        yield heavier.description
    if floor.loads.use is None and status == "pass":
        if status_of(check_statics(floor, section, settings, "storage").checks) == "fail":
            yield assumption("use-decides", "use", case="storage")
        elif dependent := [
            name for name in deciding_methods(floor.given, settings, floor.loads.use) if METHODS[name].needs_use
        ]:
            yield assumption("use-decides", "use", method=dependent[0], case="limits")
    if floor.loads.use == "corridor" and floor.given.live_load is None and status == "pass":
        yield from _weighed_corridor(floor, section, settings)
    if floor.if_composite and status == "fail" and not floor.obstacles:
        yield _weighed_composite(floor, floor.if_composite, settings)
    for check in checked.checks:
        if check.id.endswith(".rhythmic") and not check.decides and check.status == "fail":
            yield assumption("no-rhythmic-use", "rhythmic", frequency=check.value or 0.0, least=check.limit or 0.0)
    if isinstance(floor.panel, Cassette) and (floor.given.point_load or floor.point_loads):
        yield assumption("point-load-on-cassette")
    yield from unconfirmed_values(floor, settings)
    if floor.recess and status == "pass":
        yield _weighed_recess(floor, settings, *floor.recess)
    if not floor.obstacles:
        yield from weighed_defaults(floor, section, settings, checked)
    yield from on_fixings(floor, section, settings, checked)


def _weighed_composite(floor: Floor, best: IfComposite, settings: Settings) -> Finding:
    """The parts fail each on its own. That stands only if they would fail together too."""
    other = replace(floor, panel=best.panel, strips=best.strips, loads=best.loads, plan=None, if_composite=None)
    if best.strips and (tried := run_checks(other, section_of(other, settings), settings)).status == "fail":
        return note("fails-as-composite-too", check=tried.governing.id).about(*best.question.elements)
    return replace(best.question, kind="obstacle")


def _weighed_corridor(floor: Floor, section: Section, settings: Settings) -> Iterator[Finding]:
    """A corridor has the load of what it serves. One that the public uses is an assembly floor."""
    public = use_in(settings, "assembly")
    if public.load > floor.loads.live:
        other = replace(floor, loads=replace(floor.loads, live=public.load))
        if status_of(check_statics(other, section, settings, public.name, until=0.0).checks) == "fail":
            yield assumption("corridor-may-be-public", "live_load", load=floor.loads.live, public=public.load)


def _weighed_recess(floor: Floor, settings: Settings, top: float, bottom: float) -> Finding:
    """As if it covered the whole floor, whose weight stays."""
    if (panel := floor.clt) and (layup := panel.layup.thinned(top, bottom)):
        thinned = replace(floor, panel=Panel(layup, panel.grade, self_mass=section_of(floor, settings).mass))
        with suppress(PlateError):
            if run_checks(thinned, section_of(thinned, settings), settings).status == "pass":
                return assumption("recess-everywhere", depth=top + bottom)
    return obstacle("recess-not-checked")
