"""What a floor is made of, and its grade."""

import re
from dataclasses import replace

from ..codes.table import CODES
from ..constants import MM
from ..errors import InputError
from ..findings import assumption, note, obstacle
from ..inputs.draft import MAKERS_VALUES, Draft
from ..inputs.project import Settings
from ..inputs.statements import Origin
from ..sections.cassette import Cassette, parse_cassette
from ..sections.clt import Panel
from ..sections.layups import Layup, product_named
from ..sections.materials import Grade, find_grade, published_grades
from .conflicts import compare_with

ASSUMED_SCREW_SPACING = 400 * MM


def choose_panel(draft: Draft, layup: Layup, origin: Origin, grades: list[str], settings: Settings) -> Panel | None:
    """`grades` are those that the model names."""
    if layup.guessed_for:
        draft.add(assumption("layup-guessed", "layup", name=layup.guessed_for, layup=str(layup)))
        origin = "assumed"
    elif origin != "assumed" and (product := product_named(layup.name)) and product.disputed:
        draft.add(note("layup-uncorroborated", "layup", name=layup.name, layup=str(layup)))
    draft.report("layup", layup.name or str(layup), origin)
    draft.report_given("span_axis")
    if draft.given.span_axis == "minor":
        layup = layup.turned()
    draft.report("layers_m", layup.thicknesses, origin)
    draft.report("layer_directions", tuple(layup.directions), origin)
    try:
        grade = _choose_grade(draft, layup, grades, settings)
    except InputError as error:
        draft.add(obstacle("unknown-grade", "grade", message=str(error)))
        return None
    draft.report_given(*MAKERS_VALUES)
    panel = Panel(layup, grade, **{name: getattr(draft.given, name) for name in MAKERS_VALUES})
    compare_with(draft, panel)
    return panel


def choose_stated_cassette(draft: Draft, settings: Settings) -> Cassette | None:
    given, basis = draft.given, CODES[settings.code].grades
    if not (draft.wants_cassette and given.cassette):
        return None
    draft.report("layup", given.cassette, draft.origin("cassette"))
    draft.report_given("restraint_spacing")
    try:
        cassette = parse_cassette(given.cassette, lambda name: find_grade(name, basis, settings.grades))
    except InputError as error:
        draft.add(obstacle("unusable-cassette", "cassette", message=str(error)))
        return None
    if unused := [name for name in MAKERS_VALUES if getattr(draft.stated, name)]:
        draft.add(obstacle("cassette-with-panel-values", unused[0], names=tuple(unused)))
    spacing = given.restraint_spacing
    if spacing is None and cassette.top:
        spacing = ASSUMED_SCREW_SPACING
        draft.report("restraint_spacing", spacing, "assumed")
        draft.add(assumption("restraint-assumed", "restraint_spacing", spacing=spacing))
    compare_with(draft, cassette)
    return replace(cassette, restraint_spacing=spacing)


def _choose_grade(draft: Draft, layup: Layup, named: list[str], settings: Settings) -> Grade:
    code = CODES[settings.code]

    def take(name: str, origin: Origin) -> Grade:
        own = {grade.name.upper() for grade in settings.grades}
        if (variant := re.fullmatch(r"(?i)([EV][1-5])M\d+(?:\.\d)?", name)) and name.upper() not in own:
            draft.add(assumption("grade-variant", "grade", name=name, grade=variant[1].upper()))
            name = variant[1]
        grade = find_grade(name, code.grades, settings.grades)
        draft.report("grade", grade.name, origin)
        return grade

    if draft.stated.grade:
        if layup.grade and layup.grade != draft.stated.grade.replace(" ", "").upper():
            draft.add(assumption("grade-differs", "grade", stated=draft.stated.grade, in_layup=layup.grade))
        return take(draft.stated.grade, draft.origin("grade"))
    if layup.grade:
        return take(layup.grade, draft.origin("layup"))
    known = [grade.name for grade in (*settings.grades, *published_grades()) if grade.basis == code.grades]
    if len(named) == 1 and named[0] in known:
        return take(named[0], "model")
    # A strength class that is not in the table counts as the next one below it.
    classes = [name for name in known if re.fullmatch(r"C\d\d", name)]
    options = [name for name in named if name in known]
    options += [
        max((c for c in classes if c <= name), default=min(classes)) for name in named if classes and name[0] == "C"
    ]
    if draft.given.grade and not options:
        return take(draft.given.grade, "project")
    product = product_named(layup.name)
    if not named and product and product.grade in known:
        return take(str(product.grade), "catalogue")
    name = min(
        options or [code.default_grade], key=lambda name: find_grade(name, code.grades, settings.grades).major.bending
    )
    case = "unclear" if named else "unnamed"
    draft.add(
        assumption("grade-assumed", "grade", grade=name, named=tuple(named), design_code=settings.code, case=case)
    )
    return take(name, "assumed")
