"""The sheet `Floors` of a model's run, come back as a schedule.

A hidden cell in each row records what was written. Only what differs from it, what was stated before, and the
assumptions of a confirmed row count as stated; everything else is read afresh from the model.
"""

import json
import re
import zlib
from collections.abc import Collection
from dataclasses import dataclass, field
from textwrap import shorten
from typing import NamedTuple

from cltcheck_engine.errors import InputError
from cltcheck_engine.inputs.fields import FIELDS, INPUT_NAMES
from cltcheck_engine.inputs.kinds import YES_OR_NO

from ...parsing import choice
from ...words.display import printable
from ..grids import Cells, Grid, label
from .headers import Header

RECORD = "cltcheck record"
FORMAT = 1
CONFIRM = "Confirm"
GOVERNING_ZONE = "Governing zone"
RESULTS = ("Status", "Utilisation", "Governing", "Suggested layup", "Frequency [Hz]")
OTHER_INPUTS = "Other inputs (SI)"
TEXTS = ("Reason", "Assumptions", OTHER_INPUTS, "Notes")


@dataclass(frozen=True)
class RowRecord:
    """What was written in a row. Release 1 wrote only `id` and `inputs`."""

    id: str
    inputs: dict[str, tuple[object, str]]  # the values as shown, by field
    digests: list[str] = field(default_factory=list)  # of the cells of RESULTS and TEXTS, to see what is typed there
    position: tuple[float, ...] | None = None  # of the slab, to know it again under a new GlobalId
    is_guess: bool = False  # the row was given to this slab by its name alone, and nobody has confirmed that
    heirs: tuple[str, ...] | None = None  # once the slab is gone: the new slabs that may have replaced it

    def __str__(self) -> str:
        written = {name: value for name, value in vars(self).items() if value is not None and value is not False}
        return json.dumps({"format": FORMAT, **written}, separators=(",", ":"))


class Returned(NamedTuple):
    """A row of the sheet."""

    cells: Cells  # without the inputs that nobody edited or confirmed
    record: RowRecord | None
    is_confirmed: bool = False
    problem: str = ""

    @property
    def digests(self) -> dict[str, str] | None:
        """Of the results that we wrote in it, by header. None if unknown, as in release 1 or without its record."""
        if not self.record:
            return None if self.problem else {}
        return dict(zip((*RESULTS, *TEXTS), self.record.digests, strict=False)) or None


def is_review(grid: Grid) -> bool:
    return any(RECORD in cells.values() for cells in grid.rows.values())


def is_own(header: str) -> bool:
    return header in (CONFIRM, GOVERNING_ZONE, *RESULTS, *TEXTS) or header.endswith(" origin")


def your(header: str) -> str:
    """The header of the column to which text moves that was typed over ours."""
    return f"Your {header.partition(' [')[0].lower()}"


def digest(cell: object) -> str:
    """The same after any spreadsheet program has saved the cell."""
    text = f"{cell:.4g}" if isinstance(cell, int | float) else printable(" ".join(str(cell or "").split()))
    return f"{zlib.crc32(text.encode()):x}"[:5] if text else ""


def _record(cell: object, place: str) -> RowRecord | None:
    try:
        written = json.loads(str(cell))
        if written["format"] <= FORMAT:
            return RowRecord(
                written["id"],
                {name: (value, origin) for name, (value, origin) in written["inputs"].items()},
                list(written.get("digests", ())),
                tuple(map(float, written["position"])) if "position" in written else None,
                bool(written.get("is_guess")),
                tuple(written["heirs"]) if "heirs" in written else None,
            )
    except (ValueError, KeyError, TypeError, AttributeError):
        return None
    raise InputError(f"{place}: a newer cltcheck wrote this workbook; upgrade.")


def returned(cells: Cells, formulas: Collection[int], header: Header, place: str) -> Returned:
    """`formulas` are the columns in which the row has one. We write none, so each is an edit."""
    by_header = {column.text: cells.get(i) for i, column in header.columns.items()}
    labels = {i: cell for i, cell in cells.items() if i not in header.columns or header.columns[i].field not in FIELDS}
    record = _record(by_header.get(RECORD), place)
    has_results = any(cell is not None for text, cell in by_header.items() if text != CONFIRM and is_own(text))
    if by_header.get(RECORD) is None and (not has_results or labels == cells):
        return Returned(cells, None)  # the reviewer added it; or it has no inputs, so none can be mistaken for stated
    floor_id = next((cells.get(i) for i, column in header.columns.items() if column.field == "id"), None)
    if record is None or record.id.strip() != label(floor_id):
        remedy = (
            "Keep the hidden columns with their rows when sorting, and start a new row empty. "
            "Delete this row, and the next run writes it afresh."
        )
        return Returned(
            labels, None, problem=f"{place}: its hidden record is missing or belongs to another floor. {remedy}"
        )
    try:
        is_confirmed = by_header.get(CONFIRM) is not None and choice(YES_OR_NO, by_header[CONFIRM])
    except InputError:
        problem = f"{place}: {CONFIRM} holds '{by_header[CONFIRM]}'; write yes, or leave it empty."
        return Returned(labels, record, problem=problem)
    stated = dict(labels)
    for i, cell in cells.items():
        if i not in labels:
            value, origin = record.inputs.get(name := header.columns[i].field or "", (None, None))
            is_edited = i in formulas or not _is_same(cell, value)
            # An assumed live load is that of the use, and must go on following it.
            if is_edited or origin == "schedule" or (is_confirmed and origin == "assumed" and name != "live_load"):
                stated[i] = cell
    return Returned(stated, record, is_confirmed)


def doubts(row: Returned, header: Header) -> tuple[str, ...]:
    """About text typed among the other inputs. It is never read, so it counts even after it has moved aside."""
    by_header = {column.text: row.cells.get(i) for i, column in header.columns.items()}
    typed, shown = [by_header.get(your(OTHER_INPUTS))], by_header.get(OTHER_INPUTS)
    if row.digests is not None and digest(shown) != row.digests.get(OTHER_INPUTS):
        typed.append(shown)
    text = "; ".join(line for cell in typed if cell is not None for line in str(cell).splitlines())
    if not text:
        return ()
    words = set(re.findall(r"\w+", text.casefold()))
    named = [name for name in FIELDS if words & {name, INPUT_NAMES[name]}]
    examples = " or ".join(f"'{_header_in_si(name)}'" for name in named or ["concentrated_load"])
    return (
        f"'{OTHER_INPUTS}' is never read, so what was typed there is not used: '{shorten(text, 200)}'. State each "
        f"value in a column of its own, such as {examples}, and empty the cell under '{your(OTHER_INPUTS)}', "
        "where the text is kept.",
    )


def _header_in_si(name: str) -> str:
    unit = getattr(FIELDS[name].kind, "unit", "")
    return name.replace("_", " ").capitalize() + (f" [{unit}]" if unit else "")


def _is_same(cell: object, value: object) -> bool:
    try:
        return abs(float(str(cell)) - float(str(value))) <= 1e-9 * abs(float(str(value)))
    except ValueError:
        return str(cell).split() == str(value).split()
