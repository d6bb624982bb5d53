"""From the elements of a building to its CLT floors. Every slab ends as a floor or as a skipped one."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..assembly.finish import finish
from ..findings import note, obstacle
from ..inputs.project import Project
from ..model.floor import Floor
from ..results import Ledger, Skipped, Transfer
from . import stages
from .applied.hosts import Hosts
from .applied.placing import LoadPlacer
from .applied.reach import UnappliedReach
from .bays import Neighbours
from .census import Census, bodies_among, census_of, unusable
from .drawing import Drawing, ZoneDrawing, drawing_of, rings_of, spot_in
from .elements import Element, Kind, Surroundings, ids_of, names_of
from .guard import Guard, Troubles
from .path.members import Member
from .path.structure import LoadPath, Track
from .path.takedown import OwnLoad
from .plans import Planner
from .recognition import rules_for
from .sites import Part, Site
from .slab_loads import draft_of, of_other_slab
from .slopes import View, pitches
from .transfers import loads_on, supports_of, together
from .unread import Unread
from .zones.division import divide, may_be_divided


class FoundFloor(NamedTuple):
    zones: list[Floor]  # each is checked on its own
    slab: Element
    drawing: Drawing | None = None
    loads: tuple[Transfer, ...] = ()
    supports: tuple[Transfer, ...] = ()


class FoundFloors(NamedTuple):
    floors: list[FoundFloor]
    skipped: list[Skipped]
    warnings: list[str]
    ledger: Ledger | None


def find_floors(elements: Sequence[Element], project: Project, track: Track = lambda items, _: items) -> FoundFloors:
    """`track` wraps each long loop, for a progress display. Floors keep the order of `elements`."""
    troubles = Troubles()
    census = census_of(elements, project, troubles)
    floors, ledger = _floors(census, project, troubles, track) if census.floors else ([], None)
    return FoundFloors(floors, census.skipped, _warnings(census, project, troubles), ledger)


def _floors(census: Census, project: Project, troubles: Troubles, track: Track) -> tuple[list[FoundFloor], Ledger]:
    building = Building.of(census.present, [one for one in census.floors if one.kind == "slab"], troubles)
    parts = _divided(building, project, troubles, track)
    if any(zone is not part.whole for zone, part in parts.items()):
        wholes = {part.whole for part in parts.values()}
        building = Building.of(
            [*(one for one in census.present if one not in wholes), *parts], list(parts), troubles, building
        )
    surroundings, path, views = building
    sites: dict[Element, Site] = {}
    for view in views:
        for slab in view.slabs:
            real = view.real(slab)
            draft = draft_of(real, project)
            floor = Floor(slab.id, slab.name, slab.storey, given=draft.given)
            sites[real] = Site(slab, view, path, draft, floor, parts[real])
    zones: dict[Element, list[Site]] = {slab: [] for slab in census.floors}
    for zone, part in parts.items():
        sites[zone].siblings = zones[part.whole]
        zones[part.whole].append(sites[zone])
    for slab in track(list(sites), "Finding supports"):
        stages.find_supports(sites[slab], project)

    def load_of_slab(member: Member) -> OwnLoad:
        site = sites.get(member.element)
        return (site and stages.find_loads(site, project, surroundings)) or of_other_slab(member, project, surroundings)

    loads = [one for one in census.present if one.kind == "load"]
    hosts = Hosts(path.members if any(one.depth is not None for one in path.members) or loads else (), census.settled)
    (placer := LoadPlacer(path.members, hosts)).place(loads)
    path.take_down(load_of_slab, track)
    reach = UnappliedReach(path.members, hosts, placer.unapplied)
    groups = {view: {slab: sites[view.real(slab)] for slab in view.slabs} for view in views}
    neighbours = {
        view: Neighbours({slab: site.framing for slab, site in group.items() if site.framing}, view.surroundings)
        for view, group in groups.items()
    }
    planners = {view: Planner(group, project.settings) for view, group in groups.items()}
    makers = {
        slab: stages.find_strips(sites[slab], neighbours[sites[slab].view])
        for slab in track(list(sites), "Finding loads")
    }
    unread = Unread(_broken(census, troubles), path.unheld_over())
    for slab in track(list(sites), "Finding bays"):
        site = sites[slab]
        site.floor = stages.completed(site, makers[slab], planners[site.view], project.settings)
        unread.declare(site)
        reach.declare(slab, site.draft)
    left_out = [one for one in census.settled.values() if one.left_out]
    ledger = path.ledger([*left_out, *reach.left_out(loads, placer.placed)])
    return [
        _found(zones[slab], as_read) if zones[slab] else _lying(path.members[slab], as_read, project)
        for slab, as_read in census.floors.items()
    ], ledger


class Building(NamedTuple):
    surroundings: Surroundings
    path: LoadPath
    views: list[View]

    @classmethod
    def of(
        cls,
        present: list[Element],
        floors: list[Element],
        troubles: Troubles,
        earlier: "Building | None" = None,
    ) -> "Building":
        """`earlier` is the same building before its slabs were divided."""
        surroundings = Surroundings(present)
        path = LoadPath(bodies_among(present), set(floors), surroundings, troubles, earlier.path if earlier else None)
        views: list[View] = list(pitches(floors, surroundings))
        sloping = {view.real(slab) for view in views for slab in view.slabs}
        return cls(surroundings, path, [*views, View([slab for slab in floors if slab not in sloping], surroundings)])


def _divided(building: Building, project: Project, troubles: Troubles, track: Track) -> dict[Element, Part]:
    """Every zone of every floor. A slab whose division fails is checked as one."""
    seen = {view.real(slab): (slab, view) for view in building.views for slab in view.slabs}
    large = [real for real in seen if real not in troubles and may_be_divided(real, project)]
    zones: dict[Element, dict[Element, Part]] = {}
    for real in track(large, "Finding zones") if large else ():
        with Guard(lambda error, real=real: zones.update({real: {real: Part(real, failure=type(error).__name__)}})):  # type: ignore[misc]
            zones[real] = divide(*seen[real], building.path, project)
    return {zone: part for real in seen for zone, part in (zones.get(real) or {real: Part(real)}).items()}


def _found(zones: list[Site], slab: Element) -> FoundFloor:
    loads, supports = list[Transfer](), list[Transfer]()
    for site in zones:
        if site.real in site.path.members:
            with site.guard:
                loads += loads_on(site.member)
                supports += supports_of(site.member, site.path)
        site.draft.add(*filter(None, [site.view.note]))
        if site.part.failure:
            site.draft.add(note("not-divided", error=site.part.failure))
    drawing = None
    with suppress(shapely.errors.ShapelyError):  # the floor is then listed, but not drawn
        drawn = {site: _drawn_supports(site) for site in zones}
        if drawing := drawing_of(
            zones[0].part.whole, list(dict.fromkeys(one for some in drawn.values() for one in some))
        ):
            drawing = replace(drawing, zones=tuple(_zone_drawing(site, drawn[site]) for site in zones))
    floors = [finish(site.draft, site.floor) for site in zones]
    zones.clear()  # they are each other's siblings, and the cycle would keep the whole load path in memory
    return FoundFloor(floors, slab, drawing, together(loads), together(supports))


def _lying(member: Member, slab: Element, project: Project) -> FoundFloor:
    """A slab that lies on others all over. It is not drawn, as it would hide them."""
    draft = draft_of(slab, project)
    draft.add(obstacle("lies-on-slab", names=names_of(member.holders)).about(*ids_of(member.holders)))
    return FoundFloor([finish(draft, Floor(slab.id, slab.name, slab.storey))], slab)


def _zone_drawing(site: Site, supports: list[tuple[Kind, BaseGeometry]]) -> ZoneDrawing:
    plan, top = site.real.body.plan, site.slab.body.top
    corners = site.view.lifted(np.array([(*site.frame.world(x, y), top) for x, y in ((0, 0), (1, 0), (0, 1))]))
    corners[1:] -= corners[0]
    spot, room = spot_in(plan, *(shape for _, shape in supports))
    rows = tuple(row.place for row in site.real.rows_on_it)
    return ZoneDrawing(site.part.name, rings_of(plan), spot, room, tuple(map(tuple, corners.tolist())), rows)


def _drawn_supports(site: Site) -> list[tuple[Kind, BaseGeometry]]:
    seats = site.framing.seats if site.framing else []
    if site.view.note:
        return [
            (seat.member.kind, site.view.real(seat.member).body.plan) for seat in seats if seat.member.kind != "slab"
        ]
    return [
        ("wall" if seat.fill < 1 else "beam" if seat.member.kind == "slab" else seat.member.kind, seat.plan)
        for seat in seats
    ]


def _broken(census: Census, troubles: Troubles) -> list[Element]:
    """Those whose shape is unknown, or on whose shape the load path failed."""
    present = (one for one in census.settled.values() if one.left_out in ("", "no-body") and one.kind != "space")
    return [one for one in present if one.problems or one in troubles]


def _warnings(census: Census, project: Project, troubles: Troubles) -> list[str]:
    slabs = [element for element, role in census.settled.items() if "slab" in (element.kind, role.kind)]
    warnings = [
        f"The rule match = '{rule.match}' fits no slab"
        + (
            f" at {list(rule.at)}; give a point in metres, as a zone's at_m."
            if rule.at
            else "; `cltcheck init` lists the slab types."
        )
        for rule in project.rules
        if not any(rule in rules_for(slab, project) for slab in slabs)
    ]
    warnings += [
        f"The [[members]] rule match = '{rule.match}' fits no element."
        for rule in project.members
        if not any(element.is_matched_by(rule) for element in census.settled)
    ]
    warnings += [
        f"{one.kind.capitalize()} {one}: {one.problems[0] if one.problems else unusable(troubles[one])}"
        for one in _broken(census, troubles)
        if one not in census.floors
    ]
    warnings += [
        f"{count} floors share the GlobalId {name}; each is checked, but a schedule must name them by name or tag."
        for name, count in Counter(slab.id for slab in census.floors).items()
        if count > 1
    ]
    return warnings
