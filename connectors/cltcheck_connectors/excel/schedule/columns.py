"""Settles what a table's columns mean, by their cells and their neighbours as well as their headers."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from cltcheck_engine.errors import InputError

from ...names import Dimension, dimension_of, squeezed
from ...parsing import parse_value
from ...units import split_quantity
from ..grids import DATE, label
from ..letters import column_letter
from .headers import IGNORE, INPUTS, LABELS, OURS, Header, Heading, dimension_for, heading, is_total, mapped_to
from .layout import Table
from .texts import FIRE_CLASS, is_blank, is_ditto

SAMPLE = 100  # cells of a column that are looked at
_GRADE = re.compile(r"(?i)C ?(?:14|16|18|2[0247]|30|35)|GL ?[23]\d[hc]?|V[1-5](?:M[\d.]+)?")
_SLAB_CATEGORIES = {"floors", "roofs", "geschossdecken", "dacher", "sols", "toits", "slab", "ifcslab"}  # of a model
# Release 1 did not know these as ids. They come after those that it knew, so that no floor changes its id.
_LATER_IDS = {
    "elementid",
    "panelmark",
    "floormark",
    "tag",
    "floorref",
    "panelref",
    "panelno",
    "bauteil",
    "littera",
    "litt",
    "partpos",
    "partmark",
    "assemblypos",
}


def settled(
    table: Table,
    numbers: Sequence[int],
    mapping: Mapping[str, str],
    units: Mapping[Dimension, str],
    excludes_panel: bool,
) -> Header:
    """`numbers` are the rows that hold floors, and `units` those that a note gives for the whole sheet."""
    columns = dict(table.header.columns)
    samples: dict[int, list[object]] = {i: [] for i in columns}
    for number in numbers:
        for i, cell in table.cells(number).items():
            if len(sample := samples.setdefault(i, [])) < SAMPLE and not (is_blank(cell) or is_ditto(cell)):
                sample.append(cell)
    ours = [i for i, column in columns.items() if column.text.casefold().startswith(OURS)]
    for i, sample in sorted(samples.items()):
        column = columns.get(i) or Heading("", None, None)
        if target := mapping.get(squeezed(table.column_name(i))):
            column = mapped_to(target, column.text, column.unit)
        elif not column.field and says_nothing(table, i, sample, ours):
            column = column._replace(field="other")
        elif column.text and not column.is_mapped and column.field != IGNORE:
            column = _by_cells(column, sample, [one.field for one in columns.values()])
        if not column.unit and (dimension := dimension_for(column.field)):
            column = column._replace(unit=units.get(dimension))
        columns[i] = column
    return table.header._replace(
        columns=with_one_label_each(_by_neighbours(dict(sorted(columns.items())), excludes_panel))
    )


def says_nothing(table: Table, column: int, cells: Sequence[object], results: Sequence[int]) -> bool:
    """It holds dates, or what its formulas make of our results."""
    sources = table.grid.sources.get(column, set())
    follows = any(column_letter(i) in sources for i in results) or any(one.startswith(OURS) for one in sources)
    return follows or (bool(cells) and all(cell == DATE for cell in cells))


def _by_cells(column: Heading, cells: list[object], fields: list[str | None]) -> Heading:
    def are(fits: Callable[[str], object], share: float = 1.0) -> bool:
        return bool(cells) and sum(bool(fits(label(cell))) for cell in cells) >= share * len(cells)

    if not column.unit and column.field not in INPUTS and (unit := next(filter(None, map(_unit_in, cells)), None)):
        again = heading(column.cells, {}, unit=unit)
        if again.field in INPUTS:
            return again._replace(unit=None)
    if column.field == "live_load" and not column.unit and are(lambda text: dimension_of(_unit_in(text)) == "force"):
        return column._replace(field="concentrated_load")
    if column.field == "layup" and are(re.compile(r"\d\d?").fullmatch):
        return column._replace(field="ply_count")
    if column.field == "category" and are(lambda text: squeezed(text) in _SLAB_CATEGORIES):
        return column._replace(field="other")
    if column.field is None and dimension_of(column.unit) in (None, "length", "time"):
        if are(FIRE_CLASS.fullmatch):
            return column._replace(field="fire")
        if "grade" not in fields and are(_GRADE.fullmatch):
            return column._replace(field="grade")
        if "layup" not in fields and are(is_layup, 0.5):
            return column._replace(field="layup")
    return column


def _unit_in(cell: object) -> str | None:
    with suppress(InputError):
        return unit if dimension_of(unit := split_quantity(cell)[1]) else None
    return None


def is_layup(text: str) -> bool:
    """A length alone could be that of anything."""
    with suppress(InputError):
        return not _unit_in(text) and bool(parse_value("layup", text))
    return False


def _by_neighbours(columns: dict[int, Heading], excludes_panel: bool) -> dict[int, Heading]:
    """`excludes_panel`: a note says that no load holds the panel's weight."""
    fields = {column.field for column in columns.values()}
    for i, column in columns.items():
        field = column.field
        if field == "own_or_dead_load":
            field = "self_weight" if fields & {"dead_load", "superimposed_load", "finishes"} else "dead_load"
        elif field == "dead_load_with_panel" and not column.is_mapped:
            # A total may as well be that of the finishes.
            holds_panel = (
                "self_weight" in fields or not is_total(column.text) or re.search(r"(?i)in[ck]l|\+", column.text)
            )
            field = field if holds_panel and not excludes_panel else "dead_load"
        elif (
            field in ("dead_load", "superimposed_load")
            and excludes_panel
            and {"dead_load", "superimposed_load"} <= fields
        ):
            field = "finishes"
        elif field == "dead_load" and "superimposed_load" in fields and not column.is_mapped:
            field = "dead_load_with_panel" if "self_weight" in fields else "self_weight"
        elif field == "span" and not column.is_part:  # `Span`, and then `Span 2`
            later = [one for j, one in columns.items() if j != i and one.field == "span"]
            column = column._replace(
                is_part=bool(later) and all(one.is_part and not one.is_mapped and "1" not in one.text for one in later)
            )
        columns[i] = column._replace(field=field)
    return columns


def with_one_label_each(columns: dict[int, Heading]) -> dict[int, Heading]:
    """Of two columns for a label the better one counts."""

    def rank(i: int) -> tuple[bool, ...]:
        name = squeezed(columns[i].text)
        return name in _LATER_IDS and not columns[i].is_mapped, not name.endswith("id")

    for name in LABELS:
        for i in sorted((i for i, column in columns.items() if column.field == name), key=rank)[1:]:
            columns[i] = columns[i]._replace(field="other" if name in ("id", "storey") else "remarks")
    return columns
