"""A real `cltcheck serve` on loopback, and a client for it."""

import os
import re
import signal
import subprocess
import sys

import httpx

from cluster import until

TOKEN = "the-token-of-the-tests"


class Served:
    def __init__(self, folder, *options):
        self.folder, self.options = folder, ("--store", folder / "store", *options)
        self.start()

    def start(self):
        command = [sys.executable, "-m", "cltcheck", "serve", "--port", "0", "--no-browser", *map(str, self.options)]
        log = self.folder / "serve.log"
        with log.open("w") as out:
            variables = os.environ | {"CLTCHECK_TOKEN": TOKEN, "PYTHONUNBUFFERED": "1"}
            self.process = subprocess.Popen(
                command, cwd=self.folder, env=variables, stdout=out, stderr=out, start_new_session=True
            )
        until(lambda: "Ctrl+C" in log.read_text() or self.process.poll() is not None)
        self.address = re.search(r"http://\S+/", log.read_text())[0]
        headers = {"Authorization": f"Bearer {TOKEN}"}
        self.http = httpx.Client(base_url=self.address + "api/", headers=headers, timeout=120, trust_env=False)

    def kill(self):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def upload(self, *files, **fields):
        """Each file is a path, or a name with its content."""
        named = [one if isinstance(one, tuple) else (one.name, one.read_bytes()) for one in files]
        return self.http.post("runs", files=[("files", one) for one in named], data=fields)

    def submit(self, *files, **fields):
        return self.upload(*files, **fields).raise_for_status().json()["id"]

    def revise(self, run, **statements):
        return self.http.post(f"runs/{run}/revisions", json=statements).raise_for_status().json()["id"]

    def status(self, run):
        return self.http.get(f"runs/{run}").raise_for_status().json()

    def finished(self, run):
        until(lambda: self.status(run)["state"] in ("done", "failed", "cancelled"))
        return self.status(run)

    def file(self, run, name):
        assert (status := self.finished(run))["state"] == "done", status["error"]
        return self.http.get(f"runs/{run}/files/{name}").raise_for_status()

    def floors(self, run):
        return self.file(run, "results.json").json()["floors"]
