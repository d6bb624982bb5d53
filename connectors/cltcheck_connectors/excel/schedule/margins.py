"""What stands around the tables: a title block, headings between the floors, and notes under them."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from textwrap import shorten

from cltcheck_engine.errors import InputError
from cltcheck_engine.findings import Finding, assumption

from ...names import Dimension, dimension_of, squeezed
from ..grids import DATE, Grid, Unreadable, label
from ..letters import column_letter
from .entries import STOREY, Filled
from .headers import HARMLESS, IGNORE, INPUTS, LABELS, OURS, Heading, bare, heading, is_data, is_unit
from .texts import FIRE_CLASS, excludes_panel, holds_value, is_blank, is_of_title, may_matter, tells_of_joints
from .values import ALWAYS_PARTS, value_of

MOST_DOUBTS = 8  # of one block; the next ones show once these are settled
_CODES = {
    "ec5": r"eurocode|\bec ?5\b|en ?1995",
    "nds": r"\bnds\b",
    "csa-o86": r"\bo ?86\b",
    "as1720": r"\bas(?:/nzs)? ?1720",
}
_UNITS = re.compile(
    r"(?i)(?:(?:all|alle|alla|toutes les) )?(?:dimensions|lengths|spans|maße|masse|längen|cotes|mått|loads|lasten|"
    r"charges|laster)"
    r"(?: are| sind| sont)? (?:in|en|i) (\S+?)\.?"
)
_BEFORE = re.compile(r"(?i)^(?:\d{1,2}[.)] )?(?:(?:notes?|hinweise?|remarques?) ?\d?: ?)?(?:all (?:floors|panels):? )?")
_AFTER = re.compile(
    r"(?i)[ ,(]*\b(?:u\.?n\.?o|u\.?o\.?n|typ|throughout|unless \w+ \w+|(?:for|to|on) all \w+)\.?\)?$|(?<=\D)\.$"
)
_CLAUSES = re.compile(r"[;\n|]|, (?=\D)| [-\u2013\u2014] ")


@dataclass
class Margin:
    """What some rows outside the tables say."""

    cells: list[Filled] = field(default_factory=list)
    doubts: list[Finding] = field(default_factory=list)
    units: dict[Dimension, str] = field(default_factory=dict)
    storey: str = ""
    under: int | None = None  # the row of the floor that it follows, for notes at the end of a table
    excludes_panel: bool = False  # it says that no load holds the panel's weight


class MarginReader:
    def __init__(self, grid: Grid, where: str, mapping: Mapping[str, str], code: str | None) -> None:
        self._grid, self._where, self._mapping, self._code = grid, where, mapping, code

    def read(self, rows: Mapping[int, Mapping[int, object]], is_heading: bool = False) -> Margin:
        """A heading may name the storey for which its values hold. A note that does could be for any of the floors."""
        margin = Margin()
        for number, cells in rows.items():
            filled = [
                (f"{column_letter(i)}{number}", cell)
                for i, cell in cells.items()
                if not ((number, i) in self._grid.spread or (number, i) in self._grid.struck or is_blank(cell))
                and not str(cell).casefold().startswith(OURS)
                and not (i in self._grid.formulas.get(number, ()) and _reads_results(self._grid, i))
            ]
            parts = list(self._parts(filled, margin))
            stated = [part for part in parts if isinstance(part, Filled)]
            words = [part for part in parts if isinstance(part, str)]
            margin.storey = next((text for text in words if STOREY.search(text) and len(text) < 40), margin.storey)
            if any(not is_of_title(text) and not (is_heading and STOREY.search(text)) for text in words):
                margin.doubts += map(not_read, stated)  # they may hold for only some of the floors
            else:
                margin.cells += stated
        twice = Counter(cell.heading.field for cell in margin.cells if not cell.heading.is_mapped)
        repeated = [
            cell for cell in margin.cells if twice[cell.heading.field] > 1 and cell.heading.field not in ALWAYS_PARTS
        ]
        margin.cells = [cell for cell in margin.cells if cell not in repeated]
        margin.doubts = [*margin.doubts, *map(not_read, repeated)][:MOST_DOUBTS]
        return margin

    def _parts(self, filled: list[tuple[str, object]], margin: Margin) -> Iterator[Filled | str]:
        """The values that a row states, and its harmless words. Whatever else it holds is a doubt."""
        while filled:
            name, cell = filled.pop(0)
            text = " ".join(label(cell).split(" ")) if not isinstance(cell, Unreadable) else cell.text
            is_label = isinstance(cell, str) and filled and not re.search(r":.|[=;]", text) and not holds_value(text)
            if not (is_label and (len(text.split()) <= 6 or self._heading(text).field)):
                yield from self._clauses(name, cell, text, margin)
                continue
            units = [bare(filled.pop(i)[1]) for i in (1, 0) if len(filled) > max(i, 1 - i) and is_unit(filled[i][1])]
            found, (place, value) = self._heading(text, next(filter(None, units), None)), filled[0]
            if found.field in INPUTS or found.field == IGNORE:
                filled.pop(0)
                stated = Filled(found, value, self._where, place)
                if found.field != IGNORE and _is_usable(stated):
                    yield stated
                elif found.field != IGNORE:
                    margin.doubts.append(not_read(stated))
            elif found.field in LABELS | HARMLESS or is_of_title(text):
                filled.pop(0)
                if found.field == "storey":
                    yield f"{text.strip(': ')} {label(value)}"
                elif isinstance(value, str):
                    said = self._clauses(place, value, value, margin, is_named=found.field != "remarks")
                    yield from (part for part in said if isinstance(part, Filled))
            elif self._heading(label(value)).field or is_of_title(label(value)) or value == DATE or STOREY.search(text):
                yield from self._clauses(name, cell, text, margin)
            else:
                margin.doubts.append(not_read(Filled(found._replace(unit=None), filled.pop(0)[1], self._where, place)))

    def _clauses(
        self, name: str, cell: object, text: str, margin: Margin, is_named: bool = False
    ) -> Iterator[Filled | str]:
        """`is_named`: it is the name of a project or a person, whatever its words are."""
        whole = shorten(text, 80, placeholder="") or text[:80]
        if cell == DATE or any(self._mapping.get(squeezed(key)) == IGNORE for key in (whole, text, f"cell {name}")):
            return
        self._check_code(text, name, whole, margin)
        for clause in filter(
            None, (_AFTER.sub("", _BEFORE.sub("", one.strip())) for one in _CLAUSES.split(text[:2000]))
        ):
            if (units := _UNITS.fullmatch(clause)) and (dimension := dimension_of(units[1])):
                margin.units[dimension] = units[1]
            elif stated := next(filter(_is_usable, self._statements(clause, name)), None):
                yield stated
            elif excludes_panel(clause):
                margin.excludes_panel = True
            elif (is_unread := self._is_unread(clause, cell, is_named)) or tells_of_joints(clause):
                about = None if is_unread else "continuous"  # which concerns only the floors of several spans
                doubt = assumption("outside-the-table", about, text=whole, place=name, name=whole, case="cell")
                margin.doubts.append(doubt)
            else:
                yield clause

    def _is_unread(self, clause: str, cell: object, is_named: bool) -> bool:
        if not isinstance(cell, str) or re.fullmatch(r"\d+[.,]\d+", clause):
            return True
        name, _, value = (part.strip() for part in clause.replace("=", ":").partition(":"))
        if value and self._heading(value).field in INPUTS and self._heading(name).field in INPUTS:
            return False  # it explains an abbreviation
        is_label = value and len(name.split()) <= 4 and not STOREY.search(name)
        if is_named or (is_label and is_of_title(name)):
            return holds_value(clause)
        is_unknown = is_label and self._heading(name).field not in LABELS | HARMLESS
        return bool(is_unknown) or may_matter(clause) or any(True for _ in self._statements(clause, ""))

    def _statements(self, clause: str, name: str) -> Iterator[Filled]:
        """Each way to take it as the name of an input, and its value."""
        if FIRE_CLASS.fullmatch(clause):
            yield Filled(Heading("Fire", "fire", None), clause, self._where, name)
        for cut in re.finditer(r" ?[:=] ?| (?=\S*\d)", clause[:80]):
            found = self._heading(clause[: cut.start()])
            if not found.field and (unit := re.search(r"\d ?([^\d\s]\S*)$", clause)):
                found = self._heading(found.text, unit[1])._replace(unit=None)
            if found.field in INPUTS and cut.end() < len(clause):
                yield Filled(found, clause[cut.end() :], self._where, name)

    def _heading(self, text: str, unit: str | None = None) -> Heading:
        found = heading([text.strip(": ")], self._mapping, unit=unit)
        return found._replace(field="dead_load") if found.field == "own_or_dead_load" else found

    def _check_code(self, text: str, name: str, whole: str, margin: Margin) -> None:
        named = [code for code, pattern in _CODES.items() if re.search(pattern, text, re.IGNORECASE)]
        if self._code and named and self._code not in named:
            margin.doubts.append(
                assumption("outside-the-table", text=named[0], place=name, name=self._code, case="code")
            )


def _reads_results(grid: Grid, column: int) -> bool:
    return any(source.startswith(OURS) for source in grid.sources.get(column, ()))


def _is_usable(cell: Filled) -> bool:
    try:
        value = value_of(cell)
    except InputError:
        return False
    return cell.heading.field != "grade" or bool(re.fullmatch(r"[A-Za-z]{1,2} ?\d[\w.]*", str(value)))


def not_read(cell: Filled) -> Finding:
    text = shorten(f"{cell.heading.text}: {cell.text}", 80, placeholder="")
    return assumption("outside-the-table", text=text, place=cell.name, name=cell.heading.text, case="cell")


def blocks_of(numbers: Iterable[int], floors: list[int]) -> dict[int, list[int]]:
    """The rows outside the tables, by how many floors stand above them."""
    blocks: dict[int, list[int]] = {}
    for number in numbers:
        blocks.setdefault(bisect_left(floors, number), []).append(number)
    return blocks


def without_revisions(grid: Grid, mapping: Mapping[str, str]) -> Grid:
    """A list of revisions, from its header to the next empty row. A row of it that holds a value stays."""
    rows, last = dict(grid.rows), None
    for number, cells in grid.rows.items():
        texts = [cell for cell in cells.values() if isinstance(cell, str)]
        is_header = len(cells) == len(texts) > 1 and squeezed(texts[0]) in (
            "rev",
            "revision",
            "index",
            "indice",
            "issue",
        )
        if is_header and all(
            heading([text], mapping).field in (None, *HARMLESS) and not is_data(text) for text in texts
        ):
            last = number
            del rows[number]
        elif last == number - 1 and not any(
            isinstance(cell, float) or heading([str(cell)], mapping).field in INPUTS for cell in cells.values()
        ):
            last, rows[number] = number, {i: cell for i, cell in cells.items() if holds_value(str(cell))}
    return grid if last is None else replace(grid, rows={number: cells for number, cells in rows.items() if cells})
