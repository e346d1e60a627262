"""Weather forecasts, and each pour's last forecast."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "forecasts",
        sa.Column("pour_id", sa.Text, sa.ForeignKey("pours.id"), primary_key=True),
        sa.Column("weather_revision", sa.BigInteger, nullable=False),
        *(sa.Column(name, sa.JSON) for name in ("weather", "result")),
        *(
            sa.Column(name, sa.BigInteger)
            for name in ("made_at", "revision", "last_reading_at", "used_weather_revision")
        ),
    )
