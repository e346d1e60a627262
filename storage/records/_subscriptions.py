"""Who is to be told what, and how. An admin enters each channel, and people subscribe to them."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator
from sqlalchemy import delete, select, update

from pourdata.pours import Table, ZoneName
from pourdata.trail import SITE, Act
from storage.records._audit import append
from storage.records._database import Database
from storage.records._tables import ChannelRow, SubscriptionRow


class Choices(Table):
    project_id: int | None = None
    """None for each project that the person has a role in."""
    levels: tuple[Literal["breach", "action", "fault", "advisory"], ...] = ()
    only_escalated: bool = False
    summary_hour: Annotated[int, Field(ge=0, le=23)] | None = None
    timezone: ZoneName = "UTC"

    @model_validator(mode="after")
    def _asks_for_something(self) -> Self:
        if not self.levels and self.summary_hour is None:
            raise ValueError("Choose at least one level, or a daily summary.")
        return self


@dataclass(frozen=True)
class Subscription:
    id: int
    user_id: int
    channel: ChannelRow
    choices: Choices
    created_at: int
    summarised_at: int | None
    summary_failed_at: int | None


class Subscriptions:
    def __init__(self, database: Database) -> None:
        self._database = database

    def channels(self) -> list[ChannelRow]:
        query = select(ChannelRow).where(ChannelRow.removed_at.is_(None)).order_by(ChannelRow.name)
        with self._database.transaction(write=False) as session:
            return list(session.scalars(query))

    def add_channel(self, channel: ChannelRow, act: Act) -> None:
        with self._database.transaction() as session:
            session.add(channel)
            append(session, SITE, act, "channel", f"Added the channel {channel.name}.")

    def set_url(self, channel_id: int, url: str, act: Act) -> None:
        with self._database.transaction() as session:
            row = session.get_one(ChannelRow, channel_id)
            row.url = url
            append(session, SITE, act, "channel", f"Replaced the URL of the channel {row.name}.")

    def remove_channel(self, channel_id: int, act: Act) -> None:
        """Its row stays, without the secret, so that its id is never used again."""
        with self._database.transaction() as session:
            row = session.get_one(ChannelRow, channel_id)
            row.url, row.removed_at = "", act.at
            session.execute(delete(SubscriptionRow).where(SubscriptionRow.channel_id == channel_id))
            append(session, SITE, act, "channel", f"Removed the channel {row.name}.")

    def everything(self) -> list[Subscription]:
        query = select(SubscriptionRow, ChannelRow).join(ChannelRow).order_by(SubscriptionRow.id)
        with self._database.transaction(write=False) as session:
            return [
                Subscription(
                    row.id,
                    row.user_id,
                    channel,
                    Choices.model_validate(row.choices),
                    row.created_at,
                    row.summarised_at,
                    row.summary_failed_at,
                )
                for row, channel in session.execute(query)
            ]

    def add(self, user_id: int, channel: ChannelRow, choices: Choices, act: Act) -> None:
        stated = choices.as_stated()
        with self._database.transaction() as session:
            session.add(SubscriptionRow(user_id=user_id, channel_id=channel.id, choices=stated, created_at=act.at))
            append(session, SITE, act, "subscription", f"Subscribed through {channel.name}.", choices=stated)

    def remove(self, subscription: Subscription, act: Act) -> None:
        with self._database.transaction() as session:
            session.execute(delete(SubscriptionRow).where(SubscriptionRow.id == subscription.id))
            text = f"Ended a subscription through {subscription.channel.name}."
            append(session, SITE, act, "subscription", text, choices=subscription.choices.as_stated())

    def record_summary(self, subscription_id: int, delivered: bool, now: int) -> None:
        values = {"summarised_at": now, "summary_failed_at": None} if delivered else {"summary_failed_at": now}
        with self._database.transaction() as session:
            session.execute(update(SubscriptionRow).where(SubscriptionRow.id == subscription_id).values(values))
