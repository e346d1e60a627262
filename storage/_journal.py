"""The local journal: readings wait here, durably, until the reading store has them."""

import json
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from storage._packing import Packed, packed, unpacked
from storage._reading import Batch, Channel, Reading, Series, collect
from storage._sqlite import DurableFile, Migration

_MIGRATIONS: list[Migration] = [
    [
        "CREATE TABLE entries (id INTEGER PRIMARY KEY AUTOINCREMENT, readings TEXT NOT NULL, refusal TEXT)",
        """CREATE TABLE set_aside (id INTEGER PRIMARY KEY, received_at INTEGER NOT NULL,
            source TEXT NOT NULL, reason TEXT NOT NULL, message BLOB NOT NULL)""",
    ],
    # With these, `readings` describes a packed piece of one channel. Without, it lists readings.
    ["ALTER TABLE entries ADD COLUMN times BLOB", "ALTER TABLE entries ADD COLUMN numbers BLOB"],
]
_READINGS_AN_ENTRY = 2000
_READINGS_A_PIECE = 250_000


@dataclass(frozen=True)
class SetAside:
    """A message that could not be read, exactly as it arrived."""

    received_at: int
    source: str
    reason: str
    message: bytes


@dataclass(frozen=True)
class Entry:
    id: int
    readings: list[Reading]
    piece: Batch | None = None
    """Part of an imported file, in place of `readings`."""


def batch_of(entries: Sequence[Entry]) -> Batch:
    """Of what `Journal.oldest` gave, or of part of it."""
    return entries[0].piece or collect(reading for entry in entries for reading in entry.readings)


class Journal:
    def __init__(self, path: Path) -> None:
        self._file = DurableFile(path, _MIGRATIONS)

    def append(self, readings: Sequence[Reading], set_aside: Sequence[SetAside] = ()) -> None:
        """Commit all of these or none. Once this returns, the sender may be told."""
        rows = [(*reading.channel, reading.time, reading.value, reading.flag) for reading in readings]
        parts = [rows[start : start + _READINGS_AN_ENTRY] for start in range(0, len(rows), _READINGS_AN_ENTRY)]
        with self._file.transaction() as db:
            db.executemany("INSERT INTO entries (readings) VALUES (?)", [(json.dumps(p),) for p in parts])
            db.executemany(
                "INSERT INTO set_aside (received_at, source, reason, message) VALUES (?, ?, ?, ?)",
                [(item.received_at, item.source, item.reason, item.message) for item in set_aside],
            )

    def append_batch(self, batch: Batch) -> None:
        """As `append`, for a whole file."""
        with self._file.transaction() as db:
            for channel, series in batch.items():
                for first, last, size, times, numbers, flags in packed(series, _READINGS_A_PIECE):
                    conflicts = series.between(first, last).conflicts
                    described = json.dumps([*channel, first, last, size, flags, conflicts])
                    query = "INSERT INTO entries (readings, times, numbers) VALUES (?, ?, ?)"
                    db.execute(query, (described, times, numbers))

    def oldest(self, about: int) -> list[Entry]:
        """The first entries in order of arrival, holding about this many readings. A piece of a file comes alone."""
        entries: list[Entry] = []
        query = "SELECT id, readings, numbers IS NOT NULL FROM entries WHERE refusal IS NULL ORDER BY id LIMIT ?"
        with self._file.transaction(write=False) as db, closing(db.execute(query, (about,))) as cursor:
            for entry_id, text, is_piece in cursor:
                if is_piece:
                    return entries or [Entry(entry_id, [], _piece(db, entry_id, text))]
                readings = [Reading(Channel(*row[:2]), *row[2:]) for row in json.loads(text)]
                entries.append(Entry(entry_id, readings))
                about -= len(readings)
                if about <= 0:
                    break
        return entries

    def remove(self, entries: Sequence[Entry]) -> None:
        with self._file.transaction() as db:
            db.executemany("DELETE FROM entries WHERE id = ?", [(entry.id,) for entry in entries])

    def hold(self, entry: Entry, refusal: str) -> None:
        """Keep an entry that the store refused, out of the way of those behind it."""
        with self._file.transaction() as db:
            db.execute("UPDATE entries SET refusal = ? WHERE id = ?", (refusal, entry.id))

    def release_held(self) -> None:
        with self._file.transaction() as db:
            db.execute("UPDATE entries SET refusal = NULL WHERE refusal IS NOT NULL")

    def backlog(self) -> tuple[int, int]:
        """How many entries are waiting, and how many are held."""
        with self._file.transaction(write=False) as db:
            total, held = db.execute("SELECT count(*), count(refusal) FROM entries").fetchone()
        return total - held, held

    def set_aside(self, most: int) -> list[SetAside]:
        """The latest unreadable messages, newest first."""
        query = "SELECT received_at, source, reason, message FROM set_aside ORDER BY id DESC LIMIT ?"
        with self._file.transaction(write=False) as db:
            return [SetAside(*row) for row in db.execute(query, (most,))]

    def close(self) -> None:
        self._file.close()


def _piece(db: sqlite3.Connection, entry_id: int, described: str) -> dict[Channel, Series]:
    logger, name, first, last, size, flags, conflicts = json.loads(described)
    times, numbers = db.execute("SELECT times, numbers FROM entries WHERE id = ?", (entry_id,)).fetchone()
    series = unpacked([Packed(first, last, size, times, numbers, flags)])
    return {Channel(logger, name): series.with_conflicts((time, value) for time, value in conflicts)}
