"""Reads quantities as people write them, into SI."""

import re
import threading
from functools import cache, lru_cache
from math import inf, isfinite
from typing import Any
from unicodedata import normalize

from cltcheck_engine.constants import FOOT, GRAVITY, INCH
from cltcheck_engine.errors import MACHINE_FAULTS, InputError

_NUMBER = r"[-+]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?"
_FEET_AND_INCHES = re.compile(
    r"""(?:(?P<feet>\d+(?:\.\d+)?)\s*(?:'|ft)[\s-]*)?
        (?:(?P<inches>\d+(?:\.\d+)?)??[\s-]*(?:(?<!\d)(?P<top>\d+)/(?P<bottom>[1-9]\d*))?\s*(?:"|''|in))?""",
    re.VERBOSE,
)
FEET_AND_INCHES = re.compile(r"(?i)(?:ft|feet)\.? ?[-/&+ ] ?in(?:ch|ches)?\.?")  # as a column's unit
# Spellings that pint would refuse or misread (it takes Nm for a textile count).
_SYMBOLS = {symbol.lower(): symbol for symbol in ("kN", "daN", "MN", "Pa", "kPa", "MPa", "GPa", "Hz")} | {
    "n": "N",
    "nm": "N*m",
    "knm": "kN*m",
    "mnm": "MN*m",
    "nmm": "N*mm",
    "knmm": "kN*mm",
    "psf": "(lbf/ft**2)",
    "ksf": "(kip/ft**2)",
    "plf": "(lbf/ft)",
    "klf": "(kip/ft)",
    "pcf": "(lb/ft**3)",
    "lbs": "lb",
    "kips": "kip",
    "qm": "(m**2)",
    "sf": "(ft**2)",
    "mins": "min",
    "hrs": "h",
    "std": "h",
}
# The usual conversions, as loading pint takes longer than checking a short schedule.
USUAL_FACTORS = {
    ("mm", "m"): 1e-3,
    ("cm", "m"): 1e-2,
    ("in", "m"): INCH,
    ("ft", "m"): FOOT,
    ("kN", "N"): 1e3,
    ("kN/m", "N/m"): 1e3,
    ("kN/m2", "N/m2"): 1e3,
    ("kN/m²", "N/m2"): 1e3,
    ("kPa", "N/m2"): 1e3,
    ("MPa", "N/m2"): 1e6,
    ("N/mm2", "N/m2"): 1e6,
    ("kg/m2", "N/m2"): GRAVITY,
}
_REGISTRY_LOCK = threading.Lock()  # pint defines prefixed units as it first meets them


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@lru_cache(maxsize=1024)
def factor(unit: str, si_unit: str) -> float:
    """What one `unit` is in `si_unit`. A mass stands for its weight, and a weight for its mass."""
    if unit == si_unit:
        return 1.0
    if (unit, si_unit) in USUAL_FACTORS:
        return USUAL_FACTORS[unit, si_unit]
    with _REGISTRY_LOCK:
        return _converted(unit, si_unit)


def _converted(unit: str, si_unit: str) -> float:
    wanted = _registry().Quantity(1.0, _spelled_out(si_unit))  # if this fails, the fault is not the user's
    try:
        given = _registry().Quantity(1.0, _spelled_out(unit))
        given.to_base_units()
    except MACHINE_FAULTS:
        raise
    except Exception:  # pint raises many kinds of error on text that is no unit
        raise InputError(f"'{unit}' is not a unit; use one such as {si_unit}") from None
    gravity = _registry().Quantity(GRAVITY, "m/s**2")
    for candidate in (given, given * gravity, given / gravity):
        if candidate.dimensionality == wanted.dimensionality:
            return float(f"{(candidate / wanted).to_base_units().magnitude:.15g}")
    raise InputError(f"'{unit}' is the wrong kind of unit here; use one such as {si_unit}")


def _spelled_out(unit: str) -> str:
    text = re.sub(r"(?i)sq\.? ?(m|ft)\b\.?", r"\g<1>2", unit.removesuffix("."))
    text = text.translate(str.maketrans({"²": "2", "³": "3", "·": "*", "⋅": "*", ".": "*", "-": "*", "^": ""}))
    text = text.replace("**", "").lower().strip()
    if not re.fullmatch(r"[a-z]+[234]?(?:\s*[*/ ]\s*[a-z]+[234]?){0,4}", text):
        raise ValueError(unit)

    def spell(match: re.Match[str]) -> str:
        return _SYMBOLS.get(match[1], match[1]) + (f"**{match[2]}" if match[2] else "")

    return re.sub(r"([a-z]+)(\d?)", spell, text)


def parse_number(text: str) -> float:
    """Takes a decimal point or comma, but refuses `1,200`, which is either."""
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        raise InputError(f"'{text}' could be {text.replace(',', '.')} or {text.replace(',', '')}; write one of them")
    if re.fullmatch(r"[-+]?\d{1,3}(,\d{3})+\.\d+|[-+]?\d{1,3}(,\d{3}){2,}", text):
        text = text.replace(",", "")
    elif re.fullmatch(r"[-+]?\d{1,3}(\.\d{3})+,\d+", text):
        text = text.replace(".", "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"'{text}' is not a number") from None


def split_quantity(raw: object, unit: str | None = None) -> tuple[float, str]:
    """A number, and the unit written after it. The `unit` of its column says how to read `15-6` and `3/4`."""
    if isinstance(raw, bool) or not isinstance(raw, int | float | str):
        raise InputError(f"'{raw}' is not a number")
    if isinstance(raw, str):
        text = re.sub("[\u00bc-\u00be\u215b-\u215e]", lambda sign: " " + normalize("NFKC", sign[0]), raw.strip())
        text = (
            normalize("NFKC", text)
            .replace("\u2044", "/")
            .strip()
            .translate(str.maketrans("\u2032\u2019\u2033\u201d\u00a0\u2212", "''\"\" -"))
        )
        if unit and FEET_AND_INCHES.fullmatch(unit) and (bare := re.fullmatch(r"(\d+)(?: ?- ?(\d[\d ./]*))?", text)):
            text = f"{bare[1]}' {bare[2] or 0}\""
        if text[:1].isdigit() and (imperial := _FEET_AND_INCHES.fullmatch(text)):
            inches = float(imperial["inches"] or 0) + float(imperial["top"] or 0) / float(imperial["bottom"] or 1)
            return round(float(imperial["feet"] or 0) * FOOT + inches * INCH, 9), "m"
        if fraction := re.fullmatch(r"(?:(\d+)[ -])?(\d\d?)/(2|4|8|16|32)(?: *([a-z]+))?", text):
            share, own_unit = int(fraction[2]) / int(fraction[3]), fraction[4] or ""
            if share < 1 and (fraction[1] or (own_unit or unit) in ("in", "h", "hr")):
                return float(fraction[1] or 0) + share, own_unit
        match = re.fullmatch(rf"({_NUMBER})\s*([^\d\s].*)?", text)
        if re.match(r"[\d.,]+(?: *(?:[-/;&x\u2013]|to|or|bis) *| +)\d", text):
            raise InputError(f"'{raw}' holds several numbers; give one, or join those that add up with +")
        if not match:
            raise InputError(f"'{raw}' is not a number")
        number, own_unit = parse_number(match[1]), match[2] or ""
    else:
        number, own_unit = float(raw) if abs(raw) < 1e300 else inf, ""
    if not isfinite(number):
        raise InputError(f"'{raw}' is not a finite number")
    return number, own_unit


def is_us_length(raw: object) -> bool:
    return isinstance(raw, str) and bool(
        re.search(r"""['"\u2032\u2033]|(?<![a-z])(ft|feet|foot|in|inch)\b""", raw.lower())
    )


def parse_quantity(raw: object, si_unit: str, example: str, unit: str | None = None) -> float:
    """`unit` is that of a bare number, from a header for instance. Only zero needs none."""
    number, own_unit = split_quantity(raw, unit)
    unit = own_unit or ("ft" if FEET_AND_INCHES.fullmatch(unit or "") else unit)
    if unit:
        return number * factor(unit, si_unit)
    if number:
        raise InputError(f"'{raw}' has no unit; write it like \"{example}\"")
    return 0.0
