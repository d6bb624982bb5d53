"""What an element is made of, as far as it bears: its structural layer, and its stiffness as a beam or a slab."""

from math import inf, pi
from typing import NamedTuple

from ..constants import MPA
from ..memo import remembered
from .elements import Element, MaterialLayer
from .shapes import dimensions, edge_directions, thickness_of
from .vocabulary import UNKNOWN, material_named, mentions

THINNEST_WALL = 0.055  # anything thinner is a lining
THICKEST_PARTITION = 0.175  # a thicker wall that is all gypsum is studs or blocks, named after its faces
STIFFEST_TIMBER = 20000 * MPA
THIN_WALLED = 0.4  # the share of its convex hull that a rolled or hollow section fills at most


class _InShear(NamedTuple):
    e_over_g: float
    area_share: float  # that resists shear


TIMBER_IN_SHEAR = _InShear(16, 5 / 6)  # a rectangle
STEEL_IN_SHEAR = _InShear(2.6, 1 / 3)  # the web of an I; on the soft side for concrete too


class Stiffness(NamedTuple):
    ei: float
    ga: float
    is_guessed: bool = False

    def over(self, span: float) -> float:
        """The bending stiffness that takes in the shear deformation of a half sine."""
        return self.ei / (1 + pi**2 * self.ei / (self.ga * span**2))


@remembered
def structural_layer(element: Element) -> MaterialLayer:
    """The thickest that can bear. Where its material says nothing, its name and then its shape may."""
    layers = element.layers or (MaterialLayer(""),)
    layer = max(layers, key=lambda one: (one.material.bears, one.thickness or 0.0, one.material is not UNKNOWN))
    if layer.material is not UNKNOWN or len(layers) > 1:
        return layer
    named = " ".join(element.names)
    if (material := material_named(named)) is UNKNOWN or (element.layers and not material.bears):
        named = "steel" if _is_rolled(element) else layer.name
    return MaterialLayer(named, layer.thickness, layer.density, layer.modulus)


def _is_rolled(element: Element) -> bool:
    """An I, a channel, an angle or a tube is steel in any language."""
    if element.solid is None or element.kind not in ("beam", "column", "other") or element.body.plan.is_empty:
        return False
    body = element.body
    length, breadth = dimensions(body.plan)
    if body.is_prism:
        return length < 0.6 and bool(body.plan.area < THIN_WALLED * body.plan.convex_hull.area)
    if max(breadth, body.height) > min(length / 3, 1.1) or len(body.triangles) > 3000:
        return False
    return 0 < body.form.cross_section(edge_directions(body.plan)[0]).fullness < THIN_WALLED


@remembered
def can_bear(member: Element) -> bool:
    """Insulation, plaster, glass and thin linings hold nothing up, whatever their flag says."""
    if member.role:
        return member.role == "bearing"
    if member.kind == "object":
        return False
    if member.kind != "wall":
        return True
    core = structural_layer(member).material
    if not (core.bears or any(layer.material.bears for layer in member.layers)):
        is_boarded = core.kind == "plasterboard" and len(member.layers) == 1
        return is_boarded and thickness_of(member.body.plan) >= THICKEST_PARTITION
    return not member.body.plan.is_empty and thickness_of(member.body.plan) >= THINNEST_WALL


def is_solid(wall: Element) -> bool:
    """As against a stud wall, or one of which nothing is known."""
    return structural_layer(wall).material.kind in ("timber", "concrete", "aerated", "masonry", "stone", "steel")


def bearing_width(member: Element) -> float:
    """The thickness of the layers that can carry load."""
    return sum(layer.thickness or inf for layer in member.layers if layer.material.bears) or inf


def is_hanger(member: Element) -> bool:
    return member.role != "bearing" and mentions("hanger", member.name, member.type_name)


def stiffness_of(element: Element, area: float, inertia: float) -> Stiffness:
    layer = structural_layer(element)
    modulus = layer.modulus or layer.material.modulus
    shear = TIMBER_IN_SHEAR if modulus < STIFFEST_TIMBER else STEEL_IN_SHEAR
    ga = (modulus / shear.e_over_g) * (area * shear.area_share)
    return Stiffness(float(f"{modulus * inertia:.5g}"), float(f"{ga:.5g}"), modulus == UNKNOWN.modulus)


def rectangle_stiffness(element: Element, breadth: float, depth: float) -> Stiffness:
    return stiffness_of(element, breadth * depth, breadth * depth**3 / 12)


@remembered
def beam_stiffness(beam: Element) -> Stiffness | None:
    """None if it has no closed cross-section."""
    area, inertia, _ = beam.body.form.cross_section(edge_directions(beam.body.plan)[0])
    return stiffness_of(beam, area, inertia) if inertia > 0 else None
