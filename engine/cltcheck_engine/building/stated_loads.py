"""Stated line and point loads that stand for no body of the model, on their way down the building."""

from collections.abc import Iterator

import numpy as np

from ..analysis.beam import Array
from .carried import acts_as
from .path.members import CASES, HEAVIEST, PERMANENT
from .shapes import areas_of, common, extents
from .sites import Site
from .spots import spots_of

_BREADTH = 0.1  # m, of the band that stands for a line across the slab


def only_stated(site: Site) -> Iterator[tuple[Array, Array]]:
    """The points and forces of each. One with no position stands in the middle of the slab."""
    stated, given = site.draft.stated, site.draft.given
    for kind, value, position in (
        ("wall", stated.line_load, given.line_load_position),
        ("column", stated.point_load, given.point_load_position),
    ):
        if not value or _stands_on(site, kind):
            continue
        points, lengths = _across(site, position)
        if kind == "column":
            points, lengths = points.mean(axis=0)[None], np.ones(1)
        forces = np.zeros((len(points), CASES))
        forces[:, PERMANENT] = forces[:, HEAVIEST][:, PERMANENT] = value * lengths
        yield points, forces


def _stands_on(site: Site, kind: str) -> bool:
    """Whether a wall or a column does, whose load the stated one replaces."""
    if any(one.has_placed and acts_as(one.delivery.source) == kind for one in site.member.parted):
        return True
    others = {one.real for one in site.siblings if one is not site}
    return any(one.kind == kind and others.intersection(member.holders) for one, member in site.path.members.items())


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
