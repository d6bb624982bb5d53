"""The balance of a building's weight, and the reactions of its members."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import fsum
from typing import NamedTuple

import numpy as np

from ...results import Ledger, LeftOut, Reaction
from ..elements import LEFT_OUT, Element
from ..shapes import dimensions, thickness_of
from .members import PERMANENT, SNOW, Delivery, Member


class LedgerEntry(NamedTuple):
    """What the ledger keeps of one body."""

    element: Element
    reactions: tuple[Reaction, ...]
    ground: float
    unheld: float | None  # on what the model lacks, if there is any such contact


def entry_of(member: Member) -> LedgerEntry:
    ends = [
        (one.contact.way, float(one.forces[:, PERMANENT].sum())) for one in member.reactions if not one.contact.holder
    ]
    unheld = [force for way, force in ends if way == "assumed"]
    shown = () if member.element.kind == "covering" else member.reactions
    return LedgerEntry(
        member.element,
        tuple([_reaction(one) for one in shown if np.count_nonzero(one.forces[:, : SNOW + 1])]),
        sum(force for way, force in ends if way != "assumed"),
        sum(unheld) if unheld else None,
    )


def ledger_of(entries: Sequence[LedgerEntry], left_out: Iterable[Element], weight: float, added: float) -> Ledger:
    """`weight` and `added` were summed body by body, and the reactions contact by contact."""
    groups: dict[str, list[str]] = defaultdict(list)
    for element in left_out:
        groups[element.left_out].append(element.id)
    for entry in (one for one in entries if one.unheld is not None):
        groups["unheld"].append(entry.element.id)
    ground, unheld = fsum(one.ground for one in entries), fsum(one.unheld or 0.0 for one in entries)
    top_down = sorted(entries, key=lambda one: (-round(one.element.body.top, 2), one.element.label, one.element.id))
    total = weight + added
    return Ledger(
        total_weight_n=round(total, 1),
        added_weight_n=round(added, 1),
        ground_reactions_n=round(ground, 1),
        left_out_n=round(unheld, 1),
        imbalance=round(abs(total - ground - unheld) / (total or 1.0), 9),
        bodies=len(entries),
        left_out=tuple(
            LeftOut(code, reason, round(unheld, 1) * (code == "unheld"), tuple(dict.fromkeys(groups[code])))
            for code, reason in LEFT_OUT.items()
            if code in groups
        ),
        reactions=tuple(reaction for entry in top_down for reaction in entry.reactions),
    )


def _reaction(delivery: Delivery) -> Reaction:
    source, (holder, region) = delivery.source, (delivery.contact.holder, delivery.contact.region)
    permanent, live, snow = [round(force, 1) + 0.0 for force in np.add.reduce(delivery.forces).tolist()[: SNOW + 1]]
    name = holder.label if holder else "not in the model" if delivery.contact.way == "assumed" else "ground"
    length = round(max(dimensions(region)[0], region.area / thickness_of(region)), 3)
    return Reaction(
        source.id,
        source.name,
        source.kind,
        source.storey,
        holder.id if holder else None,
        name,
        length,
        permanent,
        live,
        snow,
    )
