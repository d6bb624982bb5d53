"""Finds a table's header, which may take up to three rows, and what each column means."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from cltcheck_engine.inputs.fields import FIELDS

from ...names import COLUMN_KINDS, SIDES, Dimension, column_meaning, dimension_of, meaning_of, split_header, squeezed
from ..grids import Cells, Grid

OURS = "cltcheck "  # starts the name of every column and sheet that we add to the user's own
IGNORE = "ignore"
LABELS = {"id", "name", "storey", "type"}
HARMLESS = {"remarks", "other", IGNORE}
INPUTS = (FIELDS.keys() | COLUMN_KINDS.keys()) - LABELS - HARMLESS
DEAD_LOADS = {"dead_load", "superimposed_load", "dead_load_with_panel", "own_or_dead_load"}
PARTS_OF_LOADS = {"finishes", "services", "partitions", "movable_partitions", "self_weight"}
LOADS = DEAD_LOADS | PARTS_OF_LOADS | {"live_load", "snow_load", "line_load", "point_load"}
IN_A_ROW = {"span", "clear_span", "cantilever", "gypsum"}  # several of them follow each other
_ESSENTIAL = {
    "span",
    "clear_span",
    "layup",
    "cassette",
    "live_load",
    "use",
    "grade",
    "category",
    "thickness",
    "finishes",
    *DEAD_LOADS,
}
_PLAIN_IDS = ("id", "globalid", "elementid", "mark", "name")
_TOTAL = re.compile(r"(?i)\b(?:total\w*|sum|summe|summa|somme|gesamt|ges)\b|[Σ∑]")
_ALTERNATIVE = re.compile(
    r"(?i)\b(?:option|opt|rev\w*|case|dir\w*|level|alt\w*|variante?|fall|cas|full|reduced|min|max|old|new|neu|uls|sls)\b"
)
_NUMBERED = re.compile(rf"(?i)(?:.*[^\d.,])?[1-9]|(?:.* )?(?:[a-e]|i{{1,3}}|{SIDES})")


class Heading(NamedTuple):
    text: str
    field: str | None  # or another kind of column
    unit: str | None
    is_part: bool = False  # it adds to the other parts of its field; otherwise two columns of a field must agree
    is_mapped: bool = False
    cells: tuple[str, ...] = ()  # of the header, the upper one first


class Header(NamedTuple):
    top: int
    bottom: int
    columns: dict[int, Heading]

    @property
    def fields(self) -> set[str]:
        return {column.field for column in self.columns.values() if column.field and column.field not in HARMLESS}

    @property
    def score(self) -> int:
        """Zero unless it is that of a schedule, rather than of a calculation that mentions a span."""
        fields = self.fields
        plain_id = any(squeezed(column.text) in _PLAIN_IDS for column in self.columns.values())
        names_floors = plain_id or len(fields & _ESSENTIAL) + bool(fields & {"id", "name"}) > 1
        return len(fields) if names_floors and fields & INPUTS and len(fields) > 1 else 0


def dimension_for(field: str | None) -> Dimension | None:
    if field in LOADS - {"line_load", "point_load"}:
        return "area"
    unit = (
        "m"
        if field in ("thickness", "clear_span")
        else getattr(FIELDS[field].kind, "unit", "")
        if field in FIELDS
        else ""
    )
    return dimension_of(unit)


def mapping_of(columns: Mapping[str, str]) -> dict[str, str]:
    """By each header as it is squeezed, and as it is written."""
    return {key: field for header, field in columns.items() for key in (squeezed(header), _as_written(header))}


def _as_written(header: str) -> str:
    return "=" + "".join(header.split())


def heading(
    texts: Sequence[str], mapping: Mapping[str, str], in_group: bool = False, unit: str | None = None
) -> Heading:
    """From a column's header cells, the upper one first. `mapping` is from `mapping_of`."""
    whole = " ".join(" ".join(texts).split())
    if whole.casefold().startswith(OURS):
        return Heading(whole, IGNORE, None)
    names: list[str] = []
    for text in texts:
        name, own = (
            ("", bare(text) or None)
            if names and is_unit(text) and not _is_least(text, names[0])
            else _name_and_unit(text[:200])
        )
        unit = own or unit
        names += filter(None, [name])
    spellings = (whole, " ".join(names), " ".join(names[::-1]), *names[-1:]) if mapping else ()
    keys = (key(text) for text in spellings for key in (_as_written, squeezed))
    if mapped := next((mapping[key] for key in keys if key in mapping), None):
        return mapped_to(mapped, whole, unit)
    field, is_part = _meaning(names, dimension_of(unit), in_group)
    return Heading(whole, field, unit, is_part, cells=tuple(texts))


def _is_least(text: str, above: str) -> bool:
    """`Min` beside `Max`, rather than minutes."""
    return dimension_of(bare(text)) == "time" and column_meaning(above, None) in IN_A_ROW | LOADS


def mapped_to(target: str, text: str, unit: str | None = None) -> Heading:
    name, stated_unit = split_header(target)
    return Heading(text, meaning_of(name) or IGNORE, unit or stated_unit, is_part=True, is_mapped=True)


@lru_cache(maxsize=4096)
def _name_and_unit(text: str) -> tuple[str, str | None]:
    """A bracket may hold the unit, or say more of the name, as in `Dead load (kN/m2) (excl. self-weight)`."""
    for found in re.finditer(r"[(\[]([^()\[\]]*)[)\]]", text):
        if dimension_of(found[1].strip()):
            return text.replace(found[0], " ").strip(" :*\n"), found[1].strip()
    name, unit = split_header(text)
    return (text, None) if unit and not dimension_of(unit) and column_meaning(text, None) else (name, unit)


def _meaning(names: list[str], dimension: Dimension | None, in_group: bool) -> tuple[str | None, bool]:
    def of(*some: str) -> str | None:
        found = column_meaning(" ".join(some), dimension)
        # `Finish` and `Weight` do not matter, but in kN/m2 they do.
        return None if dimension in ("area", "line") and found not in INPUTS else found

    if not names:
        return None, False
    upper, lower, is_numbered = of(names[0]), of(names[-1]), bool(_NUMBERED.fullmatch(names[-1]))
    if len(names) > 1 and upper == "live_load" and lower == "partitions":
        return "movable_partitions", False
    if len(names) > 1 and upper in PARTS_OF_LOADS and lower in ("self_weight", "own_or_dead_load"):
        return upper, False
    if (
        len(names) > 1
        and upper in DEAD_LOADS
        and squeezed(names[-1]) in ("clt", "bsp", "panel", "slab", "klträ", "platte")
    ):
        return "self_weight", False
    if upper in ("line_load", "point_load") and lower == "live_load":
        return None, False
    if whole := of(*names) or of(*names[::-1]):
        return whole, is_numbered and whole in IN_A_ROW | LOADS
    if upper in ("line_load", "point_load") and lower in DEAD_LOADS | PARTS_OF_LOADS:
        return upper, True
    if lower or not upper:
        return lower, is_numbered and lower in IN_A_ROW and not _ALTERNATIVE.search(names[0])
    if in_group and upper in LOADS | IN_A_ROW and _ALTERNATIVE.search(names[-1]):
        return upper, False
    if in_group and upper in LOADS:
        is_part = not is_total(names[-1])
        return "finishes" if upper in DEAD_LOADS and is_part else upper, is_part
    if in_group and upper in IN_A_ROW:
        return upper, is_numbered
    return upper if not in_group and len(names[-1]) <= 4 else None, False  # with its symbol beneath it


def is_total(text: str) -> bool:
    return bool(_TOTAL.search(text))


def bare(unit: object) -> str:
    return str(unit).strip("[]()- \n")


def is_unit(cell: object) -> bool:
    return isinstance(cell, str) and bool(dimension_of(bare(cell)) or cell.strip("[]() ") == "-")


def is_data(cell: object) -> bool:
    return not isinstance(cell, str) or cell.strip()[:1].isdigit()


def header_at(grid: Grid, top: int, mapping: Mapping[str, str]) -> tuple[Header, tuple[int, ...]]:
    """Of the headers that start in this row, the one that names the most fields and units, with its rank."""
    best, best_rank = Header(top, top, {}), (-1, 0, 0, 0)
    for bottom in range(top, top + 3):
        cells = grid.rows.get(bottom, {})
        if not cells or (bottom > top and not _may_continue(cells, grid.rows[bottom - 1])):
            break
        header = Header(top, bottom, _headings(grid, top, bottom, mapping))
        units = sum(bool(c.field in INPUTS and c.unit) for c in header.columns.values()) + all(
            map(is_unit, cells.values())
        )
        units += bottom > top and _names_parts(grid, header)
        if (rank := (header.score, len(header.fields), units, top - bottom)) > best_rank:
            best, best_rank = header, rank
    return best, best_rank


def _may_continue(cells: Cells, above: Cells) -> bool:
    """Its only numbers count the columns under a header, as 1, 2 and 3."""
    numbers = [str(cell).strip() for cell in cells.values() if is_data(cell)]
    is_count = len(numbers) > 1 and numbers == [str(n) for n in range(1, len(numbers) + 1)]
    return not numbers or (is_count and cells.get(first := min(above), above[first]) == above[first])


def _names_parts(grid: Grid, header: Header) -> bool:
    """Its last row has nothing of its own under the first column, and so is no floor."""
    cells, above = grid.rows[header.bottom], grid.rows[header.bottom - 1]
    own = [i for i, cell in cells.items() if cell != above.get(i)]
    return len(own) > 1 and min(header.columns) not in own and all(header.columns[i].field for i in own)


def _headings(grid: Grid, top: int, bottom: int, mapping: Mapping[str, str]) -> dict[int, Heading]:
    rows = [grid.rows[number] for number in range(top, bottom + 1)]
    texts = {
        column: [
            str(cell) if isinstance(cell := row.get(column), str) or (cell and row is not rows[0]) else ""
            for row in rows
        ]
        for column in sorted(set().union(*rows))
    }

    def has_name_beneath(column: int) -> bool:
        return any(text and text != texts[column][0] and not is_unit(text) for text in texts.get(column, ())[1:])

    symbols = {name for cells in texts.values() for name in _symbols_in(cells)} if mapping else set()

    def has_twin(cells: list[str]) -> bool:
        """As `qk` beside `Qk`, which only their case tells apart."""
        return bool(symbols) and any(name[0].swapcase() + name[1:] in symbols for name in _symbols_in(cells))

    def read(cells: list[str], in_group: bool) -> Heading:
        own = {key: field for key, field in mapping.items() if key[:1] == "="} if has_twin(cells) else mapping
        return heading(list(dict.fromkeys(filter(None, cells))), own, in_group)

    headings, group = {}, ""
    for column, cells in texts.items():
        is_merged = bool({(top, column), (top, column + 1)} & grid.spread)
        # Without merged cells, as in a CSV file, a group's name stands over its first column only.
        group = "" if not has_name_beneath(column) else cells[0] or (group if column - 1 in texts else "")
        starts_group = bool(group) and has_name_beneath(column + 1) and not texts[column + 1][0]
        found = read(cells, is_merged or starts_group)
        if group and not cells[0] and found.field != IGNORE:
            grouped = read([group, *cells[1:]], True)
            fits = dimension_for(found.field) == dimension_of(grouped.unit) and (not found.unit or found.field in LOADS)
            found = grouped if grouped.field and (not found.field or fits) else found
        if is_merged and not has_name_beneath(column) and found.field in LOADS | IN_A_ROW:
            found = found._replace(is_part=True)
        headings[column] = found._replace(field=IGNORE) if (bottom, column) in grid.struck else found
    return headings


def _symbols_in(cells: Sequence[str]) -> list[str]:
    names = (_name_and_unit(cell[:200])[0].strip() for cell in cells if not is_unit(cell))
    return [name for name in names if name[:1].isalpha() and len(squeezed(name)) <= 3]


def resembled(header: str) -> str | None:
    """The field that a column was probably meant to be."""
    name, known = squeezed(split_header(header)[0]), {squeezed(field): field for field in FIELDS}
    words = {squeezed(word) for word in re.findall(r"[^\W\d_]+", header)}
    close = get_close_matches(name, known, 1, 0.8) or [
        k for k, field in known.items() if words >= set(field.split("_"))
    ]
    fitting = (
        known[one] for one in close if dimension_of(split_header(header)[1]) in (None, dimension_for(known[one]))
    )
    return next((field.replace("_", " ") for field in fitting if field != "unit_deflection_limit"), None)
