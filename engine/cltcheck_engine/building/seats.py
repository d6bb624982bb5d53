"""Where walls, beams and columns meet a slab from below or from the side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .elements import MEMBERS, Element
from .materials import bearing_width, can_bear
from .path.contacts import REACH, Contact, top_contact
from .path.structure import LoadPath
from .shapes import GAP, TOLERANCE, common, dimensions, grown, merged, overlaps, polygons, without
from .slopes import View
from .vocabulary import mentions

STUD_GAP = 0.65
WIDEST_LAP = 0.6  # m of another slab that a slab resting on it presses on


@dataclass(frozen=True, eq=False)
class Seat:
    """A member's footprint at a slab. A row of studs is one seat, of which the studs fill a share."""

    member: Element
    plan: BaseGeometry
    beneath: bool  # the slab rests on it; otherwise it hangs from a connection
    fill: float = 1.0
    is_point: bool = False
    is_beam: bool = False  # that spans; one that is held along its length is as a wall
    others: tuple[Element, ...] = ()  # the rest of a row of studs

    @property
    def is_flagged(self) -> bool:
        return self.member.kind == "slab" or bool(self.member.load_bearing)

    @property
    def is_cladding(self) -> bool:
        return mentions("cladding", self.member.name, self.member.type_name)

    @cached_property
    def likeness(self) -> tuple[object, ...]:
        """All that a layout asks of it."""
        return self.plan, self.beneath, self.fill, self.is_point, self.is_beam, self.is_cladding, self.bearing_width

    @cached_property
    def bearing_width(self) -> float:
        return inf if self.member.kind == "slab" else bearing_width(self.member)


def find_seats(slab: Element, view: View, path: LoadPath) -> list[Seat]:
    """Of the members that reach the ground without it."""
    outline, bottom, top = slab.body.plan, slab.body.bottom, slab.body.top
    contacts = path.contacts_of(view.real(slab))
    holders = {contact.holder for contact in contacts}
    seats = []
    for member in view.surroundings.near(outline, bottom - GAP, top, *MEMBERS):
        body, real = member.body, view.real(member)
        is_flush = member.kind == "beam" and body.top > bottom + GAP
        if body.bottom > (top - GAP if is_flush else bottom - (0.0 if member.kind == "beam" else REACH)):
            continue
        plan = body.plan if is_flush else top_contact(body, bottom, top)
        if real not in holders or plan.is_empty or plan.distance(outline) > GAP or not can_bear(real):
            continue
        beneath = not is_flush and overlaps(plan, outline, 5 * TOLERANCE)
        is_point = member.kind == "column" and dimensions(plan)[0] < 1.0
        seats.append(Seat(member, plan, beneath, 1.0, is_point, member.kind == "beam" and path.spans(real)))
    found = [seat for seat in seats if not seat.is_point] + _join_studs([seat for seat in seats if seat.is_point])
    return [*found, *_other_seats(slab, contacts, view, path)]


def _other_seats(slab: Element, contacts: Sequence[Contact], view: View, path: LoadPath) -> Iterator[Seat]:
    """On other slabs, on their edges, and on what it hangs from."""
    laps = merged(
        *(view.shape(c.region) for c in contacts if c.holder and c.holder.kind == "slab" and c.way == "rests")
    )
    for contact in contacts:
        if not (holder := contact.holder) or not (holder.kind == "slab" or contact.way == "hangs"):
            continue
        plan = view.shape(contact.region)
        if contact.way == "rests" and dimensions(plan)[1] > WIDEST_LAP + GAP:
            plan = common(plan, grown(without(slab.body.plan, grown(laps, TOLERANCE)), WIDEST_LAP))
        if polygons(plan):
            is_beam = holder.kind == "beam" and path.spans(holder)
            yield Seat(view.seen(holder), plan, contact.way == "rests", 1.0, holder.kind == "column", is_beam)


def _join_studs(columns: list[Seat]) -> list[Seat]:
    """Three or more columns in a close row become a line; the rest stay points."""
    if len(columns) < 3:
        return columns
    plans = np.array([column.plan for column in columns], dtype=object)
    gaps = shapely.distance(plans[:, None], plans[None, :])
    # Only nearest neighbours are linked, so that a row turns a corner without cutting it.
    links = [
        (i, j)
        for i, j in zip(*np.nonzero(np.triu(gaps <= STUD_GAP, 1)), strict=True)
        if not (np.maximum(gaps[i], gaps[j]) < gaps[i, j] - TOLERANCE).any()
    ]
    rows = shapely.union_all([shapely.union(plans[i], plans[j]).convex_hull for i, j in links])
    seats, loose = [], list(columns)
    for row in polygons(rows):
        studs = [column for column in columns if row.intersects(column.plan.centroid)]
        if len(studs) >= 3:
            fill = min(sum(stud.plan.area for stud in studs) / row.area, 1.0)
            beneath, others = all(stud.beneath for stud in studs), tuple(stud.member for stud in studs[1:])
            seats.append(Seat(studs[0].member, row.simplify(TOLERANCE), beneath, fill, others=others))
            loose = [column for column in loose if column not in studs]
    return seats + loose
