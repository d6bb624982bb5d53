"""The text of an IFC file (ISO 10303-21): made safe for the parser, and edited without disturbing the rest."""

import io
import re
import zipfile
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import ifcopenshell

from cltcheck_engine.errors import InputError

from ..files import LARGEST_FILE, decode

_STRING_OR_COMMENT = r"'[^']*'|/\*.*?\*/"
_SCHEMA = re.compile(r"(FILE_SCHEMA\s*\(\s*\(\s*')([^']*)", re.IGNORECASE)
_ENTITY = re.compile(r"(\s*#\d+\s*=\s*(\w+)\s*)(\((?:[^;']++|'[^']*')*+;)")
_SCHEMAS = {"IFC2X3": "IFC2X3", "IFC4": "IFC4", "IFC4X3": "IFC4X3_ADD2"}


def model_text(path: Path, data: bytes) -> str:
    """The model as ASCII. IfcOpenShell drops other bytes in silence and opens half a file without complaint."""
    if data.startswith(b"PK\x03\x04"):
        data = _unzipped(path, data)
    text = decode(data).lstrip()
    if not text:
        raise InputError(f"{path}: the file is empty. Export or copy the model again.")
    if not re.match(r"(?:/\*.*?\*/\s*)*ISO-10303-21\s*;", text, re.DOTALL):
        kind = (
            "ifcXML or other XML" if text.startswith("<") else "a Git LFS pointer" if "git-lfs" in text[:80] else None
        )
        cause = f"it is {kind}" if kind else "it does not start with ISO-10303-21"
        raise InputError(f"{path}: not an IFC file ({cause}). Export the model as .ifc (IFC2X3, IFC4 or IFC4X3).")
    if "END-ISO-10303-21" not in text[-4096:]:
        raise InputError(f"{path}: the file is truncated (END-ISO-10303-21 is missing). Export or copy it again.")
    found = _SCHEMA.search(text)
    schema = _SCHEMAS.get(found[2].upper().partition("_")[0]) if found else None
    if found is None or schema is None:
        name = found[2] if found else "none"
        raise InputError(f"{path}: its schema ({name}) is not supported. Export as IFC2X3, IFC4 or IFC4X3.")
    return escape_non_ascii(_without_asterisks(text[: found.start(2)] + schema + text[found.end(2) :], schema))


def _unzipped(path: Path, data: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            models = [name for name in archive.namelist() if name.lower().endswith(".ifc") and not _is_mac_extra(name)]
            if len(models) == 1:
                if archive.getinfo(models[0]).file_size > LARGEST_FILE:
                    raise InputError(f"{path}: it unpacks to over {LARGEST_FILE // 10**9} GB. Export it in parts.")
                return archive.read(models[0])
    except (zipfile.BadZipFile, RuntimeError, OSError) as error:
        raise InputError(f"{path}: the zip archive is damaged or truncated ({error}). Copy it again.") from None
    raise InputError(f"{path}: not an IFC file (a zip archive with {len(models)} models in it). Give one .ifc file.")


def _is_mac_extra(name: str) -> bool:
    return name.startswith("__MACOSX/") or name.rpartition("/")[2].startswith("._")


def _without_asterisks(text: str, schema: str) -> str:
    """Some exporters write * for an unset attribute. It belongs to derived ones, and hides geometry from the kernel."""

    @cache
    def derived(name: str) -> tuple[bool, ...]:
        with suppress(RuntimeError, AttributeError):  # no such entity
            return tuple(ifcopenshell.schema_by_name(schema).declaration_by_name(name).derived())
        return ()

    def mended(entity: re.Match[str]) -> str:
        flags, depth, index, parts = derived(entity[2]), 0, 0, []
        for token in re.findall(r"'[^']*'|[(),*]|[^'(),*]+", entity[3]):
            depth += (token == "(") - (token == ")")
            index += token == "," and depth == 1
            parts.append("$" if token == "*" and index < len(flags) and not flags[index] else token)
        return entity[1] + "".join(parts)

    parts: list[str] = []
    done = 0
    for star in re.finditer(r"\*(?=\s*[,)])", text):
        if star.start() >= done and (entity := _ENTITY.match(text, text.rfind("\n", done, star.start()) + 1 or done)):
            parts += text[done : entity.start()], mended(entity)
            done = entity.end()
    return "".join([*parts, text[done:]])


def escape_non_ascii(text: str) -> str:
    def escaped(run: re.Match[str]) -> str:
        if max(run[0]) > "\uffff":
            return f"\\X4\\{run[0].encode('utf-32-be', 'replace').hex().upper()}\\X0\\"
        return f"\\X2\\{run[0].encode('utf-16-be', 'replace').hex().upper()}\\X0\\"

    return text if text.isascii() else re.sub("[^\x00-\x7f]+", escaped, text)


def string(text: str) -> str:
    plain = re.sub("[\x00-\x1f\x7f]", " ", text).replace("\\", "\\\\").replace("'", "''")
    return f"'{escape_non_ascii(plain)}'"


def real(value: float) -> str:
    mantissa, e, exponent = f"{value:.8G}".partition("E")
    return (mantissa if "." in mantissa else f"{mantissa}.") + e + exponent


def highest_id(text: str) -> int:
    """Among references too: a new entity must not give meaning to a dangling one."""
    highest, step = max(map(int, re.findall(r"#(\d{1,9})\s*=", text[-4096:])), default=0), 1 << 20
    # The last is nearly always the highest, so the pattern skips those that start lower.
    first, more = str(highest)[0], len(str(highest)) - 1
    pattern = re.compile(rf"#(?=[{first}-9]|\d{{{more + 2}}})(\d{{{more + 1},9}})\s*[=,)]")
    parts = (pattern.findall(text, start, start + step + 1000) for start in range(0, len(text), step))
    return max([highest, *(max(map(int, part), default=0) for part in parts)])


def edited(text: str, remove: Collection[int], append: Sequence[str]) -> str:
    """The file without some entities and with others at the end. Every other character stays as it is."""
    if remove:
        entity = rf"#(\d+)\s*=(?:[^;'/]++|{_STRING_OR_COMMENT}|/)*+;(?:\r?\n)?"
        text = re.sub(
            rf"{entity}|{_STRING_OR_COMMENT}",
            lambda found: "" if found[1] and int(found[1]) in remove else found[0],
            text,
            flags=re.DOTALL,
        )
    if not append:
        return text
    end = text.rindex("ENDSEC", 0, text.rindex("END-ISO-10303-21"))
    newline = "\r\n" if "\r\n" in text[:4096] else "\n"
    return "".join([text[:end], *(line + newline for line in append), text[end:]])


class NewEntities:
    def __init__(self, first_id: int) -> None:
        self.lines: list[str] = []
        self._first_id = first_id

    def add(self, ifc_class: str, *attributes: str) -> str:
        reference = f"#{self._first_id + len(self.lines)}"
        self.lines.append(f"{reference}={ifc_class}({','.join(attributes)});")
        return reference
