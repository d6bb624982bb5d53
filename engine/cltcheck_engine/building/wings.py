"""Parts of a building that share nothing but the ground, such as the blocks of an estate.

Each is worked out on its own, so its load path is freed before the next, and an edit leaves the others as they are.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .elements import BODIES, Element, Surroundings
from .path.structure import LoadPath
from .shapes import grown
from .sites import Part

REACH = 0.6  # m around a floor, within which a body may hold it or vibrate with it


class Wings(NamedTuple):
    """Each list is from the ground up."""

    wings: list[list[Element]]  # those without a floor count as one
    ground: list[Element]  # slabs on the ground, on which several wings may stand


def wings_of(path: LoadPath, floors: Mapping[Element, Part], surroundings: Surroundings, has_loads: bool) -> Wings:
    """An analysis model is one wing, as its loads may act anywhere."""
    if has_loads or any(one.depth is not None for one in (*path.members, *floors)):
        return Wings([list(dict.fromkeys([*path.members, *floors]))], [])
    under_floors = {contact.holder for floor in floors for contact in path.contacts_of(floor)}
    slabs = (one for one, member in path.members.items() if one.kind == "slab" and member.is_on_ground)
    shareable = (one for one in slabs if one not in floors and one not in under_floors)
    ground = dict.fromkeys(one for one in shareable if not path.around_unheld(one))  # else it may load a floor
    bodies = [one for one in dict.fromkeys([*path.members, *floors]) if one not in ground]
    groups = {one: [one] for one in bodies}
    for one, other in _links(path, floors, surroundings):
        if one in groups and other in groups and groups[one] is not groups[other]:
            small, large = sorted((groups[one], groups[other]), key=len)
            large += small
            groups |= dict.fromkeys(small, large)
    with_floors = {id(groups[floor]) for floor in floors}
    wings: dict[int, list[Element]] = {}
    for one in bodies:
        wings.setdefault(key if (key := id(groups[one])) in with_floors else 0, []).append(one)
    return Wings(list(wings.values()), list(ground))


def _links(
    path: LoadPath, floors: Mapping[Element, Part], surroundings: Surroundings
) -> Iterator[tuple[Element, Element | None]]:
    for one, member in path.members.items():
        yield from ((one, contact.holder) for contact in (*path.contacts_of(one), *member.choice.contacts))
        yield from ((one, other) for other in path.around_unheld(one))
    first_zones: dict[Element, Element] = {}
    for floor, part in floors.items():
        yield floor, first_zones.setdefault(part.whole, floor)
        if floor in path.members:
            body = floor.body
            near = surroundings.near(grown(body.plan, REACH), body.bottom - REACH, body.top + REACH, *BODIES)
            yield from ((floor, other) for other in near)
