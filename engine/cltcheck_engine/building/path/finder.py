"""Finds, among the bodies near one, all that can hold it."""

from collections.abc import Container, Sequence
from math import inf

import numpy as np
import shapely

from ..elements import BODIES, MEMBERS, Element, Surroundings
from ..flats import CEILING_VOID, DEEPEST_FINISH, gap_between, lies_over
from ..guard import Troubles
from ..materials import can_bear, is_hanger, structural_layer
from ..shapes import GAP, areas_of, common, dimensions, grown, merged, without
from ..spots import spots_of
from .contacts import (
    END_ZONE,
    REACH,
    Contact,
    at_its_ends,
    beside,
    first_touch,
    gradient_of,
    is_at_end,
    is_support,
    is_upstand,
    joints,
    on_ground,
    overlap_of,
    resting,
    top_contact,
    uncovered,
    under_beam,
    under_slab,
)

BRACKET = 0.25  # m across which a facade, a balcony or an object is fixed
STOREY = 2.0  # m; the least height of one
CRAWL_SPACE = 0.7  # m; lower walls under a slab are its footings
LONGEST_CANTILEVER = 2.5  # m of a concrete slab
ROOM = 6.0  # m within which the walls under a missing slab would show
NEAR_GROUND = 0.5  # m above the bottom of the model


class ContactFinder:
    def __init__(
        self, bodies: Sequence[Element], floors: Container[Element], surroundings: Surroundings, troubles: Troubles
    ) -> None:
        self._floors, self._surroundings = floors, surroundings
        standing = [one for one in bodies if one.kind in ("slab", *MEMBERS) and not one.is_ground]
        self._ground = min((one.body.bottom for one in standing or bodies), default=0.0) + NEAR_GROUND
        # An analysis model says where it is held, and its lowest floor may be high above the ground.
        is_idealised = all(one.depth is not None for one in bodies if one.kind == "slab")
        self._only_supports_hold = is_idealised and any(map(is_support, bodies))
        self._covered: dict[Element, list[Contact]] = {}
        self._firm: dict[Element, list[Contact]] = {}
        self._drops: dict[Element, float] = {}
        self._build_ups: dict[Element, float] = {}
        for covering in (one for one in bodies if one.kind == "covering"):
            with troubles.guard(covering):
                self._covered[covering] = self._of_covering(covering)
                for contact in self._covered[covering]:
                    if contact.holder and contact.way == "rests":
                        depth = contact.gap + covering.body.depth
                        self._build_ups[contact.holder] = max(depth, self._build_ups.get(contact.holder, 0.0))

    def take_over(self, other: "ContactFinder", bodies: Container[Element]) -> None:
        self._firm = {
            one: found
            for one, found in other._firm.items()
            if one.kind != "slab" and all(contact.holder is None or contact.holder in bodies for contact in found)
        }

    def firm(self, one: Element) -> list[Contact]:
        """The contacts of ordinary construction, which count wherever the holder stands."""
        if one not in self._firm:
            self._firm[one] = self._find_firm(one)
        return self._firm[one]

    def _find_firm(self, one: Element) -> list[Contact]:
        if one.kind == "covering":
            return self._covered.get(one, [])
        if one.kind == "slab":
            return [on_ground(one)] if one.lies_on_ground else self._with_ground(one)
        if is_support(one) or (one.is_ground and not self._has_storey_beneath(one)):
            return [on_ground(one)]
        if one.kind == "column" and is_hanger(one):
            return []
        found = self._of_beam(one) if one.kind == "beam" else self._of_standing(one)
        return found if found or one.role != "bearing" else self.unheld(one)

    def loose(self, one: Element) -> list[Contact]:
        """The contacts that count only for a body that the firm ones do not hold."""
        body, found = one.body, []
        reach = GAP if one.kind == "column" else BRACKET
        for other in self._near(one, body.bottom, body.top, reach):
            if contact := beside(one, other, reach, "hangs" if (one.kind, other.kind) == ("beam", "slab") else "fixed"):
                found.append(contact)
        if one.kind == "beam":  # only its ends may be cut back from what holds them
            found = [
                c for c in found if c.region.distance(body.plan) <= GAP or (c.way == "fixed" and is_at_end(one, c))
            ]
        elif one.kind == "slab":  # a thermal break lies along an edge
            found = [
                c for c in found if c.region.distance(body.plan) <= GAP or (c.holder and c.holder.kind != "column")
            ]
        if one.is_stair:  # it spans from end to end, whatever walls it passes
            found = [c for c in found if c.holder and c.holder.kind != "wall"] or found
        void = CEILING_VOID if one.kind == "object" or not (one.load_bearing or one.kind == "slab") else GAP
        for other in self._near(one, body.top - GAP, body.top + void):
            is_above = other.body.top > body.top + GAP / 2 and other.body.bottom > body.bottom + GAP / 2
            region = overlap_of(body, other.body) if is_above else shapely.Polygon()
            if is_above and region.is_empty and other.depth is not None and one.kind in ("beam", "wall"):
                # In an analysis model it may end at the edge of a slab, whose body lies above their common node.
                region = areas_of(common(other.body.plan, grown(body.plan, GAP)))
            if other.kind in ("slab", "beam", "column") and not region.is_empty:
                gap = gap_between(other.body, body)
                if gap <= GAP or gap <= min(void, self._drop_to_floor(one)):
                    found = [c for c in found if c.holder is not other or one.kind != "column"]
                    found.append(Contact(other, "hangs", region, body.top, gap))
        return found

    def beneath(self, one: Element, reach: float = inf) -> list[Contact]:
        """What it would fall onto."""
        body = one.body
        below = [
            other for other in self._near(one, body.bottom - reach, body.bottom) if other.body.bottom < body.bottom
        ]
        found = []
        for other in below:
            if not (region := overlap_of(body, other.body)).is_empty and (gap := gap_between(body, other.body)) > -GAP:
                if not (body.is_level and other.body.is_level):
                    region, gap = first_touch(body, other.body, region)
                found.append(Contact(other, "rests", region, body.bottom - gap, gap))
        if not body.is_level and found:
            nearest = min(contact.gap for contact in found)
            found = [contact for contact in found if contact.gap <= nearest + END_ZONE]
        return uncovered(sorted((c for c in found if c.gap <= reach), key=lambda contact: contact.gap))

    def unheld(self, one: Element) -> list[Contact]:
        """With no storey beneath or around it, it is on the ground. A beam is taken as held at its ends."""
        if one.kind == "beam":
            return at_its_ends(one)
        return [
            Contact(None, "assumed" if self._has_storey_beneath(one, ROOM) else "rests", one.body.plan, one.body.bottom)
        ]

    def _near(self, one: Element, bottom: float, top: float, reach: float = 0.0) -> list[Element]:
        plan = grown(one.body.plan, reach) if reach > GAP else one.body.plan
        return [other for other in self._surroundings.near(plan, bottom, top, *BODIES) if other is not one]

    def _drop_to_floor(self, one: Element) -> float:
        if one not in self._drops:
            self._drops[one] = min((contact.gap for contact in self.beneath(one, CEILING_VOID)), default=inf)
        return self._drops[one]

    def _has_storey_beneath(self, one: Element, around: float = 1.0) -> bool:
        below = self._near(one, -inf, one.body.bottom - STOREY + NEAR_GROUND, around)
        return any(not other.is_ground and other.kind != "object" for other in below)

    def _with_ground(self, slab: Element) -> list[Contact]:
        """A slab of concrete lies on the ground wherever there is no storey beneath it."""
        body, kind = slab.body, structural_layer(slab).material.kind
        if slab in self._floors or not (slab.is_ground or kind not in ("timber", "framing", "steel")):
            return self._of_slab(slab)
        if slab.is_stair or not body.is_level or any(map(is_support, self._near(slab, body.bottom - GAP, body.top))):
            return self._of_slab(slab)
        below = self._surroundings.near(
            grown(body.plan, 1.0), -inf, body.bottom - CRAWL_SPACE, "slab", "space", *MEMBERS
        )
        lower = [one for one in below if one.body.bottom <= body.bottom - STOREY + NEAR_GROUND]
        rooms = [one.body.plan for one in lower if one.kind in ("slab", "space")]
        walls = [one for one in below if one.kind in MEMBERS and not (one.is_ground or slab.is_ground)]
        if storey := [one.body.plan for one in walls if one in lower]:
            enclosed = grown(shapely.GeometryCollection(storey).convex_hull, LONGEST_CANTILEVER)
            # What reaches much farther than a cantilever could is beside a basement, and not over it.
            rooms.append(
                body.plan
                if without(body.plan, enclosed).area < 0.1 * body.plan.area
                else grown(enclosed, -LONGEST_CANTILEVER)
            )
        if not (walls or any(common(room, body.plan).area > 1.0 for room in rooms)):
            return [on_ground(slab)]
        found = self._of_slab(slab)
        held = merged(*(grown(shape, END_ZONE) for shape in (*rooms, *(contact.region for contact in found))))
        if (bare := areas_of(without(body.plan, held))).area > 0.05 * body.plan.area:
            found.append(Contact(None, "rests", bare, body.bottom, is_doubtful=not slab.is_ground))
        return found

    def _of_covering(self, covering: Element) -> list[Contact]:
        """It loads the slab directly, through whatever other coverings lie between."""
        body, found = covering.body, []
        for slab in self._surroundings.near(body.plan, body.bottom - CEILING_VOID, body.top + CEILING_VOID, "slab"):
            if not (region := overlap_of(body, slab.body)).is_empty:
                if lies_over(body, slab.body, CEILING_VOID):
                    found.append(Contact(slab, "rests", region, body.bottom, gap_between(body, slab.body)))
                elif lies_over(slab.body, body, CEILING_VOID):
                    found.append(Contact(slab, "hangs", region, body.top, gap_between(slab.body, body)))
        found.sort(key=lambda contact: (round(contact.gap, 2), contact.way == "hangs"))
        return uncovered([contact for contact in found if contact.way == found[0].way])

    def _of_slab(self, slab: Element) -> list[Contact]:
        body, found = slab.body, list[Contact]()
        for other in self._near(slab, body.bottom - (DEEPEST_FINISH if slab.is_stair else 3 * GAP), body.top):
            if not body.is_level or (other.kind == "slab" and not other.body.is_level) or slab.is_stair:
                contact = self._sloping(slab, other)
                if not (contact or slab.is_stair) and other.kind in MEMBERS and other.body.bottom < body.bottom:
                    contact = beside(slab, other, GAP, "butts")
            elif other.kind in MEMBERS:
                contact = under_slab(slab, other)
            else:
                is_under = other.body.bottom + GAP / 2 < body.bottom and abs(body.bottom - other.body.top) <= GAP
                contact = resting(other, overlap_of(body, other.body), body.bottom) if is_under else None
            found += filter(None, [contact])
        for beam in self._surroundings.near(body.plan, body.top, body.top + GAP, "beam"):
            if is_upstand(beam, slab):
                found.append(Contact(beam, "hangs", overlap_of(body, beam.body), body.top))
        if slab.is_stair and body.bottom <= self._ground and not any(c.level <= self._ground for c in found):
            found += filter(None, [resting(None, areas_of(body.section(body.bottom + REACH)), body.bottom)])
        return found

    def _sloping(self, one: Element, other: Element) -> Contact | None:
        """Where either has no level face, their heights are compared spot by spot."""
        if (region := overlap_of(one.body, other.body)).is_empty:
            return None
        spots = spots_of(region)
        (low, high), (other_low, other_high) = one.body.heights(spots.points), other.body.heights(spots.points)
        slack = GAP + 0.2 * max(gradient_of(one), gradient_of(other))
        drop = self._drop_onto(other) if one.is_stair or one.kind not in ("slab", "beam") else 0.0
        touches = (other_high >= low - slack - drop) & (other_low < low - GAP / 2)
        if other.kind in ("slab", "object") or one.kind not in ("slab", "beam"):
            touches &= other_high < np.minimum(high - GAP / 2, low + NEAR_GROUND)
        if not touches.any():
            return None
        if not touches.all():
            region = areas_of(common(region, spots.cells(touches)))
        gap = float((low - other_high)[touches].min()) - slack + GAP
        return resting(other, region, float(low[touches].mean()), gap)

    def _drop_onto(self, other: Element) -> float:
        return DEEPEST_FINISH + self._build_ups.get(other, 0.0)

    def _of_beam(self, beam: Element) -> list[Contact]:
        body, rests, sides = beam.body, list[Contact](), list[Contact]()
        near = self._near(beam, body.bottom - 3 * GAP, body.top)
        if hanging := [other for other in near if other.kind == "slab" and is_upstand(beam, other)]:
            soffit, near = min(slab.body.bottom for slab in hanging), [other for other in near if other not in hanging]
            for other in self._near(beam, soffit - GAP, soffit - REACH):
                if other.kind in MEMBERS and other not in near:  # it stands on them through the slab
                    rests += filter(
                        None, [resting(other, areas_of(common(top_contact(other.body, soffit), body.plan)), soffit)]
                    )
        for other in near:
            is_level = body.is_level and (other.kind != "slab" or other.body.is_level)
            if contact := under_beam(beam, other) if is_level else self._sloping(beam, other):
                rests.append(contact)
            elif other.kind in MEMBERS and (contact := beside(beam, other, GAP, "butts")):
                sides.append(contact)
        firm = merged(*(c.region for c in rests if c.holder and c.holder.kind != "beam" and c.holder.load_bearing))
        found = rests + list(joints(beam, sides, firm))
        if not found and not beam.load_bearing:  # a skirting, a kerb or a rail on a finish
            return self.beneath(beam, DEEPEST_FINISH)
        is_sill = dimensions(body.plan)[0] > 30 * body.height or structural_layer(beam).material.kind == "concrete"
        if is_sill and body.bottom <= self._ground and not (rests or self._only_supports_hold):
            return [on_ground(beam)]
        return found

    def _of_standing(self, one: Element) -> list[Contact]:
        """A wall, a column or an object stands on what is nearest beneath each part of its foot."""
        body, found = one.body, list[Contact]()
        for other in self._near(
            one, body.bottom - CEILING_VOID, body.top if not body.is_prism else body.bottom + REACH
        ):
            is_stepped = other.body.bottom > body.bottom + REACH
            if not body.is_level or is_stepped or (other.kind == "slab" and not other.body.is_level):
                contact = self._sloping(one, other) if other.kind == "slab" or not is_stepped else None
            else:
                contact = self._under_foot(one, other)
            found += filter(None, [contact])
        # A member beneath takes the load ahead of a slab that is drawn through the foot.
        found.sort(key=lambda c: (max(round(c.gap - GAP, 2), 0.0), bool(c.holder and c.holder.kind not in MEMBERS)))
        found = uncovered(found)
        # Programs restrain the whole foot of a wall whose corners are restrained.
        is_restrained = any(c.holder and is_support(c.holder) and not c.holder.spring for c in found)
        if body.bottom <= self._ground and (is_restrained or not self._only_supports_hold):
            bare = areas_of(without(body.plan, merged(*(grown(contact.region, END_ZONE) for contact in found))))
            return found + list(filter(None, [resting(None, bare, body.bottom)]))
        if not found and body.height >= STOREY and not self._may_be_hung(one):
            return self.beneath(one, STOREY) or self.unheld(one)
        return found

    def _under_foot(self, one: Element, other: Element) -> Contact | None:
        body, z = one.body, one.body.bottom
        gap, is_slab = z - other.body.top, other.kind == "slab"
        if other.body.bottom > z + (REACH if is_slab else -GAP / 2) or gap > self._drop_onto(other):
            return None
        if other.body.top > min(body.top - GAP / 2, z + (inf if is_slab else min(NEAR_GROUND, body.height / 2))):
            return None
        top = other.body.plan if is_slab else top_contact(other.body, min(z, other.body.top))
        # A post of rolled steel has a base plate.
        foot = body.foot.convex_hull if one.kind == "column" else body.foot
        return resting(other, areas_of(common(foot, top)), z, gap)

    def _may_be_hung(self, one: Element) -> bool:
        """A slab or beam meets it at its foot, or anywhere if it does not bear."""
        body = one.body
        bears = can_bear(one) and one.load_bearing is not False
        top = body.bottom + 0.7 if bears else body.top - NEAR_GROUND
        near = self._near(one, body.bottom - NEAR_GROUND, top, BRACKET)
        return any(o.kind in ("slab", "beam") and o.body.plan.distance(body.plan) <= BRACKET for o in near)
