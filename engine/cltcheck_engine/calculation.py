"""The calculation sheet, on which a code or a method writes its working and its checks."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Generic, Literal, TypeVar

from .formulas import Formula
from .results import Check, Demand, Footfall, Line, Measure, MethodResult, Working

Other = TypeVar("Other")


class _Recorder(Generic[Other]):
    def __init__(self) -> None:
        self.lines: list[Line | Other] = []

    def __call__(self, step: Formula, *values: float) -> float:
        result = step.function(*values)
        self.lines.append((step.template, result, values))
        return result

    def write(self, template: str, result: float | None = None, *values: float) -> None:
        """A line for a value that no single formula gives."""
        self.lines.append((template, result, values))


class Steps(_Recorder[Line]):
    """Lines of working that belong to no sheet yet."""


class CalcSheet(_Recorder[Demand]):
    """Collects the checks of one code or method. Each check takes the working written since the one before."""

    def __init__(self, prefix: str, decides: bool = True, suffix: str = "") -> None:
        super().__init__()
        self.prefix = prefix
        self.decides = decides
        self.suffix = suffix
        self._case = ""
        self._case_measures: tuple[Measure, ...] = ()
        self.checks: list[Check] = []
        self.binding: list[Check] = []  # those that are more than advice
        self.quantities: dict[str, float] = {}
        self.rating: tuple[int, str] | None = None  # a rank, 1 for the best, and its name
        self.maps: list[Footfall] = []
        self.unused: set[str] = set()  # fields that the method reads, but has no use for on this floor
        self.middle: tuple[float, float] | None = None  # the place of a check that has none of its own
        self.place: tuple[float, float] | None = None  # of the next check
        self._demand: Demand | None = None
        self._measures: list[Measure] = []

    def add_case(self, text: str) -> None:
        """Says of every check on the sheet which variant of the floor it is for."""
        self._case = f"{self._case}; {text}" if self._case else text
        self._case_measures = self._take_measures()

    def derive(self, demand: Demand) -> None:
        """The lines of a demand, which are written only if someone reads them."""
        self._demand = demand
        self.lines.append(demand)

    def measure(self, value: float, unit: str, digits: int = 0) -> str:
        """A quantity as text for a check's note. It is kept apart too, so that the note can be shown in US units."""
        self._measures.append(measure := Measure(f"{value:.{digits}f}", unit))
        return str(measure)

    def clear(self) -> None:
        """Drops working that turned out not to be needed."""
        self.lines.clear()
        self._demand = None

    def at_most(self, criterion: str, value: float, limit: float, unit: str, reference: str, note: str = "") -> None:
        utilisation = value / limit
        self.record(criterion, value, limit, unit, utilisation, verdict_on(utilisation), reference, note)

    def at_least(self, criterion: str, value: float, limit: float, unit: str, reference: str, note: str = "") -> None:
        utilisation = limit / value
        self.record(criterion, value, limit, unit, utilisation, verdict_on(utilisation), reference, note)

    def not_applicable(self, criterion: str, reference: str, reason: str) -> None:
        self.record(criterion, None, None, "", None, "not_applicable", reference, reason)

    def out_of_scope(self, reason: str) -> None:
        """Keeps the values of the checks so far, but takes away their verdicts."""
        measures = self._take_measures()
        self.checks = [
            replace(check, utilisation=None, status="not_applicable", note=reason, measures=measures)
            for check in self.checks
        ]
        self.binding = self.checks
        self.rating = None

    def record(
        self,
        criterion: str,
        value: float | None,
        limit: float | None,
        unit: str,
        utilisation: float | None,
        status: Literal["pass", "fail", "not_applicable"],
        reference: str,
        note: str = "",
        advisory: bool = False,
    ) -> None:
        if self._case:
            note = f"{note}; {self._case}" if note else self._case
        name = f"{self.prefix}.{criterion}{self.suffix}"
        decides = self.decides and not advisory
        working, measures = Working(self.lines), self._take_measures()
        place, self.place = self.place or self.middle, None
        outcome = name, value, limit, unit, utilisation, status, decides
        check = Check(*outcome, reference, note, working, measures, place, demand=self._demand)
        self.checks.append(check)
        if not advisory:
            self.binding.append(check)
        self.clear()

    def either(self) -> None:
        """The last two checks are two routes to a pass. If both fail, only the nearer one can govern."""
        last = self.checks[-2:]
        if all(check.status == "fail" for check in last):
            farther = max(last, key=lambda check: check.utilisation or 0.0)
            self.binding = [check for check in self.binding if check is not farther]

    def _take_measures(self) -> tuple[Measure, ...]:
        """Those since the last check, and those of the sheet's case, which every note repeats."""
        measures, self._measures = (*self._measures, *self._case_measures), []
        return measures


def verdict_on(utilisation: float) -> Literal["pass", "fail"]:
    """Written so that NaN fails."""
    return "pass" if utilisation <= 1 else "fail"


def worst_of(checks: Iterable[Check]) -> list[Check]:
    """The worst record of each criterion, in order of first appearance."""
    worst: dict[str, Check] = {}
    for check in checks:
        rival = worst.get(check.id)
        if rival is None or is_worse(check, rival):
            worst[check.id] = check
    return list(worst.values())


_SEVERITY = {"pass": 0, "not_applicable": 1, "fail": 2}


def is_worse(check: Check | MethodResult, rival: Check | MethodResult) -> bool:
    if check.status != rival.status:
        return _SEVERITY[check.status] > _SEVERITY[rival.status]
    # With a margin, so that of two mirror-image cases the first is kept whatever the last digits say.
    return (check.utilisation or 0.0) > (rival.utilisation or 0.0) + 1e-9
