"""Gives each element its role by shape, material and place. Its class, name and flags are only evidence."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..inputs.project import MemberRule, Project
from . import idealised
from .cores import tidied
from .elements import MEMBERS, Element, Kind, MaterialLayer
from .materials import structural_layer
from .recognition import NARROWEST_FLOOR, UPRIGHT, is_clt, lies_flat
from .shapes import dimensions, thickness_of
from .vocabulary import UNKNOWN, mentions
from .weights import LIGHT_OBJECT

THICKEST_MEMBER = 0.6
LOWEST_WALL = 1.0
SMALL = 0.6  # m; the longest side of an object that a person could carry
HEAVY_KINDS = ("concrete", "masonry", "stone", "soil", "fill", "screed", "water")
FINEST_MESH = 3000  # triangles; a finer body that is no slab stands for its convex hull


def corrected(element: Element, rules: Sequence[MemberRule]) -> Element:
    """By the project's rules for members. A weight by length, area or volume waits for the body. Later rules win."""
    for rule in rules:
        if element.kind != "space" and element.is_matched_by(rule):
            if rule.material:
                # Rules still find it by what the model calls its materials.
                former = (*element.former_materials, *(layer.name for layer in element.layers))
                element = replace(element, layers=(MaterialLayer(rule.material),), former_materials=former)
            if rule.role == "ignore":
                element = replace(element, left_out="ignored")
            elif rule.role:
                element = replace(element, role=rule.role, load_bearing=rule.role == "bearing", left_out="")
            elif (rule.weight or rule.material) and element.left_out not in ("demolished", "ignored"):
                element = replace(element, left_out="")
            if rule.weight and rule.weight_per == "element":
                element = replace(element, weight=rule.weight)
    return element


def shaped(element: Element, project: Project) -> Element:
    """Afterwards a member's `load_bearing` is True if it surely bears, False if that is denied, and None in doubt."""
    if element.kind in ("space", "load") or element.left_out:
        return element
    if is_clt(element, project) and (panel := _as_panel(element)):
        return panel
    if element.solid is None:
        return replace(element, left_out="no-body")
    layer = structural_layer(element)
    is_structural = layer.material.bears and layer.material is not UNKNOWN
    if reason := why_negligible(element):
        return replace(element, left_out=reason)
    if len(element.body.triangles) > FINEST_MESH and element.kind not in ("slab", "wall", "beam"):
        element = _simplified(element)
    if element.body.plan.area < 1e-6:
        return replace(element, left_out="no-body")
    kind = _kind_by_shape(element, layer.material is not UNKNOWN)
    flag = element.load_bearing
    if element.is_ground or element.kind == "covering":
        flag = element.is_ground or element.role == "bearing"
    elif flag is None and kind in ("beam", "column") and (is_structural or element.kind in MEMBERS):
        flag = True
    element = replace(element, kind=kind, load_bearing=flag)
    return tidied(element) if kind == "slab" else element


def _as_panel(element: Element) -> Element | None:
    """CLT is a floor unless it stands upright or, without the class of a slab, is too narrow."""
    body = element.solid
    if body is None or body.plan.is_empty:
        return None if element.kind == "beam" else replace(element, kind="slab")
    is_upright = body.slope > UPRIGHT
    if element.kind == "slab":
        is_floor = not (is_upright and body.height > LOWEST_WALL)
    else:
        is_floor = not is_upright and dimensions(body.plan)[1] >= NARROWEST_FLOOR
    return tidied(replace(element, kind="slab")) if is_floor else None


def why_negligible(element: Element) -> str:
    """The reason to leave out an element whose class says nothing, if there is one."""
    if element.kind != "other" or (element.weight or 0.0) > LIGHT_OBJECT or element.role or element.is_ground:
        return ""
    material, sides = structural_layer(element).material, np.subtract(element.body.high, element.body.low)
    is_member = material.bears and material is not UNKNOWN and sides.prod() > 0.008
    if sides.max() <= SMALL and not (is_member or is_heavy(element.layers)):  # trays and pavers add up
        return "small"
    is_furniture = mentions("furniture", element.name, element.type_name) and not element.load_bearing
    return "furniture" if is_furniture and material.kind in ("timber", "unknown") else ""


def is_heavy(layers: Sequence[MaterialLayer]) -> bool:
    return any(layer.material.kind in HEAVY_KINDS for layer in layers)


def _simplified(element: Element) -> Element:
    body = element.body
    hull = shapely.LineString(body.triangles[..., :2].reshape(-1, 2)).convex_hull.simplify(0.005)
    if hull.area < 1e-4:
        return element
    volume = min(abs(float((body.form.normals * body.form.triangles[:, 0]).sum())) / 3, hull.area * body.height)
    return replace(element, solid=idealised.upright(hull, body.bottom, body.height), volume=volume)


def _kind_by_shape(element: Element, has_material: bool) -> Kind:
    body, kind = element.body, element.kind
    length, breadth = dimensions(body.plan)
    if element.is_stair and breadth > THICKEST_MEMBER:
        return "slab"
    if lies_flat(body) and (kind not in MEMBERS or breadth >= max(4 * body.depth, THICKEST_MEMBER)):
        is_known = kind != "other" or has_material or element.is_roof or element.is_ground or element.load_bearing
        return "covering" if kind == "covering" else "slab" if is_known else "object"
    thickness = thickness_of(body.plan)
    is_post = length < 1.0 and body.height >= 2 * length and thickness <= THICKEST_MEMBER
    is_tall = body.is_level and body.volume / body.plan.area >= 2 * LOWEST_WALL
    is_lying = length >= max(1.0, 3 * body.height)
    if kind == "wall" or (kind == "beam" and not (is_post or is_tall)) or (kind == "column" and not is_lying):
        return kind
    if is_post or (kind == "beam" and length < 1.0):
        return "column"
    if length >= 2.5 * thickness and (thickness <= THICKEST_MEMBER or element.is_ground or kind in MEMBERS):
        is_upright = body.volume / body.plan.area >= LOWEST_WALL / 2 and body.height >= LOWEST_WALL
        return "wall" if (is_upright and body.is_level) or element.is_ground else "beam"
    return "column" if element.is_ground else "object"
