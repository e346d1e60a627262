"""The outbox. A message stays in it until every one of its destinations has taken it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Row, delete, func, or_, select, update

from storage.records._database import Database
from storage.records._tables import AlertRow, DeliveryRow, MessageRow, PourRow


@dataclass(frozen=True)
class OutboxMessage:
    """A message, with what decides who gets it, and how far it has got."""

    message: MessageRow
    alert: AlertRow
    project_id: int | None
    deliveries: dict[str, DeliveryRow]


class Outbox:
    def __init__(self, database: Database) -> None:
        self._database = database

    def waiting(self, *, even_unwanted: bool = True) -> list[OutboxMessage]:
        """Oldest first. A message is unwanted if its alert is over and nobody asked for it."""
        is_wanted = or_(MessageRow.routed_at.is_(None), AlertRow.cleared_at.is_(None), DeliveryRow.attempts >= 0)
        return self._messages(MessageRow.delivered_at.is_(None), *(() if even_unwanted else (is_wanted,)))

    def of_pour(self, pour_id: str) -> list[OutboxMessage]:
        return self._messages(AlertRow.pour_id == pour_id)

    def address(self, outgoing: OutboxMessage, labels: Mapping[str, str], now: int) -> None:
        """Owe a message to just these destinations, by key, and take it out once none is still owed."""
        message_id, held = outgoing.message.id, outgoing.deliveries
        new = labels.keys() - held.keys()
        owed = {key for key, delivery in held.items() if delivery.delivered_at is None}
        is_done = len(held) > len(owed) and not new and not owed & labels.keys()
        # This runs every second, so it takes the write lock only when there is something to write.
        if not (new or is_done or owed - labels.keys() or outgoing.message.routed_at is None):
            return
        with self._database.transaction() as session:
            session.add_all(
                DeliveryRow(message_id=message_id, destination=key, label=labels[key], attempts=0, attempted_at=now)
                for key in new
            )
            session.execute(
                delete(DeliveryRow).where(
                    DeliveryRow.message_id == message_id,
                    DeliveryRow.delivered_at.is_(None),
                    DeliveryRow.destination.not_in(labels),
                )
            )
            values = {"routed_at": outgoing.message.routed_at or now, "delivered_at": now if is_done else None}
            session.execute(update(MessageRow).where(MessageRow.id == message_id).values(values))

    def owed_to(self, destination: str) -> Sequence[Row[MessageRow, DeliveryRow]]:
        """The messages that a destination has not taken, oldest first, each with its attempts so far."""
        query = select(MessageRow, DeliveryRow).join(DeliveryRow).where(DeliveryRow.destination == destination)
        query = query.where(MessageRow.delivered_at.is_(None), DeliveryRow.delivered_at.is_(None))
        with self._database.transaction(write=False) as session:
            return session.execute(query.order_by(MessageRow.id)).all()

    def record_attempt(self, message_id: int, destination: str, delivered: bool, now: int) -> None:
        with self._database.transaction() as session:
            if delivery := session.get(DeliveryRow, (message_id, destination)):
                delivery.attempts += 1
                delivery.attempted_at = now
                delivery.delivered_at = now if delivered else None

    def failing(self) -> Sequence[Row[str, str | None, int | None, int, int]]:
        """By destination and project: the key, the label, the project's id, how many messages wait, and since when."""
        group = DeliveryRow.destination, DeliveryRow.label, PourRow.project_id
        query = (
            select(*group, func.count(), func.min(MessageRow.created_at))
            .select_from(DeliveryRow)
            .join(MessageRow)
            .join(AlertRow)
            .join(PourRow)
            .where(MessageRow.delivered_at.is_(None), DeliveryRow.delivered_at.is_(None), DeliveryRow.attempts > 0)
            .group_by(*group)
        )
        with self._database.transaction(write=False) as session:
            return session.execute(query).all()

    def counts(self) -> tuple[int, int]:
        """How many deliveries are still owed, and how many of those have failed."""
        query = (
            select(func.count(), func.count().filter(DeliveryRow.attempts > 0))
            .select_from(DeliveryRow)
            .join(MessageRow)
            .where(MessageRow.delivered_at.is_(None), DeliveryRow.delivered_at.is_(None))
        )
        with self._database.transaction(write=False) as session:
            owed, failed = session.execute(query).one()
        return owed, failed

    def _messages(self, *conditions: ColumnElement[bool]) -> list[OutboxMessage]:
        query = (
            select(MessageRow, AlertRow, PourRow.project_id, DeliveryRow)
            .select_from(MessageRow)
            .join(AlertRow)
            .join(PourRow)
            .outerjoin(DeliveryRow)
            .where(*conditions)
            .order_by(MessageRow.id, DeliveryRow.label)
        )
        messages: dict[int, OutboxMessage] = {}
        with self._database.transaction(write=False) as session:
            for message, alert, project_id, delivery in session.execute(query):
                outgoing = messages.setdefault(message.id, OutboxMessage(message, alert, project_id, {}))
                if delivery:
                    outgoing.deliveries[delivery.destination] = delivery
        return list(messages.values())
