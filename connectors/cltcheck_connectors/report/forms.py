"""The lines of the working, for the page to typeset.

Lines that differ only in their numbers share a form, which the report holds once. A line is then the number of its
form and its values in SI. The forms are read from the printed lines, so the report cannot differ from results.json.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from ..words.glosses import (
    SYMBOL_IN_WORDS,
    Gloss,
    gloss_of_formula,
    gloss_of_words,
    parsed,
    symbols_in,
    with_products,
)
from ..words.unit_systems import Unit
from ..words.working_units import UNITS, name_in_check, name_of_si, shown_unit
from .mathml import Node, Typesetter, symbol

Form = dict[str, Any]

_NUMBER = r"-?(?:\d+\.?\d*(?:e[+-]\d+)?|inf|nan)"
_NAME = re.compile(r"(\b[A-Za-z_]\w*)")
_SI = "|".join(re.escape(si) for si in sorted({scale.si for scale in UNITS.values()} - {""}, key=len, reverse=True))
# In words: a number with its unit, a count such as `3 modes`, or the result at the end of the line.
_QUANTITY = re.compile(rf"(?<= )({_NUMBER})(?= (?:{_SI})(?![\w/*])|$| [a-z]+s(?:,| =))")
_SLOT = "\0"
_SLOT_AND_UNIT = re.compile(rf"{_SLOT}(?: ({_SI})(?![\w/*]))?")
_POWERS = str.maketrans("234", "²³⁴")


def typeset_unit(name: str) -> str:
    raised = re.sub(r"(?<=[a-z])[234]", lambda power: power[0].translate(_POWERS), name)
    return raised.replace("*", "·").replace("1.75", "¹·⁷⁵")


class _FormulaReader(NamedTuple):
    """Finds the values in a formula's numbers."""

    form: int
    pattern: re.Pattern[str]


def _pattern(expression: str, names: Sequence[str]) -> re.Pattern[str]:
    """With a group for the first use of each name. A named constant keeps its name among the numbers."""
    parts, seen = [], set()
    for part in _NAME.split(expression):
        if part in names:
            parts.append(f"(?:{_NUMBER}|{part})" if part in seen else f"({_NUMBER}|{part})")
            seen.add(part)
        else:
            parts.append(re.escape(part))
    return re.compile("".join(parts))


class Forms:
    """Those of one report."""

    def __init__(self, us: bool) -> None:
        self.forms: list[Form] = []
        self._us = us
        self._readers: dict[tuple[str, str, str, bool], _FormulaReader | None] = {}
        self._phrases: dict[tuple[str, bool], int] = {}
        self.read = lru_cache(maxsize=8192)(self._read)  # half of all lines come again

    def _read(self, line: str, check_unit: str) -> tuple[int, list[str]]:
        """The number of its form, and its values."""
        parts, of_moments = line.split(" = "), check_unit == "N*m/m"
        if len(parts) == 4:
            name, expression, numbers, outcome = parts
            result, _, unit = outcome.partition(" ")
            key = name, expression, unit, of_moments
            if key not in self._readers:
                self._readers[key] = self._formula(name, with_products(expression), unit, check_unit)
            if (reader := self._readers[key]) and (found := reader.pattern.fullmatch(numbers)):
                return reader.form, [*found.groups(), result]
        pieces = _QUANTITY.split(line)
        phrase = _SLOT.join(pieces[::2])
        if (phrase, of_moments) not in self._phrases:
            self._phrases[phrase, of_moments] = self._added(self._words(phrase, gloss_of_words(line), check_unit))
        return self._phrases[phrase, of_moments], pieces[1::2]

    def _added(self, form: Form) -> int:
        if form not in self.forms:
            self.forms.append(form)
        return self.forms.index(form)

    def _slot(self, number: int, unit_name: str, in_si: bool = False) -> Node:
        unit = Unit(UNITS[unit_name].si, 1.0) if in_si else shown_unit(unit_name, self._us)
        return ["slot", number, unit.size, typeset_unit(unit.name)]

    def _formula(self, name: str, expression: str, unit: str, check_unit: str) -> _FormulaReader | None:
        """None if it cannot be typeset. With a symbol that has no entry, all its numbers stay in SI."""
        gloss = gloss_of_formula(name, expression)
        try:
            tree = parsed(expression)
            letters = Typesetter(lambda one: _spelt(one, gloss)).row(tree)
        except SyntaxError:
            return None
        names = sorted(symbols_in(tree), key=_NAME.findall(expression).index)
        units = {
            one: name_in_check(gloss.symbols[one].unit, check_unit) for one in (*names, name) if one in gloss.symbols
        }
        in_si = gloss.is_fitted or len(units) < len({*names, name})
        numbers = Typesetter(lambda one: self._slot(names.index(one), units.get(one, ""), in_si)).row(tree)
        results = (
            [self._slot(len(names), units[name])] if name in units else [["slot", len(names), 1.0, typeset_unit(unit)]]
        )
        if in_si and results[0][2] != 1:
            results.insert(0, self._slot(len(names), units[name], in_si))
        # A formula that only renames a value needs no numbers.
        sides = [letters, *([] if expression in names else [numbers]), *([result] for result in results)]
        form = {
            "symbol": _spelt(name, gloss),
            "sides": sides,
            "legend": _legend([name, *names], gloss),
            "fitted": gloss.is_fitted,
        }
        return _FormulaReader(self._added(form), _pattern(expression, names))

    def _words(self, phrase: str, gloss: Gloss, check_unit: str) -> Form:
        name, equals, rest = phrase.partition(" = ")
        if not equals or " " in name:
            name, rest = "", phrase
        words: list[str | Node] = []
        names = [name] if name else []
        if gloss.typeset and phrase.startswith(gloss.typeset[0]):
            tree = parsed(gloss.typeset[1])
            words.append(["mrow", *Typesetter(lambda one: _spelt(one, gloss)).row(tree)])
            names += symbols_in(tree)
            rest = phrase.removeprefix(gloss.typeset[0])
        pieces = _SLOT_AND_UNIT.split(rest)
        for i, (text, si) in enumerate(zip(pieces[::2], pieces[1::2], strict=False)):
            words += _with_symbols(text, gloss)
            unit = name_of_si(si or "") or ""
            own = name_in_check(gloss.symbols[name].unit, check_unit) if name in gloss.symbols else unit
            words.append(self._slot(i, own if text.endswith("= ") and UNITS[own].si == UNITS[unit].si else unit))
        words += _with_symbols(pieces[-1], gloss)
        names += SYMBOL_IN_WORDS.findall(" ".join(pieces[::2]))
        return {"symbol": name and _spelt(name, gloss), "words": words, "legend": _legend(names, gloss)}


def _spelt(name: str, gloss: Gloss) -> Node:
    return symbol((gloss.symbols[name].spelling if name in gloss.symbols else "") or name)


def _with_symbols(text: str, gloss: Gloss | None = None) -> list[str | Node]:
    """In a line, its known symbols are typeset. In a meaning, which has no gloss, only those that are not plain."""
    parts: list[str | Node] = []
    end = 0
    for found in SYMBOL_IN_WORDS.finditer(text):
        if found[0] in gloss.symbols if gloss else not found[0].isalpha() or found[0].islower():
            parts += [text[end : found.start()], _spelt(found[0], gloss) if gloss else symbol(found[0])]
            end = found.end()
    return [part for part in (*parts, text[end:]) if part]


def _legend(names: Sequence[str], gloss: Gloss) -> list[list[Any]]:
    """Each symbol or group of constants, and its meaning."""
    known = [name for name in dict.fromkeys(names) if name in gloss.symbols]
    legend = [[_spelt(name, gloss), _with_symbols(gloss.symbols[name].text)] for name in known]
    return legend + [[["mn", ", ".join(key.split())], _with_symbols(text)] for key, text in gloss.constants.items()]
