"""What a cell's text can be besides a value: a blank, a ditto mark, or words that bear on a floor."""

import re
from functools import lru_cache

from cltcheck_engine.sections.layups import products_in

from ...names import WORDS


def _any_of(name: str) -> str:
    return "|".join(re.escape(word.strip()).replace(r"\*", r"\w*") for word in WORDS["cells"][name].split(","))


_TIMES = r"(?:15|20|30|45|60|90|120|150|180|240)"
FIRE_CLASS = re.compile(
    rf"(?i)(?:REI|REW?|R|EI|F|FRL|FRR)[ -]?{_TIMES}(?:[ -]?(?:AB|[ABM]))?|(?:FRL )?{_TIMES}(?:/(?:{_TIMES}|-)){{2}}"
)
_BLANK, _DITTO, _NONE = (re.compile(rf"(?i)(?:{_any_of(name)})\.?") for name in ("blank", "ditto", "none"))
_FIRE = rf"\b(?:REI|FRL|FRR)[ -]?\d|\bR ?{_TIMES}\b|{_TIMES} ?min|\b[1-4][ -]?(?:h|hrs?|hours?)\b"
_LOCAL_LOAD = re.compile(r"(?i)\d ?(?:(?:(?:k|da)n|kips?)(?: ?/ ?(?:m|ft))?|[pk]lf)\b(?! ?[/^²])")
_STRUCTURE = re.compile(rf"(?i)\b(?:{_any_of('structure')})\b")
_JOINTED = re.compile(rf"(?i)\b(?:{_any_of('jointed')})\b")
_VALUE = re.compile(
    r"(?i)\d ?(?:(?:k|da)n|n ?/|k?pa\b|[pk][sl]f\b|kips?\b|(?:kg|lbs?|t) ?/ ?(?:m|ft|sq)|hz\b)|\b(?:L|span) ?/ ?\d{3}\b"
    r"|\bVC-?[A-E]\b|^(?:[<>≤≥]=?|max\.?|min\.?) ?\d"
    rf"|{_FIRE}"
)
_WEIGHT = re.compile(r"(?i)\d ?(?:kg|lbs?|t|tonnes?|tons?|litres?|liters?)\b")
_MATTERS = re.compile(rf"(?i)\b(?:{_any_of('matters')})\b")
_SIZE = re.compile(r"(?i)\b(?:spans?|thick|spannweite|stützweite|portée|spännvidd|C(?:16|18))\b")
_EXCLUDES = re.compile(
    r"(?i)\b(?:exclu\w*|excl|exkl\w*|not inclu\w*|ohne|hors)\b.{0,20}(?:self.?weight|own weight|eigengewicht|poids "
    r"propre)"
)
_TITLE = re.compile(rf"(?i)\b(?:{_any_of('title')})\b")


def is_blank(cell: object) -> bool:
    return isinstance(cell, str) and bool(_BLANK.fullmatch(cell.strip()))


def is_ditto(cell: object) -> bool:
    return isinstance(cell, str) and bool(_DITTO.fullmatch(cell.strip()))


def says_none(cell: object) -> bool:
    return isinstance(cell, str) and bool(_NONE.fullmatch(cell.strip()))


@lru_cache(maxsize=4096)
def holds_value(text: str) -> bool:
    """A load, a fire rating or a limit."""
    return bool(_VALUE.search(text))


def tells_of_structure(text: str) -> bool:
    """Of more than a build-up: a line or point load, a joint, or a word such as cantilever."""
    return bool(_LOCAL_LOAD.search(text) or _STRUCTURE.search(text)) or tells_of_joints(text)


def holds_fire_rating(text: str) -> bool:
    return bool(re.search(_FIRE, text, re.IGNORECASE))


def tells_of_joints(text: str) -> bool:
    return bool(_JOINTED.search(text))


@lru_cache(maxsize=4096)
def has_telling_word(text: str) -> bool:
    return bool(_MATTERS.search(text))


def may_matter(text: str) -> bool:
    return holds_value(text) or has_telling_word(text) or bool(_WEIGHT.search(text)) or _may_restate(text)


@lru_cache(maxsize=4096)
def _may_restate(text: str) -> bool:
    """It has a number, and names a grade, a layup or a size."""
    return bool(re.search(r"\d", text)) and bool(_SIZE.search(text) or products_in(text[:200]))


def excludes_panel(text: str) -> bool:
    return bool(_EXCLUDES.search(text))


def is_of_title(text: str) -> bool:
    """It is about the document or the project."""
    return bool(_TITLE.search(text))
