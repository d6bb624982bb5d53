"""From input files to floors: models, schedules, or a schedule laid over models."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cltcheck_connectors.excel.lineage import inputs_of
from cltcheck_connectors.excel.seal import Seal, seal_of
from cltcheck_connectors.files import read_bytes
from cltcheck_connectors.project_file import read_project
from cltcheck_connectors.project_template import schedule_template, template
from cltcheck_connectors.words.display import Display
from cltcheck_engine.assembly.schedule import rules_for, scheduled_floor
from cltcheck_engine.building.recognition import is_clt
from cltcheck_engine.errors import InputError
from cltcheck_engine.inputs.project import Project
from cltcheck_engine.memo import remembering, reused
from cltcheck_engine.results import Source

from .building import read_building
from .records import Files, ModelElement, Provenance, Reading, Survey
from .sources import kind_of, require_distinct
from .tracking import Track, untracked
from .wings import WingPool

_CHECKED = r"\.checked(?:-\d+)?"  # what the name of our copy adds to that of its original


def read(
    paths: Sequence[Path], project: Project, track: Track = untracked, jobs: int = 1, forks: bool = False
) -> Reading:
    """Several models are one building, and the rows of a schedule then override its floors."""
    with remembering():
        contents = _contents(paths)
        basis = [(path, one.source) for path, one in contents.items()], project.columns, project.settings.code
        files = reused("files", basis, lambda: _opened(contents, project, track))
        contents.clear()  # a large model's take much memory
        for model in files.models:
            model.threads, model.forks = jobs, forks
        if files.model_name:
            return read_building(files, project, track, WingPool(jobs, forks))
    if review := next((schedule for schedule in files.schedules if schedule.is_review), None):
        raise InputError(
            f"{review.path}: these are results of a model, and hold neither its supports nor its bays. "
            f"Give both: cltcheck check MODEL {review.path}"
        )
    rows = [row for schedule in files.schedules for row in schedule.rows]
    floors = [scheduled_floor(row, project) for row in track(rows, "Reading rows")]
    fitting = {id(rule) for row in rows for rule in rules_for(row, project)}
    warnings = [
        f"The rule {rule} fits no row; it is compared with each row's ID, name, type and layup."
        for rule in project.rules
        if id(rule) not in fitting
    ]
    return Reading(files, floors, Survey([Provenance(row=row.place) for row in rows], [], files.warnings + warnings))


class _Content(NamedTuple):
    data: bytes
    source: Source


def _contents(paths: Sequence[Path]) -> dict[Path, _Content]:
    require_distinct(paths)
    return {path: _Content(data := read_bytes(path), source_of(path, data)) for path in paths}


def open_files(paths: Sequence[Path], project: Project) -> Files:
    return _opened(_contents(paths), project, untracked)


def _opened(contents: dict[Path, _Content], project: Project, track: Track) -> Files:
    passed_over = _passed_over(list(contents))
    files = Files(warnings=list(passed_over.values()))
    in_us_units = False
    for path in track([path for path in contents if path not in passed_over], "Opening files"):
        data, source = contents[path]
        opened = (kind := kind_of(path, data)).open(path, data, project)
        files.sources.append(source)
        files.elements += [ModelElement(element, path.name) for element in opened.elements]
        files.models += filter(None, [opened.model])
        files.schedules += filter(None, [opened.schedule])
        files.warnings += opened.warnings
        in_us_units = in_us_units or opened.uses_us_units
        if kind.is_model and not files.model_name:
            files.model_name = path.stem.removesuffix(".snapshot")
    files.warnings += _rival_versions([one.path for one in files.schedules if not one.is_review])
    # The first IFC model decides, since the results are written into it.
    files.display = Display(files.models[0].uses_us_units if files.models else in_us_units)
    return files


def project_template(path: Path, code: str | None) -> str:
    """A project file with a rule for each type of slab in a model, or with the reading of each column of a schedule."""
    project = read_project(None, code)
    with remembering():
        files = open_files([path], project)
    if files.schedules:
        return schedule_template(path.name, files.schedules[0].readings, project)
    elements = [one.element for one in files.elements]
    for model in files.models:
        from cltcheck_connectors.ifc.reader import Reader

        reader = Reader(model)
        described = [found.element for found in reader.describe()]
        has_slabs = any(element.kind in ("slab", "other") for element in described)
        elements += described if has_slabs else [found.element for found in reader.analysis_model()]
    return template(path.name, [slab for slab in elements if slab.kind == "slab" or is_clt(slab, project)], project)


def source_of(path: Path, data: bytes) -> Source:
    return Source(path.name, hashlib.sha256(data).hexdigest())


def _passed_over(paths: Sequence[Path]) -> dict[Path, str]:
    """The inputs for which another stands, as when `*.ifc` finds a model and our copy of it, each with its warning."""
    warnings: dict[Path, str] = {}
    for path in paths:
        found = re.fullmatch(rf"(?i)(.+){_CHECKED}\.(ifc|xlsx|xlsm)", path.name)
        originals = [one for one in paths if found and one.stem == found[1] and kind_of(one) is kind_of(path)]
        if not found or not originals:
            continue
        if found[2].lower() == "ifc" or seal_of(path) == Seal.RESULTS:
            warnings[path] = f"{path.name} is passed over, as it is our copy of {originals[0].name}."
        elif original := _unchanged_original(path, originals):
            warning = f"{original.name} is passed over, as your edited copy {path.name} takes its place."
            warnings.setdefault(original, warning)
    return warnings


def _unchanged_original(copy: Path, originals: Sequence[Path]) -> Path | None:
    """The schedule of which this is the annotated copy, if that holds nothing newer than the copy."""
    stem, inputs = originals[0].stem, inputs_of(copy, read_bytes(copy))
    # Of two schedules with one stem, the copy's name does not say which it came from.
    then = [sha256 for name, sha256 in inputs.items() if Path(name).stem == stem and not kind_of(Path(name)).is_model]
    return next((one for one in originals if then == [source_of(one, read_bytes(one)).sha256]), None)


def _rival_versions(schedules: Sequence[Path]) -> Iterator[str]:
    """Where neither a schedule nor its copy can stand for the other, no row of either is dropped."""
    versions: dict[str, list[Path]] = {}
    for path in schedules:
        versions.setdefault(re.sub(rf"(?i)(?:{_CHECKED})+$", "", path.stem), []).append(path)
    for stem, paths in versions.items():
        if len(paths) > 1 and any(path.stem != stem for path in paths):
            yield (
                f"{' and '.join(path.name for path in paths)} are versions of one schedule, and each may hold changes "
                "that another lacks. The rows of each are read, so a floor may appear more than once. "
                "Put the changes into one of them, and give only that."
            )
