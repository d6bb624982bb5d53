"""Puts the outputs into their folder. No input is overwritten, and nothing that a person typed is lost."""

import hashlib
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count, takewhile
from pathlib import Path
from typing import NamedTuple

from cltcheck_connectors.excel.seal import Seal, seal_of, sealed
from cltcheck_connectors.files import FileInUseError, is_open, read_bytes, write_atomically
from cltcheck_engine.errors import InputError

from .tracking import Track, untracked

EARLIER = "earlier"  # the subfolder for workbooks as they were before we updated them
MOST_IN_USE = 20  # files that refuse to be replaced, before we believe that the folder does
_OPEN = "is open in another program; close it before the next run"


class Output(NamedTuple):
    name: str
    make: Callable[[], bytes]
    updates: str = ""  # the SHA-256 of the workbook that was handed back, if this one is its next version
    effort: int = 1  # to make it, beside that of the others


class Saved(NamedTuple):
    paths: list[Path]
    notices: list[str]  # about files that were kept, or that got other names


def save(outputs: Sequence[Output], out: Path, inputs: Sequence[Path], track: Track = untracked) -> Saved:
    """Writes all that it can before it reports any failure."""
    saved, errors = Saved([], []), []
    for output in track(outputs, "Writing results"):
        try:
            _save(output, out, [*inputs, *saved.paths], saved)
        except InputError as error:
            errors.append(str(error))
    if errors:
        written = f"\nWritten: {', '.join(map(str, saved.paths))}" if saved.paths else ""
        raise InputError("\n".join(errors) + written)
    return saved


def _save(output: Output, out: Path, taken: Sequence[Path], saved: Saved) -> None:
    data, usual = output.make(), out / output.name
    present = list(filter(Path.is_file, [usual, *takewhile(Path.exists, _other_names(usual))]))
    handed_back = [path for path in present if output.updates and _sha256(path) == output.updates]
    edited = [path for path in present if path not in handed_back and _holds_edits(path, output)]
    causes: list[str] = []
    for target in chain(handed_back, [usual], _other_names(usual)):
        if target not in handed_back and _is_among(target, taken):
            causes.append(f"{target} is an input or another output, and is never overwritten")
        elif is_open(target):
            causes.append(f"{target} {_OPEN}")
        elif target in edited:
            causes.append(f"{target} holds edits, so it is kept as it is, with its old results")
        else:
            try:
                saved.notices.extend(_replace(target, data, target in handed_back))
                break
            except FileInUseError:
                causes.append(f"{target} {_OPEN}")
                if len(causes) > len(present) + MOST_IN_USE:
                    raise
    saved.paths.append(target)
    saved.notices.extend(f"{cause}. The results are in {target.name}." for cause in causes[:1])
    saved.notices.extend(
        f"The edits in {path} were not read. To use them, give that workbook as an input."
        for path in edited
        if not _is_among(path, taken)
    )


def _other_names(path: Path) -> Iterator[Path]:
    return (path.with_name(f"{path.stem}-{number}{path.suffix}") for number in count(2))


def _is_among(path: Path, others: Sequence[Path]) -> bool:
    return path.exists() and any(path.samefile(other) for other in others if other.exists())


def _sha256(path: Path) -> str:
    """Empty for a file that cannot be read, as one that another program has locked."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return ""


def _is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm")


def _holds_edits(path: Path, output: Output) -> bool:
    """A copy of another workbook's edits may give way to a later copy, but not to a workbook with none."""
    if not _is_workbook(path):
        return False
    seal = seal_of(path)
    return seal in (Seal.BROKEN, Seal.OWN) or (seal == Seal.COPY and not output.updates)


def _replace(target: Path, data: bytes, is_handed_back: bool) -> list[str]:
    """A workbook that might hold anything of a person's is first copied, exactly as it is."""
    notices, seal = [], seal_of(target) if _is_workbook(target) and target.is_file() else Seal.RESULTS
    if seal in (Seal.BROKEN, Seal.RELEASE_1) or (seal == Seal.COPY and not is_handed_back):
        when = time.strftime("%Y%m%d-%H%M%S", time.localtime(target.stat().st_mtime))
        copy = target.parent / EARLIER / f"{target.stem}.{when}-{_sha256(target)[:4]}{target.suffix}"
        write_atomically(copy, read_bytes(target))
        if seal == Seal.BROKEN:
            notices.append(f"{target} has your edits and the new results. As you saved it, it is kept as {copy}.")
    if is_handed_back and seal_of(data) == Seal.COPY:
        data = sealed(data, Seal.OWN)
    write_atomically(target, data)
    return notices
