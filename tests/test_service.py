"""The service's API and its safety, on a real server."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import ifcopenshell
import ifcopenshell.guid
import pytest

import cltcheck
from cluster import until
from service import TOKEN, Served
from support import ROOT, SAMPLE

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the server is ended by its process group")


def schedule(name="floors.csv", span=4.0):
    return name, f"Mark,Layup,Span [m]\nF1,CLT 160 L5s,{span}\nF2,CLT 200 L5s,{span}\n".encode()


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    served = Served(tmp_path_factory.mktemp("service"), "--max-upload", 5, "--jobs", 2)
    yield served
    served.kill()


def test_it_listens_on_loopback_and_every_route_wants_the_token(service):
    assert service.address.startswith("http://127.0.0.1:")
    run = service.submit(schedule())
    paths = service.http.get(service.address + "openapi.json").json()["paths"]
    routes = [(method, path) for path, methods in paths.items() for method in methods] + [("get", "/openapi.json")]
    assert len(routes) >= 9
    for method, path in routes:
        address = service.address + path[1:].format(run_id=run, name="results.json")
        for headers in ({}, {"Authorization": "Bearer wrong"}, {"Cookie": f"token={TOKEN}"}):
            assert httpx.request(method, address, headers=headers, trust_env=False).status_code == 401


@pytest.mark.parametrize("headers", [{"Origin": "https://other.example"}, {"Sec-Fetch-Site": "cross-site"}])
def test_another_site_can_neither_read_nor_start(service, headers):
    for method in ("GET", "POST", "OPTIONS"):
        response = service.http.request(method, "runs", headers=headers)
        assert response.status_code == 403
        assert not any(name.startswith("access-control") or name == "set-cookie" for name in response.headers)
    assert "frame-ancestors 'none'" in service.http.get(service.address).headers["content-security-policy"]


def test_too_large_an_upload_is_refused_before_it_is_sent(service):
    with socket.create_connection(("127.0.0.1", httpx.URL(service.address).port), timeout=30) as connection:
        head = (
            f"POST /api/runs HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {TOKEN}\r\nContent-Length: {10**10}\r\n\r\n"
        )
        connection.sendall(head.encode())
        assert b" 413 " in connection.recv(4096)


def test_an_upload_of_unstated_length_is_refused_at_the_limit(service):
    parts = [b'--b\r\nContent-Disposition: form-data; name="files"; filename="a.ifc"\r\n\r\n', *[bytes(10**6)] * 6]
    response = service.http.post(
        "runs", content=iter(parts), headers={"Content-Type": "multipart/form-data; boundary=b"}
    )
    assert response.status_code == 413
    assert "limit of 5 MB" in response.text


@pytest.mark.parametrize("name", ["../a.csv", "/a.csv", "..\\a.csv", "dotnet:a.csv", "csi:etabs", "a.dll", "nul.csv"])
def test_a_name_cannot_lead_out_or_load_code(service, name):
    assert service.upload(schedule(name)).status_code == 400


def test_an_id_cannot_lead_out_of_the_store(service):
    service.finished(run := service.submit(schedule()))
    for path in (
        "%2E%2E",
        "..%2F..",
        f"{run}/files/..%2Frequest.json",
        f"{run}/files/request.json",
        f"{run}/view/%2E%2E",
    ):
        assert service.http.get(f"runs/{path}").status_code == 404


def test_no_request_names_a_file_of_the_server(service):
    (annex := service.folder / "own.toml").write_text('title = "Own"\nlike = "de"\n')
    run = service.submit(schedule())
    for response in (
        service.upload(schedule(), annex=str(annex)),
        service.upload(schedule(), ("p.toml", f"annex = '{annex}'".encode())),
        service.http.post(f"runs/{run}/revisions", json={"annex": str(annex)}),
        service.upload(schedule(), ("a.toml", f"title = 'A'\nlike = '{annex}'".encode())),
        service.http.post("runs", files={"files": (None, "dotnet:Firm.dll")}),
    ):
        assert response.status_code == 400, response.text
    assert service.finished(service.submit(schedule(), annex))["state"] == "done"


def test_twenty_uploads_at_once_all_finish_and_a_bad_model_costs_its_own_run(service):
    uploads = [schedule(f"{i}.csv", 3 + i / 10) for i in range(20)]
    with ThreadPoolExecutor(21) as pool:
        bad, *runs = pool.map(service.submit, [("bad.ifc", b"ISO-10303-21;\0"), *uploads])
    assert [service.floors(run)[0]["inputs"]["spans_m"]["value"] for run in runs] == [[3 + i / 10] for i in range(20)]
    assert service.finished(bad)["state"] == "failed"
    assert "bad.ifc" in service.status(bad)["error"]


def test_people_who_edit_at_once_lose_nothing(service):
    run = service.submit(schedule())
    stated = {"dead_load": "1 kN/m2", "live_load": "3 kN/m2", "snow_load": "0.5 kN/m2", "service_class": 2}
    with ThreadPoolExecutor(4) as pool:
        made = set(pool.map(lambda key: service.revise(run, floors=[{"ids": ["F1"], key: stated[key]}]), stated))
    assert len(made) == 4
    project = service.file(service.status(run)["latest"], "cltcheck.toml").text
    assert all(key in project for key in stated)


def test_a_wrong_statement_is_refused_and_makes_no_revision(service):
    run = service.submit(schedule())
    response = service.http.post(f"runs/{run}/revisions", json={"floors": [{"ids": ["F1"], "dead_load": "heavy"}]})
    assert (response.status_code, service.status(run)["latest"]) == (400, run)
    assert "dead_load" in response.text


def test_a_run_for_tonight_waits_until_it_is_started(service):
    run = service.submit(schedule(), at="2099-01-01 22:00")
    assert service.status(run)["state"] == "scheduled"
    service.http.post(f"runs/{run}/resume").raise_for_status()
    assert service.finished(run)["state"] == "done"


def test_an_edit_finds_its_slab_again_in_a_revised_model(service, tmp_path):
    run = service.submit(SAMPLE)
    failing = next(floor for floor in service.floors(run) if floor["status"] == "fail")
    service.revise(run, floors=[{"ids": [failing["id"]], "layup": failing["suggested_layup"]}])
    model = ifcopenshell.open(SAMPLE)
    model.by_guid(failing["id"]).GlobalId = redrawn = ifcopenshell.guid.new()
    model.write(revised := tmp_path / "revised.ifc")
    last = service.http.post(f"runs/{run}/revisions", files={"files": (revised.name, revised.read_bytes())}).json()[
        "id"
    ]
    floors = service.floors(last)
    assert next(floor["status"] for floor in floors if floor["id"] == redrawn).startswith("pass")
    (project := tmp_path / "cltcheck.toml").write_bytes(service.file(last, "cltcheck.toml").content)
    cltcheck.check(revised, project=project, out=tmp_path / "local", write="json")
    assert json.loads((tmp_path / "local" / "results.json").read_bytes())["floors"] == floors


def test_runs_go_on_after_the_server_is_killed(tmp_path):
    served = Served(tmp_path, "--jobs", 1)
    try:
        runs = [served.submit(SAMPLE, methods="all"), served.submit(schedule())]
        until(lambda: served.status(runs[0])["state"] != "queued")
        served.kill()
        assert len(list(tmp_path.rglob("results.json"))) < 2
        served.start()
        assert [len(served.floors(run)) for run in runs] == [37, 2]
    finally:
        served.kill()


@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM])
def test_it_stops_without_a_traceback(tmp_path, sign):
    served = Served(tmp_path)
    try:
        served.finished(served.submit(schedule()))
    finally:
        os.killpg(served.process.pid, sign)
    served.process.wait(30)
    assert "Traceback" not in (tmp_path / "serve.log").read_text()


def test_what_is_kept_between_edits_never_changes_a_result(service, tmp_path):
    """Two wings, so that one is reused while the other is edited. A fresh run of the same project is the reference."""
    model, size = tmp_path / "estate.ifc", ["--storeys", "3", "--blocks", "2", "--varied"]
    subprocess.run([sys.executable, ROOT / "samples" / "make_building.py", model, *size], check=True)
    floors = service.floors(run := service.submit(model))
    first, last = floors[0], floors[-1]
    edits = [
        {"floors": [{"ids": [last["id"]], "dead_load": "4 kN/m2"}]},
        {"members": [{"ids": [last["supports"][0]["id"]], "role": "ignore"}]},
        {"floors": [{"ids": [first["id"]], "layup": "CLT 200 L5s", "fire": "60 min"}]},
        {"defaults": {"snow_load": "3 kN/m2"}},
        {"annex": "de"},
        {"undo": 2},
    ]
    for edit in edits:
        before, floors = floors, service.floors(run := service.revise(run, **edit))
        (project := tmp_path / "cltcheck.toml").write_bytes(service.file(run, "cltcheck.toml").content)
        cltcheck.check(model, project=project, out=tmp_path / "local", write="json")
        assert before != floors == json.loads((tmp_path / "local" / "results.json").read_bytes())["floors"], edit


@pytest.mark.skipif(sys.platform != "linux", reason="the children are found in /proc")
def test_the_server_outlives_the_process_that_checks(service):
    run = service.submit(SAMPLE, methods="all")
    until(lambda: service.status(run)["state"] != "queued")
    lists = Path(f"/proc/{service.process.pid}/task").glob("*/children")
    children = [int(child) for one in lists for child in _text_if_there(one).split()]
    checking = [child for child in children if "spawn_main" in _text_if_there(Path(f"/proc/{child}/cmdline"))]
    assert checking
    for child in checking:
        os.kill(child, signal.SIGKILL)
    assert len(service.floors(run)) == 37


def _text_if_there(path):
    """Threads come and go."""
    try:
        return path.read_text()
    except OSError:
        return ""
