"""Our own child processes: how many there may be, and what each does first."""

import os
import signal
import sys
import threading

MOST_BY_DEFAULT = 8  # each may need some hundred megabytes
CAN_FORK = sys.platform == "linux"  # macOS has fork too, but its libraries do not survive it


class ProcessDiedError(RuntimeError):
    def __str__(self) -> str:
        return "one of cltcheck's processes died, perhaps as memory ran out. Try again with --jobs 1"


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def default_jobs() -> int:
    return min(cores(), MOST_BY_DEFAULT)


def end_with_parent() -> None:
    """Also leaves Ctrl+C to the parent."""
    from multiprocessing import parent_process

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
