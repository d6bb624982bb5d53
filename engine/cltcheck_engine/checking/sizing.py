"""The thinnest layup that passes, and the longest span that does."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import groupby
from typing import NamedTuple

from ..codes.statics import check_statics
from ..data import table
from ..inputs.project import Settings
from ..model.floor import Floor
from ..model.plate import PlateError
from ..results import Check, Status
from ..sections.clt import Panel
from ..sections.layups import Layup, catalogue, product_named
from ..vibration.loaded import check_rhythmic
from ..vibration.methods import METHODS, deciding_methods, plate_decides
from ..vibration.walking import check_walking
from .checks import section_of, status_of
from .trials import Failure, first_failure, looks_ample

_AXES = "ei_major", "ei_minor"
_BEFORE_DEEPEST = 6  # failures, after which the deepest layup is tried however ample it looks
# Spans are searched in centimetres.
SHORTEST, LONGEST, STEP = 100, 2000, 10


@cache
def candidates(makers: tuple[str, ...]) -> tuple[Layup, ...]:
    """Thinnest first, and of one depth those that a second source confirms. The same plies come only once."""
    products = sorted(
        (one for one in catalogue() if one.maker in makers), key=lambda one: (round(one.layup.depth, 4), one.disputed)
    )
    distinct: dict[str, Layup] = {}
    for product in products:
        distinct.setdefault(str(product.layup), product.layup)
    return tuple(distinct.values())


def with_layup(floor: Floor, layup: Layup) -> Floor:
    """In the floor's own grade and axis. A maker's values belong to the old layup, and go with it."""
    panel = floor.clt
    assert panel is not None
    faces = panel.layup.directions[0] + panel.layup.directions[-1]
    return replace(floor, panel=Panel(layup.turned() if faces == "TT" else layup, panel.grade))


def walking_status(floor: Floor, settings: Settings, methods: tuple[str, ...]) -> Status:
    walking = check_walking(floor, section := section_of(floor, settings), dict.fromkeys(methods, True))
    return status_of(
        walking.checks + (check_rhythmic(floor, section, walking, settings) if floor.given.rhythmic else [])
    )


def static_status(floor: Floor, settings: Settings) -> Status:
    return status_of(check_statics(floor, section_of(floor, settings), settings, until=0.0).checks)


def passes(floor: Floor, settings: Settings) -> bool:
    methods = deciding_methods(floor.given, settings, floor.loads.use)
    try:
        # Vibration is the quicker to compute and the likelier to fail.
        return walking_status(floor, settings, methods) == "pass" and static_status(floor, settings) == "pass"
    except PlateError:
        return False


def can_be_sized(floor: Floor, settings: Settings) -> bool:
    return bool(floor.clt and (floor.strips or floor.plan))


def thinnest_layup(floor: Floor, settings: Settings, governing: Check | None = None) -> Layup | None:
    """`governing` is the worst check of the floor as it is, from which a plate's search starts."""
    if not can_be_sized(floor, settings):
        return None
    assert floor.clt
    own = product_named(floor.clt.layup.name)
    # The floor's own maker is asked first, unless the project has chosen its makers.
    ranges = [(own.maker,)] if own and not settings.makers else []
    choices = (candidates(makers) for makers in dict.fromkeys([*ranges, makers_of(settings)]))
    if plate_decides(floor, settings):
        found = (_thinnest_plate(floor, settings, layups, governing) for layups in choices)
    else:
        found = (next((one for one in layups if passes(with_layup(floor, one), settings)), None) for layups in choices)
    return next(filter(None, found), None)


def makers_of(settings: Settings) -> tuple[str, ...]:
    return settings.makers or tuple(table("codes")[settings.code]["makers"])


def _thinnest_plate(
    floor: Floor, settings: Settings, layups: tuple[Layup, ...], governing: Check | None
) -> Layup | None:
    """Needs few plate solutions. What it finds passes, but a thinner layup that passes by luck may be missed."""
    sections = {layup: section_of(with_layup(floor, layup), settings) for layup in layups}
    # Of one depth, only the stiffest along the span and the stiffest across it are tried.
    by_depth = [list(group) for _, group in groupby(layups, key=lambda layup: round(layup.depth, 4))]
    tried = [max(group, key=lambda one: getattr(sections[one], axis)) for group in by_depth for axis in _AXES]
    failures = [Failure(section_of(floor, settings), governing)] if governing else []

    def vibrates() -> bool:
        return bool(floor.strips or (failures and failures[-1].check.id.partition(".")[0] in METHODS))

    @cache
    def works(layup: Layup) -> bool:
        section, other = sections[layup], with_layup(floor, layup)
        if any(failure.rules_out(section) for failure in failures):
            return False
        try:
            check = first_failure(other, section, settings, vibrates())
        except PlateError:
            return False
        failures.extend([Failure(section, check)] if check else ())
        return check is None

    @cache
    def is_deepest_ample() -> bool:
        return looks_ample(with_layup(floor, tried[-2]), sections[tried[-2]], settings, vibrates())

    for layup in tried:
        # The deepest shows whether any can pass.
        is_in_doubt = len(failures) > _BEFORE_DEEPEST or (len(failures) > 1 and not is_deepest_ample())
        if is_in_doubt and not any(map(works, tried[-2:])):
            break
        if works(layup):
            return layup
    return None


class SpanRange(NamedTuple):
    """The first unbroken range of spans that pass. A method may fail short spans, or pass a few much longer ones."""

    shortest: float
    longest: float


def span_range(floor: Floor, accepts: Callable[[Floor], bool]) -> SpanRange | None:
    """Tries the floor with all its spans equal, from 1 m to 20 m. The ends of the range are exact to a centimetre."""
    (strip,) = floor.strips

    def holds(centimetres: int) -> bool:
        return accepts(replace(floor, strips=(replace(strip, spans=(centimetres / 100,) * len(strip.spans)),)))

    def last_before_failing(start: int, stop: int, step: int) -> int:
        return next((length - step for length in range(start + step, stop + step, step) if not holds(length)), stop)

    first = next((length for length in range(SHORTEST, LONGEST + 1, STEP) if holds(length)), None)
    if first is None:
        return None
    longest = last_before_failing(last_before_failing(first, LONGEST, STEP), LONGEST, 1)
    return SpanRange(last_before_failing(first, SHORTEST, -1) / 100, longest / 100)


def span_ranges(floor: Floor, settings: Settings, methods: tuple[str, ...]) -> list[SpanRange | None]:
    """By everything that decides, by the code's own checks, and by each of the methods."""

    def by(method: str) -> Callable[[Floor], bool]:
        return lambda tried: walking_status(tried, settings, (method,)) == "pass"

    return [
        span_range(floor, lambda tried: passes(tried, settings)),
        span_range(floor, lambda tried: static_status(tried, settings) == "pass"),
        *(span_range(floor, by(method)) for method in methods),
    ]
