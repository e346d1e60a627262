"""The reading store that needs no server: one SQLite file.

A row holds a block of one channel's readings, since a row for each reading makes a large import ten times slower.
A channel's blocks never overlap in time.
"""

import sqlite3
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from pourdata.readings import Batch, Channel, Reading, Series
from storage._packing import Packed, packed, unpacked
from storage.sqlite import DurableFile, Migration

_READINGS_A_BLOCK = 490
"""Evenly spaced, they fit in one page of the file, which is the least that a write costs."""
_CHANNEL_ID = "SELECT id FROM channels WHERE logger = ? AND name = ?"
_BLOCK = "first, last, size, times, numbers, flags"
_TOUCHED = """channel = :key AND first <= :end AND first >=
    ifnull((SELECT max(first) FROM blocks WHERE channel = :key AND first <= :start), :start)"""
_CONFLICTS = "FROM conflicts WHERE channel = :key AND time BETWEEN :start AND :end"


def _insert(db: sqlite3.Connection, key: int, series: Series) -> None:
    db.executemany(
        f"INSERT OR REPLACE INTO blocks (channel, {_BLOCK}) VALUES (?, ?, ?, ?, ?, ?, ?)",
        ((key, *block) for block in packed(series, _READINGS_A_BLOCK)),
    )


def _rows_into_blocks(db: sqlite3.Connection) -> None:
    for (key,) in db.execute("SELECT id FROM channels").fetchall():
        rows = db.execute("SELECT time, value, flag FROM readings WHERE channel = ? ORDER BY time", (key,))
        while some := rows.fetchmany(100 * _READINGS_A_BLOCK):
            _insert(db, key, Series.from_rows(some))


_MIGRATIONS: list[Migration] = [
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
    [
        """CREATE TABLE blocks (channel INTEGER NOT NULL REFERENCES channels, first INTEGER NOT NULL,
            last INTEGER NOT NULL, size INTEGER NOT NULL, times BLOB NOT NULL, numbers BLOB NOT NULL,
            flags TEXT NOT NULL, UNIQUE (channel, first))""",
        _rows_into_blocks,
        "DROP TABLE readings",
        "DROP TABLE tallies",
    ],
]


class SqliteStore:
    def __init__(self, path: Path) -> None:
        self._file = DurableFile(path, _MIGRATIONS)

    def write(self, batch: Batch) -> None:
        with self._file.transaction() as db:
            for channel, given in batch.items():
                db.execute("INSERT OR IGNORE INTO channels (logger, name) VALUES (?, ?)", channel)
                span = _span(db, channel, int(given.times[0]), int(given.times[-1]))
                query = f"SELECT first FROM blocks WHERE {_TOUCHED} ORDER BY first"
                firsts = [first for (first,) in db.execute(query, span)]
                # Each reading joins the last block that starts at or before it. One from 1970 rewrites no other.
                edges = [0, *np.searchsorted(given.times, firsts).tolist(), len(given.times)]
                for first, start, stop in zip([None, *firsts], edges, edges[1:], strict=False):
                    if start < stop:
                        _merge(db, span["key"], first, given.between(given.times[start], given.times[stop - 1]))

    def read(self, channel: Channel, start: int, end: int) -> Series:
        with self._file.transaction(write=False) as db:
            span = _span(db, channel, start, end)
            blocks = _blocks(db, f"{_TOUCHED} ORDER BY first", span)
            conflicts = db.execute(f"SELECT time, value {_CONFLICTS}", span).fetchall()
        return unpacked(blocks).between(start, end).with_conflicts(conflicts)

    def count(self, channel: Channel, start: int, end: int) -> tuple[int, int]:
        inside = "first >= :start AND last <= :end"
        with self._file.transaction(write=False) as db:
            span = _span(db, channel, start, end)
            (whole,) = db.execute(f"SELECT total(size) FROM blocks WHERE {_TOUCHED} AND {inside}", span).fetchone()
            ends = _blocks(db, f"{_TOUCHED} AND NOT ({inside}) ORDER BY first", span)
            (conflicts,) = db.execute(f"SELECT count(*) {_CONFLICTS}", span).fetchone()
        return int(whole) + len(unpacked(ends).between(start, end).times), conflicts

    def latest(self, start: int, end: int) -> list[Reading]:
        query = f"""SELECT logger, name, {_BLOCK} FROM channels CROSS JOIN blocks WHERE channel = id AND last >= ?
            AND first = (SELECT max(first) FROM blocks WHERE channel = id AND first <= ?)"""
        with self._file.transaction(write=False) as db:
            rows = db.execute(query, (start, end)).fetchall()
        by_channel = {Channel(*row[:2]): unpacked([Packed(*row[2:])]).between(start, end) for row in rows}
        return [
            Reading(channel, *row)
            for channel, series in by_channel.items()
            if len(series.times)
            for row in series.between(series.times[-1], end).rows()
        ]

    def ping(self) -> None:
        with self._file.transaction(write=False) as db:
            db.execute("SELECT 1 FROM channels LIMIT 1").fetchall()

    def close(self) -> None:
        self._file.close()


def _span(db: sqlite3.Connection, channel: Channel, start: int, end: int) -> dict[str, int]:
    (key,) = db.execute(_CHANNEL_ID, channel).fetchone() or (0,)
    return {"key": key, "start": start, "end": end}


def _blocks(db: sqlite3.Connection, where: str, bound: dict[str, int]) -> Sequence[Packed]:
    return [Packed(*row) for row in db.execute(f"SELECT {_BLOCK} FROM blocks WHERE {where}", bound)]


def _merge(db: sqlite3.Connection, key: int, first: int | None, given: Series) -> None:
    merged, held = given, 0
    if first is not None:
        (block,) = _blocks(db, "channel = :key AND first = :first", {"key": key, "first": first})
        merged, held = unpacked([block]).then(given), block.size
    if len(merged.times) > held:
        _insert(db, key, merged)
    db.executemany("INSERT OR IGNORE INTO conflicts VALUES (?, ?, ?)", [(key, *row) for row in merged.conflicts])
