"""Read, check, write."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from cltcheck_connectors.dotnet.bridge import Bridge
from cltcheck_connectors.excel.schedule.records import ColumnReading
from cltcheck_connectors.files import read_bytes, write_atomically
from cltcheck_connectors.project_file import own_annex, read_project
from cltcheck_connectors.results_json import read_results, results_file
from cltcheck_connectors.words.display import Display
from cltcheck_connectors.words.sentences import in_words, sentence
from cltcheck_engine.building.zones.whole import whole_of
from cltcheck_engine.checking.basis import basis_of
from cltcheck_engine.errors import InputError
from cltcheck_engine.inputs.project import Project
from cltcheck_engine.memo import remembering
from cltcheck_engine.results import FloorResult, Results
from cltcheck_engine.review.changes import changes_between
from cltcheck_engine.review.waivers import with_waivers

from ..processes import CAN_FORK
from ..tuning import return_freed_memory
from ..version import __version__
from .checking import check_floors
from .live import as_files
from .outputs import OUTPUTS, Finished, outputs_of
from .reading import read, source_of
from .records import Files, Provenance, Survey
from .saving import save
from .sharing import shared
from .tracking import Track, untracked

WORTH_SHARING = 50  # floors, from which other processes make some of the outputs


@dataclass(frozen=True, kw_only=True)
class Options:
    project: Path | None = None
    code: str | None = None
    annex: str | Path | None = None
    methods: str | Sequence[str] | None = None
    out: Path | None = None
    write: str | Sequence[str] | None = None
    jobs: int = 1
    bridge: Bridge = field(default_factory=Bridge)
    previous: Path | None = None
    colour: bool = False
    units: str | None = None
    owns_process: bool = False  # so that it may be forked; never the process of a caller of the API


class Outcome(NamedTuple):
    results: Results
    written: list[Path]
    display: Display
    notices: list[str]  # about files that were kept, or that got other names
    updates: Mapping[str, str] = {}  # by output: the SHA-256 of the workbook of which it is the next version
    readings: Sequence[ColumnReading] = ()  # of the schedules


def run(inputs: Sequence[str | Path], options: Options, track: Track = untracked) -> Outcome:
    project, forks = vetted(options), options.owns_process and CAN_FORK
    with as_files(inputs, options.bridge) as paths:
        files, floors, survey = read(paths, project, track, options.jobs, forks)
    checked = check_floors(floors, project.settings, options.jobs, track, forks)
    del floors  # a large building's take much memory
    if options.owns_process:
        return_freed_memory()
    results = results_of(checked, files, survey, project, options)
    return write(results, files, survey, options, paths, track)


def vetted(options: Options) -> Project:
    """Refuses bad options before any long work."""
    _formats(options)
    if options.jobs < 1:
        raise InputError(f"jobs is {options.jobs}; it must be 1 or more.")
    if (options.units or "us").lower() not in ("metric", "us"):
        raise InputError(f"units is '{options.units}'; it must be metric or us.")
    if options.previous:
        read_results(options.previous)
    return project_of(options)


def project_of(options: Options) -> Project:
    return read_project(options.project, options.code, names_in(options.methods), options.annex)


def results_of(
    floors: Sequence[FloorResult], files: Files, survey: Survey, project: Project, options: Options
) -> Results:
    """The checked zones as floors, with their places, waivers and texts, and all that is said of the run as a whole."""
    placed = list(_in_their_places(floors, survey.provenances))
    waived, lapses = with_waivers(placed, project.waivers)
    own = filter(
        None,
        (
            options.project,
            own_annex(options.project, options.annex) if project.settings.annex else None,
        ),
    )
    project_file = [source_of(path, read_bytes(path)) for path in own]
    return Results(
        program=f"cltcheck {__version__}",
        sources=(*files.sources, *project_file),
        basis=basis_of(project.settings),
        warnings=(*map(sentence, lapses), *survey.warnings),
        floors=tuple(in_words(waived)),
        skipped=tuple(survey.skipped),
        changes=changes_between(read_results(options.previous).floors, waived) if options.previous else None,
        load_path=survey.ledger,
    )


def _in_their_places(zones: Sequence[FloorResult], provenances: Sequence[Provenance]) -> Iterator[FloorResult]:
    remaining = iter(zones)
    for source in provenances:
        yield whole_of(list(islice(remaining, source.zones)), source.drawing, source.loads, source.supports)


def write(
    results: Results,
    files: Files,
    survey: Survey,
    options: Options,
    inputs: Sequence[Path],
    track: Track = untracked,
) -> Outcome:
    """Only if the options name a folder."""
    display = display_of(files, options)
    readings = [reading for schedule in files.schedules for reading in schedule.readings]
    if not options.out:
        return Outcome(results, [], display, [], readings=readings)
    with remembering():
        wanted = outputs_of(Finished(results, files, survey.provenances, display, options.colour), _formats(options))
        kept = _keep_previous(options)
        jobs = options.jobs if options.owns_process and len(results.floors) >= WORTH_SHARING else 1
        saved = save(shared(wanted, jobs), options.out, [*inputs, *filter(None, [options.project])], track)
    updates = {output.name: output.updates for output in wanted if output.updates}
    return Outcome(results, saved.paths, display, kept + saved.notices, updates, readings)


def display_of(files: Files, options: Options) -> Display:
    return Display(options.units.lower() == "us") if options.units else files.display


def _keep_previous(options: Options) -> list[str]:
    """Comparing with the last run in the same folder replaces that run's results.json."""
    assert options.out
    target, copy = options.out / "results.json", options.out / "results.previous.json"
    if not (options.previous and "json" in _formats(options) and target.exists()):
        return []
    if not target.samefile(results_file(options.previous)):
        return []
    write_atomically(copy, read_bytes(target))
    return [f"The previous results are kept as {copy}."]


def names_in(value: str | Sequence[str] | None) -> list[str] | None:
    if value is None:
        return None
    return [name.strip().lower() for name in (value.split(",") if isinstance(value, str) else value) if name.strip()]


def _formats(options: Options) -> Sequence[str]:
    formats = names_in(options.write)
    if formats and options.out is None:
        raise InputError("write needs out, the folder to write to.")
    for name in formats or ():
        if name not in OUTPUTS:
            raise InputError(f"The output '{name}' is not available; choose from {', '.join(OUTPUTS)}.")
    return list(OUTPUTS) if formats is None else formats
