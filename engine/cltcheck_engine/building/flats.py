"""Which flat bodies span, and which only cover a slab."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from ..memo import remembered
from .elements import Element, Kind, MaterialLayer, Surroundings
from .guard import Troubles
from .materials import structural_layer
from .shapes import GAP, areas_of, common
from .solid import Solid
from .spots import spots_of

DEEPEST_FINISH = 0.35  # m of unmodelled build-up, or of void under a raised floor
CEILING_VOID = 1.5


def settled_flats(
    elements: Sequence[Element], floors: Container[Element], troubles: Troubles
) -> dict[Element, Element]:
    """The flat bodies whose kind changes. One that lies on a slab or lines its underside is a covering."""
    flats = [one for one in elements if one.kind in ("slab", "covering") and not one.body.plan.is_empty]
    surroundings, changed, ceilings = Surroundings(flats), {}, set()
    for flat in sorted(flats, key=lambda flat: flat.body.bottom):
        if flat.is_stair or flat.role == "bearing":
            continue
        if flat in floors:
            with troubles.guard(flat):
                if _lies_on_a_deck(flat, floors, surroundings):
                    changed[flat] = replace(flat, kind="covering", layers=(MaterialLayer("CLT", flat.body.depth),))
            continue
        body = flat.body
        near = surroundings.near(body.plan, body.bottom - DEEPEST_FINISH, body.top + CEILING_VOID, "slab", "covering")
        near = [other for other in near if other is not flat and not other.is_stair]
        kind: Kind = "object" if flat.kind == "covering" and not _is_roofing(flat) else "slab"
        structure = (other for other in near if other in floors or not _is_lining(other))
        with troubles.guard(flat):
            if _share_facing(flat, (other for other in near if other not in ceilings), DEEPEST_FINISH) >= 0.5:
                kind = "covering"
            elif _is_lining(flat) and _share_facing(flat, structure, -CEILING_VOID) >= 0.5:
                kind = "covering"
                ceilings.add(flat)
        if kind != flat.kind:
            changed[flat] = replace(flat, kind=kind)
    return changed


def _lies_on_a_deck(floor: Element, floors: Container[Element], surroundings: Surroundings) -> bool:
    """Such as a topping on planks, which a rule has made CLT with them."""
    body = floor.body
    near = (
        one for one in surroundings.near(body.plan, body.bottom - GAP, body.bottom + GAP, "slab") if one is not floor
    )
    decks = (
        one
        for one in near
        if one in floors or (structural_layer(one).material.kind == "concrete" and one.body.depth >= 0.1)
    )
    area = 0.0
    for deck in (deck.body for deck in decks if body.top > deck.body.top + GAP / 2):
        if not (overlap := areas_of(common(body.plan, deck.plan))).is_empty:
            spots = spots_of(overlap)
            area += spots.areas[abs(body.heights(spots.points)[0] - deck.heights(spots.points)[1]) <= GAP].sum()
    return bool(area > 0.8 * body.plan.area)


def _is_lining(flat: Element) -> bool:
    return flat.kind == "covering" or not structural_layer(flat).material.bears or flat.body.depth < 0.04


def _is_roofing(covering: Element) -> bool:
    """As against a ceiling whose slab is missing: boards, tiles and the like are walked or snowed on."""
    kinds = {layer.material.kind for layer in covering.layers}
    return covering.is_roof or not kinds <= {"plaster", "plasterboard", "insulation", "framing", "air", "unknown"}


def gap_between(upper: Solid, lower: Solid) -> float:
    """The usual clear height between two flat bodies where their plans overlap."""
    if upper.is_level and lower.is_prism:
        return upper.bottom - lower.top
    return _usual_gap(upper, lower)


@remembered
def _usual_gap(upper: Solid, lower: Solid) -> float:
    if (overlap := areas_of(common(upper.plan, lower.plan))).is_empty:
        return np.inf
    points = spots_of(overlap).points
    gaps = upper.heights(points)[0] - lower.heights(points)[1]
    return float(median(gaps[~np.isnan(gaps)].tolist() or [np.inf]))


def lies_over(upper: Solid, lower: Solid, reach: float) -> bool:
    """A finish may be drawn some way into its slab, but a neighbour or a copy at the same level lies on nothing."""
    return -max(lower.depth - GAP / 2, 0.0) - 1e-3 < gap_between(upper, lower) <= reach and (
        upper.top > lower.top + 1e-3 and upper.bottom > lower.bottom + 1e-3
    )


def _share_facing(flat: Element, others: Iterator[Element], reach: float) -> float:
    """Of its plan, that lies within reach over the others, or with a negative reach, under them."""
    body = flat.body
    pairs = ((other.body, (body, other.body) if reach > 0 else (other.body, body)) for other in others)
    areas = (
        common(body.plan, other.plan).area for other, (upper, lower) in pairs if lies_over(upper, lower, abs(reach))
    )
    return float(sum(areas) / body.plan.area)
