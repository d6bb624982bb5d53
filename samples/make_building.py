"""Makes the sample: a block of flats in CLT over a concrete slab, with offices on glulam beams at one end.

    python samples/make_building.py samples/building.ifc
    python samples/make_building.py tower.ifc --storeys 20 --blocks 8

Each block, seen from above. Panels are 2.4 m wide and span along y:

    y = 9.6  +-------+-------+--+----+-----------+  north wall
             | bedrooms      |stair | meeting    |
    y = 5.2  +-------+-------+------+= = = = = = +  spine wall, then a glulam beam on columns
             | living rooms         | office     |
    y = 0    +-------+-------+------+------------+  south wall
             |balcony|               | canopy |    on purlins, on girders

The ground floor has a wide door under a lintel in the north wall, and a stair. On the top storey the north wall of the
meeting room is set back, and stands on the floor's span.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

from builder import UNITS, Builder, band, rectangle

PANEL, STOREY, SPINE, DEPTH, FACE = 2.4, 3.0, 5.2, 9.6, 0.06
LENGTH, BEAM_START = 8 * PANEL, 5 * PANEL
PANEL_DEPTH, SETBACK = 0.2, 0.8
FINISH = (("Parquet", 0.015), ("Cement screed", 0.06), ("Impact insulation", 0.03))
ROOFING = (("Gravel", 0.05), ("Bitumen membrane", 0.01), ("Rigid insulation", 0.2))
DENSITIES = {
    "CLT C24": 470.0,
    "Glulam GL24h": 420.0,
    "Parquet": 700.0,
    "Cement screed": 2000.0,
    "Impact insulation": 120.0,
    "Gravel": 1800.0,
    "Bitumen membrane": 1100.0,
    "Rigid insulation": 35.0,
    "Gypsum board": 800.0,
    "Metal studs with mineral wool": 40.0,
}
WALL = (("CLT C24", 2 * FACE),)
PARTITION = (("Gypsum board", 0.0125), ("Metal studs with mineral wool", 0.075), ("Gypsum board", 0.0125))


class Block(NamedTuple):
    x: float
    spine: float
    depth: float


def make_building(builder: Builder, storeys: int = 3, blocks: int = 1, varied: bool = False) -> Builder:
    """`storeys` counts the CLT floors; a CLT roof comes on top. If `varied`, no two blocks or storeys are alike."""

    def block_at(number: int, level: int) -> Block:
        # Each wall stands a little off the one below, but still on it.
        shift = 0.002 * level + 0.3 * number / blocks if varied else 0.0
        return Block(number * (LENGTH + 1), SPINE - shift, DEPTH - 0.003 * level * varied)

    for material, density in DENSITIES.items():
        builder.density(material, density)
    builder.storey("Ground floor", 0.0)
    site = rectangle(-FACE, -FACE, blocks * (LENGTH + 1) - 1 + FACE, DEPTH + FACE)
    builder.slab("Ground slab", site, -0.25, [("Reinforced concrete", 0.25)], role="BASESLAB")
    for level in range(1, storeys + 2):
        soffit, row = level * STOREY - PANEL_DEPTH, [block_at(number, level) for number in range(blocks)]
        for number, block in enumerate(row):
            _structure(builder, block, (level - 1) * STOREY, soffit, is_top=level > storeys)
            if level == 1:
                _canopy(builder, block.x + 5 * PANEL, number + 1)
        builder.storey("Roof" if level > storeys else f"Level {level}", level * STOREY)
        for number, block in enumerate(row):
            (_roof if level > storeys else _floor)(builder, block, soffit, f"{level}.{number * 8 + 1}")
    return builder


def _structure(builder: Builder, block: Block, bottom: float, top: float, is_top: bool) -> None:
    x, spine, depth = block

    def wall(x0: float, y0: float, x1: float, y1: float, name: str) -> object:
        return builder.wall((x + x0, y0), (x + x1, y1), bottom, top, True, WALL, name)

    south = wall(0, 0, LENGTH, 0, "South wall")
    for start in (0.6, 5.4, 10.2, 15.0):
        builder.cut(south, band((x + start, 0), (x + start + 1.4, 0), 0.4), bottom + 0.9, 1.3)
    north = wall(0, depth, BEAM_START if is_top else LENGTH, depth, "North wall")
    if is_top:
        wall(BEAM_START, depth - SETBACK, LENGTH - 2 * FACE, depth - SETBACK, "Set-back wall")
    if bottom == 0:
        builder.cut(north, band((x + 4.8, depth), (x + 7.2, depth), 0.4), bottom, 2.2)
        flight = [(0, 0), (0.25, 0), (3.5, 2.8), (3.5, 3), (3.45, 3)]
        builder.sloping("IfcStairFlight", "Stair", (x + 10.8, 9.5), (x + 10.8, 6.0), 1.1, flight, "Glulam GL24h")
    inner = wall(0, spine, BEAM_START, spine, "Spine wall")
    builder.cut(inner, band((x + 3, spine), (x + 3.9, spine), 0.4), bottom, 2.1)
    wall(FACE, FACE, FACE, depth - FACE, "West gable")
    wall(LENGTH - FACE, FACE, LENGTH - FACE, depth - FACE, "East gable")
    builder.beam((x + BEAM_START, spine), (x + LENGTH - 2 * FACE, spine), top, 0.2, 0.44, name="Glulam beam 200 x 440")
    for along in (BEAM_START + 0.1, BEAM_START + 3.6, LENGTH - 0.22):
        # A post passes through the panel to the beam beneath, or it would crush it.
        builder.column((x + along, spine), max(bottom - PANEL_DEPTH, 0.0), top - 0.44)


def _canopy(builder: Builder, x: float, number: int) -> None:
    rows = -4.6, -2.8, -1.0
    for along in (0.1, 2 * PANEL - 0.1):
        builder.beam((x + along, rows[0] - 0.1), (x + along, rows[-1] + 0.1), 2.56, 0.16, 0.32, name="Canopy girder")
        for y in rows[::2]:
            builder.column((x + along, y), 0, 2.24, 0.16, "Canopy post")
    for y in rows:
        builder.beam((x, y), (x + 2 * PANEL, y), 2.84, 0.14, 0.28, name="Canopy purlin")
    for i, letter in enumerate("ab"):
        outline = rectangle(x + i * PANEL, rows[0] - 0.07, x + (i + 1) * PANEL, rows[-1] + 0.07)
        builder.slab(f"Canopy panel {number}{letter}", outline, 2.84, [("CLT C24", 0.1)], "CLT 100 L5s", role="ROOF")
    builder.slab("Canopy roofing", rectangle(x, rows[0], x + 2 * PANEL, rows[-1]), 2.94, ROOFING[:2], role="ROOF")


def _floor(builder: Builder, block: Block, soffit: float, first_mark: str) -> None:
    x, spine, depth = block
    level, first = first_mark.split(".")
    top = soffit + PANEL_DEPTH

    def panel(
        i: int, y0: float, y1: float, suffix: str = "", layup: str = "CLT 200 L5s", thick: float = 0.2, **more: object
    ) -> None:
        outline = rectangle(x + i * PANEL, y0, x + (i + 1) * PANEL, y1)
        builder.slab(f"Panel {level}.{int(first) + i}{suffix}", outline, soffit, [("CLT C24", thick)], layup, **more)

    panel(0, -1.0, depth + FACE, " with balcony")
    panel(1, -FACE, depth + FACE, holes=[rectangle(x + 3.5, 8.0, x + 3.65, 8.15)])
    for i in (2, 5, 6, 7):
        panel(i, -FACE, depth + FACE)
    # Beside the stair, a thinner panel was drawn over a single span: it is too soft.
    panel(3, -FACE, spine, "a", "CLT 160 L5s", 0.16)
    panel(3, spine, depth + FACE, "b")
    # On the first floor the stair rises through an untrimmed opening; above, it takes the whole bay.
    if level == "1":
        panel(4, -FACE, depth + FACE, " at stair", holes=[rectangle(x + 10.2, 6.0, x + 11.4, 8.8)])
    else:
        panel(4, -FACE, spine + FACE, " at stair")

    rooms = {
        "Living room": rectangle(x, FACE, x + BEAM_START, spine - FACE),
        "Bedroom": rectangle(x, spine + FACE, x + 4 * PANEL, depth - FACE),
        "Office": rectangle(x + BEAM_START, FACE, x + LENGTH, spine),
        "Meeting room": rectangle(x + BEAM_START, spine, x + LENGTH, depth - FACE),
    }
    for name, outline in rooms.items():
        builder.slab(f"Finish, {name.lower()}", outline, top, FINISH, "Floating floor 105")
        builder.space(name, outline, top + 0.105)
    builder.space("Balcony", rectangle(x, -1.0, x + PANEL, -FACE), top + 0.105)
    for along in (3.0, 6.6):
        builder.wall(
            (x + along, spine + FACE), (x + along, depth - FACE), top, top + 2.8, False, PARTITION, "Partition"
        )


def _roof(builder: Builder, block: Block, soffit: float, first_mark: str) -> None:
    x, _, depth = block
    first = int(first_mark.split(".")[1])
    for i in range(8):
        outline = rectangle(x + i * PANEL, -FACE, x + (i + 1) * PANEL, depth + FACE)
        builder.slab(f"Roof panel {first + i}", outline, soffit, [("CLT C24", 0.14)], "CLT 140 L5s", role="ROOF")
    outline = rectangle(x, -FACE, x + LENGTH, depth + FACE)
    builder.slab("Roofing", outline, soffit + 0.14, ROOFING, "Warm roof 260", role="ROOF")


def main() -> None:
    parser = argparse.ArgumentParser(description="Make the sample building.")
    parser.add_argument("path", type=Path)
    parser.add_argument("--storeys", type=int, default=3, help="CLT floors below the roof, each of 9 panels a block")
    parser.add_argument("--blocks", type=int, default=1, help="copies side by side")
    parser.add_argument("--varied", action="store_true", help="give every block of every storey spans of its own")
    parser.add_argument("--schema", default="IFC4", choices=["IFC2X3", "IFC4", "IFC4X3"])
    parser.add_argument("--unit", default="mm", choices=list(UNITS))
    parser.add_argument("--rotation", type=float, default=0.0, help="degrees")
    arguments = parser.parse_args()
    builder = Builder(arguments.schema, arguments.unit, arguments.rotation, name="cltcheck sample")
    make_building(builder, arguments.storeys, arguments.blocks, arguments.varied).write(arguments.path)


if __name__ == "__main__":
    main()
