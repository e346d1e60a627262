"""The reading store that needs no server: one SQLite file."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from storage._reading import Channel, Reading, Series, by_channel, split_new
from storage._sqlite import DurableFile

_MIGRATIONS = [
    [
        """CREATE TABLE channels (id INTEGER PRIMARY KEY, logger TEXT NOT NULL, name TEXT NOT NULL,
            UNIQUE (logger, name))""",
        """CREATE TABLE readings (channel INTEGER NOT NULL REFERENCES channels, time INTEGER NOT NULL,
            value REAL, flag TEXT NOT NULL, PRIMARY KEY (channel, time)) WITHOUT ROWID""",
        """CREATE TABLE conflicts (channel INTEGER NOT NULL REFERENCES channels, time INTEGER NOT NULL,
            value REAL)""",
        "CREATE UNIQUE INDEX each_conflict_once ON conflicts (channel, time, ifnull(value, 'none'))",
    ],
    [
        """CREATE TABLE tallies (channel INTEGER NOT NULL REFERENCES channels, period INTEGER NOT NULL,
            readings INTEGER NOT NULL, PRIMARY KEY (channel, period)) WITHOUT ROWID""",
        "INSERT INTO tallies SELECT channel, time >> 32, count(*) FROM readings GROUP BY 1, 2",
    ],
]
_PERIOD_BITS = 32
"""Readings are tallied in periods of about 72 minutes, so that counting a fortnight's does not mean visiting them."""
_CHANNEL_ID = "SELECT id FROM channels WHERE logger = ? AND name = ?"
_SPAN = f"WHERE channel = ({_CHANNEL_ID}) AND time BETWEEN ? AND ? ORDER BY time"


class SqliteStore:
    def __init__(self, path: Path) -> None:
        self._file = DurableFile(path, _MIGRATIONS)

    def write(self, readings: Sequence[Reading]) -> None:
        with self._file.transaction() as db:
            for channel, given in by_channel(readings).items():
                db.execute("INSERT OR IGNORE INTO channels (logger, name) VALUES (?, ?)", channel)
                (key,) = db.execute(_CHANNEL_ID, channel).fetchone()
                times = [reading.time for reading in given]
                held = db.execute(f"SELECT time, value FROM readings {_SPAN}", (*channel, min(times), max(times)))
                new, conflicting = split_new(given, {(channel, time): value for time, value in held})
                db.executemany(
                    "INSERT INTO readings VALUES (?, ?, ?, ?)", [(key, r.time, r.value, r.flag) for r in new]
                )
                db.executemany(
                    "INSERT INTO tallies VALUES (?, ?, ?) "
                    "ON CONFLICT (channel, period) DO UPDATE SET readings = readings + excluded.readings",
                    [(key, *tally) for tally in Counter(r.time >> _PERIOD_BITS for r in new).items()],
                )
                db.executemany(
                    "INSERT OR IGNORE INTO conflicts VALUES (?, ?, ?)",
                    [(key, r.time, r.value) for r in conflicting],
                )

    def read(self, channel: Channel, start: int, end: int) -> Series:
        span = (*channel, start, end)
        with self._file.transaction(write=False) as db:
            rows = db.execute(f"SELECT time, value, flag FROM readings {_SPAN}", span).fetchall()
            conflicts = db.execute(f"SELECT time, value FROM conflicts {_SPAN}", span).fetchall()
        return Series.from_rows(rows, conflicts)

    def count(self, channel: Channel, start: int, end: int) -> tuple[int, int]:
        first, last = start >> _PERIOD_BITS, end >> _PERIOD_BITS
        whole = f"SELECT total(readings) FROM tallies WHERE channel = ({_CHANNEL_ID}) AND period BETWEEN ? AND ?"
        with self._file.transaction(write=False) as db:

            def number(query: str, low: int, high: int) -> int:
                return int(db.execute(query, (*channel, low, high)).fetchone()[0])

            # Every period that the span touches, less what lies outside it in the first and the last.
            readings = number(whole, first, last)
            for outside in ((first << _PERIOD_BITS, start - 1), (end + 1, ((last + 1) << _PERIOD_BITS) - 1)):
                readings -= number(f"SELECT count(*) FROM readings {_SPAN}", *outside)
            return readings, number(f"SELECT count(*) FROM conflicts {_SPAN}", start, end)

    def latest(self, start: int, end: int) -> list[Reading]:
        query = """SELECT logger, name, time, value, flag FROM channels CROSS JOIN readings WHERE channel = id
            AND time = (SELECT max(time) FROM readings WHERE channel = id AND time BETWEEN ? AND ?)"""
        with self._file.transaction(write=False) as db:
            return [Reading(Channel(*row[:2]), *row[2:]) for row in db.execute(query, (start, end))]

    def ping(self) -> None:
        with self._file.transaction(write=False) as db:
            db.execute("SELECT 1 FROM channels LIMIT 1").fetchall()

    def close(self) -> None:
        self._file.close()
