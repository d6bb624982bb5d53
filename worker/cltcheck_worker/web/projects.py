"""The project file of a run of the service: the one that was uploaded, and the edits since, as ordinary TOML."""

from collections.abc import Mapping, MutableMapping, Sequence
from typing import Any, NamedTuple

import tomlkit
from tomlkit.exceptions import TOMLKitError

from cltcheck_connectors.annexes.reader import BUILT_IN
from cltcheck_engine.errors import InputError

NAME = "cltcheck.toml"
LISTS = ("floors", "members", "waivers")  # an edit adds to these; any other key it sets
_ON_ONE_LINE = 3  # ids


class Edit(NamedTuple):
    number: int  # of the revision that made it
    label: str
    text: str = ""  # its rules and waivers
    settings: Mapping[str, Any] = {}  # its other keys
    has_inputs: bool = False  # it brought other models or schedules


def parsed(text: str) -> tomlkit.TOMLDocument:
    try:
        return tomlkit.parse(text)
    except (TOMLKitError, RecursionError) as error:
        raise InputError(f'{NAME}: not valid TOML: {error}. Text and values with units go in "quotes".') from None


def edit_of(number: int, label: str, statements: Mapping[str, Any], has_inputs: bool) -> Edit:
    """`statements` have the keys of a project file."""
    blocks = []
    try:
        for key in LISTS:
            entries = statements.get(key, [])
            if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
                raise InputError(f"{key} must be a list of rules")
            blocks += [_block(key, entry) for entry in entries]
        settings = {key: value for key, value in statements.items() if key not in LISTS}
        tomlkit.dumps(settings)
    except (TOMLKitError, TypeError, ValueError) as error:
        raise InputError(f"A value cannot be written in a project file ({error}).") from None
    comment = "".join(letter if letter.isprintable() else " " for letter in label)
    return Edit(number, label, f"# {comment}\n" + "\n".join(blocks) if blocks else "", settings, has_inputs)


def _block(key: str, entry: Mapping[str, Any]) -> str:
    """What it states comes first, and long lists of ids last."""
    lines = [f"[[{key}]]"]
    for name in sorted(entry, key=lambda name: name in ("ids", "places")):
        if isinstance(value := entry[name], dict):
            raise InputError(f"{name} must be a value, not a table")
        if isinstance(value, list) and len(value) > _ON_ONE_LINE:
            text = "[\n" + "".join(f"  {_value(one)},\n" for one in value) + "]"
        else:
            text = _value(value)
        lines.append(f"{tomlkit.key(name).as_string()} = {text}")
    return "\n".join(lines) + "\n"


def _value(value: Any) -> str:
    return f"[{', '.join(map(_value, value))}]" if isinstance(value, list) else str(tomlkit.item(value).as_string())


class Composed(NamedTuple):
    text: str
    has_own_annex: bool


def composed(base: str, edits: Sequence[Edit], own_annex: str | None) -> Composed:
    """`own_annex` is the name of an annex that was uploaded. No other file can be named."""
    document = parsed(base)
    for edit in edits:
        _set_basis(document, edit.settings)
        _merge(document, edit.settings)
    if (annex := document.get("annex")) is not None and str(annex).lower() not in BUILT_IN and annex != own_annex:
        raise InputError(
            f"The annex '{annex}' is neither built in ({', '.join(BUILT_IN)}) nor uploaded. "
            "The service reads no file that a project names; upload it with the models."
        )
    parts = tomlkit.dumps(document), *(edit.text for edit in edits)
    return Composed("\n".join(part.rstrip() + "\n" for part in parts if part.strip()), annex == own_annex is not None)


def _set_basis(document: tomlkit.TOMLDocument, settings: Mapping[str, Any]) -> None:
    """Another code or annex outranks the file's, as it does on the command line."""
    code = str(settings.get("code", "")).lower()
    if code and code != str(document.get("code", "ec5")).lower():
        if document.get("grades"):
            raise InputError(
                f"The project file defines grades for another code than {code}; change its code, and check them."
            )
        if code != "ec5":
            document.pop("annex", None)
            document.pop("annex_confirmed", None)
    if "annex" in settings and document.get("annex", settings["annex"]) != settings["annex"]:
        document.pop("annex_confirmed", None)


def _merge(table: MutableMapping[str, Any], values: Mapping[str, Any]) -> None:
    for key, value in values.items():
        if isinstance(value, dict) and isinstance(table.get(key), dict):
            _merge(table[key], value)
        else:
            table[key] = value
