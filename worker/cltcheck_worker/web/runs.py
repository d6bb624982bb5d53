"""Makes the service's runs, and their revisions."""

import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cltcheck.pipeline.run import Options, vetted
from cltcheck_connectors.files import decode, read_bytes
from cltcheck_engine.errors import InputError

from .. import clock, submission
from ..files import get
from ..publication import earlier_results, results_in_outline
from ..store import Run, Store
from . import projects
from .projects import Edit

EDITS = "edits.json"
_IN_PROJECT = ("code", "annex", "methods")  # options of the command line that a project file can hold too


@dataclass(frozen=True)
class Asked:
    """What a request asks for."""

    inputs: Sequence[Path] = ()
    project: str = ""  # its text
    annex: Path | None = None
    statements: Mapping[str, Any] = field(default_factory=dict)  # with the keys of a project file
    at: str | None = None
    label: str = ""
    undo: int | None = None  # the number of an edit


def first_run(store: Store, order: Asked) -> Run:
    submission.require_usable(order.inputs)
    statements = {**order.statements, **({"annex": order.annex.name} if order.annex else {})}
    basis = projects.edit_of(0, "", statements, False)
    base = projects.composed(order.project or "format = 1", [basis], order.annex.name if order.annex else None).text
    due = clock.next_time(order.at, time.time()) if order.at else 0.0
    earlier = _last_of(store, [path.name for path in order.inputs])
    return _submitted(store, submission.new_id(), order.inputs, order.annex, base, [], {}, due, earlier=earlier)


def _last_of(store: Store, names: list[str]) -> str:
    """The latest run of files with the same names."""
    runs = [run for run in store.runs() if results_in_outline(run) and _inputs_or_none(run) == sorted(names)]
    return max(runs, key=lambda run: run.request.submitted).id if runs else ""


def _inputs_or_none(run: Run) -> list[str] | None:
    try:
        return sorted(run.request.inputs)
    except (InputError, OSError):
        return None


def edits_of(run: Run) -> tuple[str, list[Edit]]:
    """With the project file that they add to. A run from the command line has only that."""
    if record := get(run.folder / EDITS):
        return record["base"], [Edit(*edit) for edit in record["edits"]]
    name, options = run.request.files.get("project"), run.request.options
    text = decode(read_bytes(run.folder / "project" / name)) if name else "format = 1"
    basis = {key: options[key] for key in _IN_PROJECT if options.get(key)}
    annex = run.request.files.get("annex")
    basis |= {"annex": annex} if annex else {}
    return projects.composed(text, [projects.edit_of(0, "", basis, False)], annex).text, []


def revision(run: Run, order: Asked) -> Run:
    """It builds on the latest revision, whichever was named, so that two people's edits both stay."""
    statements = _with_places(run, _statements_of(order))
    while True:
        latest, number = run.latest()
        (base, edits), label = edits_of(latest), order.label or _label_of(order, statements)
        if order.undo is not None:
            if not (undone := next((edit for edit in edits if edit.number == order.undo), None)):
                raise InputError(
                    f"The edit {order.undo} is not among those that hold; it may have been undone already."
                )
            edits.remove(undone)
            label = f"Undo: {undone.label}"
        if statements or order.inputs:
            edits.append(projects.edit_of(number + 1, label, statements, bool(order.inputs)))
        request, new = latest.request, run.revision(number + 1)
        annex = order.annex or (latest.folder / "annex" / request.files["annex"] if "annex" in request.files else None)
        due = clock.next_time(order.at, time.time()) if order.at else request.due * (request.due > time.time())
        options = {key: value for key, value in request.options.items() if key not in _IN_PROJECT}
        inputs = order.inputs or _inputs_of(latest, edits)
        submission.require_usable(inputs)
        about = {"first": run.line, "earlier": latest.id, "label": label}
        made = _submitted(run.store, new.id, inputs, annex, base, edits, options, due, **about)
        if made.request.round == new.request.round:  # else somebody was quicker
            return made


def _statements_of(order: Asked) -> dict[str, Any]:
    statements = {**projects.parsed(order.project).unwrap(), **order.statements}
    statements.pop("format", None)
    return statements | ({"annex": order.annex.name} if order.annex else {})


def _label_of(order: Asked, statements: Mapping[str, Any]) -> str:
    parts = [f"Revised {path.name}" for path in order.inputs] + (
        [f"Stated {', '.join(statements)}"] if statements else []
    )
    return "; ".join(parts) or "Checked again"


def _inputs_of(latest: Run, edits: Sequence[Edit]) -> list[Path]:
    """Those of the last edit that brought any, unless they are the latest revision's anyway."""

    def brought_by(some: Sequence[Edit]) -> int:
        return max((edit.number for edit in some if edit.has_inputs), default=0)

    source, number = latest, brought_by(edits)
    if number != brought_by(edits_of(latest)[1]):
        source = latest.revision(number) if number else Run(latest.store, latest.line)
    return [source.folder / "inputs" / name for name in source.request.inputs]


def _with_places(run: Run, statements: dict[str, Any]) -> dict[str, Any]:
    """So that a rule finds its slabs again if they are redrawn."""
    rules, outline = statements.get("floors"), results_in_outline(run) or earlier_results(run)
    if not (outline and isinstance(rules, list)):
        return statements
    places = {floor["id"]: floor["position_m"] for floor in get(outline)["floors"]}

    def placed(rule: Any) -> Any:
        ids = rule.get("ids") if isinstance(rule, dict) else None
        is_known = isinstance(ids, list) and all(isinstance(one, str) and places.get(one) for one in ids)
        return {"places": [places[one] for one in ids or ()], **rule} if is_known else rule

    return statements | {"floors": list(map(placed, rules))}


def _submitted(
    store: Store,
    run_id: str,
    inputs: Sequence[Path],
    annex: Path | None,
    base: str,
    edits: Sequence[Edit],
    options: Mapping[str, Any],
    due: float,
    **about: str,
) -> Run:
    text, has_own_annex = projects.composed(base, edits, annex.name if annex else None)
    with tempfile.TemporaryDirectory() as folder:
        files = {"project": Path(folder, projects.NAME)}
        if annex and has_own_annex:
            files["annex"] = annex
        try:
            files["project"].write_text(text, encoding="utf-8")
            vetted(Options(project=files["project"], annex=files.get("annex")))
        except UnicodeError:
            raise InputError("A text holds half of a character; type it again.") from None
        except InputError as error:
            raise InputError(_without_folders(str(error), files.values())) from None
        records = {EDITS: {"base": base, "edits": edits}}
        return submission.submit(store, run_id, inputs, files, options, due, records=records, is_for_page=True, **about)


def _without_folders(message: str, paths: Iterable[Path]) -> str:
    for path in paths:
        message = message.replace(str(path), path.name)
    return message
