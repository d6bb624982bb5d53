"""Which of the things that can hold a body do. Flags rank the walls: the doubtful carry only where they must."""

from typing import NamedTuple

from ..elements import Element
from ..materials import is_solid
from ..shapes import edge_directions, extent
from .contacts import END_ZONE, Contact
from .erection import Standing, carries, is_held

TIGHT = 0.01  # m; a wall with a wider gap at its head was meant to stay clear
BETWEEN_SUPPORTS = 0.7  # of a slab or beam, for its supports to be enough


class Holding(NamedTuple):
    contacts: list[Contact]
    idle: list[Contact]  # with walls and posts beneath it that are not counted

    @property
    def doubtful(self) -> list[Contact]:
        """Those of the idle that may carry after all."""
        return [c for c in self.idle if c.holder and c.holder.load_bearing is None and c.gap <= TIGHT]


def choose(one: Element, standing: Standing, trusts_flags: bool) -> Holding:
    """`trusts_flags` is false for a model in which no wall is flagged as bearing."""
    able = [contact for contact in standing.contacts if carries(one, contact)]
    if one.kind in ("slab", "beam"):
        ranks = {contact: _rank(one, contact, trusts_flags) for contact in able}
    else:
        ranks = {contact: 0 if contact.way in ("rests", "assumed") else 1 for contact in able}
    tiers = [[contact for contact in able if ranks[contact] <= rank] for rank in sorted(set(ranks.values()))]
    for share in (BETWEEN_SUPPORTS, 0.0) if len(tiers) > 1 and one.kind in ("slab", "beam") else (0.0,):
        for tier in tiers:
            if is_held(one, tier, share):
                return with_idle(_as_beam_or_ledger(one, tier) if one.kind == "beam" else tier, able)
    return Holding(standing.contacts, [])


def with_idle(chosen: list[Contact], able: list[Contact]) -> Holding:
    idle = (c for c in able if c not in chosen and c.way == "rests" and c.holder)
    return Holding(chosen, [c for c in idle if c.holder and c.holder.kind in ("wall", "column")])


def _rank(one: Element, contact: Contact, trusts_flags: bool) -> int:
    holder = contact.holder
    if holder is None or holder.kind == "slab" or holder.load_bearing:
        # A slab that rests on enough is not taken to hang from the walls that it merely touches.
        return int(one.kind == "slab" and contact.way == "butts" and holder is not None and holder.kind != "beam")
    is_denied = holder.load_bearing is False
    if one.kind == "slab":
        return 4 if is_denied else 2 if trusts_flags or not is_solid(holder) else int(contact.way != "rests")
    angle = edge_directions(one.body.plan)[0]
    (start, end), (low, high) = extent(one.body.plan, angle), extent(contact.region, angle)
    if high - low > 1.0 and is_solid(holder) and not is_denied:
        return 0  # the beam lies along it
    return 2 + 2 * is_denied + (low > start + END_ZONE and high < end - END_ZONE)


def _as_beam_or_ledger(beam: Element, contacts: list[Contact]) -> list[Contact]:
    """One that has supports of its own is not taken to be fixed to a wall that it runs beside."""
    own = [c for c in contacts if c.way == "rests" or (c.holder and c.holder.kind == "column")]
    return [c for c in contacts if c in own or c.way != "fixed"] if is_held(beam, own, 0.5) else contacts
