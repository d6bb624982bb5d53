"""Installs the built wheel into empty environments, and does each extra's job there as the manual tells a user to.

The tests cannot show a missing dependency, as pytest and the other extras bring packages of their own.

    python .ci/installed.py [base] [worker] [dotnet] [web] [lowest]
"""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import tomllib
import venv
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LONGEST_JOB = 240  # s


class Install:
    """A new environment with nothing but the wheel and what it asks for, and a user's folder with the samples."""

    def __init__(self, folder: Path, wheel: Path, extras: str = "", pins: list[str] | None = None) -> None:
        self.folder = folder
        venv.create(folder / "venv")
        shutil.copytree(ROOT / "samples", folder / "samples")
        pip = [
            sys.executable,
            "-m",
            "pip",
            "--python",
            folder / "venv" / "bin" / "python",
            "install",
            "-q",
            "--no-compile",
        ]
        subprocess.run([*pip, f"{wheel}[{extras}]" if extras else wheel, *(pins or ())], check=True)
        self.variables = {
            "PATH": os.pathsep.join([str(folder / "venv" / "bin"), os.environ["PATH"]]),
            "HOME": str(folder),
        }

    def type(self, commands: str) -> None:
        """Whatever the commands leave running in the background is ended with them."""
        line = ["bash", "-euo", "pipefail", "-c", commands]
        with (self.folder / "log").open("w+") as log:
            shell = subprocess.Popen(
                line, cwd=self.folder, env=self.variables, stdout=log, stderr=log, start_new_session=True
            )
            try:
                with suppress(subprocess.TimeoutExpired):
                    shell.wait(LONGEST_JOB)
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(shell.pid, signal.SIGKILL)
            if shell.wait() != 0:
                log.seek(0)
                sys.exit(f"These commands failed in {self.folder.name}:\n{commands}\n{log.read()}")

    def floors(self, out: str) -> list[dict[str, object]]:
        floors: list[dict[str, object]] = json.loads((self.folder / out / "results.json").read_bytes())["floors"]
        crashed = [floor["reason"] for floor in floors if "unexpected error" in str(floor["reason"])]
        require(bool(floors) and not crashed, f"{out} has no floors, or some that crashed: {crashed}")
        return floors


def require(holds: bool, fault: str) -> None:
    if not holds:
        sys.exit(f"Installed from the wheel: {fault}")


def check_samples(install: Install) -> None:
    install.type(
        """
        cltcheck check samples/building.ifc --methods all
        cltcheck check samples/building.ifc cltcheck-results/building.checked.xlsx --out again
        cltcheck diff cltcheck-results again
        cltcheck check samples/schedule.csv --out metric
        cltcheck check samples/schedule-us.csv --code nds --out us
        cltcheck init samples/building.ifc && cltcheck init needs.ids && cltcheck init blank.xlsx
        cltcheck size --span "15 ft" --dead-load "1.5 kN/m2"
        cltcheck span --layup "CLT 160 L5s" --out spans.xlsx
        """
    )
    for out in ("cltcheck-results", "again", "metric", "us"):
        unchecked = [floor["reason"] for floor in install.floors(out) if floor["status"] == "not_checked"]
        require(not unchecked, f"floors in {out} are not checked: {unchecked}")


def run_queue(install: Install) -> None:
    """The first commands of docs/queue.md. Only the port is ours, so that no other Redis is touched."""
    manual = (ROOT / "docs" / "queue.md").read_text(encoding="utf-8")
    commands = re.findall(r"```sh\n(.*?)```", manual.partition("## On one machine")[2], re.DOTALL)[0]
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
    install.variables["CLTCHECK_BROKER"] = f"redis://127.0.0.1:{port}/0"
    install.type(f'redis-server() {{ command redis-server "$@" --port {port}; }}\n{commands}')
    install.type("cltcheck check samples/building.ifc --methods all --write json --out local")
    require(install.floors("results") == install.floors("local"), "the queue's results are not those of a local run")


def read_dotnet(install: Install) -> None:
    install.type(
        """
        mcs -target:library -out:Firm.dll samples/plugin/ExampleSource.cs
        cltcheck check dotnet:Firm.dll --argument 4.5 --out bridged
        """
    )
    require([floor["status"] for floor in install.floors("bridged")] == ["pass"], "the example source does not pass")


def serve(install: Install) -> None:
    """The commands of docs/service.md, on a port of ours."""
    manual = (ROOT / "docs" / "service.md").read_text(encoding="utf-8")
    commands = re.findall(r"```sh\n(.*?)```", manual.partition("## The API")[2], re.DOTALL)[0]
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = str(server.getsockname()[1])
    page = f"curl -fs http://127.0.0.1:{port}/page.js -o page.js"
    install.type(f'cltcheck() {{ command cltcheck "$@" --port {port}; }}\n{commands.replace("8473", port)}{page}')
    require(len(install.floors(".")) == 37, "the service does not find the sample's floors")


def lowest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    bounds = (
        re.match(r"([\w-]+).*?>=([\d.]+)", one)
        for one in (*project["dependencies"], *extras["worker"], *extras["dotnet"], *extras["web"])
    )
    return [f"{bound[1]}=={bound[2]}" for bound in bounds if bound]


INSTALLS: dict[str, tuple[str, list[Callable[[Install], None]]]] = {
    "base": ("", [check_samples]),
    "worker": ("worker", [run_queue]),
    "dotnet": ("dotnet", [read_dotnet]),
    "web": ("web", [serve]),
    "lowest": ("worker,dotnet,web", [check_samples, run_queue, read_dotnet, serve]),
}


def main(names: list[str]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", scratch, ROOT], check=True)
        (wheel,) = Path(scratch).glob("*.whl")
        for name in names or INSTALLS:
            extras, jobs = INSTALLS[name]
            install = Install(Path(scratch, name), wheel, extras, lowest_versions() if name == "lowest" else None)
            for job in jobs:
                job(install)
                print(f"Installed from the wheel, {name}: {job.__name__} works", flush=True)
            shutil.rmtree(install.folder)


if __name__ == "__main__":
    main(sys.argv[1:])
