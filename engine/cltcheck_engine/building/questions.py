"""What a model leaves open about how a slab is made and held down."""

from math import cos, sin
from statistics import quantiles

from ..findings import assumption, note, obstacle
from ..model.floor import OUTDOORS, Ballast, Floor, Question
from .elements import Element, ids_of, names_of
from .framing import LONGEST_PANEL, WIDEST_PANEL, is_panel
from .path.line import SHORTEST_SPAN
from .path.members import PERMANENT
from .shapes import dimensions, edge_directions, extent, extents
from .sites import Site
from .zones.division import parting

SURE_WEIGHT = 0.6  # of a weight that stands on a slab: the factor for equilibrium, on the lightest that it may be


def settle_joints(site: Site, floor: Floor) -> None:
    """Of a slab or a zone that still runs on where the model or a statement says that it cannot."""
    draft = site.draft
    if draft.given.continuous is None and (members := parting(site.real, site.path)):
        if any(len(strip.spans) > 1 for strip in floor.strips):
            draft.take("continuous", False, "inferred")
        else:
            draft.add(assumption("runs-through-member", "continuous", names=names_of(members)).about(*ids_of(members)))
            draft.report("continuous", True, "assumed")
    elif draft.given.continuous is False and not floor.strips and floor.plan and (posts := _inner_posts(site)):
        draft.omissions.append(obstacle("joint-not-placed", "continuous", names=names_of(posts)).about(*ids_of(posts)))


def open_questions(site: Site, floor: Floor) -> tuple[Question, ...]:
    draft, slab, part = site.draft, site.slab, site.part
    given, is_surface = draft.given, slab.depth is not None
    if part.is_cut_short:
        kind = assumption if given.continuous is None else note
        draft.add(kind("jointed-for-length", "continuous", length=LONGEST_PANEL))
        if given.continuous is None:
            draft.report("continuous", True, "assumed")
    along, across = (round(high - low, 3) for low, high in extents(slab.body.plan, site.frame.angle))
    is_drawn_as_made = part.members is None and is_panel(slab, given.panel_width)
    is_laid = is_drawn_as_made or is_surface or draft.stated.span
    runs_on = part.is_continuous or any(len(strip.spans) > 1 for strip in floor.strips)
    is_told = given.span_axis or draft.stated.span_direction is not None or is_surface
    asked: dict[Question, object] = {
        "grain": is_drawn_as_made and along < WIDEST_PANEL and across > 1.2 * along and not is_told,
        "joints": not is_laid and across > WIDEST_PANEL and given.panel_width is None,
        "continuity": not is_laid and runs_on and given.continuous is None,
        "service-class": given.service_class is None and (slab.is_external or floor.loads.use in OUTDOORS),
    }
    return tuple(question for question, is_open in asked.items() if is_open)


def _inner_posts(site: Site) -> list[Element]:
    """Those with other supports before and behind them, along the span."""
    assert site.framing
    seats = {seat: extent(seat.plan, site.frame.angle) for seat in site.framing.holding(site.slab)}
    first, last = min((ends[1] for ends in seats.values()), default=0), max((e[0] for e in seats.values()), default=0)
    inner = (seat for seat, (low, high) in seats.items() if first + SHORTEST_SPAN < low and high < last - SHORTEST_SPAN)
    return [seat.member for seat in inner if seat.is_point]


def ballast_on(site: Site, floor: Floor) -> tuple[Ballast, ...]:
    """Only for a floor that can lift off a support."""
    if floor.strips and not any(len(strip.spans) > 1 or any(strip.cantilevers) for strip in floor.strips):
        return ()
    found = []
    for delivery in (one for one in site.member.reactions if one.through[:, PERMANENT].any()):
        spots, angle = delivery.contact.spots, edge_directions(delivery.contact.region)[0]
        along = spots.points @ (cos(angle), sin(angle))
        step = dimensions(delivery.contact.region)[0] / len(along)
        # A door in the wall above leaves a stretch with less, and the whole support is given that.
        if load := round(SURE_WEIGHT * _low_fifth(delivery.through[:, PERMANENT].tolist()) / step, -1):
            start, end = sorted(site.local(spots.points[[along.argmin(), along.argmax()]]))
            found.append(Ballast(start, end, load))
    return tuple(sorted(found))


def _low_fifth(values: list[float]) -> float:
    return quantiles(values, n=5, method="inclusive")[0] if len(values) > 1 else values[0]
