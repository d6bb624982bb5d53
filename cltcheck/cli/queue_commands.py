"""The commands of the queue. They load the worker's package only when they run."""

import os
from contextlib import AbstractContextManager
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cltcheck_connectors.dotnet.bridge import Bridge
from cltcheck_engine.errors import InputError

from ..exits import DONE, UNUSABLE_INPUT, end_with, say
from ..pipeline.live import as_files
from ..processes import cores, default_jobs
from .arguments import (
    RESULTS,
    Argument,
    Code,
    Colour,
    Dll,
    Gate,
    Methods,
    NationalAnnex,
    Out,
    OutputUnits,
    Pid,
    Previous,
    ProjectFile,
    Timeout,
    Write,
)
from .gate import exit_code

if TYPE_CHECKING:
    from cltcheck_worker.operations import Queue

LOCAL_REDIS = "redis://localhost:6379/0"
OWN_STORE = Path("~/.cltcheck/store")

Broker = Annotated[str, typer.Option(metavar="URL", envvar="CLTCHECK_BROKER", help="Redis; rediss:// for TLS.")]
Store = Annotated[Path, typer.Option(metavar="DIR", envvar="CLTCHECK_STORE", help="The folder that holds the runs.")]
RunId = Annotated[str, typer.Argument(metavar="RUN", help="As submit printed it.")]


def _opened(store: Path, broker: str) -> AbstractContextManager["Queue"]:
    from cltcheck_worker.operations import opened

    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]  # Celery would put another project's broker before ours
    return opened(store, broker)


def worker(
    jobs: Annotated[
        int | None,
        typer.Option("--jobs", "--concurrency", min=1, envvar="CLTCHECK_JOBS", help="Processes; else one a core."),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(min=1, metavar="SECONDS", envvar="CLTCHECK_TIME_LIMIT", help="For one floor.")
    ] = 600,
    only_floors: Annotated[
        bool, typer.Option("--only-floors", envvar="CLTCHECK_ONLY_FLOORS", help="For a machine without the store.")
    ] = False,
    broker: Broker = LOCAL_REDIS,
    store: Store = OWN_STORE,
) -> None:
    """Work on queued runs until stopped."""
    with _opened(store, broker) as queue:
        redis = queue.connect()
        from cltcheck_worker.supervisor import supervise

        supervise(redis, None if only_floors else queue.store, jobs or cores(), time_limit)


def submit(
    inputs: Annotated[list[str], typer.Argument(metavar="INPUT...", help="As for check, or a folder of models.")],
    project: ProjectFile = None,
    code: Code = None,
    annex: NationalAnnex = None,
    methods: Methods = None,
    write: Write = None,
    previous: Previous = None,
    colour: Colour = False,
    units: OutputUnits = None,
    at: Annotated[str | None, typer.Option(metavar="TIME", help="Start then, such as 22:00.")] = None,
    nightly: Annotated[
        str | None, typer.Option(metavar="TIME", help="Check the folder's changed models then, every day.")
    ] = None,
    dll: Dll = None,
    pid: Pid = None,
    timeout: Timeout = Bridge.timeout,
    argument: Argument = "",
    broker: Broker = LOCAL_REDIS,
    store: Store = OWN_STORE,
) -> None:
    """Copy the inputs into the store, queue a run, and print its id."""
    from cltcheck_connectors.project_file import own_annex
    from cltcheck_worker.operations import Order

    previous = previous / "results.json" if previous and previous.is_dir() else previous
    files = {option: path for option, path in {"project": project, "previous": previous}.items() if path}
    options = {"code": code, "methods": methods, "write": write, "colour": colour, "units": units}
    if own := own_annex(project, annex) if (code or "ec5").lower() == "ec5" or annex else None:
        files["annex"] = own
    elif annex:
        options["annex"] = annex
    with _opened(store, broker) as queue, as_files(inputs, Bridge(dll, pid, timeout, argument)) as paths:
        submitted = queue.submit(Order(inputs=paths, files=files, options=options, at=at, every_night=nightly))
    say(*submitted.notices)
    print(submitted.id)


def status(
    run: Annotated[str | None, typer.Argument(help="Only this run.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    broker: Broker = LOCAL_REDIS,
    store: Store = OWN_STORE,
) -> None:
    """List the runs with their progress, time left and failures."""
    from . import queue_views

    with _opened(store, broker) as queue:
        overview = queue.overview(run)
    if as_json:
        queue_views.print_json(overview)
    else:
        queue_views.show_runs(overview, queue.store.folder)
    say(*overview.notices)


def fetch(
    run: RunId,
    out: Out = RESULTS,
    wait: Annotated[bool, typer.Option("--wait", help="Wait until the run has ended.")] = False,
    fail_on: Gate = None,
    broker: Broker = LOCAL_REDIS,
    store: Store = OWN_STORE,
) -> None:
    """Collect the files of a run. The exit codes are those of check."""
    from . import queue_views, terminal

    code = DONE
    with _opened(store, broker) as queue:
        runs = queue.runs(run)
        if wait:
            import_module("cltcheck.pipeline.run")  # its seconds are better spent now than after the wait
            queue_views.follow(queue.wait(runs))
        for one in runs:
            try:
                outcome = queue.collect(one, out if one.id == run else out / one.request.in_group)
                terminal.summarise(outcome)
                code = max(code, exit_code(outcome.results, one.request.inputs, fail_on))
            except (InputError, PermissionError) as error:  # one run does not hold back the others of its folder
                say(f"Error: {error}")
                code = max(code, UNUSABLE_INPUT)
    end_with(code)


def cancel(run: RunId, broker: Broker = LOCAL_REDIS, store: Store = OWN_STORE) -> None:
    """Stop a run, keeping what is done, or end the nightly checks of a folder."""
    with _opened(store, broker) as queue:
        say(*queue.cancel(run))


def resume(run: RunId, broker: Broker = LOCAL_REDIS, store: Store = OWN_STORE) -> None:
    """Go on with a run that was cancelled, failed or lost, or start a scheduled one now."""
    with _opened(store, broker) as queue:
        say(*queue.resume(run))


def prune(
    older_than: Annotated[float, typer.Option(min=0, metavar="DAYS", help="Since the run ended.")] = 30,
    broker: Annotated[str, typer.Option(hidden=True)] = "",  # so that every queue command takes the same flags
    store: Store = OWN_STORE,
) -> None:
    """Delete old runs, and the cached results that only they used."""
    with _opened(store, broker) as queue:
        print(f"Runs deleted: {queue.prune(older_than)}")


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any that is free.")] = 8473,
    store: Store = OWN_STORE,
    broker: Annotated[
        str | None, typer.Option(metavar="URL", help="Redis, to check on the workers; else it checks here.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Processor cores to check with; else all, up to 8.")
    ] = None,
    max_upload: Annotated[float, typer.Option(min=0.001, metavar="MB", help="The limit of one upload.")] = 500,
    browser: Annotated[bool, typer.Option(help="Open the page at the start.")] = True,
) -> None:
    """Serve the page and the HTTP API until stopped. The token is CLTCHECK_TOKEN, or else made and shown."""
    with _opened(store, broker or "") as queue:
        from cltcheck_worker.web.server import Service, serve

        service = Service(host, port, broker, jobs or default_jobs(), round(max_upload * 1e6), browser)
        serve(queue.store, service, lambda line: print(line, flush=True))


COMMANDS = (serve, worker, submit, status, fetch, cancel, resume, prune)
