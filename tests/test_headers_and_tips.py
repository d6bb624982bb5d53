"""Walls over openings, and beams that cantilever. Expected: beam formulas, or the same thing drawn more plainly."""

from itertools import pairwise

import pytest

from builder import rectangle
from support import Scene, checks, rule


def sag(found):
    """Of the support that gives most."""
    return max(one.deflection_m for one in found.supports)


def over(scene, *openings, pieces=(0, 3.6)):
    """A floor on a wall in some pieces. Each opening is from and to along the wall, then its sill and its head."""
    scene.walls_at(0, y1=3.6), scene.panel(-0.05, 0, 4.05, 3.6)
    for start, end in pairwise(pieces):
        wall = scene.wall((4, start), (4, end), 0, 3)
        for y0, y1, sill, head in openings:
            scene.cut(wall, rectangle(3.8, y0, 4.2, y1), sill, head - sill)
    return scene


@pytest.mark.parametrize("head", [2.79, 2.7])
def test_a_door_and_a_window_with_no_pier_between_them_have_one_header(tmp_path, head):
    whole = over(Scene(tmp_path), (0.3, 3.3, 0, 2.8)).only()
    two = over(Scene(tmp_path), (0.3, 1.8, 0, 2.8), (1.8, 3.3, 0.9, head)).only()
    assert sag(two) == pytest.approx(sag(whole))


def test_a_pier_parts_them(tmp_path):
    whole = over(Scene(tmp_path), (0.3, 3.3, 0, 2.8)).only()
    two = over(Scene(tmp_path), (0.3, 1.7, 0, 2.8), (1.9, 3.3, 0.9, 2.79)).only()
    assert sag(two) < sag(whole) / 8


@pytest.mark.parametrize("is_propped", [False, True])
def test_the_header_of_a_corner_window_is_a_cantilever(tmp_path, is_propped):
    """Against the same window within a wall: q L^4 / 8 is 9.6 times 5 q L^4 / 384."""
    within = over(Scene(tmp_path), (0.8, 2.8, 0.9, 2.8)).only()
    scene = over(Scene(tmp_path), (1.6, 3.7, 0.9, 2.8))
    if is_propped:
        scene.wall((4, 3.65), (7, 3.65), 0, 3)
    assert sag(scene.only()) / sag(within) == pytest.approx(1 if is_propped else 9.6, rel=0.2)


def test_an_opening_across_two_walls_leaves_each_a_cantilever(tmp_path):
    whole, halves = (over(Scene(tmp_path), (0.3, 3.3, 0, 2.8), pieces=one).only() for one in ((0, 3.6), (0, 1.8, 3.6)))
    assert sag(halves) / sag(whole) == pytest.approx(9.6 / 16, rel=0.3)


def test_the_tip_of_a_beam_that_cantilevers_is_walked_on(scene):
    """2 kN on one beam alone would deflect it F a^2 (a + l) / 3 EI, and shared by both, half as much."""
    for y in (0, 3):
        scene.beam((-0.1, y), (6, y), 3, 0.14, 0.36), scene.column((0, y), 0, 2.64), scene.column((4, y), 0, 2.64)
    scene.panel(-0.1, -0.07, 6, 3.07)
    alone = 2000 * 2**2 * 6 / (3 * 11e9 * 0.14 * 0.36**3 / 12)
    assert alone / 2 < checks(scene.only(rule(span_direction="y")))["hamm.stiffness-cantilever"].value < alone
