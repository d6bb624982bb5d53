"""From the opened models of a run, which are one building, to its floors."""

from collections import Counter
from collections.abc import Callable, Mapping
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from cltcheck_engine.assembly.schedule import scheduled_floor
from cltcheck_engine.building.elements import Element
from cltcheck_engine.building.floors import MapWings, find_floors
from cltcheck_engine.building.recognition import is_clt, may_be_listed
from cltcheck_engine.building.redrawn import following
from cltcheck_engine.building.roles import corrected
from cltcheck_engine.inputs.project import Project
from cltcheck_engine.memo import reused

from .overlay import lay_over, names_in_rows, names_of
from .records import Files, ModelElement, Provenance, Reading, Survey
from .tracking import Track

if TYPE_CHECKING:
    from cltcheck_connectors.ifc.model import Model
    from cltcheck_connectors.ifc.reader import Read, Reader


def read_building(files: Files, project: Project, track: Track, map_wings: MapWings) -> Reading:
    def has_geometry(earlier: _StatedElements) -> bool:
        """Which slabs are CLT decides only whether the rest gets any, so a reading with CLT holds for other rules."""
        return earlier.has_clt and _has_clt([one.element for one in earlier.read], files, project)

    basis = files, project.members, project.properties
    read, first_warnings, _ = reused("elements", basis, lambda: _elements(files, project, track), has_geometry)
    elements = [one.element for one in read]
    project, followed = following(project, elements)
    warnings = [*first_warnings, *followed]
    which_are_clt = [is_clt(one, project) for one in elements] if files.schedules else None
    overlaid = reused("rows", (elements, which_are_clt), lambda: lay_over(elements, files.schedules, project))
    numbers = {element: i for i, element in enumerate(overlaid.elements)}
    found = find_floors(overlaid.elements, project, track, map_wings)
    floors = [zone for one in found.floors for zone in one.zones]
    provenances = [
        Provenance(
            file=read[numbers[slab]].file,
            entity=read[numbers[slab]].entity,
            row=slab.row.place if slab.row else "",
            review_row=overlaid.review_rows.get(numbers[slab], ""),
            is_guess=bool(slab.row and slab.row.followed_by == "name"),
            drawing=drawing,
            loads=loads,
            supports=supports,
            zones=len(zones),
            zone_rows=tuple((row.place, row.id) for row in (*slab.zone_rows, *slab.stray_rows)),
        )
        for zones, slab, drawing, loads, supports in found.floors
    ]
    used = {place for one in provenances for place in (one.row, *(place for place, _ in one.zone_rows))}
    warnings += [*overlaid.warnings, *found.warnings]
    warnings += [
        f"{row.place} is not used: the slab {element} is not a CLT floor; give it a layup."
        for element in overlaid.elements
        for row in filter(None, (element.row, *element.zone_rows))
        if row.place not in used
    ]
    for row, heirs in overlaid.unmatched:
        floors.append(scheduled_floor(row, project))
        provenances.append(Provenance(row=row.place, review_row=row.place, heirs=heirs))
    return Reading(files, floors, Survey(provenances, found.skipped, warnings, found.ledger))


class _StatedElements(NamedTuple):
    read: list[ModelElement]
    warnings: list[str]
    has_clt: bool


def _elements(files: Files, project: Project, track: Track) -> _StatedElements:
    warnings = list(files.warnings)
    others = [one._replace(element=corrected(one.element, project.members)) for one in files.elements]
    read = each_element_once([*_ifc_elements(files, project, track, warnings), *others], warnings)
    return _StatedElements(read, warnings, _has_clt([one.element for one in read], files, project))


def _ifc_elements(files: Files, project: Project, track: Track, warnings: list[str]) -> list[ModelElement]:
    """Building geometry is the slow step, so supports and loads get theirs only if there is CLT to hold."""
    if not files.models:
        return []
    from cltcheck_connectors.ifc.placing import Placer
    from cltcheck_connectors.ifc.reader import Reader

    def put_right(reads: list["Read"]) -> list["Read"]:
        return (
            [found._replace(element=corrected(found.element, project.members)) for found in reads]
            if project.members
            else reads
        )

    readers = {model: Reader(model, project.properties) for model in files.models}
    described = {model: put_right(reader.describe()) for model, reader in readers.items()}
    physical = list(chain.from_iterable(described.values()))
    complete = put_right(_analysis_models(readers, physical, warnings))
    placer, named, meshed = Placer(files.models), names_in_rows(files.schedules), list["Read"]()

    def mesh(is_wanted: Callable[[Element], bool]) -> None:
        for model, reader in readers.items():
            wanted = {
                found.element: found
                for found in described[model]
                if not found.element.left_out and is_wanted(found.element)
            }
            described[model] = [found for found in described[model] if found.element not in wanted]
            meshed.extend(reader.with_geometry(list(wanted.values()), placer, track) if wanted else ())

    if not _has_clt([found.element for found in (*physical, *complete)], files, project):
        # Only their shapes say if they are panels.
        mesh(lambda one: one.kind != "slab" and (may_be_listed(one, project) or bool(named & names_of(one))))
    if _has_clt([found.element for found in (*physical, *complete, *meshed)], files, project):
        mesh(lambda _: True)
    warnings += [warning for model in files.models for warning in dict.fromkeys(model.warnings)]
    everything = sorted(
        [*meshed, *chain.from_iterable(described.values())],
        key=lambda found: (files.models.index(found.model), found.entity.id()),
    )
    return [ModelElement(found.element, found.model.path.name, found.entity.id()) for found in (*everything, *complete)]


def _analysis_models(readers: Mapping["Model", "Reader"], physical: list["Read"], warnings: list[str]) -> list["Read"]:
    """Of the files without slabs. Where a file has both, its analysis model is the same floors again."""
    with_slabs = {found.model for found in physical if found.element.kind == "slab"}
    warnings += [
        f"{model.path.name} has slabs, so its analysis model is not read; to check that, export it on its own."
        for model in readers
        if model in with_slabs and model.file.by_type("IfcStructuralSurfaceMember")
    ]
    return [found for model, reader in readers.items() if model not in with_slabs for found in reader.analysis_model()]


def _has_clt(elements: list[Element], files: Files, project: Project) -> bool:
    """A row with a layup makes its slab CLT."""
    stated = (row.stated for schedule in files.schedules for row in schedule.rows)
    everything = (*elements, *(one.element for one in files.elements))
    return any(is_clt(element, project) for element in everything) or any(one.layup or one.cassette for one in stated)


def each_element_once(read: list[ModelElement], warnings: list[str]) -> list[ModelElement]:
    """Without the elements that an earlier file holds too, as a copy of a model or a linked one does."""
    first: dict[str, ModelElement] = {}
    kept, repeated = [], Counter[tuple[str, str]]()
    for one in read:
        earlier = first.setdefault(one.element.id, one)
        if earlier.file != one.file and _is_same(earlier.element, one.element):
            repeated[one.file, earlier.file] += 1
        else:
            kept.append(one)
    warnings += [
        f"{number} elements of {file} are in {earlier} too, with the same GlobalId, data and shape; each counts once."
        for (file, earlier), number in repeated.items()
    ]
    return kept


def _is_same(one: Element, other: Element) -> bool:
    if one.modes or other.modes or vars(one) | {"solid": None} != vars(other) | {"solid": None}:
        return False
    return one.solid is other.solid or bool(one.solid and other.solid and one.solid.coincides_with(other.solid))
