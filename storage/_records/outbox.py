"""The outbox. A message stays in it until every destination has taken it."""

from collections.abc import Collection

from sqlalchemy import and_, func, select, update

from storage._records.database import Database
from storage._records.tables import AlertRow, DeliveryRow, MessageRow


class Outbox:
    def __init__(self, database: Database) -> None:
        self._database = database

    def owed_to(self, destination: str) -> list[tuple[MessageRow, DeliveryRow | None]]:
        """The messages that a destination has not taken, oldest first, each with its attempts so far."""
        tried = and_(DeliveryRow.message_id == MessageRow.id, DeliveryRow.destination == destination)
        query = (
            select(MessageRow, DeliveryRow)
            .outerjoin(DeliveryRow, tried)
            .where(MessageRow.delivered_at.is_(None), DeliveryRow.delivered_at.is_(None))
            .order_by(MessageRow.id)
        )
        with self._database.transaction(write=False) as session:
            return [(message, delivery) for message, delivery in session.execute(query)]

    def record_attempt(self, message_id: int, destination: str, delivered: bool, now: int) -> None:
        with self._database.transaction() as session:
            delivery = session.get(DeliveryRow, (message_id, destination))
            if delivery is None:
                delivery = DeliveryRow(message_id=message_id, destination=destination, attempts=0)
            delivery.attempts += 1
            delivery.attempted_at = now
            delivery.delivered_at = now if delivered else None
            session.add(delivery)

    def retire(self, destinations: Collection[str], now: int) -> None:
        """Take out the messages that all of these destinations have."""
        taken_by_all = (
            select(DeliveryRow.message_id)
            .join(MessageRow)
            .where(
                MessageRow.delivered_at.is_(None),
                DeliveryRow.delivered_at.is_not(None),
                DeliveryRow.destination.in_(destinations),
            )
            .group_by(DeliveryRow.message_id)
            .having(func.count() == len(destinations))
        )
        # This runs every second, so it takes the write lock only when there is something to write.
        with self._database.transaction(write=False) as session:
            finished = session.scalars(taken_by_all).all()
        if finished:
            with self._database.transaction() as session:
                session.execute(update(MessageRow).where(MessageRow.id.in_(finished)).values(delivered_at=now))

    def first_messages(self, pour_id: str) -> dict[int, MessageRow]:
        """The message that announced each of a pour's alerts, by the alert's id."""
        query = (
            select(MessageRow)
            .join(AlertRow)
            .where(AlertRow.pour_id == pour_id, MessageRow.level == AlertRow.level)
            .order_by(MessageRow.id.desc())
        )
        with self._database.transaction(write=False) as session:
            return {message.alert_id: message for message in session.scalars(query)}
