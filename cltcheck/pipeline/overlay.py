"""Lays the rows of schedules over the slabs of a model, and follows a slab whose GlobalId has changed."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import dist
from typing import Literal, NamedTuple

import shapely

from cltcheck_connectors.excel.schedule.records import Schedule
from cltcheck_connectors.excel.schedule.review import RowRecord
from cltcheck_connectors.words.zones import split_address
from cltcheck_engine.building.elements import Element
from cltcheck_engine.building.recognition import is_clt
from cltcheck_engine.building.shapes import centre
from cltcheck_engine.inputs.project import Project
from cltcheck_engine.inputs.statements import Row
from cltcheck_engine.review.changes import SAME_PLACE


class Unmatched(NamedTuple):
    """A row that names no single slab, with that as its problem, and the ids of the slabs that it may be meant for."""

    row: Row
    heirs: tuple[str, ...] = ()


@dataclass
class Overlaid:
    elements: list[Element]  # in the order given, with their rows
    review_rows: dict[int, str] = field(default_factory=dict)  # the row that shows each, by the element's number
    unmatched: list[Unmatched] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def names_in_rows(schedules: Sequence[Schedule]) -> set[str]:
    """Whatever a row might know its slab by."""
    return {
        _key(text)
        for schedule in schedules
        for row in schedule.rows
        for text in (row.id, row.id.rpartition("@")[0], row.name, row.mark)
    }


def names_of(element: Element) -> set[str]:
    return {_key(text) for text in (element.id, element.name, element.tag) if text}


def lay_over(elements: Sequence[Element], schedules: Sequence[Schedule], project: Project) -> Overlaid:
    """Gives each row to the slab with its GlobalId, else to the only one with that name or tag."""
    overlaid = Overlaid(list(elements))
    if schedules:
        slabs = {i: one for i, one in enumerate(elements) if one.kind in ("slab", "other") or is_clt(one, project)}
        for schedule in schedules:
            _Overlay(overlaid, slabs, schedule, project).lay()
    return overlaid


def _key(text: str) -> str:
    return text.strip().casefold()


class _Overlay:
    def __init__(self, overlaid: Overlaid, slabs: dict[int, Element], schedule: Schedule, project: Project) -> None:
        self._overlaid, self._slabs, self._schedule, self._project = overlaid, slabs, schedule, project
        self._by_id: dict[str, list[int]] = defaultdict(list)
        self._by_name: dict[str, list[int]] = defaultdict(list)
        self._followed: dict[str, list[int]] = {}  # by their former GlobalId
        for i, slab in slabs.items():
            self._by_id[slab.id].append(i)
            for name in {_key(text) for text in (slab.name, slab.tag) if text}:
                self._by_name[name].append(i)

    def lay(self) -> None:
        lost, named = [], set()
        # Notes come last, so that one which names a slab does not take the place of that slab's row.
        of_zones = [row for row in map(self._with_point, self._schedule.rows) if row.at]
        places = {row.place for row in of_zones}
        for row in sorted((row for row in self._schedule.rows if row.place not in places), key=self._may_be_note):
            matches = self._named_by(row)
            named.update(matches)
            if not matches:
                lost.append(row)
            elif self._only_shows(row):
                # Where a model repeats a GlobalId, its rows and its slabs are in the same order.
                self._give(row, next((i for i in matches if i not in self._overlaid.review_rows), matches[0]))
            elif len(matches) == 1:
                record = self._record(row)
                is_guess = record and record.is_guess and not self._schedule.returned[row.place].is_confirmed
                self._give(row, matches[0], "name" if is_guess else None)
            else:
                self._leave(row, f"{len(matches)} slabs have", ())
        if lost:
            self._follow(lost, [i for i, slab in self._slabs.items() if i not in named and is_clt(slab, self._project)])

        for row in of_zones:
            self._give_to_zone(row)

    def _named_by(self, row: Row) -> list[int]:
        """A mark may be used again on another storey."""
        matches = self._by_id.get(row.mark or row.id) or self._by_name.get(_key(row.mark or row.id), [])
        if self._schedule.is_review or not (row.mark or len(matches) > 1):
            return matches
        return [i for i in matches if _key(self._slabs[i].storey) == _key(row.storey)] or matches

    def _with_point(self, row: Row) -> Row:
        found = None if row.id in self._by_id or _key(row.id) in self._by_name else split_address(row.id)
        return replace(row, at=found[1]) if found else row

    def _give_to_zone(self, row: Row) -> None:
        """It follows its slab's own row to a new GlobalId."""
        name = row.id.rpartition("@")[0].strip()
        matches = self._by_id.get(name) or self._by_name.get(_key(name)) or self._followed.get(name, [])
        if len(matches) > 1:
            matches = [i for i in matches if row.at and self._slabs[i].covers(row.at)] or matches
        if len(matches) != 1:
            if not self._only_shows(row):
                heirs = [
                    i
                    for i, slab in self._slabs.items()
                    if row.at and slab.covers(row.at) and row.storey in ("", slab.storey)
                ]
                for i in heirs:
                    element = self._overlaid.elements[i]
                    self._overlaid.elements[i] = replace(element, lost_rows=(*element.lost_rows, row.place))
                found = f"{len(matches)} slabs have" if matches else "no slab has"
                self._leave(row, found, tuple(self._slabs[i].id for i in heirs))
            return
        element = self._overlaid.elements[matches[0]]
        if row.at and element.covers(row.at):
            element = replace(element, zone_rows=(*element.zone_rows, row), problems=(*element.problems, *row.problems))
        elif not self._only_shows(row):
            element = replace(element, stray_rows=(*element.stray_rows, row))
        self._overlaid.elements[matches[0]] = element

    def _only_shows(self, row: Row) -> bool:
        return self._schedule.is_review and row.is_blank

    def _may_be_note(self, row: Row) -> bool:
        """A row that the reviewer added, and that states nothing."""
        return self._only_shows(row) and not self._record(row)

    def _record(self, row: Row) -> RowRecord | None:
        return self._schedule.returned[row.place].record if self._schedule.is_review else None

    def _give(self, row: Row, i: int, followed_by: Literal["place", "name"] | None = None) -> None:
        shown, element = self._overlaid.review_rows, self._overlaid.elements[i]
        if self._schedule.is_review and (i not in shown or not row.is_blank):
            shown[i] = row.place
        if not self._only_shows(row):
            twice = [f"{row.place}: {element.row.place} names this slab too; keep one."] if element.row else []
            problems = (*element.problems, *row.problems, *twice)
            self._overlaid.elements[i] = replace(element, row=replace(row, followed_by=followed_by), problems=problems)

    def _leave(self, row: Row, found: str, heirs: tuple[str, ...]) -> None:
        remedy = "give the slab's GlobalId as its ID"
        if self._record(row):
            remedy = "copy its statements to the row of the floor that they hold for, and delete it"
        problem = f"{row.place}: {found} the GlobalId, name or tag '{row.id}'; {remedy}."
        self._overlaid.unmatched.append(Unmatched(replace(row, problems=(problem,)), heirs))

    def _follow(self, lost: list[Row], new: list[int]) -> None:
        """`new` are the CLT slabs that no row names. A slab that is redrawn or exported anew may get another id."""
        ways: dict[Literal["place", "name"], Callable[[list[Row], list[int]], Iterator[tuple[Row, int]]]]
        ways = {"place": self._in_same_place, "name": self._of_same_name}
        for way, pairs_of in ways.items():
            pairs = list(pairs_of(lost, new))
            rows, slabs = Counter(row.place for row, _ in pairs), Counter(i for _, i in pairs)
            sure = {row.place: i for row, i in pairs if rows[row.place] == slabs[i] == 1}
            for row in (row for row in lost if row.place in sure):
                self._give(row, sure[row.place], way)
                self._followed[row.id] = [sure[row.place]]
            lost, new = [row for row in lost if row.place not in sure], sorted(set(new) - set(sure.values()))
        for row in lost:
            record = self._record(row)
            if not self._only_shows(row):
                heirs = self._heirs(row, new)
                for i in heirs:
                    element = self._overlaid.elements[i]
                    self._overlaid.elements[i] = replace(element, lost_rows=(*element.lost_rows, row.place))
                self._leave(row, "no slab has", tuple(self._slabs[i].id for i in heirs))
            elif not record:
                note = f"'{row.name}' names no slab and states nothing, so it is taken as a note."
                self._overlaid.warnings.append(f"{row.place}: {note}")
            elif record.heirs is None:
                self._overlaid.warnings.append(f"{row.place}: the floor '{row.name}' ({row.id}) is not in the model.")

    def _in_same_place(self, rows: list[Row], new: list[int]) -> Iterator[tuple[Row, int]]:
        bodies = {i: self._slabs[i].body for i in new if self._slabs[i].solid}
        places = [(i, (*centre(body.plan), body.top)) for i, body in bodies.items() if not body.plan.is_empty]
        tree = shapely.STRtree([shapely.Point(place[:2]) for _, place in places])
        for row in rows:
            if (record := self._record(row)) and (was := record.position):
                near = map(places.__getitem__, tree.query(shapely.Point(was[:2]), "dwithin", SAME_PLACE))
                yield from ((row, i) for i, place in near if dist(place, was) <= SAME_PLACE)

    def _of_same_name(self, rows: list[Row], new: list[int]) -> Iterator[tuple[Row, int]]:
        """On the same storey, if the row names one. Two of a name are enough to show that there is a choice."""
        named: dict[Hashable, list[int]] = defaultdict(list)
        for i in new:
            for storey in {"", _key(self._slabs[i].storey)}:
                named[_key(self._slabs[i].name), storey].append(i)
        for row in rows:
            yield from ((row, i) for i in named[_key(row.name), _key(row.storey)][:2])

    def _heirs(self, row: Row, new: list[int]) -> list[int]:
        """A model's workbook lists every floor, so any new one may be meant; a schedule may list only a few."""
        heirs = [i for i in new if _key(self._slabs[i].name) == _key(row.name)]
        if not (record := self._record(row)):
            return heirs
        heirs += [i for i in new if self._slabs[i].storey == row.storey]
        earlier = [i for heir in record.heirs or () for i in self._by_id.get(heir, ())]
        return sorted({*(heirs or (() if earlier else new)), *earlier})
