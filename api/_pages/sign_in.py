"""Signing a browser in, with a link or a pasted token."""

import re
from typing import Annotated
from urllib.parse import parse_qs, urlencode

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse

from api._access import SESSION_COOKIE
from api._backend import Backend, Services, SmallBody
from api._pages.rendering import page
from storage._instants import SECOND
from storage._records.tables import TokenRow
from storage._records.tokens import LIFETIMES
from storage._roles import Role

router = APIRouter()

_Next = Annotated[str, Query(alias="next")]


def address(wanted: str) -> str:
    return "/sign-in" if wanted == "/" else f"/sign-in?{urlencode({'next': wanted})}"


@router.get("/sign-in")
def with_link(request: Request, backend: Services, link: str = "", wanted: _Next = "/") -> Response:
    token = backend.site.tokens.find(link, "link", backend.clock()) if link else None
    if token:
        return _start_session(request, backend, token, wanted)
    problem = "That link has expired or was revoked." if link else None
    return page("sign_in.html", 401 if link else 200, problem=problem, action=address(wanted))


@router.post("/sign-in")
def with_token(request: Request, backend: Services, body: SmallBody, wanted: _Next = "/") -> Response:
    secret = parse_qs(body.decode(errors="replace")).get("token", [""])[0].strip()
    token = backend.site.tokens.find(secret, "bearer", backend.clock())
    if token and token.role != Role.LOGGER:
        return _start_session(request, backend, token, wanted)
    return page("sign_in.html", 401, problem="That token cannot sign in.", action=address(wanted))


@router.post("/sign-out")
def sign_out(request: Request, backend: Services) -> Response:
    response = RedirectResponse("/sign-in", 303)
    if session := backend.site.tokens.find(request.cookies.get(SESSION_COOKIE, ""), "session", backend.clock()):
        backend.site.tokens.revoke(session.id, backend.clock())
        response.delete_cookie(SESSION_COOKIE)
    return response


def _start_session(request: Request, backend: Backend, token: TokenRow, wanted: str) -> Response:
    secret = backend.site.tokens.create(Role(token.role), backend.clock(), kind="session", parent_id=token.id)
    response = RedirectResponse(wanted if re.fullmatch(r"/pours/\w+", wanted) else "/", 303)
    response.set_cookie(
        SESSION_COOKIE,
        secret,
        max_age=LIFETIMES["session"] // SECOND,
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https",
    )
    return response
