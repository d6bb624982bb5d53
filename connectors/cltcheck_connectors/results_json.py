"""results.json and its JSON Schema, both derived from the result records."""

import io
import json
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from cltcheck_engine.errors import InputError
from cltcheck_engine.findings import Finding, FindingKind
from cltcheck_engine.results import FloorResult, Results

from .files import read_bytes

_NOT_STORED: Any = {"checks": {"__all__": {"measures", "demand"}}}


@cache
def _adapter() -> TypeAdapter[Results]:
    return TypeAdapter(Results)


@cache
def _floor_adapter() -> TypeAdapter[FloorResult]:
    return TypeAdapter(FloorResult)


def to_json(results: Results) -> bytes:
    """One floor a line: indenting every number of every map would treble the size."""
    head, _, tail = _adapter().dump_json(replace(results, floors=()), indent=1).partition(b'\n "floors": []')
    data = io.BytesIO()  # a large run's floors are not held twice
    data.write(head + b'\n "floors": [\n  ')
    for number, floor in enumerate(results.floors):
        data.writelines((b",\n  " if number else b"", _floor_adapter().dump_json(floor, exclude=_NOT_STORED)))
    data.writelines((b"\n ]", tail, b"\n"))
    return data.getvalue()


def from_json(data: bytes) -> Results:
    results = _adapter().validate_json(data)
    return replace(
        results, floors=tuple(floor if floor.findings else _with_findings(floor) for floor in results.floors)
    )


def _with_findings(floor: FloorResult) -> FloorResult:
    """Release 1 stored only sentences. An assumption or a warning had its topic before a colon."""

    def uncoded(kind: FindingKind, text: str) -> Finding:
        topic, _, message = (
            text.partition(": ") if kind == "assumption" or text.startswith("Warning: ") else ("", "", text)
        )
        return Finding("uncoded", kind, values={"topic": topic, "message": message}, text=text)

    texts: dict[FindingKind, Iterable[str]] = {
        "obstacle": filter(None, [floor.reason]),
        "assumption": floor.assumptions,
        "note": floor.notes,
    }
    return replace(floor, findings=tuple(uncoded(kind, text) for kind in texts for text in texts[kind]))


def read_results(path: Path) -> Results:
    """A results.json, or the folder that holds one."""
    path = results_file(path)
    try:
        return from_json(read_bytes(path))
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"]))
        cause = "a newer cltcheck wrote it" if place == "format" else f"{place}: {fault['msg']}".lstrip(": ")
        raise InputError(f"{path}: not usable as results ({cause}). Give the results.json of a run.") from None


def results_file(path: Path) -> Path:
    return path / "results.json" if path.is_dir() else path


def schema() -> str:
    document = _adapter().json_schema(mode="serialization")
    records = document["$defs"]
    del records["Check"]["properties"]["measures"], records["Measure"]
    del records["Check"]["properties"]["demand"], records["StripPattern"], records["PlatePattern"]
    return json.dumps({"$schema": "https://json-schema.org/draft/2020-12/schema", **document}, indent=1) + "\n"
