"""The properties of an element that the checks read: its flags, its fire rating, and `CLTCheck_Input`."""

import re
from collections.abc import Mapping
from math import degrees
from typing import Any

from cltcheck_engine.errors import InputError
from cltcheck_engine.findings import Finding, assumption
from cltcheck_engine.inputs.fields import NOTHING_STATED, Stated

from ..parsing import parse_field
from .model import Model, si_scale
from .relations import Entity, optional

INPUT_SET = "CLTCheck_Input"
_STANDARD = ("LoadBearing", "IsExternal", "FireRating")
_HOURS = re.compile(r"(?i)(?<![\d/])(\d(?:[.,]\d+)?)([ -]1/2)?[ -]?(?:hours?|hrs?|h|std)(?![a-z])\.? ?(\d\d)?")
# Revit writes the parameter's own name where it has no value.
_NO_RATING = re.compile(
    r"(?i)|[-/ ]+|(?:r|rei|f)? ?0+ ?(?:min|hr?)?|n/?[ar]|none|no|false|unrated|not rated|"
    r"undefined|notdefined|keine|aucune?|geen|fire ?rating"
)
# A typed value is in the project's unit of its kind.
_MEASURES = {
    "IfcLengthMeasure": ("LENGTHUNIT", "m"),
    "IfcPositiveLengthMeasure": ("LENGTHUNIT", "m"),
    "IfcNonNegativeLengthMeasure": ("LENGTHUNIT", "m"),
    "IfcPlanarForceMeasure": ("PLANARFORCEUNIT", "N/m2"),
    "IfcPressureMeasure": ("PRESSUREUNIT", "N/m2"),
    "IfcModulusOfElasticityMeasure": ("MODULUSOFELASTICITYUNIT", "N/m2"),
    "IfcLinearForceMeasure": ("LINEARFORCEUNIT", "N/m"),
    "IfcForceMeasure": ("FORCEUNIT", "N"),
    "IfcAreaDensityMeasure": ("AREADENSITYUNIT", "kg/m2"),
    "IfcFrequencyMeasure": ("FREQUENCYUNIT", "Hz"),
    "IfcPlaneAngleMeasure": ("PLANEANGLEUNIT", "deg"),
}


def standard_values(sets: list[Entity]) -> dict[str, object]:
    """Those that we read of the standard sets. The element's own come last, and win over its type's."""
    items = (item for one in sets if (one.Name or "").startswith("Pset_") for item in one.HasProperties or ())
    return {
        name: value.wrappedValue
        for item in items
        if (name := item.Name) in _STANDARD and (value := optional(item, "NominalValue"))
    }


def flag(value: object) -> bool | None:
    return value if isinstance(value, bool) else {"true": True, "false": False}.get(str(value).lower())


def fire_rating(value: object) -> tuple[float | None, tuple[Finding, ...]]:
    """In minutes, and the doubt if it is no time. A model holds `REI 90`, `F90-B`, `2 HR`, `1h30` or `90/90/90`."""
    text = " ".join(str(value or "").split())
    if _NO_RATING.fullmatch(text):
        return None, ()
    if hours := _HOURS.search(text):
        whole, fraction, minutes = hours.groups()
        times = [60 * (float(whole.replace(",", ".")) + 0.5 * bool(fraction)) + float(minutes or 0)]
    else:
        times = (
            [60 * float(text)] if text in ("1", "1.5", "2", "3", "4") else list(map(float, re.findall(r"\d+", text)))
        )
    if rating := max((time for time in times if 15 <= time <= 240 and time % 5 == 0), default=None):
        return rating, ()
    return None, (assumption("fire-rating-not-read", "fire", rating=text),)


def stated_inputs(model: Model, sets: list[Entity], mapping: Mapping[str, str]) -> tuple[Stated, list[str]]:
    """What the modeller states, and what is wrong with it. `mapping` has keys such as `Set.Property` or `Property`."""
    values: dict[str, Any] = {}
    problems = []
    mapped = {name.casefold(): field for name, field in mapping.items()}
    # Ours come last, so that they win.
    for definition in sorted(sets, key=_is_ours) if mapped else filter(_is_ours, sets):
        for item in definition.HasProperties or ():
            own_name = f"{definition.Name}.{item.Name}"
            header = mapped.get(own_name.casefold()) or mapped.get((item.Name or "").casefold())
            if not (header or _is_ours(definition)) or definition.Name == "CLTCheck_Result":
                continue
            listed = optional(item, "EnumerationValues") or optional(item, "ListValues") or ()
            given = [value for value in listed or [optional(item, "NominalValue")] if value is not None]
            if not given or given[0].wrappedValue == "":
                continue
            try:
                raw = [_written(model, item, value) for value in given]
                values.update([parse_field(header or item.Name or "", raw if len(raw) > 1 else raw[0])])
            except InputError as error:
                problems.append(f"{own_name}: {error}".rstrip(".?") + ".")
    return Stated(**values) if values else NOTHING_STATED, problems


def _is_ours(definition: Entity) -> bool:
    return bool((definition.Name or "").casefold() == INPUT_SET.casefold())


def _written(model: Model, item: Entity, value: Entity) -> object:
    """A typed measure as text with its unit; anything else as it is."""
    if value.is_a() not in _MEASURES:
        return value.wrappedValue
    unit_type, unit = _MEASURES[value.is_a()]
    own_unit = optional(item, "Unit")
    number = value.wrappedValue * (si_scale(own_unit) if own_unit else model.scale(unit_type) or 1.0)
    return f"{degrees(number) if unit == 'deg' else number:.12g} {unit}"
