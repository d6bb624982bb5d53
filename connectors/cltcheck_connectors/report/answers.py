"""What is open in a run, as questions that one answer settles for many floors."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from cltcheck_engine.findings import Finding
from cltcheck_engine.inputs.fields import FIELDS, INPUT_NAMES
from cltcheck_engine.results import FloorResult

from ..words.display import Display
from ..words.sentences import topic_of
from ..words.statements import Stateable, statement_of

MOST_TEXTS = 4
_Key = tuple[str, str, str, bool]  # kind, topic, field, and whether its elements are slabs that need loads


@dataclass
class _Open:
    floors: dict[int, None] = field(default_factory=dict)
    findings: Counter[Finding] = field(default_factory=Counter)
    elements: dict[str, None] = field(default_factory=dict)
    clears: int = 0  # floors that would then pass outright
    passing: int = 0


def open_questions(floors: Sequence[FloorResult], display: Display) -> list[dict[str, Any]]:
    """First what keeps floors from a verdict, then what clears the most, then what the most passing floors rest on."""
    found: dict[_Key, _Open] = {}
    for number, floor in enumerate(floors):
        own = [(_key(one), one) for one in floor.findings if one.kind != "note"]
        for key, finding in own:
            question = found.setdefault(key, _Open())
            question.findings[replace(finding, elements=(), zones=(), text="")] += 1
            question.elements |= dict.fromkeys(_to_correct(floor, finding))
            if number not in question.floors:
                question.floors[number] = None
                question.passing += floor.status == "pass_assumed"
                question.clears += floor.status == "pass_assumed" and len(dict(own)) == 1

    def use(key: _Key) -> tuple[object, ...]:
        return key[0] == "obstacle", found[key].clears, found[key].passing, len(found[key].floors)

    return [_question(key, found[key], floors, display) for key in sorted(found, key=use, reverse=True)]


def _to_correct(floor: FloorResult, finding: Finding) -> Sequence[str]:
    """The elements that an answer is about, where no input of the floor settles it."""
    if finding.code == "lies-on-slab":  # it names what is beneath
        return [floor.id]
    return () if finding.field else finding.elements


def _key(finding: Finding) -> _Key:
    name = finding.field if finding.field in FIELDS else ""
    are_slabs = finding.code == "carried-load-assumed" and finding.values.get("case") == "loads"
    return finding.kind, topic_of(finding) or finding.code.replace("-", " ").capitalize(), name or "", are_slabs


def _question(key: _Key, question: _Open, floors: Sequence[FloorResult], display: Display) -> dict[str, Any]:
    kind, topic, name, are_slabs = key
    checked = {floor.id for floor in floors} if are_slabs else set()  # these have questions of their own
    rules: dict[tuple[Stateable, tuple[float, float] | None], list[str]] = {}
    for floor in (floors[number] for number in question.floors if name and kind == "assumption"):
        for answer in _as_assumed(floor, name, display):
            rules.setdefault(answer, []).append(floor.id)
    return {
        "kind": kind,
        "topic": topic,
        "field": name,
        "texts": list(dict.fromkeys(display.clause(one) for one, _ in question.findings.most_common(MOST_TEXTS))),
        "floors": list(question.floors),
        "clears": question.clears,
        "slabs" if are_slabs else "members": [one for one in question.elements if one not in checked],
        "confirmation": [{"ids": ids, **({"at": at} if at else {}), name: value} for (value, at), ids in rules.items()],
    }


def _as_assumed(
    floor: FloorResult, name: str, display: Display
) -> Iterator[tuple[Stateable, tuple[float, float] | None]]:
    """Each assumed value, with a point in its zone unless it holds for the whole slab."""
    zones = [zone for zone in floor.zones if floor.governing_zone and zone.analysis != "ground"]
    found = [(zone.inputs.get(INPUT_NAMES[name]), zone.at_m) for zone in zones]
    # A direction for the whole slab would change how it is divided.
    if not zones or (name != "span_direction" and all(one == found[0][0] for one, _ in found)):
        if (one := found[0][0] if zones else floor.inputs.get(INPUT_NAMES[name])) and one.origin == "assumed":
            yield statement_of(name, one, display), None
        return
    yield from ((statement_of(name, one, display), at) for one, at in found if one and one.origin == "assumed")
