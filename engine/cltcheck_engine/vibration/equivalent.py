"""A plate as the simple spans that behave as it does, so that each hand method judges it by its own formula."""

from math import pi, sqrt

from ..analysis.spreading import effective_width
from ..calculation import CalcSheet
from ..model.floor import Floor
from ..results import Check
from ..sections.section import Section
from .bay import TWO_SPANS, Bay, PlateValues
from .hand import hamm
from .hand.resonance import CLASS_DEFLECTIONS
from .modal import Solution, bay_of, movement, place_of


def span_of_frequency(f: float, ei: float, ga: float, mass: float) -> float:
    """From 1 / (m omega^2) = (L / pi)^4 / EI + (L / pi)^2 / GA."""
    flexibility = 1 / (mass * (2 * pi * f) ** 2)
    return pi * sqrt(2 * flexibility / (1 / ga + sqrt(1 / ga**2 + 4 * flexibility / ei)))


def span_of_flexibility(w: float, ei: float, ei_minor: float, width: float) -> float:
    """At which Hamm's formula gives `w` under 1 N, whether the width of the floor limits the spreading or not."""
    spreading = effective_width.function(1.0, ei, ei_minor, float("inf"))
    return float(min((48 * ei * width * w) ** (1 / 3), sqrt(48 * ei * spreading * w)))


def shear_loss(ei: float, ga: float, span: float) -> float:
    """The factor by which shear deformation lowers the frequency of a simple span."""
    return 1 / sqrt(1 + pi**2 * ei / (ga * span**2))


def equivalent_bays(floor: Floor, section: Section, solution: Solution) -> list[Bay]:
    """Of its softest span, and of its softest cantilever if it has one."""
    bay, plate, real = bay_of(floor, section, solution), solution.plate, solution.movement
    (ei, ei_minor), found = bay.with_screed, real.probes()
    # Shear around a column, and joints across the load's path, lower the frequency by more than a formula leaves out.
    frequency = real.frequency / shear_loss(ei, bay.ga, span_of_frequency(real.frequency, ei, bay.ga, bay.mass))
    if found.has_continuity or plate.gives_way:
        frequency = min(frequency, movement(plate.ideal, solution.own, "first").frequency)
    share, peak = float(real.modes.floor_shares[real.first]), place_of(floor, solution, real.peak)
    values = PlateValues(frequency, real.frequency, bay.mass, share, peak)
    span = span_of_frequency(values.frequency_at(bay.panel_mass), ei, float("inf"), bay.panel_mass)
    gain = real.frequency / (frequency * shear_loss(ei, bay.ga, span))
    bay = bay._replace(
        span=span,
        plate=values,
        continuity=min(max(gain, 1.0), max(TWO_SPANS)) if found.has_continuity else 1.0,
        is_continuous=found.has_continuity,
    )
    bays = []
    for probe in filter(None, (found.span, found.cantilever)):
        # No method's modal mass may exceed the plate's.
        width = min(probe.width, 4 * real.own_modal_mass / (bay.mass * span))
        bays.append(
            bay._replace(
                point_span=span_of_flexibility(probe.flexibility, ei, ei_minor, width),
                width=width,
                place=place_of(floor, solution, probe.at),
                is_cantilever=probe is found.cantilever,
            )
        )
    return bays


def check_plate(sheet: CalcSheet, bay: Bay) -> None:
    """Hamm's classes, on the plate's own frequency where that is the lower."""
    assert bay.plate
    frequency = min(bay.plate.frequency, bay.plate.own_frequency)
    hamm.check(sheet, bay._replace(plate=bay.plate._replace(frequency=frequency)))


def softest_point(floor: Floor, solution: Solution, hamm_class: int) -> Check:
    """As advice, since no method's limits were fitted to it."""
    sheet = CalcSheet("plate", decides=False)
    flexibility, place = solution.movement.softest
    sheet.write("w = plate with 2000 N at its softest point = {0:.5g} m", 2000 * flexibility)
    sheet.place = place_of(floor, solution, place)
    note = "advice only: with shear and joints, and at a free edge, it is several times what the limit was fitted to"
    limit = CLASS_DEFLECTIONS[hamm_class]
    sheet.at_most("softest-point", 2000 * flexibility, limit, "m", "plate model, against Hamm's limit", note)
    return sheet.checks[0]
