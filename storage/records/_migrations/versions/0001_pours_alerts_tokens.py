"""Pours, alerts, the outbox and tokens."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def upgrade() -> None:
    op.create_table(
        "pours",
        sa.Column("id", sa.Text, primary_key=True),
        *_required(sa.JSON, "definition"),
        *_required(sa.BigInteger, "created_at", "cast_at", "revision", "evaluated_revision"),
        *_optional(sa.BigInteger, "ends_at", "closed_at", "evaluated_at"),
        *_optional(sa.Text, "close_reason"),
        *_optional(sa.JSON, "summary"),
    )
    op.create_table(
        "pour_loggers",
        sa.Column("logger", sa.Text, primary_key=True),
        sa.Column("pour_id", sa.Text, sa.ForeignKey("pours.id"), primary_key=True),
    )
    op.create_table(
        "alerts",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("pour_id", sa.Text, sa.ForeignKey("pours.id"), nullable=False, index=True),
        *_required(sa.Text, "rule", "subject", "level", "message", "advice"),
        *_required(sa.BigInteger, "began_at", "last_seen_at", "raised_at"),
        *_optional(sa.BigInteger, "cleared_at"),
        *_optional(sa.Text, "outcome"),
    )
    op.create_table(
        "outbox",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("alert_id", sa.Integer, sa.ForeignKey("alerts.id"), nullable=False, index=True),
        *_required(sa.Text, "level", "title", "body"),
        *_required(sa.BigInteger, "created_at"),
        sa.Column("delivered_at", sa.BigInteger, index=True),
    )
    op.create_table(
        "deliveries",
        sa.Column("message_id", sa.Integer, sa.ForeignKey("outbox.id"), primary_key=True),
        sa.Column("destination", sa.Text, primary_key=True),
        *_required(sa.BigInteger, "attempts", "attempted_at"),
        *_optional(sa.BigInteger, "delivered_at"),
    )
    op.create_table(
        "tokens",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("digest", sa.Text, nullable=False, unique=True),
        sa.Column("parent_id", sa.Integer, sa.ForeignKey("tokens.id")),
        *_required(sa.Text, "kind", "role", "name"),
        *_optional(sa.Text, "logger"),
        *_required(sa.BigInteger, "created_at"),
        *_optional(sa.BigInteger, "expires_at", "revoked_at"),
    )
