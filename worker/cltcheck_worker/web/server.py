"""Starts the service, and ends its processes with it."""

import ipaddress
import os
import secrets
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from typing import NamedTuple

from cltcheck_engine.errors import InputError

try:
    import python_multipart  # noqa: F401 (FastAPI would miss it only at the first upload)
    import tomlkit  # noqa: F401
    import uvicorn
    from fastapi import FastAPI  # noqa: F401
except ModuleNotFoundError:
    raise InputError('The service needs FastAPI and uvicorn. Install the extra: pip install ".[web]"') from None

from ..operations import Queue
from ..pool import Pool
from ..store import Store
from .api import application
from .guard import Keys


class Service(NamedTuple):
    host: str
    port: int
    broker: str | None
    jobs: int
    largest: int  # bytes of an upload
    opens_browser: bool


def serve(store: Store, service: Service, say: Callable[[str], None]) -> None:
    """Until Ctrl+C or SIGTERM."""
    given = os.environ.pop("CLTCHECK_TOKEN", "").strip()  # the processes that read models need not know it
    if not (given.isascii() and given.isprintable()):
        raise InputError("CLTCHECK_TOKEN must be of plain letters, digits and signs, as it travels in a header.")
    keys = Keys(given or secrets.token_urlsafe(24))
    store.create()
    if service.broker:
        Queue(store, service.broker).connect()
    with _listening(service.host, service.port) as listener:
        pool = None if service.broker else Pool(store, service.jobs)
        try:
            app = application(Queue(store, service.broker or "", pool), keys, service.largest)
            address = _address_of(listener)
            say(f"cltcheck serves {store.folder} at {address}" + ("" if given else f"#token={keys.token}"))
            if not ipaddress.ip_address(listener.getsockname()[0].partition("%")[0]).is_loopback:
                say("Other machines can reach it, and nothing is encrypted. Put it behind TLS; the manual shows how.")
            say("Press Ctrl+C to stop. Runs that are cut off go on at the next start.")
            if service.opens_browser:
                threading.Thread(target=_open, args=(f"{address}#token={keys.ticket}",), daemon=True).start()
            config = uvicorn.Config(
                app, log_level="warning", server_header=False, timeout_graceful_shutdown=2, ws="none"
            )
            uvicorn.Server(config).run([listener])
        finally:
            if pool:
                pool.stop()


def _open(address: str) -> None:
    """Without a screen, Python would start a text browser in this terminal."""
    if sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))):
        webbrowser.open(address)


def _listening(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family, backlog=256)
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}:{port} ({error.strerror}). Choose another --port or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _address_of(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/"
