"""A body in the load path: what holds it, how it spans, and what it has received."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise, starmap
from math import pi
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...analysis.beam import Array
from ...memo import remembered, remembered_last
from ..elements import Element
from ..shapes import angle_between, dimensions, edge_directions, grown, merged, thickness_of
from ..spots import Flags, spots_of
from .choice import Holding
from .contacts import Contact
from .erection import Hold
from .spanning import Downwards, OneWay, Pads, Spanning, Spreading, Straight, TwoWay

# The columns of an array of forces: four load cases as they likely are, and the same at their heaviest.
# STORED is the part of the live load that stays, as in an archive.
PERMANENT, LIVE, SNOW, STORED = range(4)
CASES, LIKELY, HEAVIEST = 8, slice(0, 4), slice(4, 8)
LEAST_SPREAD = 0.15  # m

Cause = Literal["weight", "density", "loads", "carries", "exclusive"]
RANGES: tuple[Cause, ...] = ("weight", "carries", "exclusive")  # the floor is tried at their heaviest too
Doubts = dict[tuple[Element, Cause], float]  # the force that rests on each


class Delivery(NamedTuple):
    """The forces that a body puts on the spots of one of its contacts."""

    source: Element
    contact: Contact
    forces: Array
    through: Array  # the part of them that stood right over the contact, on a slab
    doubts: Doubts
    carries_others: bool = False


class Parted:
    """A delivery on a slab, by what becomes of each of its spots. No spot is both through and smeared."""

    __slots__ = ("delivery", "has_placed", "has_smeared", "has_through", "placed", "smeared", "through")

    def __init__(self, delivery: Delivery, through: Flags, smeared: Flags) -> None:
        self.delivery = delivery
        self.through = through  # over a support
        self.smeared = smeared  # part of the dead load
        self.placed = ~(through | smeared)
        self.has_through, self.has_smeared = np.count_nonzero(through) > 0, np.count_nonzero(smeared) > 0
        self.has_placed = np.count_nonzero(self.placed) > 0


@dataclass(eq=False)
class Member:
    element: Element
    hold: Hold
    choice: Holding
    direction: float | None = None  # of a slab's span, where that is settled
    received: list[Delivery] = field(default_factory=list)
    parted: list[Parted] = field(default_factory=list)  # of a slab
    stacked: list[Contact] = field(default_factory=list)  # idle walls that take a wall standing right over them
    even: Array = field(default_factory=lambda: np.zeros(CASES))  # its own weight, and what lies all over it
    local: tuple[tuple[Array, Array], ...] = ()  # the points and forces of loads that no body brings
    reactions: list[Delivery] = field(default_factory=list)
    doubts: Doubts = field(default_factory=dict)

    @property
    def holders(self) -> list[Element]:
        return [contact.holder for contact in self.choice.contacts if contact.holder]

    @property
    def is_on_ground(self) -> bool:
        return len(self.choice.contacts) == 1 and not self.holders

    @cached_property
    def spread(self) -> float:
        """How far from a support a load on a slab still passes into it, at about 45 degrees."""
        return round(max(self.element.body.depth, LEAST_SPREAD), 4)

    @cached_property
    def spanning(self) -> Spanning:
        return self.spanning_on(self.choice.contacts)

    def soften(self, softness: Array) -> None:
        """With its EI times the compliance under each of its spots."""
        self.spanning = _softened(self.spanning, softness.round(2).tobytes())

    def spanning_on(self, contacts: list[Contact]) -> Spanning:
        body, kind = self.element.body, self.element.kind
        reach = round(body.height / 2, 2) if kind == "wall" else 0.0
        return spanning_of(kind, body.plan, self.direction, contacts, reach)

    def over(self, contacts: list[Contact], points: Array) -> Flags:
        """Which of the points stand over the contacts of a slab."""
        area = _around(self.spread, *[contact.region for contact in contacts])
        return np.asarray(shapely.contains_xy(area, points[:, 0], points[:, 1]))

    def loads(self) -> tuple[Array, Array]:
        """The points and forces of all that it must span with."""
        own = spots_of(self.element.body.plan)
        points, forces = [own.points], [(own.areas / own.areas.sum())[:, None] * self.even]
        received: list[tuple[Delivery, Flags | slice]]
        if self.element.kind == "slab":
            received = [(one.delivery, one.placed) for one in self.parted if one.has_placed]
        else:
            received = [(delivery, slice(None)) for delivery in self.received]
        for delivery, chosen in received:
            points.append(delivery.contact.spots.points[chosen])
            forces.append(delivery.forces[chosen])
        for places, sizes in self.local:
            points.append(places)
            forces.append(sizes)
        return (np.concatenate(points), np.concatenate(forces)) if len(points) > 1 else (points[0], forces[0])


@remembered
def _around(distance: float, *regions: BaseGeometry) -> BaseGeometry:
    area = merged(*(grown(region, distance + 1e-4) for region in regions))
    shapely.prepare(area)
    return area


def slices_of(contacts: list[Contact]) -> list[slice]:
    """Of each contact's spots among all."""
    return list(starmap(slice, pairwise([0, *accumulate([len(contact.spots.areas) for contact in contacts])])))


@remembered_last(64)
def _pads(*regions: BaseGeometry) -> Pads:
    spots = list(map(spots_of, regions))
    cells = np.array([one.cell for one in spots]).repeat([len(one.areas) for one in spots], 0)
    return Pads(np.concatenate([one.points for one in spots]), np.concatenate([one.areas for one in spots]), cells)


@remembered
def downwards(*regions: BaseGeometry) -> Spanning:
    return Downwards(_pads(*regions))


def spanning_of(
    kind: str,
    plan: BaseGeometry,
    direction: float | None,
    contacts: list[Contact],
    reach: float = 0.0,
) -> Spanning:
    """`reach` is how far a wall spreads a load on its way down."""
    posts = tuple(i for i, contact in enumerate(contacts) if contact.holder and contact.holder.kind == "column")
    return _spanning(kind, plan, direction, reach, posts, *(contact.region for contact in contacts))


@remembered_last(4096)
def _spanning(
    kind: str,
    plan: BaseGeometry,
    direction: float | None,
    reach: float,
    posts: tuple[int, ...],
    *regions: BaseGeometry,
) -> Spanning:
    pads = _pads(*regions)
    if kind in ("column", "covering"):
        return Downwards(pads)
    if kind in ("wall", "beam"):
        angle = edge_directions(plan)[0]
        is_straight = kind == "beam" or dimensions(plan)[1] < 2 * thickness_of(plan) + 0.1
        within = Straight(pads, angle, kind == "beam") if is_straight else TwoWay(pads)
        return Spreading(within, pads, reach) if reach > 0.3 else within
    lines = [region for i, region in enumerate(regions) if i not in posts and dimensions(region)[0] > 0.5]
    on_columns = any(all(regions[i].distance(line) > 0.5 for line in lines) for i in posts)
    if direction is None and kind == "slab" and len(lines) > 1 and not on_columns:
        angles = [edge_directions(line)[0] for line in lines]
        if all(angle_between(angle, angles[0]) < 0.3 for angle in angles):
            direction = angles[0] + pi / 2
    if direction is None:
        return TwoWay(pads, on_columns)
    return OneWay(pads, direction, shapely.get_coordinates(plan))


@remembered_last(4096)
def _softened(spanning: Spanning, softness: bytes) -> Spanning:
    return spanning.softened(np.frombuffer(softness))


def shares_of(spanning: Spanning, points: Array) -> Array:
    """Storeys repeat, so small matrices are remembered."""
    return _shares(spanning, points.tobytes()) if len(points) <= 400 else spanning.shares(points)


@remembered_last(256)
def _shares(spanning: Spanning, points: bytes) -> Array:
    return spanning.shares(np.frombuffer(points).reshape(-1, 2))
