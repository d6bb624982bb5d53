"""What other elements put on a floor, as its strips and its plate take it."""

from collections.abc import Iterator
from itertools import pairwise
from math import cos, pi, sin, sqrt
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..analysis.beam import Array, field_edges
from ..analysis.spreading import WIDEST_SPREAD
from ..constants import GRAVITY
from ..findings import Finding, assumption
from ..inputs.draft import Draft
from ..model.floor import LocalLoad, PointLoad
from ..model.plate import Actions, Patch, Placement
from .elements import Element, ids_of, names_of
from .layout import Cut, Layout
from .path.members import CASES, HEAVIEST, LIKELY, LIVE, PERMANENT, RANGES, STORED, Delivery, Doubts, Member
from .shapes import common, extent, polygons
from .slopes import View
from .spots import Flags

STEP = 0.25  # m along a strip, within which loads are one
NEGLIGIBLE = 1.0  # N
MOST_LANES = 80
_AS_ACTIONS = np.eye(CASES // 2, 3)
_AS_ACTIONS[STORED, [PERMANENT, LIVE]] = 1.0, -0.9


class Footprint(NamedTuple):
    """The part of a wall, a column, or a line or point load that stands on the slab with nothing beneath it."""

    is_point: bool
    plan: BaseGeometry


class _Brought(NamedTuple):
    delivery: Delivery
    chosen: Flags
    forces: Array


def as_actions(forces: Array, cases: slice) -> Array:
    """Permanent, live and snow. Stored goods creep and weigh as permanent load; a tenth stays live, for its factor."""
    return np.asarray(forces[..., cases] @ _AS_ACTIONS)


def figure(value: float) -> float:
    """Without the digits that would keep equal floors from being checked as one."""
    return float(f"{value:.4g}")


class Carried:
    def __init__(self, slab: Member, view: View, draft: Draft) -> None:
        self._view, self._slab = view, slab
        self.standing: list[Footprint] = []  # those whose load is stated instead
        self._loads: list[_Brought] = []
        self.doubts: Doubts = {}
        self._replaced: dict[tuple[Footprint, ...], float] = {}  # the computed load, of all load cases at one place
        stated = {"wall": ("line_load", draft.given.line_load), "column": ("point_load", draft.given.point_load)}
        for parted in sorted(slab.parted, key=lambda one: one.delivery.source.id):
            delivery, placed = parted.delivery, parted.placed
            if not (
                parted.has_placed or (parted.has_smeared and (delivery.source.kind != "covering" or delivery.doubts))
            ):
                continue
            field, value = stated.get(acts_as(delivery.source), ("", None))
            if delivery.source.loads and value is not None and getattr(draft.stated, field) is None:
                value = None  # a default only fills a gap
            if value is not None and np.abs(delivery.forces[placed]).sum() > NEGLIGIBLE:
                self._replace(delivery, placed, draft, field, value)
                continue
            forces = np.maximum(delivery.forces, 0.0) * placed[:, None]
            if draft.stated.dead_load is None and delivery.source.kind != "covering":
                # What a light partition may weigh or carry beyond its part of the dead load.
                surplus = delivery.forces[:, HEAVIEST] - delivery.forces[:, LIKELY]
                forces[:, HEAVIEST] += np.maximum(surplus, 0.0) * parted.smeared[:, None]
            elif parted.has_smeared and (delivery.source, "carries") in delivery.doubts:
                forces[:, HEAVIEST] += delivery.forces[:, HEAVIEST] * parted.smeared[:, None]
            if (chosen := forces.sum(axis=1) > NEGLIGIBLE).any():
                self._loads.append(_Brought(delivery, chosen, forces[chosen]))
                is_placed = forces[:, LIKELY].any()
                self.doubts |= {key: 1.0 * is_placed for key in delivery.doubts if is_placed or key[1] in RANGES}

    def _replace(self, delivery: Delivery, placed: Flags, draft: Draft, field: str, value: float) -> None:
        spots, source = delivery.contact.spots, delivery.source
        parts = polygons(self._view.shape(common(delivery.contact.region, spots.cells(placed))))
        kind = acts_as(source)
        footprints = tuple(Footprint(kind == "column", part) for part in parts)
        if footprints not in self._replaced:
            self.standing += footprints
        size = placed.sum() * spots.length if kind == "wall" else 1.0
        cases = HEAVIEST if source.loads else LIKELY
        computed = self._replaced.get(footprints, 0.0) + float(delivery.forces[placed, cases][:, :STORED].sum() / size)
        self._replaced[footprints] = computed
        if value < 0.95 * computed:
            conflict = assumption(
                "load-below-model", field, stated=value, modelled=figure(computed), name=source.label, case=kind
            )
            draft.add(conflict.about(source.id))

    def __bool__(self) -> bool:
        return bool(self._loads)

    def total(self, cases: slice = LIKELY) -> Array:
        return np.asarray(sum((load.forces[:, cases].sum(axis=0) for load in self._loads), np.zeros(CASES // 2)))

    def actions(self, cases: slice) -> Actions:
        return Actions(
            *(figure(sum(as_actions(load.forces, cases)[:, i].sum() for load in self._loads)) for i in range(3))
        )

    def point_loads(self, cases: slice) -> tuple[PointLoad, ...]:
        posts = {
            PointLoad(
                Actions(*map(figure, as_actions(load.forces, cases).sum(axis=0))),
                round(sqrt(load.delivery.contact.region.convex_hull.area), 3),
            )
            for load in self._loads
            if load.delivery.source.kind == "column" and load.delivery.contact.way == "rests"
        }
        has_feet = self._slab.element.depth is None  # the members of an analysis model have no true contact areas
        return *map(PointLoad, self._applied_point_loads(cases)), *sorted(posts if has_feet else ())

    def _applied_point_loads(self, cases: slice) -> tuple[Actions, ...]:
        """Those of an analysis model at one place add up. The greatest in all, and of each kind."""
        by_place: dict[tuple[float, ...], Array] = {}
        for load in filter(_is_point_load, self._loads):
            place = tuple(self._points(load).mean(axis=0).round(1))
            by_place[place] = by_place.get(place, 0.0) + as_actions(load.forces, cases).sum(axis=0)
        if not by_place:
            return ()
        forces = np.array(list(by_place.values()))
        worst = {forces.sum(axis=1).argmax(), *forces.argmax(axis=0)}
        return tuple(sorted({Actions(*map(figure, forces[i])) for i in worst if forces[i].any()}))

    def _points(self, load: _Brought) -> Array:
        return self._view.points(load.delivery.contact.spots.points[load.chosen])

    def on_strip(
        self, layout: Layout, cut: Cut, sharing: float, cases: slice
    ) -> list[tuple[float, tuple[LocalLoad, ...]]]:
        """Each lane that may govern, and its loads. `sharing` is the width that bends with a point load."""
        frame, piece = layout.frame, cut.piece
        axes = np.array([(cos(frame.angle), sin(frame.angle)), (-sin(frame.angle), cos(frame.angle))])
        u, v = axes @ (np.concatenate([self._points(load) for load in self._loads]) - frame.origin).T
        forces = as_actions(np.concatenate([load.forces for load in self._loads]), cases)
        forces *= ((u > piece.start - STEP) & (u < piece.end + STEP))[:, None]
        widths = [
            np.full(len(load.forces), abs(load.delivery.contact.spots.cell @ axes[1]).sum()) for load in self._loads
        ]
        halves, edges = (
            np.concatenate(widths) / 2,
            extent(self._view.seen(self._slab.element).body.plan, frame.angle + pi / 2, frame.origin),
        )
        lanes = np.unique(np.clip(v, cut.low, cut.high).round(4))
        lanes = lanes[:: len(lanes) // MOST_LANES + 1, None]

        def per_metre(width: float) -> Array:
            """Of each load in each lane. A free edge cuts the width short, but not below that which resists."""
            least = min(WIDEST_SPREAD, sharing, edges[1] - edges[0])
            low = np.clip(lanes - width / 2, edges[0], edges[1] - least)
            high = np.maximum(np.minimum(lanes + width / 2, edges[1]), low + least)
            return np.asarray(
                np.clip(np.minimum(high, v + halves) - np.maximum(low, v - halves), 0, None)
                / (2 * halves * (high - low))
            )

        bending = per_metre(sharing)
        resisting = per_metre(min(WIDEST_SPREAD, sharing))
        u = u - piece.bearings[0].centre
        effects = [(resisting + bending) @ (forces.sum(axis=1) * arms) for arms in _arms(u, cut)]
        chosen: list[int] = []
        for effect in effects:
            if not any(effect[lane] >= 0.999 * effect.max() for lane in chosen):
                chosen.append(int(effect.argmax()))
        goods = np.concatenate([load.forces[:, cases][:, STORED] * _is_use(load) for load in self._loads])
        # A point load of an analysis model has no footprint, and deflects the strip as a stated one does.
        is_point = np.concatenate([np.full(len(load.forces), _is_point_load(load)) for load in self._loads])
        sagging = np.where(is_point, resisting, bending)
        return [(float(lanes[i, 0]), _along(u, forces, goods, resisting[i], bending[i], sagging[i])) for i in chosen]

    def patches(self, placement: Placement, cases: slice, with_uses: bool = True) -> tuple[Patch, ...]:
        found = []
        for load in (load for load in self._loads if with_uses or not _is_use(load)):
            forces = as_actions(load.forces, cases)
            if (total := forces.sum()) > NEGLIGIBLE:
                x, y = np.round(placement.local(*self._points(load).T), 3).tolist()
                spots = tuple(sorted(zip(x, y, map(figure, forces.sum(axis=1) / total), strict=True)))
                found.append(Patch(Actions(*map(figure, forces.sum(axis=0))), spots))
        return tuple(sorted(found))

    def masses(self, placement: Placement, cases: slice) -> list[tuple[float, float, float]]:
        patches = self.patches(placement, cases, with_uses=False)
        return [(x, y, figure(share * force.permanent / GRAVITY)) for force, spots in patches for x, y, share in spots]


def acts_as(source: Element) -> str:
    """A stated `line_load` or `point_load` replaces a model's own, as it does a wall's or a column's."""
    return {"line": "wall", "point": "column"}.get(source.loads[0].shape, "") if source.loads else source.kind


def _is_point_load(load: _Brought) -> bool:
    return any(one.shape == "point" for one in load.delivery.source.loads[:1])


def _is_use(load: _Brought) -> bool:
    """The live load of a space, which is no mass however long it stays."""
    return load.delivery.source.kind == "space"


def _arms(u: Array, cut: Cut) -> Iterator[Array]:
    """How much a load at each place counts: for shear, and for the bending of each span and cantilever."""
    yield np.ones(len(u))
    edges, length = field_edges(cut.piece.spans, cut.piece.cantilevers), sum(cut.piece.spans)
    for start, end in pairwise(edges):
        arms = -u if start < 0 else u - start if start > length - 1e-6 else np.minimum(u - start, end - u)
        if (arms > 0).any():
            yield np.maximum(arms, 0.0)


def _along(
    u: Array, forces: Array, goods: Array, resisting: Array, bending: Array, sagging: Array
) -> tuple[LocalLoad, ...]:
    """The last three are the shares of each force on a metre of the lane: for strength, mass and deflection."""
    loads, sizes, order = [], forces.sum(axis=1), np.argsort(u)
    order = order[(sizes * (resisting + bending))[order] > NEGLIGIBLE]
    while len(order):
        group, order = np.split(order, [np.searchsorted(u[order], u[order[0]] + 0.6 * STEP)])
        shares = max(resisting[group], bending[group], key=lambda some: float(some @ sizes[group]))
        size = sizes[group] @ shares
        permanent, live, snow = map(figure, shares @ forces[group])
        position, bent = (
            round(float(value / size), 3) for value in ((sizes * u)[group] @ shares, sizes[group] @ bending[group])
        )
        massless = float(shares @ goods[group])
        if (sagged := round(float(sizes[group] @ sagging[group] / size), 3)) > bent:
            massless, bent = permanent - (permanent - massless) * bent / sagged, sagged
        loads.append(LocalLoad("across", permanent, position, live, snow, bent, figure(massless)))
    return tuple(loads)


def assumed_loads(doubts: Doubts) -> Iterator[Finding]:
    """What the size of the loads that come down rests on."""
    for cause in ("weight", "density", "loads"):
        if elements := [element for (element, why), counts in doubts.items() if why == cause and counts]:
            yield assumption("carried-load-assumed", names=names_of(elements), case=cause).about(*ids_of(elements))
