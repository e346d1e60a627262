"""Leases: each says that a process is alive, until a time that it keeps putting off."""

import time

from sqlalchemy import BigInteger, cast, func, select, update
from sqlalchemy.orm import Session

from pourdata.instants import SECOND
from storage.records._database import Database
from storage.records._tables import LeaseRow


class Leases:
    def __init__(self, database: Database) -> None:
        self._database = database

    def renew(self, kind: str, holder: str, seconds: float) -> dict[str, bool]:
        """Gives every holder of that kind, and whether its lease still runs."""
        with self._database.transaction() as session:
            now = _now(session)
            session.merge(LeaseRow(kind=kind, holder=holder, renewed_at=now, expires_at=now + round(seconds * SECOND)))
            rows = session.scalars(select(LeaseRow).where(LeaseRow.kind == kind))
            # One that was renewed well into the future is from before the clock was set back.
            return {row.holder: 2 * row.renewed_at - row.expires_at <= now < row.expires_at for row in rows}

    def end(self, kind: str, holder: str) -> None:
        """The holder is still listed, so that another can take over what it left."""
        with self._database.transaction() as session:
            session.execute(update(LeaseRow).filter_by(kind=kind, holder=holder).values(expires_at=LeaseRow.renewed_at))


def _now(session: Session) -> int:
    """By the database's clock, so that the machines' own need not agree."""
    if session.get_bind().dialect.name == "postgresql":
        return session.execute(select(cast(func.date_part("epoch", func.now()) * SECOND, BigInteger))).scalar_one()
    return time.time_ns() // 1000
