"""A plate and its supports as plain, hashable data, so that equal plates are solved once."""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import cos, inf, sin
from typing import Literal, NamedTuple

from ..findings import obstacle

Point = tuple[float, float]
Ring = tuple[Point, ...]  # not closed

Wanted = Literal["first", "low", "footfall"]  # which of a slab's modes

TAKES_PART = 0.1  # a slab that moves less than this share of a mode's peak is not in that mode
LARGEST_AREA = 2500.0  # m2


def area_of(ring: Ring) -> float:
    x, y = ring[0]
    return abs(sum((x0 - x) * (y1 - y) - (x1 - x) * (y0 - y) for (x0, y0), (x1, y1) in pairwise(ring))) / 2


class PlateError(Exception):
    """Why a plate has no solution, as a sentence for the user, and the ids of the elements that are the cause."""

    def __init__(self, message: str, *elements: str) -> None:
        super().__init__(message)
        self.finding = obstacle("no-plate-solution", "span", message=message).about(*elements)


class Actions(NamedTuple):
    """A characteristic force or line load, by load case."""

    permanent: float = 0.0
    live: float = 0.0
    snow: float = 0.0


class Spring(NamedTuple):
    """What holds a support that gives way, with what else it carries. For a wall, each is per metre."""

    stiffness: float
    loads: Actions
    mass: float
    span: float  # of the members that bend


class Rigidity(NamedTuple):
    """Bending, twisting (per engineering curvature) and shear, per metre. Poisson's ratio is zero."""

    dx: float
    dy: float
    dt: float
    sx: float
    sy: float


UNSET = Rigidity(1.0, 1.0, 1.0, 1.0, 1.0)


@dataclass(frozen=True, slots=True)
class Region:
    """One panel: an outline and its holes. Panels that touch share their deflection but no rotation."""

    rings: tuple[Ring, ...]
    rigidity: Rigidity
    mass: float
    angle: float = 0.0  # of the panel's x axis

    @property
    def area(self) -> float:
        return area_of(self.rings[0]) - sum(map(area_of, self.rings[1:]))


@dataclass(frozen=True, slots=True)
class Wall:
    """A line support. A hard one also holds the rotation along itself, and a clamped one both rotations."""

    start: Point
    end: Point
    bearing: float | None = None  # contact width; None for a hung connection
    stiffness: float = inf  # N/m per metre
    hard: bool = False
    clamped: bool = False
    springs: tuple[Spring | None, ...] = ()  # under equal lengths of it, from its start


@dataclass(frozen=True, slots=True)
class Column:
    """A pin that presses evenly on its contact area."""

    contact: Ring
    bears: bool = True  # otherwise the slab hangs from it
    spring: Spring | None = None

    @property
    def centre(self) -> Point:
        return sum(x for x, _ in self.contact) / len(self.contact), sum(y for _, y in self.contact) / len(self.contact)


@dataclass(frozen=True, slots=True)
class Joist:
    """A supporting beam with no twisting stiffness. Stretches are measured from `start`."""

    start: Point
    end: Point
    ei: float
    ga: float
    mass: float
    held: tuple[tuple[float, float], ...]
    bearing: float | None = None
    carried: tuple[tuple[float, float, float], ...] = ()  # stretches, and the width of floors like this one on each
    loads: tuple[tuple[float, Actions], ...] = ()  # of all else that it carries, by distance
    springs: tuple[Spring | None, ...] = ()  # under each held stretch


@dataclass(frozen=True, slots=True)
class Plate:
    regions: tuple[Region, ...]
    walls: tuple[Wall, ...] = ()
    columns: tuple[Column, ...] = ()
    joists: tuple[Joist, ...] = ()
    creases: tuple[tuple[Point, ...], ...] = ()  # lines and points under loads, which the mesh must resolve
    masses: tuple[tuple[float, float, float], ...] = ()  # x, y and kg of what stands on it
    is_ideal: bool = False  # as the hand formulas see it: no shear, no joints along the span, no continuity
    is_rough: bool = False  # on a coarse mesh, for a trial

    @property
    def lines(self) -> list[Wall | Joist]:
        return [*self.walls, *self.joists]

    @property
    def ideal(self) -> "Plate":
        return replace(self, is_ideal=True)

    @property
    def gives_way(self) -> bool:
        return bool(self.joists or any(wall.springs for wall in self.walls) or any(c.spring for c in self.columns))

    @property
    def on_rigid_supports(self) -> "Plate":
        walls = *(replace(w, springs=()) for w in self.walls), *(Wall(j.start, j.end, j.bearing) for j in self.joists)
        return replace(self, walls=walls, columns=tuple(replace(c, spring=None) for c in self.columns), joists=())

    @property
    def area(self) -> float:
        return sum(region.area for region in self.regions)


class Placement(NamedTuple):
    """Where a plate's own axes lie in the world."""

    origin: Point = (0.0, 0.0)
    angle: float = 0.0

    def world(self, x: float, y: float) -> Point:
        c, s = cos(self.angle), sin(self.angle)
        return self.origin[0] + c * x - s * y, self.origin[1] + s * x + c * y

    def local(self, x: float, y: float) -> Point:
        c, s, x, y = cos(self.angle), sin(self.angle), x - self.origin[0], y - self.origin[1]
        return c * x + s * y, c * y - s * x


class PlacedLoad(NamedTuple):
    """A permanent force (N) at a point or a line load (N/m) between two. With no points, it is at the worst place."""

    is_line: bool
    value: float
    points: tuple[Point, ...] = ()


class Patch(NamedTuple):
    """What one element puts on a slab: its force, and the share of that at each x and y."""

    force: Actions
    spots: tuple[tuple[float, float, float], ...]


@dataclass(frozen=True, slots=True)
class PlatePlan:
    """A slab as plates. It must carry its loads `alone`, as joints are not checked; it vibrates with its `bay`."""

    alone: Plate
    bay: Plate
    own: tuple[int, ...]  # the slab's regions in the bay
    placement: Placement  # of the bay
    alone_placement: Placement
    loads: tuple[PlacedLoad, ...] = ()  # on the slab alone
    patches: tuple[Patch, ...] = ()
    alike: tuple[int, ...] = ()  # other regions of the bay that would get another layup with it
    propped: Ring = ()  # the outline around its supports, if some of them have lifted and are left out

    @property
    def rough(self) -> "PlatePlan":
        return replace(self, alone=replace(self.alone, is_rough=True), bay=replace(self.bay, is_rough=True))
