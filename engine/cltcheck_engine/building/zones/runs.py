"""Lays each room one way, as an engineer would, and joins the rooms that one run of panels can cover."""

from collections.abc import Sequence
from itertools import combinations
from math import ceil, pi
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...analysis.beam import Array
from ..framing import LONGEST_PANEL
from ..lines import ACROSS_GRAIN, UNHELD, Reach, SupportLines
from ..seats import Seat
from ..shapes import GAP, angle_between, extent, grown
from .rooms import border, joined

WORTH_TURNING = 1.15  # how much longer a room may span to lie as the others do
EASY_SPAN = 4.0  # m; a room that spans no more, and no more than another must, lies as the others do
ASKEW = 0.17  # rad; a room is not laid so far off square to its own walls for the sake of the others


class PanelRun(NamedTuple):
    plan: BaseGeometry
    angle: float
    is_continuous: bool = False  # over a support
    is_cut_short: bool = False  # it would run on, but no panel is that long
    is_parted: bool = False  # from the next, by a beam or a wall that rises through the slab


def _demand(lines: SupportLines, points: Array, angle: float) -> float:
    """A mean that leans to the longest spans, as deflection does, but that no doorway or small opening can decide."""
    demands = lines.reach(points, angle).demands
    if (demands >= UNHELD).any():  # an overhang at the side of the panels hangs on their cross plies
        across = lines.reach(points, angle + pi / 2)
        demands = np.where(across.spans > 0, demands, np.minimum(demands, ACROSS_GRAIN * across.demands))
    usual = np.minimum(demands, np.quantile(demands, 0.9, method="lower"))
    return float(np.mean(usual**4) ** 0.25 * (1 + 4 * np.mean(demands >= UNHELD)))


def _is_held_as_well(one: Reach, other: Reach) -> bool:
    """It leaves no more gaps to bridge, and no more overhangs to the cross plies."""
    unheld = np.mean(one.demands >= UNHELD) - np.mean(other.demands >= UNHELD)
    return bool(one.bridges.mean() - other.bridges.mean() < 0.5 and unheld < 0.02)


def laid(rooms: Sequence[BaseGeometry], lines: SupportLines, likely: float, preferred: float | None) -> list[float]:
    """The direction of each room. `likely` wins a tie, and `preferred` holds wherever a room can span that way."""
    samples = [lines.samples(room) for room in rooms]
    if not all(len(points) for points in samples):
        return [likely] * len(rooms)
    mains = [likely, *(a for a in lines.directions_in(shapely.union_all(rooms)) if angle_between(a, likely) > 0.3)]
    demands = []
    for room, points in zip(rooms, samples, strict=True):
        own = [a for a in lines.directions_in(room) if all(angle_between(a, main) > 0.02 for main in mains)]
        demands.append({angle: round(_demand(lines, points, angle), 3) for angle in (*mains, *own)})

    def total(angle: float) -> float:
        worst = sum(
            room.area * min(one[angle], 2 * min(one.values())) ** 4 for room, one in zip(rooms, demands, strict=True)
        )
        return float(worst**0.25) * (1.0 if angle == likely else 1.03)

    main = min(mains, key=total if preferred is None else lambda angle: angle_between(angle, preferred))
    easy = min(EASY_SPAN, max(min(one.values()) for one in demands))
    angles = []
    for room, one, points in zip(rooms, demands, samples, strict=True):
        best = min(one, key=one.__getitem__)
        stays = main == best or (
            one[main] <= max(WORTH_TURNING * one[best], 1.02 * easy)
            and any(angle_between(main, angle) < ASKEW for angle in lines.directions_in(room))
            and _is_held_as_well(lines.reach(points, main), lines.reach(points, best))
        )
        angles.append(
            main if stays or (preferred is not None and lines.is_between(points, [main]).mean() > 0.9) else best
        )
    return angles


def runs_of(
    rooms: Sequence[BaseGeometry],
    angles: Sequence[float],
    outline: BaseGeometry,
    seats: Sequence[Seat],
    may_run_on: bool,
    rising: Sequence[BaseGeometry],
) -> list[PanelRun]:
    """`rising` are the plans of the beams and walls that rise through the slab."""
    held = shapely.union_all([grown(seat.plan, GAP) for seat in seats if not seat.is_point])
    posts = [] if may_run_on else [seat.plan for seat in seats if seat.is_point]
    groups = {i: {i} for i in range(len(rooms))}
    crossings, parted = [], set[int]()
    for i, j in combinations(groups, 2):
        if angle_between(angles[i], angles[j]) > 0.02 or rooms[i].distance(rooms[j]) > 0.01:
            continue
        shared = border(rooms[i], rooms[j])
        if shared.length < 0.3:
            continue
        if _is_parted(rooms[i], rooms[j], rising):
            parted |= {i, j} if _length(shared, angles[i] + pi / 2) > 0.6 else set()
        elif shared.intersection(held).length < 0.5 * shared.length:
            is_on_posts = sum(post.distance(shared) <= GAP for post in posts) > 1
            if not (is_on_posts and _length(shared, angles[i] + pi / 2) > 0.6):
                _join(groups, i, j)  # nothing but a gap lies between them
        elif _length(shared, angles[i] + pi / 2) > 0.6 and may_run_on:
            crossings.append((i, j))

    def length(members: set[int]) -> float:
        return _length(shapely.GeometryCollection([rooms[k] for k in members]), angles[min(members)])

    chains = {i: set(group) for i, group in groups.items()}
    for pair in crossings:
        _join(chains, *pair)
    continuous, cut = set[int](), set[int]()
    for i, j in sorted(crossings, key=lambda pair: round(min(extent(rooms[k], angles[pair[0]])[1] for k in pair), 2)):
        # Panels of about equal length, so that no span is left over.
        whole = length(chains[i])
        longest = min(LONGEST_PANEL, 1.35 * whole / ceil(whole / LONGEST_PANEL))
        if groups[i] is groups[j] or length(groups[i] | groups[j]) <= longest + GAP:
            _join(groups, i, j)
            continuous.add(i)
        else:
            cut |= {i, j}
    return [
        PanelRun(
            joined([rooms[k] for k in sorted(group)], outline),
            angles[i],
            *(bool(group & some) for some in (continuous, cut, parted)),
        )
        for i, group in groups.items()
        if i == min(group)
    ]


def _join(groups: dict[int, set[int]], first: int, second: int) -> None:
    both = groups[first] | groups[second]
    groups |= dict.fromkeys(both, both)


def _length(shape: BaseGeometry, angle: float) -> float:
    low, high = extent(shape, angle)
    return high - low


def _is_parted(first: BaseGeometry, second: BaseGeometry, rising: Sequence[BaseGeometry]) -> bool:
    """A beam or a wall rises through the slab between them, so no panel runs from one to the other."""
    between = grown(first, 0.3).intersection(grown(second, 0.3))
    return any(plan.intersection(between).length > 3.0 for plan in rising)
