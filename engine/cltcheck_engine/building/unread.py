"""What might load a floor without anybody knowing."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..findings import assumption, obstacle
from .elements import MEMBERS, Element, ids_of, names_of
from .shapes import GAP
from .sites import Site
from .solid import Solid
from .vocabulary import mentions

NEAR = 0.5  # m between a floor and the origin of an element that may stand on it


class Unread(NamedTuple):
    broken: Sequence[Element]  # without a body, or with one on which the load path failed
    unheld: Mapping[Element, list[Element]]  # those whose supports the model lacks, by what is beneath them

    def declare(self, site: Site) -> None:
        if (body := site.real.solid) is None:
            return
        if trouble := site.path.troubles.get(site.real):
            error, _, message = trouble.partition(": ")
            site.draft.add(obstacle("geometry-not-understood", error=error, message=message))
        for one in self.broken:
            if (
                _may_stand_on(one, body)
                if one.solid is None
                else one in site.path.troubles and _is_over(one.body, body)
            ):
                kind = one.kind if one.kind in ("slab", "covering", *MEMBERS) else "object"
                site.draft.add(assumption("element-without-geometry", kind=kind, name=one.label).about(one.id))
        if above := [one for one in self.unheld.get(site.real, ()) if one.role != "bearing"]:
            site.draft.add(assumption("unheld-above", names=names_of(above)).about(*ids_of(above)))


def _may_stand_on(element: Element, slab: Solid) -> bool:
    """A slab of CLT is reported itself, and lies beside another rather than on it."""
    is_near = element.level is None or slab.bottom - NEAR <= element.level <= slab.top + NEAR
    return is_near and not (element.kind == "slab" and mentions("clt", *element.texts))


def _is_over(body: Solid, slab: Solid) -> bool:
    apart = np.maximum(np.subtract(body.low, slab.high), np.subtract(slab.low, body.high))
    return body is not slab and body.top >= slab.bottom - GAP and bool(apart[:2].max() <= GAP)
