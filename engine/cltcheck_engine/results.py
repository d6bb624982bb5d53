"""What checking gives. Every output is a view of these records; results.json holds them field for field."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from .findings import Finding, FindingKind
from .inputs.statements import Input
from .sections.section import SectionStiffness

Status = Literal["pass", "pass_assumed", "not_checked", "fail"]
BEST_TO_WORST: tuple[Status, ...] = ("pass", "pass_assumed", "not_checked", "fail")


# A template with the result as {0} and the values from {1} on, or finished text with no result.
Line = tuple[str, float | None, tuple[float, ...]]


class StripPattern(NamedTuple):
    """The factored loads on a strip in the pattern that governs a check: all that its diagrams need.

    A field is a span or a cantilever. Places are measured from the first support.
    """

    effect: str  # M, V, R or w
    at: float
    spans: tuple[float, ...]
    cantilevers: tuple[float, float]
    pressures: tuple[float, ...]  # on each field
    forces: tuple[tuple[int, float, float], ...] = ()  # the field and place of each, and its size per metre of width
    moments: tuple[float, ...] = ()  # over each support, unless all are zero
    settlements: tuple[float, ...] = ()  # likewise
    stiffness: tuple[float, ...] = ()  # EI and GA, for a deflection
    share: float = 1.0  # of the width that resists the effect


Polyline = tuple[tuple[float, float], ...]


class PlatePattern(NamedTuple):
    """The fields of a plate that carry live load and snow when a check governs. In plan, with x along the span."""

    outline: tuple[Polyline, ...]  # with its holes
    loaded: tuple[Polyline, ...]  # the rings around those fields
    supports: tuple[Polyline, ...]  # a column has one point
    at: tuple[float, float]


Derivation = tuple[Sequence[Line], StripPattern | PlatePattern | None]


def _text(line: Line) -> str:
    text, result, values = line
    return text if result is None else text.format(result, *values)


class Demand:
    """How a check's value follows from the loads. It is worked out when first read, as most checks are only trials."""

    __slots__ = ("_case", "_derive", "_texts")

    def __init__(
        self,
        derive: Callable[[], Derivation] | None,
        texts: tuple[str, ...] = (),
        case: StripPattern | PlatePattern | None = None,
    ) -> None:
        self._derive, self._texts, self._case = derive, texts, case

    def _work_out(self) -> None:
        if derive := self._derive:
            lines, self._case = derive()
            self._texts, self._derive = tuple(map(_text, lines)), None

    @property
    def texts(self) -> tuple[str, ...]:
        self._work_out()
        return self._texts

    @property
    def case(self) -> StripPattern | PlatePattern | None:
        self._work_out()
        return self._case

    def __reduce__(self) -> tuple[object, ...]:
        """A pool's process works it out before it sends it."""
        return Demand, (None, self.texts, self.case)

    @classmethod
    def __get_pydantic_core_schema__(cls, _: object, schema_of: Callable[[object], Any]) -> dict[str, Any]:
        """In JSON it is its load case, as the working holds its lines."""
        case = schema_of(StripPattern | PlatePattern | None)
        return {
            "type": "function-after",
            "schema": case,
            "function": {"type": "no-info", "function": lambda found: cls(None, (), found)},
            "serialization": {"type": "function-plain", "function": lambda self: self.case, "return_schema": case},
        }


class Working(Sequence[str]):
    """The lines of a calculation: formula, numbers and result, in SI units.

    The numbers become text only when they are first read, as that costs more than calculating them.
    """

    __slots__ = ("_lines", "_texts")

    def __init__(self, lines: Iterable[Line | Demand] = (), texts: tuple[str, ...] = ()) -> None:
        self._lines, self._texts = tuple(lines), texts

    def __iter__(self) -> Iterator[str]:
        if parts := self._lines:
            texts: list[str] = []
            for part in parts:
                texts += part.texts if isinstance(part, Demand) else (_text(part),)
            self._texts = tuple(texts)
            self._lines = ()
        return iter(self._texts)

    def __getitem__(self, index: Any) -> Any:
        return tuple(self)[index]

    def __len__(self) -> int:
        iter(self)
        return len(self._texts)

    def __bool__(self) -> bool:
        return bool(self._lines or self._texts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Working | tuple) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return repr(tuple(self))

    def __reduce__(self) -> tuple[object, ...]:
        """A pool's process makes the texts before it sends them."""
        return Working, ((), tuple(iter(self)))

    @classmethod
    def __get_pydantic_core_schema__(cls, _: object, schema_of: Callable[[object], Any]) -> dict[str, Any]:
        """In JSON it is a list of strings."""
        lines = schema_of(tuple[str, ...])
        return {
            "type": "function-after",
            "schema": lines,
            "function": {"type": "no-info", "function": lambda texts: cls((), texts)},
            "serialization": {"type": "function-plain", "function": lambda self: tuple(self), "return_schema": lines},
        }


class Measure(NamedTuple):
    """A metric quantity as a note prints it."""

    figure: str
    unit: str

    def __str__(self) -> str:
        return f"{self.figure} {self.unit}"


@dataclass(frozen=True, slots=True)
class Check:
    """One criterion. Utilisation is value over limit, or limit over value for a minimum."""

    id: str
    value: float | None
    limit: float | None
    unit: str
    utilisation: float | None
    status: Literal["pass", "fail", "not_applicable"]
    decides: bool
    reference: str
    note: str = ""
    working: Working = field(default_factory=Working)
    measures: tuple[Measure, ...] = field(default=(), compare=False, repr=False)  # in the note; not in results.json
    # Where it governs: in the model, or from a schedule floor's first support. Equal checks are equal anywhere.
    at_m: tuple[float, ...] | None = field(default=None, compare=False)
    zone: str | None = field(default=None, compare=False)  # on a slab that has several
    demand: Demand | None = field(default=None, compare=False, repr=False)  # for diagrams; not in results.json


def placed_check(check: Check, at_m: tuple[float, ...], zone: str | None) -> Check:
    """As `dataclasses.replace`, in a third of its time."""
    outcome = check.id, check.value, check.limit, check.unit, check.utilisation, check.status, check.decides
    return Check(*outcome, check.reference, check.note, check.working, check.measures, at_m, zone, check.demand)


@dataclass(frozen=True, slots=True)
class Footfall:
    """The worst response of a footfall check, and its `map`: a value for each of the floor's `nodes_m`.

    Modes count from 1. Supplied modes have one value and no place.
    """

    check: str
    value: float
    place_m: tuple[float, ...] | None
    pace_hz: float
    mode: int
    map: tuple[float, ...]
    paces_hz: tuple[float, ...] = ()
    by_pace: tuple[float, ...] = ()  # the worst response at each of those paces


@dataclass(frozen=True, slots=True)
class MethodResult:
    """A vibration method's outcome, the class or level reached if it has any, and the values it worked with."""

    method: str
    status: Literal["pass", "fail", "not_applicable"]
    decides: bool
    utilisation: float | None
    rating: str | None
    quantities: dict[str, float]
    footfall: tuple[Footfall, ...] = ()


@dataclass(frozen=True, slots=True)
class Mode:
    """A mode of vibration with a peak of 1. The floor's three lowest have their `shape`, at its `nodes_m`."""

    frequency_hz: float
    modal_mass_kg: float
    shape: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True)
class Transfer:
    """The characteristic force between a floor and an element that loads or holds it, and where that acts."""

    id: str
    name: str
    kind: str
    action: Literal["placed", "smeared", "through", "rests", "fixed"]
    at_m: tuple[float, float]  # the centre of the force, in plan
    outline_m: tuple[tuple[tuple[float, float], ...], ...]  # of the contact
    permanent_n: float
    imposed_n: float
    snow_n: float
    deflection_m: float | None = None  # of a support, under all characteristic loads


@dataclass(frozen=True, slots=True)
class Zone:
    """A part of a slab whose panels are laid one way, and its verdict. A panel is one zone."""

    name: str
    outline_m: tuple[tuple[tuple[float, float], ...], ...]  # the outline, then its holes
    at_m: tuple[float, float]  # a point in it, by which a rule or a row can address it
    span_direction_deg: float | None
    spans_m: tuple[float, ...]
    use: str | None
    status: Status
    utilisation: float | None
    governing: str | None
    governs_at_m: tuple[float, ...] | None
    analysis: Literal["strip", "plate", "ground", "none"]
    suggested_layup: str | None = None
    inputs: dict[str, Input] = field(default_factory=dict)  # only where the slab has several zones


@dataclass(frozen=True, slots=True)
class FloorResult:
    """The verdict on one slab. A floor that is not checked has no utilisation, though it may have checks."""

    id: str
    name: str
    storey: str
    status: Status
    reason: str | None = None
    utilisation: float | None = None
    governing: str | None = None
    assumptions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    inputs: dict[str, Input] = field(default_factory=dict)
    quantities: dict[str, float] = field(default_factory=dict)
    sections: tuple[SectionStiffness, ...] = ()
    modes: tuple[Mode, ...] = ()
    methods: tuple[MethodResult, ...] = ()
    suggested_layup: str | None = None
    checks: tuple[Check, ...] = ()
    nodes_m: tuple[tuple[float, float], ...] = ()
    plate_modes: tuple[Mode, ...] = ()  # for comparison, where `modes` were supplied
    position_m: tuple[float, float, float] | None = None  # the centre of its top face, in the world
    fingerprint: str | None = None  # of a failing floor, for a waiver
    waiver: str | None = None  # why the failure is accepted
    findings: tuple[Finding, ...] = ()  # `reason`, `assumptions` and `notes` are their texts
    loads: tuple[Transfer, ...] = ()  # what stands, lies or hangs on it
    supports: tuple[Transfer, ...] = ()
    zones: tuple[Zone, ...] = ()  # of a slab in a model
    governing_zone: str | None = None  # on a slab that has several

    def findings_of(self, kind: FindingKind) -> list[Finding]:
        return [finding for finding in self.findings if finding.kind == kind]


@dataclass(frozen=True, slots=True)
class Skipped:
    """A slab that was not taken for a CLT floor."""

    id: str
    name: str
    reason: str
    possible_clt: bool
    storey: str = ""
    type: str = ""


@dataclass(frozen=True, slots=True)
class Reaction:
    """The characteristic force that an element passes to one that holds it. With no `support_id`, to the ground."""

    id: str
    name: str
    kind: str
    storey: str
    support_id: str | None
    support_name: str
    length_m: float  # of the contact
    permanent_n: float
    imposed_n: float
    snow_n: float


@dataclass(frozen=True, slots=True)
class LeftOut:
    """Elements that are no part of the load path, for one reason. What is not measured has no weight here."""

    code: str
    reason: str
    weight_n: float
    elements: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Ledger:
    """The permanent load of a building: `total_weight_n` is `ground_reactions_n` plus the weight that is left out."""

    total_weight_n: float
    added_weight_n: float  # the part of the total that is stated or assumed dead load beyond the bodies' weight
    ground_reactions_n: float
    left_out_n: float
    imbalance: float  # as a share of the total
    bodies: int
    left_out: tuple[LeftOut, ...]
    reactions: tuple[Reaction, ...]


@dataclass(frozen=True, slots=True)
class Change:
    """How a floor differs from an earlier run's. `changed` is any other change of status."""

    kind: Literal["new", "fixed", "worse", "removed", "changed"]
    id: str
    name: str
    storey: str
    status_before: Status | None
    status: Status | None
    utilisation_before: float | None
    utilisation: float | None
    id_before: str | None = None  # if it was matched by position


@dataclass(frozen=True, slots=True)
class Source:
    """An input file of the run."""

    name: str
    sha256: str


@dataclass(frozen=True, slots=True)
class NationalValue:
    """A value of the national annex, in SI units."""

    name: str
    value: float | str | tuple[tuple[float, float], ...]
    source: str
    confirmed: bool


@dataclass(frozen=True, slots=True)
class Basis:
    """The code, its factors and the vibration methods that the run used."""

    code: str
    title: str
    factors: dict[str, float]
    deciding_methods: tuple[str, ...]
    compared_methods: tuple[str, ...]
    scopes: dict[str, str]
    defaults: tuple[str, ...]
    not_covered: tuple[str, ...]
    annex: str | None = None
    annex_values: tuple[NationalValue, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Results:
    """A whole run, in SI base units."""

    format: Literal[1] = 1
    program: str
    sources: tuple[Source, ...]
    basis: Basis
    warnings: tuple[str, ...]
    floors: tuple[FloorResult, ...]
    skipped: tuple[Skipped, ...]
    changes: tuple[Change, ...] | None = None  # since the previous run, if one was given
    load_path: Ledger | None = None  # of a model that has CLT floors
