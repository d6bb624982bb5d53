"""Puts the report together. The overview is HTML; each floor's page is drawn from data when it is opened or printed."""

import base64
import hashlib
import json
import zlib
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from functools import cache, partial
from importlib.resources import files
from itertools import zip_longest
from typing import TYPE_CHECKING, NamedTuple

from cltcheck_engine.building.drawing import Drawing
from cltcheck_engine.memo import reused
from cltcheck_engine.results import BEST_TO_WORST, FloorResult, Results

from ..words.annex import annex_rows
from ..words.balance import balance_rows
from ..words.display import STATUS_LABELS, Display, before_and_now, layup_text, printable, tally_of
from ..words.questions import questions_about
from ..words.sentences import topic_of
from ..words.verdicts import where_it_governs
from .details import LEVELS, Record, detail_of
from .diagrams import diagram_units
from .forms import Forms
from .plans import plans_of
from .transfers import transfers_of

if TYPE_CHECKING:
    from jinja2 import Template

_SHARED = ("dom.js", "sketches.js", "charts.js", "transfers.js", "working.js", "diagrams.js", "floor.js", "overview.js")
UNPACKED = 150  # different floors; beyond that their data are compressed
PER_CHUNK = 50
SYMBOLS = {"pass": "✓", "pass_assumed": "≈", "not_checked": "?", "fail": "✕"}


def _short_layup(display: Display, floor: FloorResult) -> str:
    text, unit = layup_text(floor), display.unit("deflection")
    plies = floor.inputs["layers_m"].value if "layers_m" in floor.inputs else None
    if len(text) <= 20 or not isinstance(plies, tuple):
        return text
    return f"{sum(map(float, plies)) / unit.size:.3g} {unit.name}, {len(plies)} plies"


class _Pages(NamedTuple):
    """Those of the last report too, where the same memory serves several runs."""

    forms: Forms
    details: dict[object, tuple[FloorResult, Record]]  # the floor is kept so that the ids in the key stay its own


def _details(
    results: Results, drawings: Sequence[Drawing | None], display: Display, pages: _Pages
) -> tuple[list[Record], list[int]]:
    """Floors that were checked as one share their records, and so their page."""
    numbers: dict[object, int] = {}
    which = []
    for floor, drawing in zip(results.floors, drawings, strict=True):
        transfers = transfers_of(floor, drawing, display)
        checked_as = *(id(check.working) for check in floor.checks[:1]), id(floor.inputs)
        key = checked_as, floor.assumptions, floor.notes, floor.reason, _as_json(transfers)
        if key not in pages.details:
            pages.details[key] = floor, detail_of(floor, drawing, display, pages.forms) | {"transfers": transfers}
        which.append(numbers.setdefault(key, len(numbers)))
    for gone in pages.details.keys() - numbers.keys():
        del pages.details[gone]
    return [pages.details[one][1] for one in numbers], which


def _as_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), check_circular=False)


def _chunk(details: list[Record], is_packed: bool) -> str:
    """By column, and the checks by their place in the list, as like text next to like compresses far better."""
    columns = {key: [detail[key] for detail in details] for key in details[0]}
    columns["checks"] = list(zip_longest(*columns["checks"]))
    text = _as_json(columns)
    return base64.b64encode(zlib.compress(text.encode(), 4)).decode() if is_packed else text.replace("<", "\\u003c")


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def shared_script() -> str:
    """What draws the overview and the floors' pages, here and in the service."""
    return "\n".join(map(_asset, _SHARED))


def style() -> str:
    return _asset("style.css")


@cache
def _template() -> "Template":
    from jinja2 import Environment, StrictUndefined

    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(_asset("page.html"))


def report(results: Results, drawings: Sequence[Drawing | None], display: Display) -> bytes:
    display = display._replace(typeset=True)
    pages = reused("pages", display, lambda: _Pages(Forms(display.us), {}))
    details, which = _details(results, drawings, display, pages)
    is_packed, script = len(details) > UNPACKED, f"{shared_script()}\n{_asset('report.js')}"
    helpers = {
        "annex_rows": annex_rows,
        "short_layup": partial(_short_layup, display),
        "topic_of": topic_of,
        "where_it_governs": partial(where_it_governs, display=display),
        "before_and_now": before_and_now,
    }
    settings = {
        "packed": is_packed,
        "perChunk": PER_CHUNK,
        "levels": LEVELS,
        "length": display.unit("span").name,
        "mass": display.unit("kg").name,
        "areaMass": display.unit("kg/m2").name,
        "units": diagram_units(display.us),
        "forms": pages.forms.forms,
    }
    page = _template().render(
        helpers,
        results=results,
        display=display,
        date=datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z"),
        statuses=BEST_TO_WORST,
        labels=STATUS_LABELS,
        symbols=SYMBOLS,
        counts=Counter(floor.status for floor in results.floors),
        questions=questions_about(results.floors, display),
        tally=tally_of(results.changes or ()),
        changed={change.id: change.kind for change in results.changes or ()},
        plans=plans_of(results.floors, drawings, display),
        balance=balance_rows(results.load_path, display) if results.load_path else [],
        skipped=Counter((s.possible_clt, s.type or s.name, s.reason) for s in results.skipped),
        which=which,
        chunks=[_chunk(details[i : i + PER_CHUNK], is_packed) for i in range(0, len(details), PER_CHUNK)],
        settings=_as_json(settings).replace("<", "\\u003c"),
        style=style(),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return printable(page).encode()
