"""What a body weighs: as stated, or else its volume times a density, with a range where that is not known."""

from collections.abc import Sequence
from dataclasses import replace
from operator import mul
from typing import NamedTuple

import numpy as np

from ..constants import GRAVITY, KN
from ..inputs.project import MemberRule
from ..memo import remembered
from .elements import Element, MaterialLayer
from .materials import structural_layer
from .shapes import dimensions, thickness_of
from .vocabulary import UNKNOWN

STUD_WALL = 0.5 * KN  # per m2 of a partition that is drawn as one block
LIGHT_OBJECT = 0.5 * KN
THINNEST_SHEET = 0.01  # m; a body without volume weighs as a sheet of this
SOLID_METAL = 0.03  # m; a thicker wall or slab of metal is a sandwich or a profile
# Densities in kg/m3: the likely one and the heaviest.
UNKNOWN_DENSITIES = {"object": (100.0, 1000.0), "slab": (2000.0, 2500.0), "covering": (2000.0, 2000.0)}
UNKNOWN_MEMBER = (500.0, 2400.0)
HOLLOW = (200.0, 1200.0)
LOOSE_KINDS = ("soil", "fill", "water", "screed", "insulation", "air")  # a block of these is never a shell


class Weight(NamedTuple):
    """In N."""

    likely: float
    heaviest: float
    is_guessed: bool = False  # its density is not the model's own


def with_stated_weight(element: Element, rules: Sequence[MemberRule]) -> Element:
    """A rule's, or else the model's own if that is credible."""
    if element.left_out or element.kind == "space" or element.solid is None or element.body.plan.area <= 1e-6:
        return element
    rule = next((r for r in reversed(rules) if r.weight is not None and element.is_matched_by(r)), None)
    if rule is None or rule.weight is None:
        return element if _is_credible(element) else replace(element, weight=None)
    body = element.body
    length = max(dimensions(body.plan)[0], body.plan.area / thickness_of(body.plan))
    is_upright = body.slope > 1.3 and body.height > thickness_of(body.plan)
    sizes = {
        "element": 1.0,
        "m": body.height if length < 1.0 else length,
        "m2": body.volume / thickness_of(body.plan) if is_upright else body.plan.area / np.cos(body.slope),
        "m3": body.volume,
    }
    return replace(element, weight=float(rule.weight * sizes[rule.weight_per]))


def _is_credible(element: Element) -> bool:
    """Exporters write weights in the wrong unit, or per metre."""
    if not element.weight:
        return True
    likely, heaviest, _ = weight_of(replace(element, weight=None, filling_weight=0.0))
    if element.kind == "object":
        return 1 < element.weight / GRAVITY / volume_of(element) < 12000
    return (
        (0.1 if structural_layer(element).material.kind == "steel" else 0.4) * likely < element.weight < 2.5 * heaviest
    )


@remembered
def weight_of(element: Element) -> Weight:
    if element.weight is not None:
        return Weight(stated := element.weight + element.filling_weight, stated)
    layers, volume = layers_of(element), volume_of(element)
    thicknesses = [layer.thickness or 1.0 for layer in layers]
    likely, heaviest = (
        sum(map(mul, densities, thicknesses)) / sum(thicknesses) * GRAVITY * volume + element.filling_weight
        for densities in zip(*(_densities(element, layer) for layer in layers), strict=True)
    )
    return Weight(likely, heaviest, any(layer.density is None and layer.material.density for layer in layers))


def volume_of(element: Element) -> float:
    body = element.body
    if element.depth:  # a surface of an analysis model, whose body may be thicker
        return body.volume * element.depth / max(element.depth, 0.1)
    volume = body.volume if element.volume is None else element.volume
    return volume if volume > 1e-6 else float(np.linalg.norm(body.form.normals, axis=1).sum()) * THINNEST_SHEET


def layers_of(element: Element) -> tuple[MaterialLayer, ...]:
    """Where several have no thickness, the heaviest stands for them all."""
    layers = element.layers
    if len(layers) < 2:
        return (structural_layer(element),)
    if all(layer.thickness for layer in layers):
        return layers
    known = [layer for layer in layers if layer.density or layer.material is not UNKNOWN] or layers
    return (max(known, key=lambda layer: layer.density or layer.material.density),)


def is_stud_block(element: Element) -> bool:
    """A partition that is drawn as one block of plaster, or of nothing known, is mostly a hollow stud wall."""
    layer, *others = layers_of(element)
    is_block = element.kind == "wall" and not (others or element.load_bearing or layer.density)
    return is_block and layer.material.kind in (UNKNOWN.kind, "plaster", "plasterboard")


def _densities(element: Element, layer: MaterialLayer) -> tuple[float, float]:
    material = layer.material
    density = layer.density or material.density
    if is_stud_block(element):
        as_studs = min(STUD_WALL / GRAVITY / thickness_of(element.body.plan), density)
        return as_studs, density if material is UNKNOWN else as_studs
    if layer.density is None and material is UNKNOWN:
        return UNKNOWN_DENSITIES.get(element.kind, UNKNOWN_MEMBER)
    if _may_be_hollow(element, layer):
        return min(density, HOLLOW[0]), density if material.kind in ("concrete", "masonry", "stone") else min(
            density, HOLLOW[1]
        )
    return density, density


def _may_be_hollow(element: Element, layer: MaterialLayer) -> bool:
    """A machine, a pod or a cabinet is often drawn as a block of the material of its skin."""
    body, kind = element.body, layer.material.kind
    if element.kind in ("wall", "slab") and kind in ("steel", "aluminium") and not element.is_stair:
        thickness = layer.thickness or (thickness_of(body.plan) if element.kind == "wall" else body.depth)
        return thickness > SOLID_METAL and volume_of(element) > 0.5 * body.plan.area * min(body.height, body.depth)
    if element.kind != "object" or kind in LOOSE_KINDS or volume_of(element) < 0.5 * body.plan.area * body.height:
        return False
    least = min(thickness_of(body.plan), body.height)
    return least > (1.2 if kind in ("concrete", "masonry", "stone") else 0.3)
