"""Finds the panel in the body of a slab, without what exporters leave around it."""

from dataclasses import replace
from itertools import accumulate

import numpy as np

from .elements import Element, MaterialLayer
from .idealised import upright
from .recognition import THINNEST_PANEL, core_of
from .shapes import TOLERANCE
from .solid import Solid

SKIN = 0.01  # m; an opening that leaves less was meant to go through


def tidied(slab: Element) -> Element:
    """A level slab whose core has one outline becomes a prism of that outline. A true recess or step stays."""
    if slab.solid is None or slab.body.is_prism or slab.body.slope > 0.01 or slab.body.plan.is_empty:
        return slab
    body = _without_stray_faces(slab.body)
    if not body.is_prism:
        levels = np.unique(body.triangles[..., 2].round(4))
        for low, high in _core_heights(slab, body):
            within = levels[(levels > low + SKIN) & (levels < high - SKIN)]
            outline = body.section((low + high) / 2)
            if not len(within) and outline.area > 0.5 * body.plan.area:
                # Edges may lean or be chamfered, but not so far as to be a slope.
                ends = body.section(low + SKIN), body.section(high - SKIN)
                if all(abs(end.area / outline.area - 1) < 1e-3 for end in ends):
                    layers = _with_thicknesses(slab, high - low, body.height)
                    return replace(slab, solid=upright(outline, body.bottom, body.height), layers=layers)
    return replace(slab, solid=body)


def _without_stray_faces(body: Solid) -> Solid:
    """Upright faces that reach above or below all others enclose nothing."""
    z = body.triangles[..., 2]
    spanning = z[np.abs(body.form.normals[:, 2]) > 1e-8]
    kept = (z.min(axis=1) >= spanning.min() - TOLERANCE) & (z.max(axis=1) <= spanning.max() + TOLERANCE)
    return body if kept.all() or np.ptp(spanning) < SKIN else Solid(body.triangles[kept])


def _core_heights(slab: Element, body: Solid) -> list[tuple[float, float]]:
    """Where the core may lie. Exporters list layers from the top or from the bottom."""
    core, thicknesses = core_of(slab), [layer.thickness or 0.0 for layer in slab.layers]
    found = [(body.bottom, body.top)]
    if core.others and core.depth and abs(sum(thicknesses) - body.height) < SKIN:
        before = [0.0, *accumulate(thicknesses)][slab.layers.index(core.layers[0])]
        found += [(low, low + core.depth) for low in (body.top - before - core.depth, body.bottom + before)]
    elif core.others and not any(thicknesses):  # finishes lie on top, and may stop at the walls
        levels = body.triangles[..., 2]
        lowest = float(levels[levels > body.bottom + SKIN].min())
        found += [(body.bottom, lowest)] * (lowest - body.bottom >= max(2 * THINNEST_PANEL, body.height / 3))
    return found


def _with_thicknesses(slab: Element, depth: float, height: float) -> tuple[MaterialLayer, ...]:
    """Where the model gives none, the other layers share what the core leaves."""
    core = core_of(slab)
    if any(layer.thickness for layer in slab.layers) or not core.others or depth > height - SKIN:
        return slab.layers
    own, other = depth / len(core.layers), (height - depth) / len(core.others)
    return tuple(replace(layer, thickness=round(own if layer in core.layers else other, 4)) for layer in slab.layers)
