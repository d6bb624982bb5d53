"""Copies what is to be checked into the store."""

import shutil
import time
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from cltcheck.pipeline.sources import is_input, require_distinct
from cltcheck_connectors.files import require_readable

from .build import build
from .files import plain_name, publishing, put
from .store import Request, Run, Store, reserve_room


def new_id() -> str:
    return f"{time.strftime('%Y%m%d-%H%M%S')}-{uuid.uuid4().hex[:6]}"


def models_in(folder: Path) -> tuple[list[Path], list[Path]]:
    """The models and schedules, and the files that are passed over. Our own outputs and lock files are."""
    files = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    models = [path for path in files if path.is_file() and is_input(path) and ".checked" not in path.name.lower()]
    return models, [path for path in files if path not in models]


def require_usable(inputs: Sequence[Path]) -> None:
    require_distinct(inputs)
    for path in inputs:
        require_readable(path)
        plain_name(path.name)


def submit(
    store: Store,
    run_id: str,
    inputs: Sequence[Path],
    files: Mapping[str, Path],
    options: Mapping[str, Any],
    due: float = 0.0,
    in_group: str = "",
    records: Mapping[str, object] | None = None,
    **of_service: Any,
) -> Run:
    """`files` are the options that name a file. `records` are further files of the run, by name.

    If the id is taken, that run stays, and the `request` of the one returned is not the one in its folder.
    """
    run, copies = Run(store, run_id), [*(("inputs", path) for path in inputs), *files.items()]
    request = Request(
        build(),
        [plain_name(path.name) for path in inputs],
        {option: plain_name(path.name) for option, path in files.items()},
        dict(options),
        [str(path.absolute()) for folder, path in copies if folder != "previous" and not of_service],
        time.time(),
        due,
        in_group,
        **of_service,
    )
    store.create()
    with publishing(run.folder) as draft:
        for folder, path in copies:
            (draft / folder).mkdir(exist_ok=True)
            _copy(
                path,
                draft / folder / path.name,
                may_link=path.is_relative_to(store.folder / "runs") and bool(of_service),
            )
        for name, record in {"request.json": asdict(request), **(records or {})}.items():
            put(draft / name, record)
        reserve_room(draft)
    if of_service:
        run.request = request
    return run


def _copy(source: Path, target: Path, may_link: bool) -> None:
    """The inputs of a run never change, so its revisions can share them."""
    if may_link:
        with suppress(OSError):  # not every disk has links
            return target.hardlink_to(source)
    shutil.copyfile(source, target)
    return None


def subfolders(models: Sequence[Path]) -> list[str]:
    """For each model's results: its stem, unless another has it too."""
    stems = [path.stem.casefold() for path in models]
    return [path.stem if stems.count(path.stem.casefold()) == 1 else path.name for path in models]
