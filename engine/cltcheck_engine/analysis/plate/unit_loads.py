"""A plate under every unit load, from one factorisation, and the envelopes of their effects."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from math import dist, pi
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse

from ...constants import GRAVITY
from ...memo import remembered_last
from ...model.plate import Patch, PlacedLoad, Plate, PlateError, Point
from ..spreading import WIDEST_SPREAD
from . import recovery
from .element import DEFLECTION, Array, Flags
from .fields import load_fields, reference_lengths, trial_lines
from .flexibility import footprints, softest_of_each
from .layout import FieldLayout
from .modes import SLOWEST
from .system import AROUND, MECHANISM, System, remembered_by_plate, system_of

# Around a column the stiff direction takes more than its share of the perimeter.
_PUNCHING = {"shear_x": 1.4, "shear_y": 1.0}
LOCAL_PEAK = 0.36  # N*m/m per N at the free edge of an isotropic plate, from meshes refined under the load
MOST_CREASES = 6  # under walls; each makes the mesh finer
_BATCH = 64  # load cases at a time
_SUMMED = [1, 4, 5, 6]  # the envelopes to which standing loads add
Effects = Callable[[Array], Iterable[Array]]  # from columns of displacements to those of some kinds of effect


class _Envelope(NamedTuple):
    sums: Array  # seven by both signs by places
    peaks: Array  # of a point load and of a line load, by both signs by places


@remembered_last(16)
def _creases_under(patches: tuple[Patch, ...]) -> tuple[tuple[Point, ...], ...]:
    """Under posts and the heaviest walls, where a mesh that runs past them would miss the peak of the moment."""
    posts: list[tuple[Point, ...]] = [(patch.spots[0][:2],) for patch in patches if len(patch.spots) == 1]
    walls: list[tuple[Point, ...]] = []
    for patch in sorted(patches, key=lambda one: -sum(one.force) / len(one.spots)):
        points = [spot[:2] for spot in patch.spots]
        first = max(points, key=partial(dist, points[0]))
        ends = first, max(points, key=partial(dist, first))
        if dist(*ends) > 0.5 and shapely.LineString(ends).buffer(0.02).covers(shapely.MultiPoint(points)):
            # Each spot is the middle of its piece of the wall.
            reach = (np.array(ends[1]) - ends[0]) / (2 * len(points) - 2)
            walls.append(tuple((x, y) for x, y in np.round([ends[0] - reach, ends[1] + reach], 3).tolist()))
    return (*posts, *walls[:MOST_CREASES])


class _FixedLoads(NamedTuple):
    """Loads that stay where they are, and are there or not."""

    displacements: Array  # a column for each load; the fields come first
    weights: Array  # what each column adds to the seven envelopes, where it adds to the effect
    beneath: Flags  # the columns of the loads that never pass through the slab
    beams: int | None  # the column of the beams' weight, which is always there


class UnitEffects:
    """One factorisation's displacements under every unit load, and their envelopes on any effect."""

    def __init__(self, plate: Plate, placed: tuple[PlacedLoad, ...], patches: tuple[Patch, ...], depth: float) -> None:
        self._free_lines = trial_lines(plate) if any(load.is_line and not load.points for load in placed) else []
        creases = *(load.points for load in placed if load.points), *self._free_lines, *_creases_under(patches)
        self.system = system = System(replace(plate, creases=creases)) if creases else system_of(plate)
        self.placed, self.patches, self._depth = placed, patches, depth
        self._is_free = any(not load.points for load in placed)
        # A trial need only show a failure, and the concentrated load costs as much as all others.
        self._has_moving = self._is_free or not plate.is_rough
        self._fields = load_fields(system)
        self.layout = FieldLayout(plate, system.mesh.points, system.mesh.triangles, self._fields)
        area = np.column_stack([system.area_loads(self._fields), *system.carried_loads()])
        self._standing = self._solved(area)
        self._by_field = self._standing.displacements[:, : area.shape[1]]
        self.under_even_load = self._by_field.sum(axis=1)
        self.load, self.reaction = float(area.sum()), system.support_force(self.under_even_load)
        if abs(self.reaction - self.load) > 1e-3 * self.load or _rocks(system, area, self._by_field):
            raise PlateError(MECHANISM)

    def _solved(self, area: Array) -> _FixedLoads:
        system, slots = self.system, np.eye(7)
        fixed = [self._distributed(load) for load in self.placed if load.points]
        beneath = np.flatnonzero(system.beneath.any(axis=0))
        beams = [system.beam_weights() * GRAVITY] if system.plate.joists else []
        loads = np.column_stack([area, *fixed, self._unit_patches(), *beams, system.beneath[:, beneath]])
        forces = np.reshape([(0, 0, 0, 0, *patch.force) for patch in self.patches], (-1, 7))
        # A placed load may be overstated or not yet built, so it never relieves.
        weights = (
            slots[[1] * area.shape[1]],
            slots[[4] * len(fixed)],
            forces,
            np.zeros((len(beams), 7)),
            slots[4 + beneath],
        )
        last = loads.shape[1] - len(beneath) - 1
        return _FixedLoads(
            system.solve(loads), np.concatenate(weights), np.arange(loads.shape[1]) > last, last if beams else None
        )

    @cached_property
    def _moving(self) -> list[Array]:
        """The displacements under 1 N at the softest point of each field, and under 1 N/m on each trial line."""
        system, spots = self.system, softest_of_each(self.system, self._fields, self.under_even_load)
        lines = [self._line_across(start, end) for start, end in self._free_lines]
        return [system.solve(footprints(system, spots)), *([system.solve(np.column_stack(lines))] if lines else [])]

    def _distributed(self, load: PlacedLoad) -> Array:
        start, end = np.array(load.points[0]), np.array(load.points[-1])
        length = dist(start, end)
        points = start + np.linspace(0, 1, 2 * int(length / 0.05) + 3)[1::2, None] * (end - start)
        forces = self.system.mean_over((points[:, None] + AROUND).reshape(-1, 2))
        if forces.sum() < 0.5:
            raise PlateError("A line or point load lies off the slab; check its position.")
        return forces * load.value * (length if load.is_line else 1.0)

    def _unit_patches(self) -> Array:
        """What lies off the plate, which ends on the centres of its supports, goes to the nearest node."""
        system, count = self.system, len(self.patches)
        forces = np.zeros((system.deflections, count))
        if count:
            spots = np.array([(*spot, i) for i, patch in enumerate(self.patches) for spot in patch.spots])
            sizes, columns = spots[:, 2], spots[:, 3].astype(np.int64)
            rows, triangles, reference, shares = system.located(spots[:, None, :2] + AROUND)
            weights = DEFLECTION.values(reference) * (shares * sizes[rows])[:, None]
            np.add.at(
                forces.reshape(-1), (system.nodes[triangles] * count + columns[rows, None]).ravel(), weights.ravel()
            )
            for i in np.flatnonzero(np.bincount(rows, minlength=len(spots)) == 0):
                forces[np.nanargmin(np.hypot(*(system.coordinates - spots[i, :2]).T)), columns[i]] += sizes[i]
        return forces

    def _line_across(self, start: Point, end: Point) -> Array:
        y = np.arange(start[1] + 0.025, end[1], 0.05)
        points = np.column_stack([np.full(len(y), start[0]), y])
        return self.system.mean_over(points) * (0.05 * int((self.system.mesh.locate(points) >= 0).sum()))

    def _envelopes(self, effects_of: Effects, on_supports: bool = False, moving: bool = True) -> list[_Envelope]:
        """One for each kind of effect that `effects_of` gives."""
        displacements, weights, beneath, beams = self._standing
        weights = weights * ~(beneath & on_supports)[:, None]
        found: list[_Envelope] = []
        for start in range(0, displacements.shape[1], _BATCH):
            batch = slice(start, start + _BATCH)
            for kind, effects in enumerate(effects_of(displacements[:, batch])):
                if not start:
                    found.append(_Envelope(np.zeros((7, 2, len(effects))), np.zeros((2, 2, len(effects)))))
                sums, shares = found[kind].sums, weights[batch, _SUMMED].T.astype(effects.dtype)
                if beams is not None and start <= beams < batch.stop:
                    sums[3] = effects[:, beams - start], -effects[:, beams - start]
                adding = np.maximum(effects, 0)
                sums[_SUMMED, 0] += shares @ adding.T
                sums[_SUMMED, 1] += shares @ np.subtract(adding, effects, out=adding).T
        for load, displacements in enumerate(self._moving if moving and self._has_moving else ()):
            for start in range(0, displacements.shape[1], _BATCH):
                for kind, effects in enumerate(effects_of(displacements[:, start : start + _BATCH])):
                    peaks, by_case = found[kind].peaks[load], np.ascontiguousarray(effects.T)
                    np.maximum(peaks, (by_case.max(axis=0), -by_case.min(axis=0)), out=peaks)
        return found

    def _completed(self, envelope: _Envelope, least: float = 0.0, peak: float = 0.0) -> Array:
        """For both signs of each effect: 1 Pa on all, 1 Pa where it adds, 1 N anywhere, the beams' weight, and the
        permanent, live and snow parts of the placed loads.

        `least` is the effect of 1 N/m next to a support, where no trial load stands. `peak` is what the mesh misses
        of the effect right under 1 N.
        """
        found, (point, line) = envelope
        found[0] = found[1] - found[1, ::-1]
        found[2] = np.maximum(point[0], least / WIDEST_SPREAD), point[1] + peak  # sagging moments are negative
        line[0] = np.maximum(line[0], least)
        for load in self.placed:
            if not load.points:
                found[4] += load.value * (line if load.is_line else found[2])
        return found

    @cached_property
    def stations(self) -> Array:
        """The places of the effects of `sections`. Only the shears have those at the columns, which come last."""
        columns = np.reshape([column.centre for column in self.system.plate.columns], (-1, 2))
        return np.concatenate([recovery.stations_of(self.system), columns])

    @cached_property
    def _cuts(self) -> recovery.SectionForces:
        return recovery.SectionForces(self.system, self.stations[: len(self.stations) - len(self.system.plate.columns)])

    @cached_property
    def _punching(self) -> sparse.csr_array:
        return recovery.punching_shears(self.system, self._depth)

    @cached_property
    def sections(self) -> dict[str, Array]:
        rigidity = self.system.plate.regions[0].rigidity
        ratio = (rigidity.dx / rigidity.dy) ** 0.25
        peaks = {"moment_x": LOCAL_PEAK * ratio, "moment_y": LOCAL_PEAK / ratio}
        found = dict(zip(recovery.EFFECTS, self._envelopes(self._cuts.under), strict=True))
        if self.system.plate.columns:
            (punching,) = self._envelopes(lambda displacements: [self._punching @ displacements])
            for name, factor in _PUNCHING.items():
                pairs = zip(found[name], punching, strict=True)
                found[name] = _Envelope(*(np.concatenate([own, factor * more], axis=2) for own, more in pairs))
        return {
            name: self._completed(envelope, float(name == "shear_x"), peaks.get(name, 0.0)).reshape(7, -1)
            for name, envelope in found.items()
        }

    @cached_property
    def supports(self) -> recovery.Reactions:
        return recovery.reactions(self.system)

    @cached_property
    def local_reactions(self) -> Array:
        (envelope,) = self._envelopes(lambda moved: [self.supports.local(moved)], on_supports=True)
        return self._completed(envelope, least=1.0)

    @cached_property
    def main_reactions(self) -> Array:
        """For lifting, in which the concentrated load has no part."""
        (envelope,) = self._envelopes(lambda moved: [self.supports.main(moved)], on_supports=True, moving=self._is_free)
        return self._completed(envelope)

    @cached_property
    def deflections(self) -> Array:
        (envelope,) = self._envelopes(lambda moved: [moved[self.system.nodes_of()]])
        return self._completed(envelope)[:, 0]

    @cached_property
    def lengths(self) -> Array:
        """That a limit on the deflection at each node divides."""
        return reference_lengths(self.system, self.system.nodes_of())

    def deflection_by_field(self, node: int) -> Array:
        """Under 1 Pa on each field."""
        return np.asarray(self._by_field[node])

    def reaction_by_field(self, place: int) -> Array:
        return np.asarray(self.supports.local(self._by_field)[place])

    def force_by_field(self, name: str, station: int) -> Array:
        if (column := station - len(self.stations) + len(self.system.plate.columns)) >= 0:
            return np.asarray(_PUNCHING[name] * (self._punching @ self._by_field)[column])
        return self._cuts.at(name, station, self._by_field)


def _rocks(system: System, loads: Array, displacements: Array) -> bool:
    """By Rayleigh's quotient. A slab that turns about its only support is in balance, and a mechanism all the same."""
    shapes = displacements[: system.deflections]
    stiffnesses, masses = (loads * shapes).sum(axis=0), (shapes * (system.mass @ shapes)).sum(axis=0)
    return bool((stiffnesses < (2 * pi * SLOWEST) ** 2 * masses).any())


@remembered_by_plate(4)
def unit_effects(plate: Plate, placed: tuple[PlacedLoad, ...], patches: tuple[Patch, ...], depth: float) -> UnitEffects:
    return UnitEffects(plate, placed, patches, depth)
