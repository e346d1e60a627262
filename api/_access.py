"""Who may do what. A token can write; a browser's cookie can only read, so no page can be made to act."""

from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from api._backend import Services
from storage._records.tables import TokenRow
from storage._roles import Role

SESSION_COOKIE = "pourwatch_session"
_WRITERS = (Role.CONTRACTOR, Role.ENGINEER, Role.ADMIN)
_bearer = HTTPBearer(auto_error=False, description="From `pourwatch token create`.")


def _caller(
    request: Request, backend: Services, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> TokenRow:
    token = None
    if given:
        token = backend.site.tokens.find(given.credentials, "bearer", backend.clock())
    elif request.method == "GET" and SESSION_COOKIE in request.cookies:
        token = backend.site.tokens.find(request.cookies[SESSION_COOKIE], "session", backend.clock())
    if token is None:
        raise HTTPException(401, "Send a valid token as 'Authorization: Bearer'.", {"WWW-Authenticate": "Bearer"})
    return token


_Caller = Annotated[TokenRow, Depends(_caller)]


def _may_read(caller: _Caller) -> None:
    if caller.role == Role.LOGGER:
        raise HTTPException(403, "A logger's token can only post its own readings.")


def _may_write(caller: _Caller) -> None:
    if caller.role not in _WRITERS:
        raise HTTPException(403, f"A {caller.role}'s token cannot make this change.")


def _may_post_readings(logger: str, caller: _Caller) -> None:
    if caller.logger != logger:
        _may_write(caller)


MAY_READ = [Depends(_may_read)]
MAY_WRITE = [Depends(_may_write)]
MAY_POST_READINGS = [Depends(_may_post_readings)]
