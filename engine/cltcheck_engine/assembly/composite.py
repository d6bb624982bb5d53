"""Makes a panel a composite floor, where concrete on it or ribs under it are stated to be connected."""

import re
from dataclasses import replace
from math import inf

from ..analysis.variants import jointed
from ..codes.table import CODES
from ..constants import GRAVITY, MM, MPA
from ..errors import InputError
from ..findings import Finding, assumption, note, obstacle
from ..inputs.draft import Draft
from ..inputs.project import Settings
from ..model.floor import Floor, IfComposite, Loads, Strip
from ..sections.clt import Panel
from ..sections.composite import CONCRETE_DENSITY, Composite, Concrete, Ribs
from ..sections.materials import find_grade

ASSUMED_CONCRETE = "C25/30"
ASSUMED_GLULAM = "GL24h"
STIFFEST_CONNECTION = 2e9  # N/m3, as deep notches give
_RIBS = re.compile(
    r"(?i)(\d+(?:\.\d+)?) ?[x\u00d7/] ?(\d+(?:\.\d+)?) *(\S.*?)?? *(?:@|at|e ?=) ?(\d+(?:\.\d+)?)(?: ?mm)?(?: ?c/?c)?"
)


def concrete_of(draft: Draft, thickness: float, slip_modulus: float, named: str | None = None) -> Concrete:
    """`named` is the class that a model gives it."""
    given = draft.given
    strength = float((given.concrete_class or named or ASSUMED_CONCRETE).strip("Cc").partition("/")[0]) * MPA
    return Concrete(thickness, strength, slip_modulus, given.connection_strength, given.concrete_gap or 0.0)


def with_concrete(draft: Draft, panel: Panel, thickness: float, named: str | None = None) -> Composite:
    given = draft.given
    assert given.connection_stiffness
    draft.report_given(
        "concrete_thickness", "concrete_class", "concrete_gap", "connection_stiffness", "connection_strength"
    )
    if not given.concrete_class:
        draft.report("concrete_class", named or ASSUMED_CONCRETE, "model" if named else "assumed")
        draft.add(*[assumption("concrete-assumed", "concrete_class", name=ASSUMED_CONCRETE)] * (not named))
    if not given.connection_strength:
        draft.add(assumption("connection-not-checked", "connection_strength"))
    return Composite(panel, concrete_of(draft, thickness, given.connection_stiffness, named))


def stated_ribs(draft: Draft, settings: Settings) -> Ribs | None:
    """`120x360 GL24h @ 600`, in mm."""
    text = draft.given.ribs or ""
    draft.report_given("ribs")
    try:
        found = _RIBS.fullmatch(text[:100])
        breadth, depth, spacing = (float(found[i]) * MM if found else 0.0 for i in (1, 2, 4))
        if not (found and 30 * MM <= breadth < spacing <= 3 and 60 * MM <= depth <= 2):
            raise InputError(
                f"'{text}' are no ribs; give their breadth, depth, grade and spacing in mm: 120x360 GL24h @ 600"
            )
        grade = find_grade(found[3] or ASSUMED_GLULAM, CODES[settings.code].grades, settings.grades)
    except InputError as error:
        draft.add(obstacle("unreadable-input", "ribs", message=f"{error}."))
        return None
    draft.add(*[assumption("rib-grade-assumed", "ribs", grade=ASSUMED_GLULAM)] * (not found[3]))
    return Ribs(breadth, depth, spacing, grade)


def as_stated(draft: Draft, panel: Panel, settings: Settings) -> Panel | Composite | None:
    """Of a floor whose ribs or concrete are stated, as a schedule's are. None if that cannot be used."""
    given = draft.given
    if given.ribs and given.concrete_thickness:
        draft.add(obstacle("composite-incomplete", "ribs", case="both"))
    elif given.ribs and given.ribs_glued is False:
        draft.add(obstacle("composite-incomplete", "ribs", case="loose"))
    elif given.ribs:
        draft.report_given("ribs_glued")
        draft.add(*[assumption("ribs-taken-as-glued", "ribs_glued")] * (given.ribs_glued is None))
        return Composite(panel, ribs=ribs) if (ribs := stated_ribs(draft, settings)) else None
    elif draft.stated.connection_stiffness and not given.concrete_thickness:
        draft.add(obstacle("composite-incomplete", "concrete_thickness", case="no-concrete"))
    elif given.concrete_thickness and given.connection_stiffness:
        return with_concrete(draft, panel, given.concrete_thickness)
    else:
        return panel
    return None


def loose_concrete(draft: Draft, floor: Floor, thickness: float, named: str | None = None) -> Floor:
    """Its weight is in the dead load. Unless it is stated to be loose, it might be connected."""
    if not floor.clt or draft.given.connection_stiffness == 0:
        return floor
    weight = CONCRETE_DENSITY * GRAVITY * thickness
    loads = replace(
        floor.loads,
        dead=max(floor.loads.dead - weight, 0.0),
        lightest_dead=max(floor.loads.lightest_dead - weight, 0.0),
    )
    best = Composite(floor.clt, concrete_of(draft, thickness, STIFFEST_CONNECTION, named))
    question = note("may-be-composite", "connection_stiffness", thickness=thickness, case="concrete")
    strips = tuple(one for strip in floor.strips for one in as_single_spans(strip, loads, best))
    return replace(floor, if_composite=IfComposite(question, best, strips, loads))


def as_single_spans(strip: Strip, loads: Loads, panel: Composite) -> list[Strip]:
    """Concrete cracks over a support, and ribs seldom run on."""
    return list(jointed(strip, loads, panel.section(0.0, min(strip.spans)).mass)) if len(strip.spans) > 1 else [strip]


def softer_than_its_layup(panel: Panel) -> list[Finding]:
    """The gamma method works from the plies, and has no place for a maker's stiffness."""
    own = Panel(panel.layup, panel.grade).section(False, 1e3)
    names = [name for name in ("ei_major", "ga_major") if (getattr(panel, name) or inf) < 0.95 * getattr(own, name)]
    return [obstacle("composite-incomplete", name, name=name, case="softer") for name in names]
