"""The lowest modes, by block Lanczos on the deflections alone: the rotations have no mass.

ARPACK must be told how many modes to find, and may miss one of two equal ones. This runs until it passes a frequency.
"""

from math import pi

import numpy as np
from scipy.linalg import lapack

from ...model.plate import PlateError
from .element import Array
from .movement import FEWEST_MODES, Modes
from .system import MECHANISM, TRACE, System

MOST_MODES = 500
SLOWEST = 0.05  # Hz; only a mechanism is slower
_RESIDUAL = 1e-3  # the error of a frequency is about its square
_RESIDUAL_OF_ONE = 5e-3  # where only the first frequency is wanted, and no shape is shown


def lowest_modes(system: System, reach: float = 0.0, ratio: float = 1.0, fewest: int = FEWEST_MODES) -> Modes:
    """At least `fewest` modes, and all up to `reach` in Hz and up to `ratio` times the first."""
    values, shapes = _lanczos(system, reach, ratio, fewest, _RESIDUAL if fewest > 1 else _RESIDUAL_OF_ONE)
    on_plate = shapes[system.nodes_of()] if system.plate.joists else shapes
    peaks = on_plate[abs(on_plate).argmax(axis=0), np.arange(len(values))]
    beams = np.zeros(len(values))
    for nodes, matrices in (*system.beam_mass, *system.placed_mass):
        beams += (shapes[nodes] * (matrices @ shapes[nodes])).sum(axis=(0, 1))
    return Modes(_hertz(values), 1 / peaks**2, shapes / peaks, 1 - beams)


def _hertz(values: Array) -> Array:
    """From the eigenvalues of the flexibility."""
    return np.sqrt(np.maximum(1 / np.maximum(values, 1e-30) - TRACE, 0.0)) / (2 * pi)


def _start(size: int, width: int) -> Array:
    """An even load, which is near the first mode; then numbers with no pattern that a mode could share."""
    numbers = np.arange(1.0, size * width + 1) ** 2 * 0.6180339887
    block: Array = (numbers - np.floor(numbers) - 0.5).reshape(size, width)
    block[:, 0] = 1.0
    return block


def _lanczos(system: System, reach: float, ratio: float, fewest: int, residual: float) -> tuple[Array, Array]:
    mass, size = system.mass, system.deflections
    width = 4 if size < 400 or fewest < FEWEST_MODES else 8
    room = min(size, 4 * MOST_MODES) // width * width
    basis, weighted, projected = np.empty((12 * width, size)), np.empty((12 * width, size)), np.zeros((12 * width,) * 2)
    block = system.deflected(mass @ _start(size, width)).T
    count, next_look = 0, 2 * width + 12 * (fewest >= FEWEST_MODES)
    while True:
        for first in (max(count - 2 * width, 0), 0):  # only rounding leaves anything of the earlier blocks in it
            overlaps = weighted[first:count] @ block.T
            block = block - overlaps.T @ basis[first:count]
            projected[first:count, max(count - width, 0) : count] += overlaps[:, : min(count, width)]
        heavy = (mass @ block.T).T
        factor, exhausted = lapack.dpotrf(heavy @ block.T, lower=1)
        if count >= next_look or exhausted or count == room:
            values, vectors = np.linalg.eigh(projected[:count, :count], "U")
            values, vectors = values[::-1], vectors[:, ::-1]
            frequencies = _hertz(values)
            if not count or frequencies[0] < SLOWEST:
                raise PlateError(MECHANISM)
            needed = max(fewest, int((frequencies <= max(reach, ratio * frequencies[0])).sum()))
            if needed > MOST_MODES or ((exhausted or count == room) and needed >= count):
                raise PlateError(f"The floor has too many modes (the limit is {MOST_MODES}); it is very large or soft.")
            errors = np.linalg.norm(factor.T @ vectors[-width:], axis=0) / values
            # The mode after the last need only be known to lie beyond it.
            is_bounded = needed < count and (errors[needed] < 0.02 or not reach)
            has_converged = is_bounded and errors[:needed].max() < residual
            if exhausted or count == room or has_converged:
                return values[:needed], basis[:count].T @ vectors[:, :needed]
            next_look = count + max(width, count // 6)
        if count == len(basis):
            basis, weighted = (np.concatenate([rows, np.empty_like(rows)]) for rows in (basis, weighted))
            projected = np.pad(projected, (0, count))
        inverse = lapack.dtrtri(factor, lower=1)[0]
        inverse.dot(block, out=basis[count : count + width])
        inverse.dot(heavy, out=weighted[count : count + width])
        block = system.deflected(weighted[count : count + width].T).T
        count += width
