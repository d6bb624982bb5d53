"""AISC Design Guide 11, second edition (2016), chapter 7."""

from collections.abc import Callable
from math import pi, sqrt

import numpy as np

from ...calculation import CalcSheet
from ...constants import GRAVITY
from ...inputs.fields import Stated
from . import response
from .response import BASE_ACCELERATION, WALKER, Array, Indices, ModeSet, Response

SOURCE = "AISC Design Guide 11 (2016) ch. 7"
SCOPE = "Any floor under one walker. Permanent mass; resonance below 9 Hz, and transients of the modes to 20 Hz."
CUT_OFF, HIGHEST = 9.0, 20.0  # Hz
FASTEST = 2.2
RIVAL = 0.5  # a mode with this share of the dominant one's peak at a point may be the dominant one nearby
MOST_REFINED = 12  # points


def load_factor(f: Array) -> Array:
    return 0.09 * np.exp(-0.075 * f)


def build_up(damping: float) -> float:
    return min(50 * damping + 0.25, 12.5 * damping + 0.625, 1.0)


def pace_for(dominant: float) -> float:
    """The fastest pace with the fifth to ninth harmonic on the dominant frequency."""
    return next((dominant / h for h in range(5, 10) if dominant / h <= FASTEST + 1e-9), FASTEST)


def allowance(f: float) -> float:
    """People bear more acceleration below 4 Hz and above 8 Hz."""
    return max(sqrt(4 / f), 1.0, f / 8)


def _frf(modes: ModeSet, participation: Array, damping: float) -> Array:
    """Acceleration per unit force: points by the natural frequencies, where its peaks lie."""
    return np.asarray(abs(participation @ response.magnification(modes.frequencies, modes.frequencies, damping)))


def _search(modes: ModeSet, paces: Array, respond: Callable[[Array], Array]) -> Response:
    """A column for each mode as the dominant one."""
    found = response.search(modes, np.arange(len(paces), dtype=float), respond, np.ones((len(paces), len(paces))))
    return found._replace(pace=float(paces[int(found.pace)]), mode=int(found.pace), curve=None)


def resonant(modes: ModeSet, damping: float, walker: float) -> Response:
    """Peak acceleration over its allowance."""
    f = modes.frequencies
    forces = walker * build_up(damping) * load_factor(f) * (f < CUT_OFF) / [allowance(one) for one in f]
    return _search(modes, f / np.ceil(f / FASTEST), lambda p: _frf(modes, p, damping) * forces)


def transient(modes: ModeSet, damping: float, walker: float, pace: float | None) -> Response:
    """Equivalent sinusoidal peak acceleration over its allowance, at the pace that each point's dominant mode sets."""
    f = modes.frequencies
    paces = np.array([pace or pace_for(one) for one in f])

    def respond(participation: Array) -> Array:
        dominant = _high_peaks(modes, participation, damping).argmax(axis=1)
        table = np.zeros(participation.shape)
        for mode in np.unique(dominant):
            peaks = participation[dominant == mode] * 2 * pi * f * response.impulse(walker / 17.8, paces[mode], f)
            rms = response.ring_down(peaks, f, damping, paces[mode])
            table[dominant == mode, mode] = sqrt(2) * rms / allowance(float(f[mode]))
        return table

    found = _search(modes, paces, respond)
    if modes.points is None or not len(points := _near_jumps(modes, found, paces, damping)):
        return found
    between = _search(modes.around(points), paces, respond)
    values = found.values.copy()
    values[points] = np.maximum(values[points], between.values.reshape(len(points), -1).max(axis=1))
    if between.worst > found.worst:
        found = between._replace(point=int(points[between.point * len(points) // len(between.values)]))
    return found._replace(values=values)


def _high_peaks(modes: ModeSet, participation: Array, damping: float) -> Array:
    return np.where(modes.frequencies >= CUT_OFF, _frf(modes, participation, damping), -1.0)


def _near_jumps(modes: ModeSet, found: Response, paces: Array, damping: float) -> Indices:
    """The points near which the response may be worse than at any, as it jumps where another mode becomes dominant."""
    peaks = _high_peaks(modes, next(modes.participations()), damping)
    severities = paces**1.93 / [allowance(one) for one in modes.frequencies]  # of each as the dominant one, roughly
    rivals = (severities * (peaks >= RIVAL * peaks.max(axis=1, keepdims=True))).max(axis=1)
    at_worst = found.values * rivals / severities[peaks.argmax(axis=1)]
    likeliest = np.argsort(-at_worst.round(9), kind="stable")[:MOST_REFINED]
    return np.asarray(likeliest[at_worst[likeliest] > 1.001 * found.worst])


def limit_of(use: str, given: Stated) -> float:
    """Peak acceleration from 4 to 8 Hz."""
    factor = given.response_limit or (1.0 if given.vibration_curve else None)
    return (
        factor * BASE_ACCELERATION * sqrt(2) if factor else (0.015 if use in ("retail", "storage") else 0.005) * GRAVITY
    )


def check(sheet: CalcSheet, modes: ModeSet, use: str, given: Stated, damping: float) -> None:
    walker = given.walker_weight or WALKER
    used = modes.up_to(HIGHEST if modes.fundamental <= HIGHEST else 2 * modes.fundamental)
    found = {}
    if used.frequencies[0] < CUT_OFF:
        found["resonant"] = resonant(used, damping, walker), "a_p = FRF alpha Q rho"
    if used.frequencies[-1] >= CUT_OFF:
        text = "ESPA = sqrt(2) rms(sum_n 2 pi f_n mu_e mu_r I / M exp(-2 pi zeta f_n t) sin(2 pi f_n t))"
        found["transient"] = transient(used, damping, walker, given.pace), text
    for name, (one, text) in found.items():
        more = allowance(float(used.frequencies[one.mode]))
        sheet.write(text + ", Q {1:.5g} N, zeta {2:.5g} = {0:.5g} m/s2", one.worst * more, walker, damping)
        note = response.describe(sheet, name, used, one._replace(values=one.values * more))
        sheet.at_most(name, one.worst * more, limit_of(use, given) * more, "m/s2", SOURCE, note)
        factor = one.worst * more / (sqrt(2) * BASE_ACCELERATION)
        sheet.quantities["response_factor"] = max(factor, sheet.quantities.get("response_factor", 0.0))
