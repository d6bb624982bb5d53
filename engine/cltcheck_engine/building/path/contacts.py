"""Where a body rests on, butts against, is fixed to or hangs from another."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import cos, inf, sin, tan
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...memo import remembered
from ..elements import Element
from ..flats import gap_between
from ..shapes import (
    GAP,
    TOLERANCE,
    angle_between,
    areas_of,
    common,
    dimensions,
    edge_directions,
    extent,
    grown,
    merged,
    without,
    without_spikes,
)
from ..solid import Solid
from ..spots import Spots, spots_of

REACH = 0.1  # m; how far below a slab a wall must start to be under it rather than on it
END_ZONE = 0.3  # m from the end of a beam

# `assumed` is held by something that the model does not show.
Way = Literal["rests", "butts", "fixed", "hangs", "assumed"]


@dataclass(frozen=True, eq=False)
class Contact:
    holder: Element | None  # None: the ground, or whatever is assumed
    way: Way
    region: BaseGeometry  # on the holder, in plan
    level: float
    gap: float = 0.0
    is_doubtful: bool = False  # it is taken to be on the ground, but there may be a void

    @cached_property
    def spots(self) -> Spots:
        return spots_of(self.region)


@remembered
def top_contact(body: Solid, level: float, upper: float = -inf) -> BaseGeometry:
    """The part of a member that comes within a gap of a level from below, or passes a slab from there to `upper`."""
    if body.top < level - GAP:
        return shapely.Polygon()
    highest = body.section(min(body.top, level) - 2 * TOLERANCE)
    if body.is_prism:
        return highest
    # A window may reach up to the slab's underside, in a wall that goes on past it.
    passing = body.section(upper - 2 * TOLERANCE) if body.top > upper + REACH else shapely.Polygon()
    return merged(highest, body.section(level - GAP - TOLERANCE), passing)


def is_support(one: Element) -> bool:
    """Of an analysis model. Unlike a footing, it weighs nothing."""
    return one.is_ground and one.weight == 0


def is_upstand(beam: Element, slab: Element) -> bool:
    """A beam that lies along a slab holds it only if it is stated to bear."""
    is_on_it = beam.role == "bearing" and abs(beam.body.bottom - slab.body.top) <= GAP
    return is_on_it and overlap_of(beam.body, slab.body).length > 2.0


def gradient_of(one: Element) -> float:
    body = one.body
    if one.kind == "slab":
        return min(tan(body.slope), 2.0)
    return min(body.height / dimensions(body.plan)[0], 2.0) if one.kind == "beam" and not body.is_level else 0.0


def overlap_of(first: Solid, second: Solid) -> BaseGeometry:
    return areas_of(common(first.plan, second.plan))


@remembered
def first_touch(upper: Solid, lower: Solid, region: BaseGeometry) -> tuple[BaseGeometry, float]:
    """Where a body that is not parallel to another would land on it, and how far it would fall."""
    spots = spots_of(region)
    gaps = upper.heights(spots.points)[0] - lower.heights(spots.points)[1]
    least = float(np.fmin.reduce(gaps))
    first = areas_of(common(region, spots.cells(gaps <= least + 2 * GAP)))
    return (region, gap_between(upper, lower)) if first.is_empty else (first, least)


def resting(holder: Element | None, region: BaseGeometry, level: float, gap: float = 0.0) -> Contact | None:
    return None if region.is_empty else Contact(holder, "rests", region, level, gap)


def on_ground(one: Element) -> Contact:
    return Contact(None, "rests", one.body.plan, one.body.bottom)


def at_its_ends(beam: Element) -> list[Contact]:
    plan = beam.body.plan
    corners = shapely.get_coordinates(plan)
    along = corners @ (cos(angle := edge_directions(plan)[0]), sin(angle))
    ends = [areas_of(common(plan, grown(shapely.Point(corners[i]), 0.02))) for i in (along.argmin(), along.argmax())]
    return [
        Contact(None, "assumed", end, beam.body.bottom) for end in ([plan] if any(e.is_empty for e in ends) else ends)
    ]


def uncovered(contacts: list[Contact]) -> list[Contact]:
    """Each without what those before it cover. A load does not pass a contact to reach a lower one beside it."""
    found: list[Contact] = []
    for contact in contacts:
        region = contact.region
        for earlier in found:
            is_lower = contact.gap > max(earlier.gap, 0.0) + GAP
            covered = grown(earlier.region, END_ZONE) if is_lower else earlier.region
            if region.distance(covered) == 0:
                region = without(region, covered)
        if not (region := areas_of(region)).is_empty:
            region = without_spikes(region) if found else region
            found.append(Contact(contact.holder, contact.way, region, contact.level, contact.gap))
    return found


def under_slab(slab: Element, member: Element) -> Contact | None:
    body, other = slab.body, member.body
    is_beam = member.kind == "beam"
    is_flush = is_beam and other.top > body.bottom + GAP
    if other.bottom > (body.top - GAP if is_flush else body.bottom - (0.0 if is_beam else REACH)):
        return None
    top = other.plan if is_flush else top_contact(other, body.bottom, body.top)
    contact = resting(member, areas_of(common(top, body.plan)), body.bottom, body.bottom - other.top)
    if contact and not is_flush:
        most = 10 * contact.region.area  # of the member's top at the slab, or else the slab only grazes it
        if top.area < most or common(top, grown(body.plan, 2 * GAP)).area < most:
            return contact
    if top.is_empty or top.distance(body.plan) > GAP:
        return None
    region = areas_of(common(top, grown(body.plan, 2 * GAP)))
    return None if region.is_empty else Contact(member, "butts", region, body.bottom)


def under_beam(beam: Element, other: Element) -> Contact | None:
    body, z = beam.body, beam.body.bottom
    if other.body.top < z - GAP or other.body.bottom > z - (REACH if other.kind in ("wall", "column") else GAP / 5):
        return None
    if other.kind in ("wall", "column"):
        top = top_contact(other.body, z)
        top = top.convex_hull if other.kind == "column" else top
    elif other.body.top > z + GAP:
        return None  # they meet side to side
    else:
        top = other.body.plan
    return resting(other, areas_of(common(top, body.plan)), z, z - other.body.top)


def beside(one: Element, other: Element, reach: float, way: Way) -> Contact | None:
    """They share some height, and come within reach in plan."""
    low = max(one.body.bottom, other.body.bottom)
    if min(one.body.top, other.body.top) - low < 4 * TOLERANCE or not (region := _beside(one.body, other.body, reach)):
        return None
    return Contact(other, way, region, low)


@remembered
def _beside(body: Solid, holder: Solid, reach: float) -> BaseGeometry | None:
    if (distance := body.plan.distance(holder.plan)) > reach:
        return None
    region = areas_of(common(holder.plan, grown(body.plan, round(distance, 3) + 2 * GAP)))
    if region.is_empty or (body.is_level and holder.is_level):
        return region
    spots = spots_of(region)
    places = spots.points
    if not body.is_prism:
        inside = grown(body.plan, -4 * TOLERANCE)
        lines = shapely.shortest_line(shapely.points(places), body.plan if inside.is_empty else inside)
        places = shapely.get_coordinates(lines)[1::2]
    (own_low, own_high), theirs = body.heights(places), holder.heights(spots.points)
    meets = np.minimum(own_high, theirs[1]) > np.maximum(own_low, theirs[0]) - 2 * GAP
    return region if meets.all() else areas_of(common(region, spots.cells(meets))) if meets.any() else None


def joints(beam: Element, sides: list[Contact], firm: BaseGeometry) -> Iterator[Contact]:
    """Of all that touches a beam's sides: what its ends butt against, posts that it passes, and a wall along it."""
    plan = beam.body.plan
    angle = edge_directions(plan)[0]
    start, end = extent(plan, angle)
    for contact in sides:
        assert contact.holder
        holder, (low, high) = contact.holder, extent(contact.region, angle)
        is_parallel = angle_between(edge_directions(holder.body.plan)[0], angle) < 0.3
        if holder.kind != "beam" and holder.body.bottom > beam.body.bottom - REACH:
            continue
        if holder.kind == "wall" and is_parallel and high - low > min(1.0, (end - start) / 2):
            yield Contact(holder, "fixed", contact.region, contact.level)
        elif holder.kind == "column":
            yield contact
        elif is_at_end(beam, contact):
            is_held = not firm.is_empty and firm.distance(contact.region) < END_ZONE
            if holder.kind == "wall" or not (is_held or is_parallel):
                yield contact
        elif holder.kind == "beam" and not is_parallel and _crosses(beam, holder):
            yield contact


def is_at_end(beam: Element, contact: Contact) -> bool:
    angle = edge_directions(beam.body.plan)[0]
    (start, end), (low, high) = extent(beam.body.plan, angle), extent(contact.region, angle)
    return high < start + END_ZONE or low > end - END_ZONE


def _crosses(beam: Element, girder: Element) -> bool:
    """It is drawn through a deeper beam, which does not end there."""
    if girder.body.bottom > beam.body.bottom - GAP / 5:
        return False
    return len(shapely.get_parts(areas_of(without(girder.body.plan, grown(beam.body.plan, END_ZONE))))) > 1
