"""Turns a slab's layouts into the strips that are checked."""

from dataclasses import replace
from math import inf

from ..analysis.spreading import WIDEST_SPREAD, effective_width
from ..assembly.spans import stated_strip
from ..findings import PLATE_DECIDES, Finding, assumption, note, obstacle
from ..model.floor import Alternative, LocalLoad, Strip, Support
from .bays import Neighbours
from .beams import SupportFinding, in_order, support_under
from .elements import Element, ids_of, names_of
from .layout import Cut, Layout
from .lines import SupportLines
from .path.members import HEAVIEST, LIKELY
from .shapes import GAP, extents
from .sites import Site

SAME_LENGTH = 0.15
MUCH_SOFTER = 50  # a beam's deflection under a point load over the slab's, with the slab as wide as the beam is long
SHORTEST_BEARING = 0.035  # m; erection may take this much away


class StripMaker:
    def __init__(self, site: Site, neighbours: Neighbours) -> None:
        assert site.framing
        self._site, self._neighbours = site, neighbours
        self._draft, self._slab, self._framing = site.draft, site.slab, site.framing
        self._supports: dict[tuple[object, ...], SupportFinding] = {}

    def main(self) -> tuple[Strip, ...]:
        """The strips of the chosen layout. Records them in the draft, with what is doubtful or in the way.

        There are none where the plate model must decide.
        """
        draft, layout = self._draft, self._framing.layout
        strips = self._strips(layout)
        supports = list(self._supports.values())
        problem = next(filter(None, (layout.problem, *(support.problem for support in supports))), None)
        if (
            not (problem or draft.stated.span)
            and self._site.section
            and any(_bridges(s, self._site.section.ei_major) for s in strips)
        ):
            problem = obstacle("soft-beams", "span")
        if spans := draft.stated.span:
            self._doubt_stated_spans(spans, strips[0] if strips else None, problem)
            strips = self._overridden(spans, strips, LIKELY)
        by_plate = problem and not spans and self._framing.may_stand
        if not by_plate:
            self._site.declare(in_order(one for support in supports for one in support.findings))
            self._site.doubt_loads(*(support.doubts or {} for support in supports))
        self._doubt_short_bearings()
        if strips:
            self._report(strips, bool(by_plate))
        if by_plate:
            self._report_plate_spans(strips)
        if problem and not spans:
            draft.add(note(PLATE_DECIDES).quoting(problem) if by_plate else problem)
        return () if by_plate else strips

    def heaviest(self) -> tuple[Strip, ...]:
        strips, spans = self._strips(self._framing.layout, HEAVIEST), self._draft.stated.span
        return self._overridden(spans, strips, HEAVIEST) if spans else strips

    def alternative(self, layout: Layout | None) -> Alternative | None:
        if layout is None or self._draft.stated.span:
            return None
        if not layout.cuts:
            return Alternative(note("other-reading", case="unsupported"), ())
        strips = self._strips(layout)
        blocked = layout.problem or any(found.problem for key, found in self._supports.items() if key[0] is layout)
        spans = layout.cuts[0].piece.spans
        # Written the same from either end, so that turning the model changes no text.
        return Alternative(
            note("other-reading", spans=min(spans, spans[::-1]), case="spans"), () if blocked else strips
        )

    def _strips(self, layout: Layout, cases: slice = LIKELY) -> tuple[Strip, ...]:
        """Of those that differ only in their place, the first."""
        found: dict[Strip, Strip] = {}
        for strip in (strip for cut in layout.cuts for strip in self._strips_of(layout, cut, cases)):
            found.setdefault(replace(strip, origin=None), strip)
        return tuple(found.values())

    def _strips_of(self, layout: Layout, cut: Cut, cases: slice) -> list[Strip]:
        """One for each lane whose loads may govern."""
        stated, given, section = self._draft.stated, self._draft.given, self._site.section
        width = stated.width or self._neighbours.bay_width(self._slab, layout, cut)
        strip = Strip(
            cut.piece.spans,
            tuple(self._support(layout, cut, i, cases) for i in range(len(cut.piece.bearings))),
            width,
            min(round(cut.high - cut.low, 4), width, given.panel_width or width),
            _as_modelled(stated.cantilever, cut) if stated.cantilever else cut.piece.cantilevers,
            self._local_loads(layout, cut),
            cut.solid,
            cut.seated,
            (first := round(cut.piece.bearings[0].centre, 3) + 0.0, round((cut.low + cut.high) / 2, 3) + 0.0),
        )
        if not (section and self._site.carried):
            return [strip]
        sharing = effective_width(min(strip.spans), section.ei_major, section.ei_minor, given.panel_width or inf)
        return [
            replace(strip, loads=strip.loads + loads, origin=(first, round(lane, 3) + 0.0))
            for lane, loads in self._site.carried.on_strip(layout, cut, sharing, cases)
        ]

    def _support(self, layout: Layout, cut: Cut, index: int, cases: slice) -> Support:
        bearing, site = cut.piece.bearings[index], self._site
        if (key := (layout, id(cut), index)) not in self._supports:
            self._supports[key] = support_under(bearing, cut, layout, site.slab, site.view, site.path)
        yielding = self._supports[key].yielding
        return Support(
            self._draft.stated.bearing_length or round(bearing.contact, 4) or None, yielding and yielding.beam(cases)
        )

    def _doubt_short_bearings(self) -> None:
        bearings = (bearing for cut in self._framing.layout.cuts for bearing in cut.piece.bearings)
        short = {b.seat.member: length for b in bearings if 0 < (length := b.contact / b.seat.fill) < SHORTEST_BEARING}
        if short and not self._draft.stated.bearing_length:
            doubt = assumption(
                "short-bearing", "bearing_length", length=round(min(short.values()), 3), names=names_of(short)
            )
            self._draft.add(doubt.about(*ids_of(short)))

    def _local_loads(self, layout: Layout, cut: Cut) -> tuple[LocalLoad, ...]:
        """A stated load acts under every wall or column that stands on the slab. A position moves the nearest."""
        frame, first, last = layout.frame, cut.piece.bearings[0].centre, layout.cuts[0].piece.bearings[0].centre
        loads = []
        for load in self._site.stated_loads:
            sources = [one.plan for one in self._site.carried.standing if one.is_point == (load.kind == "point")]
            placed, lines = [], set()
            for plan in sources:
                (low, high), (left, right) = extents(plan, frame.angle, frame.origin)
                if load.kind == "across" and high - low > max(right - left, 1.0) / 2:
                    lines.add(round((left + right) / 2, 2))
                else:
                    placed.append(replace(load, position=round((low + high) / 2 - first, 2)))
            # Walls in one line are one load on the strip; each column counts.
            placed = placed if load.kind == "point" else list(dict.fromkeys(placed))
            if load.position is not None:
                at = round(load.position + last - first, 4)
                distances = [abs((one.position or 0.0) - at) for one in placed]
                nearest = distances.index(min(distances)) if placed else 0
                placed[nearest : nearest + 1] = [replace(load, position=at)]
            along = [replace(load, kind="along", position=None)] * _side_by_side(lines)
            loads += [*placed, *along] or [load]
        return tuple(loads)

    def _overridden(self, spans: tuple[float, ...], modelled: tuple[Strip, ...], cases: slice) -> tuple[Strip, ...]:
        """The model's bearings, beams and loads stay if the numbers of spans agree. Else its loads stand anywhere."""
        stated = stated_strip(self._draft, spans, round(min(_sides(self._slab, self._framing.layout)), 4))
        anywhere: tuple[LocalLoad, ...] = ()
        if any(total := self._site.carried.actions(cases)):
            anywhere = (LocalLoad("point", total.permanent, None, total.live, total.snow),)
        if not modelled:
            stated = replace(stated, origin=(-round(sum(spans) / 2, 3), 0.0))
            return (replace(stated, loads=stated.loads + anywhere),)
        if len(spans) != len(modelled[0].spans):
            return (replace(modelled[0], spans=spans, supports=stated.supports, loads=stated.loads + anywhere),)
        loaded = [modelled[0], *(s for s in modelled[1:] if self._site.carried and len(s.spans) == len(spans))]
        has_positions = any(load.position is not None for load in stated.loads)
        return tuple(replace(s, spans=spans, loads=s.loads if has_positions else _moved(s, sum(spans))) for s in loaded)

    def _doubt_stated_spans(self, spans: tuple[float, ...], modelled: Strip | None, problem: Finding | None) -> None:
        if modelled:
            pairs = zip(sorted(spans), sorted(modelled.spans), strict=False)
            if len(spans) != len(modelled.spans) or any(stated < drawn - SAME_LENGTH for stated, drawn in pairs):
                self._draft.add(assumption("spans-differ-from-model", "span", modelled=modelled.spans))
        if problem:
            self._draft.add(assumption("spans-override-model", "span").quoting(problem))

    def _report_plate_spans(self, strips: tuple[Strip, ...]) -> None:
        """A strip would span past a row of columns, and through a doorway."""
        outline, spans = self._slab.body.plan, strips[0].spans if strips else ()
        lines = SupportLines(outline, self._framing.holding(self._slab))
        longest = lines.longest_span(outline, self._framing.layout.frame.angle)
        if longest and abs(longest - max(spans, default=0.0)) > 2 * SAME_LENGTH:
            spans = (round(longest, 2),)
        if spans:
            self._draft.report("span", spans, "inferred")

    def _report(self, strips: tuple[Strip, ...], by_plate: bool) -> None:
        draft, strip = self._draft, strips[0]
        if by_plate:
            draft.report("width", strip.width, "inferred")
            draft.report_given("panel_width")
            if draft.stated.cantilever:
                draft.add(obstacle("cantilever-on-plate", "cantilever"))
            return
        for name, value in (("span", strip.spans), ("cantilever", strip.cantilevers), ("width", strip.width)):
            draft.report(name, value, draft.origin(name) if getattr(draft.stated, name) else "inferred")
        draft.report(
            "panel_width", strip.panel_width, draft.origin("panel_width") if draft.given.panel_width else "inferred"
        )
        kinds = ("beam" if s.beam else "wall" if s.bearing else "connection" for s in strip.supports)
        draft.report("support_kinds", tuple(kinds), "inferred")
        if len(strips) > 1:
            draft.add(note("several-strips", count=len(strips)))
        if strip.net_share < 1:
            draft.add(note("small-holes", share=strip.net_share))
        if draft.stated.cantilever and (cuts := self._framing.layout.cuts):
            stated = draft.stated.cantilever
            ends = (end for cut in cuts for end in zip(_as_modelled(stated, cut), cut.piece.cantilevers, strict=True))
            if longer := [modelled for length, modelled in ends if length < modelled - SAME_LENGTH]:
                draft.add(assumption("cantilever-below-model", "cantilever", modelled=max(longer)))


def _as_modelled(stated: tuple[float, float], cut: Cut) -> tuple[float, float]:
    """A model has no first end, so the longer cantilever goes where it shows the longer."""
    before, after = cut.piece.cantilevers
    is_turned = abs(before - after) > SAME_LENGTH and (before > after) != (stated[0] > stated[1])
    return (stated[1], stated[0]) if is_turned else stated


def _side_by_side(lines: set[float]) -> int:
    """The most walls along the span that share the width which carries one. Those that nearly align are one."""
    apart = [line for line in lines if not any(0 < line - other <= GAP for other in lines)]
    return max((sum(0 <= other - line < WIDEST_SPREAD for other in apart) for line in apart), default=0)


def _bridges(strip: Strip, ei: float) -> bool:
    """It is so much stiffer than its beams that it shares a load among several, which the hand formulas do not know."""
    fields = zip(strip.spans, strip.supports, strip.supports[1:], strict=False)
    return len(strip.spans) > 1 and any(
        a.beam and b.beam and min(one.span**4 / one.ei for one in (a.beam, b.beam)) > MUCH_SOFTER * span**3 / ei
        for span, a, b in fields
    )


def _moved(strip: Strip, length: float) -> tuple[LocalLoad, ...]:
    """Its loads at the same shares of another length."""
    scale = length / sum(strip.spans)
    return tuple(replace(load, position=load.position and round(load.position * scale, 3)) for load in strip.loads)


def _sides(slab: Element, layout: Layout) -> list[float]:
    return [high - low for low, high in extents(slab.body.plan, layout.frame.angle, layout.frame.origin)]
