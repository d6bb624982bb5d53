"""The value of one cell, and of several cells that give the same thing."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from math import isclose
from typing import Any, NamedTuple

from cltcheck_engine.errors import InputError
from cltcheck_engine.findings import Finding, assumption
from cltcheck_engine.inputs.fields import FIELDS

from ...names import LEFT, SIDES, split_header, squeezed
from ...parsing import parse_value, quantity
from ...use_names import named_use
from ..grids import Unreadable
from .entries import Filled
from .headers import IN_A_ROW, LOADS
from .texts import says_none

SAME = 0.02  # of two values that agree but for rounding
_MAY_BE_NONE = {"cantilever", "gypsum", "fire", *LOADS} - {"live_load"}
_THE_MORE_THE_WORSE = {"span", "clear_span", "cantilever", "fire", "concentrated_load", *LOADS}
_PLACE = re.compile(rf"(?i)(?<![\d.,])([1-9])$|\b({LEFT})\b|\b(?:{SIDES})\b")
ALWAYS_PARTS = {"finishes", "services", "partitions", "movable_partitions"}


class Said(NamedTuple):
    value: Any
    cell: Filled


def value_of(cell: Filled) -> Any:
    """In SI units."""
    if isinstance(cell.value, Unreadable):
        raise InputError(cell.value.why)
    assert cell.heading.field
    return _parsed(cell.heading.field, cell.value, cell.heading.unit)


@lru_cache(maxsize=8192, typed=True)
def _parsed(field: str, raw: object, unit: str | None) -> Any:
    if field in _MAY_BE_NONE and says_none(raw):
        raw = 0
    if isinstance(raw, str) and field in LOADS | IN_A_ROW:
        raw = re.sub(r"(?i)(?<=[\d\w'\"])[ (]+(?:max|typ|nr|non-reducible)\.?\)?$", "", raw.strip())
    if field == "clear_span":
        return parse_value("span", raw, unit)
    if field in ("use", "category"):
        return named_use(str(raw))
    if field in FIELDS:
        return parse_value(field, raw, unit)
    if field in LOADS:
        return parse_value("dead_load", raw, unit)
    if field == "thickness":
        return quantity("m", 0.04, 1.5, "160 mm")(
            raw, unit or ("mm" if re.fullmatch(r"[1-9]\d\d|[6-9]\d", str(raw)) else None)
        )
    if field == "ply_count":
        if not (count := re.fullmatch(r"(?i)([3-9]|11)(?:\.0)?[ -]?[a-z]*", str(raw).strip())):
            raise InputError(f"'{raw}' is no number of plies")
        return int(count[1])
    return " ".join(str(raw).split())


def agree(first: Any, second: Any) -> bool:
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(agree, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return isclose(first, second, rel_tol=SAME)
    return bool(first == second) or str(first).casefold() == str(second).casefold()


def differing(field: str, used: Filled, *others: Filled) -> Finding:
    def shown(cell: Filled) -> str:
        return f"{cell.heading.text or cell.column} = {cell.text}"

    names = tuple(dict.fromkeys(map(shown, (used, *others))))
    return assumption("cells-differ", field if field in FIELDS else None, names=names, name=field, used=shown(used))


def subject_of(cell: Filled) -> tuple[str | None, str]:
    """What a cell gives. Screed and ballast are both finishes, but neither takes the place of the other."""
    field, name = cell.heading.field, cell.heading.text.replace(cell.heading.unit or "", "")
    return field, squeezed(re.sub(r"(?i)\b(?:loads?|weight)\b", "", name)) if field in ALWAYS_PARTS else ""


def side_by_side(cells: list[Filled], others: Sequence[Filled], doubts: list[Finding]) -> list[Filled]:
    """Those from two places. A part of a load that both give counts once, at the larger."""
    found = [*cells, *others]
    for subject in dict.fromkeys(subject_of(cell) for cell in others if cell.heading.field in ALWAYS_PARTS):
        sides = [[cell for cell in some if subject_of(cell) == subject] for some in (cells, others)]
        with suppress(InputError):
            sums = [sum(map(value_of, side)) for side in sides]
            if all(sides):
                lighter, heavier = sides if sums[0] < sums[1] else sides[::-1]
                found = [cell for cell in found if not any(cell is one for one in lighter)]
                doubts += [] if agree(*sums) else [differing(subject[0] or "", heavier[0], *lighter)]
    return found


def combined(field: str, said: Sequence[Said], doubts: list[Finding]) -> Said:
    """Parts add up. Rivals must agree; where they do not, the worse counts if there is a worse."""
    if len(said) == 1:
        return said[0]
    parts = _parts(field, said)
    rivals = [one for one in said if one not in parts] + ([_sum(field, parts)] if parts else [])
    are_agreed = all(agree(one.value, rivals[0].value) for one in rivals)
    if field in _THE_MORE_THE_WORSE:
        worst = max(rivals, key=lambda one: max(one.value) if isinstance(one.value, tuple) else one.value)
        doubts += [] if are_agreed else [differing(field, worst.cell, *(one.cell for one in rivals))]
        return worst
    if not are_agreed:
        cells = " and ".join(f"'{one.cell.text}' under '{one.cell.heading.text}'" for one in rivals)
        raise InputError(f'{cells} both give the {field}; keep one, or map one to "ignore" under [columns]')
    return rivals[0]


def _parts(field: str, said: Sequence[Said]) -> list[Said]:
    """Of one table. The same name in two units is one part."""
    if field in ALWAYS_PARTS:
        by_name: dict[object, list[Said]] = {}
        for one in said:
            by_name.setdefault(subject_of(one.cell), []).append(one)
        is_twice = any(len({one.cell.heading.unit for one in same}) > 1 for same in by_name.values())
        return [one for one in said if not is_twice or one.cell.heading.unit == said[0].cell.heading.unit]
    parts = [one for one in said if one.cell.heading.is_part and field in LOADS | IN_A_ROW]
    return [
        one
        for one in parts
        if one.cell.where == parts[0].cell.where
        and (one.cell.heading.is_mapped or one.cell.heading.unit == parts[0].cell.heading.unit)
    ]


def _sum(field: str, parts: list[Said]) -> Said:
    if field in IN_A_ROW and None not in (places := [_place_in_row(one.cell) for one in parts]):
        parts = [parts[i] for i in sorted(range(len(parts)), key=lambda i: places[i] or 0)]
    values = [one.value for one in parts]
    cell = parts[0].cell._replace(value=" + ".join(one.cell.text for one in parts))
    if field == "cantilever":
        lengths = [length for before, after in values for length in ((before, after) if before else (after,))]
        if len(lengths) > 2:
            raise InputError("it has more than two cantilevers")
        return Said((0.0, *lengths)[-2:], cell)
    return Said(sum(values, ()) if field in IN_A_ROW else sum(values), cell)


def _place_in_row(cell: Filled) -> int | None:
    """By its header, as `Span 2` or `Cantilever left`. Mapped columns keep their order."""
    found = None if cell.heading.is_mapped else _PLACE.search(split_header(cell.heading.text)[0])
    return found and (int(found[1]) if found[1] else 0 if found[2] else 10)
