"""The one interface over sections. Analyses and vibration methods ask nothing else of a floor's construction."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from ..findings import Finding


@dataclass(frozen=True, slots=True)
class SectionStiffness:
    """Bending stiffness by one method, for comparison. `reason` says why a value is outside the method's range."""

    method: str
    ei_major_nm2_per_m: float
    ei_minor_nm2_per_m: float
    valid: bool
    reason: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Section(ABC):
    """Per metre width. `major` is along the span; GA is the shear-analogy value with no form factor.

    Strength depends on the kind of section, so each design code has a table of the kinds that it can check.
    """

    kind: ClassVar[str]
    ei_major: float
    ei_minor: float
    ga_major: float
    ga_minor: float
    torsion: float
    mass: float
    depth: float
    web_spacing: float | None = None  # of a ribbed section

    def over(self, span: float) -> "Section":
        """For one span of its floor, where each stands alone and the stiffness depends on its length."""
        return self

    def plate_shear_stiffnesses(self) -> tuple[float, float]:
        """Along and across the span, as a plate model needs them."""
        return self.ga_major, self.ga_minor

    @abstractmethod
    def quantities(self) -> dict[str, float]:
        """What the results report of this kind of section alone."""

    def findings(self) -> list[Finding]:
        return []

    def compared(self, span: float, width: float) -> tuple[SectionStiffness, ...]:
        """Its bending stiffness by other methods."""
        return ()
