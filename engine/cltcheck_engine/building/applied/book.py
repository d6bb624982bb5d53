"""Where a reader enters every load of an analysis model, and all that it finds and cannot apply.

Forces are vectors in the model's axes, in SI units, with z up.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...analysis.beam import Array
from ..actions import AppliedLoad, Case, Linear, Reason, Shape, Unapplied
from ..elements import MEMBERS, Element, Surroundings
from ..idealised import UPRIGHT_NORMAL, normal_of, require_credible
from ..shapes import GAP, areas_of, common, grown, polygons, without
from .hosts import TOUCH, reaches
from .patches import BookedLoad, LoadCase, even_and_uneven, where_positive

LARGEST_FORCE = 1e12  # N; anything more is a slip, and would overflow
SHORTEST_RUN = 0.02  # m in plan; a shorter line is a point
PLUMB = 1e-3  # of a force, that may act sideways by rounding
SLIP = "the slip of a joint, which is taken as rigid"  # the message for a release with a spring
SAME_PLANE = 0.15  # m between a load panel and a slab that it lies on


class Action(NamedTuple):
    """A load's name and case, and the members that the model puts it on; with none, whatever is there."""

    name: str
    case: LoadCase
    on: Sequence[Element] = ()
    is_projected: bool = False  # it is given per metre or square metre of plan
    is_free: bool = False


def along_normal(value: float, normal: Array, is_sure: bool = False) -> Array:
    """A force square to a surface. On a floor it bends the slab as a vertical one of that size is taken to.

    Exporters differ on which way a floor's normal points, so unless that `is_sure`, one that points down presses down.
    """
    if abs(normal[2]) < UPRIGHT_NORMAL:
        return np.asarray(value * normal)
    return np.array([0.0, 0.0, value if normal[2] > 0 else -value if is_sure else -abs(value)])


class LoadBook:
    def __init__(self, members: Sequence[Element]) -> None:
        self._members, self._surroundings = members, Surroundings(members)
        self._entries: list[BookedLoad] = []
        self._patches: dict[Element, list[BookedLoad]] = defaultdict(list)
        self._unapplied: dict[str, dict[Unapplied, None]] = defaultdict(dict)
        self._idle: dict[str, str] = {}

    def unapplied(
        self, name: str, reason: Reason, on: Iterable[Element] = (), points: Array | None = None, message: str = ""
    ) -> None:
        """With neither members nor points, it may concern every surface of the model."""
        places = () if points is None or not np.isfinite(points).all() else tuple(map(tuple, points.tolist()))
        keys = tuple(one.key for one in on)
        if not (keys or places):
            keys = tuple(one.key for one in self._members if one.kind == "slab")
        self._unapplied[name][Unapplied(reason, keys, places, message)] = None

    def no_effect(self, name: str) -> None:
        self._idle[name] = "no-effect"

    def acts_on_nothing(self, name: str) -> None:
        self._idle[name] = "bends-no-floor"

    def sloping_bar(self, name: str, end: Array) -> None:
        """A rafter or a brace is no part of the load path, which matters where it ends on a beam or a slab."""
        self.unapplied(name, "sloping-bar", (), end[None])

    def meets_a_member(self, points: Array) -> bool:
        """At any of the points, or between the first and the last."""
        plan = shapely.MultiPoint(points[:, :2]).convex_hull
        near = self._surroundings.near(plan, points[:, 2].min() - GAP, points[:, 2].max() + GAP, "slab", *MEMBERS)
        places = [*points, *np.linspace(points[0], points[-1], 9)]
        return any(
            one.body.plan.distance(shapely.Point(place[:2])) <= TOUCH and reaches(one, place)
            for one in near
            for place in places
        )

    def moment(self, action: Action, points: Array, moment: Array) -> None:
        """One about the vertical bends no level floor."""
        if moment[..., :2].any():
            self.unapplied(action.name, "other-case" if action.case.kind == "other" else "moment", action.on, points)
        elif moment.any():
            self.unapplied(action.name, "sideways", action.on, points)

    def point(self, action: Action, at: Array, force: Array) -> None:
        (down,) = self._downward(action, at[None], force[None]).tolist()
        self._add_point(action, at, down)

    def line(self, action: Action, points: Array, first: Array, last: Array) -> None:
        """The force per metre varies linearly from its first point to its last."""
        first_down, last_down = self._downward(action, points, np.array([first, last])).tolist()
        distances = np.append(0.0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
        values = np.interp(distances, (0.0, distances[-1]), (first_down, last_down))
        for i in range(len(points) - 1):
            ends, sizes = points[i : i + 2].copy(), values[i : i + 2].copy()
            if sizes.max() <= 0:
                continue
            if sizes.min() < 0:
                lifted = int(sizes.argmin())
                ends[lifted], sizes[lifted] = ends[0] + (ends[1] - ends[0]) * sizes[0] / (sizes[0] - sizes[1]), 0.0
            run = float(np.linalg.norm(ends[1, :2] - ends[0, :2]))
            length = run if action.is_projected else float(np.linalg.norm(ends[1] - ends[0]))
            if run < SHORTEST_RUN:
                self._add_point(action, ends.mean(axis=0), float(sizes.mean()) * length)
            else:
                self._add(action, "line", shapely.LineString(ends[:, :2]), ends, sizes * length / run)

    def on_sloping_bar(self, action: Action, ends: Array, points: Array, first: Array, last: Array) -> None:
        """A rafter or a brace passes a load at one point, or between two, to its ends by the lever rule."""
        if len(points) > 1:
            step = points[-1] - points[0]
            length = float(np.linalg.norm(step[:2] if action.is_projected else step))
            # A trapezoid is two triangles.
            parts = [(points[0] + step / 3, first * length / 2), (points[0] + 2 * step / 3, last * length / 2)]
        else:
            parts = [(points[0], first)]
        low, high = ends[np.argsort(ends[:, 2])]
        is_held = self.meets_a_member(high[None])
        for place, force in parts:
            share = float((place - low) @ (high - low) / ((high - low) @ (high - low))) if is_held else 0.0
            for end, part in ((low, 1 - share), (high, share)):
                self.point(action._replace(on=()), end, force * part)

    def area(self, action: Action, ring: Array, forces: Array, direction: float | None = None) -> None:
        """`forces` is one for all corners, or one for each. Where no slab is, it spans in `direction` as a panel."""
        normal = normal_of(ring)
        down = self._downward(action, ring, np.broadcast_to(forces, ring.shape))
        if down.max() <= 0:
            return
        if abs(normal[2]) < UPRIGHT_NORMAL:
            self._on_wall(action, ring, normal, 0.0 if action.is_projected else float(np.maximum(down, 0.0).mean()))
            return
        size, level = Linear.through(ring, down / (1.0 if action.is_projected else abs(normal[2]))), ring[:, 2]
        plan = where_positive(_plan_of(ring), size)
        load = AppliedLoad("area", _case_of(action.case), plan, Linear.through(ring, level), size)
        slabs = [one for one in action.on if one.solid] or self._slabs_in_plane(plan, load.level)
        rest = plan
        for slab in slabs:
            self._patches[slab].append(BookedLoad(action.name, action.case, load._replace(plan=rest, on=(slab.key,))))
            rest = rest if action.on else areas_of(without(rest, slab.body.plan))
        if not (slabs and action.on) and not rest.is_empty and not (slabs and grown(rest, -GAP / 2).is_empty):
            panel = load._replace(shape="panel", plan=rest, direction=direction)
            self._entries.append(BookedLoad(action.name, action.case, panel))

    def spans_as_panel(self, name: str) -> bool:
        """Whether some of an area load has no slab under it."""
        return any(entry.name == name and entry.load.shape == "panel" for entry in self._entries)

    def without_slabs(self, ring: Array) -> BaseGeometry:
        """The plan of a load panel, less the slabs that it lies on."""
        plan = _plan_of(ring)
        for slab in self._slabs_in_plane(plan, Linear.through(ring, ring[:, 2])):
            plan = areas_of(without(plan, grown(slab.body.plan, GAP)))
        return plan

    def _slabs_in_plane(self, plan: BaseGeometry, plane: Linear) -> list[Element]:
        if plan.is_empty:
            return []
        levels, found = plane.at(shapely.get_coordinates(plan)), []
        for slab in self._surroundings.near(plan, levels.min() - SAME_PLANE, levels.max() + SAME_PLANE, "slab"):
            if not (shared := areas_of(common(plan, slab.body.plan))).is_empty:
                inside = shapely.get_coordinates([part.representative_point() for part in polygons(shared)])
                (low, high), level = slab.body.heights(inside), plane.at(inside)
                if slab.body.slope < 1.4 and ((level > low - SAME_PLANE) & (level < high + SAME_PLANE)).any():
                    found.append(slab)
        return found

    def _on_wall(self, action: Action, ring: Array, normal: Array, pressure: float) -> None:
        along = ring[:, :2] @ (-normal[1], normal[0])
        ends = ring[[along.argmin(), along.argmax()]].copy()
        ends[:, 2] = ring[:, 2].mean() if action.on else ring[:, 2].min()
        if pressure and (run := float(np.ptp(along))) >= SHORTEST_RUN:
            area = abs(sum(np.cross(a, b) for a, b in pairwise(ring - ring[0])) @ normal) / 2
            self._add(action, "line", shapely.LineString(ends[:, :2]), ends, np.full(2, pressure * area / run))

    def _downward(self, action: Action, points: Array, forces: Array) -> Array:
        """The part of each force that is applied. The rest is entered as unapplied."""
        if not (abs(forces) < LARGEST_FORCE).all() or not (abs(points) < LARGEST_FORCE).all():
            raise ValueError("its size or place is no usable number")
        require_credible(points)
        down, name = -forces[:, 2], action.name
        if (np.hypot(forces[:, 0], forces[:, 1]) > PLUMB * abs(down)).any():
            self.unapplied(name, "sideways", action.on, points)
        down = down * (abs(down) > PLUMB * np.linalg.norm(forces, axis=1))
        if action.case.kind == "other" and down.any():
            self.unapplied(name, "other-case", action.on, points)
            return np.zeros(len(down))
        if (down < 0).any():
            self.unapplied(name, "upward", action.on, points)
        return np.asarray(down)

    def _add_point(self, action: Action, at: Array, down: float) -> None:
        if down > 0:
            self._add(action, "point", shapely.Point(at[:2]), at[None], np.array([down]))

    def _add(self, action: Action, shape: Shape, plan: BaseGeometry, points: Array, sizes: Array) -> None:
        level, size = Linear.through(points, points[:, 2]), Linear.through(points, sizes)
        keys = tuple(one.key for one in action.on)
        load = AppliedLoad(shape, _case_of(action.case), plan, level, size, keys, action.is_free)
        self._entries.append(BookedLoad(action.name, action.case, load))

    def elements(self) -> list[Element]:
        """The members in their order, each slab with the loads that lie all over it; then all else in the book."""
        slabs, entries = {}, self._with_alternatives()
        for slab, patches in self._patches.items():
            stated, uneven = even_and_uneven(slab, patches)
            slabs[slab] = replace(slab, stated=replace(slab.stated, **(stated | slab.stated.items())))
            entries += uneven
        loads: dict[tuple[Shape, str], list[AppliedLoad]] = defaultdict(list)
        for name, _, load in entries:
            loads[load.shape, name].append(load)
        return [
            *(slabs.get(one, one) for one in self._members),
            *(Element(f"{shape} load {name}", "load", name, loads=tuple(own)) for (shape, name), own in loads.items()),
            *(
                Element(f"unapplied {name}", "load", name, unapplied=tuple(own))
                for name, own in self._unapplied.items()
            ),
            *(Element(name, "load", name, left_out=reason) for name, reason in self._idle.items()),
        ]

    def _with_alternatives(self) -> list[BookedLoad]:
        """Of load cases that exclude each other, the heaviest leads; one that loads slabs all over comes first."""
        totals: dict[LoadCase, list[float]] = defaultdict(lambda: [0.0, 0.0])
        for _, case, load in (*self._entries, *(entry for some in self._patches.values() for entry in some)):
            if case.exclusive_group and not load.plan.is_empty:
                extent = load.plan.area or load.plan.length or 1.0
                totals[case][load.shape != "area"] += extent * float(
                    load.size.at(np.array(load.plan.centroid.coords[0]))
                )
        leading = {case.exclusive_group: case for case in sorted(totals, key=totals.__getitem__)}
        return [
            BookedLoad(name, case, load._replace(is_alternative=leading.get(case.exclusive_group, case) != case))
            for name, case, load in self._entries
        ]


def _plan_of(ring: Array) -> BaseGeometry:
    return areas_of(shapely.make_valid(shapely.Polygon(ring[:, :2]), method="structure"))


def _case_of(case: LoadCase) -> Case:
    kind: Literal["permanent", "live", "snow"] = "live" if case.kind == "other" else case.kind
    return "stored" if kind == "live" and case.use == "storage" else kind
