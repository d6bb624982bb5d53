"""Where the command starts, so that even a library that fails to load ends it with the right code."""

from .exits import in_own_process
from .tuning import collector_paused, keep_freed_memory, one_thread_for_algebra


def _command_line() -> None:
    with collector_paused():
        from .cli import app

    app()


def main() -> None:
    one_thread_for_algebra()
    keep_freed_memory()
    in_own_process(_command_line)


if __name__ == "__main__":
    main()
