"""Floors that are stated rather than modelled: the rows of a schedule."""

from dataclasses import replace

from ..constants import GRAVITY
from ..findings import assumption, obstacle
from ..inputs.draft import Draft
from ..inputs.fields import Stated
from ..inputs.project import Project, Rule
from ..inputs.statements import Origin, Row
from ..model.floor import OUTDOORS, Construction, Floor, Strip
from ..sections.clt import Panel
from ..sections.composite import CONCRETE_DENSITY, Composite
from ..sections.layups import assumed_layup
from ..sections.notation import THICKEST_PANEL, THINNEST_PANEL
from ..vibration.methods import METHODS, deciding_methods
from .composite import as_stated, loose_concrete
from .finish import finish
from .loads import Buildup, Occupancy, choose_loads
from .panel import choose_panel, choose_stated_cassette
from .spans import stated_strip


def rules_for(row: Row, project: Project) -> list[Rule]:
    texts = [row.id, row.name, row.type, row.stated.layup.name if row.stated.layup else ""]
    return [rule for rule in project.rules if (row.id in rule.ids if rule.ids else rule.applies_to(texts))]


def scheduled_floor(row: Row, project: Project) -> Floor:
    statements: list[tuple[Origin, Stated]] = [("project", rule.stated) for rule in rules_for(row, project)]
    draft = Draft(statements, project.defaults, row)
    draft.add_problems(row.problems)
    given, settings = draft.given, project.settings

    panel: Construction | None = choose_stated_cassette(draft, settings)
    if not draft.wants_cassette and given.layup:
        panel = choose_panel(draft, given.layup, draft.origin("layup"), [], settings)
    elif not draft.wants_cassette and THINNEST_PANEL <= (depth := row.besides.depth or 0.0) <= THICKEST_PANEL:
        layup = assumed_layup(depth)
        draft.add(assumption("layup-assumed", "layup", layup=str(layup), depth=depth, case="plain"))
        panel = choose_panel(draft, layup, "assumed", [], settings)
    if isinstance(panel, Panel):
        panel = as_stated(draft, panel, settings)
    loose = given.concrete_thickness if panel and not isinstance(panel, Composite) else None
    if loose:
        draft.report_given("concrete_thickness", "connection_stiffness")
        draft.besides = draft.besides._replace(added_dead=draft.besides.added_dead + CONCRETE_DENSITY * GRAVITY * loose)
    loads, topping = choose_loads(draft, Buildup(), Occupancy(), settings)
    strips: tuple[Strip, ...] = ()
    if given.span:
        strips = (stated_strip(draft, given.span),)
        draft.report_given("span", "cantilever", "width", "panel_width", "span_direction")
        if not given.cantilever:
            draft.report("cantilever", (0.0, 0.0), draft.origin("span"))
        walked = loads.use != "roof" and any(
            METHODS[method].needs_width for method in deciding_methods(given, settings, loads.use)
        )
        if not given.width and (walked or strips[0].loads or given.supported_edges == 4):
            draft.report("width", strips[0].width, "assumed")
            draft.add(assumption("width-assumed", "width", width=strips[0].width))
    if not row.problems:
        missing = [
            name for name, found in (("span", strips), ("layup", panel or given.layup or given.cassette)) if not found
        ]
        draft.add(*(obstacle("field-missing", name, name=name, row=row.place or row.id) for name in missing))
    # With a cell unread, checks would rest on a default in its place.
    floor = Floor(row.id, row.name, row.storey, panel, () if row.problems else strips, loads, topping)
    if loads.use in OUTDOORS and given.service_class is None:
        floor = replace(floor, questions=("service-class",))
    return finish(draft, loose_concrete(draft, floor, loose) if loose else floor)
