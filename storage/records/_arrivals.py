"""The newest readings, in order of arrival, for the processes that evaluate.

They spare an evaluator from asking the reading store what is new, and reach it while that store is down. They are only
copies: a reading stays in its journal until the store has it.
"""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from sqlalchemy import ColumnElement, delete, func, insert, select, update

from pourdata.instants import MINUTE
from pourdata.readings import Batch, Channel, Series, each_source, no_flags, size
from pourdata.sources import source_from
from storage.records._database import Database
from storage.records._pours import mark_changed
from storage.records._tables import ArrivalHeadRow, ArrivalRow

_KEPT_FOR, _LEAST_KEPT = 5 * MINUTE, 100
_MOST_COPIED = 100_000
_A_PAGE = 200


@dataclass(frozen=True)
class Arrival:
    """Packed as a line of JSON, with a row for each channel and source, and then all the times and all the values."""

    number: int
    packed: bytes

    @cached_property
    def _parts(self) -> tuple[list[Any], bytes]:
        head, _, body = self.packed.partition(b"\n")
        return json.loads(head), body

    @property
    def only_named(self) -> list[Channel]:
        """Channels whose readings were too many to copy, or that the store may have taken only in part."""
        return [Channel(logger, name) for logger, name, count, *_ in self._parts[0] if not count]

    def readings(self, wanted: Collection[Channel] | None = None) -> dict[Channel, Series]:
        rows, body = self._parts
        half, batch, end = len(body) // 2, dict[Channel, Series](), 0
        times, values = np.frombuffer(body[:half], "<i8"), np.frombuffer(body[half:], "<f8")
        # A row that was packed before sources were kept has none.
        for logger, name, count, flags, conflicts, *named in rows:
            end += count
            if count and (wanted is None or (logger, name) in wanted):
                own, marks = slice(end - count, end), np.array(flags, dtype=object) if flags else no_flags(count)
                channel, source = Channel(logger, name), source_from("".join(named))
                part = Series(times[own], values[own], marks, tuple(map(tuple, conflicts)), source)
                batch[channel] = batch[channel].then(part) if channel in batch else part
        return batch


def _packed(batch: Batch, with_readings: bool) -> bytes:
    if not with_readings:
        return json.dumps([(*channel, 0, [], []) for channel in batch]).encode()
    parts = list(each_source(batch))
    rows = [
        (*channel, len(flags), flags if any(flags) else [], series.conflicts, series.source.text)
        for channel, series in parts
        for flags in [series.flags.tolist()]
    ]
    times = np.concatenate([series.times for _, series in parts]).astype("<i8")
    values = np.concatenate([series.values for _, series in parts]).astype("<f8")
    return json.dumps(rows).encode() + b"\n" + times.tobytes() + values.tobytes()


class Arrivals:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add_stored(self, batch: Batch, journal: str, now: int, *, is_whole: bool = True) -> None:
        self._add(batch, _packed(batch, is_whole and size(batch) <= _MOST_COPIED), journal, None, now)

    def add_waiting(self, batch: Batch, journal: str, last_entry: int, now: int) -> None:
        """Readings that the store does not have yet."""
        self._add(batch, _packed(batch, True), journal, last_entry, now)

    def _add(self, batch: Batch, packed: bytes, journal: str, waiting_entry: int | None, now: int) -> None:
        with self._database.transaction() as session:
            # The head's lock numbers them in the order of their commits, with no gap. A sequence would do neither.
            step = update(ArrivalHeadRow).values(number=ArrivalHeadRow.number + 1).returning(ArrivalHeadRow.number)
            number = session.execute(step).scalar_one()
            row = {"number": number, "at": now, "journal": journal, "waiting_entry": waiting_entry, "readings": packed}
            session.execute(insert(ArrivalRow).values(row))
            mark_changed(session, batch)
            if number % _LEAST_KEPT == 0:
                is_old = (
                    ~ArrivalRow.at.between(now - _KEPT_FOR, now + _KEPT_FOR),
                    ArrivalRow.number < number - _LEAST_KEPT,
                )
                session.execute(delete(ArrivalRow).where(ArrivalRow.waiting_entry.is_(None), *is_old))

    def head(self) -> int:
        with self._database.transaction(write=False) as session:
            return session.execute(select(ArrivalHeadRow.number)).scalar_one()

    def between(self, after: int, last: int) -> Iterator[Arrival]:
        """A number is missing where an old one has been deleted."""
        return self._pages(after, ArrivalRow.number <= last)

    def waiting(self, *, except_in: str = "", not_between: tuple[int, int] | None = None) -> Iterator[Arrival]:
        """Those that the store does not have, bar a journal's own and those of a span of time."""
        conditions = [ArrivalRow.waiting_entry.is_not(None), ArrivalRow.journal != except_in]
        if not_between:
            conditions.append(~ArrivalRow.at.between(*not_between))
        return self._pages(0, *conditions)

    def last_waiting(self, journal: str) -> int:
        """The last of a journal's entries that is here as waiting, or 0."""
        with self._database.transaction(write=False) as session:
            return session.scalar(select(func.max(ArrivalRow.waiting_entry)).filter_by(journal=journal)) or 0

    def mark_stored(self, journal: str, last_entry: int) -> None:
        self._mark(ArrivalRow.journal == journal, ArrivalRow.waiting_entry <= last_entry)

    def mark_rescued(self, arrival: Arrival) -> None:
        self._mark(ArrivalRow.number == arrival.number)

    def _mark(self, *conditions: ColumnElement[bool]) -> None:
        with self._database.transaction() as session:
            session.execute(update(ArrivalRow).where(*conditions).values(waiting_entry=None))

    def _pages(self, after: int, *conditions: ColumnElement[bool]) -> Iterator[Arrival]:
        query = select(ArrivalRow.number, ArrivalRow.readings).where(*conditions).order_by(ArrivalRow.number)
        while True:
            with self._database.transaction(write=False) as session:
                rows = session.execute(query.where(ArrivalRow.number > after).limit(_A_PAGE)).all()
            yield from (Arrival(*row) for row in rows)
            if len(rows) < _A_PAGE:
                return
            after = rows[-1].number
