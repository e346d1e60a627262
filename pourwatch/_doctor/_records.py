"""The records database."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, cast

from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, make_url, text
from sqlalchemy.exc import ArgumentError

from compliance.wording import count
from pourdata.errors import StoreUnavailableError
from pourwatch._clock import now
from pourwatch._doctor._finding import CheckFailedError, Finding, Seen, ok
from pourwatch._doctor._network import server_time
from pourwatch._settings import Settings, revealed
from storage.records import MIGRATIONS, Database
from storage.site import Site

_MENDS = {
    "password": "Correct the user and password in POURWATCH_DATABASE_URL.",
    "pg_hba.conf": "Let this machine and user in, in the server's pg_hba.conf.",
    "role": "Make that user with createuser, or correct POURWATCH_DATABASE_URL.",
    "does not exist": "Make the database with createdb --owner, or correct POURWATCH_DATABASE_URL.",
    "permission denied": "Make this user the owner of the database and its tables.",
    "connect": "Start the server, or correct the host and port in POURWATCH_DATABASE_URL.",
    "resolve": "Correct the host in POURWATCH_DATABASE_URL.",
}


class _AsItIs(Database):
    def _migrate(self) -> None:
        """A service of an older release may be using it."""


class RecordsUnreadError(Exception):
    """The check of the records says why."""


def check_records(settings: Settings) -> Iterator[Seen]:
    if settings.forward_url:
        return
    if (database := _opened(settings)) is None:
        yield ok("There are none yet. The first start makes them.")
        return
    url = database.engine.url
    name = str(url.database) if url.get_backend_name() == "sqlite" else f"{url.host or 'localhost'}/{url.database}"
    try:
        with closing(database), database.transaction(write=False) as session:
            revision, revisions = _revision(session.connection()), _revisions()
            if database.is_shared:
                yield from _check_postgresql(session.connection(), name, must_create=revision != revisions[0])
            if revision == revisions[0]:
                yield ok(f"{name} holds {count(session.scalar(text('SELECT count(*) FROM pours')) or 0, 'pour')}.")
            elif revision is None:
                yield ok(f"{name} answers, and is empty. The first start makes its tables.")
            elif revision in revisions:
                mend = "Back up, stop every older process, and start this release, which migrates it."
                yield Finding("warning", f"{name} is in the format of an older release.", mend)
            else:
                yield Finding("failed", f"{name} was written by a newer Pourwatch.", "Upgrade this one.")
    except StoreUnavailableError as error:
        reason = " ".join(str(getattr(error.__cause__, "orig", error)).partition("\n")[0].split())
        otherwise = "Check its owner and the disk. If it is damaged, keep a copy of it, and restore a backup."
        mend = next((mend for sign, mend in _MENDS.items() if sign in reason), otherwise)
        raise CheckFailedError(f"{name} cannot be used: {reason}", mend) from None


@contextmanager
def records(settings: Settings) -> Iterator[Site | None]:
    """A site of records alone, or None if there are none yet."""
    try:
        if (database := _opened(settings)) is None:
            yield None
            return
        with closing(database):
            with database.transaction(write=False) as session:
                revision = _revision(session.connection())
            if revision not in (None, _revisions()[0]):
                raise RecordsUnreadError
            absent = cast(Any, None)
            yield Site(absent, absent, database, absent) if revision else None
    except (StoreUnavailableError, CheckFailedError):
        raise RecordsUnreadError from None


def _opened(settings: Settings) -> Database | None:
    if (given := revealed(settings.database_url)) is None:
        path = settings.data_dir.expanduser() / "records.sqlite3"
        return _AsItIs(path) if path.exists() else None
    mend = "Write it as postgresql://user:password@host/database. In a password, write @ as %40."
    unreadable = CheckFailedError("POURWATCH_DATABASE_URL cannot be read.", mend)
    try:
        url = make_url(given)
    except (ArgumentError, ValueError):
        raise unreadable from None
    if url.get_backend_name() == "sqlite":
        return _AsItIs(given) if url.database and Path(url.database).exists() else None
    # The rest of such a password would be shown as the host.
    if "@" in f"{url.host}{url.database}" or (url.password and given.count("@") > 1 + (url.username or "").count("@")):
        raise unreadable
    return _AsItIs(given)


def _revision(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def _revisions() -> list[str]:
    """Newest first."""
    scripts = ScriptDirectory(MIGRATIONS)
    return [script.revision for script in scripts.walk_revisions()]


def _check_postgresql(connection: Connection, name: str, *, must_create: bool) -> Iterator[Seen]:
    query = """SELECT extract(epoch FROM clock_timestamp()), pg_is_in_recovery(),
        has_schema_privilege(current_schema(), 'CREATE'),
        current_setting('fsync'), current_setting('synchronous_commit')"""
    asked_at = now()
    seconds, is_standby, may_create, *durability = connection.execute(text(query)).one()
    yield server_time(name, float(seconds), asked_at, now())
    if is_standby:
        yield Finding("failed", f"{name} is a standby, and takes no writes.", "Point to the primary server.")
    if must_create and not may_create:
        yield Finding("failed", f"This user cannot make tables in {name}.", _MENDS["permission denied"])
    if "off" in durability:
        mend = "Turn on fsync and synchronous_commit."
        yield Finding("warning", f"{name} can lose committed records in a power cut.", mend)
