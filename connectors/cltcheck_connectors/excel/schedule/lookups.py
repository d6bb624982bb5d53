"""Tables that say more about floors which stand in another: by type, by use, by storey, or by the floor's own mark."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cltcheck_engine.findings import assumption

from ...names import squeezed
from .entries import STOREY, Entry, Filled
from .headers import DEAD_LOADS, INPUTS, LABELS, Heading
from .layout import KEYS, Table
from .texts import holds_fire_rating, tells_of_structure
from .values import side_by_side


class Joined(NamedTuple):
    """What is left of a table that floors have looked up."""

    unused: list[Entry]  # rows with a mark that no floor has
    headings: set[Heading]  # of the floors' columns that name its rows


def join(table: Table, entries: Sequence[Entry], floors: Sequence[Entry]) -> Joined | None:
    """Adds its cells to the floors that name its rows. None if it has nothing to do with them."""
    columns = [column for column in table.header.columns.values() if column.text]
    fields, floors = table.header.fields & INPUTS, [floor for floor in floors if floor.table is not table]
    if fields & {"span", "clear_span"} or not entries:
        return None
    for key in [column for column in columns if column.field in KEYS] + columns[:1] * (
        columns[0].field not in INPUTS | KEYS
    ):
        by_key: dict[str, list[Entry]] = {}
        for entry in entries:
            for text in (_key_of(cell.text) for cell in entry.cells if cell.heading == key):
                by_key.setdefault(text, []).append(entry)
        naming = {
            cell.heading
            for floor in floors
            for cell in floor.cells
            if _may_name(cell.heading, key, floor.table, fields) and _key_of(cell.text) in by_key
        }
        if naming:
            used = {found for floor in floors for found in _look_up(floor, naming, key, by_key, table)}
            has_marks = any(one.field == "id" for one in naming)
            return Joined([entry for entry in entries if has_marks and entry not in used], naming)
        if key.field == "id":
            return None
    return None


def _may_name(column: Heading, key: Heading, table: Table, fields: set[str]) -> bool:
    if column.field == "id":  # two storeys may have the same marks and the same columns
        return key.field == "id" and (fields.isdisjoint(table.header.fields) or "span" in table.header.fields)
    if key.field in ("storey", "use", "category"):
        return column.field == key.field
    return bool(column.text) and (
        column.field in (None, "type", "layup", "use") or squeezed(column.text) == squeezed(key.text)
    )


def _look_up(
    floor: Entry, naming: set[Heading], key: Heading, by_key: dict[str, list[Entry]], table: Table
) -> list[Entry]:
    used = []
    for cell in [cell for cell in floor.cells if cell.heading in naming]:
        found = by_key.get(_key_of(cell.text), [])
        if len(found) > 1:
            found = [one for one in found if one.label("storey") == floor.label("storey")] or found
        if not found:
            if cell.heading.field not in INPUTS | {"id", "storey"}:
                name = cell.heading.text
                floor.doubts.append(assumption("type-not-listed", name=name, text=cell.text, place=table.where))
            continue
        if cell.heading.field in (None, "layup") or (cell.heading.field == "use" and key.field != "use"):
            floor.cells[floor.cells.index(cell)] = cell._replace(heading=cell.heading._replace(field="type"))
        if len(found) > 1:
            floor.problems.append(f"{found[1].place}: '{cell.text}' stands in more than one row; make it unique.")
        stated = {one.heading.field for one in found[0].cells}
        passed_on = [one for one in found[0].cells if _is_passed_on(one, key, stated)]
        floor.cells = side_by_side(floor.cells, passed_on, floor.doubts)
        floor.doubts += found[0].doubts
        floor.problems += found[0].problems
        used += found
    return used


def _is_passed_on(cell: Filled, key: Heading, stated: set[str | None]) -> bool:
    """A description of what a type's dead load is made of is no news. `stated` are the type's fields."""
    if cell.heading == key or cell.heading.field in LABELS:
        return False
    if key.field == "id" or cell.heading.field != "remarks" or stated.isdisjoint({*DEAD_LOADS, "finishes"}):
        return True
    return tells_of_structure(cell.text) or ("fire" not in stated and holds_fire_rating(cell.text))


def _key_of(text: str) -> str:
    """Punctuation does not matter, except where it tells D1.1 from D11, D1+ from D1, and level -1 from level 1."""
    text = re.sub(r"(?<=\d)[\W_]+(?=\d)", "point", text)
    before_minus = r"(?<!\w)" if STOREY.search(text) else "^"
    return squeezed(re.sub(rf"{before_minus}[-\u2212](?=\d)|[+*']\s*$", lambda sign: f"sign{ord(sign[0][0])}", text))
