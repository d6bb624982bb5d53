"""A floor as it is handed on for checking: its zones, its drawing, and what loads and holds it."""

from collections.abc import Iterator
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
from ..results import Transfer
from .drawing import Drawing, IdleMember, ZoneDrawing, drawing_of, rings_of, spot_in
from .elements import MEMBERS, Element, Kind, ids_of, names_of
from .path.members import Member
from .sites import Site
from .slab_loads import draft_of
from .transfers import loads_on, supports_of, together


class FoundFloor(NamedTuple):
    zones: list[Floor]  # each is checked on its own
    slab: Element
    drawing: Drawing | None = None
    loads: tuple[Transfer, ...] = ()
    supports: tuple[Transfer, ...] = ()


def found_floor(zones: list[Site], slab: Element) -> FoundFloor:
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
            idle = tuple(dict.fromkeys(one for site in zones for one in _idle(site, {one.id for one in supports})))
            drawing = replace(drawing, zones=tuple(_zone_drawing(site, drawn[site]) for site in zones), idle=idle)
    floors = [finish(site.draft, site.floor) for site in zones]
    zones.clear()  # they are each other's siblings, and the cycle would keep the whole load path in memory
    return FoundFloor(floors, slab, drawing, together(loads), together(supports))


def lying_floor(member: Member, slab: Element, project: Project) -> FoundFloor:
    """A slab that lies on others all over. It is not drawn, as it would hide them."""
    draft = draft_of(slab, project)
    draft.add(obstacle("lies-on-slab", names=names_of(member.holders)).about(*ids_of(member.holders)))
    return FoundFloor([finish(draft, Floor(slab.id, slab.name, slab.storey))], slab)


def _idle(site: Site, carrying: set[str]) -> Iterator[IdleMember]:
    for contact in site.path.contacts_of(site.real):
        if (one := contact.holder) and one.kind in MEMBERS and one.id not in carrying and contact.way == "rests":
            yield IdleMember(one.id, one.name, one.kind, rings_of(contact.region))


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
