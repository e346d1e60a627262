"""The connection to the records, brought up to the present format when it is opened."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, create_engine, event, select
from sqlalchemy.exc import ArgumentError, DBAPIError, IntegrityError
from sqlalchemy.orm import Session

from storage._errors import InputError, StoreUnavailableError
from storage._sqlite import make_durable

# Alembic keeps the migration in progress in a global.
_migrating = threading.Lock()


class Database:
    def __init__(self, place: str | Path) -> None:
        """Open an SQLAlchemy URL, or an SQLite file."""
        url = URL.create("sqlite", database=str(place)) if isinstance(place, Path) else place
        try:
            self.engine = create_engine(url, pool_pre_ping=True, hide_parameters=True)
        except ArgumentError:
            raise InputError("POURWATCH_DATABASE_URL is not an SQLAlchemy URL") from None
        except ImportError as error:
            raise InputError(f"POURWATCH_DATABASE_URL needs the package {error.name}; install it") from None
        if self.engine.dialect.name == "sqlite":
            event.listen(self.engine, "connect", _configure_sqlite)
            event.listen(self.engine, "begin", _begin_sqlite)
        self._migrate()

    @contextmanager
    def transaction(self, *, write: bool = True) -> Iterator[Session]:
        """A session that commits on leaving. Its rows stay readable afterwards."""
        engine = self.engine.execution_options(read_only=not write)
        try:
            with Session(engine, expire_on_commit=False) as session, session.begin():
                yield session
        except IntegrityError:
            raise
        except DBAPIError as error:
            raise StoreUnavailableError(f"the records database failed: {error.orig}") from error

    def ping(self) -> None:
        with self.transaction(write=False) as session:
            session.execute(select(1))

    def close(self) -> None:
        self.engine.dispose()

    def _migrate(self) -> None:
        config = Config()
        location = str(Path(__file__).with_name("migrations"))
        config.set_main_option("script_location", location.replace("%", "%%"))
        with _migrating, self.transaction() as session:
            config.attributes["connection"] = session.connection()
            try:
                command.upgrade(config, "head")
            except CommandError as error:
                raise StoreUnavailableError(
                    f"the records were written by a newer Pourwatch; upgrade this one ({error})"
                ) from None


def _configure_sqlite(connection: Any, _record: object) -> None:
    connection.isolation_level = None
    connection.execute("PRAGMA busy_timeout = 30000")
    make_durable(connection)


def _begin_sqlite(connection: Connection) -> None:
    # A transaction that reads and then writes fails at once if another wrote meanwhile. Taking the
    # write lock first makes it wait its turn.
    read_only = connection.get_execution_options().get("read_only")
    connection.exec_driver_sql("BEGIN" if read_only else "BEGIN IMMEDIATE")
