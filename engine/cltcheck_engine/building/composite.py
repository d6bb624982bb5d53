"""Concrete on a panel and ribs under it, as a model shows them. Whether they are connected, it never shows."""

import re
from dataclasses import replace
from itertools import pairwise
from math import cos, degrees, pi, sin
from typing import NamedTuple

import numpy as np

from ..assembly.composite import ASSUMED_GLULAM, as_stated, loose_concrete, with_concrete
from ..assembly.loads import Buildup
from ..assembly.spans import stated_strip
from ..codes.table import CODES
from ..constants import GRAVITY, MM
from ..findings import PLATE_DECIDES, assumption, note, obstacle
from ..inputs.project import Settings
from ..model.floor import Floor, IfComposite, Strip, Support
from ..sections.clt import Panel
from ..sections.composite import CONCRETE_DENSITY, Composite, Ribs
from ..sections.materials import find_grade, published_grades
from .elements import Element, MaterialLayer, ids_of
from .loading import coverings_of, layers_within, weight_of_layers
from .materials import structural_layer
from .path.members import LIKELY
from .recognition import core_of
from .seats import Seat
from .shapes import GAP, angle_between, common, dimensions, edge_directions, extent
from .sites import Site
from .vocabulary import mentions

THINNEST_CONCRETE = 40 * MM
WIDEST_RIBS = 1.5  # m from one to the next
SHORT_END = 0.3  # m of a rib beyond its support
_OF_THE_BARE_PANEL = (PLATE_DECIDES, "joints-assumed", "support-gives-way", "span-direction-assumed")


def concrete_on(site: Site) -> MaterialLayer | None:
    """A layer of the slab itself that lies against the panel, or a topping over most of it."""
    layers, core, outline = site.real.layers, core_of(site.real).layers, site.real.body.plan
    beside = [
        one for pair in pairwise(layers) for one, other in (pair, pair[::-1]) if other in core and one not in core
    ]
    for covering in coverings_of(site.member, "rests") if len(layers) == len(core) else ():
        if (
            covering.body.bottom < site.real.body.top + 5 * MM
            and common(outline, covering.body.plan).area > 0.75 * outline.area
        ):
            own = layers_within(covering, covering.body.depth)
            beside += own[:1] + own[-1:]
    return next(
        (one for one in beside if one.material.kind == "concrete" and (one.thickness or 0) >= THINNEST_CONCRETE), None
    )


def with_stated_concrete(site: Site, buildup: Buildup) -> Buildup:
    """Concrete that is stated, or stated to be connected, is no finish. Its weight is added to the dead load."""
    draft = site.draft
    layer = concrete_on(site) if draft.given.concrete_thickness or draft.given.connection_stiffness else None
    if not (thickness := draft.given.concrete_thickness or (layer and layer.thickness)):
        return buildup
    draft.besides = draft.besides._replace(added_dead=draft.besides.added_dead + CONCRETE_DENSITY * GRAVITY * thickness)
    if not layer:
        return buildup
    if thickness < 0.95 * (modelled := layer.thickness or 0.0):
        draft.add(
            assumption("load-below-model", "concrete_thickness", stated=thickness, modelled=modelled, case="concrete")
        )
    finishes = max(buildup.finishes - (weight := weight_of_layers([layer])), 0.0)
    return replace(
        buildup,
        finishes=finishes,
        lightest=max(buildup.lightest - weight, 0.0),
        has_finishes=buildup.has_finishes and finishes > 1.0,
        has_screed=False,
        guessed=tuple(name for name in buildup.guessed if not name.startswith(layer.name or "unnamed")),
    )


def as_composite(site: Site, floor: Floor, settings: Settings) -> Floor:
    draft, given = site.draft, site.draft.given
    if not isinstance(floor.panel, Panel):
        return floor
    ribs = _ribs_under(site) if given.ribs_glued is not False else []
    if given.ribs or (ribs and given.ribs_glued):
        return _rib_panel(site, floor, floor.panel, ribs, settings)
    # A concrete slab that a stated layup replaces suggests no composite floor.
    is_replaced = any(one.material.kind == "concrete" for one in core_of(site.real).layers)
    layer = None if is_replaced and not (given.concrete_thickness or given.connection_stiffness) else concrete_on(site)
    if thickness := given.concrete_thickness or (layer and layer.thickness):
        named = found[0].upper() if layer and (found := re.search(r"(?i)\bC[2-5][05]/\d\d\b", layer.name)) else None
        if not given.connection_stiffness:
            draft.report_given("concrete_thickness", "connection_stiffness")
            return loose_concrete(draft, floor, thickness, named)
        weight, loads = CONCRETE_DENSITY * GRAVITY * thickness, floor.loads
        loads = replace(loads, dead=max(loads.dead - weight, 0.0), lightest_dead=max(loads.lightest_dead - weight, 0.0))
        draft.report("dead_load", loads.dead, draft.inputs["dead_load_pa"].origin)
        draft.report("concrete_thickness", thickness, "model")
        return replace(floor, panel=with_concrete(draft, floor.panel, thickness, named), loads=loads)
    return _may_be_ribbed(site, floor, floor.panel, ribs, settings) if ribs else floor


def _ribs_under(site: Site) -> list[Seat]:
    """Timber beams that run side by side under it, close together, in their order across."""
    assert site.framing
    beams = [seat for seat in site.framing.seats if seat.is_beam and seat.beneath]
    if len(beams) < 2 or any(structural_layer(seat.member).material.kind != "timber" for seat in beams):
        return []
    angle = edge_directions(max(beams, key=lambda seat: seat.plan.area).member.body.plan)[0]
    ribs = [seat for seat in beams if angle_between(edge_directions(seat.member.body.plan)[0], angle) < 0.02]
    ribs.sort(key=lambda seat: _across(seat, angle))
    gaps = [_across(b, angle) - _across(a, angle) for a, b in pairwise(ribs)]
    return ribs if gaps and max(gaps) <= WIDEST_RIBS else []


def _across(seat: Seat, angle: float) -> float:
    return sum(extent(seat.member.body.plan, angle + pi / 2)) / 2


class _RibDeck(NamedTuple):
    ribs: Ribs
    strip: Strip
    angle: float
    is_graded: bool


def _deck(site: Site, seats: list[Seat], settings: Settings) -> _RibDeck | None:
    """With the smallest rib, the widest spacing and the longest span. None if one strip cannot stand for it."""
    angle, outline = edge_directions(seats[0].member.body.plan)[0], site.slab.body.plan
    spans, bearings, (start, end) = [], [], extent(outline, angle)
    for seat in seats:
        contacts = site.path.members[site.view.real(seat.member)].choice.contacts
        ends = sorted(extent(contact.region, angle) for contact in contacts)
        low, high = extent(seat.member.body.plan, angle)
        if len(ends) != 2 or any(
            one.holder and one.holder.kind == "beam" and site.path.spans(one.holder) for one in contacts
        ):
            return None
        if max(ends[0][0] - min(low, start), max(high, end) - ends[1][1], start - low, high - end) > SHORT_END:
            return None
        spans.append((sum(ends[1]) - sum(ends[0])) / 2)
        bearings += [b - a for a, b in ends]
    places, (left, right) = [_across(seat, angle) for seat in seats], extent(outline, angle + pi / 2)
    spacing = max(b - a for a, b in pairwise(places))
    has_holes = outline.area < 0.97 * (end - start) * (right - left)
    others = [
        d
        for seat in seats
        for d in site.path.members[site.view.real(seat.member)].received
        if d.source is not site.real
    ]
    is_loaded = site.carried.total(LIKELY).any() or any(d.source.kind != "covering" for d in others)
    is_loaded = is_loaded or _is_loaded_over_ribs(site, seats)
    if (
        has_holes
        or is_loaded
        or not site.real.body.is_level
        or max(places[0] - left, right - places[-1]) > spacing / 2 + GAP
    ):
        return None
    named = _glulam_of([seat.member for seat in seats])
    grade = find_grade(named or ASSUMED_GLULAM, CODES[settings.code].grades, settings.grades)
    breadth, depth = (
        min(dimensions(seat.member.body.plan)[1] for seat in seats),
        min(seat.member.body.height for seat in seats),
    )
    span, support = round(max(spans), 3), Support(site.draft.given.bearing_length or max(round(min(bearings), 3), MM))
    strip = stated_strip(site.draft, (span,), round(right - left, 3))
    strip = replace(strip, supports=(support, support), origin=(-span / 2, 0.0))
    return _RibDeck(Ribs(round(breadth, 3), round(depth, 3), round(spacing, 3), grade), strip, angle, bool(named))


def _is_loaded_over_ribs(site: Site, seats: list[Seat]) -> bool:
    """What stands right over a rib passes through the panel, but still bends the two together."""
    ribs = [site.path.members[site.view.real(seat.member)] for seat in seats]
    held = [contact for rib in ribs for contact in rib.choice.contacts]
    angle = edge_directions(ribs[0].element.body.plan)[0]
    ends = np.array([extent(contact.region, angle) for contact in held])
    for one in (one for one in site.member.parted if one.has_through and not one.has_smeared):
        places = one.delivery.contact.spots.points[one.through] @ (cos(angle), sin(angle))
        if ((places[:, None] < ends[:, 0] - SHORT_END) | (places[:, None] > ends[:, 1] + SHORT_END)).all(axis=1).any():
            return True
    return False


def _glulam_of(members: list[Element]) -> str | None:
    """The weakest grade that they name, if each names one."""
    grades = [grade for grade in published_grades() if grade.basis == "en"]
    texts = [" ".join(member.texts).replace(" ", "").casefold() for member in members]
    named = [next((grade for grade in grades if grade.name.casefold() in text), None) for text in texts]
    return min(filter(None, named), key=lambda grade: grade.major.e0).name if all(named) else None


def _may_be_ribbed(site: Site, floor: Floor, panel: Panel, seats: list[Seat], settings: Settings) -> Floor:
    """Glulam may be glued to it, and what is called a rib most likely is. Joists are not."""
    members = [seat.member for seat in seats]
    is_named = all(mentions("rib", *member.names) for member in members)
    if not (is_named or all(mentions("glulam", *member.texts) for member in members)):
        return floor
    question, deck = (
        note("may-be-composite", "ribs_glued", case="ribs").about(*ids_of(members)),
        _deck(site, seats, settings),
    )
    if deck:
        return replace(
            floor, if_composite=IfComposite(question, Composite(panel, ribs=deck.ribs), (deck.strip,), floor.loads)
        )
    return replace(floor, if_composite=IfComposite(question, Composite(panel), (), floor.loads)) if is_named else floor


def _rib_panel(site: Site, floor: Floor, panel: Panel, seats: list[Seat], settings: Settings) -> Floor:
    draft = site.draft
    stated = as_stated(draft, panel, settings) if draft.given.ribs else None
    if draft.given.ribs and (not seats or draft.stated.span or not stated):
        if not seats:
            return replace(floor, panel=stated)
        if _is_loaded_over_ribs(site, seats) and not (draft.stated.line_load or draft.stated.point_load):
            draft.omissions.append(obstacle("composite-incomplete", "line_load", case="loaded"))
        # What the model shows past the outer ribs hangs out sideways, and not along them.
        draft.report("cantilever", ends := draft.stated.cantilever or (0.0, 0.0), "inferred")
        draft.report_given("cantilever")
        return replace(floor, panel=stated, strips=tuple(replace(one, cantilevers=ends) for one in floor.strips))
    deck, spans = _deck(site, seats, settings), draft.stated.span
    if not deck or (spans and max(spans) > deck.strip.spans[0] + GAP):
        draft.add(obstacle("composite-incomplete", "ribs", case="model"))
        return replace(floor, strips=(), plan=None)
    draft.findings = [finding for finding in draft.findings if finding.code not in _OF_THE_BARE_PANEL]
    draft.report_given("ribs_glued")
    if not stated:
        breadth, depth, spacing = (size / MM for size in (deck.ribs.breadth, deck.ribs.depth, deck.ribs.spacing))
        draft.report(
            "ribs",
            f"{breadth:g}x{depth:g} {deck.ribs.grade.name} @ {spacing:g}",
            "model" if deck.is_graded else "assumed",
        )
        draft.add(*[assumption("rib-grade-assumed", "ribs", grade=ASSUMED_GLULAM)] * (not deck.is_graded))
    draft.report("span", deck.strip.spans, "inferred")
    draft.report("span_direction", round(degrees(site.view.real_angle(deck.angle)), 1) % 180, "inferred")
    draft.report("width", deck.strip.width, "inferred")
    for name in ("cantilevers_m", "support_kinds", "panel_width_m"):
        draft.inputs.pop(name, None)
    return replace(
        floor,
        panel=stated or Composite(panel, ribs=deck.ribs),
        strips=(deck.strip,),
        plan=None,
        other_direction=None,
        perimeter_only=None,
        heavier=None,
        questions=tuple(question for question in floor.questions if question == "service-class"),
    )
