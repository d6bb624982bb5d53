"""Which slabs need the plate model, and their plans: each slab alone, and in the bay that it vibrates with."""

from collections.abc import Mapping
from dataclasses import replace
from math import pi

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..analysis.plate.build import masses_of, vibrating
from ..findings import assumption, note
from ..inputs.draft import Draft
from ..inputs.project import Settings
from ..model.floor import Alternative, Floor
from ..model.plate import LARGEST_AREA, UNSET, PlacedLoad, Placement, PlateError, PlatePlan, Point
from ..vibration.methods import MODAL, plate_decides
from .decks import Deck, DeckMaker, DeckSlab, Fittings, rounded
from .elements import Element
from .framing import WIDEST_PANEL, Framing, declare_doubts, direction_deg, on_perimeter
from .path.members import HEAVIEST, LIKELY
from .seats import Seat
from .shapes import GAP, angle_between, centre, corners_of, edge_directions, extent, grown, merged
from .sites import Site
from .spots import spots_of

AS_SPAN = 2.4  # a tip is about as soft as the middle of a span that is so many times as far from its supports


class Planner:
    def __init__(self, sites: Mapping[Element, Site], settings: Settings) -> None:
        """The sites are those of one view."""
        self._sites, self._settings = sites, settings
        self._framings: dict[Element, Framing] = {slab: site.framing for slab, site in sites.items() if site.framing}
        self._bays: dict[Element, list[Element]] = {}
        self._decks: dict[tuple[Element, Fittings], Deck] = {}

    def planned(self, slab: Element) -> Floor:
        """The floor with its plan, if a check or a comparison needs one."""
        floor, draft = self._sites[slab].floor, self._sites[slab].draft
        if not self._is_plate(slab):
            return floor
        decides = plate_decides(floor, self._settings)
        if not decides and MODAL.isdisjoint(self._settings.compared_methods):
            return floor
        part = self._part(slab)
        try:
            alone = self._deck([part], draft)
            plan = self._in_bay(slab, self._alone(alone, part))
        except PlateError as error:
            if decides:
                draft.add(error.finding)
            else:
                draft.add(note("plate-is-rectangle").quoting(error.finding))
            return floor
        if decides:
            self._declare(draft, part, alone)
        floor = replace(floor, frame=self._sites[slab].frame)
        if floor.strips:
            return replace(floor, plan=plan)
        return replace(
            floor,
            plan=plan,
            other_direction=self._turned(part),
            perimeter_only=self._on_perimeter(part),
        )

    def heaviest(self, slab: Element, plan: PlatePlan) -> PlatePlan:
        """With the loads at their heaviest. Its neighbours in a bay stay as they likely are."""
        part, carried = self._part(slab), self._sites[slab].carried
        alone = self._alone(self._deck([part], self._sites[slab].draft, HEAVIEST), part, HEAVIEST)
        if plan.bay is plan.alone:
            return alone
        own = set(carried.masses(plan.placement, LIKELY))
        masses = (*(mass for mass in plan.bay.masses if mass not in own), *carried.masses(plan.placement, HEAVIEST))
        return replace(alone, bay=replace(plan.bay, masses=masses), own=plan.own, placement=plan.placement)

    def _is_plate(self, slab: Element) -> bool:
        """It has a panel, and supports from the model that may hold it."""
        site = self._sites.get(slab)
        if not (site and site.section and site.framing) or site.draft.stated.span:
            return False
        return bool(site.floor.strips or site.framing.may_stand)

    def _part(self, slab: Element) -> DeckSlab:
        site, framing = self._sites[slab], self._framings[slab]
        assert site.section
        width = site.draft.given.panel_width or (WIDEST_PANEL if _leans_on_side_walls(framing, slab) else None)
        return DeckSlab(
            slab, framing.layout.frame.angle, framing.holding(slab), *vibrating(site.floor, site.section), width
        )

    def _deck(self, parts: list[DeckSlab], draft: Draft, cases: slice = LIKELY) -> Deck:
        site = self._sites[parts[0].slab]
        deck = DeckMaker(parts, _fittings(draft), site.view, site.path, cases).deck()
        masses = [mass for part in parts for mass in self._masses(part, deck.placement, cases)]
        return deck._replace(plate=replace(deck.plate, masses=tuple(sorted(masses))))

    def _masses(self, part: DeckSlab, placement: Placement, cases: slice) -> list[tuple[float, float, float]]:
        """A stated load that may stand anywhere stands across the slab, as far from its supports as it can."""
        plan, loads = part.slab.body.plan, self._loads(part, placement)
        middle = Placement(
            centre(plan) if all(load.points for load in loads) else _farthest_from_supports(part), part.angle
        )
        start, end = (placement.local(*middle.world(0.0, v)) for v in extent(plan, part.angle + pi / 2, middle.origin))
        stated = masses_of(loads, (start, end))
        return [
            *((rounded(x), rounded(y), round(kg, 1)) for x, y, kg in stated),
            *self._sites[part.slab].carried.masses(placement, cases),
        ]

    def _alone(self, deck: Deck, part: DeckSlab, cases: slice = LIKELY) -> PlatePlan:
        plate = replace(deck.plate, regions=tuple(replace(r, rigidity=UNSET, mass=1.0) for r in deck.plate.regions))
        loads, patches = (
            self._loads(part, deck.placement),
            self._sites[part.slab].carried.patches(deck.placement, cases),
        )
        return PlatePlan(plate, plate, deck.regions[part.slab], deck.placement, deck.placement, loads, patches)

    def _in_bay(self, slab: Element, plan: PlatePlan) -> PlatePlan:
        draft, bay = self._sites[slab].draft, self._bay(slab)
        if len(bay) == 1 or self._is_narrowed(slab, bay):
            return plan
        if sum(member.body.plan.area for member in bay) > LARGEST_AREA:
            draft.add(note("vibrates-alone", area=LARGEST_AREA, case="too-large"))
            return plan
        try:
            if (key := (bay[0], _fittings(draft))) not in self._decks:
                self._decks[key] = self._deck(list(map(self._part, bay)), draft)
        except PlateError as error:
            draft.add(note("vibrates-alone", case="no-model").quoting(error.finding))
            return plan
        deck = self._decks[key]
        alike = (
            i for site in self._sites[slab].siblings if site.slab is not slab for i in deck.regions.get(site.slab, ())
        )
        return replace(plan, bay=deck.plate, own=deck.regions[slab], placement=deck.placement, alike=tuple(alike))

    def _is_narrowed(self, slab: Element, bay: list[Element]) -> bool:
        """A stated width leaves its neighbours out, unless it is that of them all."""
        if not (width := self._sites[slab].draft.stated.width):
            return False
        low, high = extent(merged(*(one.body.plan for one in bay)), self._framings[slab].layout.frame.angle + pi / 2)
        return width < 0.9 * (high - low)

    def _bay(self, slab: Element) -> list[Element]:
        if slab not in self._bays:
            bay = [slab]
            for member in bay:
                body = member.body
                near = self._sites[slab].view.surroundings.near(
                    grown(body.plan, 0.6), body.bottom + GAP / 2, body.top - GAP / 2, "slab"
                )
                bay += [o for o in near if o not in bay and self._is_plate(o) and self._move_together(member, o)]
            self._bays |= dict.fromkeys(bay, bay)
        return self._bays[slab]

    def _move_together(self, first: Element, second: Element) -> bool:
        """They share a beam, or a joint that is not on a wall."""
        seats = self._framings[first].seats, self._framings[second].seats
        if {s.member for s in seats[0] if s.is_beam} & {s.member for s in seats[1]}:
            return True
        joint = grown(first.body.plan, GAP / 2 + 1e-3).intersection(grown(second.body.plan, GAP / 2 + 1e-3))
        walls = (grown(seat.plan, 2 * GAP) for seat in (*seats[0], *seats[1]) if not seat.is_beam)
        return bool(joint.difference(shapely.union_all(list(filter(joint.intersects, walls)))).length > 1.0)

    def _loads(self, part: DeckSlab, placement: Placement) -> tuple[PlacedLoad, ...]:
        """A stated load acts under every wall or column that stands on the slab. A position moves the nearest."""

        def local(point: Point) -> Point:
            x, y = placement.local(*point)
            return rounded(x), rounded(y)

        def line(plan: BaseGeometry, angle: float, across: float | None = None) -> tuple[Point, ...]:
            frame = Placement(origin, angle)
            offset = sum(extent(plan, angle + pi / 2, origin)) / 2 if across is None else across
            return tuple(sorted(local(frame.world(u, offset)) for u in extent(plan, angle, origin)))

        layout, outline, loads = self._framings[part.slab].layout, part.slab.body.plan, []
        origin = layout.frame.origin
        for load in self._sites[part.slab].stated_loads:
            is_line = load.kind != "point"
            plans = [t.plan for t in self._sites[part.slab].carried.standing if t.is_point != is_line]
            places = [line(p, edge_directions(p)[0]) if is_line else (local(centre(p)),) for p in plans]
            if load.position is not None and (is_line or plans):
                first = (
                    layout.cuts[0].piece.bearings[0].centre if layout.cuts else extent(outline, part.angle, origin)[0]
                )
                at, frame = first + load.position, Placement(origin, part.angle)
                movable = [
                    i
                    for i, plan in enumerate(plans)
                    if not is_line or angle_between(edge_directions(plan)[0], part.angle) > pi / 4
                ]
                _, i = min(((abs(frame.local(*centre(plans[i]))[0] - at), i) for i in movable), default=(0, len(plans)))
                if is_line:
                    places[i : i + 1] = [line(outline, part.angle + pi / 2, -at)]
                else:
                    places[i] = (local(frame.world(at, frame.local(*centre(plans[i]))[1])),)
            loads += [PlacedLoad(is_line, load.value, points) for points in places or [()]]
        return tuple(sorted(loads))

    def _declare(self, draft: Draft, part: DeckSlab, deck: Deck) -> None:
        framing = self._framings[part.slab]
        if not draft.given.supports:
            declare_doubts(draft, framing, list(part.seats), [s for s in part.seats if not s.beneath])
        self._sites[part.slab].declare(deck.findings)
        self._sites[part.slab].doubt_loads(deck.doubts)
        low, high = extent(part.slab.body.plan, part.angle + pi / 2, framing.layout.frame.origin)
        if round(high - low, 3) > WIDEST_PANEL and not draft.given.panel_width:
            case = "jointed" if part.panel_width else "whole"
            draft.add(assumption("joints-assumed", "panel_width", width=round(high - low, 6), case=case))
            draft.report("panel_width", part.panel_width or round(high - low, 3), "assumed")

    def _variant(self, case: str, part: DeckSlab) -> Alternative:
        description = note("other-reading", case=case)
        try:
            return Alternative(description, (), self._alone(self._deck([part], self._sites[part.slab].draft), part))
        except PlateError:
            return Alternative(description, ())

    def _turned(self, part: DeckSlab) -> Alternative | None:
        """A plate may stand either way, so the direction is beyond doubt only where strips stand one way alone."""
        draft, framing = self._sites[part.slab].draft, self._framings[part.slab]
        if (found := draft.inputs.get("span_direction_deg")) and found.origin not in ("inferred", "assumed"):
            return None
        if framing.layout.stands and not framing.other_direction:
            return None
        draft.report("span_direction", direction_deg(framing.layout), "assumed")
        return self._variant("turned", part._replace(angle=part.angle + pi / 2))

    def _on_perimeter(self, part: DeckSlab) -> Alternative | None:
        def is_sure(seat: Seat) -> bool:
            return bool(seat.is_flagged or on_perimeter(seat, self._sites[part.slab].setting.whole))

        if self._sites[part.slab].draft.given.supports or all(map(is_sure, part.seats)):
            return None
        return self._variant("plate", part._replace(seats=list(filter(is_sure, part.seats))))


def _leans_on_side_walls(framing: Framing, slab: Element) -> bool:
    """It spans one way between two side walls. As one panel it would span onto those too, as no floor does."""
    frame = framing.layout.frame
    low, high = extent(slab.body.plan, frame.angle + pi / 2, frame.origin)
    sides = [
        sum(extent(seat.plan, frame.angle + pi / 2, frame.origin)) / 2
        for seat in framing.holding(slab)
        if not seat.is_point and angle_between(edge_directions(seat.plan)[0], frame.angle) < 0.1
    ]
    is_held = all(any(abs(side - edge) < 1.0 for side in sides) for edge in (low, high))
    return is_held and framing.is_one_way and slab.depth is None


def _fittings(draft: Draft) -> Fittings:
    return Fittings(draft.stated.bearing_length, draft.given.wall_stiffness, draft.given.end_fixity == "fixed")


def _farthest_from_supports(part: DeckSlab) -> Point:
    """A cantilever counts for more. Of several such places, the nearest to the middle of the slab."""
    middle, held = centre(plan := part.slab.body.plan), merged(*(seat.plan for seat in part.seats))
    places = shapely.points(points := np.vstack([middle, spots_of(plan).points, corners_of(grown(plan, -GAP))]))
    distances = np.maximum(shapely.distance(held, places), AS_SPAN * shapely.distance(held.convex_hull, places))
    far = points[~(distances < 0.95 * distances.max())]
    x, y = far[np.hypot(*(far - middle).T).argmin()].tolist()
    return x, y
