"""From a multipart form to an order. Nothing in it can name a file or a program of the server."""

import re
import shutil
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from starlette.datastructures import FormData, UploadFile

from cltcheck.pipeline.sources import SOURCES
from cltcheck_connectors.files import decode
from cltcheck_engine.errors import InputError

from .runs import Asked

LARGEST_PROJECT = 5_000_000  # bytes
LONGEST_NAME = 150  # bytes; the outputs' names are longer, and disks take 255
SUFFIXES = tuple(dict.fromkeys(one for kind in SOURCES.values() for one in (*kind.suffixes, *kind.other_suffixes)))
_FIELDS = ("files", "project", "annex", "code", "methods", "at", "label")
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$) *(\.|$)")  # on Windows


def safe_name(name: str | None) -> str:
    """Refuses what is no plain file name on every system. With a colon, it could be read as a program to run."""
    is_plain = name and name.isprintable() and not re.search(r'[<>:"/\\|?*]|^[. ]|[. ]$', name)
    if not (name and is_plain) or _DEVICE.match(name) or len(name.encode()) > LONGEST_NAME:
        raise InputError(f"{name!r} cannot be used as the name of an upload; rename the file.")
    return name


def order_of(form: FormData, folder: Path) -> Asked:
    """Its files are saved in the folder. A project file or an annex may come among `files` too."""
    for key in form:
        if key not in _FIELDS:
            raise InputError(f"The field '{key}' is not known; there are {', '.join(_FIELDS)}.")
    inputs, projects, annexes = list[Path](), list[str](), list[Path]()
    texts = {key: value for key, value in form.multi_items() if isinstance(value, str) and value.strip()}
    if "files" in texts:
        raise InputError("files must be uploaded files. The service opens no file or program that a request names.")
    projects += [texts["project"]] if "project" in texts else []
    for number, (key, upload) in enumerate(form.multi_items()):
        if isinstance(upload, str) or not (upload.filename or upload.size):  # a browser sends an empty choice too
            continue
        path = _saved(upload, folder / str(number))
        if key == "annex" or (key == "files" and _is_toml(path) and _is_annex(path)):
            annexes.append(path if _is_toml(path) else path.rename(path.with_name("annex.toml")))
        elif key == "project" or (key == "files" and _is_toml(path)):
            projects.append(_text_of(path))
        elif key == "files" and path.name.lower().endswith(SUFFIXES):
            inputs.append(path)
        else:
            raise InputError(f"{path.name} is no model or schedule. Upload {', '.join(SUFFIXES)}, or a project file.")
    if len(projects) > 1 or len(annexes) > 1:
        raise InputError("A run takes one project file and one annex; join them, or leave one out.")
    statements: dict[str, Any] = {key: texts[key].strip() for key in ("code", "annex") if key in texts}
    if "methods" in texts:
        statements["methods"] = [name.strip().lower() for name in texts["methods"].split(",") if name.strip()]
    return Asked(
        inputs, "".join(projects), next(iter(annexes), None), statements, texts.get("at"), texts.get("label", "")
    )


def _saved(upload: UploadFile, folder: Path) -> Path:
    path = folder / safe_name(upload.filename)
    folder.mkdir()
    with path.open("wb") as file:
        shutil.copyfileobj(upload.file, file)
    return path


def _is_toml(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def _text_of(path: Path) -> str:
    if path.stat().st_size > LARGEST_PROJECT:
        raise InputError(f"{path.name}: a project file or an annex has at most {LARGEST_PROJECT // 10**6} MB.")
    return decode(path.read_bytes())


def _is_annex(path: Path) -> bool:
    """Only an annex has a title, or is like another."""
    with suppress(tomllib.TOMLDecodeError, RecursionError):
        return not {"title", "like"}.isdisjoint(tomllib.loads(_text_of(path)))
    return False
