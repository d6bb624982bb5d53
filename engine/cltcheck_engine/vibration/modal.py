"""A floor's modes, from its plate or as supplied, and the methods that work from them."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..analysis.plate.build import filled, vibrating
from ..analysis.plate.movement import Movement
from ..calculation import CalcSheet
from ..constants import GRAVITY
from ..inputs.fields import Stated
from ..model.floor import Floor
from ..model.plate import TAKES_PART, Placement, Plate, PlateError, PlatePlan, Point, Rigidity, Wanted
from ..results import Mode
from ..sections.section import Section
from .bay import Bay, damping_of
from .footfall.response import ModeSet

SCOPE = "Any outline and supports. Permanent mass; judged by Hamm's classes, with the point load at mid-span."
WALKER_PLACES = 200
SHAPES = 3  # kept for the report
Guide = Callable[[CalcSheet, ModeSet, str, Stated, float], None]  # takes the use, the fields and the damping


class Solution(NamedTuple):
    """A floor's plate, solved with `mass` in kg/m2."""

    movement: Movement
    placement: Placement
    mass: float
    plate: Plate
    own: tuple[int, ...]
    why_alone: PlateError | None = None  # the slab vibrates without its neighbours, for this reason

    @property
    def frequency(self) -> float:
        return self.movement.frequency

    @property
    def modes(self) -> tuple[Mode, ...]:
        return tuple(map(Mode, self.movement.modes.frequencies.tolist(), self.movement.modes.masses.tolist()))

    @property
    def shaped_modes(self) -> tuple[Mode, ...]:
        found = self.movement.modes
        return _shaped(ModeSet(found.frequencies, found.masses, found.shapes[self.movement.nodes]))

    @property
    def points(self) -> "np.typing.NDArray[np.float64]":
        return np.column_stack(self.placement.world(*self.movement.points.T))


def _shaped(modes: ModeSet) -> tuple[Mode, ...]:
    shown = np.nonzero(abs(modes.shapes).max(axis=0) >= TAKES_PART)[0][:SHAPES].tolist()
    shapes = {i: tuple((modes.shapes[:, i].round(2) + 0.0).tolist()) for i in shown}
    pairs = zip(modes.frequencies.tolist(), modes.masses.tolist(), strict=True)
    return tuple(Mode(frequency, mass, shapes.get(i, ())) for i, (frequency, mass) in enumerate(pairs))


def supplied_modes(floor: Floor) -> tuple[Mode, ...]:
    if floor.mode_points:
        return _shaped(_supplied(floor))
    return tuple(Mode(frequency, mass) for frequency, mass, *_ in sorted(floor.modes))


def movement(plate: Plate, own: tuple[int, ...], wanted: Wanted) -> Movement:
    """Each solver loads only for a floor that needs it."""
    from ..analysis.plate.series import simple_span

    if len(own) == len(plate.regions) and not plate.is_ideal and (found := simple_span(plate, wanted)):
        return found
    from ..analysis.plate import dynamics

    return dynamics.movement(plate, own, wanted)


def solve(floor: Floor, plan: PlatePlan, section: Section, wanted: Wanted) -> Solution:
    rigidity, mass = vibrating(floor, section)
    try:
        bay = filled(_relaid(plan, rigidity, mass), plan.own, rigidity, mass)
        return Solution(movement(bay, plan.own, wanted), plan.placement, mass, bay, plan.own)
    except PlateError as error:
        if len(plan.own) == len(plan.bay.regions):
            raise
        alone = filled(plan.alone, None, rigidity, mass)
        own = tuple(range(len(alone.regions)))
        return Solution(movement(alone, own, wanted), plan.alone_placement, mass, alone, own, error)


def _relaid(plan: PlatePlan, rigidity: Rigidity, mass: float) -> Plate:
    """The bay, once the floor has another layup than it was planned with."""
    was = plan.bay.regions[plan.own[0]]
    if not plan.alike or was.rigidity == rigidity:
        return plan.bay
    regions = (
        replace(one, rigidity=rigidity, mass=one.mass + mass - was.mass) if i in plan.alike else one
        for i, one in enumerate(plan.bay.regions)
    )
    return replace(plan.bay, regions=tuple(regions))


def place_of(floor: Floor, solution: Solution, point: Point) -> Point:
    """In the floor's own axes. The rectangle that stands for a strip lies where the strip does."""
    if floor.plan:
        return floor.frame.local(*solution.placement.world(*point))
    return floor.strips[0].place(point[0]) if floor.strips[0].origin else point


def bay_of(floor: Floor, section: Section, solution: Solution | None) -> Bay:
    """For the methods that work from modes alone."""
    mass = section.mass + floor.loads.dead / GRAVITY
    is_placed = floor.plan or floor.mode_points or not floor.strips[0].origin
    return Bay(
        span=1.0,
        point_span=1.0,
        width=1.0,
        ei_major=section.ei_major,
        ei_minor=section.ei_minor,
        ga=section.ga_major,
        torsion=section.torsion,
        panel_mass=section.mass,
        mass=mass,
        live_mass=floor.loads.live / GRAVITY,
        four_edges=False,
        beams=(),
        continuity=1.0,
        fixity=1.0,
        is_continuous=False,
        is_cantilever=False,
        web_spacing=section.web_spacing,
        use=floor.loads.use or "residential",
        topping=floor.topping,
        given=floor.given,
        place=floor.strips[0].middle if floor.strips else (0.0, 0.0),
        frame=floor.frame if is_placed else None,
        modes=_mode_set(floor, solution, mass),
    )


def _supplied(floor: Floor) -> ModeSet:
    table = np.array(sorted(floor.modes))
    frequencies, masses, shapes = table[:, 0], table[:, 1], table[:, 2:].T
    if not floor.mode_points:
        return ModeSet(frequencies, masses, shapes, int(np.argmax(shapes[0] != 0)))
    first = int(np.argmax(abs(shapes).max(axis=0) >= TAKES_PART))
    walkers = shapes[:: len(shapes) // WALKER_PLACES + 1] if floor.given.excitation == "full" else None
    return ModeSet(frequencies, masses, shapes, first, np.array(floor.mode_points), walkers)


def _mode_set(floor: Floor, solution: Solution | None, mass: float) -> Callable[[float], ModeSet]:
    """The modes at another floor mass. Supplied ones stay as they are."""

    def at(other: float) -> ModeSet:
        if floor.modes or not solution:
            return _supplied(floor)
        modes, nodes = solution.movement.modes, solution.movement.nodes
        heavier = 1 + modes.floor_shares * (other / mass - 1)
        frequencies = modes.frequencies / np.sqrt(heavier)
        order = np.argsort(frequencies, kind="stable")
        walkers = None
        if floor.given.excitation == "full":
            places = np.union1d(abs(modes.shapes).argmax(axis=0), nodes[:: len(nodes) // WALKER_PLACES + 1])
            walkers = modes.shapes[places][:, order]
        first = int(np.argmax(order == solution.movement.first))
        masses = modes.masses * heavier
        return ModeSet(
            frequencies[order], masses[order], modes.shapes[nodes][:, order], first, solution.points, walkers
        )

    return at


def footfall(guide: Guide) -> Callable[[CalcSheet, Bay], None]:
    def check(sheet: CalcSheet, bay: Bay) -> None:
        assert bay.modes is not None
        modes = bay.modes(bay.mass)
        sheet.quantities |= {"frequency_hz": modes.fundamental, "modal_mass_kg": float(modes.masses[modes.first])}
        guide(sheet, modes, bay.use, bay.given, damping_of(sheet, bay, 0.01, 0.02))
        if frame := bay.frame:
            places = {one.check: frame.local(*one.place_m) for one in sheet.maps if one.place_m}
            for checks in (sheet.checks, sheet.binding):
                checks[:] = [replace(one, at_m=places.get(one.id, one.at_m)) for one in checks]

    return check
