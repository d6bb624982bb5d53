"""Divides the slabs that are larger than a panel. From here on, each zone is a slab of its own in the load path."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import inf, radians
from string import ascii_uppercase

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...inputs.draft import Draft
from ...inputs.project import Project
from .. import idealised
from ..elements import Element
from ..framing import Framing, choose_framing, is_panel
from ..ground import lies_on_ground
from ..lines import SupportLines
from ..path.structure import LoadPath
from ..recesses import recesses_of
from ..seats import Seat, find_seats
from ..shapes import GAP, angle_between, centre, grown, polygons
from ..sites import Part
from ..slab_loads import draft_of
from ..slopes import View
from .bands import bands_of
from .rooms import rooms_of
from .runs import PanelRun, laid, runs_of

RISING = 1.0  # m that a wall goes on above a slab which it parts
# These are measured on the slab as one.
_OF_THE_WHOLE = ("span", "cantilever", "width", "line_load_position", "point_load_position")


def may_be_divided(slab: Element, path: LoadPath, project: Project) -> bool:
    """An analysis model that gives a slab its axes or its modes has settled how it is laid."""
    if (
        slab.solid is None
        or slab.problems
        or slab.modes
        or slab.lies_on_ground
        or slab.body.plan.area < 1.0
        or slab.body.height < GAP / 5
    ):
        return False
    draft = draft_of(slab, project, whole=True)
    if any(getattr(draft.stated, field) is not None for field in _OF_THE_WHOLE) or draft.modes:
        return False
    if slab.depth is not None and slab.stated.span_direction is not None:
        return False
    return draft.given.continuous is False or not is_panel(slab, draft.given.panel_width) or bool(parting(slab, path))


def parting(slab: Element, path: LoadPath) -> list[Element]:
    """The beams that lie flush in it, and the walls that go on up through it, with some of it on both sides."""
    body = slab.body
    highest = {"beam": max(body.top - GAP, body.bottom + GAP), "wall": body.top + RISING}
    holders = dict.fromkeys(one.holder for one in path.contacts_of(slab) if one.holder and slab.depth is None)

    def sides(one: Element) -> int:
        return sum(part.area > 1 for part in polygons(body.plan.difference(grown(one.body.plan, 0.3))))

    rising = (one for one in holders if one.body.top > highest.get(one.kind, inf) and one.body.bottom < body.top - GAP)
    return [one for one in rising if sides(one) > 1]


def divide(slab: Element, view: View, path: LoadPath, project: Project) -> dict[Element, Part]:
    """Its zones as elements of the model, in reading order. One that stays whole is its own only zone."""
    real, body, draft = view.real(slab), slab.body, draft_of(view.real(slab), project, whole=True)
    if not (body.is_level or view.note):
        return {}
    framing = choose_framing(draft, slab, find_seats(slab, view, path))
    recesses = recesses_of(body)
    runs, on_ground = list[PanelRun](), list[BaseGeometry]()
    for outline in polygons(body.plan):
        seats = [seat for seat in framing.seats if seat.plan.distance(outline) <= GAP]
        lines = SupportLines(outline, seats)
        rooms = rooms_of(
            outline,
            lines,
            partial(lies_on_ground, slab, supports=[seat.member for seat in seats], surroundings=view.surroundings),
            framing.layout.frame.angle if draft.given.continuous is False else None,
        )
        angles = _angles(draft, framing, rooms.standing, lines)
        runs += runs_of(
            rooms.standing, angles, outline, seats, draft.given.continuous is not False, _rising(slab, seats, draft)
        )
        on_ground += rooms.on_ground
    if not (on_ground or recesses) and _is_plain(framing, runs, draft):
        return {real: Part(real, "A", is_continuous=any(run.is_continuous for run in runs))}
    runs = [band for run in runs for band in bands_of(run, framing.seats, [one.plan for one in recesses])]
    if len(runs) == 1 and not on_ground:
        return {real: Part(real, "A", view.real_angle(runs[0].angle), is_continuous=runs[0].is_continuous)}
    members = frozenset(view.real(seat.member) for seat in framing.seats) | {
        view.real(one) for seat in framing.seats for one in seat.others
    }
    zones, grounded = {}, [PanelRun(plan, 0.0) for plan in on_ground]
    for name, run in zip(_names(), _in_reading_order([*runs, *grounded], view), strict=False):
        is_ground = run in grounded
        solid = idealised.inclined(run.plan, view.lifted, body.bottom, body.height)
        zones[replace(real, solid=solid, weight=None, filling_weight=0.0, lies_on_ground=is_ground)] = Part(
            real,
            name,
            view.real_angle(run.angle),
            members=members,
            supports=draft.given.supports,
            perimeter_only=None if view.note else framing.perimeter_only,
            recesses=[
                one._replace(plan=own) for one in recesses if (own := one.plan.intersection(run.plan)).area > 0.01
            ],
            is_continuous=run.is_continuous,
            is_cut_short=run.is_cut_short,
        )
    covered = sum(run.plan.area for run in (*runs, *grounded))
    if abs(covered - body.plan.area) > 0.01 + 2e-3 * body.plan.area:
        raise ValueError("its zones do not cover it")
    return zones


def _angles(draft: Draft, framing: Framing, rooms: Sequence[BaseGeometry], lines: SupportLines) -> list[float]:
    likely, default = framing.layout.frame.angle, draft.given.span_direction
    if draft.stated.span_direction is not None:
        return [likely] * len(rooms)
    return laid(rooms, lines, likely, None if default is None else radians(default))


def _rising(slab: Element, seats: Sequence[Seat], draft: Draft) -> list[BaseGeometry]:
    """A wall that only overlaps the slab is drawn carelessly. One that goes on up is balloon framing."""
    highest = inf if draft.given.continuous else slab.body.top + RISING
    return [seat.plan for seat in seats if not seat.is_point and (not seat.beneath or seat.member.body.top > highest)]


def _is_plain(framing: Framing, runs: Sequence[PanelRun], draft: Draft) -> bool:
    """Strips represent it as it is, and they all have the same spans."""
    layout = framing.layout
    spans = {tuple(round(span, 1) for span in cut.piece.spans) for cut in layout.cuts}
    is_jointed = any(run.is_cut_short or run.is_parted for run in runs) or (
        draft.given.continuous is False and len(runs) > 1
    )
    is_one_way = all(angle_between(run.angle, layout.frame.angle) < 0.02 for run in runs)
    return not (layout.problem or is_jointed) and len(spans) == 1 and is_one_way


def _in_reading_order(runs: list[PanelRun], view: View) -> list[PanelRun]:
    """From the top left of the plan."""
    places = view.lifted(np.array([(*centre(run.plan), 0.0) for run in runs]))
    return [runs[i] for i in np.lexsort((places[:, 0], -np.floor(places[:, 1] / 1.5 + 0.013)))]


def _names() -> Iterator[str]:
    for rounds in range(1000):
        yield from (f"{letter}{rounds or ''}" for letter in ascii_uppercase)
