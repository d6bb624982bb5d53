"""What holds what. The building is put up from the ground: a body stands once those that stand can hold it.

So nothing is held by what hangs from it, and a ring of members that hold each other is opened where it is first held.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from graphlib import TopologicalSorter

import shapely
from shapely.geometry.base import BaseGeometry

from ...memo import remembered
from ..elements import Element
from ..guard import Troubles
from ..materials import can_bear
from ..shapes import GAP, common, dimensions, edge_directions, extent, thickness_of
from .contacts import Contact
from .finder import STOREY, ContactFinder


class Hold(IntEnum):
    """How a body comes to stand, from the surest way to the last resort."""

    FIRM = 0
    FIXED = 1  # to the side of others
    HUNG = 2
    PARTLY = 3  # by all that touches it
    LOOSE = 4  # nothing that stands touches it
    RING = 5  # part of what should hold it waits for it


@dataclass(frozen=True)
class Standing:
    hold: Hold
    contacts: list[Contact]  # with all that can hold it


def is_held(one: Element, contacts: Iterable[Contact], share: float = 0.0) -> bool:
    """Whether it would stay in place on these contacts, with at least a share of its plan between them."""
    regions = tuple(contact.region for contact in contacts)
    if not regions or one.kind in ("column", "covering"):
        return bool(regions)
    return _is_held(one.body.plan, one.kind, share, *regions)


@remembered
def _is_held(plan: BaseGeometry, kind: str, share: float, *regions: BaseGeometry) -> bool:
    hull = shapely.GeometryCollection(regions).convex_hull
    length, breadth = dimensions(plan)
    if kind in ("slab", "object"):
        is_broad = thickness_of(hull) >= min(0.45, breadth / 3)
        return is_broad and hull.distance(plan.centroid) <= GAP and common(hull, plan).area >= share * plan.area
    low, high = extent(hull, edge_directions(plan)[0])
    return high - low >= max(share, 0.25) * length and hull.distance(plan.centroid) <= breadth / 2 + 0.3


def carries(one: Element, contact: Contact) -> bool:
    """A slab, a beam or a bearing member does not stand on glass, on a lining or on a machine, if it need not."""
    return not (contact.holder and (one.kind == "slab" or one.load_bearing)) or can_bear(contact.holder)


def erect(bodies: Sequence[Element], finder: ContactFinder, troubles: Troubles) -> dict[Element, Standing]:
    """In an order in which each body comes after all that hold it."""
    return _Erection(bodies, finder, troubles).standings()


class _Erection:
    def __init__(self, bodies: Sequence[Element], finder: ContactFinder, troubles: Troubles) -> None:
        self._finder, self._troubles = finder, troubles
        self._bodies = sorted(bodies, key=lambda one: (round(one.body.bottom, 3), one.id))
        self._numbers = {one: i for i, one in enumerate(self._bodies)}
        self._firm = {one: self._found(finder.firm, one) for one in self._bodies}
        self._loose: dict[Element, list[Contact]] = {}
        self._waiting_for: dict[Element | None, list[Element]] = defaultdict(list)
        self._placed: dict[Element, Standing] = {}
        self._queue: list[tuple[Hold, int]] = [(Hold.FIRM, i) for i in range(len(bodies))]
        for one, contacts in self._firm.items():
            for contact in contacts:
                self._waiting_for[contact.holder].append(one)

    def _found(self, find: Callable[[Element], list[Contact]], one: Element) -> list[Contact]:
        with self._troubles.guard(one):
            return find(one)
        return []

    def standings(self) -> dict[Element, Standing]:
        self._place_all()
        for one in self._bodies:
            if one not in self._placed:
                self._add_loose(one)
        self._place_all()
        return self._without_rings()

    def _add_loose(self, one: Element) -> None:
        """Nothing is fixed to what stands on it, but a hanger may be drawn standing on what it holds."""
        above = (other for other in self._waiting_for[one] if other.kind != "column")
        standing_on_it = {o for o in above if any(c.holder is one and c.way == "rests" for c in self._firm[o])}
        firm = {contact.holder for contact in self._firm[one]}
        found = [c for c in self._found(self._finder.loose, one) if c.holder not in firm]
        self._loose[one] = [c for c in found if c.holder not in standing_on_it or c.way == "hangs"]
        for contact in self._loose[one]:
            self._waiting_for[contact.holder].append(one)
        heapq.heappush(self._queue, (Hold.FIRM, self._numbers[one]))

    def _place_all(self) -> None:
        while self._queue:
            hold, number = heapq.heappop(self._queue)
            batch = [self._bodies[number]]
            # Bodies at one level that need the same help get it together, so that neither leans on the other.
            while hold and self._queue and self._queue[0][0] == hold:
                if self._bodies[self._queue[0][1]].body.bottom > batch[0].body.bottom + GAP:
                    break
                batch.append(self._bodies[heapq.heappop(self._queue)[1]])
            ready = {}
            for one in dict.fromkeys(batch):
                if one not in self._placed and (standing := self._best(one)):
                    if standing.hold <= hold:
                        ready[one] = standing
                    else:
                        heapq.heappush(self._queue, (standing.hold, self._numbers[one]))
            for one, standing in ready.items():
                self._placed[one] = self._let_go(one) if standing.hold == Hold.LOOSE else standing
            for other in {other for one in ready for other in self._waiting_for[one] if other not in self._placed}:
                heapq.heappush(self._queue, (Hold.FIRM, self._numbers[other]))

    def _standing(self, contacts: list[Contact]) -> list[Contact]:
        return [contact for contact in contacts if contact.holder is None or contact.holder in self._placed]

    def _best(self, one: Element) -> Standing | None:
        """How it could stand now. Its contacts are only those beyond the firm ones."""
        possible = [contact for contact in self._firm[one] if carries(one, contact)]
        firm = self._standing(possible)
        if is_held(one, firm):
            return Standing(Hold.FIRM, [])
        if one not in self._loose:
            return None
        loose = self._standing(self._loose[one])
        fixed = [contact for contact in loose if contact.way == "fixed" and carries(one, contact)]
        hung = [contact for contact in loose if contact.way == "hangs"]
        is_waiting = is_held(one, possible)
        if fixed and is_held(one, firm + fixed):
            return Standing(Hold.PARTLY if is_waiting else Hold.FIXED, fixed)
        if hung and is_held(one, firm + fixed + hung):
            return Standing(Hold.PARTLY if is_waiting and one.kind != "column" else Hold.HUNG, fixed + hung)
        if loose or self._standing(self._firm[one]):
            return Standing(Hold.RING if is_waiting else Hold.PARTLY, loose)
        return Standing(Hold.RING if self._firm[one] else Hold.LOOSE, [])

    def _let_go(self, one: Element) -> Standing:
        """It falls onto what is beneath. A slab or a beam a storey up has supports that the model lacks."""
        is_spanning = one.kind in ("slab", "beam")
        reach = {"object": float("inf"), "slab": STOREY}.get(one.kind, 0.5 if is_spanning else STOREY)
        return Standing(Hold.LOOSE, self._standing(self._found(lambda one: self._finder.beneath(one, reach), one)))

    def _without_rings(self) -> dict[Element, Standing]:
        """A holder that stood only later counts too, unless it depends on the body."""
        order = {one: i for i, one in enumerate(self._placed)}
        kept: dict[Element, list[Contact]] = {}
        later = []
        for one, standing in self._placed.items():
            kept[one] = list(standing.contacts)
            for contact in self._firm[one]:
                if contact.holder and order[contact.holder] > order[one]:
                    later.append((one, contact))
                else:
                    kept[one].append(contact)
        holders = {one: {contact.holder for contact in contacts if contact.holder} for one, contacts in kept.items()}
        for one, contact in later:
            assert contact.holder
            if not _depends(contact.holder, one, holders):
                kept[one].append(contact)
                holders[one].add(contact.holder)
        ordered = TopologicalSorter({one: sorted(some, key=order.__getitem__) for one, some in holders.items()})
        return {
            one: replace(self._placed[one], contacts=kept[one] or self._finder.unheld(one))
            for one in ordered.static_order()
        }


def _depends(one: Element, on: Element, holders: dict[Element, set[Element]]) -> bool:
    seen, edge = {one}, {one}
    while edge and on not in seen:
        edge = {holder for other in edge for holder in holders[other]} - seen
        seen |= edge
    return on in seen
