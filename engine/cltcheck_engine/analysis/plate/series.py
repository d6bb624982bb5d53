"""A rectangle that spans simply between two hard pins, by Levy's series: sine waves along the span, elements across it.

Most floors of a schedule are such, and this solves one in a tenth of the time that a mesh takes. With a = n pi / L,
the deflection is W(y) sin(a x), and the rotations are X(y) cos(a x) and Y(y) sin(a x).
"""

from functools import cached_property, lru_cache
from itertools import repeat
from math import ceil, exp, inf, pi, sqrt
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ...memo import remembered_last
from ...model.plate import Plate, Point, Rigidity, Wall, Wanted
from ..spreading import effective_width
from .element import DEFLECTION, LINE_MASS, LINE_SHAPES, LINE_WEIGHTS, ORDER, Array, Indices
from .movement import FEWEST_MODES, FOOT, Modes, Movement, Probe, Probes, reach_of

MOST_ELEMENTS = 24  # across; for a wider floor a mesh is no slower
MOST_WAVES = 12
_ALONG = np.linspace(0.0, 1.0, 13)  # of the span, where the shapes are given
_ODD = np.array([1, 3, 5])  # the waves that a load at mid-span is solved for; the rest follow a power law
_REST = np.arange(7, 400, 2)
_THIN = 1e4  # 1/m2: shear over bending rigidity, for a plate without shear deformation
_W, _X, _Y = slice(0, ORDER + 1), slice(ORDER + 1, 2 * ORDER + 1), slice(2 * ORDER + 1, 3 * ORDER + 1)


class Rectangle(NamedTuple):
    span: float
    width: float
    panels: int  # of equal width, hinged to each other
    held_sides: int  # at y = 0, and then at the other
    rigidity: Rigidity
    mass: float

    def bending_wave(self, frequency: float) -> float:
        """The wave number across the span at a frequency, at most."""
        return float((self.mass * (2 * pi * frequency) ** 2 / self.rigidity.dy) ** 0.25)

    def beam_frequency(self, n: int) -> float:
        """No mode with n half waves along the span is lower."""
        a = n * pi / self.span
        return 1 / (2 * pi * sqrt(self.mass * (1 / (self.rigidity.dx * a**4) + 1 / (self.rigidity.sx * a**2))))


def _rectangle(plate: Plate) -> Rectangle | None:
    """Only as `plan_of_strip` draws one."""
    first, count = plate.regions[0], len(plate.regions)
    if plate.columns or plate.joists or plate.masses or not 2 <= len(plate.walls) <= 4 or len(first.rings[0]) != 4:
        return None
    span, width = plate.walls[1].end
    sides = ((0, 0), (0, width)), ((span, 0), (span, width)), ((0, 0), (span, 0)), ((0, width), (span, width))
    for wall, ends in zip(plate.walls, sides, strict=False):
        if wall != Wall(*ends, wall.bearing, hard=True):
            return None
    for i, region in enumerate(plate.regions):
        low, high = width * i / count, width * (i + 1) / count
        is_alike = (region.rigidity, region.mass, region.angle) == (first.rigidity, first.mass, 0)
        if not is_alike or region.rings != (((0, low), (span, low), (span, high), (0, high)),):
            return None
    return Rectangle(span, width, count, len(plate.walls) - 2, first.rigidity, first.mass)


class _Numbering(NamedTuple):
    """The unknowns that are not held, the deflections first. Those that are held share the last number."""

    places: Indices  # of the entries of the elements' matrices, in the whole matrix
    size: int
    free: Indices  # the nodes of those deflections, from y = 0 on
    mass: Array  # for elements of unit length and mass
    root: Array  # its Cholesky factor


@lru_cache(maxsize=256)
def _numbering(elements: int, panels: int, held_sides: int) -> _Numbering:
    element = np.arange(elements)[:, None]
    w = ORDER * element + [0, ORDER, *range(1, ORDER)]
    x = w.max() + 1 + (ORDER - 1) * element + element // (elements // panels) + [0, ORDER - 1, *range(1, ORDER - 1)]
    unknowns = np.hstack([w, x, x + x.max() - w.max()])
    is_free = np.ones(unknowns.max() + 1, bool)
    is_free[[w.min(), x.min(), w.max(), x.max()][: 2 * held_sides]] = False
    size, (free,) = int(is_free.sum()), is_free[: w.max() + 1].nonzero()
    numbers = np.where(is_free, is_free.cumsum() - 1, size)[unknowns]
    mass = np.zeros((w.max() + 1,) * 2)
    np.add.at(mass, (w[:, :, None], w[:, None]), LINE_MASS)
    places = (numbers[:, :, None] * (size + 1) + numbers[:, None]).ravel()
    return _Numbering(places, size, free, mass[free], np.linalg.cholesky(mass[free][:, free]))


class _Across:
    """The cross-section as a row of equal elements."""

    def __init__(self, floor: Rectangle, elements: int) -> None:
        self.floor, self.elements, self.length = floor, elements, floor.width / elements
        self.numbering = _numbering(elements, floor.panels, floor.held_sides)
        w, dw, r, dr = LINE_SHAPES
        # Curvatures x, y and twist, and shear strains x and y: the part without a, and that with it.
        strains = np.zeros((2, 5, len(w), _Y.stop))
        strains[0, 1, :, _Y] = strains[0, 2, :, _X] = dr / self.length
        strains[0, 3, :, _X] = strains[0, 4, :, _Y] = strains[1, 0, :, _X] = -r
        strains[0, 4, :, _W], strains[1, 2, :, _Y], strains[1, 3, :, _W] = dw / self.length, r, w
        strains[:] *= np.sqrt(np.array(floor.rigidity)[:, None, None] * LINE_WEIGHTS[:, None] * self.length)
        self._strains, self._flexibilities = strains.reshape(2, -1, _Y.stop), dict[int, Array]()

    def stiffness(self, n: int) -> Array:
        strains, size = self._strains[0] + n * pi / self.floor.span * self._strains[1], self.numbering.size
        entries = (strains.T @ strains).reshape(1, -1).repeat(self.elements, 0).ravel()
        return np.asarray(np.bincount(self.numbering.places, entries, (size + 1) ** 2).reshape(size + 1, -1)[:-1, :-1])

    def flexibility(self, n: int) -> Array:
        """Of the free deflections, under line loads of sin(a x) N/m."""
        if n not in self._flexibilities:
            # With the deflections last, their corner of the Cholesky factor is that of their own stiffness.
            count = len(self.numbering.free)
            corner = np.linalg.cholesky(self.stiffness(n)[::-1, ::-1])[: -count - 1 : -1, : -count - 1 : -1]
            inverse = np.linalg.inv(corner)
            self._flexibilities[n] = inverse.T @ inverse
        return self._flexibilities[n]


class SeriesMovement(Movement):
    def __init__(self, section: _Across, modes: Modes) -> None:
        floor, across = section.floor, ORDER * section.elements + 1
        points = np.empty((len(_ALONG), across, 2))
        points[..., 0], points[..., 1] = floor.span * _ALONG[:, None], np.arange(across) * (section.length / ORDER)
        super().__init__(modes, np.arange(points.size // 2), points.reshape(-1, 2), 0)
        self._section, self._floor = section, floor

    @cached_property
    def softest(self) -> tuple[float, Point]:
        """At mid-span, on the end of an element. The load is the line that dents the panel as a foot does."""
        section, (span, width, _, _, rigidity, _) = self._section, self._floor
        free, a = section.numbering.free, pi / span
        (ends,) = (free % ORDER == 0).nonzero()
        solved = np.array([section.flexibility(n).diagonal()[ends] for n in _ODD.tolist()])
        sides = np.where(free[ends] % (ORDER * section.elements) == 0, 1, 2)
        by_shear = 1 / (sides * a * sqrt(rigidity.sx * rigidity.sy))  # over n, where the waves are short
        by_bending = (solved[-1] - by_shear / _ODD[-1]) * _ODD[-1] ** 3  # over n cubed
        half = FOOT / 2 * exp(0.5) * (rigidity.sx / rigidity.sy) ** 0.25
        first, rest = (np.sin(n * a * half) / (n * a * half) for n in (_ODD, _REST))
        deflections = 2 / span * (first @ solved + by_shear * (rest @ (1 / _REST)) + by_bending * (rest @ _REST**-3.0))
        best = int((deflections >= deflections.max() * (1 - 1e-9)).argmax())
        return float(deflections[best]), (span / 2, min(float(free[ends[best]]) * section.length / ORDER, width))

    @property
    def area_flexibility(self) -> float:
        loads = self._section.numbering.mass.sum(axis=1) * self._section.length
        waves = (4 / (n * pi) * (-1) ** (n // 2) * self._section.flexibility(n) @ loads for n in _ODD.tolist())
        return float(np.max(sum(waves)))

    def probes(self) -> Probes:
        """With no shear and no joints; at mid-span, and as near a free side as the load's spread allows."""
        floor, (dx, dy, dt, _, _) = self._floor, self._floor.rigidity
        thin = floor._replace(panels=1, rigidity=Rigidity(dx, dy, dt, _THIN * dx, _THIN * dy))
        section, clearance = _Across(thin, self._section.elements), effective_width.function(floor.span, dx, dy, inf)
        y = floor.width / 2 if floor.held_sides == 2 else min(clearance, floor.width / 2)
        y = floor.width - y if floor.held_sides == 1 else y
        element, place = divmod(y / section.length, 1.0)
        load = np.zeros(ORDER * section.elements + 1)
        load[ORDER * int(element) + np.array([0, ORDER, *range(1, ORDER)])] = DEFLECTION.along_edge(place)
        forces = np.zeros(section.numbering.size)
        forces[: len(section.numbering.free)] = load[section.numbering.free]
        waves = [float(forces @ np.linalg.solve(section.stiffness(n), forces)) for n in _ODD.tolist()]
        rest = waves[-1] * float(_ODD[-1] ** 3 * (_REST**-3.0).sum())
        return Probes(Probe(2 / floor.span * (sum(waves) + rest), (floor.span / 2, y), floor.width), None, False)


@remembered_last(4)
def simple_span(plate: Plate, wanted: Wanted) -> SeriesMovement | None:
    """None for a plate that needs a mesh."""
    if (floor := _rectangle(plate)) is None or (floor.held_sides and floor.span > 2 * floor.width):
        return None  # what spans onto its sides needs many more waves
    reach, ratio = reach_of(wanted)
    # An element takes half a wave of the highest mode, and follows how the fifth wave along the span dies away.
    waves = floor.bending_wave(max(reach, ratio * floor.beam_frequency(1))) / pi
    dying = pi / floor.span * (floor.rigidity.dx / floor.rigidity.dy) ** 0.25
    each = ceil(max(floor.width * max(waves, dying), 4) / floor.panels)
    each += each * floor.panels % 2 * (floor.held_sides == 2)  # the middle is then the end of one
    if each * floor.panels > MOST_ELEMENTS:
        return None
    modes = _modes(section := _Across(floor, each * floor.panels), reach, ratio)
    return SeriesMovement(section, modes) if modes else None


def _modes(section: _Across, reach: float, ratio: float) -> Modes | None:
    floor, (*_, free, _, root) = section.floor, section.numbering
    found: list[tuple[float, int, Array]] = []
    mass, highest = floor.mass * section.length, inf
    for n in range(1, MOST_WAVES + 1):
        if floor.beam_frequency(n) > highest:
            break
        values, vectors = np.linalg.eigh(root.T @ (flexibility := section.flexibility(n)) @ root)
        frequencies = 1 / (2 * pi * np.sqrt(mass * np.maximum(values, 1e-30)))
        # Each shape has a modal mass of 1 kg.
        shapes = flexibility @ root @ vectors / (values * sqrt(mass * floor.span / 2))
        found = sorted([*found, *zip(frequencies.tolist(), repeat(n), shapes.T)], key=itemgetter(0))
        highest = max(reach, ratio * found[0][0], found[FEWEST_MODES - 1][0])
        found = [mode for mode in found if mode[0] <= highest]
    else:
        return None
    frequencies, waves, profiles = map(np.array, zip(*found, strict=True))
    across = np.zeros((ORDER * section.elements + 1, len(found)))
    across[free] = profiles.T
    shapes = (np.sin(pi * _ALONG[:, None, None] * waves) * across).reshape(-1, len(found))
    sizes = abs(shapes)
    peaks = shapes[(sizes >= sizes.max(axis=0) * (1 - 1e-9)).argmax(axis=0), np.arange(len(found))]
    return Modes(frequencies, 1 / peaks**2, shapes / peaks, np.ones(len(found)))
