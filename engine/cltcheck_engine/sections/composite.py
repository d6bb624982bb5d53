"""A CLT panel that acts together with concrete on it, or with ribs glued under it. Per metre width.

Both are a stack of lengthwise layers that slip on each other, which the gamma method of EN 1995-1-1 annex B solves.
"""

from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Literal, NamedTuple

from ..constants import MPA
from .cassette import SHEAR_RIGID, flange_width
from .clt import CltSection, Panel
from .layers import Jointed, Layer, Layers, centres, depth_of, gamma_lever_arms
from .materials import Grade, lamination
from .section import Section

CONCRETE_DENSITY = 2500.0  # kg/m3, reinforced
GLUED = 1e14  # N/m3: a joint that does not slip
ULTIMATE_SLIP = 2 / 3  # of the slip modulus in service: EN 1995-1-1 eq. 2.1


@dataclass(frozen=True, slots=True)
class Concrete:
    thickness: float
    strength: float  # f_ck
    slip_modulus: float  # of the connection on a square metre of floor
    connection_strength: float | None = None  # on the same
    gap: float = 0.0  # between it and the panel

    @property
    def modulus(self) -> float:
        """EN 1992-1-1 table 3.1."""
        return float(22e9 * ((self.strength / MPA + 8) / 10) ** 0.3)


@dataclass(frozen=True, slots=True)
class Ribs:
    breadth: float
    depth: float
    spacing: float
    grade: Grade


class Creep(NamedTuple):
    timber: float = 0.0
    concrete: float = 0.0
    shrinkage: float = 0.0  # of the concrete, as a strain


NO_CREEP = Creep()


class Ply(NamedTuple):
    """A lengthwise layer of the stack. Its stress is M E (arm + y) / EI, at y below its own middle."""

    kind: Literal["concrete", "panel", "rib"]
    layer: Layer  # with its modulus spread over the whole width
    share: float  # of the width that it fills
    z: float  # of its middle, below the top and then below the neutral axis
    arm: float = 0.0  # gamma z

    @property
    def modulus(self) -> float:
        return self.layer.e / self.share


class Stack(NamedTuple):
    plies: list[Ply]
    joint_shares: list[float]  # of the width that passes shear under each

    @property
    def ei(self) -> float:
        return sum(one.layer.e * (one.layer.t**3 / 12 + one.layer.t * one.z * one.arm) for one in self.plies)

    def first_moment(self, below: int) -> float:
        """E A gamma a of the plies down to this one. The shear flow under it is V times that over EI."""
        return abs(sum(one.layer.e * one.layer.t * one.arm for one in self.plies[: below + 1]))

    def peak_first_moment(self, within: int) -> float:
        layer, arm = self.plies[within].layer, self.plies[within].arm
        above = sum(one.layer.e * one.layer.t * one.arm for one in self.plies[:within])
        depths = (0.0, layer.t, min(max(layer.t / 2 - arm, 0.0), layer.t))
        return max(abs(above + layer.e * y * (arm - layer.t / 2 + y / 2)) for y in depths)


def solved(plies: list[Ply], slips: list[float], joint_shares: list[float], span: float) -> Stack:
    """`slips` are the stiffnesses of the joints between the plies."""
    axis = sum(one.layer.e * one.layer.t * one.z for one in plies) / sum(one.layer.e * one.layer.t for one in plies)
    arms = gamma_lever_arms(Jointed([(one.layer, one.z - axis) for one in plies], [0.0, *slips, 0.0]), span)
    return Stack([one._replace(z=z, arm=arm) for one, (_, z, arm) in zip(plies, arms, strict=True)], joint_shares)


@dataclass(frozen=True, slots=True)
class Composite:
    """It has either concrete or ribs."""

    panel: Panel
    concrete: Concrete | None = None
    ribs: Ribs | None = None

    @property
    def clt(self) -> None:
        return None

    @property
    def grades(self) -> list[Grade]:
        return [self.panel.grade, *([self.ribs.grade] if self.ribs else [])]

    def stack(
        self, layers: Layers, span: float, creep: Creep = NO_CREEP, slip: float = 1.0, uncracked: float = 1.0
    ) -> Stack:
        """With these layers of the panel, a share of the connection's stiffness, and of the concrete's depth."""
        concrete, ribs, depth = self.concrete, self.ribs, depth_of(layers)
        # Shear lag leaves part of the panel idle between ribs. Their shear spreads through it at 45 degrees.
        share = min(flange_width(ribs.breadth, span, depth) / ribs.spacing, 1.0) if ribs else 1.0
        plies, slips, widths, flexibility, width = list[Ply](), list[float](), list[float](), 0.0, 1.0
        if concrete:
            t, modulus = uncracked * concrete.thickness, concrete.modulus / (1 + creep.concrete)
            layer = Layer(t, modulus, modulus / 2.4, True, lamination(modulus, concrete.strength, 0.0, 0.0))
            plies.append(Ply("concrete", layer, 1.0, t / 2 - concrete.thickness - concrete.gap))
            flexibility = (1 + 2 * creep.timber) / (slip * concrete.slip_modulus)
        for layer, z, bottom in zip(layers, centres(layers), accumulate(one.t for one in layers), strict=True):
            if not layer.along:
                width = min((ribs.breadth + 2 * (depth - bottom)) / ribs.spacing, 1.0) if ribs else 1.0
                flexibility += layer.t * (1 + creep.timber) / (layer.g * width)
                continue
            slips, widths = ([*slips, 1 / flexibility], [*widths, width]) if plies else ([], [])
            plies.append(Ply("panel", layer._replace(e=share * layer.e / (1 + creep.timber)), share, z))
            flexibility = 0.0
        if ribs:
            timber, share = ribs.grade.major, ribs.breadth / ribs.spacing
            layer = Layer(ribs.depth, share * timber.e0 / (1 + creep.timber), timber.g, True, timber)
            slips, widths = [*slips, 1 / (flexibility + 1 / GLUED)], [*widths, share]
            plies.append(Ply("rib", layer, share, depth + ribs.depth / 2))
        return solved(plies, slips, widths, span)

    def section(self, cross_share: float, span: float) -> "CompositeSection":
        """Across the span the parts bend each on its own."""
        panel, concrete, ribs = self.panel.section(cross_share), self.concrete, self.ribs
        own = concrete.modulus * concrete.thickness**3 / 12 if concrete else 0.0
        mass, depth, ga = panel.mass, panel.depth, SHEAR_RIGID
        if concrete:
            mass, depth = mass + CONCRETE_DENSITY * concrete.thickness, depth + concrete.thickness + concrete.gap
        if ribs:
            share = ribs.breadth / ribs.spacing
            mass, depth = mass + ribs.grade.density * share * ribs.depth, depth + ribs.depth
            ga = ribs.grade.major.g * share * depth / 1.2
        return CompositeSection(
            ei_major=self.stack(panel.along.layers, span).ei,
            ei_minor=panel.ei_minor + own,
            ga_major=ga,
            ga_minor=panel.ga_minor,
            torsion=panel.torsion + own / 2.4,
            mass=mass,
            depth=depth,
            web_spacing=ribs.spacing if ribs else None,
            composite=self,
            bare=panel,
            span=span,
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class CompositeSection(Section):
    kind = "composite floor"
    composite: Composite
    bare: CltSection
    span: float  # that its stiffness holds for; a longer one is stiffer

    def over(self, span: float) -> "CompositeSection":
        if span == self.span:
            return self
        return replace(self, ei_major=self.composite.stack(self.bare.along.layers, span).ei, span=span)

    def quantities(self) -> dict[str, float]:
        rigid = self.composite.stack(self.bare.along.layers, 1e4)
        return {"ei_composite_nm2_per_m": rigid.ei, "ei_panel_nm2_per_m": self.bare.ei_major}
