"""What every request passes before its body is read: its origin, its token and its size."""

import secrets
from collections.abc import Collection
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

SESSION = "/api/session"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Keys:
    """The token, and a ticket that gets it once. A browser is started with the ticket, as others can see how it was."""

    def __init__(self, token: str) -> None:
        self.token = token
        self.ticket: str | None = secrets.token_urlsafe(24)

    def admit(self, authorization: str, path: str) -> bool:
        scheme, _, given = authorization.partition(" ")
        if scheme.lower() != "bearer":
            return False
        if path == SESSION and self.ticket and secrets.compare_digest(given.encode(), self.ticket.encode()):
            self.ticket = None
            return True
        return secrets.compare_digest(given.strip().encode(), self.token.encode())


class Gate:
    """No cookie is ever set, so another site's request carries no token."""

    def __init__(self, app: ASGIApp, keys: Keys, largest: int, public: Collection[str]) -> None:
        """`public` are the page's own files. They hold no secret, and a browser sends no token for them."""
        self._app, self._keys, self._largest, self._public = app, keys, largest, public
        self._too_large = (
            f"The upload is over the limit of {largest / 1e6:g} MB. Zip the model as .ifczip, or raise --max-upload."
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        received = 0

        async def counted() -> Message:
            nonlocal received
            received += len((message := await receive()).get("body", b""))
            if received > self._largest:
                raise HTTPException(413, self._too_large)
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        return await (self._refusal(scope) or self._app)(scope, counted, with_headers)

    def _refusal(self, scope: Scope) -> JSONResponse | None:
        headers = Headers(scope=scope)
        if scope["method"] in ("GET", "HEAD") and scope["path"] in self._public:
            return None
        if not self._keys.admit(headers.get("authorization", ""), scope["path"]):
            detail = "Send the header Authorization: Bearer TOKEN, with CLTCHECK_TOKEN or the token shown at the start."
            return JSONResponse({"detail": detail}, 401, {"WWW-Authenticate": "Bearer"})
        if _is_from_another_site(headers):
            return JSONResponse({"detail": "Another site may not use this service."}, 403)
        if (length := headers.get("content-length", "")).isdigit() and int(length) > self._largest:
            return JSONResponse({"detail": self._too_large}, 413)
        return None


def _is_from_another_site(headers: Headers) -> bool:
    if site := headers.get("sec-fetch-site"):  # a browser's own word, which holds behind any proxy
        return site not in ("same-origin", "none")
    try:
        return "origin" in headers and urlsplit(headers["origin"]).netloc != headers.get("host")
    except ValueError:
        return True
