"""The simply supported bay that a hand method judges, and the mechanics that the methods share."""

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate
from math import inf, pi, sin, sqrt
from typing import NamedTuple

import numpy as np

from ..analysis.spreading import effective_width, point_deflection, tributary_width
from ..calculation import CalcSheet
from ..constants import GRAVITY
from ..formulas import formula
from ..inputs.fields import Stated
from ..model.floor import Beam, Floor, Strip, Topping
from ..model.plate import Placement, Point
from ..sections.section import Section
from .footfall.response import ModeSet
from .supports import coupled_frequency, is_too_heavy_to_shake

SHORTEST_CANTILEVER = 0.3  # m; nobody walks on less
# First mode, over that of a pinned span: WoodSolutions Guide 49 table 10.
END_FIXITY = {"pinned": 1.0, "fixed-pinned": 15.4 / 9.87, "fixed": 22.4 / 9.87}
CANTILEVER_FIXITY = 3.52 / 9.87
# The same for two spans, by the shorter over the longer: EN 1995-1-1:2025 9.3.
SPAN_RATIOS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
TWO_SPANS = (1.41, 1.36, 1.32, 1.28, 1.25, 1.21, 1.16, 1.09, 1.00)


class PlateValues(NamedTuple):
    """A plate's first mode with `mass` in kg/m2, of which mode the floors have `share` and the beams the rest."""

    frequency: float  # as the formula for a pinned span means it: without shear, and without continuity
    own_frequency: float
    mass: float
    share: float
    peak: Point  # of the mode

    def frequency_at(self, mass: float) -> float:
        """By Rayleigh's quotient."""
        return self.frequency / sqrt(1 + self.share * (mass / self.mass - 1))


class Bay(NamedTuple):
    """One span, or a cantilever as the spans that match it: `span` in frequency, `point_span` under a point load."""

    span: float
    point_span: float
    width: float
    ei_major: float  # of the bare panel, less what small holes take
    ei_minor: float
    ga: float
    torsion: float
    panel_mass: float
    mass: float  # panel, superimposed dead load, and the even mass that matches what stands on it
    live_mass: float
    four_edges: bool
    beams: tuple[tuple[Beam, float, float], ...]  # each with the floor width on it and its share of a point load
    continuity: float  # on frequency, for the methods that credit a second span
    fixity: float  # on frequency, for the methods that credit clamped ends
    is_continuous: bool
    is_cantilever: bool
    web_spacing: float | None  # of a cassette
    use: str
    topping: Topping
    given: Stated
    place: Point | None = None  # of the point load
    frame: Placement | None = None  # of the floor's axes among those of its modes
    plate: PlateValues | None = None  # if the bay stands for a plate
    modes: Callable[[float], ModeSet] | None = None  # at a floor mass
    placed_mass: float = 0.0  # the part of `mass` that is not even; its beams have their own share of it

    @property
    def longer_span(self) -> float:
        return max(self.span, self.point_span)

    @property
    def with_screed(self) -> tuple[float, float]:
        """EI along and across, with the screed's own but no composite action."""
        return self.ei_major + self.topping.screed_ei, self.ei_minor + self.topping.screed_ei


def two_span_factor(ratio: float) -> float:
    return float(np.interp(ratio, SPAN_RATIOS, TWO_SPANS))


def bays_of(floor: Floor, strip: Strip, section: Section) -> list[Bay]:
    """The longest span, every other span that rests on a beam or has something standing on it, and the cantilevers."""
    spans, given, net = strip.spans, floor.given, strip.net_share
    section = section.over(min(spans))

    def beams(shares: dict[int, float]) -> tuple[tuple[Beam, float, float], ...]:
        return tuple(
            (_loaded(beam, strip, section, i), tributary_width(strip, i) * beam.share, share)
            for i, share in shares.items()
            if (beam := strip.supports[i].beam)
        )

    index = spans.index(max(spans))
    # The tabulated gains hold on rigid supports, with nothing hanging on.
    plain = max(strip.cantilevers) <= SHORTEST_CANTILEVER and not any(support.beam for support in strip.supports)
    longest = Bay(
        span=spans[index],
        point_span=spans[index],
        width=strip.width,
        ei_major=net * section.ei_major,
        ei_minor=net * section.ei_minor,
        ga=net * section.ga_major,
        torsion=net * section.torsion,
        panel_mass=section.mass,
        mass=section.mass + floor.loads.dead / GRAVITY,
        live_mass=floor.loads.live / GRAVITY,
        # Hinged joints carry no bending across the span.
        four_edges=given.supported_edges == 4 and strip.panel_width >= strip.width,
        beams=beams({index: 0.5, index + 1: 0.5}),
        continuity=two_span_factor(min(spans) / max(spans)) if plain and len(spans) == 2 else 1.0,
        fixity=END_FIXITY[given.end_fixity or "pinned"] if plain and len(spans) == 1 else 1.0,
        is_continuous=len(spans) > 1,
        is_cantilever=False,
        web_spacing=section.web_spacing,
        use=floor.loads.use or "residential",
        topping=floor.topping,
        given=given,
        place=strip.middle,
    )
    edges = [0.0, *accumulate(spans)]

    def with_masses(bay: Bay, i: int, cantilever: float = 0.0) -> Bay:
        """`cantilever` is its length, negative before the span."""
        tips = [edges[i + (cantilever > 0)] + cantilever] if cantilever else []
        added = max(
            sum(
                _even_mass(x - edges[i], kg, spans[i], cantilever, bay.span) for x, kg in _masses(strip, section, i, at)
            )
            for at in (None, *tips)
        )
        topping = replace(bay.topping, mass=bay.topping.mass + added)
        return bay._replace(mass=bay.mass + added, placed_mass=added, topping=topping) if added else bay

    bays = [with_masses(longest, index) if strip.loads else longest]
    for i, span in enumerate(spans):
        if i != index and (strip.loads or not plain):
            other = longest._replace(
                span=span, point_span=span, beams=beams({i: 0.5, i + 1: 0.5}), continuity=1.0, place=strip.middle_of(i)
            )
            if (loaded := with_masses(other, i)).beams or loaded is not other:
                bays.append(loaded)
    last, spreading = len(spans), effective_width.function(1.0, *longest.with_screed, inf)
    for a, back, outer, inner in (
        (strip.cantilevers[0], spans[0], 0, 1),
        (strip.cantilevers[1], spans[-1], last, last - 1),
    ):
        if a > SHORTEST_CANTILEVER:
            cantilever = longest._replace(
                span=span_of_equal_frequency(a, back),
                point_span=span_of_equal_deflection(a, back, strip.panel_width / spreading),
                width=strip.panel_width,
                four_edges=False,
                beams=beams({outer: 1 + a / back, inner: a / back}),
                is_continuous=False,
                is_cantilever=True,
                place=strip.place(edges[-1] + a if outer else -a),
            )
            bays.append(with_masses(cantilever, min(outer, inner), a if outer else -a))
    return bays


def _masses(strip: Strip, section: Section, span: int, anywhere: float | None = None) -> list[tuple[float, float]]:
    """Each local load as its place and kg per metre of width. One with no place is `anywhere`, or at mid-span."""
    start, length = sum(strip.spans[:span]), strip.spans[span]
    anywhere = start + length / 2 if anywhere is None else anywhere
    shared = effective_width(length, section.ei_major, section.ei_minor, strip.panel_width)
    masses = []
    for load in strip.loads:
        mass = (load.value - load.goods) * load.bending_share / GRAVITY / (1.0 if load.kind == "across" else shared)
        if load.kind == "along":
            masses += [(start + length * share, mass * length / 4) for share in (1 / 8, 3 / 8, 5 / 8, 7 / 8)]
        else:
            masses.append((anywhere if load.position is None else load.position, mass))
    return masses


def _loaded(beam: Beam, strip: Strip, section: Section, support: int) -> Beam:
    """With its share of the local loads, by the lever rule."""
    if not strip.loads:
        return beam
    edges = [0.0, *accumulate(strip.spans)]
    places, masses = np.transpose(_masses(strip, section, min(support, len(strip.spans) - 1)))
    shares = np.interp(places, edges, np.arange(len(edges)) == support)
    return replace(beam, mass=beam.mass + beam.share * float(shares @ masses))


def _even_mass(x: float, mass: float, span: float, cantilever: float, equal_span: float) -> float:
    """The kg/m2 that lower the frequency as much: by Rayleigh's quotient in a span, and Dunkerley's sum beyond it."""
    beyond = -x if cantilever < 0 else x - span
    if 0 < x < span:
        return 2 * mass / span * sin(pi * x / span) ** 2 * (span / equal_span) ** 4
    if cantilever and beyond > 0:
        return mass * beyond**2 * (beyond + span) / 3 * (pi / equal_span) ** 4
    return 0.0


def span_of_equal_frequency(cantilever: float, back_span: float) -> float:
    """Dunkerley's sum, a lower bound on frequency: the back span, the clamped cantilever, and its rocking."""
    clamped = cantilever**4 / CANTILEVER_FIXITY**2
    return float((back_span**4 + clamped + pi**4 * cantilever**3 * back_span / 9) ** 0.25)


def span_of_equal_deflection(cantilever: float, back_span: float, fills_width: float = inf) -> float:
    """The span that deflects as the tip does, F a^2 (a + l) / 3 EI, whether or not the load spreads sideways.

    Where it spreads, the width grows with the back span for the rocking part and with twice the cantilever for the
    bending part, which gives L^2 / 48 = a^2 / 2. On a span longer than `fills_width` the load has no more width to
    spread over, so a shorter one deflects as much.
    """
    spread = min(sqrt(24) * cantilever, (24 * cantilever**2 * fills_width) ** (1 / 3))
    return float(max((16 * cantilever**2 * (cantilever + back_span)) ** (1 / 3), spread))


@formula("EI_app", "N*m2/m")
def apparent_stiffness(EI: float, GA: float, L: float) -> float:
    """US CLT Handbook (2013) ch. 7 eq. 5; the 11.52 holds the form factor 1.2."""
    return 1 / (1 / EI + 11.52 / (GA * L**2))


@formula("f_1", "Hz")
def beam_frequency(L: float, EI: float, m: float) -> float:
    """Simovic et al. (2023) eq. 1."""
    return pi / (2 * L**2) * sqrt(EI / m)


@formula("f_1", "Hz")
def restrained_frequency(k: float, f_1: float) -> float:
    """With clamped ends or a second span."""
    return k * f_1


@formula("f_1", "Hz")
def plate_frequency(f_1: float, L: float, B: float, EI_L: float, EI_T: float, H: float) -> float:
    """An orthotropic plate on four edges: Guide 49 eq. 4.36. With no twisting stiffness H, Simovic eq. 2."""
    return f_1 * sqrt(1 + (L / B) ** 2 * 2 * H / EI_L + (L / B) ** 4 * EI_T / EI_L)


@formula("f_beam", "Hz")
def support_frequency(L_b: float, EI_b: float, m_b: float, m: float, b: float) -> float:
    """A supporting beam with its own mass and that of the floor it carries."""
    return pi / (2 * L_b**2) * sqrt(EI_b / (m_b + m * b))


@formula("f_1", "Hz")
def frequency_on_beam(f_1: float, f_beam: float, k: float) -> float:
    """Dunkerley's sum, with k = 1/3 for each beam of a span: EN 1995-1-1:2025 9.3."""
    return 1 / sqrt(1 / f_1**2 + k / f_beam**2)


@formula("w", "m")
def deflection_on_beam(w: float, s: float, F: float, L_b: float, EI_b: float) -> float:
    """The beam takes the share s of the load, and the loaded point follows it by the same share."""
    return w + s**2 * F * L_b**3 / (48 * EI_b)


def frequency(
    sheet: CalcSheet, bay: Bay, ei: float, mass: float, ei_minor: float = 0.0, torsion: float = 0.0, gain: float = 1.0
) -> float:
    """The first frequency on the real supports. A method that credits four edges passes `ei_minor`."""
    if bay.plate:
        f_1 = bay.plate.frequency_at(mass) * sqrt(ei / bay.with_screed[0])
        sheet.write("f_1 = plate with {1:.5g} kg/m2 and EI {2:.5g} N*m2/m = {0:.5g} Hz", f_1, mass, ei)
        sheet.place = bay.plate.peak
    else:
        f_1 = sheet(beam_frequency, bay.span, ei, mass)
    if gain != 1:
        f_1 = sheet(restrained_frequency, gain, f_1)
    if ei_minor and bay.four_edges:
        # Restraint stiffens the span only, so the cross direction adds less to it.
        f_1 = sheet(plate_frequency, f_1, bay.span, bay.width, gain**2 * ei, ei_minor, torsion)
    if bay.beams:
        f_1 = _frequency_on_beams(sheet, bay, f_1, mass)
    sheet.quantities |= {"frequency_hz": f_1, "mass_kg_m2": mass, "ei_nm2_per_m": ei}
    return f_1


def _frequency_on_beams(sheet: CalcSheet, bay: Bay, rigid: float, mass: float) -> float:
    """The code's sum is too high where a beam is softer than the floor, so the coupled mode is worked out too."""
    f_1, moving, even = rigid, [], max(mass - bay.placed_mass, bay.panel_mass)
    for beam, width, share in bay.beams:
        own = support_frequency.function(beam.span, beam.ei, beam.mass, even, width)
        if not is_too_heavy_to_shake(beam.mass * beam.span / 2, own):
            f_beam = sheet(support_frequency, beam.span, beam.ei, beam.mass, even, width)
            # A cantilever moves at least as far as its beam, so it gets no allowance for the shape of the mode.
            f_1 = sheet(frequency_on_beam, f_1, f_beam, share if bay.is_cantilever else 1 / 3)
            moving.append((f_beam, (beam.mass + even * width) / ((mass + even) / 2 * bay.span)))
    if moving and not bay.is_cantilever and (coupled := coupled_frequency(rigid, moving)) < f_1:
        sheet.write("f_1 = lowest mode of the span and its supports together = {0:.5g} Hz", coupled)
        return coupled
    return f_1


def deflection(sheet: CalcSheet, bay: Bay, force: float, ei: float, width: float) -> float:
    """Under a point load, on the real supports."""
    explain_point_span(sheet, bay)
    sheet.quantities["effective_width_m"] = width
    return with_beams(sheet, bay, sheet(point_deflection, force, bay.point_span, ei, width), force)


def explain_point_span(sheet: CalcSheet, bay: Bay) -> None:
    if bay.plate:
        where = "the tip of its cantilever" if bay.is_cantilever else "mid-span"
        sheet.write(f"L = the span that deflects as the thin plate does at {where} = {{0:.5g}} m", bay.point_span)
        sheet.place = None


def with_beams(sheet: CalcSheet, bay: Bay, w: float, force: float) -> float:
    for beam, _, share in bay.beams:
        w = sheet(deflection_on_beam, w, share, force, beam.span, beam.ei)
    return w


def damping_of(
    sheet: CalcSheet, bay: Bay, bare: float, screed: float, ribbed_with_screed: float | None = None
) -> float:
    """The stated damping, or the method's own for this kind of floor."""
    covered = ribbed_with_screed if ribbed_with_screed and bay.web_spacing else screed
    damping = sheet.quantities["damping"] = bay.given.damping or (covered if bay.topping.has_screed else bare)
    return damping
