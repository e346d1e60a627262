"""Signing a browser in and out, and choosing a first password."""

import re
from collections.abc import Hashable
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse

from api.access import SESSION_COOKIE, SIGNED_IN, refuse_other_sites
from api.backend import Backend, Services
from api.pages._toolkit import Posted, done, page
from pourdata.instants import SECOND
from pourdata.roles import Role
from storage.records import LIFETIMES, SHORTEST_PASSWORD, SPENT_LINK_MESSAGE, TokenRow

router = APIRouter()

_Next = Annotated[str, Query(alias="next")]
_FROM_HERE = [Depends(refuse_other_sites)]


def sign_in_address(wanted: str) -> str:
    return "/sign-in" if wanted == "/" else f"/sign-in?{urlencode({'next': wanted})}"


@router.get("/sign-in")
def sign_in_page(request: Request, backend: Services, link: str = "", wanted: _Next = "/") -> Response:
    token = backend.site.tokens.find(link, "link", backend.clock()) if link else None
    if token:
        return start_session(request, backend, RedirectResponse(_safe(wanted), 303), token=token)
    problem = "That link has expired or was revoked." if link else None
    values = {"problem": problem, "action": sign_in_address(wanted), "has_admin": backend.site.accounts.has_admin()}
    return page("sign_in.html", 401 if link else 200, **values)


@router.post("/sign-in", dependencies=_FROM_HERE)
def sign_in(request: Request, backend: Services, form: Posted, wanted: _Next = "/") -> Response:
    if "token" in form:
        limits = _limits(request, "")
        request.app.state.throttle.count(limits, backend.clock())
        token = backend.site.tokens.find(form["token"], "bearer", backend.clock())
        if token is None or token.role == Role.LOGGER:
            raise HTTPException(401, "That token cannot sign in.")
        request.app.state.throttle.forgive(limits)
        return start_session(request, backend, done(request, _safe(wanted)), token=token)
    user_id = checked_password(request, backend, form["email"], form.secret("password"))
    if user_id is None:
        raise HTTPException(401, "That e-mail address and password do not match an account.")
    return start_session(request, backend, done(request, _safe(wanted)), user_id=user_id)


@router.post("/sign-out", dependencies=SIGNED_IN)
def sign_out(request: Request, backend: Services) -> Response:
    response = done(request, "/sign-in")
    if session := backend.site.tokens.find(request.cookies.get(SESSION_COOKIE, ""), "session", backend.clock()):
        backend.site.tokens.revoke(session.id, backend.clock())
    response.delete_cookie(SESSION_COOKIE)
    return response


@router.get("/welcome")
def welcome_page(backend: Services, link: str = "") -> Response:
    """Looking does not spend the link, since mail scanners look."""
    token = _one_time(backend, link)
    account = backend.site.accounts.get(token.user_id) if token.user_id else None
    return page("welcome.html", link=link, account=account, shortest=SHORTEST_PASSWORD)


@router.post("/welcome", dependencies=_FROM_HERE)
def choose_password(request: Request, backend: Services, form: Posted) -> Response:
    accounts, link, password = backend.site.accounts, form["link"], form.secret("password")
    if _one_time(backend, link).kind == "invitation":
        user_id, start = accounts.take_invitation(link, password, backend.clock()), "/"
    else:
        user_id = accounts.add_first_admin(link, form["email"], form["name"], password, backend.clock())
        start = "/projects"
    return start_session(request, backend, done(request, start), user_id=user_id)


def checked_password(request: Request, backend: Backend, email: str, password: str) -> int | None:
    """The account's id, if the password is right. Wrong ones are limited."""
    limits = _limits(request, email.lower()[:300])
    request.app.state.throttle.count(limits, backend.clock())
    user_id = backend.site.accounts.signing_in(email, password)
    if user_id is not None:
        request.app.state.throttle.forgive(limits)
    return user_id


def start_session(
    request: Request, backend: Backend, response: Response, *, token: TokenRow | None = None, user_id: int | None = None
) -> Response:
    """For an account, or with no more rights than the token or link that opened it."""
    secret = backend.site.tokens.create(
        Role(token.role) if token else Role.VIEWER,
        backend.clock(),
        kind="session",
        name=token.name if token else "",
        parent_id=token.id if token else None,
        user_id=token.user_id if token else user_id,
        project_id=token.project_id if token else None,
    )
    is_secure = request.url.scheme == "https" or request.headers.get("origin", "").startswith("https:")
    lifetime = LIFETIMES["session"] // SECOND
    response.set_cookie(SESSION_COOKIE, secret, max_age=lifetime, httponly=True, samesite="lax", secure=is_secure)
    return response


def _limits(request: Request, email: str) -> dict[Hashable, int]:
    """The lowest is for one account from one address, so that a stranger cannot easily lock an engineer out."""
    client = request.client.host if request.client else ""
    return {("pair", client, email): 5, ("client", client): 30} | ({("account", email): 50} if email else {})


def _one_time(backend: Backend, link: str) -> TokenRow:
    tokens, now = backend.site.tokens, backend.clock()
    token = tokens.find(link, "invitation", now) or tokens.find(link, "first_admin", now)
    if token is None:
        raise HTTPException(410, SPENT_LINK_MESSAGE)
    return token


def _safe(wanted: str) -> str:
    return wanted if re.fullmatch(r"(/[A-Za-z0-9-]+)+", wanted) else "/"
