"""The routes. Each hands its work to the store's operations, and checks nothing in this process."""

import json
import tempfile
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

from fastapi import APIRouter, FastAPI, HTTPException, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import FileResponse, JSONResponse, Response

from cltcheck.version import __version__
from cltcheck_connectors.annexes.reader import BUILT_IN
from cltcheck_connectors.report.page import shared_script, style
from cltcheck_engine.codes.table import CODES
from cltcheck_engine.errors import InputError

from ..files import get
from ..operations import Queue
from ..store import SUMMARY, Run
from . import description, projects, runs
from .guard import SESSION, Gate, Keys
from .uploads import LARGEST_PROJECT, SUFFIXES, order_of

_SCRIPTS = ("requests.js", "forms.js", "home.js", "selection.js", "editor.js", "panel.js", "run.js")
_VIEWS = ("report.html", "floors.json")


def _page() -> dict[str, tuple[str, str]]:
    """By path: the text and its type. The scripts are the report's with ours after them, so nothing is built."""
    own = {
        name: files(__package__).joinpath("page", name).read_text("utf-8")
        for name in ("index.html", "page.css", *_SCRIPTS)
    }
    return {
        "/": (own["index.html"], "text/html"),
        "/page.css": (style() + own["page.css"], "text/css"),
        "/page.js": ("\n".join([shared_script(), *(own[name] for name in _SCRIPTS)]), "text/javascript"),
    }


def application(queue: Queue, keys: Keys, largest: int) -> FastAPI:
    """`largest` is the limit of a request, in bytes."""
    app = FastAPI(title="cltcheck", version=__version__, description=description.ABOUT, docs_url=None, redoc_url=None)
    app.add_middleware(Gate, keys=keys, largest=largest, public=(page := _page()).keys())
    app.include_router(_routes(queue))
    app.add_exception_handler(InputError, lambda _, error: JSONResponse({"detail": str(error)}, 400))
    app.add_exception_handler(OSError, _unusable_store)

    def own_file(request: Request) -> Response:
        text, kind = page[request.scope["path"]]
        return Response(text, media_type=kind)

    for path in page:
        app.get(path, include_in_schema=False)(own_file)

    @app.get(SESSION)
    def session() -> dict[str, Any]:
        """What the service takes: its limit of an upload in bytes, the suffixes of inputs, the codes and annexes."""
        codes = {name: code.title for name, code in CODES.items()}
        return {"token": keys.token, "largest": largest, "suffixes": SUFFIXES, "codes": codes, "annexes": BUILT_IN}

    app.openapi().update(description.security(app.openapi()))
    return app


def _unusable_store(_: Request, error: Exception) -> Response:
    cause = getattr(error, "strerror", None) or error
    return JSONResponse({"detail": f"The store cannot be used ({cause}). Check its rights and its free space."}, 507)


def _routes(queue: Queue) -> APIRouter:
    router = APIRouter(prefix="/api/runs")

    def run_of(run_id: str) -> Run:
        try:
            if (run := Run(queue.store, run_id)).folder.is_dir():
                return run
        except InputError:
            pass
        raise HTTPException(404, "There is no such run; GET /api/runs lists them.")

    def started(run: Run) -> dict[str, Any]:
        return {"id": run.id, "notices": queue.start([Run(run.store, run.id)])}

    async def started_from_form(request: Request, make: Callable[[runs.Asked], Run]) -> dict[str, Any]:
        async with request.form(max_part_size=LARGEST_PROJECT) as form:

            def work() -> dict[str, Any]:
                with tempfile.TemporaryDirectory() as folder:
                    return started(make(order_of(form, Path(folder))))

            return await run_in_threadpool(work)

    @router.post("", status_code=202, openapi_extra=description.UPLOAD)
    async def submit(request: Request) -> dict[str, Any]:
        """Starts a run of the uploaded files, now or `at` a time."""
        return await started_from_form(request, partial(runs.first_run, queue.store))

    @router.get("")
    def list_runs() -> dict[str, Any]:
        """As `cltcheck status --json`."""
        overview = queue.overview()
        return overview.as_json() | {"notices": overview.notices}

    @router.get("/{run_id}")
    def status(run_id: str) -> dict[str, Any]:
        """As `cltcheck status RUN --json`, with the run's own fields, its edits and its latest revision beside that."""
        run = run_of(run_id)
        overview = queue.overview_of([run])
        found = overview.as_json() | asdict(overview.runs[0]) | {"notices": overview.notices}
        edits = [
            {"number": number, "label": label}
            for number, label, *_ in (get(run.folder / runs.EDITS) or {}).get("edits", ())
        ]
        return found | {"edits": edits, "latest": run.latest()[0].id if overview.runs[0].build else run.id}

    @router.get("/{run_id}/files/{name}", response_class=FileResponse)
    def output(run_id: str, name: str) -> Response:
        """An output, such as results.json, or the run's project file, cltcheck.toml."""
        run = run_of(run_id)
        paths = {one: run.out / one for one in (get(run.out / SUMMARY) or {}).get("files", ())}
        if project := run.request.files.get("project"):
            paths[projects.NAME] = run.folder / "project" / project
        if name not in paths or Path(name).name != name:
            raise HTTPException(404, "The run has no such file" + ("." if run.is_over else " yet."))
        return FileResponse(paths[name], filename=name)

    @router.get("/{run_id}/view/{name}", response_class=FileResponse)
    def view(run_id: str, name: str) -> Response:
        """For the page, ahead of the outputs. floors.json has the inputs and questions; its form may change."""
        if name not in _VIEWS or not (path := run_of(run_id).view / name).exists():
            raise HTTPException(404, "The run has no such view.")
        return FileResponse(path, filename=name)

    @router.post("/{run_id}/revisions", status_code=202, openapi_extra=description.REVISION)
    async def revise(run_id: str, request: Request) -> dict[str, Any]:
        """A new run with further statements or revised files. It builds on the latest revision, so no edit is lost."""
        run, kind = run_of(run_id), request.headers.get("content-type", "")
        if not kind.startswith("multipart/"):
            order = _order_in(await _body_of(request), is_json="json" in kind)
            return await run_in_threadpool(lambda: started(runs.revision(run, order)))
        return await started_from_form(request, partial(runs.revision, run))

    @router.post("/{run_id}/cancel")
    def cancel(run_id: str) -> dict[str, Any]:
        """Stops a run."""
        return {"id": run_id, "notices": queue.cancel(run_of(run_id).id)}

    @router.post("/{run_id}/resume")
    def resume(run_id: str) -> dict[str, Any]:
        """Goes on with a run that was cancelled or has failed, or starts a scheduled one now."""
        return {"id": run_id, "notices": queue.resume(run_of(run_id).id)}

    return router


async def _body_of(request: Request) -> bytes:
    body = bytearray()
    async for part in request.stream():
        if len(body := body + part) > LARGEST_PROJECT:
            raise HTTPException(413, f"Statements may have at most {LARGEST_PROJECT // 10**6} MB.")
    return bytes(body)


def _order_in(body: bytes, is_json: bool) -> runs.Asked:
    """JSON with the keys of a project file, or the text of one."""
    try:
        if not (is_json or body.lstrip().startswith(b"{")):
            return runs.Asked(project=body.decode())
        statements = json.loads(body or b"{}")
        label, undo, at = (statements.pop(key, None) for key in ("label", "undo", "at"))
        if not (isinstance(undo, int | None) and isinstance(at, str | None)):
            raise TypeError("undo is the number of an edit, and at is a time")
        return runs.Asked(statements=statements, at=at, label=str(label or "")[:300], undo=undo)
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"The body is no JSON object of statements, nor a project file ({error}).") from None
