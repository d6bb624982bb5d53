"""The stages in which one slab becomes a floor. Between the first two and the rest, the loads are taken down."""

from dataclasses import replace
from math import degrees

import shapely

from ..assembly.loads import choose_loads
from ..assembly.panel import choose_panel, choose_stated_cassette
from ..findings import assumption, note, obstacle
from ..inputs.draft import Draft
from ..inputs.fields import Stated
from ..inputs.project import Project, Settings
from ..model.floor import Alternative, Construction, Floor
from ..model.plate import PlateError
from ..sections.section import Section
from ..vibration.methods import plate_decides
from .bays import Neighbours
from .carried import assumed_loads
from .composite import as_composite, with_stated_concrete
from .crushing import crushing_of, presses_on
from .elements import MEMBERS, Element, Surroundings, ids_of, names_of
from .framing import choose_framing
from .imported import with_imported_modes
from .loading import find_buildup, weight_of_layers
from .materials import Stiffness
from .path.erection import is_held
from .path.members import HEAVIEST, LIKELY, LIVE, RANGES, SNOW, Delivery
from .path.spanning import Flexure
from .path.takedown import OwnLoad
from .plans import Planner
from .questions import ballast_on, open_questions, settle_joints
from .recesses import read_rebates, recesses_of, with_recesses
from .recognition import Core, choose_layup, core_of, grades_of, measured
from .seats import find_seats
from .shapes import GAP
from .sites import Site
from .slab_loads import of_floor
from .stated_loads import only_stated
from .strips import StripMaker
from .uses import find_uses, load_heavier_uses, load_open_part
from .vocabulary import mentions

SAME_STIFFNESS = 0.9  # makers and theories differ by this much on one layup
LONG_SPAN = 1e3  # m; stands for the span of a slab that has no strips


def find_supports(site: Site, project: Project) -> None:
    """Chooses its supports, its direction and its panel, and tells the load path."""
    draft, slab, view, path = site.draft, site.slab, site.view, site.path
    with site.guard:
        if slab.lies_on_ground and site.part.whole is not site.real:
            site.floor = replace(site.floor, on_ground=True)
            draft.add(assumption("zone-on-ground", area=round(slab.body.plan.area)))
        elif _is_usable(draft, slab):
            site.framing = framing = choose_framing(draft, slab, find_seats(slab, view, path), site.setting)
            holding = {view.real(one) for seat in framing.holding(slab) for one in (seat.member, *seat.others)}
            path.settle(site.real, holding, view.real_angle(framing.layout.frame.angle) if framing.is_one_way else None)
    with site.guard:
        site.floor = replace(site.floor, panel=(panel := _panel(site, project)))
        if panel and site.framing:
            shortest = min((min(cut.piece.spans) for cut in site.framing.layout.cuts), default=LONG_SPAN)
            site.section = section = panel.section(project.settings.factors["cross_layers"], shortest)
            path.flexures[site.real] = Flexure(
                Stiffness(section.ei_major, section.ga_major), section.ei_minor / section.ei_major
            )
            _doubt_stiffness(draft, slab, section)


def _doubt_stiffness(draft: Draft, slab: Element, section: Section) -> None:
    """Modifiers are how a layup is commonly modelled, so they are news only where they leave less than it has."""
    fields, own = ("ei_major", "ga_major"), (section.ei_major, section.ga_major)
    for field, modelled, stiffness in zip(fields, slab.reduced_stiffness, own, strict=True):
        if modelled is not None and modelled < SAME_STIFFNESS * stiffness and getattr(draft.stated, field) is None:
            draft.add(assumption("softer-in-model", field, share=round(modelled / stiffness, 2), case=field))


def _is_usable(draft: Draft, slab: Element) -> bool:
    """Whether the slab is a level plate whose supports can be looked for; if not, the draft says why."""
    draft.add_problems(slab.problems)
    draft.omissions += [obstacle("row-misses-slab", row=row.place) for row in slab.stray_rows]
    draft.omissions += [obstacle("may-replace-lost-slab", row=place) for place in slab.lost_rows]
    for doubt in slab.doubts:
        if not doubt.field or getattr(draft.stated, doubt.field) is None or draft.origin(doubt.field) == "model":
            draft.add(doubt)
    if mentions("unglued", *slab.texts):
        draft.add(obstacle("not-glued"))
    if (body := slab.solid) is None:
        if not slab.problems:
            draft.add(obstacle("no-geometry"))
        return False
    if body.plan.area <= 1e-6 or body.height < GAP / 5:
        draft.add(obstacle("no-volume"))
        return False
    if slab.lies_on_ground and not draft.stated.span:
        draft.add(obstacle("on-ground", "span"))
        return False
    is_sloping = not body.is_prism and body.slope > 1e-3
    if is_sloping and shapely.intersection(body.face_at(body.top), body.face_at(body.bottom)).is_empty:
        draft.add(obstacle("slope-not-checked", angle=degrees(body.slope)))
        return False
    return True


def _core(site: Site) -> tuple[Core, float | None]:
    """With the depth of the whole slab, if that can be measured."""
    slab = site.slab
    depth = round(slab.body.height if slab.depth is None else slab.depth, 4) if site.framing else None
    return measured(core_of(slab), depth) if depth else core_of(slab), depth


def _panel(site: Site, project: Project) -> Construction | None:
    if site.draft.wants_cassette:
        return choose_stated_cassette(site.draft, project.settings)
    core, depth = _core(site)
    chosen = choose_layup(site.draft, site.slab, core, depth)
    return chosen and choose_panel(site.draft, *chosen, grades_of(site.slab, core), project.settings)


def find_loads(site: Site, project: Project, surroundings: Surroundings) -> OwnLoad | None:
    """Its area loads, once all that is above it has come down. None if it cannot be checked anyway."""
    if site.framing is None:
        return None
    member, others = site.member, _core(site)[0].others
    uses = find_uses(member, site.part.whole, site.draft, project.settings, surroundings)
    loads, topping = choose_loads(
        site.draft, with_stated_concrete(site, find_buildup(member, others)), uses.occupancy, project.settings
    )
    load_heavier_uses(member, uses, site.draft, loads, project.settings)
    load_open_part(member, site.draft, loads, surroundings)
    site.floor = replace(site.floor, loads=loads, topping=topping)
    if site.real.depth is not None:
        _doubt_lower_loads(site.draft, site.real.stated)
    if not site.section:
        return None
    own = of_floor(member, site.draft, loads, site.section.mass, weight_of_layers(others))
    return own._replace(local=tuple(only_stated(site)))


def _doubt_lower_loads(draft: Draft, model: Stated) -> None:
    """A rule or a row outranks the area loads of an analysis model, but not in silence."""
    for field in ("dead_load", "live_load", "snow_load"):
        stated, modelled = getattr(draft.stated, field), getattr(model, field)
        if modelled and stated is not None and stated < 0.99 * modelled:
            draft.add(assumption("load-below-model", field, stated=stated, modelled=modelled, name=field, case="area"))


def find_strips(site: Site, neighbours: Neighbours) -> StripMaker | None:
    with site.guard:
        if framing := site.framing:
            maker = StripMaker(site, neighbours)
            site.floor = replace(
                site.floor,
                strips=maker.main(),
                other_direction=maker.alternative(framing.other_direction),
                perimeter_only=maker.alternative(framing.perimeter_only),
            )
            return maker
    return None


def completed(site: Site, maker: StripMaker | None, planner: Planner, settings: Settings) -> Floor:
    floor = site.floor
    with site.guard:
        if site.framing and maker:
            floor = _with_loads_from_above(site, planner.planned(site.slab), maker, planner)
            body, by_plate = site.slab.body, plate_decides(floor, settings)
            recesses = recesses_of(body) if site.part.recesses is None else site.part.recesses
            floor = with_recesses(site.draft, floor, body, recesses, site.framing, by_plate)
            settle_joints(site, floor)
            floor = replace(floor, questions=open_questions(site, floor), ballast=ballast_on(site, floor))
            read_rebates(site.draft, site.view.seen(site.part.whole).body, site.framing)
            floor = as_composite(site, floor, settings)
        if site.slab.modes:
            floor = with_imported_modes(site.draft, replace(floor, frame=site.frame), site.slab.modes, settings)
    return floor


def _with_loads_from_above(site: Site, floor: Floor, maker: StripMaker, planner: Planner) -> Floor:
    member, presses = site.member, presses_on(site.member)
    site.doubt_loads(site.carried.doubts, *(press.doubts for press in presses))
    site.draft.add(*assumed_loads(site.doubts))
    if walls := [contact.holder for contact in member.stacked if contact.holder]:
        site.declare([assumption("stacked-walls", names=names_of(walls)).about(*ids_of(walls))])
    hung = (
        d.source
        for d in member.received
        if d.contact.way == "hangs" and d.source.kind in MEMBERS and d.source.load_bearing
    )
    if hung_members := list(hung):
        site.draft.add(note("hung-from-slab", names=names_of(hung_members)).about(*ids_of(hung_members)))
    if levers := [d.source for d in member.received if _levers_on(site, d)]:
        site.draft.add(assumption("moment-not-applied", names=names_of(levers)).about(*ids_of(levers)))
    # A beam's other loads are combined with the floor's own.
    neighbours = (d for holder in member.holders if holder.kind != "column" for d in site.path.members[holder].received)
    is_soft = (floor.plan and floor.plan.alone.gives_way) or any(
        s.beam for strip in floor.strips for s in strip.supports
    )
    crushing = crushing_of(presses, LIKELY, site.local)
    others = site.carried.total(HEAVIEST) + sum(
        d.forces[:, HEAVIEST].sum(axis=0) for d in (neighbours if is_soft else ())
    )
    loads = replace(
        floor.loads,
        carries_live=bool(others[LIVE] or any(one.load.live for one in crushing)),
        carries_snow=bool(others[SNOW] or any(one.load.snow for one in crushing)),
    )
    floor = replace(floor, loads=loads, crushing=crushing, point_loads=site.carried.point_loads(LIKELY))
    doubtful = {cause: [one for one, why in site.doubts if why == cause] for cause in RANGES}
    if not (elements := [one for some in doubtful.values() for one in some]) or not (floor.strips or floor.plan):
        return floor
    weights, carriers = names_of(doubtful["weight"]), names_of(doubtful["carries"])
    case = "both" if weights and carriers else "weight" if weights else "carries" if carriers else "exclusive"
    question = obstacle("load-decides", names=weights or names_of(doubtful["exclusive"]), walls=carriers, case=case)
    try:
        plan = floor.plan and planner.heaviest(site.slab, floor.plan)
    except PlateError:
        plan = floor.plan
    heavier = Alternative(
        question.about(*ids_of(elements)),
        floor.strips and maker.heaviest(),
        plan,
        crushing_of(presses, HEAVIEST, site.local),
        site.carried.point_loads(HEAVIEST),
    )
    is_same = all(
        getattr(heavier, part) == getattr(floor, part) for part in ("strips", "plan", "crushing", "point_loads")
    )
    return floor if is_same else replace(floor, heavier=heavier)


def _levers_on(site: Site, delivery: Delivery) -> bool:
    """Such as a balcony that is fixed to the slab's edge and has no other support, or an outrigger."""
    source = delivery.source
    if source.kind == "slab":
        is_fixed = delivery.contact.way == "fixed"
    else:
        is_fixed = source.kind == "beam" and site.real.depth is not None
    return is_fixed and source.role != "bearing" and not is_held(source, site.path.members[source].choice.contacts)
