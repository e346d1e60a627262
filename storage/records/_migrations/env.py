"""Run by Alembic, on the connection that `Database` gives it."""

from alembic import context

from storage.records._tables import Base

context.configure(
    connection=context.config.attributes["connection"], target_metadata=Base.metadata, render_as_batch=True
)
with context.begin_transaction():
    context.run_migrations()
