"""Which parts of a timber slab lie on the ground, and so have nothing to span."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf

from shapely.geometry.base import BaseGeometry

from .elements import MEMBERS, Element, Surroundings
from .guard import Troubles
from .path.contacts import REACH, is_support
from .path.finder import CRAWL_SPACE, LONGEST_CANTILEVER, NEAR_GROUND
from .shapes import GAP, common, grown, merged, overlaps, without
from .vocabulary import mentions

CLEAR = 0.4  # m inside a part, past the walls around it
DEEPEST_BASEMENT = 4.5  # m of one storey


def lies_on_ground(slab: Element, part: BaseGeometry, supports: Sequence[Element], surroundings: Surroundings) -> bool:
    """At ground level, with nothing under it, and farther from the supports than a cantilever could reach."""
    body, members = slab.body, [one for one in supports if one.kind != "slab"]
    if slab.depth is not None and any(map(is_support, members)):  # an analysis model says where it is held
        return False
    if not (body.is_level and _is_at_ground_level(slab, members)):
        return False
    if without(part, merged(*(grown(one.body.plan, LONGEST_CANTILEVER) for one in members))).area < 0.05 * part.area:
        return False
    inner = grown(part, -CLEAR)
    below = surroundings.near(part, -inf, body.bottom - CRAWL_SPACE, "slab", "space", *MEMBERS)
    return not any(overlaps(inner, one.body.plan, 0.01) for one in below)


def _is_at_ground_level(slab: Element, members: Sequence[Element]) -> bool:
    """Where it also rests on walls, a part that is taken for grounded goes unchecked: so that takes more evidence."""
    body = slab.body
    if slab.is_ground or not members:
        return slab.is_ground or body.bottom <= NEAR_GROUND
    below = [one for one in members if one.body.bottom < body.bottom - REACH]
    if below and all(mentions("basement", one.storey) for one in below):
        return body.bottom - max(one.body.bottom for one in below) <= DEEPEST_BASEMENT
    is_upstairs = any(mentions("ground floor", one.storey) and one.body.bottom < body.bottom - 2.0 for one in below)
    return body.bottom <= NEAR_GROUND and body.top >= -2 * NEAR_GROUND and not is_upstairs


def grounded(floors: Iterable[Element], present: Sequence[Element], troubles: Troubles) -> dict[Element, Element]:
    """The floors that lie on the ground all over, with next to no walls, beams or columns under them."""
    low = [
        one
        for one in floors
        if one.solid and one.body.plan.area > 1e-6 and (one.is_ground or one.body.bottom <= NEAR_GROUND)
    ]
    surroundings, found = Surroundings(present if low else ()), {}
    for slab in low:
        body = slab.body
        with troubles.guard(slab):
            near = surroundings.near(body.plan, body.bottom - GAP, body.top - GAP, *MEMBERS)
            beneath = (one for one in near if one.kind == "beam" or one.body.bottom < body.bottom - REACH)
            held = merged(*(one.body.plan for one in beneath if one.body.plan.distance(body.plan) <= GAP)).convex_hull
            if common(held, body.plan).area < 0.1 * body.plan.area and lies_on_ground(
                slab, body.plan, (), surroundings
            ):
                found[slab] = replace(slab, lies_on_ground=True)
    return found
