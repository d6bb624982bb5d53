"""A building as plain data: what any reader of a physical model delivers."""

from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..analysis.beam import Array
from ..findings import Finding
from ..inputs.fields import NOTHING_STATED, Stated
from ..inputs.project import Matcher, Role
from ..inputs.statements import Row
from .actions import AppliedLoad, Unapplied
from .shapes import GAP
from .solid import Solid
from .vocabulary import Material, material_named

# A reader gives the kind that the class suggests, or `other` if it says nothing. Shape and place then settle it.
# Then a `slab` spans, a `covering` lies on a slab or hangs under it, and an `object` is neither flat nor a member.
# A `load` has no body: it is what an analysis model applies, or holds and cannot be applied.
Kind = Literal["slab", "covering", "wall", "beam", "column", "object", "space", "load", "other"]
MEMBERS: tuple[Kind, ...] = ("wall", "beam", "column")
BODIES: tuple[Kind, ...] = ("slab", *MEMBERS, "object")  # those that may hold another
LEFT_OUT = {
    "demolished": "marked as demolished or temporary",
    "ignored": "ignored by a [[members]] rule",
    "furniture": "furniture and fittings, which the live load covers",
    "services": "light services, which the dead load of the floor must cover",
    "embedded": "reinforcement, fixings and other parts whose weight is that of their host",
    "filling": "doors and windows, whose weight is added to their wall",
    "site": "the terrain",
    "small": "small objects, which the live load covers",
    "no-body": "no usable geometry",
    "no-effect": "results, load combinations, hinges and settings of an analysis model, which change no check",
    "bends-no-floor": "loads and assignments of an analysis model that act in a floor's plane, or reach no floor",
    "unapplied": "loads and assignments of an analysis model that are not applied, each a finding on its floors",
    "unheld": "weight that stands on something that is not in the model",
}


@dataclass(frozen=True, slots=True)
class MaterialLayer:
    name: str
    thickness: float | None = None
    density: float | None = None
    modulus: float | None = None

    @property
    def material(self) -> Material:
        return material_named(self.name)


class ImportedModes(NamedTuple):
    """Another program's vertical modes, each with a peak of 1 somewhere in the model, at the points of one slab."""

    points: Array
    frequencies: Array
    masses: Array
    shapes: Array  # modes by points
    highest: float  # the frequency that its analysis reached


@dataclass(frozen=True, eq=False)
class Element:
    id: str
    kind: Kind
    name: str = ""
    type_name: str = ""
    storey: str = ""
    labels: tuple[str, ...] = ()  # other descriptions and classifications
    layers: tuple[MaterialLayer, ...] = ()
    load_bearing: bool | None = None
    is_roof: bool = False
    is_external: bool = False
    fire_rating: float | None = None  # in minutes, from the common property set
    stated: Stated = NOTHING_STATED
    row: Row | None = None  # of a schedule, that names it
    zone_rows: tuple[Row, ...] = ()  # that name a point on it
    stray_rows: tuple[Row, ...] = ()  # that name it, with a point that is not on it
    lost_rows: tuple[str, ...] = ()  # the places of rows whose slab is gone, and which may be meant for this one
    tag: str = ""
    problems: tuple[str, ...] = ()  # why its data cannot be trusted
    solid: Solid | None = None
    level: float | None = None  # of its origin, for an element whose geometry failed
    depth: float | None = None  # of a surface in an analysis model, whose body is nominal; 0 if unknown
    loads: tuple[AppliedLoad, ...] = ()  # the parts of a load, all of one shape
    unapplied: tuple[Unapplied, ...] = ()
    spring: float | None = None  # of a support: N/m at a point, or N/m per metre along a line
    reduced_stiffness: tuple[float | None, float | None] = (None, None)  # EI and GA of a surface with modifiers
    doubts: tuple[Finding, ...] = ()  # assumptions, unless a person states their field
    modes: ImportedModes | None = None
    left_out: str = ""  # the code of the reason why it is no part of the load path
    is_ground: bool = False  # a footing, a slab on the ground, or a support of an analysis model
    lies_on_ground: bool = False  # a CLT floor or a zone that has nothing to span
    is_stair: bool = False
    role: Role | None = None  # as stated
    former_materials: tuple[str, ...] = ()  # that a rule has replaced
    weight: float | None = None  # as stated, in N
    filling_weight: float = 0.0  # of its doors and windows
    volume: float | None = None  # where its body is simplified

    @property
    def names(self) -> tuple[str, ...]:
        return self.name, self.type_name, *self.labels

    @property
    def key(self) -> str:
        """Tells a surface of an analysis model from a bar with the same id."""
        return self.id if self.depth is None else f"surface {self.id}"

    @property
    def texts(self) -> tuple[str, ...]:
        return *self.names, *(layer.name for layer in self.layers)

    @property
    def body(self) -> Solid:
        assert self.solid is not None
        return self.solid

    def covers(self, point: tuple[float, float]) -> bool:
        return self.solid is not None and bool(shapely.dwithin(self.body.plan, shapely.Point(point), 1e-3))

    @property
    def rows_on_it(self) -> list[Row]:
        return [row for row in self.zone_rows if row.at and self.covers(row.at)]

    def is_matched_by(self, rule: Matcher) -> bool:
        if rule.ids:
            return self.id in rule.ids
        if self.kind == "load":  # a rule for walls must not remove a wall's load, so only its id will do
            is_unapplied = rule.match.startswith("unapplied ") and fnmatchcase(self.id, rule.match)
            return rule.match == self.id or is_unapplied
        return rule.match == self.id or rule.applies_to((*self.texts, *self.former_materials))

    @property
    def label(self) -> str:
        return self.name or self.id

    def __str__(self) -> str:
        return f"'{self.label}'"


class Surroundings:
    """Finds the elements near a place."""

    def __init__(self, elements: Iterable[Element]) -> None:
        bodies = {element: element.solid for element in elements if element.solid}
        self._elements = [(element, body.bottom, body.top) for element, body in bodies.items()]
        low, high = (np.reshape([getattr(body, end) for body in bodies.values()], (-1, 3)) for end in ("low", "high"))
        self._bottoms, self._tops = low[:, 2], high[:, 2]
        self._lowest, self._highest = float(self._bottoms.min(initial=0.0)), float(self._tops.max(initial=0.0))
        self._boxes = np.asarray(shapely.box(*(low[:, :2] - GAP).T, *(high[:, :2] + GAP).T))
        self._slices: dict[tuple[int, int], tuple[shapely.STRtree, list[tuple[Element, float, float]]]] = {}

    def near(self, plan: BaseGeometry, bottom: float, top: float, *kinds: Kind) -> list[Element]:
        """Elements whose bounding box reaches between the heights and comes within a gap of the plan's."""
        start, end = max(min(bottom, top), self._lowest), min(max(bottom, top), self._highest)
        if not start <= end:
            return []
        # A tall building is searched in slices. Two of a size that is a power of two cover the heights.
        size = 1 << int(end - start).bit_length()
        if (key := (size, int(start // size))) not in self._slices:
            (rows,) = np.nonzero((self._tops >= size * key[1]) & (self._bottoms <= size * (key[1] + 2)))
            self._slices[key] = shapely.STRtree(self._boxes[rows]), [self._elements[i] for i in rows.tolist()]
        tree, within = self._slices[key]
        close = map(within.__getitem__, sorted(tree.query(plan).tolist()))
        return [one for one, low, high in close if high >= bottom and low <= top and one.kind in kinds]


def names_of(elements: Iterable[Element]) -> tuple[str, ...]:
    """In an order that does not depend on the model's."""
    return tuple(sorted({element.label for element in elements}, key="'{}'".format))


def ids_of(elements: Iterable[Element]) -> list[str]:
    return sorted({element.id for element in elements})
