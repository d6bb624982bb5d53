"""The supports of a floor that give way, as its strips and its plate take them."""

from collections.abc import Iterable
from itertools import pairwise
from math import cos, pi, sin, sqrt
from typing import NamedTuple

import numpy as np

from ..analysis.beam import Array
from ..constants import GRAVITY, MM
from ..findings import Finding, note, obstacle
from ..model.floor import Beam
from ..model.plate import Actions, Spring
from ..vibration.supports import is_too_heavy_to_shake
from .carried import as_actions, figure
from .elements import Element, ids_of, names_of
from .layout import Cut, Layout
from .materials import beam_stiffness
from .path.flexibility import Give
from .path.line import SHORTEST_SPAN
from .path.members import CASES, HEAVIEST, LIKELY, Doubts
from .path.spanning import Straight
from .path.structure import LONGEST_OVERHANG, LoadPath
from .scan import Bearing
from .seats import Seat
from .slopes import View
from .spots import Flags, spots_of

# A wall that gives less is rigid: under all loads, and under a point load (m/N). Either costs a floor under 2%.
NEGLIGIBLE_DEFLECTION, NEGLIGIBLE_FLEXIBILITY = 0.5 * MM, 1e-8
LONGEST_CANTILEVER = 1.2  # m of a beam under a strip; on a longer one the slab twists, and the plate decides
SHAKEN_WITH_IT = 2.4  # m of a wall beyond the floor's edge


class Contacts(NamedTuple):
    """The spots at which slabs rest on a support, with the slabs' own reactions there."""

    points: Array  # in the model
    lengths: Array
    forces: Array
    level: float


class Yielding(NamedTuple):
    """How a support gives way at its worst place under a strip."""

    deflections: Array
    flexibility: float
    span: float
    own: Array  # the strip's reaction per metre

    def beam(self, cases: slice) -> Beam:
        ei = self.span**3 / (48 * self.flexibility)
        loads, own = (as_actions(some, cases) for some in (self.deflections * 384 * ei / (5 * self.span**4), self.own))
        share = min(1.0, float(loads[0] / own[0])) if own[0] > 0 else 1.0
        permanent, live, snow = np.maximum(loads - share * own, 0.0).tolist()
        return Beam(
            round(self.span, 3), figure(ei), round(permanent / GRAVITY, 1), round(live), round(snow), round(share, 2)
        )


class SupportFinding(NamedTuple):
    yielding: Yielding | None = None  # None where it is rigid, or has a problem
    findings: tuple[Finding, ...] = ()
    problem: Finding | None = None
    doubts: Doubts | None = None  # about its loads


def in_order(doubts: Iterable[Finding]) -> list[Finding]:
    """By the names of their members, so that the order of a model's elements changes no text."""
    return sorted(
        set(doubts), key=lambda doubt: (f"{doubt.values['name']}'", doubt.code, doubt.elements, str(doubt.values))
    )


def contacts_on(seat: Seat, slab: Element, view: View, path: LoadPath) -> Contacts | None:
    holders, real = {view.real(member) for member in (seat.member, *seat.others)}, view.real(slab)
    if not (contacts := [contact for contact in path.contacts_of(real) if contact.holder in holders]):
        return None
    own = {one.contact: one.forces - one.through for one in path.members[real].reactions if one.contact in contacts}
    return Contacts(
        np.concatenate([contact.spots.points for contact in contacts]),
        np.array([c.spots.length for c in contacts]).repeat([len(c.spots.areas) for c in contacts]),
        np.concatenate([own.get(contact, np.zeros((len(contact.spots.areas), CASES))) for contact in contacts]),
        contacts[0].level,
    )


def support_under(
    bearing: Bearing, cut: Cut, layout: Layout, slab: Element, view: View, path: LoadPath
) -> SupportFinding:
    """A bay vibrates as one, so a beam counts with the worst place of its spans under the strip."""
    seat, member = bearing.seat, view.real(bearing.seat.member)
    if (contacts := contacts_on(seat, slab, view, path)) is None:
        return SupportFinding()
    c, s = cos(layout.frame.angle), sin(layout.frame.angle)
    u, v = ((view.points(contacts.points) - layout.frame.origin) @ ((c, -s), (s, c))).T
    outside = np.maximum(np.maximum(cut.low - v, v - cut.high), 0.0) + np.maximum(abs(u - bearing.centre) - 0.6, 0.0)
    chosen = outside <= outside.min() + 1e-6
    points = contacts.points[chosen]
    if seat.is_beam:
        if problem := _problem_of(member, contacts.points, path):
            return SupportFinding(problem=problem)
        points = _in_spans(member, points, path)
    give = path.flexibility.of(member, points, contacts.level)
    if give is None or not (give.flexibilities.any() if seat.is_beam else matters(give).any()):
        return SupportFinding(findings=give.doubts if give else ())
    if member.kind == "wall":
        along = spots_of(member.body.plan).points
        near = np.linalg.norm(along[:, None] - points, axis=2).min(axis=1) <= SHAKEN_WITH_IT
        give = path.flexibility.of(member, np.concatenate([points, along[near]]), contacts.level) or give
    worst = int(give.deflections[:, LIKELY].sum(axis=1).round(7).argmax())
    length = np.ptp(v[chosen]) + contacts.lengths[chosen].mean()
    span = max(float(give.spans[worst]), SHORTEST_SPAN)
    yielding = Yielding(
        give.deflections.max(axis=0),
        float(give.flexibilities.max()),
        span,
        contacts.forces[chosen].sum(axis=0) / length,
    )
    return SupportFinding(yielding, (*give.doubts, *notes_on(member, give)), doubts=load_doubts(give, path))


def matters(give: Give) -> Flags:
    deflections = give.deflections[:, HEAVIEST][:, :3].sum(axis=1)
    return np.asarray((deflections > NEGLIGIBLE_DEFLECTION) | (give.flexibilities > NEGLIGIBLE_FLEXIBILITY))


def load_doubts(give: Give, path: LoadPath) -> Doubts:
    """The ranges of weight on the members that bend. They are tried, but are no assumption of this floor."""
    return {key: 0.0 for one in give.bending for key in path.members[one].doubts}


def notes_on(member: Element, give: Give) -> list[Finding]:
    others = [one for one in give.bending if one is not member]
    if member.kind == "beam" and not others:
        return []
    deflection = round(float(give.deflections[:, :3].sum(axis=1).max()), 4)
    case = "with-others" if others else "alone"
    found = note(
        "support-gives-way",
        name=member.label,
        kind=member.kind,
        names=names_of(others),
        deflection=deflection,
        case=case,
    )
    return [found.about(member.id, *ids_of(others))]


def _problem_of(beam: Element, points: Array, path: LoadPath) -> Finding | None:
    spanning = path.members[beam].spanning
    assert isinstance(spanning, Straight)
    places, stations = spanning.along(points), spanning.line.stations
    if max(stations[0] - places.min(), places.max() - stations[-1]) > (
        LONGEST_CANTILEVER if len(stations) > 1 else LONGEST_OVERHANG
    ):
        return obstacle("beam-cantilevers", "span", name=beam.label).about(beam.id)
    return None if beam_stiffness(beam) else obstacle("beam-not-solid", name=beam.label).about(beam.id)


def _in_spans(beam: Element, points: Array, path: LoadPath) -> Array:
    """The points, and others along each span that they lie in."""
    spanning = path.members[beam].spanning
    assert isinstance(spanning, Straight)
    places, stations = spanning.along(points), spanning.line.stations
    spans = [(a, b) for a, b in pairwise(stations) if ((places > a + 0.1) & (places < b - 0.1)).any()]
    more = [np.linspace(a, b, 9)[1:-1] for a, b in spans if b - a >= SHORTEST_SPAN]
    return np.concatenate([points, *(points[0] + np.outer(some - places[0], spanning.axis) for some in more)])


def spring_of(
    deflections: Array, flexibility: float, span: float, own: Array, reach: float, cases: slice
) -> Spring | None:
    """That deflects as the support does under the floor's `own` reaction and all else that it carries.

    `reach` is how many times a unit load at the place the floor's own even load deflects it.
    """
    deflected, reaction = as_actions(deflections, cases), as_actions(own, cases)
    compliance = min(flexibility * reach, deflected[0] / reaction[0] if reaction[0] > 0 else np.inf)
    if not (compliance > 1e-13 and deflected[0] > 0):
        return None
    loads = Actions(*(float(f"{load:.3g}") for load in np.maximum(deflected / compliance - reaction, 0.0)))
    mass = loads.permanent / GRAVITY
    # A beam's modal mass and frequency follow from its deflections under its own mass and under a point load.
    is_still = is_too_heavy_to_shake(
        pi / 4 * deflected[0] / flexibility / GRAVITY, sqrt(GRAVITY / deflected[0] / pi) / pi
    )
    return Spring(float(f"{1 / compliance:.3g}"), loads, 0.0 if is_still else figure(mass), round(span, 2))
