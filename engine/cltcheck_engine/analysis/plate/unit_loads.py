"""A plate under every unit load, from one factorisation, and the envelopes of their effects."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from math import dist, pi
from typing import Literal, NamedTuple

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
from .flexibility import clear_nodes, soft_places
from .layout import FieldLayout
from .memory import passing_system, remembered_by_plate, system_of
from .modes import SLOWEST
from .moving import BATCH, Effects, MovingLoads
from .system import AROUND, MECHANISM, System

# Around a column the stiff direction takes more than its share of the perimeter.
_PUNCHING = {"shear_x": 1.4, "shear_y": 1.0}
LOCAL_PEAK = 0.36  # N*m/m per N at the free edge of an isotropic plate, from meshes refined under the load
MOST_CREASES = 6  # under walls; each makes the mesh finer
_SUMMED = [1, 4, 5, 6]  # the envelopes to which standing loads add
Search = Literal["likeliest", "grid", "every node"]  # where a point load that may stand anywhere is tried


class _Envelope(NamedTuple):
    sums: Array  # seven by both signs by places
    peaks: Array  # of a point load and of a line load, by both signs by places


def first_largest(values: Array) -> int:
    """Of mirror images the first counts, whatever the last digits say."""
    return int((values >= (peak := float(values.max())) - 1e-5 * abs(peak)).argmax())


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

    def __init__(
        self, plate: Plate, placed: tuple[PlacedLoad, ...], patches: tuple[Patch, ...], depth: float, search: Search
    ) -> None:
        self._free_lines = trial_lines(plate) if any(load.is_line and not load.points for load in placed) else []
        creases = *(load.points for load in placed if load.points), *self._free_lines, *_creases_under(patches)
        self.system = system = passing_system(replace(plate, creases=creases)) if creases else system_of(plate)
        self.placed, self.patches, self._depth, self._search = placed, patches, depth, search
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
    def _moving(self) -> MovingLoads:
        """Besides the soft places, the point load stands where the area loads make the slab sag most, each way."""
        system, nodes = self.system, self.system.nodes_of()
        sagging = (self.stations[first_largest(self._on_cuts[name][1, 1])] for name in ("moment_x", "moment_y"))
        nearest = [nodes[np.hypot(*(system.coordinates[nodes] - place).T).argmin()] for place in sagging]
        tried = np.append(soft_places(system, self._fields, self.under_even_load, self._search != "likeliest"), nearest)
        if self._search == "every node":
            peaks = [first_largest(one) for sums in self._on_cuts.values() for one in sums[[1, 4]].max(axis=1)]
            tried = np.append(tried, clear_nodes(system, self.stations[peaks]))
        return MovingLoads(system, tried, self._free_lines)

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

    def _sums(self, effects_of: Effects, on_supports: bool = False) -> list[Array]:
        """Of the loads that stay where they are, for each kind of effect: seven envelopes by both signs by places."""
        displacements, weights, beneath, beams = self._standing
        weights = weights * ~(beneath & on_supports)[:, None]
        found: dict[int, Array] = {}
        for start in range(0, displacements.shape[1], BATCH):
            batch = slice(start, start + BATCH)
            for kind, effects in enumerate(effects_of(displacements[:, batch])):
                sums = found.setdefault(kind, np.zeros((7, 2, len(effects))))
                shares = weights[batch, _SUMMED].T.astype(effects.dtype)
                if beams is not None and start <= beams < batch.stop:
                    sums[3] = effects[:, beams - start], -effects[:, beams - start]
                adding = np.maximum(effects, 0)
                sums[_SUMMED, 0] += shares @ adding.T
                sums[_SUMMED, 1] += shares @ np.subtract(adding, effects, out=adding).T
        return list(found.values())

    def _envelope(
        self, effect_of: Callable[[Array], Array], on_supports: bool = False, moving: bool = True
    ) -> _Envelope:
        (sums,) = self._sums(lambda moved: [effect_of(moved)], on_supports)
        if not (moving and self._has_moving):
            return _Envelope(sums, np.zeros((2, *sums.shape[1:])))
        return _Envelope(sums, *self._moving.peaks(lambda moved: [effect_of(moved)]))

    def _completed(self, envelope: _Envelope, least: tuple[float, float] = (0.0, 0.0), peak: float = 0.0) -> Array:
        """For both signs of each effect: 1 Pa on all, 1 Pa where it adds, 1 N anywhere, the beams' weight, and the
        permanent, live and snow parts of the placed loads.

        `least` is the effect of 1 N/m next to a support, where no trial load stands, for each sign. `peak` is what the
        mesh misses of the effect right under 1 N.
        """
        (found, (point, line)), beside = envelope, np.array(least)[:, None]
        found[0] = found[1] - found[1, ::-1]
        found[2] = np.maximum(point, beside / WIDEST_SPREAD)
        found[2, 1] += peak  # sagging moments are negative
        for load in self.placed:
            if not load.points:
                found[4] += load.value * (np.maximum(line, beside) if load.is_line else found[2])
        return found

    @cached_property
    def stations(self) -> Array:
        """The places of the effects of `sections`. Only the shears have those at the columns, which come last."""
        columns = np.reshape([column.centre for column in self.system.plate.columns], (-1, 2))
        return np.concatenate([self._cut_stations, columns])

    @cached_property
    def _cut_stations(self) -> Array:
        return recovery.stations_of(self.system)

    @cached_property
    def _cuts(self) -> recovery.SectionForces:
        return recovery.SectionForces(self.system, self._cut_stations)

    @cached_property
    def _punching(self) -> sparse.csr_array:
        return recovery.punching_shears(self.system, self._depth)

    @cached_property
    def _on_cuts(self) -> dict[str, Array]:
        return dict(zip(recovery.EFFECTS, self._sums(self._cuts.under), strict=True))

    @cached_property
    def sections(self) -> dict[str, Array]:
        rigidity, stations = self.system.plate.regions[0].rigidity, self._cut_stations
        ratio = (rigidity.dx / rigidity.dy) ** 0.25
        peaks = {"moment_x": LOCAL_PEAK * ratio, "moment_y": LOCAL_PEAK / ratio}
        moving = {name: np.zeros((2, 2, len(stations))) for name in recovery.EFFECTS}
        if self._has_moving:
            shears = [recovery.EFFECTS.index(name) for name in ("shear_x", "shear_y")]
            moving = dict(zip(recovery.EFFECTS, self._moving.peaks(self._cuts.under, shears, stations), strict=True))
            # The stiff direction spreads a point load wider for the shear across it.
            moving["shear_y"][0] = np.maximum(moving["shear_y"][0], 1 / (WIDEST_SPREAD * ratio))
        found = {name: _Envelope(self._on_cuts[name], moving[name]) for name in recovery.EFFECTS}
        if self.system.plate.columns:
            punching = self._envelope(lambda displacements: self._punching @ displacements)
            for name, factor in _PUNCHING.items():
                pairs = zip(found[name], punching, strict=True)
                found[name] = _Envelope(*(np.concatenate([own, factor * more], axis=2) for own, more in pairs))
        return {
            name: self._completed(envelope, (float(name == "shear_x"),) * 2, peaks.get(name, 0.0)).reshape(7, -1)
            for name, envelope in found.items()
        }

    @cached_property
    def supports(self) -> recovery.Reactions:
        return recovery.reactions(self.system)

    @cached_property
    def local_reactions(self) -> Array:
        return self._completed(self._envelope(self.supports.local, on_supports=True), least=(1.0, 0.0))

    @cached_property
    def main_reactions(self) -> Array:
        """For lifting, in which the concentrated load has no part."""
        return self._completed(self._envelope(self.supports.main, on_supports=True, moving=self._is_free))

    @cached_property
    def deflections(self) -> Array:
        """The concentrated load has no part in them either."""
        return self._completed(self._envelope(lambda moved: moved[self.system.nodes_of()], moving=self._is_free))[:, 0]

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
        if (column := station - len(self._cut_stations)) >= 0:
            return np.asarray(_PUNCHING[name] * (self._punching @ self._by_field)[column])
        return self._cuts.at(name, station, self._by_field)


def _rocks(system: System, loads: Array, displacements: Array) -> bool:
    """By Rayleigh's quotient. A slab that turns about its only support is in balance, and a mechanism all the same."""
    shapes = displacements[: system.deflections]
    stiffnesses, masses = (loads * shapes).sum(axis=0), (shapes * (system.mass @ shapes)).sum(axis=0)
    return bool((stiffnesses < (2 * pi * SLOWEST) ** 2 * masses).any())


@remembered_by_plate(4)
def unit_effects(
    plate: Plate, placed: tuple[PlacedLoad, ...], patches: tuple[Patch, ...], depth: float, search: Search
) -> UnitEffects:
    return UnitEffects(plate, placed, patches, depth, search)
