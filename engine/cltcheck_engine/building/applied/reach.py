"""Which floors could feel what an analysis model holds and the load path does not. Each gets a finding."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...findings import assumption, obstacle
from ...inputs.draft import Draft
from ..actions import Reason, Unapplied
from ..elements import Element, ids_of, names_of
from ..path.contacts import END_ZONE
from ..path.members import Member
from ..shapes import edge_directions, extent
from .hosts import Hosts, reaches

# Without these the floor has no verdict but `fail`. The others are assumptions.
_OBSTACLES: tuple[Reason, ...] = ("unreadable", "size", "moment", "stray", "release")
# These change how a member deflects, and put no load on what is beneath it.
_OF_STIFFNESS: tuple[Reason, ...] = ("thermal", "settlement", "hinge", "release", "assignment")
# These are felt by every member at their place, and not only by the one that would take a force there.
_OF_ALL_THERE: tuple[Reason, ...] = ("moment", "unknown", "not-looked-for", *_OF_STIFFNESS)
_EITHER: tuple[Reason, ...] = ("unknown", "not-looked-for")

Marks = dict[Element, set[int]]  # numbers of unapplied things


class UnappliedReach:
    def __init__(
        self, members: Mapping[Element, Member], hosts: Hosts, unapplied: Sequence[tuple[Element, Unapplied]]
    ) -> None:
        """`members` start at the ground, and their loads have been taken down."""
        self._members, self._hosts, self._unapplied = members, hosts, unapplied
        self._felt: Marks = defaultdict(set)
        self._declared: set[Element] = set()
        loaded: Marks = defaultdict(set)
        for number, (_, one) in enumerate(unapplied):
            for body in [body for body in self._bodies_of(one) if _matters(one, body)]:
                if one.reason in (*_OF_STIFFNESS, *_EITHER):
                    self._felt[body].add(number)
                if one.reason not in _OF_STIFFNESS:
                    loaded[body].add(number)
        if unapplied:
            self._follow_down(loaded)
            self._follow_up()

    def _bodies_of(self, one: Unapplied) -> list[Element]:
        if (named := self._hosts.named(one.on)) or not one.points:
            return named
        points = np.array(one.points)
        plan = shapely.MultiPoint(points[:, :2]).convex_hull
        near = [] if one.reason == "stray" else self._hosts.near(plan, points[:, 2])
        if plan.area > 0 or np.ptp(points[:, 2]) > END_ZONE:
            found = near
        else:
            places = np.unique(np.concatenate([np.linspace(points[0], point, 21) for point in points]), axis=0)
            if one.reason in _OF_ALL_THERE:
                found = [body for body in near if any(reaches(body, place) for place in places)]
            else:
                found = [body for place in places for body in self._hosts.taking(place, near, ())]
        if found or one.reason in ("sideways", "sloping-bar", *_OF_STIFFNESS):
            return found
        return self._hosts.beneath(plan, float(points[:, 2].max()))

    def _follow_down(self, loaded: Marks) -> None:
        """A load bends the beams, springs and slabs on its way, but not a slab that it only passes over a support."""
        carried: Marks = defaultdict(set)
        for body, member in reversed(list(self._members.items())):
            carried[body] = loaded[body].union(*(carried[delivery.source] for delivery in member.received))
            if body.kind == "slab":
                bending = (carried[one.delivery.source] for one in member.parted if not one.through.all())
                self._felt[body] |= loaded[body].union(*bending)
            elif body.kind == "beam" or body.spring:
                self._felt[body] |= carried[body]

    def _follow_up(self) -> None:
        under: Marks = defaultdict(set)
        for body, member in self._members.items():
            for holder in member.holders:
                own = [one for one in self._members[holder].parted if one.delivery.source is body]
                passes = bool(own) and all(one.through.all() for one in own)
                under[body] |= under[holder] if passes else self._felt[holder]
            self._felt[body] |= under[body]

    def declare(self, slab: Element, draft: Draft) -> None:
        groups: dict[tuple[Reason, str], list[Element]] = defaultdict(list)
        for source, one in (self._unapplied[number] for number in sorted(self._felt.get(slab, ()))):
            groups[one.reason, one.message].append(source)
            self._declared.add(source)
        for (reason, message), sources in groups.items():
            names, ids = names_of(sources), ids_of(sources)
            if reason == "size":
                if getattr(draft.given, message) is None:
                    draft.omissions += [obstacle("load-not-read", message, name=one, state=message) for one in names]
            elif reason in _OBSTACLES:
                draft.omissions.append(obstacle("not-applied", names=names, case=reason, message=message).about(*ids))
            else:
                draft.add(assumption("left-out-of-check", names=names, case=reason, message=message).about(*ids))

    def left_out(self, sources: Sequence[Element], placed: set[Element]) -> Iterator[Element]:
        """For the ledger, once every floor has its findings."""
        for source in sources:
            if source in self._declared:
                yield replace(source, left_out="unapplied")
            elif source not in placed:
                yield replace(source, left_out="bends-no-floor")


def _matters(one: Unapplied, body: Element) -> bool:
    if one.reason == "sideways":  # it acts in the plane of a level floor, but overturns a wall or a column
        return body.kind in ("wall", "column") or (body.kind == "slab" and not body.body.is_level)
    if one.reason == "weight":
        return body.weight is None
    if one.reason == "hinge":  # a beam's ends are taken as hinged anyway
        plan = body.body.plan
        start, end = extent(plan, edge_directions(plan)[0], (one.points[0][0], one.points[0][1]))
        return body.kind == "beam" and min(-start, end) > END_ZONE
    return True
