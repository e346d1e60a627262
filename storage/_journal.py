"""The local journal: readings wait here, durably, until the reading store has them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from storage._reading import Channel, Reading
from storage._sqlite import DurableFile

_MIGRATIONS = [
    [
        "CREATE TABLE entries (id INTEGER PRIMARY KEY AUTOINCREMENT, readings TEXT NOT NULL, refusal TEXT)",
        """CREATE TABLE set_aside (id INTEGER PRIMARY KEY, received_at INTEGER NOT NULL,
            source TEXT NOT NULL, reason TEXT NOT NULL, message BLOB NOT NULL)""",
    ]
]
_READINGS_AN_ENTRY = 2000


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

    def oldest(self, about: int) -> list[Entry]:
        """The first entries in order of arrival, holding about this many readings."""
        entries: list[Entry] = []
        with self._file.transaction(write=False) as db:
            query = "SELECT id, readings FROM entries WHERE refusal IS NULL ORDER BY id LIMIT ?"
            cursor = db.execute(query, (about,))
            for entry_id, text in cursor:
                readings = [Reading(Channel(*row[:2]), *row[2:]) for row in json.loads(text)]
                entries.append(Entry(entry_id, readings))
                about -= len(readings)
                if about <= 0:
                    break
            cursor.close()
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
