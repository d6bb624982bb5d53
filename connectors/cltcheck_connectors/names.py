"""The names of fields and columns as people write them: in any case, with a unit, as a synonym or as a symbol."""

import re
import tomllib
import unicodedata
from difflib import get_close_matches
from functools import lru_cache
from importlib.resources import files
from typing import Literal

from cltcheck_engine.inputs.fields import FIELDS

Dimension = Literal["length", "force", "line", "area", "time", "other"]

LEFT = "left|start|links|gauche|vänster"
SIDES = f"{LEFT}|right|end|rechts|droite?|höger"
_FORCE = r"(?:k|da|m)?n|lbf?|lbs|kips?|kg|t"
_DIMENSIONS: dict[Dimension, re.Pattern[str]] = {
    "length": re.compile(
        r"(?i)[cm]?m|ft\.?|in\.?|feet|inch(?:es)?|met(?:er|re)s?|(?:ft|feet)\.? ?[-/&+ ] ?in(?:ch|ches)?\.?"
    ),
    "force": re.compile(r"(?i)(?:k|da)?n|lbf?|lbs|kips?"),
    "line": re.compile(rf"(?i)(?:{_FORCE}) ?/ ?(?:m|ft)|[pk]lf"),
    "area": re.compile(rf"(?i)(?:{_FORCE}) ?/ ?(?:(?:m|ft)\^?[2²]|sq\.? ?(?:m|ft)\.?|qm|sf)|k?pa|[pk]sf"),
    "time": re.compile(r"(?i)mins?\.?|minute[sn]?|hrs?\.?|hours?"),
    "other": re.compile(r"(?i)%|hz|deg|°"),
}
WORDS = tomllib.loads(files(__package__).joinpath("column_names.toml").read_text(encoding="utf-8"))
# What a column can be besides a field: its name under [columns], and what it does.
COLUMN_KINDS: dict[str, dict[str, str]] = WORDS["kinds"]


def dimension_of(unit: str | None) -> Dimension | None:
    """Of the units that are understood in a header without brackets."""
    return next((name for name, pattern in _DIMENSIONS.items() if pattern.fullmatch(unit or "")), None)


def squeezed(name: str) -> str:
    """Without letter case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name.casefold()))


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str | None]:
    """The name and unit of `Span [m]`, `Span (m)`, `Span, m`, `Span in m` or `span_m`."""
    text = " ".join(header.split()).rstrip(":* ")
    match = re.fullmatch(r"(.*?) ?\[([^\[\]]*)\]", text) or re.fullmatch(r"(.*?) ?\(((?:[^()]|\([^()]*\))*)\)", text)
    if match:
        return match[1], match[2].strip().strip("-") or None
    for cut in re.finditer(r"[\s,_/]+(?:(?:in|en|i) +)?", text):
        if cut.start() and dimension_of(text[cut.end() :]):
            return text[: cut.start()], text[cut.end() :]
    return header, None


def unknown_key(key: str, known: list[str]) -> str:
    close = get_close_matches(key.lower(), known, 1)
    return f"the key '{key}' is unknown; " + (
        f"did you mean '{close[0]}'?" if close else f"use one of {', '.join(known)}"
    )


_SYNONYMS = {name: kind["headers"] for name, kind in COLUMN_KINDS.items()} | {
    name: field.synonyms for name, field in FIELDS.items()
}
_NAMES = {squeezed(name): name for name in (*COLUMN_KINDS, *FIELDS)} | {
    squeezed(word): name for name, words in _SYNONYMS.items() for word in words.split(",") if word
}
_FILLING = {squeezed(word) for word in WORDS["filling"].split(",")}
# A result does not matter, but a limit on it does.
_LIMIT = re.compile(r"(?i)\b(?:max|min|req|allow|permi|limit|target|zul|grenz|erf|admis)")
_RESULT = re.compile(r"(?i)deflection|frequen|durchbiegung|flèche")
_NOT_THE_PANEL = re.compile(r"(?i)\(?\b(?:excl\w*|exkl\w*|ex|without|less|ohne|hors|sans|w/o)\b\.? ?(.*?)\)?$")
_WITH_THE_PANEL = re.compile(r"(?i)(?:\(?\b(?:incl\w*|inkl\w*|inc|with|mit|avec|y compris)\b\.?|\+) ?(.*?)\)?$")


def meaning_of(name: str) -> str | None:
    """A field, or another kind of column. `Loads dead` is found too, as two rows give it."""
    key = squeezed(name)
    return _NAMES.get(key) or _NAMES.get(key.replace("loads", "load"))


@lru_cache(maxsize=4096)
def column_meaning(name: str, dimension: Dimension | None) -> str | None:
    """As `meaning_of`, but for a header with a symbol or with filling words, whose unit may decide: `Qk` in kN."""
    meaning = _symbol(name, dimension) or meaning_of(name) or _qualified(name, dimension) or _loosely(name, dimension)
    if meaning == "other" and _LIMIT.search(name) and _RESULT.search(name):
        return None
    if dimension == "force" and meaning == "live_load":
        return "concentrated_load"
    return (
        meaning if dimension in COLUMN_KINDS.get(meaning or "", {}).get("units", [dimension]) or not dimension else None
    )


def _symbol(name: str, dimension: Dimension | None) -> str | None:
    meaning: str | None = WORDS["symbols"].get(dimension or "", {}).get(squeezed(name))
    return meaning


def _qualified(name: str, dimension: Dimension | None) -> str | None:
    """`Dead load excl. self-weight`, and `Imposed incl. partitions`."""
    for pattern in (_NOT_THE_PANEL, _WITH_THE_PANEL):
        if (found := pattern.search(name)) and found.start():
            whole, part = (column_meaning(text.strip(" ,-"), "area") for text in (name[: found.start()], found[1]))
            is_own = part in ("self_weight", "own_or_dead_load") or squeezed(found[1]) in ("clt", "panel", "bsp")
            if is_own and whole in ("dead_load", "superimposed_load", "dead_load_with_panel"):
                return "superimposed_load" if pattern is _NOT_THE_PANEL else "dead_load_with_panel"
            if part in ("partitions", "services", "finishes") and pattern is _WITH_THE_PANEL:
                return "finishes" if "finishes" in (whole, part) and whole in ("services", "partitions") else whole
    return None


def _loosely(name: str, dimension: Dimension | None) -> str | None:
    """Without filling words and a final number, or as two names for one thing: `Imposed load qk`, `Span 2`."""
    words = re.findall(r"[^\W_]+", name)
    if len(words) > 8:
        return None
    words = [word for word in words if squeezed(word) not in _FILLING]

    def one(some: list[str]) -> str | None:
        text = " ".join(some)
        return _symbol(text, dimension) or meaning_of(text) or meaning_of(f"{text} load")

    if found := one(words):
        return found
    if (numbered := re.fullmatch(rf"(.+?) ?(?:[1-9]|(?<= )(?:[A-E]|(?i:{SIDES})))", " ".join(words))) and (
        found := one([numbered[1]])
    ):
        return found if found in ("span", "cantilever", "finishes", "remarks", "other") else None
    for cut in range(1, len(words)):
        halves = {one(words[:cut]), one(words[cut:])}
        if halves in ({"finishes", "self_weight"}, {"finishes", "own_or_dead_load"}):
            return "finishes"
        if None not in halves and (
            len(halves) == 1 or halves <= {"dead_load", "superimposed_load", "finishes", "services"}
        ):
            return next(name for name in ("finishes", "services", "superimposed_load", *halves) if name in halves)
    return None


def field_named(header: str) -> tuple[str | None, str | None]:
    """The field and unit of a loosely written name, such as `Dead load [kN/m2]` or `DeadLoad`."""
    name, unit = split_header(header)
    meaning = {"superimposed_load": "dead_load"}.get(found := meaning_of(name) or "", found)
    return (meaning if meaning in FIELDS else None), unit
