"""The area loads on one slab: what lies all over it is its dead, live or snow load, and the rest acts where it lies."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import cos, sin
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...analysis.beam import Array
from ...assembly.loads import ASSUMED_DEAD_LOAD, ASSUMED_SNOW_LOAD
from ...constants import KN
from ..actions import AppliedLoad, Case, Linear
from ..elements import Element
from ..shapes import areas_of, common, grown, polygons

CaseKind = Literal["permanent", "live", "snow", "other"]  # `other` is wind, earthquake and the like
_FIELDS: dict[CaseKind, str] = {"permanent": "dead_load", "live": "live_load", "snow": "snow_load"}
# The most that the unloaded rest of a slab gets, where loads cover most of it: what would be assumed for all of it.
_ON_THE_REST = {"permanent": ASSUMED_DEAD_LOAD, "live": 2 * KN, "snow": ASSUMED_SNOW_LOAD}
SLIVER = 0.02  # m; a narrower gap between loads is a slip of the drawing
LEAST_PRESSURE = 0.5  # N/m2


class LoadCase(NamedTuple):
    name: str
    kind: CaseKind
    use: str | None = None
    exclusive_group: str = ""  # whose cases never act together


class BookedLoad(NamedTuple):
    name: str
    case: LoadCase
    load: AppliedLoad


class _Tile(NamedTuple):
    """A part of a slab on which the same loads lie."""

    plan: BaseGeometry
    entries: list[BookedLoad]
    size: Linear


def where_positive(plan: BaseGeometry, size: Linear) -> BaseGeometry:
    corners = shapely.get_coordinates(plan)
    if not len(corners) or (values := size.at(corners)).min() >= 0:
        return plan
    if values.max() <= 0:
        return shapely.Polygon()
    slope = np.array(size[1:])
    start = corners[0] - values[0] * slope / (slope @ slope)
    uphill = slope / np.hypot(*slope) * 2 * plan.length
    aside = uphill[::-1] * (-1, 1)
    return areas_of(common(plan, shapely.Polygon(start + np.array([aside, aside + uphill, uphill - aside, -aside]))))


def even_and_uneven(slab: Element, patches: Sequence[BookedLoad]) -> tuple[dict[str, Any], list[BookedLoad]]:
    """The fields that the loads state, and the patches that come on top of those."""
    body, stated, uneven = slab.body, dict[str, Any](), list[BookedLoad]()
    # The body of a sloping slab reaches a little beyond its outline.
    sliver = SLIVER + body.depth * sin(body.slope) / 2
    for kind, field in _FIELDS.items():
        pieces = list(_pieces(body.plan, [patch for patch in patches if patch.case.kind == kind]))
        real = [piece for piece in pieces if not grown(piece.plan, -sliver / 2).is_empty]
        loaded = [piece for piece in real if piece.entries]
        even = 0.0
        if sum(piece.plan.area for piece in loaded) > body.plan.area / 2:
            even = max(min(float(_at_corners(piece.size, piece.plan).min()) for piece in loaded), 0.0)
            even = even if len(loaded) == len(real) else min(even, _ON_THE_REST[kind])
            # A dead load is per square metre of the slope, and the others per square metre of plan.
            stated[field] = round(even * (cos(body.slope) if kind == "permanent" else 1.0), 6)
            if kind == "live" and (use := _use_of(loaded, body.plan.area)):
                stated["use"] = use
        uneven += _beyond(even, [piece for piece in pieces if piece.entries])
    return stated, uneven


def _at_corners(size: Linear, plan: BaseGeometry) -> Array:
    return size.at(shapely.get_coordinates(plan))


def _pieces(plan: BaseGeometry, patches: Sequence[BookedLoad]) -> Iterator[_Tile]:
    if not (patches := [patch for patch in patches if not patch.load.plan.is_empty]):
        return
    plans = [patch.load.plan for patch in patches]
    borders = shapely.union_all([one.boundary for one in dict.fromkeys([plan, *plans])], grid_size=1e-5)
    tree = shapely.STRtree(plans)
    for part in shapely.get_parts(shapely.polygonize(shapely.get_parts(borders))):
        if plan.contains(inside := part.representative_point()):
            entries = [patches[i] for i in sorted(tree.query(inside, "within").tolist())]
            yield _Tile(part, entries, _together(entries, part))


def _together(entries: Sequence[BookedLoad], plan: BaseGeometry) -> Linear:
    """Cases add up, but of those that exclude each other only the largest acts."""
    groups: dict[str, dict[str, Array]] = defaultdict(lambda: defaultdict(lambda: np.zeros(3)))
    for _, case, load in entries:
        groups[case.exclusive_group][case.name if case.exclusive_group else ""] += load.size
    total = np.zeros(3)
    for cases in groups.values():
        sizes = list(cases.values())
        values = np.array([_at_corners(Linear(*size), plan) for size in sizes])
        largest = int(values.mean(axis=1).argmax())
        total += sizes[largest] + ((values - values[largest]).max(), 0.0, 0.0)
    return Linear(*total.tolist())


def _use_of(loaded: Sequence[_Tile], area: float) -> str | None:
    """Of the uses that load most of the slab, storage comes first and a roof last."""
    areas, forces = defaultdict[str, float](float), defaultdict[str, float](float)
    for plan, entries, _ in loaded:
        for use in {case.use for _, case, _ in entries if case.use}:
            areas[use] += plan.area
            forces[use] += plan.area * sum(_at_corners(e.load.size, plan).mean() for e in entries if e.case.use == use)
    uses = sorted(use for use in areas if areas[use] > area / 2) or sorted(areas)
    return max(uses, key=lambda use: (use == "storage", use != "roof", forces[use]), default=None)


def _beyond(even: float, pieces: Sequence[_Tile]) -> Iterator[BookedLoad]:
    """Each is named after its loads, but for those that lie on every piece alike."""
    everywhere = set.intersection(*({entry.name for entry in piece.entries} for piece in pieces)) if pieces else set()
    alike: dict[tuple[str, Case, Linear], list[_Tile]] = defaultdict(list)
    for piece in pieces:
        size = piece.size._replace(at_origin=round(piece.size.at_origin - even, 6))
        if _at_corners(size, piece.plan).max() > LEAST_PRESSURE:
            own = [e for e in piece.entries if e.name not in everywhere or any(e.load.size[1:])] or piece.entries
            case = "stored" if any(entry.load.case == "stored" for entry in own) else own[0].load.case
            alike[" + ".join(dict.fromkeys(entry.name for entry in own)), case, size].append(piece)
    for (name, case, size), some in alike.items():
        first, plan = some[0].entries[0], shapely.union_all([piece.plan for piece in some])
        for part in polygons(areas_of(plan)):
            yield BookedLoad(name, first.case, first.load._replace(case=case, plan=part, size=size))
