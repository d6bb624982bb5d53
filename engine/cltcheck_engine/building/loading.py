"""A slab's area loads as the model shows them: finishes, ceilings, light partitions, and the spaces above."""

from collections.abc import Iterable
from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry

from ..assembly.loads import Buildup
from ..constants import GRAVITY
from .elements import Element, MaterialLayer
from .path.members import PERMANENT, Member
from .path.takedown import SMALL_PATCH, line_load_of
from .shapes import GAP, TOLERANCE, common, merged
from .vocabulary import UNKNOWN
from .weights import is_stud_block, layers_of

LIGHTEST_SHARE = 0.7  # of a density from our table that a real material may have
PARTITION_SPREAD = 0.4  # 1/m: EN 1991-1-1 6.3.1.2 gives 1.2 kN/m2 for 3 kN/m
CEILING_KINDS = ("plaster", "plasterboard")


@dataclass(slots=True)
class _AreaLoad:
    """Area loads of some layers."""

    nominal: float = 0.0
    lightest: float = 0.0


class _Scales:
    """Weighs layers, and remembers which densities it had to guess."""

    def __init__(self) -> None:
        self.guessed: set[str] = set()

    def weigh(self, layers: Iterable[MaterialLayer]) -> _AreaLoad:
        weight = _AreaLoad()
        for layer in layers:
            density, share = layer.density, 1.0
            if density is None:
                density, share = layer.material.density, 0.0 if layer.material is UNKNOWN else LIGHTEST_SHARE
                if density:
                    self.guessed.add(f"{layer.name or 'unnamed material'} ({density:g} kg/m3)")
            load = density * GRAVITY * (layer.thickness or 0.0)
            weight.nominal += load
            weight.lightest += share * load
        return weight

    def weigh_covering(self, covering: Element) -> _AreaLoad:
        if covering.weight is None:
            return self.weigh(layers_within(covering, covering.body.depth))
        return _AreaLoad(*[covering.weight / covering.body.plan.area] * 2)


def layers_within(element: Element, depth: float) -> tuple[MaterialLayer, ...]:
    """An element's layers; where their thicknesses are missing, its heaviest material fills the depth."""
    layers = element.layers or (MaterialLayer(element.name),)
    if all(layer.thickness for layer in layers) and (len(layers) > 1 or depth < 2 * TOLERANCE):
        return layers
    heaviest = max(layers, key=lambda layer: layer.density or layer.material.density)
    return (MaterialLayer(heaviest.name, round(depth, 4), heaviest.density),)


def coverings_of(slab: Member, way: str) -> list[Element]:
    """Those that rest on it, or that hang from it, as part of its dead load."""
    smeared = (one.delivery for one in slab.parted if one.has_smeared)
    return [one.source for one in smeared if one.source.kind == "covering" and one.contact.way == way]


def weight_of_layers(layers: Iterable[MaterialLayer]) -> float:
    return _Scales().weigh(layers).nominal


def find_buildup(slab: Member, own_layers: tuple[MaterialLayer, ...]) -> Buildup:
    outline, scales = slab.element.body.plan, _Scales()
    finishes, hanging = coverings_of(slab, "rests"), coverings_of(slab, "hangs")
    below = [layer for layer in own_layers if layer.material.kind in CEILING_KINDS]
    above = [layer for layer in own_layers if layer not in below]
    on_top, covered = _spread(outline, finishes, scales)
    under, _ = _spread(outline, hanging, scales)
    own_top, own_under = scales.weigh(above), scales.weigh(below)
    smeared = _partitions(slab, scales)
    screeds = [other for other in finishes if _has_screed(layers_within(other, 0.0))]
    return Buildup(
        finishes=round(own_top.nominal + on_top.nominal, 1),
        ceilings=round(own_under.nominal + under.nominal, 1),
        partitions=round(smeared, 1),
        lightest=round(sum(weight.lightest for weight in (own_top, own_under, on_top, under)), 1),
        has_finishes=(bool(above) or covered >= 0.5) and all(layer.thickness for layer in own_layers),
        has_screed=_has_screed(above) or _share(outline, screeds) >= 0.75,
        guessed=tuple(sorted(scales.guessed)),
    )


def _has_screed(layers: Iterable[MaterialLayer]) -> bool:
    return any(layer.material.kind in ("screed", "concrete") for layer in layers)


def _share(outline: BaseGeometry, elements: list[Element]) -> float:
    return float(common(outline, merged(*(e.body.plan for e in elements))).area / outline.area)


def _spread(outline: BaseGeometry, elements: list[Element], scales: _Scales) -> tuple[_AreaLoad, float]:
    """The heaviest stack over a tenth of the slab, as if it covered all; the lightest is the true average."""
    patches = [(common(outline, element.body.plan), element) for element in elements]
    weighed = [(plan, scales.weigh_covering(element)) for plan, element in patches if plan.area > GAP]
    if not weighed:
        return _AreaLoad(), 0.0
    stacks = [
        sum(weight.nominal for other, weight in weighed if common(other, plan).area >= least)
        for plan, _ in weighed
        if plan.area >= (least := SMALL_PATCH * outline.area)
    ]
    average = sum(plan.area * weight.nominal for plan, weight in weighed) / outline.area
    lightest = sum(plan.area * weight.lightest for plan, weight in weighed) / outline.area
    covered = _share(outline, elements)
    # Finishes stop at the walls; that does not make the floor between them lighter.
    return _AreaLoad(max([average, *stacks]), lightest / covered if covered > 0.8 else lightest), covered


def _partitions(slab: Member, scales: _Scales) -> float:
    """Light walls and objects, spread over the slab, but no less than the code's allowance for the heaviest wall."""
    total = heaviest = 0.0
    for delivery, smeared in ((one.delivery, one.smeared) for one in slab.parted if one.has_smeared):
        if (source := delivery.source).kind != "covering":
            total += float(delivery.forces[smeared, PERMANENT].sum())
            if source.kind != "wall" or (smeared.sum() < 2 and not smeared.all()):
                continue
            heaviest = max(heaviest, line_load_of(source))
            if source.weight is None and is_stud_block(source):
                scales.guessed.add("partitions without layers (0.5 kN/m2 of wall)")
            elif source.weight is None:
                scales.weigh(layers_of(source))
    return max(total / slab.element.body.plan.area, PARTITION_SPREAD * heaviest)
