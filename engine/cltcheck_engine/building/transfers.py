"""What a floor's result says of the elements that load it and hold it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from ..analysis.beam import Array
from ..results import Transfer
from .drawing import rings_of
from .elements import Element
from .path.members import CASES, SNOW, Delivery, Member
from .path.structure import LoadPath
from .shapes import common
from .spots import Flags

_Action = Literal["placed", "smeared", "through", "rests", "fixed"]
_ACTING = (np.arange(CASES) <= SNOW).astype(float)


def loads_on(slab: Member) -> tuple[Transfer, ...]:
    found = []
    for parted in sorted(slab.parted, key=lambda one: one.delivery.source.id):
        delivery, left = parted.delivery, len(parted.through)
        parts: dict[_Action, Flags] = {"placed": parted.placed, "smeared": parted.smeared, "through": parted.through}
        for action, chosen in parts.items():
            if left and (count := int(np.count_nonzero(chosen))):
                left -= count
                found.append(_transfer(delivery.source, action, delivery, None if count == len(chosen) else chosen))
    return tuple(filter(None, found))


def supports_of(slab: Member, path: LoadPath) -> tuple[Transfer, ...]:
    found = []
    for delivery in slab.reactions:
        contact = delivery.contact
        if contact.holder:
            deflections = path.flexibility.deflections_under(slab, contact)
            deflection = 0.0 if deflections is None else round(max(deflections.dot(_ACTING).tolist()), 5)
            action: _Action = "rests" if contact.way == "rests" else "fixed"
            found.append(_transfer(contact.holder, action, delivery, None, deflection))
    return tuple(sorted(filter(None, found), key=lambda one: (one.id, one.at_m)))


def _transfer(
    element: Element, action: _Action, delivery: Delivery, chosen: Flags | None, deflection: float | None = None
) -> Transfer | None:
    """Of the chosen spots, or of all. None if they have no force."""
    spots, region, forces = delivery.contact.spots, delivery.contact.region, delivery.forces
    points, forces = (spots.points, forces) if chosen is None else (spots.points[chosen], forces[chosen])
    sizes: Array = abs(forces).dot(_ACTING)
    if not (total := sum(sizes.tolist())):
        return None
    if chosen is not None:
        region = common(region, spots.cells(chosen))
    x, y = [round(1000 * (moment / total)) / 1000 for moment in sizes.dot(points).tolist()]
    permanent, live, snow = [round(10 * force) / 10 for force in np.add.reduce(forces).tolist()[: SNOW + 1]]
    return Transfer(
        element.id, element.name, element.kind, action, (x, y), rings_of(region), permanent, live, snow, deflection
    )


def together(transfers: Sequence[Transfer]) -> tuple[Transfer, ...]:
    """What an element exchanges with the several zones of a slab, as one."""
    groups: dict[object, list[Transfer]] = {}
    for one in transfers:
        groups.setdefault((one.id, one.name, one.action), []).append(one)
    return tuple(group[0] if len(group) == 1 else _sum(group) for group in groups.values())


def _sum(group: list[Transfer]) -> Transfer:
    forces = np.array([(one.permanent_n, one.imposed_n, one.snow_n) for one in group])
    x, y = np.average([one.at_m for one in group], 0, abs(forces).sum(axis=1) + 1e-9).round(3).tolist()
    permanent, live, snow = forces.sum(axis=0).round(1).tolist()
    return replace(
        group[0],
        at_m=(x, y),
        outline_m=tuple(ring for one in group for ring in one.outline_m),
        permanent_n=permanent,
        imposed_n=live,
        snow_n=snow,
        deflection_m=max((one.deflection_m for one in group if one.deflection_m is not None), default=None),
    )
