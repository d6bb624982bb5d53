"""The table of outputs: each format that `--write` can name, and the files that it makes.

Each imports its writer only when it is asked for, so that `--help` can list them at once.
"""

import hashlib
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ..version import __version__
from .saving import Output

if TYPE_CHECKING:
    from cltcheck_connectors.words.display import Display
    from cltcheck_engine.building.drawing import Drawing
    from cltcheck_engine.results import FloorResult, Results

    from .records import Files, Provenance


class Finished(NamedTuple):
    """All that an output can be made from."""

    results: "Results"
    files: "Files"
    provenances: "list[Provenance]"  # one for each floor of the results
    display: "Display"
    colour: bool

    @property
    def floors(self) -> "Iterator[tuple[FloorResult, Provenance]]":
        return zip(self.results.floors, self.provenances, strict=True)

    @property
    def drawings(self) -> "list[Drawing | None]":
        return [one.drawing for one in self.provenances]


class OutputFormat(NamedTuple):
    outputs: Callable[[Finished], Iterator[Output]]
    needs_floors: bool = True
    effort: int = 1  # about in seconds for 2,000 floors; by it, the outputs are shared among processes


def _json(run: Finished) -> Iterator[Output]:
    from cltcheck_connectors.results_json import to_json

    yield Output("results.json", partial(to_json, run.results))


def _ifc(run: Finished) -> Iterator[Output]:
    for model in run.files.models:
        from cltcheck_connectors.ifc.writer import with_results

        if floors := [
            (model.file.by_id(one.entity), floor) for floor, one in run.floors if one.file == model.path.name
        ]:
            make = partial(with_results, model, floors, run.results.basis.code, __version__, run.display, run.colour)
            yield Output(f"{model.path.stem}.checked.ifc", make)


def _workbooks(run: Finished) -> Iterator[Output]:
    from cltcheck_connectors.excel.floor_sheet import Shown
    from cltcheck_connectors.excel.workbook import for_review

    schedules, by_place = run.files.schedules, {one.row: floor for floor, one in run.floors if one.row}
    by_place |= {place: zone for floor, one in run.floors for place, zone in _zone_rows(floor, one) if place}
    for schedule in schedules:
        if not schedule.is_review:
            from cltcheck_connectors.excel.annotate import annotated

            name = f"{schedule.path.stem}.checked.{'xlsm' if schedule.path.suffix.lower() == '.xlsm' else 'xlsx'}"
            yield Output(name, partial(annotated, schedule, by_place, run.results, run.display))
    if run.files.model_name:
        typed = {place: cells for schedule in schedules for place, cells in schedule.typed.items()}
        earlier = next((schedule for schedule in schedules if schedule.is_review), None)
        shown = []
        for floor, one in run.floors:
            shown.append(Shown(floor, typed.get(one.row, {}), one.review_row, one.is_guess, one.heirs))
            shown += [Shown(zone, typed.get(place, {}), place, is_zone=True) for place, zone in _zone_rows(floor, one)]
        name = f"{run.files.model_name}.checked{earlier.path.suffix.lower() if earlier else '.xlsx'}"
        updates = hashlib.sha256(earlier.data).hexdigest() if earlier else ""
        yield Output(name, partial(for_review, run.results, run.display, shown, earlier), updates)


def _zone_rows(floor: "FloorResult", source: "Provenance") -> "Iterator[tuple[str, FloorResult]]":
    """The place of each row that names a point on it, with the result there. A zone that has no row comes with none."""
    from cltcheck_connectors.words.zones import as_floor

    ids = dict(source.zone_rows)
    for zone, drawn in zip(floor.zones, source.drawing.zones if source.drawing else (), strict=True):
        places = [place for place in drawn.rows if place in ids]
        yield from ((place, replace(as_floor(floor, zone), id=ids.pop(place))) for place in places)
        if not places and floor.governing_zone and zone.analysis != "ground":
            yield "", as_floor(floor, zone)
    yield from ((place, replace(floor, id=name)) for place, name in ids.items())


def _report(run: Finished) -> Iterator[Output]:
    from cltcheck_connectors.report.page import report

    yield Output("report.html", partial(report, run.results, run.drawings, run.display))


def _bcf(run: Finished) -> Iterator[Output]:
    from cltcheck_connectors.bcf.topics import ModelFile, issues

    projects = {model.path.name: model.project_id for model in run.files.models}
    files = [ModelFile(one.file, projects.get(one.file)) if one.file else None for one in run.provenances]
    yield Output("issues.bcf", partial(issues, run.results, run.drawings, files, run.display))


OUTPUTS = {
    "json": OutputFormat(_json, needs_floors=False, effort=2),
    "ifc": OutputFormat(_ifc),
    "xlsx": OutputFormat(_workbooks, effort=3),
    "html": OutputFormat(_report, effort=5),
    "bcf": OutputFormat(_bcf),
}


def outputs_of(run: Finished, formats: Collection[str]) -> list[Output]:
    return [
        output._replace(effort=kind.effort)
        for name, kind in OUTPUTS.items()
        if name in formats and (run.results.floors or not kind.needs_floors)
        for output in kind.outputs(run)
    ]
