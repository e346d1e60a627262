"""The web application."""

import logging
from collections.abc import Awaitable, Callable
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import JSONResponse, RedirectResponse
from starlette.exceptions import HTTPException

from api import monitoring
from api.access import Throttle
from api.backend import Backend
from api.pages import PAGES, UnconfirmedError, ask, is_scripted, page, sign_in_address
from api.routes import BODIES, ROUTES
from pourdata.errors import ConflictError, ForbiddenError, InputError, StoreUnavailableError

__all__ = ["create_app"]

log = logging.getLogger(__name__)

_HEADERS = {
    # Plotly styles its charts inline.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class _Application(FastAPI):
    def openapi(self) -> dict[str, Any]:
        """Add the bodies that routes read for themselves, which FastAPI therefore does not see."""
        document = super().openapi()
        for model in BODIES:
            schema = model.model_json_schema(ref_template="#/components/schemas/{model}")
            document["components"]["schemas"] |= {**schema.pop("$defs", {}), model.__name__: schema}
        return document


def create_app(backend: Backend) -> FastAPI:
    # FastAPI's own documentation pages load their scripts from a CDN.
    app = _Application(title="Pourwatch", version=version("pourwatch"), docs_url=None, redoc_url=None)
    app.state.backend, app.state.waiting_for_model, app.state.throttle = backend, 0, Throttle()
    for router in ROUTES:
        app.include_router(router, prefix="/api/v1")
    for router in PAGES:
        app.include_router(router, include_in_schema=False)
    app.include_router(monitoring.router)
    for kind in (HTTPException, InputError, StoreUnavailableError):
        app.add_exception_handler(kind, _explain)
    app.add_exception_handler(UnconfirmedError, ask)
    app.middleware("http")(_add_headers)
    app.add_middleware(GZipMiddleware, compresslevel=3)
    return app


async def _add_headers(request: Request, call_next: Callable[[Request], Awaitable[Response]]) -> Response:
    response = await call_next(request)
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    return response


def _explain(request: Request, error: Exception) -> Response:
    headers = None
    if isinstance(error, HTTPException):
        status, detail, headers = error.status_code, error.detail, error.headers
    elif isinstance(error, InputError):
        status = _status_of(error)
        detail = str(error).encode(errors="backslashreplace").decode()
    else:
        log.warning("%s %s failed: %s", request.method, request.url.path, error)
        status, detail = 503, "Pourwatch cannot reach its storage. Try again shortly."
    if is_scripted(request):
        # A refusal is an ordinary answer to a form, which the browser should not log as an error.
        signed_out = "You have been signed out. Sign in again in another tab, then load this page afresh."
        return JSONResponse({"problem": signed_out if headers and "WWW-Authenticate" in headers else detail})
    if request.url.path.startswith("/api/") or "text/html" not in request.headers.get("accept", ""):
        return JSONResponse({"detail": detail}, status, headers)
    if headers and "WWW-Authenticate" in headers:
        return RedirectResponse(sign_in_address(request.url.path if request.method == "GET" else "/"), 303)
    response = page("problem.html", status, detail=detail)
    response.headers.update(headers or {})
    return response


def _status_of(error: InputError) -> int:
    if isinstance(error, ConflictError):
        return 409
    return 403 if isinstance(error, ForbiddenError) else 422
