"""Plates with known answers: converged Ritz series (plates.json) and fine OpenSees models (opensees.json).

The edges of plates.json are x = 0, x = L, y = 0 and y = B: S pinned, F free, C clamped, B on a corner-to-corner beam.
"""

import json
from math import inf
from pathlib import Path

from cltcheck_engine.analysis.plate.dynamics import movement
from cltcheck_engine.model.plate import Column, Joist, Placement, Plate, Region, Rigidity, Wall

from . import Row

RITZ = json.loads((Path(__file__).parent / "plates.json").read_text())
OPENSEES = json.loads((Path(__file__).parent / "opensees.json").read_text())
CASES = [(plate, pins) for plate in RITZ for pins in ("hard", "soft") if pins in plate]
PANEL = Rigidity(2.83e6, 7.43e5, 2.23e5, 1.36e7, 7.3e6)


def box(x0, y0, x1, y1):
    return (x0, y0), (x1, y0), (x1, y1), (x0, y1)


def rectangular(case, pins="hard", angle=0.0):
    a, b, c, d = (Placement((3.0, -7.0), angle).world(*corner) for corner in box(0, 0, case["L"], case["B"]))
    edges = list(zip([(a, d), (b, c), (a, b), (d, c)], case["edges"], strict=True))
    rigidity = Rigidity(*(case[key] for key in ("Dx", "Dy", "Dt", "Sx", "Sy")))
    held = (0.0, 0.0), (case["B"], case["B"])
    return Plate(
        (Region(((a, b, c, d),), rigidity, case["m"], angle),),
        tuple(Wall(*edge, hard=pins == "hard", clamped=kind == "C") for edge, kind in edges if kind in "SC"),
        (),
        tuple(Joist(*edge, case["beam_EI"], inf, case["beam_mass"], held) for edge, kind in edges if kind == "B"),
    )


def region(*rings):
    return Region(rings, PANEL, 80.5)


IRREGULAR = {
    "l-shape": Plate(
        (region(((0, 0), (6, 0), (6, 4), (3.5, 4), (3.5, 7), (0, 7)), box(1.5, 1.5, 3, 2.7)),),
        (Wall((0, 0), (0, 7)), Wall((6, 0), (6, 4)), Wall((3.5, 4), (3.5, 7))),
    ),
    "columns": Plate(
        (region(box(0, 0, 5, 4)),),
        columns=tuple(Column(box(x - 0.1, y - 0.1, x + 0.1, y + 0.1)) for x in (0.3, 4.7) for y in (0.3, 3.7)),
    ),
    "jointed": Plate(
        tuple(region(box(0, y, 5.8, y + 2.2)) for y in (0, 2.2, 4.4)), tuple(Wall((x, 0), (x, 6.6)) for x in (0, 5.8))
    ),
}


def solved(plate):
    return movement(plate, tuple(range(len(plate.regions))), "low")


def compared(source, name, plate, frequencies, mass, deflection, tolerances):
    found = solved(plate)
    for i, frequency in enumerate(frequencies):
        yield Row(source, f"{name}: f{i + 1} [Hz]", frequency, float(found.modes.frequencies[i]), tolerances[0])
    yield Row(source, f"{name}: first modal mass [kg]", mass, float(found.modes.masses[0]), tolerances[1])
    yield Row(
        source, f"{name}: deflection under 1 kPa [mm]", 1e3 * deflection, 1e6 * found.area_flexibility, tolerances[0]
    )


def ritz(angle=0.0):
    for case, pins in CASES:
        known = case[pins]
        values = known["frequencies_hz"], known["modal_masses_kg"][0], known["deflection_1kpa_m"]
        source = "Mindlin plates by converged Ritz series"
        yield from compared(source, f"{case['name']}, {pins} pins", rectangular(case, pins, angle), *values, (1, 3))


def opensees():
    for name, plate in IRREGULAR.items():
        yield from compared(f"{OPENSEES['source']}, 50 mm mesh", name, plate, *OPENSEES[name].values(), (2, 2))


GROUPS = [ritz, opensees]
