"""A floor: what it is made of, its strips and supports, its loads, and what is known and doubtful about it."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..findings import Finding
from ..inputs.fields import NOTHING_STATED, Stated
from ..inputs.statements import Input
from ..sections.cassette import Cassette
from ..sections.clt import Panel
from ..sections.composite import Composite
from .plate import Actions, Placement, PlatePlan, Point

# Each kind has `grades`, `clt`, and `section()`, which gives all that the checks need of it.
Construction = Panel | Cassette | Composite
OUTDOORS = ("balcony", "terrace")
WORLD = Placement()


@dataclass(frozen=True, slots=True)
class Beam:
    """A support that gives way, as the simple beam that deflects as it does with everything beneath it."""

    span: float
    ei: float
    mass: float  # kg/m of itself, and of all that it carries besides this floor
    live: float = 0.0  # N/m besides this floor's
    snow: float = 0.0
    share: float = 1.0  # of this floor's load that acts, where the floor covers only part of it

    @property
    def compliance(self) -> float:
        """The deflection under 1 N/m."""
        return 5 * self.span**4 / (384 * self.ei)


@dataclass(frozen=True, slots=True)
class Support:
    """A line across the strip. `bearing` is the contact length along the span; None for a hung connection."""

    bearing: float | None
    beam: Beam | None = None


@dataclass(frozen=True, slots=True)
class LocalLoad:
    """A force (N), or a line load (N/m) across or along the span. `value` is its permanent part.

    `position` is measured from the first support; None means the worst place.
    """

    kind: Literal["point", "across", "along"]
    value: float
    position: float | None = None
    live: float = 0.0
    snow: float = 0.0
    bending_share: float = 1.0  # of it that deflects the strip, as more width bends with it than resists it
    goods: float = 0.0  # of `value`: what creeps but is no mass here, such as live load that stays


class PointLoad(NamedTuple):
    """The force of a post, or of an analysis model, in a span."""

    load: Actions
    side: float = 0.0  # of its foot, where the model shows that


class Crushing(NamedTuple):
    """A load (N/m) that presses across the grain on a contact of some width."""

    load: Actions
    width: float
    face: Literal["top", "underside"]
    at_edge: bool = True  # otherwise the panel runs on to both sides
    at: Point | None = None


class Ballast(NamedTuple):
    """The least weight (N/m) that stands on the slab over a line of support."""

    start: Point
    end: Point
    load: float


@dataclass(frozen=True, slots=True)
class Strip:
    """A one-metre strip along the span, on one more support than it has spans."""

    spans: tuple[float, ...]
    supports: tuple[Support, ...]
    width: float  # of the bay that vibrates as one floor
    panel_width: float  # between joints or free edges
    cantilevers: tuple[float, float] = (0.0, 0.0)
    loads: tuple[LocalLoad, ...] = ()
    net_share: float = 1.0  # of the width that small holes leave
    supported_share: float = 1.0  # of the width that rests on the supports
    origin: Point | None = None  # where it crosses its first support
    propped: tuple[bool, bool] = (False, False)  # a cantilever that is a span whose end support has lifted
    unloaded: tuple[int, ...] = ()  # fields whose live load and snow would press a lifted support back down

    def place(self, x: float) -> Point:
        """Of a point at that distance from the first support."""
        u, v = self.origin or (0.0, self.width / 2)
        return u + x, v

    def middle_of(self, span: int) -> Point:
        return self.place(sum(self.spans[:span]) + self.spans[span] / 2)

    @property
    def middle(self) -> Point:
        """Of its longest span."""
        return self.middle_of(self.spans.index(max(self.spans)))


@dataclass(frozen=True, slots=True)
class Loads:
    """Characteristic area loads. `dead` is superimposed; `lightest_dead` is the least that it may turn out to be."""

    dead: float = 0.0
    lightest_dead: float = 0.0
    live: float = 0.0
    snow: float = 0.0
    use: str | None = "residential"  # None: the live load is stated but its kind is not
    concentrated: float = 0.0  # a force (N) that acts instead of the live load, for strength
    carries_live: bool = False  # from other floors
    carries_snow: bool = False
    other_uses: tuple[str, ...] = ()  # of rooms on it

    @property
    def has_live(self) -> bool:
        return bool(self.live or self.carries_live)

    @property
    def has_snow(self) -> bool:
        return bool(self.snow or self.carries_snow)


@dataclass(frozen=True, slots=True, kw_only=True)
class Topping:
    """What lies on the panel, as far as it matters to vibration. Its weight is part of the dead load."""

    mass: float = 0.0
    has_screed: bool = False
    screed_ei: float = 0.0


@dataclass(frozen=True, slots=True)
class Exposure:
    """A standard fire from below. `gypsum` lists the boards' thicknesses from the fire inwards."""

    minutes: float
    gypsum: tuple[float, ...] = ()
    fall_off: bool = True
    boards_fall: float | None = None  # the minute, if they are of type F


@dataclass(frozen=True, slots=True)
class Alternative:
    """Another reading of the supports or the loads. With neither strips nor a plan it cannot be checked."""

    description: Finding
    strips: tuple[Strip, ...]
    plan: PlatePlan | None = None
    crushing: tuple[Crushing, ...] | None = None  # if it differs
    point_loads: tuple[PointLoad, ...] = ()  # likewise


@dataclass(frozen=True, slots=True)
class IfComposite:
    """The floor as it would be if what the model shows on it or under it were well connected, and the question."""

    question: Finding
    panel: Composite
    strips: tuple[Strip, ...]  # none if it could not be checked so
    loads: Loads


# Defaults that the model leaves open. Each is tried the other way.
Question = Literal["grain", "joints", "continuity", "service-class"]


@dataclass(frozen=True, slots=True)
class Floor:
    """A slab, or one zone of it. Its places are in its own axes, with x along the span, so they repeat."""

    id: str
    name: str = ""
    storey: str = ""
    panel: Construction | None = None
    strips: tuple[Strip, ...] = ()  # every different strip of the slab, the one with the longest span first
    loads: Loads = Loads()
    topping: Topping = Topping()
    given: Stated = NOTHING_STATED  # every field, with the project's defaults
    fire: Exposure | None = None
    service_class: int = 1
    hold_down: bool = False
    inputs: dict[str, Input] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    omissions: tuple[Finding, ...] = ()  # why the floor cannot pass, though it can fail
    other_direction: Alternative | None = None
    perimeter_only: Alternative | None = None
    plan: PlatePlan | None = None  # it decides where there are no strips
    modes: tuple[tuple[float, ...], ...] = ()  # supplied: frequency, modal mass, and the shape at each point
    mode_points: tuple[tuple[float, float], ...] = ()  # none where the shapes are of one unnamed point
    crushing: tuple[Crushing, ...] = ()  # the worst places where walls and posts press on it
    point_loads: tuple[PointLoad, ...] = ()
    heavier: Alternative | None = None  # with what is of unknown weight at its heaviest
    frame: Placement = WORLD  # of its own axes; only where a plan or supplied modes tie it to its place anyway
    ballast: tuple[Ballast, ...] = ()
    questions: tuple[Question, ...] = ()
    on_ground: bool = False
    if_composite: IfComposite | None = None
    recess: tuple[float, float] | None = None  # its depths from the top and the underside, if no strip allows for it

    @property
    def clt(self) -> Panel | None:
        """Its panel, if that is plain CLT: only then can another layup take its place."""
        return self.panel.clt if self.panel else None

    @property
    def spans(self) -> tuple[float, ...]:
        """As they are reported, which a plate has too."""
        found = (
            self.inputs["spans_m"].value if "spans_m" in self.inputs else self.strips[0].spans if self.strips else ()
        )
        return tuple(map(float, found)) if isinstance(found, tuple) else ()

    @property
    def obstacles(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.kind == "obstacle"]
