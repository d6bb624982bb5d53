"""Sorts the elements of a building: its CLT floors, the other bodies of its load path, and what is left out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..inputs.project import Project
from ..results import Skipped
from .elements import Element, Kind
from .flats import settled_flats
from .ground import grounded
from .guard import Troubles
from .recognition import is_clt, lies_flat, may_be_listed, skipped
from .roles import shaped
from .splices import spliced
from .weights import with_stated_weight


@dataclass(frozen=True, eq=False)
class Census:
    settled: dict[Element, Element]  # each element as read, and in its role
    floors: dict[Element, Element]  # each CLT floor in its role, and as read; a covering if it lies on another
    skipped: list[Skipped]

    @cached_property
    def present(self) -> list[Element]:
        return [one for one in dict.fromkeys(self.settled.values()) if not one.left_out]

    @cached_property
    def loads(self) -> list[Element]:
        return [one for one in self.present if one.kind == "load"]

    def broken(self, troubles: Troubles) -> list[Element]:
        """Those whose shape is unknown, or on whose shape the load path failed."""
        return [one for one in (self._bodily if troubles else self._unshaped) if one.problems or one in troubles]

    @cached_property
    def _bodily(self) -> list[Element]:
        return [one for one in self.settled.values() if one.left_out in ("", "no-body") and one.kind != "space"]

    @cached_property
    def _unshaped(self) -> list[Element]:
        return [one for one in self._bodily if one.problems]


def bodies_among(present: Sequence[Element]) -> list[Element]:
    return [one for one in present if one.kind != "space" and one.solid and one.body.plan.area > 1e-6]


def census_of(elements: Sequence[Element], project: Project, troubles: Troubles) -> Census:
    settled, floors = {}, {}
    for element in elements:
        settled[element] = element
        with troubles.guard(element):
            settled[element] = with_stated_weight(shaped(element, project), project.members)
        if element in troubles:  # a floor is still reported, with the cause
            kind: Kind = "slab" if element.kind == "slab" and is_clt(element, project) else "object"
            settled[element] = replace(
                element,
                kind=kind,
                solid=None,
                left_out="" if kind == "slab" else "no-body",
                problems=(unusable(troubles[element]),),
            )
        if settled[element].kind == "slab" and not settled[element].left_out and is_clt(element, project):
            floors[settled[element]] = element
    present = [one for one in settled.values() if one.solid and not one.left_out]
    changed = settled_flats(present, floors, troubles) | spliced(present, troubles)
    changed = grounded(floors, present, troubles) | changed
    others = [
        one for element, role in settled.items() if role not in floors and (one := _listed(element, role, project))
    ]
    floors = {changed.get(role, role): element for role, element in floors.items()}
    return Census({element: changed.get(role, role) for element, role in settled.items()}, floors, others)


def unusable(error: str) -> str:
    return f"Its shape could not be understood ({error}); redraw or re-export it."


def _listed(element: Element, role: Element, project: Project) -> Skipped | None:
    """Every slab that is no floor, and every flat body of another class that might have been one."""
    if not may_be_listed(element, project):
        return None
    if element.kind == "slab":
        is_upright = role.kind == "wall" and element.body.height > 1.0
        return (
            replace(skipped(element), reason="not a floor: it stands upright", possible_clt=False)
            if is_upright
            else skipped(element)
        )
    if role.solid and not role.problems and lies_flat(role.body):
        return skipped(element)
    if (
        element.kind == "other"
        and role.kind != "wall"
        and not role.left_out
        and is_clt(element, project)
        and role.body.slope < 1.3
    ):
        return replace(
            skipped(element), reason="possible CLT: named as CLT, but too narrow for a floor", possible_clt=True
        )
    return None
