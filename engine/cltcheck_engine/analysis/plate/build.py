"""The plates of a floor: its panel's rigidity, on the plan from the model or on the rectangle of its stated spans."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate, pairwise
from math import ceil, dist, inf

from ...constants import GRAVITY
from ...model.floor import Beam, Floor, LocalLoad, Strip
from ...model.plate import UNSET, Joist, PlacedLoad, Placement, Plate, PlatePlan, Point, Region, Rigidity, Wall
from ...sections.section import Section
from ..spreading import tributary_width

MASS_SPACING = 0.3  # m between the masses that stand for a line load


def rigidity_of(section: Section, screed_ei: float = 0.0) -> Rigidity:
    """A floating screed adds its own bending stiffness."""
    sx, sy = section.plate_shear_stiffnesses()
    return Rigidity(section.ei_major + screed_ei, section.ei_minor + screed_ei, section.torsion, sx, sy)


def vibrating(floor: Floor, section: Section) -> tuple[Rigidity, float]:
    """The rigidity and mass that vibrate: the panel with its screed and all permanent load."""
    return rigidity_of(section, floor.topping.screed_ei), section.mass + floor.loads.dead / GRAVITY


def filled(plate: Plate, own: tuple[int, ...] | None, rigidity: Rigidity, mass: float) -> Plate:
    """With this panel in its own regions, or in all."""
    regions = (
        replace(region, rigidity=rigidity, mass=mass) if own is None or i in own else region
        for i, region in enumerate(plate.regions)
    )
    return replace(plate, regions=tuple(regions))


def plan_of_strip(floor: Floor, strip: Strip) -> PlatePlan:
    """A rectangle with x along the span from the first support, in equal panels, on hard pins."""
    given, width, (left, right) = floor.given, strip.width, strip.cantilevers
    supports = [0.0, *accumulate(strip.spans)]
    start, end, count = -left, supports[-1] + right, ceil(width / strip.panel_width - 1e-6)
    regions = tuple(
        Region((((start, low), (end, low), (end, high), (start, high)),), UNSET, 1.0)
        for low, high in pairwise(width * i / count for i in range(count + 1))
    )
    stiffness = given.wall_stiffness or inf
    clamped = {"fixed-pinned": 1, "fixed": 2}.get(given.end_fixity or "pinned", 0) if len(strip.spans) == 1 else 0
    walls, joists = [], []
    for i, (x, support) in enumerate(zip(supports, strip.supports, strict=True)):
        if support.beam:
            joists += _beams(x, width, support.beam, tributary_width(strip, i) * support.beam.share, support.bearing)
        else:
            walls.append(Wall((x, 0.0), (x, width), support.bearing, stiffness, stiffness == inf, i < clamped))
    for y in (0.0, width)[: (given.supported_edges or 2) - 2]:
        walls.append(Wall((0.0, y), (supports[-1], y), None, stiffness, stiffness == inf))
    loads = tuple(_placed(load, width) for load in strip.loads)
    masses = masses_of(loads, ((softest := _softest_place(strip), 0.0), (softest, width)))
    plate = Plate(regions, tuple(walls), (), tuple(joists), masses=masses)
    return PlatePlan(plate, plate, tuple(range(count)), Placement(), Placement(), loads)


def _softest_place(strip: Strip) -> float:
    """The middle of the longest span or the tip of a cantilever, by EI times the deflection under a unit load."""
    spans, (left, right) = strip.spans, strip.cantilevers
    longest = spans.index(max(spans))
    places = [
        (spans[longest] ** 3 / 48, sum(spans[:longest]) + spans[longest] / 2),
        (left**2 * (left + spans[0]) / 3, -left),
        (right**2 * (right + spans[-1]) / 3, sum(spans) + right),
    ]
    return max(places)[1]


def masses_of(loads: Iterable[PlacedLoad], worst: tuple[Point, Point]) -> tuple[tuple[float, float, float], ...]:
    """`worst` is the line on which a load stands that may stand anywhere."""
    masses = []
    for load in loads:
        (x0, y0), (x1, y1) = (load.points[0], load.points[-1]) if load.points else worst
        length = dist((x0, y0), (x1, y1))
        count = ceil(length / MASS_SPACING) + 1 if load.is_line else 1
        mass = load.value * (length if load.is_line else 1.0) / count / GRAVITY
        masses += [(x0 + (i + 0.5) / count * (x1 - x0), y0 + (i + 0.5) / count * (y1 - y0), mass) for i in range(count)]
    return tuple(masses)


def _placed(load: LocalLoad, width: float) -> PlacedLoad:
    """A point load whose place along the span is stated stands in the middle of the width."""
    x, is_line = load.position, load.kind != "point"
    points = () if x is None else ((x, 0.0), (x, width)) if is_line else ((x, width / 2),)
    return PlacedLoad(is_line, load.value, points)


def _beams(x: float, width: float, beam: Beam, own_width: float, bearing: float | None) -> list[Joist]:
    """A row of simple beams centred on the bay. Beyond it they carry floors like this one."""
    span, count = beam.span, ceil(width / beam.span - 0.05)
    joists = []
    for i in range(max(count, 1)):
        y = (width - max(count, 1) * span) / 2 + i * span
        carried = (0.0, -y, own_width), (width - y, span, own_width)
        joists.append(
            Joist((x, y), (x, y + span), beam.ei, inf, beam.mass, ((0.0, 0.0), (span, span)), bearing, carried)
        )
    return joists
