"""A camera on a floor, and the picture that it sees."""

import io
import zlib
from collections.abc import Iterable, Sequence
from math import radians, tan
from typing import NamedTuple

import numpy as np

from cltcheck_engine.analysis.beam import Array
from cltcheck_engine.building.drawing import Drawing, Ring
from cltcheck_engine.results import FloorResult, Zone

from ..words.display import STATUS_COLOURS
from ..words.verdicts import governing_place

FIELD_OF_VIEW = 60.0  # degrees, the most that BCF 2.1 allows
WIDTH, HEIGHT = 640, 480
_DIRECTION = np.array([0.25, 0.55, -0.8]) / np.linalg.norm([0.25, 0.55, -0.8])
_RIGHT = np.cross(_DIRECTION, (0, 0, 1)) / np.hypot(*_DIRECTION[:2])
_PAPER, _NEIGHBOUR, _LINE, _SUPPORT, _OWN, _SIDE, _STATUSES = range(7)


class Camera(NamedTuple):
    position: Array
    direction: Array
    up: Array
    distance: float


def camera_on(drawing: Drawing, zone: Zone | None, place: Sequence[float] | None) -> Camera:
    """It looks at the place that governs, with as much of its zone around it as shows that well."""
    target = np.array(place or (*(zone.at_m if zone else drawing.centre), drawing.top))
    rings = zone.outline_m if zone else drawing.rings
    radius = max(float(np.linalg.norm(np.array(ring) - target[:2], axis=1).max()) for ring in rings)
    distance = 2.3 * max(min(radius, 7.0) if place else radius, 1.0)
    return Camera(target - distance * _DIRECTION, _DIRECTION, np.cross(_RIGHT, _DIRECTION), distance)


def snapshot(camera: Camera, own: Drawing, floor: FloorResult, neighbours: Iterable[Drawing]) -> bytes:
    """A PNG of the slab's zones in their colours, and of the place that governs, among its neighbours."""
    from PIL import Image, ImageDraw

    picture = Image.new("P", (WIDTH, HEIGHT), _PAPER)
    colour = bytes.fromhex(STATUS_COLOURS[floor.status])
    others = bytes.fromhex("".join(STATUS_COLOURS.values()))
    picture.putpalette(
        bytes.fromhex("ffffff e3e5e8 8a9099 22262b") + colour + bytes(part * 2 // 3 for part in colour) + others
    )
    pen, axes = ImageDraw.Draw(picture), np.array([_RIGHT, -camera.up, camera.direction]).T
    focal = HEIGHT / 2 / tan(radians(FIELD_OF_VIEW / 2))

    def seen(ring: Ring, z: float) -> list[tuple[float, float]]:
        points = ((np.array([(x, y, z) for x, y in ring]) - camera.position) @ axes).tolist()
        if min(depth for *_, depth in points) < 0.1:
            return []
        return [(WIDTH / 2 + focal * x / depth, HEIGHT / 2 + focal * y / depth) for x, y, depth in points]

    def fill(rings: Sequence[Ring], z: float, ink: int, edge: int) -> None:
        for ring in rings:
            if corners := seen(ring, z):
                pen.polygon(corners, ink if ring is rings[0] or _turn(ring) == _turn(rings[0]) else _PAPER, edge)

    for other in neighbours:
        fill(other.rings, other.top, _NEIGHBOUR, _LINE)
    fill(own.rings, own.bottom, _SIDE, _SUPPORT)
    fill(own.rings, own.top, _OWN, _SUPPORT)
    for zone in floor.zones if floor.governing_zone else ():
        fill(zone.outline_m, own.top, _STATUSES + list(STATUS_COLOURS).index(zone.status), _SUPPORT)
    for _, rings in own.supports:
        fill(rings, own.top, _SUPPORT, _SUPPORT)
    if place := governing_place(floor):
        for x, y in seen(((place[0], place[1]),), own.top):
            pen.ellipse((x - 9, y - 9, x + 9, y + 9), _PAPER, _SUPPORT, 3)
    picture.save(data := io.BytesIO(), "PNG", compress_level=1, compress_type=zlib.Z_RLE)
    return data.getvalue()


def _turn(ring: Ring) -> bool:
    """Holes run against their outlines."""
    return (
        sum((b[0] - a[0]) * (b[1] + a[1] - 2 * ring[0][1]) for a, b in zip(ring, (*ring[1:], ring[0]), strict=True)) > 0
    )
