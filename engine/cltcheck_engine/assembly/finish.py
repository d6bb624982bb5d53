"""Freezes a draft into its floor."""

from dataclasses import replace

from ..analysis.variants import jointed
from ..constants import MM
from ..findings import each_once, note, obstacle
from ..inputs.draft import Draft
from ..inputs.fields import FIELDS, INPUT_NAMES
from ..model.floor import Exposure, Floor, Strip
from ..sections.composite import Composite
from .composite import as_single_spans, softer_than_its_layup
from .conflicts import declare_unusual


def finish(draft: Draft, floor: Floor) -> Floor:
    given, reported = draft.given, draft.given.items()
    draft.report_given(*(name for name in reported if not FIELDS[name].is_chosen))
    declare_unusual(draft)
    for name in ("line_load_position", "point_load_position"):
        if name in reported and floor.strips and not _is_on(floor.strips[0], reported[name]):
            draft.add(obstacle("load-off-the-slab", name, name=name, position=reported[name]))
    if not any(finding.kind == "obstacle" for finding in draft.findings):
        unused = (name for name in draft.stated.items() if INPUT_NAMES[name] not in draft.inputs)
        draft.add(*(note("unused", name, name=name, case="other-floor") for name in unused))
    if isinstance(floor.panel, Composite):
        draft.omissions += softer_than_its_layup(floor.panel.panel)
    if isinstance(floor.panel, Composite) and any(len(strip.spans) > 1 for strip in floor.strips):
        strips = tuple(one for strip in floor.strips for one in as_single_spans(strip, floor.loads, floor.panel))
        floor = replace(floor, strips=strips)
        draft.add(note("composite-in-single-spans"))
    if given.continuous is False and floor.panel and any(len(strip.spans) > 1 for strip in floor.strips):
        mass = floor.panel.section(False, 1e3).mass
        floor = replace(floor, strips=tuple(one for strip in floor.strips for one in jointed(strip, floor.loads, mass)))
    return replace(
        floor,
        given=given,
        fire=Exposure(given.fire, given.gypsum or (), given.fall_off is not False, given.gypsum_failure)
        if given.fire
        else None,
        service_class=given.service_class or 1,
        hold_down=bool(given.hold_down),
        modes=draft.modes,
        inputs=draft.inputs,
        findings=each_once(draft.findings),
        omissions=each_once(draft.omissions),
    )


def _is_on(strip: Strip, position: float) -> bool:
    return -strip.cantilevers[0] - MM <= position <= sum(strip.spans) + strip.cantilevers[1] + MM
