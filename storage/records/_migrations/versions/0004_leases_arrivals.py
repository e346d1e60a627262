"""What lets several processes work together. None of it is part of the record."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "leases",
        sa.Column("kind", sa.Text, primary_key=True),
        sa.Column("holder", sa.Text, primary_key=True),
        *(sa.Column(name, sa.BigInteger, nullable=False) for name in ("renewed_at", "expires_at")),
    )
    op.create_table(
        "arrivals",
        sa.Column("number", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("at", sa.BigInteger, nullable=False),
        sa.Column("journal", sa.Text, nullable=False),
        sa.Column("waiting_entry", sa.BigInteger, index=True),
        sa.Column("readings", sa.LargeBinary, nullable=False),
    )
    head = op.create_table(
        "arrival_head",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("number", sa.BigInteger, nullable=False),
    )
    op.bulk_insert(head, [{"id": 1, "number": 0}])
    op.create_table(
        "unread",
        sa.Column("journal", sa.Text, primary_key=True),
        sa.Column("number", sa.BigInteger, primary_key=True),
        sa.Column("received_at", sa.BigInteger, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("source", "reason")),
        sa.Column("message", sa.LargeBinary, nullable=False),
    )
