"""Supports push and do not pull. This finds how a floor stands without those that lift."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from ..analysis.envelopes import Analysis
from ..analysis.variants import plan_without, strip_without
from ..model.floor import Floor, Strip
from ..model.plate import PlateError, PlatePlan

MOST_TAKEN = 4  # supports that are taken from under a plate; each costs a solution
Analyses = Callable[[Floor], Iterable[Analysis]]
Factors = tuple[float, float, float]  # on permanent load that lifts, on imposed load, and on what holds


def without_lifting(floor: Floor, analyses: Analyses, factors: Factors) -> Floor | None:
    """None if no whole support lifts, or if the floor cannot stand without those that do."""
    lifting, strips, plan = _Lifting(floor, analyses, factors), list[Strip](), floor.plan
    try:
        for strip in floor.strips:
            if (states := lifting.states_of(strip)) is None:
                return None
            strips += states or [strip]
        if plan and not strips:
            plan = lifting.plan_of(plan)
    except PlateError:
        return None
    free = replace(floor, strips=tuple(strips), plan=plan)
    return None if free == floor else free


class _Lifting(NamedTuple):
    floor: Floor
    analyses: Analyses
    factors: Factors

    def states_of(self, strip: Strip) -> list[Strip] | None:
        """Without each support that lifts, and then without each that follows it. None if it would tip."""
        states = []
        for first in self._under(strip):
            state, following = strip, [first]
            while following:
                support, pressing = following[0]
                if len(state.spans) == 1:
                    if state.propped[1 - support]:
                        break  # what would lift it has come to rest on its own support
                    return None
                states.append(state := strip_without(state, support, pressing, self.floor.loads))
                following = self._under(state)
        return list(dict.fromkeys(states))

    def _under(self, strip: Strip) -> list[tuple[int, set[int]]]:
        """Each support that lifts, with the fields that would press it back."""
        analyses = [one for one in self.analyses(replace(self.floor, strips=(strip,))) if one.can_lift]
        supports = dict.fromkeys(i for one in analyses for i in one.lifting_supports(*self.factors))
        return [(i, set.intersection(*(one.pressing_fields(i) for one in analyses))) for i in supports]

    def plan_of(self, plan: PlatePlan) -> PlatePlan:
        """As it is, if too many lift. A rough mesh finds the next; that none is left, the full mesh must say."""
        free, support = plan, self._worst_under(plan)
        for _ in range(MOST_TAKEN):
            if support is None:
                break
            free = plan_without(free, support)
            if (support := self._worst_under(free.rough)) is None:
                support = self._worst_under(free)
        return free if support is None else plan

    def _worst_under(self, plan: PlatePlan) -> int | None:
        analyses = self.analyses(replace(self.floor, plan=plan))
        return next((i for one in analyses for i in one.lifting_supports(*self.factors)), None)
