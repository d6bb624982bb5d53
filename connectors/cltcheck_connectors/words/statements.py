"""A floor's inputs as they would be written in a project file."""

from collections.abc import Mapping

from cltcheck_engine.inputs.fields import FIELDS, INPUT_NAMES
from cltcheck_engine.inputs.statements import Input

from .display import Display

Stateable = str | float | bool
_FIELD_OF = {reported: name for name, reported in reversed(INPUT_NAMES.items())}  # a cassette is reported as a layup
_SHOWN_AS = {"N/m2": "Pa", "N/m": "N/m", "N": "N"}
_SPANS = ("span", "cantilever", "width", "panel_width")


def statement_of(name: str, found: Input, display: Display) -> Stateable:
    value, si = found.value, getattr(FIELDS[name].kind, "unit", "")
    if isinstance(value, bool | str) or (isinstance(value, int | float) and si in ("", "deg")):
        return value
    kind = "span" if name in _SPANS else _SHOWN_AS.get(si) if name.endswith("_load") else None
    size, unit = (display.unit(kind).size, display.unit(kind).name) if kind else (1.0, si)
    return " + ".join(f"{float(one) / size:.6g} {unit}" for one in (value if isinstance(value, tuple) else (value,)))


def statements_of(inputs: Mapping[str, Input], display: Display) -> dict[str, tuple[Stateable, str]]:
    """Each with its origin, by field."""
    stateable = ((_FIELD_OF[reported], one) for reported, one in inputs.items() if reported in _FIELD_OF)
    return {name: (statement_of(name, one, display), one.origin) for name, one in stateable}
