"""Projects, accounts, subscriptions, the audit trail and seals."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def _id() -> sa.Column[int]:
    return sa.Column("id", sa.Integer, primary_key=True)


def _needed(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def _reference(name: str, table: str, *, nullable: bool = False, index: bool = False) -> sa.Column[int]:
    return sa.Column(name, sa.Integer, sa.ForeignKey(f"{table}.id"), nullable=nullable, index=index)


def upgrade() -> None:
    _create_tables()
    # Written out, because Alembic would rebuild each table in SQLite, which the rows that refer to it forbid.
    for table, column, target in (
        ("pours", "project_id", "projects"),
        ("tokens", "project_id", "projects"),
        ("tokens", "user_id", "users"),
    ):
        op.execute(
            f"ALTER TABLE {table} ADD COLUMN {column} INTEGER CONSTRAINT fk_{table}_{column} REFERENCES {target} (id)"
        )
    for table, columns in {
        "pours": _optional(sa.BigInteger, "amended_at", "amended_revision"),
        "alerts": _optional(sa.BigInteger, "acknowledged_at", "escalated_at") + _optional(sa.Text, "acknowledged_by"),
        "outbox": _optional(sa.BigInteger, "routed_at"),
        "deliveries": _optional(sa.Text, "label"),
    }.items():
        for added in columns:
            op.add_column(table, added)
    _make_append_only("audit", "seals")
    _gather_pours_into_projects()


def _create_tables() -> None:
    op.create_table(
        "projects", _id(), sa.Column("name", sa.Text, nullable=False, unique=True), *_needed(sa.JSON, "specification")
    )
    op.create_table(
        "users",
        _id(),
        sa.Column("email", sa.Text, nullable=False, unique=True),
        *_needed(sa.Text, "name"),
        *_optional(sa.Text, "phone", "password_hash"),
        *_needed(sa.BigInteger, "created_at"),
        *_optional(sa.BigInteger, "disabled_at"),
    )
    op.create_table(
        "grants",
        _id(),
        _reference("user_id", "users", index=True),
        _reference("project_id", "projects", nullable=True),
        *_needed(sa.Text, "role"),
    )
    op.create_table(
        "notification_channels",
        _id(),
        *_needed(sa.Text, "name", "url"),
        *_optional(sa.Text, "addressed_by"),
        _reference("project_id", "projects", nullable=True),
        *_optional(sa.BigInteger, "removed_at"),
    )
    op.create_table(
        "subscriptions",
        _id(),
        _reference("user_id", "users"),
        _reference("channel_id", "notification_channels"),
        *_needed(sa.JSON, "choices"),
        *_needed(sa.BigInteger, "created_at"),
        *_optional(sa.BigInteger, "summarised_at", "summary_failed_at"),
    )
    op.create_table(
        "audit",
        sa.Column("chain", sa.Text, primary_key=True),
        sa.Column("number", sa.BigInteger, primary_key=True),
        *_needed(sa.Text, "line", "digest"),
    )
    op.create_table(
        "seals",
        sa.Column("pour_id", sa.Text, sa.ForeignKey("pours.id"), primary_key=True),
        sa.Column("number", sa.BigInteger, primary_key=True),
        *_needed(sa.BigInteger, "sealed_at", "closed_at"),
        *_needed(sa.JSON, "summary"),
        *_needed(sa.LargeBinary, "archive"),
    )


def _make_append_only(*tables: str) -> None:
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
            "$$ BEGIN RAISE EXCEPTION 'the record is append-only'; END $$"
        )
        actions, body = ["UPDATE", "DELETE", "TRUNCATE"], "EXECUTE FUNCTION refuse_change()"
    else:
        actions, body = ["UPDATE", "DELETE"], "BEGIN SELECT RAISE(ABORT, 'the record is append-only'); END"
    for table in tables:
        for action in actions:
            op.execute(f"CREATE TRIGGER {table}_no_{action.lower()} BEFORE {action} ON {table} {body}")


def _gather_pours_into_projects() -> None:
    connection = op.get_bind()
    pours = sa.table("pours", sa.column("id"), sa.column("definition", sa.JSON), sa.column("project_id"))
    projects = sa.table("projects", sa.column("id"), sa.column("name"), sa.column("specification", sa.JSON))
    ids: dict[str, int] = {}
    for pour_id, definition in connection.execute(sa.select(pours.c.id, pours.c.definition)).all():
        if name := definition.get("project"):
            if name not in ids:
                connection.execute(projects.insert().values(name=name, specification={}))
                ids[name] = connection.execute(sa.select(projects.c.id).where(projects.c.name == name)).scalar_one()
            connection.execute(pours.update().where(pours.c.id == pour_id).values(project_id=ids[name]))
