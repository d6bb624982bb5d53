"""Strips on supports that only push. Expected values: the flexibility method, for every pattern and set of contacts."""

from itertools import accumulate, combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import checks, floor, panel, result, strip

PANEL = panel("40-40-40-40-40")
SECTION = PANEL.section(0.0, 5.0)


def exact(spans, permanent, imposed):
    """The largest moment and deflection. It is a simple span between its outermost contacts."""
    supports = np.array([0.0, *accumulate(spans)])
    x = (np.arange(400) + 0.5) * (step := supports[-1] / 400)
    points, fields = np.concatenate([supports, x]), supports[1:-1].searchsorted(x)
    arms = np.maximum(points[:, None] - points, 0.0)
    bent = arms**3 / (6 * SECTION.ei_major) - arms / SECTION.ga_major  # of a beam that is held at its left end
    count, moment, deflection = len(supports), 0.0, 0.0
    for pattern in product((0, 1), repeat=len(spans)):
        forces = np.concatenate([np.zeros(count), (permanent + imposed * np.array(pattern)[fields]) * step])
        for held in (list(some) for size in range(count, 1, -1) for some in combinations(range(count), size)):
            rigid = np.column_stack([np.ones(len(points)), points])
            matrix = np.block([[bent[np.ix_(held, held)], -rigid[held]], [rigid[held].T, np.zeros((2, 2))]])
            *reactions, shift, turn = np.linalg.solve(matrix, np.concatenate([bent[held] @ forces, forces @ rigid]))
            net = forces.copy()
            net[held] -= reactions
            sag = bent @ net + shift + turn * points
            if min(reactions) > -1e-6 and sag[:count].max() < 1e-9:
                break
        moment, deflection = max(moment, abs(arms @ net).max()), max(deflection, sag.max())
    return moment, deflection


def compared(spans, dead, live):
    """Ours over the exact value, for the design moment and the deflection."""
    found = result(floor(PANEL, strip(*spans), dead, live, use="retail"))
    weight, by_id = SECTION.mass * 9.81 + dead, checks(found)
    moment, deflection = exact(spans, 1.35 * weight, 1.5 * live)[0], exact(spans, weight, live)[1]
    return found, by_id["ec5.bending"].value / moment, by_id["ec5.deflection-instantaneous"].value / deflection


@pytest.mark.parametrize("spans", [(4.5, 1.2, 4.5), (4.5, 1.5, 4.0), (4.0, 1.5, 4.5), (4.5, 1.2)])
def test_a_room_that_is_loaded_is_not_taken_to_lift(spans):
    found, moment, deflection = compared(spans, 500.0, 7500.0)
    assert found.status == "pass"
    assert moment == pytest.approx(1.0, abs=0.1)
    assert deflection == pytest.approx(1.0, abs=0.05)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([1.0, 1.5, 2.5, 4.5, 6.0]), min_size=2, max_size=4), st.sampled_from([0.0, 1500.0]))
def test_lifting_never_adds_to_a_moment_unseen(spans, dead):
    assert compared(tuple(spans), dead, 7500.0)[1] > 0.97
