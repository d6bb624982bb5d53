"""Which slabs are CLT, which of their layers are the panel, and what its layup is."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from math import radians
from typing import NamedTuple

from ..constants import MM
from ..errors import InputError
from ..findings import assumption, obstacle
from ..inputs.draft import Draft
from ..inputs.project import Project, Rule
from ..inputs.statements import Origin
from ..memo import remembered
from ..results import Skipped
from ..sections.layups import THINNEST_PLY, Layup, alternating, assumed_layup, product_named, products_in
from ..sections.notation import parse_layup
from .elements import LEFT_OUT, Element, MaterialLayer
from .shapes import TOLERANCE, dimensions, thickness_of
from .solid import Solid
from .vocabulary import UNKNOWN, grades_named, material_named, mentions

THINNEST_PANEL = 51 * MM
THICKEST_PANEL = 510 * MM  # PRG 320 ends at 20 in
THICKEST_SINGLE_PLY = 61 * MM
SAME_DEPTH = 2 * MM
UPRIGHT = radians(75)
NARROWEST_FLOOR = 0.4 - TOLERANCE  # for an element that is not classed as a slab


class Core(NamedTuple):
    """The layers of a slab that are the panel, and the others."""

    layers: tuple[MaterialLayer, ...]
    others: tuple[MaterialLayer, ...]

    @property
    def depth(self) -> float | None:
        thicknesses = [layer.thickness for layer in self.layers if layer.thickness]
        return sum(thicknesses) if thicknesses and len(thicknesses) == len(self.layers) else None


def rules_for(element: Element, project: Project) -> list[Rule]:
    """Until its body is known, a rule for a point may be one for it. Those for a point come last, so they win."""
    matched = sorted((rule for rule in project.rules if element.is_matched_by(rule)), key=lambda rule: bool(rule.at))
    return [rule for rule in matched if rule.at is None or element.solid is None or element.covers(rule.at)]


def is_clt(element: Element, project: Project) -> bool:
    """Whether it is a CLT floor, provided that it has the shape of one."""
    if element.left_out or element.is_stair or element.kind in ("space", "object"):
        return False
    if element.kind not in ("slab", "other"):
        # Fabricators' programs export panels as beams, and modellers draw them with any tool.
        if element.solid is None:
            return element.kind == "beam" and named_as_panel(element)
        if not ((_named_clt(element) or is_timber_panel(element)) and lies_flat(element.body)):
            return False
    if element.depth is not None and element.problems and not element.type_name and element.kind == "slab":
        return True  # an analysis program would not say what it is, so it gets a result that says so
    # A rule for everything means every slab, not every object of unknown class.
    rules = [
        rule for rule in rules_for(element, project) if element.kind == "slab" or rule.ids or rule.match.strip("*?")
    ]
    statements = [source.stated for source in (element, element.row, *rules) if source]
    if any(stated.layup or stated.cassette for stated in statements):
        return True
    return named_as_panel(element)


def may_be_listed(element: Element, project: Project) -> bool:
    """Whether it is a floor or a skipped one if it lies flat, whatever its class."""
    if element.kind == "slab" or is_clt(element, project):
        return True
    if element.is_stair:
        return named_as_panel(element)
    if element.kind == "other":
        return any(layer.material.kind == "timber" for layer in element.layers)
    return element.kind != "space" and (is_timber_panel(element) or named_as_panel(element))


def named_as_panel(element: Element) -> bool:
    return _named_clt(element) and _has_room_for_clt(element)


def is_timber_panel(element: Element) -> bool:
    core = core_of(element)
    depth = core.depth or (element.body.depth if element.solid and lies_flat(element.body) else THINNEST_PANEL)
    return bool(core.layers) and core.layers[0].material.kind == "timber" and depth >= THINNEST_PANEL


def lies_flat(body: Solid) -> bool:
    """It has the shape of a floor or a roof."""
    if body.plan.is_empty or body.slope > UPRIGHT:
        return False
    breadth = dimensions(body.plan)[1]  # of a bent rail too, which its thickness gives away
    return breadth >= NARROWEST_FLOOR and min(breadth, 1.5 * thickness_of(body.plan)) >= max(2 * body.depth, 0.3)


def _named_clt(element: Element) -> bool:
    # A designation such as "5s 160 TL" or "5-ply" says CLT; a bare "105-3s" might be anything.
    return mentions("clt", *element.texts) or any(_DESIGNATION.search(text) for text in element.texts)


_DESIGNATION = re.compile(
    r"\b(?:\d{2,3} ?[LC][3-8]s|[3-9]ss? ?\d{2,3} ?[TD][LTQ]|L-\d{2,3}/[3-9]s|\d{3}-\d\ds-\d-T[LT]"
    r"|CL[3-9]/\d{2,3}|[3579][ -]?ply)\b",
    re.IGNORECASE,
)


def _has_room_for_clt(element: Element) -> bool:
    """False for the likes of "Screed on CLT", whose materials are all something else or too thin."""
    core = core_of(element)
    if not core.layers:
        return material_named(element.name).kind not in ("screed", "insulation")
    return _may_be_timber(core.layers[0]) and (core.depth or THINNEST_PANEL) >= THINNEST_PANEL


def _may_be_timber(layer: MaterialLayer) -> bool:
    return layer.material.kind in ("timber", UNKNOWN.kind)


def skipped(element: Element) -> Skipped:
    core = core_of(element)
    material = core.layers[0].material if core.layers else material_named(element.name)
    if material is UNKNOWN:
        material = material_named(f"{element.name} {element.type_name}")
    possible = False
    if element.left_out:
        reason = f"not checked: {LEFT_OUT[element.left_out]}"
    elif element.is_stair:
        reason = "not a floor: it is a stair or a ramp"
    elif mentions("unglued", *element.texts):
        reason = "not CLT: nailed or dowelled panels are out of scope"
    elif material.kind == "timber" and (core.depth or THINNEST_PANEL) >= THINNEST_PANEL:
        depth = f" {core.depth / MM:.0f} mm deep" if core.depth else ""
        possible, reason = (
            True,
            f"possible CLT: timber{depth} that is not named as CLT; a rule with a layup makes it one",
        )
    elif material.kind == "timber":
        reason = "not CLT: timber too thin for a panel"
    elif _named_clt(element) and material.kind == "concrete":
        possible, reason = True, "possible CLT: named as CLT but made of concrete; a rule with a layup makes it one"
    elif material is UNKNOWN:
        reason = "not CLT: material not recognised" if element.layers else "not CLT: no material"
    else:
        reason = f"not CLT: {_main_material(element) or material.kind}"
    return Skipped(element.id, element.name, reason, possible, element.storey, type_label(element))


def _main_material(element: Element) -> str | None:
    kinds = dict.fromkeys(layer.material.kind for layer in element.layers if layer.material is not UNKNOWN)
    return ", ".join(kinds) or None


def type_label(element: Element) -> str:
    """The type's name, or the element's without the number that Revit appends."""
    return element.type_name or re.sub(r":\d+$", "", element.name)


def core_of(element: Element) -> Core:
    return _core(element.layers)


@remembered
def _core(layers: tuple[MaterialLayer, ...]) -> Core:
    """The deepest run of layers that look most like CLT: named so, else timber, else what can bear, else any."""
    tests = (
        lambda layer: mentions("clt", layer.name) and _may_be_timber(layer),
        lambda layer: layer.material.kind == "timber" and (layer.thickness or 1.0) >= THINNEST_PANEL,
        lambda layer: _may_be_timber(layer) and not _is_thinner_than_structure(layer, layers),
    )
    candidates = []
    for test in tests:
        for likely, group in groupby(range(len(layers)), key=lambda i, test=test: test(layers[i])):  # type: ignore[misc]
            if likely:
                candidates.append(_panel_within(layers, list(group)))
        if any(_depth(layers, run) >= THINNEST_PANEL for run in candidates):
            break
    # Plies of plain timber around a thick middle ply belong with it.
    timber = [
        list(group)
        for likely, group in groupby(range(len(layers)), key=lambda i: layers[i].material.kind == "timber")
        if likely
    ]
    candidates += [run for run in timber if len(run) >= 3 and all(_direction(layers[i]) for i in run)]
    if not candidates or max(_depth(layers, run) for run in candidates) < THINNEST_PANEL:
        bearing = [[i] for i, layer in enumerate(layers) if _is_structure(layer)]
        bearing = bearing or [
            [i] for i, layer in enumerate(layers) if layer.material.kind == "concrete" and not layer.thickness
        ]
        candidates += bearing or [[i] for i in range(len(layers))]
    chosen = max(candidates, key=lambda run: _depth(layers, run), default=[])
    return Core(tuple(layers[i] for i in chosen), tuple(layer for i, layer in enumerate(layers) if i not in chosen))


def _is_structure(layer: MaterialLayer) -> bool:
    return layer.material.kind == "concrete" and (layer.thickness or 0.0) >= 2 * THINNEST_PANEL


def _is_thinner_than_structure(layer: MaterialLayer, layers: Sequence[MaterialLayer]) -> bool:
    """A layer of no known material beside a deeper one of concrete is a finish."""
    return any(_is_structure(other) and (other.thickness or 0.0) > (layer.thickness or 0.0) for other in layers)


def _depth(layers: Sequence[MaterialLayer], run: list[int]) -> float:
    return sum(layers[i].thickness or THINNEST_PANEL for i in run)


def _panel_within(layers: Sequence[MaterialLayer], run: list[int]) -> list[int]:
    """Thin layers in a row are plies. A thick layer is a whole panel, and its neighbours are not glued to it."""
    thickest = max(run, key=lambda i: layers[i].thickness or 0.0)
    if len(run) >= 3 and all(_direction(layers[i]) for i in run):
        return run
    return [thickest] if len(run) < 3 or (layers[thickest].thickness or 1.0) > THICKEST_SINGLE_PLY else run


def _direction(layer: MaterialLayer) -> str | None:
    along, across = mentions("along", layer.name), mentions("across", layer.name)
    return None if along == across else "L" if along else "T"


def measured(core: Core, slab_depth: float) -> Core:
    """The core with the depth that the geometry leaves it; the geometry outranks the layers' figures."""
    if core.depth is None:
        known = [layer.thickness for layer in core.others if layer.thickness]
        if len(known) < len(core.others):
            return core
        depth = slab_depth - sum(known)
    elif core.depth > slab_depth + SAME_DEPTH or (len(core.layers) == 1 and not core.others):
        depth = slab_depth
    else:
        others = sum(layer.thickness or 0.0 for layer in core.others)
        only_the_core = abs(core.depth - slab_depth) <= SAME_DEPTH
        if only_the_core or core.depth + others <= slab_depth + SAME_DEPTH:
            return core
        depth = slab_depth - others
    whole = replace(core.layers[0], thickness=depth) if core.layers else MaterialLayer("", depth)
    return Core((whole,), core.others)


def choose_layup(draft: Draft, element: Element, core: Core, slab_depth: float | None) -> tuple[Layup, Origin] | None:
    """Stated plies, then the model's, then a catalogue name of the right depth, then an assumption."""
    depth = core.depth
    found = None if draft.stated.layup else _modelled_layup(draft, element, core)
    if found:
        return found
    if layup := draft.given.layup:
        room = min(filter(None, (depth, slab_depth)), default=layup.depth)
        if layup.depth > room + SAME_DEPTH or (depth and layup.depth < depth - SAME_DEPTH):
            case = "deeper" if layup.depth > room else "thinner"
            draft.add(assumption("layup-differs-from-model", "layup", stated=layup.depth, modelled=room, case=case))
        return layup, draft.origin("layup")
    if depth is None:
        if slab_depth is not None:
            draft.add(obstacle("layers-without-thickness", "layup"))
        return None
    if not THINNEST_PANEL <= depth <= THICKEST_PANEL:
        draft.add(obstacle("impossible-depth", "layup", depth=depth))
        return None
    layup = _guessed_layup(element, core, depth)
    named = next((product.layup for text in element.texts for product in products_in(text)), None)
    name, case = (named.name, "misnamed") if named else ("", "plain")
    draft.add(assumption("layup-assumed", "layup", layup=str(layup), depth=depth, name=name, case=case))
    return layup, "assumed"


def _modelled_layup(draft: Draft, element: Element, core: Core) -> tuple[Layup, Origin] | None:
    depth = core.depth
    if depth is None:
        return None
    directions = "".join(_direction(layer) or "?" for layer in core.layers)
    if len(directions) >= 3 and set(directions) == {"L", "T"}:
        return Layup(tuple(round(layer.thickness or 0.0, 6) for layer in core.layers), directions), "model"
    for text in element.texts:
        for plies in re.findall(r"(?<![\d.])\d{2}(?:\.\d)?[LT]?(?:[-/]\d{2}(?:\.\d)?[LT]?){2,}(?![\d.])", text):
            try:
                layup = parse_layup(plies)
            except InputError:
                continue  # a date or a part number
            if abs(layup.depth - depth) <= SAME_DEPTH:
                return layup, "model"
    for product in (product for text in element.texts for product in products_in(text)):
        plies_agree = len(core.layers) < 3 or all(
            abs((layer.thickness or 0.0) - t) <= MM
            for layer, t in zip(core.layers, product.layup.thicknesses, strict=False)
        )
        if abs(product.layup.depth - depth) <= SAME_DEPTH and plies_agree:
            if product.disputed:
                if draft.given.layup:
                    return None
                draft.add(assumption("layup-disputed", "layup", name=product.layup.name, layup=str(product.layup)))
            return product.layup, "assumed" if product.disputed else "catalogue"
    return None


def _guessed_layup(element: Element, core: Core, depth: float) -> Layup:
    thicknesses = tuple(round(layer.thickness or 0.0, 6) for layer in core.layers)
    if len(thicknesses) >= 3 and len(thicknesses) % 2 and min(thicknesses) >= THINNEST_PLY:
        return Layup(thicknesses, alternating(len(thicknesses)))
    count = re.search(r"(?<!\d)0?([3579])(?:[ -]?ply|ss?|[ -]?layer)\b|\bCL([3579])/", " ".join(element.texts), re.I)
    plies = int(count[1] or count[2]) if count else None
    return assumed_layup(round(depth, 4), plies if plies and 15 * MM <= depth / plies <= THICKEST_SINGLE_PLY else None)


def grades_of(element: Element, core: Core) -> list[str]:
    """Grades in the core's materials, else in the type's name. A slab's own name often holds a grid or level code."""
    in_materials = grades_named(*(layer.name for layer in core.layers))
    return in_materials or (grades_named(element.type_name) if product_named(element.type_name) is None else [])
