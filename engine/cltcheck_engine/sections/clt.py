"""A CLT panel, and its section."""

from dataclasses import dataclass
from typing import NamedTuple

from ..memo import remembered_last
from .comparison import compare_methods
from .layers import (
    Layer,
    Layers,
    Resistance,
    bending_resistance,
    bending_stiffness,
    depth_of,
    energy_shear_stiffness,
    layers_of,
    shear_resistances,
    shear_stiffness,
    torsional_stiffness,
    working_core,
)
from .layups import Layup
from .materials import Grade
from .section import Section, SectionStiffness


class BendingAxis(NamedTuple):
    """What a panel resists in one direction."""

    layers: Layers
    bending: Resistance
    shear: Resistance
    rolling_shear: Resistance
    core_depth: float
    is_minor: bool  # both faces of the unburnt panel run across it


def axis_of(layers: Layers, is_minor: bool) -> BendingAxis:
    core_depth = depth_of(working_core(layers))
    return BendingAxis(layers, bending_resistance(layers), *shear_resistances(layers), core_depth, is_minor)


@dataclass(frozen=True, slots=True)
class Panel:
    """A layup in a grade. A maker's value, where given, replaces the computed one."""

    layup: Layup
    grade: Grade
    ei_major: float | None = None
    ei_minor: float | None = None
    ga_major: float | None = None
    ga_minor: float | None = None
    torsion: float | None = None
    self_mass: float | None = None

    @property
    def clt(self) -> "Panel":
        return self

    @property
    def grades(self) -> list[Grade]:
        return [self.grade]

    def section(self, cross_share: float, span: float = 0.0) -> "CltSection":
        return _section(self, cross_share)


@dataclass(frozen=True, slots=True, kw_only=True)
class CltSection(Section):
    kind = "panel"
    panel: Panel
    along: BendingAxis
    across: BendingAxis

    def plate_shear_stiffnesses(self) -> tuple[float, float]:
        """By the energy method, unless a maker gives them."""
        return (
            self.panel.ga_major or _by_energy(*self.along.layers),
            self.panel.ga_minor or _by_energy(*self.across.layers),
        )

    def quantities(self) -> dict[str, float]:
        return {"ga_major_n_per_m": self.ga_major, "ga_minor_n_per_m": self.ga_minor}

    def compared(self, span: float, width: float) -> tuple[SectionStiffness, ...]:
        return compare_methods(self.panel.layup, self.panel.grade, span, width)


@remembered_last(1024)
def _by_energy(*layers: Layer) -> float:
    return energy_shear_stiffness(working_core(layers))


@remembered_last(1024)
def _section(panel: Panel, cross_share: float) -> CltSection:
    major, minor = (layers_of(panel.layup, panel.grade, way, cross_share) for way in "LT")
    return CltSection(
        ei_major=panel.ei_major or bending_stiffness(working_core(major)),
        ei_minor=panel.ei_minor or bending_stiffness(working_core(minor)),
        ga_major=panel.ga_major or shear_stiffness(major),
        ga_minor=panel.ga_minor or shear_stiffness(minor),
        torsion=panel.torsion or torsional_stiffness(major),
        mass=panel.self_mass or panel.grade.density * panel.layup.depth,
        depth=panel.layup.depth,
        panel=panel,
        along=axis_of(major, is_minor=not (major[0].along or major[-1].along)),
        across=axis_of(minor, is_minor=not (minor[0].along or minor[-1].along)),
    )
