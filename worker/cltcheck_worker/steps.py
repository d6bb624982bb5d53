"""Reading, checking and writing, with the functions of a local run and JSON between them."""

import hashlib
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import chdir
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path

from pydantic import ConfigDict, TypeAdapter, ValidationError

from cltcheck.pipeline.checking import Identity, batches_of, distinct
from cltcheck.pipeline.reading import open_files, read
from cltcheck.pipeline.records import Survey
from cltcheck.pipeline.run import project_of, results_of
from cltcheck_connectors.words.sentences import sentence
from cltcheck_engine.checking.verdict import check_floor, unchecked
from cltcheck_engine.findings import CRASHES, STOPPED, obstacle
from cltcheck_engine.inputs.project import Settings
from cltcheck_engine.memo import remembering
from cltcheck_engine.model.floor import Floor
from cltcheck_engine.results import FloorResult

from .build import build
from .files import discard, get, publishing, put
from .publication import options_of, publish_outputs, publish_view
from .store import Run, Store

BATCH = 400  # in floors checked by hand: about a second, beside which a message costs nothing
_WITH_INFINITY = ConfigDict(ser_json_inf_nan="constants")
_FLOOR: TypeAdapter[tuple[Floor]] = TypeAdapter(tuple[Floor], config=_WITH_INFINITY)
_SETTINGS: TypeAdapter[tuple[Settings]] = TypeAdapter(tuple[Settings], config=_WITH_INFINITY)
_RESULT = TypeAdapter(FloorResult)


@dataclass
class _Surveyed:
    survey: Survey
    identities: list[Identity]


_SURVEYED = TypeAdapter(_Surveyed)


def read_run(store: Path, run_id: str) -> Iterator[None]:
    """Plans a batch for the floors whose results are not in the cache."""
    run, started = Run(Store(store), run_id), time.time()
    project = project_of(options_of(run, run.out))
    with chdir(run.folder / "inputs"):  # messages then name files as the user did
        reading = read(list(map(Path, run.request.inputs)), project)
    read_at = time.time()
    settings = _SETTINGS.dump_json((project.settings,))
    different, which, _ = distinct(reading.floors)
    texts = [_FLOOR.dump_json((floor,)) for floor in different]
    keys = [hashlib.sha256(build().encode() + settings + text).hexdigest()[:32] for text in texts]
    missing = [i for i, key in enumerate(keys) if not run.store.cached(key).exists()]
    # Progress counts slabs, each with its last zone.
    uses = Counter(which[end - 1] for end in accumulate(one.zones for one in reading.survey.provenances))
    if run.plan is None:
        discard(run.plan_folder)
    with publishing(run.plan_folder) as draft:
        (draft / "batches").mkdir()
        (draft / "done").mkdir()
        sizes = {}
        for numbers in batches_of([different[i] for i in missing], project.settings, BATCH):
            batch = [missing[number] for number in numbers]
            name = hashlib.sha256("".join(keys[i] for i in batch).encode()).hexdigest()[:16]
            content = {"settings": settings.decode(), "floors": {keys[i]: texts[i].decode() for i in batch}}
            put(draft / "batches" / f"{name}.json", content, durable=False)
            sizes[name] = sum(uses[i] for i in batch)
        identities = list(map(Identity.of, reading.floors))
        put(draft / "found.json", _SURVEYED.dump_json(_Surveyed(reading.survey, identities)))
        put(draft / "keys.json", [keys[i] for i in which])
        put(draft / "names.json", [one.name or one.id for one in identities])
        plan = {
            "build": build(),
            "floors": len(reading.survey.provenances),
            "batches": sizes,
            "started": started,
            "read": read_at,
        }
        put(draft / "plan.json", plan)
    yield None


def check_floors(settings: str, floors: Sequence[str]) -> Iterator[tuple[str, str | None]]:
    (basis,) = _SETTINGS.validate_json(settings)
    with remembering():
        for text in floors:
            yield _answer(check_floor(_FLOOR.validate_json(text)[0], basis))


def give_up(floor: str, cause: str) -> Iterator[tuple[str, str | None]]:
    yield _answer(unchecked(_FLOOR.validate_json(floor)[0], [obstacle(STOPPED, message=cause)]))


def _answer(result: FloorResult) -> tuple[str, str | None]:
    """The result as JSON, and why its calculation broke off, if it did. Such a result is not cached."""
    crash = next((finding for finding in result.findings if finding.code in CRASHES), None)
    return _RESULT.dump_json(result).decode(), sentence(crash) if crash else None


def write_run(store: Path, run_id: str, jobs: int) -> Iterator[None]:
    run, started = Run(Store(store), run_id), time.time()
    if run.request.build != build():
        return
    if (gathered := _gathered(run)) is None:
        discard(run.plan_folder)
        run.restart(build())
        return
    survey, floors = gathered
    paths = list(map(Path, run.request.inputs))
    with chdir(run.folder / "inputs"), remembering():
        project = project_of(options := replace(options_of(run, run.out), jobs=jobs, owns_process=True))
        files = open_files(paths, project)
        results = results_of(floors, files, survey, project, options)
        publish_view(run, results, files, survey, project, options)
        publish_outputs(run, results, files, survey, options, {"checked": started})
    yield None


def _gathered(run: Run) -> tuple[Survey, list[FloorResult]] | None:
    """None if something was lost since it was recorded, as in a power cut; only that is then checked again."""
    keys, results, is_whole = get(run.plan_folder / "keys.json"), {}, True
    receipts = [get(run.receipt(name)) for name in (run.plan or {}).get("batches", ())]
    failed = {key: text for receipt in receipts if receipt for key, (text, _) in receipt["failed"].items()}
    for key in dict.fromkeys(keys or ()):
        try:
            results[key] = _RESULT.validate_json(failed.get(key) or run.store.cached(key).read_bytes())
        except (FileNotFoundError, ValidationError):
            run.store.cached(key).unlink(missing_ok=True)
            is_whole = False
    if keys is None or not is_whole:
        return None
    found = _SURVEYED.validate_json((run.plan_folder / "found.json").read_bytes())
    return found.survey, [one.given_to(results[key]) for key, one in zip(keys, found.identities, strict=True)]
