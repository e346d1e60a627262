import sqlite3
from contextlib import closing

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.config import Config
from alembic.migration import MigrationContext
from sqlalchemy import create_engine, insert

from pourdata.errors import InputError, StoreUnavailableError
from pourdata.instants import DAY
from pourdata.roles import Role
from pourdata.weather import NO_WEATHER
from storage.journal import Journal
from storage.records import (
    MIGRATIONS,
    AlertRow,
    Base,
    Database,
    DeliveryRow,
    Forecasts,
    Outbox,
    PourRow,
    Pours,
    Projects,
)
from storage.records._tables import MessageRow
from tests.kit import CAST, pour, pour_data


def test_the_migrations_build_exactly_the_tables(site):
    with site.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


@pytest.mark.parametrize("revision", ["0001", "0002"])
def test_older_records_open_whole(tmp_path, revision):
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS))
    with create_engine(f"sqlite:///{tmp_path / 'records'}").begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, revision)
        old = {"created_at": 0, "cast_at": CAST, "revision": 1, "evaluated_revision": 0}
        for pour_id, project in (("p", "Tank"), ("q", "Tank"), ("r", None)):
            connection.execute(insert(PourRow), old | {"id": pour_id, "definition": pour_data(project=project)})
        alert = dict.fromkeys(["rule", "subject", "level", "message", "advice"], "breach")
        times = dict.fromkeys(["began_at", "last_seen_at", "raised_at"], 0)
        connection.execute(insert(AlertRow), alert | times | {"id": 1, "pour_id": "p"})
        message = {"id": 1, "alert_id": 1, "level": "breach", "title": "Unsent", "body": "", "created_at": 0}
        connection.execute(insert(MessageRow), message)
        connection.execute(insert(DeliveryRow), {"message_id": 1, "destination": "d", "attempts": 2, "attempted_at": 0})
    with closing(Database(tmp_path / "records")) as database:
        (project,) = Projects(database).everything()
        assert [Pours(database).get(one).project_id for one in "pqr"] == [project.id, project.id, None]
        assert Pours(database).get("p").pour == pour(project="Tank")
        assert Forecasts(database).weather("p") == (NO_WEATHER, 0)
        assert [message.title for message, _ in Outbox(database).owed_to("d")] == ["Unsent"]


@pytest.mark.parametrize(
    ("kind", "statement"),
    [(Database, "UPDATE alembic_version SET version_num = '9999'"), (Journal, "PRAGMA user_version = 99")],
)
def test_a_newer_format_is_refused_rather_than_damaged(tmp_path, kind, statement):
    kind(tmp_path / "file").close()
    with closing(sqlite3.connect(tmp_path / "file", isolation_level=None)) as connection:
        connection.execute(statement)
    with pytest.raises(StoreUnavailableError, match="newer Pourwatch"):
        kind(tmp_path / "file")


def test_a_stored_pour_still_knows_what_was_stated(site):
    given = pour({"differential_f": [{"from_hours": 0, "limit": 35}], "action_margin_c": {"differential": 2}})
    stored = site.pours.get(site.pours.add(given, CAST)).pour
    assert stored == given
    assert not stored.limits.states("max_gap_minutes")


def test_a_live_pour_needs_its_loggers_named(site):
    with pytest.raises(InputError, match=r"sensors\[1\].logger"):
        site.pours.add(pour(sensors=[{"channel": "TC1", "role": "core"}]), CAST)


def test_tokens_are_stored_only_as_digests(site, tmp_path):
    secret = site.tokens.create(Role.ADMIN, CAST)
    assert site.tokens.find(secret, "bearer", CAST).role == "admin"
    assert not any(secret.encode() in path.read_bytes() for path in (tmp_path / "site").iterdir())


def test_a_link_expires_and_is_no_bearer_token(site):
    secret = site.tokens.create(Role.ADMIN, CAST, kind="link")
    assert site.tokens.find(secret, "link", CAST + DAY - 1)
    assert site.tokens.find(secret, "link", CAST + DAY) is None
    assert site.tokens.find(secret, "bearer", CAST) is None
