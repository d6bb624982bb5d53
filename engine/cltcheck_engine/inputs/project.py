"""A project: the basis of the run, and what it states about floors."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Literal

from ..sections.materials import Grade
from .annex import Annex
from .fields import Stated

Role = Literal["bearing", "non-bearing", "ignore"]
Position = tuple[float, float, float]  # the centre of a slab's top face


@dataclass(frozen=True, slots=True)
class Matcher:
    """Which elements or rows a rule is for: those with one of `ids`, or without any, those that `match` fits."""

    match: str
    ids: frozenset[str] = field(default=frozenset(), kw_only=True)

    def __str__(self) -> str:
        return (
            f"for the id '{min(self.ids)}'" + " and others" * (len(self.ids) > 1)
            if self.ids
            else f"match = '{self.match}'"
        )

    def applies_to(self, texts: Iterable[str]) -> bool:
        """True if the pattern is any part of one of the texts, in any letter case. Only * and ? are special."""
        pattern = f"*{self.match.casefold().replace('[', '[[]')}*"
        return any(fnmatchcase(text.casefold(), pattern) for text in texts)


@dataclass(frozen=True, slots=True)
class Rule(Matcher):
    stated: Stated
    at: tuple[float, float] | None = None  # a point in plan: the rule is for the zone there
    places: tuple[tuple[str, Position], ...] = ()  # where the slabs with its ids were, to know them again if redrawn


@dataclass(frozen=True, slots=True)
class MemberRule(Matcher):
    """Corrects what a model shows of any element."""

    role: Role | None = None
    material: str | None = None
    weight: float | None = None
    weight_per: Literal["element", "m", "m2", "m3"] = "element"


@dataclass(frozen=True, slots=True)
class Settings:
    """The basis of a run. `factors` holds every factor of the code, with the project's changes."""

    code: str
    factors: dict[str, float]
    deciding_methods: tuple[str, ...]
    compared_methods: tuple[str, ...] = ()
    grades: tuple[Grade, ...] = ()
    makers: tuple[str, ...] = ()  # whose layups may be suggested; if none are chosen, the floor's own maker's
    annex: Annex | None = None  # without the values that the project replaces


@dataclass(frozen=True, slots=True)
class Waiver:
    floor: str  # its id or name
    fingerprint: str
    reason: str


@dataclass(frozen=True, slots=True)
class Project:
    settings: Settings
    defaults: Stated = field(default_factory=Stated)
    rules: tuple[Rule, ...] = ()
    columns: dict[str, str] = field(default_factory=dict)  # from a schedule's own headers to fields
    properties: dict[str, str] = field(default_factory=dict)  # the same from a model's properties
    waivers: tuple[Waiver, ...] = ()
    members: tuple[MemberRule, ...] = ()
