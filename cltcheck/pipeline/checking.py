"""From floors to their results, in this process or in a pool."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from dataclasses import fields, replace
from functools import partial
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from cltcheck_engine.checking.verdict import check_floor
from cltcheck_engine.findings import CRASHES, Finding
from cltcheck_engine.inputs.project import Settings
from cltcheck_engine.memo import remembering, reused
from cltcheck_engine.model.floor import Floor
from cltcheck_engine.results import FloorResult
from cltcheck_engine.vibration.methods import needs_plate

from .pool import in_pool
from .tracking import Track, untracked

# Work, in floors checked by hand: of a batch, of a plate beside the strips, and of a plate that decides.
BATCH, COMPARED_PLATE, DECIDING_PLATE = 100, 10, 100
# The work that pays for a process. One that is spawned must first load the libraries.
PER_FORKED, PER_SPAWNED = 100, 600


_CONTENT = attrgetter(*(one.name for one in fields(Floor) if one.name not in ("id", "name", "storey", "inputs")))


class Identity(NamedTuple):
    """What tells a floor from others that are checked alike."""

    id: str
    name: str
    storey: str
    findings: tuple[Finding, ...]  # those that name elements

    @classmethod
    def of(cls, floor: Floor) -> "Identity":
        findings = tuple(finding for finding in (*floor.findings, *floor.omissions) if finding.elements)
        return cls(floor.id, floor.name, floor.storey, findings)

    def given_to(self, result: FloorResult) -> FloorResult:
        findings = result.findings
        if self.findings:
            # An omission becomes a note on a floor that fails, so the kind is no part of the key.
            elements = {replace(one.anonymous, kind="note"): one.elements for one in self.findings}
            findings = tuple(one.about(*elements.get(replace(one, kind="note"), ())) for one in findings)
        return replace(result, id=self.id, name=self.name, storey=self.storey, findings=findings)


class Distinct(NamedTuple):
    floors: list[Floor]  # without their identities
    which: list[int]  # for each floor that was given, the number of the one that stands for it
    contents: list[object]  # of each of those, as a key


def distinct(floors: Sequence[Floor]) -> Distinct:
    """One of each set of floors that differ only in their identities."""
    numbers: dict[object, int] = {}
    found = Distinct([], [], [])
    for floor in floors:
        findings, omissions = (tuple(one.anonymous for one in some) for some in (floor.findings, floor.omissions))
        bare = replace(floor, id="", name="", storey="", findings=findings, omissions=omissions)
        found.which.append(numbers.setdefault((_CONTENT(bare), *bare.inputs.items()), len(numbers)))
        if len(numbers) > len(found.floors):
            found.floors.append(bare)
    return found._replace(contents=list(numbers))


def check_floors(
    floors: Sequence[Floor], settings: Settings, jobs: int = 1, track: Track = untracked, forks: bool = False
) -> list[FloorResult]:
    """Their findings have no texts yet."""
    check = partial(check_batch, settings=settings)
    every, which, contents = distinct(floors)
    # The results of the last run, where the same memory serves several.
    known: dict[object, FloorResult] = reused("results", settings, dict)
    found = list(map(known.get, contents))
    new = [i for i, result in enumerate(found) if result is None]
    different = [every[i] for i in new]
    batches = batches_of(different, settings, BATCH)
    processes = min(
        jobs, len(batches), sum(_work(one, settings) for one in different) // (PER_FORKED if forks else PER_SPAWNED)
    )
    work = [[different[i] for i in batch] for batch in batches]
    done = in_pool(check, work, processes, forks) if processes > 1 else (check(batch) for batch in work)
    with remembering(), closing(done):
        results = track(chain.from_iterable(done), "Checking floors that differ", len(different))
        numbered = {new[i]: result for i, result in zip(chain.from_iterable(batches), results, strict=True)}
    checked = [result or numbered[i] for i, result in enumerate(found)]
    if len(known) > 2 * len(checked) + 1000:
        known.clear()
        numbered = dict(enumerate(checked))
    known |= {contents[i]: one for i, one in numbered.items() if not any(f.code in CRASHES for f in one.findings)}
    return [Identity.of(floor).given_to(checked[i]) for i, floor in zip(which, floors, strict=True)]


def _work(floor: Floor, settings: Settings) -> int:
    return 1 if not needs_plate(floor, settings) else COMPARED_PLATE if floor.strips else DECIDING_PLATE


def check_batch(floors: Sequence[Floor], settings: Settings) -> list[FloorResult]:
    with remembering():
        return [check_floor(floor, settings) for floor in floors]


def batches_of(floors: Sequence[Floor], settings: Settings, size: int) -> list[list[int]]:
    """Of about equal work. The floors of equal bays stay together, so that their plate is solved once."""
    bays: dict[object, list[int]] = defaultdict(list)
    for i, floor in enumerate(floors):
        bays[floor.plan.bay if floor.plan else i].append(i)
    batches: list[list[int]] = []
    work = size
    for bay in bays.values():
        if work >= size:
            batches.append([])
            work = 0
        batches[-1] += bay
        work += sum(_work(floors[i], settings) for i in bay)
    return batches
