"""The frequency of the floor with its permanent load, and the least that rhythmic use needs."""

from ..calculation import CalcSheet
from ..inputs.project import Settings
from ..model.floor import Floor
from ..results import Check
from ..sections.section import Section
from .bay import apparent_stiffness, bays_of, frequency
from .methods import METHODS
from .walking import Walking


def _own_sheet(floor: Floor, section: Section, walking: Walking, prefix: str = "") -> tuple[float, CalcSheet]:
    """With shear deformation, and no credit for continuity."""
    found = []
    for bay in (bay for strip in floor.strips for bay in bays_of(floor, strip, section)):
        sheet = CalcSheet(prefix)
        ei, sheet.middle = sheet(apparent_stiffness, bay.ei_major, bay.ga, bay.span) + bay.topping.screed_ei, bay.place
        found.append((frequency(sheet, bay, ei, bay.mass, bay.with_screed[1]), sheet))
    if walking.plate and (not found or floor.given.wall_stiffness):
        found.append((walking.plate.frequency, sheet := CalcSheet(prefix)))
        sheet.middle = (0.0, 0.0)
        sheet.write(
            "f_1 = lowest mode of the plate with {1:.5g} kg/m2 = {0:.5g} Hz",
            walking.plate.frequency,
            walking.plate.mass,
        )
    return min(found, key=lambda pair: pair[0], default=(0.0, CalcSheet(prefix)))


def loaded_frequency(floor: Floor, section: Section, walking: Walking) -> float:
    """That of the deciding methods, unless they take the bare panel. 0 for a floor that nobody walks on."""
    loaded = (sheet for sheet in walking.all_sheets if sheet.decides and not METHODS[sheet.prefix].is_of_bare_panel)
    found = [sheet.quantities["frequency_hz"] for sheet in loaded if "frequency_hz" in sheet.quantities]
    return min(found) if found else _own_sheet(floor, section, walking)[0] if walking.sheets else 0.0


def check_rhythmic(floor: Floor, section: Section, walking: Walking, settings: Settings) -> list[Check]:
    """It is advice on an assembly floor for which nobody has said whether people dance on it."""
    wanted = floor.given.rhythmic
    if not (wanted or (wanted is None and floor.loads.use == "assembly")):
        return []
    f_1, sheet = _own_sheet(floor, section, walking, settings.code)
    sheet.decides, reference = bool(wanted), "NBCC 4.1.3.6" if settings.code == "csa-o86" else "UK annex to EN 1991-1-1"
    if not f_1:
        sheet.not_applicable("rhythmic", reference, "a roof has no check of its frequency; state its use")
    else:
        note = "with the permanent load; below the limit a dynamic analysis is needed"
        sheet.at_least("rhythmic", f_1, settings.factors["limit_rhythmic_hz"], "Hz", reference, note)
    return sheet.checks
