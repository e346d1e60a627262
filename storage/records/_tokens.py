"""Bearer tokens, links and browser sessions. Only a digest of each secret is stored."""

import hashlib
import secrets
from typing import Literal

from sqlalchemy import ColumnElement, or_, select, update
from sqlalchemy.orm import Session

from pourdata.errors import InputError
from pourdata.instants import DAY, HOUR
from pourdata.pours import one_line
from pourdata.readings import checked_name
from pourdata.roles import Role
from pourdata.trail import POURWATCH, SITE, Act
from storage.records._audit import append
from storage.records._database import Database
from storage.records._tables import TokenRow

Kind = Literal["bearer", "link", "session", "invitation", "first_admin"]
"""The last two are for choosing a password, and work once."""
LIFETIMES = {"link": DAY, "session": 30 * DAY, "invitation": 7 * DAY, "first_admin": HOUR}


class Tokens:
    def __init__(self, database: Database) -> None:
        self._database = database

    def create(
        self,
        role: Role,
        now: int,
        *,
        kind: Kind = "bearer",
        name: str = "",
        logger: str | None = None,
        parent_id: int | None = None,
        user_id: int | None = None,
        project_id: int | None = None,
        by: str = POURWATCH,
    ) -> str:
        """Make a token and return its secret, which cannot be had again."""
        if (role == Role.LOGGER) != (logger is not None):
            raise InputError("a logger's token, and no other, needs the logger's name (--logger)")
        secret = f"pw_{secrets.token_urlsafe(32)}"
        row = TokenRow(
            digest=_digest(secret),
            kind=kind,
            role=role,
            name=one_line(name)[:300],
            logger=None if logger is None else checked_name(logger, "logger"),
            parent_id=parent_id,
            user_id=user_id,
            project_id=project_id,
            created_at=now,
            expires_at=now + LIFETIMES[kind] if kind in LIFETIMES else None,
        )
        with self._database.transaction() as session:
            if kind in ("invitation", "first_admin"):
                end_tokens(session, now, TokenRow.kind == kind, TokenRow.user_id == user_id)
            session.add(row)
            session.flush()
            if kind not in ("session", "first_admin"):
                what = f"{kind} {row.id} for {name}" if kind == "invitation" else f"{role}'s {kind} {row.id} {name}"
                append(session, SITE, Act(by, now), "token", f"Made {what.replace('bearer', 'token', 1).strip()}.")
        return secret

    def invite(self, user_id: int, email: str, now: int, by: str) -> str:
        """A secret with which a person chooses a password. It ends any earlier one."""
        return self.create(Role.VIEWER, now, kind="invitation", name=email, user_id=user_id, by=by)

    def find(self, secret: str, kind: Kind, now: int) -> TokenRow | None:
        with self._database.transaction(write=False) as session:
            return find_token(session, secret, kind, now)

    def get(self, token_id: int) -> TokenRow | None:
        with self._database.transaction(write=False) as session:
            return session.get(TokenRow, token_id)

    def issued(self) -> list[TokenRow]:
        """The tokens and sign-in links that have not been revoked."""
        query = select(TokenRow).where(TokenRow.kind.in_(("bearer", "link")), TokenRow.revoked_at.is_(None))
        with self._database.transaction(write=False) as session:
            return list(session.scalars(query.order_by(TokenRow.id)))

    def revoke(self, token_id: int, now: int, by: str = POURWATCH) -> None:
        """End a token, and every session that it signed in."""
        with self._database.transaction() as session:
            row = session.get(TokenRow, token_id)
            if row is None:
                raise InputError(f"there is no token {token_id}; `pourwatch token list` shows them")
            if row.kind != "session" and row.revoked_at is None:
                append(session, SITE, Act(by, now), "token", f"Revoked token {token_id}.")
            end_tokens(session, now, or_(TokenRow.id == token_id, TokenRow.parent_id == token_id))


def find_token(session: Session, secret: str, kind: Kind, now: int) -> TokenRow | None:
    query = select(TokenRow).where(
        TokenRow.digest == _digest(secret),
        TokenRow.kind == kind,
        TokenRow.revoked_at.is_(None),
        or_(TokenRow.expires_at.is_(None), TokenRow.expires_at > now),
    )
    return session.scalar(query)


def end_tokens(session: Session, now: int, *conditions: ColumnElement[bool]) -> int:
    """How many were still in force."""
    ending = update(TokenRow).where(TokenRow.revoked_at.is_(None), *conditions).values(revoked_at=now)
    return session.connection().execute(ending).rowcount


def _digest(secret: str) -> str:
    # The secret is 256 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
