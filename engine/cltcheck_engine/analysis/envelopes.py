"""What a design code asks of an analysis: the worst effect of each combination, over every pattern of the loads."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Literal, NamedTuple

from ..calculation import CalcSheet
from ..constants import GRAVITY
from ..model.floor import Loads, Strip
from ..model.plate import Point
from ..results import Demand, Derivation
from ..sections.section import Section


class Combination(NamedTuple):
    """Factors on the actions. `duration` is the code's factor on strength for the shortest of them."""

    name: str
    permanent: float
    live: float = 0.0
    snow: float = 0.0
    duration: float = 1.0
    relieving: float = 1.0  # on permanent load that reduces the effect
    concentrated: float = 0.0


class Effect(NamedTuple):
    """What a check asks to have explained: a moment M, a shear V, a reaction R or a deflection w."""

    symbol: str
    value: float
    unit: str
    combination: Combination
    weight: float  # of the panel
    loads: Loads


class Forces(NamedTuple):
    """Per metre width. The reaction and bearing length are those of the support with the highest pressure."""

    moment: float
    shear: float
    reaction: float
    bearing: float | None
    location: float  # the code's factor on that support's bearing strength
    places: dict[str, Point]  # of the moment, the shear and the pressure

    @property
    def pressure(self) -> float:
        return self.reaction / ((self.bearing or 1.0) * self.location)


class Deflection(NamedTuple):
    value: float
    length: float  # that the code's ratio divides
    member: Literal["span", "cantilever"]
    member_length: float
    at: Point | None = None


class Balance(NamedTuple):
    disturbing: float
    holding: float
    at: Point | None = None
    demand: Demand | None = None  # how both follow from the loads


class Uplift(NamedTuple):
    force: float  # N/m
    at: Point


class Analysis(ABC):
    """What a design code asks of a strip or a plate. Either its supporting beams deflect, or they are held rigid."""

    middle: Point
    hogs: bool
    has_concentrated: bool
    can_lift = True  # off a support, under some pattern of the loads
    strip: Strip | None = None  # unless it is of a plate
    _explained: tuple[Effect, Demand] | None = None

    def __init__(self, section: Section, loads: Loads, ei: float, ga: float, on_flexible_supports: bool) -> None:
        self.section = section
        self.loads = loads
        self.on_flexible_supports = on_flexible_supports
        self.ei = ei
        self.ga = ga
        self.weight = section.mass * GRAVITY
        self.heaviest = self.weight + loads.dead
        self.lightest = self.weight + loads.lightest_dead

    def explain(self, sheet: CalcSheet, symbol: str, combination: Combination, value: float, unit: str) -> None:
        """Writes how a value that `forces` or `deflection` gave follows from the loads."""
        effect = Effect(symbol, value, unit, combination, self.weight, self.loads)
        # Shear and rolling shear ask for the same in turn.
        if self._explained is None or self._explained[0] != effect:
            self._explained = effect, Demand(self._derivation(effect))
        sheet.derive(self._explained[1])

    @abstractmethod
    def _derivation(self, effect: Effect) -> Callable[[], Derivation]:
        """It outlives the analysis, so it must hold none of its large arrays."""

    def area_load(self, combination: Combination) -> float:
        c, loads = combination, self.loads
        return c.permanent * self.heaviest + c.live * loads.live + c.snow * loads.snow

    @abstractmethod
    def forces(self, combinations: list[Combination], locations: tuple[float, float] = (1.0, 1.0)) -> list[Forces]:
        """`locations` are the factors on bearing strength at an edge of the panel and away from it."""

    @abstractmethod
    def deflection(self, combinations: list[Combination]) -> tuple[Combination, Deflection]:
        """The downward deflection that is largest for its length, and the combination that gives it."""

    @abstractmethod
    def softened(self, bending: float, shear: float) -> "Analysis":
        """With shares of the stiffnesses."""

    def across(self) -> "Analysis | None":
        """The same with the forces across the span, where the floor relies on them."""
        return None

    def twisting(self) -> "Analysis | None":
        """The same with the twisting moment as its moment."""
        return None

    def upper_bound(self) -> "Analysis | None":
        """Where point loads were tried at only some places: the same with more than they can give anywhere."""
        return None

    def searched(self) -> "Analysis":
        """The same with point loads tried at many more places. It is slow."""
        return self

    def point_flexibility(self) -> tuple[float, Point] | None:
        """The deflection under a unit load at mid-span, and that place, where the model gives it."""
        return None

    def overturning(self, disturbing: float, variable: float, stabilising: float) -> Balance | None:
        return None

    def lift_off(self, disturbing: float, variable: float, holding: float) -> Balance | None:
        return None

    def uplifts(self, disturbing: float, variable: float, stabilising: float) -> list[Uplift]:
        """Wherever a support would have to pull."""
        return []

    def lifting_supports(self, disturbing: float, variable: float, stabilising: float) -> list[int]:
        """The numbers of those that would have to pull as a whole, the worst first. A plate gives only that one."""
        return []

    def pressing_fields(self, support: int) -> set[int]:
        """Those of a strip whose imposed load keeps it on that support, whatever lies on the others."""
        return set()
