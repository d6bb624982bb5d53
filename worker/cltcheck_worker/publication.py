"""Puts a run's results into the store: first what the service's page shows, then the outputs."""

import time
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cltcheck.pipeline.records import Files, Survey
from cltcheck.pipeline.run import Options, display_of, write
from cltcheck.pipeline.tracking import Track, untracked
from cltcheck_connectors.results_json import read_results, to_json
from cltcheck_engine.inputs.project import Project
from cltcheck_engine.results import FloorResult, Results

from .files import publishing, put
from .store import BRIEF, OUTLINE, SUMMARY, Run


def options_of(run: Run, out: Path) -> Options:
    files: dict[str, Any] = {option: run.folder / option / name for option, name in run.request.files.items()}
    if earlier := earlier_results(run):
        files["previous"] = earlier
    return Options(**files, **run.request.options, out=out)


def earlier_results(run: Run) -> Path | None:
    """Of the nearest run before it that has any."""
    seen = {run.id}
    while (name := run.request.earlier) and name not in seen and (run := Run(run.store, name)).folder.exists():
        if found := results_in_outline(run):
            return found
        seen.add(name)
    return None


def results_in_outline(run: Run) -> Path | None:
    return next(filter(Path.exists, (run.view / OUTLINE, run.out / BRIEF)), None)


def publish_view(run: Run, results: Results, files: Files, survey: Survey, project: Project, options: Options) -> None:
    if run.view.exists() or not run.request.is_for_page:
        return
    from cltcheck_connectors.report.editing import editing_data
    from cltcheck_connectors.report.page import report

    drawings, display = [one.drawing for one in survey.provenances], display_of(files, options)
    earlier = read_results(options.previous).floors if options.previous else None
    outline = replace(results, floors=tuple(map(_in_outline, results.floors)), skipped=(), load_path=None, changes=None)
    with publishing(run.view) as draft:
        put(draft / "report.html", report(results, drawings, display), durable=False)
        put(draft / "floors.json", editing_data(results, drawings, earlier, project.settings, display), durable=False)
        put(draft / OUTLINE, to_json(outline), durable=False)


def publish_outputs(
    run: Run,
    results: Results,
    files: Files,
    survey: Survey,
    options: Options,
    times: Mapping[str, float],
    track: Track = untracked,
) -> None:
    """In the folder of the inputs."""
    with publishing(run.out) as draft:
        outcome = write(results, files, survey, replace(options, out=draft), list(map(Path, run.request.inputs)), track)
        put(draft / BRIEF, to_json(replace(results, floors=tuple(map(_in_brief, results.floors)))))
        summary = {
            "files": [path.name for path in outcome.written],
            "updates": outcome.updates,
            "statuses": Counter(floor.status for floor in results.floors),
            "changes": None if results.changes is None else Counter(change.kind for change in results.changes),
            "us_units": outcome.display.us,
            **times,
            "written": time.time(),
        }
        put(draft / SUMMARY, summary)


def _in_brief(floor: FloorResult) -> FloorResult:
    methods = tuple(replace(method, footfall=()) for method in floor.methods)
    return replace(floor, checks=(), modes=(), nodes_m=(), methods=methods)


def _in_outline(floor: FloorResult) -> FloorResult:
    names = floor.id, floor.name, floor.storey
    return FloorResult(
        *names, floor.status, utilisation=floor.utilisation, position_m=floor.position_m, waiver=floor.waiver
    )
