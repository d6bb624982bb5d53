"""The commands that check on this machine. Each imports what it needs, so that --help is instant."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from cltcheck_connectors.dotnet.bridge import Bridge, is_live
from cltcheck_engine.errors import InputError

from ..exits import end_with
from ..processes import default_jobs
from ..tuning import collector_paused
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


def check(
    inputs: Annotated[
        list[str],
        typer.Argument(
            metavar="INPUT...",
            help="Models (IFC, SAF, snapshot, csi:etabs), a schedule (xlsx, xls, xlsb, ods, CSV), or both.",
        ),
    ],
    project: ProjectFile = None,
    code: Code = None,
    annex: NationalAnnex = None,
    methods: Methods = None,
    out: Out = RESULTS,
    write: Write = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Processor cores to use where that pays; else all, up to 8.")
    ] = None,
    fail_on: Gate = None,
    previous: Previous = None,
    colour: Colour = False,
    units: OutputUnits = None,
    dll: Dll = None,
    pid: Pid = None,
    timeout: Timeout = Bridge.timeout,
    argument: Argument = "",
) -> None:
    """Check every CLT floor. Exit 0: done; 1: --fail-on met; 2: unusable input, or no CLT floor; 3: it crashed."""
    with collector_paused():
        from ..pipeline.run import Options, run
        from . import terminal

    options = Options(
        project=project,
        code=code,
        annex=annex,
        methods=methods,
        out=out,
        write=write,
        jobs=jobs or default_jobs(),
        bridge=Bridge(dll, pid, timeout, argument),
        previous=previous,
        colour=colour,
        units=units,
        owns_process=True,
    )
    with collector_paused(), terminal.progress() as track:
        outcome = run(inputs, options, track)
    terminal.summarise(outcome)
    end_with(exit_code(outcome.results, inputs, fail_on))


def diff(
    old: Annotated[Path, typer.Argument(help="The earlier results.json, or its folder.")],
    new: Annotated[Path, typer.Argument(help="The later one.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """List the floors that are new, fixed, worse or removed."""
    import json
    from dataclasses import asdict

    from cltcheck_connectors.results_json import read_results
    from cltcheck_engine.review.changes import changes_between

    from . import terminal

    changes = changes_between(read_results(old).floors, read_results(new).floors)
    if as_json:
        print(json.dumps({"format": 1, "changes": list(map(asdict, changes))}, indent=1))
    else:
        terminal.show_changes(changes, len(changes))


def init(
    model: Annotated[
        str | None, typer.Argument(help="A model, a schedule, or the name of a new .xlsx, .csv or .ids.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The file to write, if not cltcheck.toml.")] = None,
    code: Code = None,
    dll: Dll = None,
    pid: Pid = None,
    timeout: Timeout = Bridge.timeout,
    argument: Argument = "",
) -> None:
    """Write a project file for the slab types of a model or the columns of a schedule, a blank schedule, or our IDS."""
    from cltcheck_connectors.excel.blank import blank_schedule
    from cltcheck_connectors.files import write_atomically

    from ..pipeline.live import as_files
    from ..pipeline.reading import project_template
    from ..pipeline.sources import is_model

    if model and Path(model).suffix.lower() == ".ids":
        target, content = Path(model), files("cltcheck_connectors.ifc").joinpath("cltcheck.ids").read_bytes()
        next_step = "It says what a model needs for a run with no assumptions."
    elif model and (is_model(Path(model)) or Path(model).is_file()):
        with as_files([model], Bridge(dll, pid, timeout, argument)) as (file,):
            target, content = out or Path(), project_template(file, code).encode()
        target = target / "cltcheck.toml" if target.is_dir() else target
        next_step = f"Edit it, then run: cltcheck check {model} --project {target}"
    else:
        target = Path(model or out or "schedule.xlsx")
        if target.suffix.lower() not in (".xlsx", ".csv"):
            raise InputError(f"{target}: a blank schedule is written as .xlsx or .csv.")
        content, next_step = (
            blank_schedule(target.suffix.lower() == ".xlsx"),
            f"Fill it, then run: cltcheck check {target}",
        )
    if target.exists():
        raise InputError(f"{target}: the file exists and is kept. Delete it, or choose another name.")
    write_atomically(target, content)
    print(f"Wrote {target}. {next_step}")


def snapshot(
    source: Annotated[str, typer.Argument(help="csi:etabs, csi:sap2000, csi:safe or dotnet:ASSEMBLY.dll.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="If not <model>.snapshot.json.")] = None,
    dll: Dll = None,
    pid: Pid = None,
    timeout: Timeout = Bridge.timeout,
    argument: Argument = "",
) -> None:
    """Save the model of a running program as a file that check and submit take on any machine."""
    from cltcheck_connectors.files import write_atomically

    from ..pipeline.live import snapshot_of

    if not is_live(source) or (out and not out.is_dir() and out.suffix.lower() != ".json"):
        raise InputError("A snapshot is made of a program, such as csi:etabs, and is saved as .json.")
    name, data = snapshot_of(source, Bridge(dll, pid, timeout, argument))
    write_atomically(target := out if out and not out.is_dir() else (out or Path()) / name, data)
    print(f"Wrote {target}")


COMMANDS = (check, diff, init, snapshot)
