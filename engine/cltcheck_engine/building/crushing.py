"""Where walls, posts and beams press a floor across its grain: on its top, and on the supports that they stand over."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

import numpy as np
import shapely

from ..analysis.beam import Array
from ..constants import MPA
from ..model.floor import Crushing
from ..model.plate import Actions, Point
from .carried import as_actions, figure
from .elements import MEMBERS, Element
from .materials import bearing_width
from .path.members import HEAVIEST, LIKELY, Delivery, Doubts, Member
from .shapes import dimensions, thickness_of
from .spots import Flags

NEGLIGIBLE = 0.1 * MPA  # a tenth of what the weakest grade bears, by design
NOTABLE = 0.5 * MPA  # from here on, what the load rests on is listed
RUNS_ON = 0.03  # m past a contact, for that not to be at the edge
AVERAGED = 0.3  # m around a spot
NARROWEST = 0.02  # m; a narrower contact is a slip of the drawing
_ALL_CASES = np.ones(4)  # a product with it sums a short row much faster than `sum` does


class Press(NamedTuple):
    """The spots of some contacts on one face, with their pressures."""

    face: Literal["top", "underside"]
    pressures: Array
    widths: Array
    at_edge: Flags
    doubts: Doubts
    points: Array


def presses_on(slab: Member) -> list[Press]:
    """The members of an analysis model have no true contact areas."""
    if slab.element.depth is not None:
        return []
    above = [(d, d.source) for d in slab.received if d.source.kind in MEMBERS]
    beneath = [(d, d.contact.holder) for d in slab.reactions if d.contact.holder and d.contact.holder.kind in MEMBERS]
    passing = [(delivery, holder) for delivery, holder in beneath if delivery.through.any()]
    return [*_press(slab.element, "top", above), *_press(slab.element, "underside", beneath if passing else [])]


def _press(slab: Element, face: Literal["top", "underside"], pairs: list[tuple[Delivery, Element]]) -> Iterator[Press]:
    parts = []
    for delivery, member in pairs:
        contact = delivery.contact
        drawn = dimensions(contact.region)[1] if member.kind == "column" else thickness_of(contact.region)
        if contact.way == "rests" and drawn >= NARROWEST:
            width, spots = min(drawn, bearing_width(member)), contact.spots
            widths = np.full(len(spots.areas), width)
            parts.append((spots.points, spots.areas * (width / drawn), widths, delivery.through[:, 0], delivery.forces))
    if not parts:
        return
    points, areas, widths, passing, forces = map(np.concatenate, zip(*parts, strict=True))
    is_pressed = forces[:, HEAVIEST] @ _ALL_CASES > NEGLIGIBLE * areas
    if not len(chosen := (is_pressed if face == "top" else is_pressed & (passing > 0)).nonzero()[0]):
        return
    places = points.take(chosen, 0)
    near = ((places[:, :1] - points[:, 0]) ** 2 + (places[:, 1:] - points[:, 1]) ** 2 <= AVERAGED**2).astype(float)
    pressures, doubts = near @ forces / (near @ areas)[:, None], {}
    if (pressures[:, HEAVIEST] @ _ALL_CASES).max() > NOTABLE:
        total = sum(delivery.forces[:, HEAVIEST].sum() for delivery, _ in pairs)
        is_notable = (pressures[:, LIKELY] @ _ALL_CASES).max() > NOTABLE
        doubts = {
            key: float(is_notable and force > 0.1 * total) for one, _ in pairs for key, force in one.doubts.items()
        }
    room = shapely.distance(slab.body.plan.boundary, shapely.points(places)) - widths[chosen] / 2
    yield Press(face, pressures, widths[chosen], room < RUNS_ON - 1e-4, doubts, places)


def crushing_of(presses: list[Press], cases: slice, local: Callable[[Array], list[Point]]) -> tuple[Crushing, ...]:
    """On each face, at edges and away from them, the places with the highest pressure in all and by permanent load."""
    found: dict[Crushing, Point] = {}
    for face, pressures, widths, at_edge, _, points in presses:
        every = as_actions(pressures, cases)
        totals, places = every @ _ALL_CASES[:3], local(points)
        for edge in (True, False):
            if len(rows := (at_edge == edge).nonzero()[0]) and totals[rows].max() > NEGLIGIBLE:
                actions = every[rows]
                for worst in rows[list({int(totals[rows].argmax()): 0, int(actions[:, 0].argmax()): 0})].tolist():
                    width = round(float(widths[worst]), 3)
                    load = Actions(*map(figure, (every[worst] * width).tolist()))
                    # Along an even wall, the middle stands for all.
                    is_alike = abs(actions - every[worst]) @ _ALL_CASES[:3] <= 0.01 * totals[worst]
                    alike = sorted([places[row] for row in rows[is_alike].tolist()])
                    found.setdefault(Crushing(load, width, face, edge), alike[len(alike) // 2])
    return tuple(sorted(one._replace(at=at) for one, at in found.items()))
