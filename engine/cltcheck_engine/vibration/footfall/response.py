"""What the guides share: sums over modes at every point, and the search for the worst."""

from collections.abc import Callable, Iterator
from math import pi
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...calculation import CalcSheet
from ...results import Footfall

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

WALKER = 746.0  # N: WoodSolutions Guide 49, 3.5.1
HARMONICS = np.arange(1, 5)
BASE_ACCELERATION = 0.005  # rms, from 4 to 8 Hz: ISO 10137
PACE_STEP = 0.05
NEIGHBOURS, FARTHEST = 6, 1.0  # of a point, and m to them
_STEPS = np.arange(1, 20)[:, None] / 20  # of the way to each


class ModeSet(NamedTuple):
    frequencies: Array
    masses: Array
    shapes: Array  # points by modes
    first: int = 0  # the lowest mode that this floor takes part in
    points: Array | None = None  # in the world; supplied modes have none
    walkers: Array | None = None  # the shapes where else the walker may be

    @property
    def fundamental(self) -> float:
        return float(self.frequencies[self.first])

    def up_to(self, frequency: float) -> "ModeSet":
        count = int(np.searchsorted(self.frequencies, frequency * (1 + 1e-9), "right"))
        walkers = None if self.walkers is None else self.walkers[:, :count]
        return ModeSet(self.frequencies[:count], self.masses[:count], self.shapes[:, :count], 0, self.points, walkers)

    def around(self, points: Indices) -> "ModeSet":
        """Interpolated on the ways from some points to their neighbours, at equally many places for each."""
        assert self.points is not None
        x, y = self.points.T[:2]
        squares = (x - x[points, None]) ** 2 + (y - y[points, None]) ** 2
        nearest = squares.argpartition(min(NEIGHBOURS, len(x) - 1), axis=1)[:, : NEIGHBOURS + 1]
        nearest = np.where(np.take_along_axis(squares, nearest, axis=1) <= FARTHEST**2, nearest, points[:, None])
        own = self.shapes[points, None, None]
        shapes = own + _STEPS * (self.shapes[nearest, None] - own)
        return self._replace(shapes=shapes.reshape(-1, len(self.masses)), points=None)

    def participations(self) -> Iterator[Array]:
        """mu_e mu_r / M for each point and mode: with the walker at the point itself, then at each other place."""
        yield self.shapes**2 / self.masses
        for walker in () if self.walkers is None else self.walkers:
            yield self.shapes * (walker / self.masses)


class Response(NamedTuple):
    values: Array  # the worst at each point
    point: int  # the worst of all
    pace: float
    mode: int
    curve: tuple[Array, Array] | None = None  # paces, and the worst value at each
    participation: Array | None = None  # of the modes, at the worst point

    @property
    def worst(self) -> float:
        return float(self.values[self.point])


def search(modes: ModeSet, paces: Array, respond: Callable[[Array], Array], alone: Array) -> Response:
    """`respond` gives points by paces from participations; `alone` is modes by paces, to name the governing mode."""
    values, by_pace = np.zeros(len(modes.shapes)), np.zeros(len(paces))
    worst, best = -1.0, Response(values, 0, 0.0, 0)
    for participation in modes.participations():
        table = respond(participation)
        values, by_pace = np.maximum(values, table.max(axis=1)), np.maximum(by_pace, table.max(axis=0))
        # Rounded, so that of two mirror-image points the first is kept whatever the last digits say.
        point, pace = divmod(int((table >= table.max() * (1 - 1e-9)).argmax()), len(paces))
        if table[point, pace] > worst:
            mode = int((abs(participation[point]) * alone[:, pace]).argmax())
            worst = float(table[point, pace])
            best = Response(values, point, float(paces[pace]), mode, None, participation[point])
    return best._replace(values=values, curve=(paces, by_pace))


def paces_between(slowest: float, fastest: float, frequencies: Array) -> Array:
    """Even steps, and every pace with a harmonic exactly on a mode."""
    hits = np.outer(frequencies, 1 / HARMONICS).ravel()
    steps = np.linspace(slowest, fastest, int((fastest - slowest) / PACE_STEP + 1.5))
    return np.unique(np.concatenate([steps, [fastest], hits[(hits >= slowest) & (hits <= fastest)]]))


def magnification(forcing: Array, natural: Array, damping: float) -> NDArray[np.complex128]:
    """Acceleration per unit of force over modal mass, modes first: Guide 49 eqs 3.17, 4.49 and 4.50."""
    r = forcing / natural.reshape(-1, *(1,) * forcing.ndim)
    return np.asarray(r**2 / (1 - r**2 + 2j * damping * r), dtype=complex)


def impulse(coefficient: float, pace: float, frequencies: Array) -> Array:
    """Guide 49 eq. 3.13, in N s."""
    return np.asarray(coefficient * pace**1.43 / frequencies**1.3, dtype=float)


def ring_down(amplitudes: Array, frequencies: Array, damping: float, pace: float) -> Array:
    """The rms over one step of the sum of a exp(-zeta omega t) sin(omega t), for each row of amplitudes. Exact."""
    omega, period = 2 * pi * frequencies, 1 / pace
    decay = damping * (omega[:, None] + omega)

    def cosine_integral(beat: Array) -> Array:
        exponent = -decay + 1j * beat
        return np.asarray(((np.exp(exponent * period) - 1) / exponent).real, dtype=float)

    products = (cosine_integral(omega[:, None] - omega) - cosine_integral(omega[:, None] + omega)) / (2 * period)
    squares: Array = ((amplitudes @ products) * amplitudes).sum(axis=1)
    return np.sqrt(np.maximum(squares, 0.0))


def transient(modes: ModeSet, sizes: Array, damping: float, pace: float) -> Response:
    """The rms of the modes ringing down together, each from its size times its participation."""
    found = search(
        modes,
        np.array([pace]),
        lambda p: ring_down(p * sizes, modes.frequencies, damping, pace)[:, None],
        sizes[:, None],
    )
    if found.participation is None:
        return found
    # At the worst point. Every guide's impulse grows with the pace as that of eq. 3.13 does.
    paces, row = np.linspace(0.6 * pace, pace, 3), (found.participation * sizes)[None]
    slower = [(one / pace) ** 1.43 * ring_down(row, modes.frequencies, damping, one)[0] for one in paces[:-1]]
    return found._replace(curve=(paces, np.array([*slower, found.worst])))


def describe(sheet: CalcSheet, criterion: str, modes: ModeSet, response: Response) -> str:
    """Keeps the map on the sheet, and says where and why the response is worst."""
    place = None if modes.points is None else tuple(modes.points[response.point].round(3).tolist())
    scale = 10.0 ** (3 - np.floor(np.log10(max(response.worst, 1e-30))))
    values = tuple(((response.values * scale).round() / scale).tolist())
    paces, curve = response.curve if response.curve and criterion != "velocity" else (np.zeros(0), np.zeros(0))
    sheet.maps.append(
        Footfall(
            f"{sheet.prefix}.{criterion}",
            response.worst,
            place,
            response.pace,
            response.mode + 1,
            values,
            tuple(paces.round(3).tolist()),
            tuple(((curve * scale).round() / scale).tolist()),
        )
    )
    if modes.points is not None and criterion != "velocity":
        middle = (modes.points.min(axis=0) + modes.points.max(axis=0)) / 2
        centre = response.values[np.hypot(*(modes.points - middle).T).round(6).argmin()]
        share = float(centre / response.values.max()) if response.values.max() else 1.0
        sheet.quantities[f"{criterion}_at_centre"] = share * response.worst
    where = f" at x {place[0]:.2f}, y {place[1]:.2f} m" if place else ""
    excitation = "" if modes.walkers is None else "; walker anywhere"
    mode = f"mode {response.mode + 1} ({modes.frequencies[response.mode]:.2f} Hz)"
    if (at_centre := sheet.quantities.get(f"{criterion}_at_centre")) is not None and response.worst:
        where += f"; {at_centre / response.worst:.0%} of it at the centre of the floor"
    return f"worst{where}; pace {response.pace:.2f} Hz; {mode}{excitation}"
