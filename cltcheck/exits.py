"""How a command ends. Code 1 means that floors met --fail-on, and nothing else may end with it."""

import atexit
import io
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from cltcheck_engine.errors import InputError

from .processes import ProcessDiedError

DONE, FLOORS_BARRED, UNUSABLE_INPUT, CRASHED, INTERRUPTED = 0, 1, 2, 3, 130


class _End(BaseException):
    """Passes through Typer, which has uses of its own for code 1."""

    def __init__(self, code: int) -> None:
        self.code = code


def end_with(code: int) -> NoReturn:
    raise _End(code)


def say(*lines: str) -> None:
    """On the error stream, which leaves the output to what a script reads."""
    from cltcheck_connectors.words.display import printable

    for line in lines:
        print(printable(line), file=sys.stderr)


def guarded(command: Callable[[], object]) -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page cannot print every name
    code: str | int | None = CRASHED
    try:
        command()
        code = DONE
    except _End as end:
        code, _unfreed = end.code, end  # it holds the results, and freeing many takes longer than leaving
    except SystemExit as end:
        code = CRASHED if end.code == FLOORS_BARRED else end.code
    except KeyboardInterrupt:
        code = INTERRUPTED
    except InputError as error:
        code = UNUSABLE_INPUT
        say(f"Error: {error}")
    except MemoryError:
        print("Error: cltcheck ran out of memory. Close other programs, or check the inputs in parts.", file=sys.stderr)
    except ProcessDiedError as error:
        print(f"Error: {error}.", file=sys.stderr)
    except Exception as error:
        traceback.print_exc()
        print(f"Error: {_advice(error)}", file=sys.stderr)
    finally:
        sys.exit(code)  # even if there is no memory left to say why


def in_own_process(command: Callable[[], object]) -> NoReturn:
    """OpenBLAS ends the process with code 1 when it gets no memory, and Python never hears of it.

    So C's own way out is made to give our code for a crash, and an orderly end leaves just before that.
    """
    ends = [SystemExit(CRASHED)]
    if sys.platform == "linux":
        import ctypes

        libc = ctypes.CDLL(None)
        libc["__cxa_atexit"](libc._exit, ctypes.c_void_p(CRASHED), None)
        atexit.register(lambda: _leave(ends[-1].code))  # registered first, so it runs last
    try:
        guarded(command)
    except SystemExit as end:
        ends.append(end)
        raise


def _leave(code: object) -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()
    os._exit(code if isinstance(code, int) else CRASHED if code else DONE)


def _advice(error: Exception) -> str:
    cause = f"{type(error).__name__}: {error}"
    if isinstance(error, ImportError):
        return f"a library could not be loaded ({cause}). Install cltcheck again, in a new environment."
    return f"cltcheck stopped on an unexpected error ({cause}). Please report it, with the lines above."
