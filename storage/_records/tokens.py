"""Bearer tokens, sign-in links and browser sessions. Only a digest of each secret is stored."""

import hashlib
import secrets
from typing import Literal

from sqlalchemy import or_, select

from storage._errors import InputError
from storage._instants import DAY
from storage._reading import checked_name
from storage._records.database import Database
from storage._records.tables import TokenRow
from storage._roles import Role

Kind = Literal["bearer", "link", "session"]
LIFETIMES = {"link": DAY, "session": 30 * DAY}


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
    ) -> str:
        """Make a token and return its secret, which cannot be had again."""
        if (role == Role.LOGGER) != (logger is not None):
            raise InputError("--role logger and --logger NAME go together")
        secret = f"pw_{secrets.token_urlsafe(32)}"
        row = TokenRow(
            digest=_digest(secret),
            kind=kind,
            role=role,
            name=name,
            logger=None if logger is None else checked_name(logger, "logger"),
            parent_id=parent_id,
            created_at=now,
            expires_at=now + LIFETIMES[kind] if kind in LIFETIMES else None,
        )
        with self._database.transaction() as session:
            session.add(row)
        return secret

    def find(self, secret: str, kind: Kind, now: int) -> TokenRow | None:
        query = select(TokenRow).where(
            TokenRow.digest == _digest(secret),
            TokenRow.kind == kind,
            TokenRow.revoked_at.is_(None),
            or_(TokenRow.expires_at.is_(None), TokenRow.expires_at > now),
        )
        with self._database.transaction(write=False) as session:
            return session.scalar(query)

    def issued(self) -> list[TokenRow]:
        """The tokens and links that have not been revoked."""
        query = select(TokenRow).where(TokenRow.kind != "session", TokenRow.revoked_at.is_(None))
        with self._database.transaction(write=False) as session:
            return list(session.scalars(query.order_by(TokenRow.id)))

    def revoke(self, token_id: int, now: int) -> None:
        """End a token, and every session that it signed in."""
        query = select(TokenRow).where(or_(TokenRow.id == token_id, TokenRow.parent_id == token_id))
        with self._database.transaction() as session:
            rows = session.scalars(query).all()
            if not rows:
                raise InputError(f"there is no token {token_id}; `pourwatch token list` shows them")
            for row in rows:
                row.revoked_at = row.revoked_at or now


def _digest(secret: str) -> str:
    # The secret is 256 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
