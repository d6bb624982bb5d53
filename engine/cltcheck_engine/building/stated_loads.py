"""Stated line and point loads that stand for no body of the model, on their way down the building."""

from collections.abc import Iterator

import numpy as np

from ..analysis.beam import Array
from .carried import acts_as
from .path.members import CASES, HEAVIEST, PERMANENT
from .path.takedown import parted_of
from .shapes import areas_of, common, extents
from .sites import Site
from .spots import spots_of

_FIELDS = {"line_load": "wall", "point_load": "column"}  # and what each stands for
_BREADTH = 0.1  # m, of the band that stands for a line across the slab


def only_stated(site: Site) -> Iterator[tuple[Array, Array]]:
    """The points and forces of each. One with no position stands in the middle of the slab."""
    for field, kind in _FIELDS.items():
        if not (value := getattr(site.draft.stated, field)) or _replaces_a_body(site, field, kind):
            continue
        points, lengths = _across(site, getattr(site.draft.given, f"{field}_position"))
        if kind == "column":
            points, lengths = points.mean(axis=0)[None], np.ones(1)
        forces = np.zeros((len(points), CASES))
        forces[:, PERMANENT] = forces[:, HEAVIEST][:, PERMANENT] = value * lengths
        yield points, forces


def _replaces_a_body(site: Site, field: str, kind: str) -> bool:
    """On it, or on another zone of its slab for which the load is stated too."""
    zones = (one.member for one in site.siblings if one.framing and getattr(one.draft.given, field) is not None)
    return any(one.has_placed and acts_as(one.delivery.source) == kind for zone in zones for one in parted_of(zone))


def _across(site: Site, position: float | None) -> tuple[Array, Array]:
    """Points of the model on a line across the span, and the length that each stands for."""
    assert site.framing
    layout, plan = site.framing.layout, site.slab.body.plan
    (start, end), across = extents(plan, layout.frame.angle, layout.frame.origin)
    first = layout.cuts[0].piece.bearings[0].centre if layout.cuts else start
    at = (start + end) / 2 if position is None else min(max(first + position, start + _BREADTH / 2), end - _BREADTH / 2)
    band = layout.frame.rectangle((at - _BREADTH / 2, at + _BREADTH / 2), across)
    on_slab = areas_of(common(plan, band))
    spots = spots_of(band if on_slab.is_empty else on_slab)
    return site.view.lifted(np.column_stack([spots.points, 0 * spots.areas]))[:, :2], spots.areas / _BREADTH
