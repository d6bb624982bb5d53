"""Writes a commented project file to start from."""

import json
from collections import Counter
from collections.abc import Sequence

from cltcheck_engine.building.elements import Element
from cltcheck_engine.building.recognition import core_of, is_clt, skipped, type_label
from cltcheck_engine.codes.table import CODES
from cltcheck_engine.inputs.fields import FIELDS
from cltcheck_engine.inputs.project import Project

from .excel.schedule.headers import INPUTS
from .excel.schedule.records import ColumnReading
from .names import COLUMN_KINDS, dimension_of, squeezed
from .project_file import FORMAT


def _settings(name: str, project: Project) -> list[str]:
    code = project.settings.code
    return [
        f"# cltcheck project for {_comment(name)}. Use it with: cltcheck check INPUT --project THIS_FILE",
        "# A value counts as confirmed once its # is removed. Values with a unit go in quotes.",
        "",
        f"format = {FORMAT}",
        f'code = "{code}"  # {", ".join(CODES)}',
        '# annex = "de"  # at, de, se, uk, or a file of your own',
        f'# vibration = ["{CODES[code].vibration}"]  # the methods that decide',
        '# methods = ["all"]  # shown for comparison',
        "",
        "# Defaults fill only what the input leaves open.",
        "[defaults]",
        f'# grade = "{CODES[code].default_grade}"',
        *(_suggestion(name) for name in ("use", "dead_load", "snow_load", "service_class", "hamm_class")),
        "",
    ]


def schedule_template(name: str, readings: Sequence[ColumnReading], project: Project) -> str:
    """It changes nothing until someone edits it."""
    lines = [
        *_settings(name, project),
        "# How each column is read. Correct what is wrong. Columns that you map to the same load or span add up.",
        "[columns]",
    ]
    by_key: dict[object, list[ColumnReading]] = {}
    for reading in readings:
        key = squeezed(reading.key)
        by_key.setdefault((key, len(key) <= 3 and reading.key[:1].isupper()), []).append(reading)  # qk is not Qk
    for one, *others in by_key.values():
        key = _quoted(one.key)
        target = _quoted(
            f"{one.field} [{one.unit}]" if one.field in INPUTS and dimension_of(one.unit) else one.field or ""
        )
        if one.field is None:
            lines.append(f'# {key} = "ignore"  # not understood; give its field, or ignore it')
        elif any(other.field != one.field or other.unit != one.unit for other in others):
            lines.append(f"# {key} = {target}  # not the same in every table")
        elif one.is_rival:
            lines.append(f"# {key} = {target}  # it must agree with the first; mapped, it adds to it")
        else:
            lines.append(
                f"{key} = {target}" if not one.place.startswith("sheet") else f'# {key} = "ignore"  # states nothing'
            )
    lines += ["", "# A column can be one of these:"]
    lines += [f"#   {name}: {field.meaning}" for name, field in FIELDS.items()]
    lines += [f"#   {name}: {kind['does']}" for name, kind in COLUMN_KINDS.items()]
    return "\n".join(lines) + "\n"


def template(model_name: str, slabs: Sequence[Element], project: Project) -> str:
    """A project file that states nothing until someone takes a comment sign away."""
    lines = [
        *_settings(model_name, project),
        "# Rules override the model. `match` is part of a name, type or material, or a GlobalId. Later rules win.",
        "# Rules and defaults take the same fields:",
        *(f"#   {name}: {field.meaning}" for name, field in FIELDS.items()),
    ]
    counts = Counter(type_label(slab) or slab.id for slab in slabs)
    examples = {type_label(slab) or slab.id: slab for slab in reversed(slabs)}
    for label in sorted(counts, key=lambda label: (not is_clt(examples[label], project), label)):
        slab = examples[label]
        finding = "recognised as CLT" if is_clt(slab, project) else skipped(slab).reason
        depth = core_of(slab).depth
        lines += [
            "",
            f"# {counts[label]} slab{'s' * (counts[label] > 1)}: {finding}"
            + (f"; core {depth * 1000:.0f} mm" if depth else ""),
            "[[floors]]",
            f"match = {_quoted(label)}",
            f"{_suggestion('layup')}  # a layup makes the slab CLT",
            *map(_suggestion, ("span_direction", "dead_load")),
        ]
    return "\n".join(lines) + "\n"


def _suggestion(name: str) -> str:
    return f"# {name} = {json.dumps(FIELDS[name].example)}"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "?")


def _comment(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)
