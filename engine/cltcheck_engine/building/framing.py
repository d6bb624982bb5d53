"""Which members count as supports of a slab, and which way it spans."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import degrees, pi, radians
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from ..findings import assumption, note, obstacle
from ..inputs.draft import Draft
from ..memo import remembered
from .elements import Element, ids_of, names_of
from .layout import COLUMNS, NO_SUPPORT, ONE_LINE, Layout, lay_out
from .scan import THICKEST_SUPPORT
from .seats import Seat
from .shapes import GAP, angle_between, common, dimensions, edge_directions, extent, grown

WIDEST_PANEL, LONGEST_PANEL = 3.6, 16.5  # m; presses and lorries take no more
PERIMETER = 0.5  # how far inside the slab's edge a wall still belongs to it
# Shares of a slab that must lie between its supports.
BETWEEN_COLUMNS = 0.5  # for the columns to be enough, so that more doubtful walls are not counted
BETWEEN_WALLS = 0.9  # the same for the walls and beams under a storey
BETWEEN_SUPPORTS = 0.25  # for it to be worth solving as a plate: with less, it is nearly all overhang


@dataclass(frozen=True, eq=False)
class Framing:
    layout: Layout
    seats: list[Seat]  # those that count
    trusts_flags: bool
    other_direction: Layout | None = None
    perimeter_only: Layout | None = None
    all_seats: Sequence[Seat] = ()
    surrounded: bool = False  # the supports lie around the slab's centre of gravity

    @property
    def may_stand(self) -> bool:
        """As a plate, whatever its strips do."""
        return self.surrounded or self.layout.problem not in (ONE_LINE, NO_SUPPORT)

    @property
    def used(self) -> list[Seat]:
        """Those that carry the strips, and columns."""
        return [*self.layout.seats, *(seat for seat in self.seats if seat.is_point and seat.beneath)]

    @property
    def is_one_way(self) -> bool:
        return self.layout.standing > 0.5 and self.layout.problem not in (COLUMNS, ONE_LINE, NO_SUPPORT)

    def holding(self, slab: Element) -> list[Seat]:
        """A slab that stands without them is not taken to hang from the walls that it merely touches."""
        reached = [seat for seat in self.seats if _runs_along(seat, slab)]
        sure = [seat for seat in reached if seat.beneath or seat in self.layout.seats]
        return sure if self.layout.stands or surround(sure, slab, 0.9) else reached

    @property
    def confirmation(self) -> str:
        """The value of `supports` that confirms these seats."""
        return "bearing" if self.trusts_flags else "all"


class _Attempt(NamedTuple):
    """Some supports, and the slab laid out on them each way, the likeliest first."""

    seats: list[Seat]
    layouts: list[Layout]

    @property
    def best(self) -> Layout:
        return self.layouts[0]


def _runs_along(seat: Seat, slab: Element) -> bool:
    """False for a beam or wall that only ends at the slab."""

    def is_long(contact: BaseGeometry) -> bool:
        if contact.area < 1e-6:
            return False
        low, high = extent(contact, edge_directions(seat.plan)[0])
        return high - low > 0.25 or contact.area > 0.5 * seat.plan.area or dimensions(contact)[0] > 0.5

    # The first overlap is known already, and mostly enough.
    if seat.is_point or (seat.beneath and is_long(common(seat.plan, slab.body.plan))):
        return True
    return is_long(common(seat.plan, grown(slab.body.plan, 1.1 * GAP)))


def direction_deg(layout: Layout) -> float:
    return round(degrees(layout.frame.angle), 3) % 180


class Setting(NamedTuple):
    """What the division into zones has settled for a slab or a zone."""

    whole: Element
    angle: float | None = None
    members: frozenset[Element] | None = None  # that carry the whole slab
    perimeter_only: Layout | None = None  # of the whole slab


def is_panel(slab: Element, panel_width: float | None = None) -> bool:
    """Whether it could be made and carried in one piece."""
    length, breadth = (round(side, 3) for side in dimensions(slab.body.plan))  # noise must not decide at the limit
    return bool(breadth <= max(WIDEST_PANEL, (panel_width or 0.0) + GAP) and length <= LONGEST_PANEL)


def choose_framing(draft: Draft, slab: Element, seats: list[Seat], setting: Setting | None = None) -> Framing:
    whole, angle, members, of_whole = setting or Setting(slab)
    flagged = [seat for seat in seats if seat.is_flagged]
    not_denied = [seat for seat in seats if seat.member.load_bearing is not False]
    perimeter = [seat for seat in seats if seat in flagged or on_perimeter(seat, whole)]
    stated = draft.given.supports
    tiers = {"bearing": [flagged], "all": [seats], "perimeter": [perimeter], None: [flagged, not_denied, seats]}[stated]
    if members is not None:
        tiers = [[seat for seat in seats if seat.member in members or seat.member.kind == "slab"]]

    def holds(attempt: _Attempt) -> bool:
        has_columns = any(seat.is_point for seat in attempt.seats)
        if attempt.best.stands or (has_columns and surround(attempt.seats, slab, BETWEEN_COLUMNS)):
            return True
        # Openings and gaps in a wall keep a storey from standing as strips, but are local matters.
        return not is_panel(slab) and surround(attempt.seats, slab, BETWEEN_WALLS)

    tried: list[_Attempt] = []
    for tier in tiers:
        if not tried or len(tier) > len(tried[-1].seats):
            tried.append(_Attempt(tier, _ranked(draft, slab, tier, angle)))
        if holds(tried[-1]):
            break
    counted, layouts = max(tried, key=lambda attempt: (holds(attempt), round(attempt.best.standing, 3)))
    layout, other = _choose_direction(draft, layouts)
    doubtful = any(not seat.is_flagged for seat in counted)

    draft.report_given("supports")
    # A stated span that runs along every support is a slip, not a panel that spans its weak way.
    crossed = any(s.is_point or angle_between(edge_directions(s.plan)[0], layout.frame.angle) > 0.1 for s in counted)
    framing = Framing(
        layout, counted, not doubtful, other, None, seats, crossed and surround(counted, slab, BETWEEN_SUPPORTS)
    )
    if not stated and layout.cuts:
        hung = [bearing.seat for cut in layout.cuts for bearing in cut.piece.bearings if not bearing.contact]
        declare_doubts(draft, framing, layout.seats, hung)
        if doubtful and any(seat not in perimeter for seat in layout.seats):
            alone = of_whole or _ranked(draft, slab, [seat for seat in counted if seat in perimeter])[0]
            return replace(framing, perimeter_only=alone)
    return framing


def surround(seats: Sequence[Seat], slab: Element, share: float) -> bool:
    """Whether the slab's centre of gravity and a share of its area lie between the supports."""
    return surrounds(seats, slab.body.plan, share)


def surrounds(seats: Sequence[Seat], outline: BaseGeometry, share: float) -> bool:
    return _surround(outline, share, *(seat.plan for seat in seats))


@remembered
def _surround(outline: BaseGeometry, share: float, *plans: BaseGeometry) -> bool:
    hull = shapely.GeometryCollection(plans).convex_hull
    between = grown(hull, -THICKEST_SUPPORT / 2)
    return (
        not between.is_empty
        and hull.contains(outline.centroid)
        and hull.intersection(outline).area >= share * outline.area
    )


def on_perimeter(seat: Seat, slab: Element) -> bool:
    return common(seat.plan, grown(slab.body.plan, -PERIMETER)).area < 0.1 * seat.plan.area


def _ranked(draft: Draft, slab: Element, seats: Sequence[Seat], chosen: float | None = None) -> list[Layout]:
    """The slab laid out along and across its main edges, the chosen or else the most likely way first."""
    outline = slab.body.plan
    main = edge_directions(outline)[:3]
    angles: list[float] = []
    for angle in (*main, *((angle + pi / 2) % pi for angle in main)):
        if all(angle_between(angle, known) > 0.02 for known in angles):
            angles.append(angle)
    if chosen is not None:
        angles = [chosen % pi, (chosen + pi / 2) % pi]
    if draft.stated.span_direction is not None:
        wanted = radians(draft.stated.span_direction) % pi
        # A direction given in whole degrees means the edge that it is next to.
        angles = [next((angle for angle in angles if angle_between(angle, wanted) < 0.02), wanted)]
    # Noise just below pi would reverse the order of the spans.
    layouts = [lay_out(outline, seats, angle - pi if pi - angle < 8e-6 else angle) for angle in angles]
    if chosen is not None:
        return layouts
    # Of nearly parallel directions, which a skewed edge gives, only the one that fits the slab best is a candidate.
    candidates: list[Layout] = []
    for layout in sorted(layouts, key=_fit):
        if all(angle_between(layout.frame.angle, other.frame.angle) > pi / 4 for other in candidates):
            candidates.append(layout)
    return sorted(candidates, key=_rank)


def _fit(layout: Layout) -> tuple[object, ...]:
    intact = min((cut.solid * cut.seated for cut in layout.cuts), default=0.0)
    return not layout.stands, bool(layout.problem), -round(layout.standing, 3), -round(intact, 2), _rank(layout)


def _rank(layout: Layout) -> tuple[object, ...]:
    """Ties go to what the slab itself shows, never to its bearing on the compass."""
    spans = [-sum(cut.piece.spans) for cut in layout.cuts[:1]]
    hung = sum(not bearing.contact for cut in layout.cuts[:1] for bearing in cut.piece.bearings)
    beams = sum(seat.is_beam for seat in layout.seats)
    return (
        not layout.stands,
        -round(layout.standing, 3),
        round(layout.reach, 3),
        bool(layout.problem),
        spans,
        -hung,
        -beams,
    )


def _choose_direction(draft: Draft, layouts: list[Layout]) -> tuple[Layout, Layout | None]:
    best = layouts[0]
    rivals = [layout for layout in layouts[1:] if (layout.standing >= 0.5 and layout.balanced) or not best.cuts]
    if draft.stated.span_direction is not None:
        draft.report("span_direction", direction_deg(best), draft.origin("span_direction"))
    elif rivals and draft.given.span_direction is not None:
        wanted = radians(draft.given.span_direction)
        best = min((best, rivals[0]), key=lambda layout: angle_between(layout.frame.angle, wanted))
        draft.report("span_direction", direction_deg(best), "project")
    elif best.cuts:
        draft.report("span_direction", direction_deg(best), "assumed" if rivals else "inferred")
        return best, rivals[0] if rivals else None
    return best, None


def declare_doubts(draft: Draft, framing: Framing, used: list[Seat], hanging: list[Seat]) -> None:
    seats, counted = framing.all_seats, framing.seats
    unflagged = [seat for seat in used if not seat.is_flagged]
    if unflagged:
        ids = (seat.member.id for seat in unflagged)
        draft.assume_supports(assumption("no-flagged-supports").about(*ids), framing.confirmation)
        denied = [seat.member for seat in unflagged if seat.member.load_bearing is False]
        if denied and any(seat.member.kind == "wall" and seat.member.load_bearing for seat in seats):
            draft.omissions.append(
                obstacle("stands-on-non-bearing", "supports", name=denied[0].label).about(denied[0].id)
            )
    ignored = [
        seat.member.id for seat in seats if seat not in counted and seat.beneath and seat.member.load_bearing is None
    ]
    if ignored:
        draft.add(note("walls-not-counted", "supports", count=len(ignored)).about(*ignored))
    for code, on_slab in (("hangs-from-connection", False), ("hangs-on-neighbours", True)):
        if members := [seat.member for seat in hanging if (seat.member.kind == "slab") == on_slab]:
            draft.assume_supports(
                assumption(code, names=names_of(members)).about(*ids_of(members)), framing.confirmation
            )
