"""The working of one floor as compact data.

Each number is kept once, and lines and diagrams refer to it by its place. What remains is nearly the same from floor
to floor, and compresses away.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from cltcheck_engine.results import Check, StripPattern

from ..words.display import Display
from .diagrams import plate_data, strip_data
from .forms import Forms


class _Places(dict[str, str]):
    """A number that is new gets the next place."""

    def __missing__(self, number: str) -> str:
        place = self[number] = str(len(self))
        return place


class FloorWorking:
    def __init__(self, forms: Forms, display: Display) -> None:
        self._forms, self._display = forms, display
        self._places = _Places()
        self._demands: dict[tuple[str, bool], Check] = {}

    @property
    def numbers(self) -> str:
        return " ".join(self._places)

    def _referred(self, numbers: Iterable[str]) -> str:
        return " ".join(map(self._places.__getitem__, numbers))

    def of(self, check: Check) -> list[object]:
        """Its lines, the earlier check of its table that derives the same demand, and its diagram."""
        lines, same_as, case = tuple(check.working), "", check.demand and check.demand.case
        if case:
            first = self._demands.setdefault((lines[0], check.decides), check)
            if first is not check and (shared := _shared_demand(lines, tuple(first.working))):
                lines, same_as, case = (lines[0], *lines[shared:]), first.id, None
        exact, shown = self._exact(check), []
        for line in lines:
            form, values = self._forms.read(line, check.unit)
            if values and values[-1] in exact:
                values = [*values[:-1], exact[values[-1]]]
            shown.append(f"{form} {self._referred(values)}")
        diagram: object = None
        if isinstance(case, StripPattern):
            diagram = ";".join([case.effect, *map(self._referred, strip_data(case))])
        elif case:
            diagram = plate_data(case)
        return [";".join(shown), same_as, diagram]

    def _exact(self, check: Check) -> dict[str, str]:
        size = self._display.unit_of_check(check.id, check.unit).size
        amounts = (one for one in (check.value, check.limit) if one and _rounds_otherwise(one, size))
        return {f"{amount:.5g}": f"{amount:.8g}" for amount in amounts}


@lru_cache(maxsize=1024)  # most limits come again
def _rounds_otherwise(amount: float, unit_size: float) -> bool:
    """Whether rounding its printed five digits again could differ from the table, so that it needs more of them."""
    shown, rough = amount / unit_size, float(f"{amount:.5g}") / unit_size
    digits = ".0f" if 1e3 <= shown < 1e5 else ".4g"
    return not format(rough * (1 - 1e-9), digits) == format(rough * (1 + 1e-9), digits) == format(shown, digits)


def _shared_demand(lines: Sequence[str], others: Sequence[str]) -> int:
    """How many lines both begin with, up to the one that arrives again at the value of the first."""
    name, value = lines[0].partition(" = ")[0], lines[0].rpartition(" = ")[2]
    for count, (line, other) in enumerate(zip(lines, others, strict=False), 1):
        if line != other:
            break
        if count > 1 and line.startswith(f"{name} = ") and line.endswith(value):
            return count
    return 0
