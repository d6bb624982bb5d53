"""Reads the project file."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, get_args

from cltcheck_engine.building.vocabulary import UNKNOWN, material_named
from cltcheck_engine.checking.basis import make_settings
from cltcheck_engine.codes.table import CODES
from cltcheck_engine.data import table as data_table
from cltcheck_engine.errors import InputError
from cltcheck_engine.inputs.annex import Annex
from cltcheck_engine.inputs.fields import FIELDS, Stated
from cltcheck_engine.inputs.kinds import one_of
from cltcheck_engine.inputs.project import MemberRule, Position, Project, Role, Rule, Waiver
from cltcheck_engine.sections.cassette import parse_cassette
from cltcheck_engine.sections.materials import BASES, Grade, bending_strength_from_boards, find_grade, lamination

from .annexes.reader import annex_file, for_project, read_annex
from .factors import parse_factor
from .files import decode, read_bytes
from .names import field_named, meaning_of, split_header, unknown_key
from .parsing import choice, parse_value, quantity
from .units import parse_quantity, split_quantity

FORMAT = 1
_TOP_KEYS = [
    "format",
    "code",
    "annex",
    "annex_confirmed",
    "vibration",
    "methods",
    "makers",
    "defaults",
    "floors",
    "members",
    "columns",
    "properties",
    "grades",
    "waivers",
    *CODES,
]
_STIFFNESS, _STRENGTH = ("N/m2", 1e7, 5e10, "11000 MPa"), ("N/m2", 5e4, 2e8, "24 MPa")
_LAMINATION = {
    "e0": quantity("N/m2", 1e9, 5e10, "11000 MPa"),
    "bending": quantity(*_STRENGTH),
    "shear": quantity(*_STRENGTH),
    "rolling_shear": quantity(*_STRENGTH),
    "e90": quantity("N/m2", 0, 5e9, "370 MPa"),
    "g": quantity(*_STIFFNESS),
    "g_rolling": quantity(*_STIFFNESS),
}
_GRADE = {
    "bearing": quantity(*_STRENGTH),
    "density": quantity("kg/m3", 100, 1500, "420 kg/m3"),
    "tension": quantity(*_STRENGTH),
    "compression": quantity(*_STRENGTH),
    "flatwise_shear": quantity(*_STRENGTH),
}


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def read_project(
    path: Path | None, code: str | None = None, methods: Sequence[str] | None = None, annex: str | Path | None = None
) -> Project:
    """`code`, `methods` and `annex` come from the caller and outrank the file's."""
    code, own = code and code.strip().lower(), read_annex(str(annex)) if annex else None
    make_settings(code or "ec5", compared=methods or ())
    if path is None:
        return Project(make_settings(code or "ec5", compared=methods or (), annex=own))
    data = _loaded(path)
    with _at(str(path)):
        if not own and "annex" in data and (code or "ec5") == "ec5":
            own = read_annex(str(data["annex"]), path.parent)
        elif own and Path(str(data.get("annex", annex))).name.lower() != own.name.lower():
            data.pop("annex_confirmed", None)  # it is about another annex
        return _project(data, code, methods, own)


def _loaded(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(decode(read_bytes(path)))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f'{path}: not valid TOML: {error}. Text and values with units go in "quotes".') from None


def own_annex(path: Path | None, annex: str | Path | None) -> Path | None:
    """The file of the annex that a run uses, unless that is built in."""
    if annex or not path:
        return annex_file(str(annex)) if annex else None
    return annex_file(str(name), path.parent) if (name := _loaded(path).get("annex")) else None


def _project(data: dict[str, Any], code: str | None, methods: Sequence[str] | None, annex: Annex | None) -> Project:
    for key in data:
        if key in FIELDS:
            raise InputError(f"the key '{key}' belongs under [defaults] or [[floors]]")
    _only(data, _TOP_KEYS)
    if data.get("format", FORMAT) != FORMAT:
        raise InputError(f"format {data['format']} is newer than this cltcheck reads; upgrade it")
    own_code = make_settings(str(data.get("code", "ec5")).lower()).code
    code = code or own_code
    factors = {name: _factors(name, data.get(name, {})) for name in CODES}
    grades = []
    for name, entry in _table(data.get("grades", {}), "grades").items():
        with _at(f"[grades.{name}]"):
            grades.append(_grade(name, _table(entry, "it"), CODES[own_code].grades))
    compared = _names(data, "methods") if methods is None else methods
    deciding = _names(data, "vibration")
    if annex:
        chosen = ("vibration", "vibration_elsewhere") if deciding else ()
        annex = for_project(annex, (*factors[code], *chosen), data.get("annex_confirmed"))
    settings = make_settings(code, deciding, compared, factors[code], grades, _names(data, "makers"), annex)

    with _at("[defaults]"):
        defaults = _stated(_table(data.get("defaults", {}), "it"), settings.grades, code)
    entries = data.get("floors", [])
    if not isinstance(entries, list):
        raise InputError("write each rule under [[floors]], with double brackets")
    rules = []
    for number, entry in enumerate(entries, 1):
        with _at(f"[[floors]] rule {number}"):
            fields = dict(_table(entry, "it"))
            at = _point(fields.pop("at")) if "at" in fields else None
            ids, places = _ids(fields), fields.pop("places", [])
            match = fields.pop("match", None) or fields.pop("id", None) or (at and "*")
            if not ids and (not isinstance(match, str) or not match.strip()):
                raise InputError('it needs match = "text", any part of a name, type or material; "*" fits every slab')
            stated = _stated(fields, settings.grades, code)
            rules.append(Rule("" if ids else str(match), stated, at, _places(ids, places), ids=frozenset(ids)))
    with _at("[columns]"):
        columns = {header: _column(header, name) for header, name in _table(data.get("columns", {}), "it").items()}
    with _at("[properties]"):
        properties = dict(_properties(_table(data.get("properties", {}), "it")))
    waivers, members = tuple(_waivers(data.get("waivers", []))), tuple(_members(data.get("members", [])))
    return Project(settings, defaults, tuple(rules), columns, properties, waivers, members)


def _ids(rule: dict[str, Any]) -> list[str]:
    """Takes them out of the rule."""
    if "ids" not in rule:
        return []
    ids = rule.pop("ids")
    are_texts = isinstance(ids, list) and all(isinstance(one, str) for one in ids)
    if not (are_texts and ids) or "match" in rule or "id" in rule:
        raise InputError('ids must be a list of whole ids, such as ids = ["F1", "F2"], and replaces match')
    return list(ids)


def _places(ids: list[str], raw: Any) -> tuple[tuple[str, Position], ...]:
    try:
        return (
            tuple((name, (x + 0.0, y + 0.0, z + 0.0)) for name, (x, y, z) in zip(ids, raw, strict=True)) if raw else ()
        )
    except (TypeError, ValueError):
        raise InputError("places must hold [x, y, z] in metres for each of the ids; or leave it out") from None


def _point(raw: object) -> tuple[float, float]:
    """`[3.2, 4.5]` in metres, or each with its unit."""
    parts = re.split(r"[,;]", raw) if isinstance(raw, str) else raw
    if not isinstance(parts, list) or len(parts) != 2:
        raise InputError(
            "at must be a point in plan, such as at = [3.2, 4.5], in metres; `match` chooses the storey's slab"
        )
    x, y = (parse_quantity(part, "m", "3.2 m", "m") for part in parts)
    return x, y


def _members(entries: object) -> Iterator[MemberRule]:
    if not isinstance(entries, list):
        raise InputError("write each rule for members under [[members]], with double brackets")
    for number, entry in enumerate(entries, 1):
        with _at(f"[[members]] rule {number}"):
            _only(_table(entry, "it"), ["match", "ids", "role", "material", "weight"])
            ids, match, material = _ids(dict(entry)), entry.get("match", ""), entry.get("material")
            if not ids and (not isinstance(match, str) or not match.strip()):
                raise InputError('it needs match = "text", any part of a name, type or material, or a GlobalId')
            if len(entry) < 2:
                raise InputError("it needs a role, a material or a weight")
            if material is not None and material_named(str(material)) is UNKNOWN:
                kinds = ", ".join(data_table("vocabulary")["materials"])
                raise InputError(f"the material '{material}' is not known; give a weight, or one of {kinds}")
            with _at("role"):
                role = choice(one_of(*get_args(Role)), entry["role"]) if "role" in entry else None
            with _at("weight"):
                weight = _weight(entry["weight"]) if "weight" in entry else ()
        yield MemberRule(match, role, material and str(material), *weight, ids=frozenset(ids))


def _weight(raw: object) -> tuple[float, Any]:
    """In N, and what it is per."""
    if split_quantity(raw)[0] < 0:
        raise InputError(f"'{raw}' is impossible; a weight is not negative")
    for per, unit in (("element", "N"), ("m", "N/m"), ("m2", "N/m2"), ("m3", "N/m3")):
        with suppress(InputError):
            return parse_quantity(raw, unit, "3200 kg"), per
    raise InputError(f'\'{raw}\' is no weight; write it like "3200 kg", "2 kN/m", "0.6 kN/m2" or "700 kg/m3"')


def _waivers(entries: object) -> Iterator[Waiver]:
    if not isinstance(entries, list):
        raise InputError("write each waiver under [[waivers]], with double brackets")
    for number, entry in enumerate(entries, 1):
        with _at(f"[[waivers]] entry {number}"):
            _only(_table(entry, "it"), keys := ["floor", "fingerprint", "reason"])
            floor, fingerprint, reason = (str(entry.get(key, "")).strip() for key in keys)
            if not (floor and reason):
                raise InputError('it needs floor = "its id or name" and reason = "why the failure is accepted"')
        yield Waiver(floor, fingerprint, reason)


def _properties(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """An unquoted `Set.Property` arrives as a table."""
    for name, target in table.items():
        if isinstance(target, dict):
            yield from _properties(target, f"{name}.")
        elif isinstance(target, str) and field_named(target)[0]:
            yield prefix + name, target
        else:
            raise InputError(f"'{name}' must be a field such as \"dead_load [kN/m2]\", not '{target}'")


def _column(header: str, name: object) -> str:
    if not isinstance(name, str) or not (name.lower() == "ignore" or meaning_of(split_header(name)[0])):
        raise InputError(f'\'{header}\' must be a field such as "span [m]", or "id" or "ignore", not \'{name}\'')
    return "ignore" if name.lower() == "ignore" else name


def _table(value: object, name: str) -> Mapping[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{name} must be a table of keys and values")
    return value


def _only(table: Mapping[str, Any], known: list[str]) -> None:
    for key in table:
        if key not in known:
            raise InputError(unknown_key(key, known))


def _names(data: Mapping[str, Any], key: str) -> list[str]:
    value = data.get(key, [])
    names = value.split(",") if isinstance(value, str) else value
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(f'{key} must be a list of names, such as ["hamm"]')
    return [name.strip() for name in names]


def _stated(table: Mapping[str, Any], grades: Sequence[Grade], code: str) -> Stated:
    _only(table, list(FIELDS))
    values = {}
    for key, raw in table.items():
        with _at(key):
            values[key] = parse_value(key, raw)
            if key == "grade":
                find_grade(values[key], CODES[code].grades, grades)
            if key == "cassette":
                parse_cassette(values[key], lambda name: find_grade(name, CODES[code].grades, grades))
    if {"layup", "cassette"} <= values.keys():
        raise InputError("it has both a layup and a cassette; keep one")
    return Stated(**values)


def _factors(code: str, table: object) -> dict[str, float]:
    with _at(f"[{code}]"):
        factors = _table(table, "it")
        _only(factors, list(CODES[code].factors))
        return {key: parse_factor(code, key, value) for key, value in factors.items()}


def _grade(name: str, table: Mapping[str, Any], basis: str) -> Grade:
    _only(table, ["like", "basis", "product", "minor", *_LAMINATION, *_GRADE])
    values: dict[str, float] = {}
    minor: dict[str, float] = {}
    basis, product = str(table.get("basis", basis)), "solid"
    if basis not in BASES:
        raise InputError(f"basis must be one of {', '.join(BASES)}")
    if "like" in table:
        like = find_grade(str(table["like"]), basis)
        basis, product = like.basis, like.product
        values = {key: getattr(like if key in _GRADE else like.major, key) for key in (*_LAMINATION, *_GRADE)}
        minor = {} if like.minor == like.major else {key: getattr(like.minor, key) for key in _LAMINATION}
    cross = _table(table.get("minor", {}), "minor")
    _only(cross, list(_LAMINATION))
    for source, target in ((table, values), (cross, minor)):
        for key, parse in (_LAMINATION | _GRADE).items():
            if key in source:
                with _at(key):
                    target[key] = parse(source[key], None)
    if "bending" not in values and "tension" in values and basis == "en":
        values["bending"] = bending_strength_from_boards(values["tension"])
    if missing := [
        key for key in ("e0", "bending", "shear", "rolling_shear", "bearing", "density") if key not in values
    ]:
        raise InputError(f'it lacks {", ".join(missing)}; give them, or start from a known grade with like = "C24"')
    major = {key: value for key, value in values.items() if key in _LAMINATION}
    return Grade(
        name,
        basis,
        lamination(**major),
        lamination(**major | minor),
        values["bearing"],
        values["density"],
        values.get("tension"),
        values.get("compression"),
        choice(one_of("solid", "glulam", "lvl"), table.get("product", product)),
        values.get("flatwise_shear"),
    )
