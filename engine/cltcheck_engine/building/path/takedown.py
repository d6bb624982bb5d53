"""From the top down, each body passes its weight and all that it carries to what holds it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from ...analysis.beam import Array
from ...constants import KN
from ..elements import Element
from ..guard import Troubles
from ..materials import is_solid
from ..shapes import common, grown, merged, thickness_of
from ..spots import Flags
from ..weights import LIGHT_OBJECT, volume_of, weight_of
from .contacts import Contact
from .members import (
    CASES,
    HEAVIEST,
    LIKELY,
    LIVE,
    PERMANENT,
    RANGES,
    STORED,
    Delivery,
    Doubts,
    Member,
    Parted,
    downwards,
    shares_of,
    slices_of,
)
from .spanning import Spanning

HEAVIEST_PARTITION = 3 * KN  # per metre; EN 1991-1-1 6.3.1.2 smears none above it
HEAVIEST_PATCH = 2.5 * KN  # per m2, of a finish that covers only part of a slab
SMALL_PATCH = 0.1  # of a slab; the heaviest finishes over a larger part count as if they covered all
MOST_DOUBTS = 6  # that are followed down
_IMPOSED = [case for case in range(CASES) if case % (CASES // 2) in (LIVE, STORED)]


class OwnLoad(NamedTuple):
    """What a slab weighs, and what is stated or assumed to lie all over it besides the bodies of the model."""

    weight: Array
    added: Array
    doubts: Doubts
    local: tuple[tuple[Array, Array], ...] = ()  # the points and forces of line and point loads that are only stated


def own_weight(element: Element) -> OwnLoad:
    likely, heaviest, is_guessed = weight_of(element)
    weight = np.zeros(CASES)
    weight[PERMANENT], weight[HEAVIEST][PERMANENT] = likely, heaviest
    doubts: Doubts = {}
    if heaviest > 1.001 * likely or is_guessed:
        doubts[element, "weight" if heaviest > 1.001 * likely else "density"] = heaviest
    return OwnLoad(weight, np.zeros(CASES), doubts)


def line_load_of(wall: Element) -> float:
    """Its weight per metre where it has no opening."""
    return weight_of(wall).likely / volume_of(wall) * thickness_of(wall.body.plan) * wall.body.height


def take_down(
    members: Mapping[Element, Member],
    order: Iterable[Element],
    load_of_slab: Callable[[Member], OwnLoad],
    troubles: Troubles,
) -> tuple[float, float]:
    """`order` starts at the top. Returns the weight of the bodies, and the dead load that was added to it."""
    weight = added = 0.0
    for element in order:
        member, own = members[element], OwnLoad(np.zeros(CASES), np.zeros(CASES), {})
        with troubles.guard(element):
            own = own_weight(element)
            if element.kind == "slab":
                member.parted = parted_of(member)
                own = load_of_slab(member)
        applied = sum(one.forces[:, PERMANENT].sum() for one in member.received if one.source.kind == "load")
        besides = own.added + sum(forces.sum(axis=0) for _, forces in own.local)
        weight, added = weight + own.weight[PERMANENT], added + besides[PERMANENT] + applied
        member.even, member.local = own.weight + own.added, own.local
        for one in (one for one in member.parted if one.has_smeared):
            member.even += one.smeared.dot(one.delivery.forces)
        member.doubts = _largest([own.doubts, *(delivery.doubts for delivery in member.received)])
        if not (member.is_on_ground or element.kind == "covering" or element in troubles):
            with troubles.guard(element):
                member.reactions = _by_statics(member)
        member.reactions = member.reactions or _by_area(member, own.weight + besides)
        for delivery in member.reactions:
            if delivery.contact.holder:
                members[delivery.contact.holder].received.append(delivery)
    return float(weight), float(added)


def _largest(several: list[Doubts]) -> Doubts:
    summed: Doubts = defaultdict(float)
    for doubts in several:
        for key, force in doubts.items():
            summed[key] += force
    if len(summed) < 2:
        return dict(summed)
    # A range can change a verdict, so it is kept ahead of a mere assumption.
    ranked = sorted(summed, key=lambda key: (key[1] not in RANGES, -round(summed[key], 1), key[0].id))
    return {key: summed[key] for key in ranked[:MOST_DOUBTS]}


def parted_of(slab: Member) -> list[Parted]:
    """Sorts what a slab has received into what passes through, what is smeared, and what acts where it stands."""
    plan, contacts = slab.element.body.plan, slab.choice.contacts
    heavy = [d for d in slab.received if d.source.kind == "covering" and _pressure(d) > HEAVIEST_PATCH]
    is_all_over = bool(heavy) and common(plan, merged(*(d.contact.region for d in heavy))).area >= 0.8 * plan.area
    piled, parted = _piled(slab), []
    for delivery in slab.received:
        points, source = delivery.contact.spots.points, delivery.source
        none = np.zeros(len(points), bool)
        if source.kind == "covering":
            is_even = delivery.contact not in piled and (is_all_over or _pressure(delivery) <= HEAVIEST_PATCH)
            parted.append(Parted(delivery, none, none | is_even))
            continue
        if source.loads and source.loads[0].shape == "area":  # as the slab's own area loads, up to its supports
            parted.append(Parted(delivery, none, none))
            continue
        through = ~none if slab.is_on_ground else slab.over(contacts, points)
        smeared = none
        if not through.all():
            if _is_light(delivery):
                between = grown(merged(*(contact.region for contact in contacts)).convex_hull, slab.spread)
                smeared = ~through & shapely.contains_xy(between, *points.T)
            through = through | _over_idle_walls(slab, delivery, ~(through | smeared))
        parted.append(Parted(delivery, through, smeared))
    return parted


def _piled(slab: Member) -> list[Contact]:
    """Those of small finishes that, with all others in their place, weigh far more than the finishes do on average."""
    finishes, area = [one for one in slab.received if one.source.kind == "covering"], slab.element.body.plan.area
    regions = np.array([one.contact.region for one in finishes], object)
    (small,) = np.nonzero((areas := shapely.area(regions)) < SMALL_PATCH * area)
    if not len(small):
        return []
    pressures, places = np.array(list(map(_pressure, finishes))), shapely.point_on_surface(regions[small])
    is_piled = shapely.intersects(places[:, None], regions) @ pressures > pressures @ areas / area + HEAVIEST_PATCH
    return [finishes[i].contact for i in small[is_piled]]


def _pressure(delivery: Delivery) -> float:
    return float(delivery.forces[:, PERMANENT].sum() / delivery.contact.region.area)


def _is_light(delivery: Delivery) -> bool:
    source = delivery.source
    if delivery.carries_others or source.kind in ("slab", "load"):
        return False
    if source.kind == "wall" and not source.load_bearing and delivery.contact.way == "rests":
        return line_load_of(source) <= HEAVIEST_PARTITION
    return not source.load_bearing and weight_of(source).heaviest <= LIGHT_OBJECT


def _over_idle_walls(slab: Member, delivery: Delivery, undecided: Flags) -> Flags:
    """A wall or a line load stands on a solid wall beneath it, though that is not counted as a support of the slab."""
    found = np.zeros(len(undecided), bool)
    for contact in slab.choice.idle if delivery.source.kind in ("wall", "load") else ():
        lower = contact.holder
        if lower and is_solid(lower) and not (delivery.source.load_bearing and lower.load_bearing is False):
            over = undecided & slab.over([contact], delivery.contact.spots.points)
            if over.sum() > 3:  # it runs along it, and does not only cross it
                found |= over
                slab.stacked += [contact] * (contact not in slab.stacked)
    return found


def _by_area(member: Member, own: Array) -> list[Delivery]:
    """For what lies on its holders all over, and the last resort where the statics of a shape fail."""
    contacts, total = member.choice.contacts, own + sum(delivery.forces.sum(axis=0) for delivery in member.received)
    whole = sum(contact.spots.areas.sum() for contact in contacts)
    return _deliveries(member, {contact: contact.spots.areas[:, None] / whole * total for contact in contacts}, {}, {})


def _by_statics(member: Member) -> list[Delivery]:
    contacts = member.choice.contacts
    points, forces = member.loads()
    spanned = _by_contact(contacts, _reactions(member.spanning, points, forces))
    blamed: Doubts = {}
    if doubtful := member.choice.doubtful:
        # At its heaviest, each support takes the more of what it gets with these walls and without them.
        everything = contacts + doubtful
        with_them = _reactions(member.spanning_on(everything), points, forces)
        for contact, other in _by_contact(everything, with_them).items():
            own = spanned.setdefault(contact, np.zeros_like(other))
            own[:, HEAVIEST] = np.maximum(own[:, HEAVIEST], other[:, HEAVIEST])
            if contact.holder and contact in doubtful:
                blamed[contact.holder, "carries"] = float(own[:, HEAVIEST].sum())
    through = {}
    if passing := [
        (p.delivery.contact.spots.points[p.through], p.delivery.forces[p.through])
        for p in member.parted
        if p.has_through
    ]:
        points, forces = map(np.concatenate, zip(*passing, strict=True))
        everything = contacts + member.stacked
        through = _by_contact(everything, shares_of(downwards(*(c.region for c in everything)), points) @ forces)
    return _deliveries(member, spanned, through, blamed)


def _reactions(spanning: Spanning, points: Array, forces: Array) -> Array:
    """Imposed load may be absent where it would relieve a support."""
    shares = shares_of(spanning, points)
    found: Array = shares @ forces
    if shares.min() < 0:
        found[:, _IMPOSED] = np.maximum(shares, 0.0) @ forces[:, _IMPOSED]
    return found


def _by_contact(contacts: list[Contact], forces: Array) -> dict[Contact, Array]:
    return {contact: forces[rows] for contact, rows in zip(contacts, slices_of(contacts), strict=True)}


def _deliveries(
    member: Member, spanned: dict[Contact, Array], through: dict[Contact, Array], blamed: Doubts
) -> list[Delivery]:
    received = np.concatenate([d.forces for d in member.received]) if member.received else _no_forces(0)
    carries = bool(sum(np.add.reduce(received).tolist()[LIKELY]) > 0.5 * member.even[PERMANENT])
    forces = spanned | {
        contact: spanned[contact] + some if contact in spanned else some for contact, some in through.items()
    }
    has_doubts = member.doubts or blamed
    sizes = [sum(map(abs, np.add.reduce(some).tolist()[HEAVIEST])) if has_doubts else 0.0 for some in forces.values()]
    total, found = sum(sizes) or 1.0, []
    for (contact, some), size in zip(forces.items(), sizes, strict=True):
        doubts = {key: force * size / total for key, force in member.doubts.items()}
        doubts |= {key: force for key, force in blamed.items() if key[0] is contact.holder}
        kept = {key: force for key, force in doubts.items() if force > 0.01 * size}
        passed = through[contact] if contact in through else _no_forces(len(some))
        found.append(Delivery(member.element, contact, some, passed, kept, carries))
    return found


@lru_cache(maxsize=2048)
def _no_forces(spots: int) -> Array:
    """Read-only, and without memory of its own."""
    return np.broadcast_to(0.0, (spots, CASES))
