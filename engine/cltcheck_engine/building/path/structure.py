"""The load path of one building, in the steps in which it is worked out."""

from collections.abc import Callable, Collection, Iterable, Sequence
from copy import copy
from functools import cached_property

from ..elements import Element, Surroundings
from ..guard import Troubles
from .choice import Holding, choose, with_idle
from .contacts import Contact
from .erection import carries, erect, is_held
from .finder import ContactFinder
from .flexibility import Flexibility
from .line import SHORTEST_SPAN
from .members import Member
from .spanning import Flexure, Straight
from .takedown import OwnLoad, take_down

LONGEST_OVERHANG = 0.5  # m of a beam that is not yet a cantilever
Track = Callable[[Sequence[Element], str], Iterable[Element]]


class LoadPath:
    """First it knows what can hold what. Then the CLT floors choose their supports, and the loads are taken down."""

    def __init__(
        self,
        bodies: Sequence[Element],
        floors: Collection[Element],
        surroundings: Surroundings,
        troubles: Troubles,
        earlier: "LoadPath | None" = None,
    ) -> None:
        """`earlier` is that of nearly the same bodies, whose contacts hold wherever nothing has changed."""
        self.troubles, self._surroundings = troubles, surroundings
        self.flexures: dict[Element, Flexure] = {}  # of the CLT floors
        self._finder = ContactFinder(bodies, floors, surroundings, troubles)
        if earlier:
            self._finder.take_over(earlier._finder, set(bodies))
        self._standings = erect(bodies, self._finder, troubles)
        trusts_flags = any(one.kind == "wall" and one.load_bearing and not one.is_ground for one in bodies)
        self.members: dict[Element, Member] = {}
        for one, standing in self._standings.items():
            self.members[one] = Member(one, standing.hold, Holding(standing.contacts, []))
            with troubles.guard(one):
                self.members[one].choice = choose(one, standing, trusts_flags)

    @cached_property
    def flexibility(self) -> Flexibility:
        """Once the loads are down."""
        return self._new_flexibility()

    def _new_flexibility(self) -> Flexibility:
        return Flexibility(self.members, self._surroundings, self.flexures.get)

    def part(self, bodies: Iterable[Element]) -> "LoadPath":
        """Of some bodies, from the ground up, with all that can hold them. Working on it leaves this one as it is."""
        part = copy(self)
        part.members = {one: Member(one, self.members[one].hold, self.members[one].choice) for one in bodies}
        part.troubles, part.flexures = Troubles(self.troubles), {}
        part.flexibility = part._new_flexibility()
        return part

    def contacts_of(self, one: Element) -> list[Contact]:
        """With all that can hold it and reaches the ground without it."""
        return self._standings[one].contacts if one in self._standings else []

    def spans(self, beam: Element) -> bool:
        """False for one that is held along its length, such as a ledger or a sill plate."""
        member = self.members[beam]
        if member.is_on_ground or not isinstance(spanning := member.spanning, Straight):
            return False
        ends, stations = spanning.along(beam.body.triangles[:, 0, :2]), spanning.line.stations
        overhang = max(stations[0] - ends.min(), ends.max() - stations[-1])
        return bool(spanning.line.spans.max(initial=0.0) >= SHORTEST_SPAN or overhang > LONGEST_OVERHANG)

    def settle(self, slab: Element, supports: Collection[Element], direction: float | None) -> None:
        """A floor's loads go to the supports that it is checked on."""
        able = [contact for contact in self.contacts_of(slab) if carries(slab, contact)]
        chosen = [contact for contact in able if contact.holder in supports]
        if chosen and (direction is not None or is_held(slab, chosen)):
            self.members[slab].choice, self.members[slab].direction = with_idle(chosen, able), direction

    def take_down(
        self, bodies: Sequence[Element], load_of_slab: Callable[[Member], OwnLoad], track: Track
    ) -> tuple[float, float]:
        """Of these bodies, from the ground up. Returns their weight, and the dead load that was added to it."""
        self._allow_for_soft_supports()
        return take_down(self.members, track(bodies[::-1], "Taking the loads down"), load_of_slab, self.troubles)

    def _allow_for_soft_supports(self) -> None:
        """Continuity draws load to an inner support only as far as that is stiff."""
        unloaded = self._new_flexibility()
        for one, member in self.members.items():
            with self.troubles.guard(one):
                is_spanning = one.kind in ("slab", "beam") and not member.is_on_ground
                if (
                    is_spanning
                    and member.spanning.is_continuous
                    and (softness := unloaded.softness_under(member)) is not None
                ):
                    member.soften(softness)

    def unheld_over(self) -> dict[Element, list[Element]]:
        """For each body, those over or beside it whose own supports the model lacks."""
        found: dict[Element, list[Element]] = {}
        for one in self.members:
            for other in self.around_unheld(one):
                if one not in self.members[other].holders:
                    found.setdefault(other, []).append(one)
        return found

    def around_unheld(self, one: Element) -> set[Element]:
        """What is beneath or beside a body whose supports the model lacks. Nothing for any other."""
        if self.members[one].choice.contacts[0].way == "assumed":
            with self.troubles.guard(one):
                return {c.holder for c in (*self._finder.beneath(one), *self._finder.loose(one)) if c.holder}
        return set()
