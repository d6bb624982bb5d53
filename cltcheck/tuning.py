"""Settings of a whole process that make it quicker. Only for processes that are ours: never the API's caller's."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def one_thread_for_algebra() -> None:
    """The matrices are small, so threads only get in each other's way, most of all with several processes."""
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"  # for libraries that are still to load
    if "numpy" in sys.modules:
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)


def keep_freed_memory() -> None:
    """Each plate takes and frees many megabytes, and glibc would hand them back and fetch them again page by page."""
    trim_threshold, mmap_threshold = -1, -3
    _tell_glibc("mallopt", trim_threshold, 128 << 20)
    _tell_glibc("mallopt", mmap_threshold, 16 << 20)


def return_freed_memory() -> None:
    """For when no more plates will come. Python's own objects cannot use it."""
    _tell_glibc("malloc_trim", 0)


def _tell_glibc(function: str, *arguments: int) -> None:
    if sys.platform == "linux":
        import ctypes

        if found := getattr(ctypes.CDLL(None), function, None):
            found(*arguments)


def tune_pool_process() -> None:
    """It lives only as long as its run."""
    one_thread_for_algebra()
    keep_freed_memory()
    gc.disable()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Results hold no cycles, and searching them for some again and again takes a quarter of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():
            # Files the new objects with the old ones unsearched.
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()
