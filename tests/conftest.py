import os
import sys
import time
from functools import partial

# Tests run side by side, where the linear algebra's own threads only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

import cltcheck
from cluster import Cluster
from standin import RULES, compiled_standin
from support import Scene, program

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture
def scene(tmp_path):
    return Scene(tmp_path)


@pytest.fixture(scope="session")
def dll(tmp_path_factory):
    return compiled_standin(program("mcs"), tmp_path_factory.mktemp("csi"))


@pytest.fixture
def opened(dll, tmp_path, monkeypatch):
    """Opens a drawing in the stand-in, and gives the function that checks it."""

    def open_drawing(drawing, source="csi:etabs", rules=RULES):
        monkeypatch.setenv("STANDIN", str(drawing.write(tmp_path / "model.txt")))
        monkeypatch.setenv("CLTCHECK_DLL", str(dll))
        (tmp_path / "rules.toml").write_text(rules)
        return partial(cltcheck.check, source, dll=dll, project=tmp_path / "rules.toml")

    return open_drawing


@pytest.fixture
def cluster(tmp_path):
    if sys.platform != "linux":
        pytest.skip("the cluster is run with Linux's signals")
    cluster = Cluster(tmp_path)
    try:
        cluster.start_redis()
        yield cluster
    finally:
        cluster.stop()
    for path in [*tmp_path.glob("worker.log"), *cluster.store.rglob("*.json")]:
        assert "s3cr3t" not in path.read_text()
    print(*(path.read_text() for path in tmp_path.glob("worker.log")))


@pytest.fixture
def time_zone(monkeypatch):
    """Gives the function that moves this process to another time zone."""
    if not hasattr(time, "tzset"):
        pytest.skip("a process cannot change its time zone here")

    def move_to(name):
        monkeypatch.setenv("TZ", name)
        time.tzset()

    yield move_to
    monkeypatch.undo()
    time.tzset()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"), args=quiet)
