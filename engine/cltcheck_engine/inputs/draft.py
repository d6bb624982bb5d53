"""A floor in the making, in which statements, findings and assumptions meet."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..findings import Finding, assumption, note, obstacle
from .fields import INPUT_NAMES, NOTHING_STATED, Stated
from .statements import Besides, Input, Origin, Row

MAKERS_VALUES = ("ei_major", "ei_minor", "ga_major", "ga_minor", "torsion", "self_mass")


class Draft:
    """`stated` overrides the model; `given` adds the defaults, which only fill gaps."""

    def __init__(self, statements: Sequence[tuple[Origin, Stated]], defaults: Stated, row: Row | None) -> None:
        """`statements` run from the weakest to the strongest; the row outranks them all."""
        statements = [*statements, ("schedule", row.stated)] if row else statements
        values: dict[str, Any] = {}
        self._origins: dict[str, Origin] = dict.fromkeys(by_default := defaults.items(), "project")
        owners = _owners(by_default)
        for origin, statement in statements:
            items = statement.items()
            # A layup and a cassette are two answers to one question.
            if "layup" in items or "cassette" in items:
                values = {name: value for name, value in values.items() if name not in ("layup", "cassette")}
            if "layup" in items:
                # A maker's values belong to the layup that they were stated with.
                outdated = [name for name, layup in owners.items() if str(layup) != str(items["layup"])]
                values = {name: value for name, value in values.items() if name not in outdated}
                by_default = {name: value for name, value in by_default.items() if name not in outdated}
            owners = {name: layup for name, layup in owners.items() if name not in items} | _owners(items)
            values |= items
            self._origins |= dict.fromkeys(items, origin)
        self.stated = Stated(**values) if values else NOTHING_STATED
        self.given = (Stated(**(by_default | values)) if values else defaults) if by_default else self.stated
        self.modes: tuple[tuple[float, ...], ...] = row.modes if row else ()
        self.besides = row.besides if row else Besides()
        self.inputs: dict[str, Input] = {}
        self.findings: list[Finding] = []
        self.omissions: list[Finding] = []  # obstacles to a pass only: with one, the floor can still fail
        if row:
            self.add(*row.doubts)
            if row.followed_by == "place":
                self.add(note("followed-by-place", row=row.place))
            elif row.followed_by == "name":
                self.add(assumption("followed-by-name", row=row.place))

    @property
    def wants_cassette(self) -> bool:
        return bool(self.stated.cassette or (self.given.cassette and not self.stated.layup))

    def origin(self, name: str) -> Origin:
        return self._origins[name]

    def take(self, name: str, value: Any, origin: Origin) -> None:
        """A value that nobody stated, and that proves to be known."""
        self.given, self._origins[name] = replace(self.given, **{name: value}), origin

    def report(self, name: str, value: Any, origin: Origin) -> None:
        self.inputs[INPUT_NAMES.get(name, name)] = Input(value, origin)

    def report_given(self, *names: str) -> None:
        for name in names:
            if (value := getattr(self.given, name)) is not None:
                self.report(name, value, self._origins[name])

    def add(self, *findings: Finding) -> None:
        self.findings += findings

    def add_problems(self, messages: Iterable[str]) -> None:
        """What a reader could not make sense of, in its own words."""
        self.add(*(obstacle("unreadable-input", message=message) for message in messages))

    def assume_supports(self, doubt: Finding, confirmation: str) -> None:
        """`confirmation` is the value of `supports` that would settle the doubt."""
        self.add(replace(doubt, field="supports", values=doubt.values | {"supports": confirmation}))
        self.report("supports", confirmation, "assumed")


def _owners(items: Mapping[str, Any]) -> dict[str, object]:
    return {name: items["layup"] for name in MAKERS_VALUES if name in items} if "layup" in items else {}
