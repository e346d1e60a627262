"""The reading store in InfluxDB.

    readings,logger=L1,channel=TC1,source=logger/mqtt value=23.4 <nanoseconds>
    readings,logger=L1,channel=TC2,source=logger/mqtt flag="open" <nanoseconds>
    conflicts,logger=L1,channel=TC1,source=logger/mqtt,other=23.9 seen=true <nanoseconds>

A point with no source is unrecorded.

Only /write and /query are used, with line protocol and InfluxQL, because versions 1, 2 and 3 all document
them. Writes are synchronous: the client's background batching can drop points without raising.
"""

import base64
import json
import re
import threading
from collections.abc import Iterator
from functools import lru_cache
from math import isnan
from typing import Any
from urllib.parse import unquote, urlsplit

import numpy as np
from influxdb_client.client.influxdb_client import InfluxDBClient
from influxdb_client.rest import ApiException
from urllib3.exceptions import HTTPError

from pourdata.errors import InputError, StoreRefusedError, StoreUnavailableError
from pourdata.instants import EARLIEST, LATEST, MINUTE
from pourdata.readings import Batch, Channel, Reading, Series, Tallies, each_source, no_flags
from pourdata.sources import UNRECORDED, Source, source_from
from storage.stores._interface import counted, last_readings

_NANOSECONDS = 1000
_LINES_A_WRITE = 10_000
_LOGGERS_A_QUERY = 100
_READINGS = 'SELECT "value", "flag" FROM readings'
_EACH_SERIES = 'GROUP BY "logger", "channel", "source"'
_Rows = list[list[Any]]
_Key = tuple[Channel, Source]


class InfluxStore:
    def __init__(self, url: str, token: str | None = None) -> None:
        """`url` is http://[user:password@]host:8086/database."""
        parts = urlsplit(url)
        self._database = unquote(parts.path.strip("/"))
        if parts.scheme not in ("http", "https") or not re.fullmatch(r"[\w.-]+", self._database):
            raise InputError("POURWATCH_INFLUX_URL must look like http://host:8086/database")
        self._address = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
        self._headers = {"Accept": "application/json"}
        if token:
            self._headers["Authorization"] = f"Token {token}"
        elif parts.username:
            login = f"{unquote(parts.username)}:{unquote(parts.password or '')}".encode()
            self._headers["Authorization"] = f"Basic {base64.b64encode(login).decode()}"
        self._client: Any = InfluxDBClient(url=self._address, timeout=15_000, connection_pool_maxsize=16)
        # InfluxDB overwrites a point, so keeping the first value means reading before writing, alone.
        self._writing = threading.Lock()

    def write(self, batch: Batch) -> None:
        with self._writing:
            held = self._already_stored(batch)
            lines = [
                line
                for channel, given in each_source(batch)
                for line in _lines(channel, held.get((channel, given.source)), given)
            ]
            for start in range(0, len(lines), _LINES_A_WRITE):
                body = "\n".join(lines[start : start + _LINES_A_WRITE]).encode()
                self._post("/write", "text/plain; charset=utf-8", body=body)

    def _already_stored(self, batch: Batch) -> dict[_Key, Series]:
        """What the store has over the span of each logger's readings. Those with like spans share a query."""
        spans: dict[str, tuple[int, int]] = {}
        for (logger, _), given in batch.items():
            first, last = spans.get(logger, (LATEST, EARLIEST))
            spans[logger] = min(first, given.times.item(0)), max(last, given.times.item(-1))
        groups: dict[tuple[int, int], list[str]] = {}
        for logger, (first, last) in spans.items():
            groups.setdefault((first // MINUTE, last // MINUTE), []).append(logger)
        stored: dict[_Key, Series] = {}
        for group in groups.values():
            for start in range(0, len(group), _LOGGERS_A_QUERY):
                loggers = group[start : start + _LOGGERS_A_QUERY]
                bound = {f"l{number}": _tag(logger) for number, logger in enumerate(loggers)}
                any_of = " OR ".join(f'"logger" = ${name}' for name in bound)
                span = _span(min(spans[logger][0] for logger in loggers), max(spans[logger][1] for logger in loggers))
                statement = f"{_READINGS} WHERE ({any_of}) AND {span} {_EACH_SERIES}"
                stored |= {key: _series(rows, key[1]) for key, rows in self._query([statement], bound)[0].items()}
        return stored

    def read(self, channel: Channel, start: int, end: int) -> Series:
        rows, conflicts = self._select(
            channel, start, end, (_READINGS, ""), ('SELECT "seen", "other" FROM conflicts', "")
        )
        return Series.of_sources(
            _series(own, source).with_conflicts(
                (time // _NANOSECONDS, None if conflicting == "None" else float(conflicting))
                for time, _, conflicting in conflicts.get(source, [])
            )
            for source, own in rows.items()
        )

    def count(self, channel: Channel, start: int, end: int) -> tuple[int, int]:
        return counted(self, channel, start, end)

    def tallies(self, channel: Channel, start: int, end: int) -> Tallies:
        # `count` takes one field at a time, and a point has a value, a flag or both.
        counts = self._select(
            channel,
            start,
            end,
            ('SELECT count("value") FROM readings', ""),
            ('SELECT count("flag") FROM readings', ""),
            ('SELECT count("value") FROM readings', """AND "flag" =~ /./"""),
            ('SELECT count("seen") FROM conflicts', ""),
        )
        tallies = {}
        for source in counts[0].keys() | counts[1].keys():
            valued, flagged, both, conflicts = (rows[source][0][1] if source in rows else 0 for rows in counts)
            tallies[source] = valued + flagged - both, conflicts
        return tallies

    def latest(self, start: int, end: int) -> list[Reading]:
        statement = f"{_READINGS} WHERE {_span(start, end)} {_EACH_SERIES} ORDER BY time DESC LIMIT 1"
        lasts = self._query([statement], {})[0]
        return last_readings((channel, _series(rows[:1], source)) for (channel, source), rows in lasts.items())

    def ping(self) -> None:
        self._select(Channel("-", "-"), 0, 0, (_READINGS, ""))

    def close(self) -> None:
        self._client.close()

    def _select(self, channel: Channel, start: int, end: int, *parts: tuple[str, str]) -> list[dict[Source, _Rows]]:
        """Each part is the start of a statement, and any further condition."""
        where = f'WHERE "logger" = $logger AND "channel" = $channel AND {_span(start, end)}'
        bound = {"logger": _tag(channel.logger), "channel": _tag(channel.name)}
        results = self._query([f'{head} {where} {more} GROUP BY "source"' for head, more in parts], bound)
        return [{source: rows for (_, source), rows in result.items()} for result in results]

    def _query(
        self, statements: list[str], bound: dict[str, str], *, may_create: bool = True
    ) -> list[dict[_Key, _Rows]]:
        # In chunks, because the server's max-row-limit can cut any other reply short without a sign.
        asked = {
            "db": self._database,
            "q": ";".join(statements),
            "params": json.dumps(bound),
            "epoch": "ns",
            "chunked": "true",
        }
        reply = self._post("/query", "application/x-www-form-urlencoded", post_params=list(asked.items()))
        results: list[dict[_Key, _Rows]] = [{} for _ in statements]
        unfinished = set(range(len(statements)))
        try:
            for result in (result for line in reply.splitlines() if line for result in json.loads(line)["results"]):
                if "database not found" in result.get("error", "") and may_create:
                    self._query([f'CREATE DATABASE "{self._database}"'], {}, may_create=False)
                    return self._query(statements, bound, may_create=False)
                if "error" in result:
                    raise StoreUnavailableError(f"InfluxDB at {self._address}: {result['error']}")
                for series in result.get("series", []):
                    tags = series.get("tags", {})
                    channel = Channel(unquote(tags.get("logger", "")), unquote(tags.get("channel", "")))
                    key = channel, source_from(tags.get("source", ""))
                    results[result["statement_id"]].setdefault(key, []).extend(series["values"])
                if not result.get("partial"):
                    unfinished.discard(result["statement_id"])
        except (ValueError, LookupError, TypeError, AttributeError):
            raise StoreUnavailableError(f"{self._address} did not answer as InfluxDB does") from None
        if unfinished:
            raise StoreUnavailableError(f"InfluxDB at {self._address} did not finish its answer")
        return results

    def _post(self, path: str, kind: str, **content: object) -> bytes:
        try:
            response = self._client.api_client.call_api(
                path,
                "POST",
                query_params=[("db", self._database)],
                header_params=self._headers | {"Content-Type": kind},
                **content,
                _preload_content=False,
                _return_http_data_only=True,
            )
            return bytes(response.data)
        except ApiException as error:
            detail = error.body.decode(errors="replace") if isinstance(error.body, bytes) else error.body
            message = f"InfluxDB at {self._address} answered {error.status}: {str(detail).strip()[:300]}"
            refused = path == "/write" and error.status in (400, 413, 422)
            raise (StoreRefusedError if refused else StoreUnavailableError)(message) from None
        except (HTTPError, OSError) as error:
            reason = type(error).__name__
            raise StoreUnavailableError(f"InfluxDB at {self._address} does not answer ({reason})") from None


def _span(start: int, end: int) -> str:
    return f"time >= {start * _NANOSECONDS} AND time <= {end * _NANOSECONDS}"


def _series(rows: _Rows, source: Source) -> Series:
    times, values, flags = zip(*rows, strict=True)
    marks = np.array([flag or "" for flag in flags], dtype=object) if any(flags) else no_flags(len(rows))
    return Series(
        np.array(times, dtype=np.int64) // _NANOSECONDS, np.array(values, dtype=np.float64), marks, (), source
    )


def _lines(channel: Channel, held: Series | None, given: Series) -> Iterator[str]:
    """A point that the store has is written again as it stands: after a failed write, it shows unsaved ones."""
    tags = _tags(channel, given.source)
    if held is not None and held.times[-1] >= given.times[0]:
        merged = held.then(given)
        places = np.searchsorted(merged.times, given.times)
        given = Series(given.times, merged.values[places], merged.flags[places], merged.conflicts)
    for time, value, flag in zip(given.times.tolist(), given.values.tolist(), given.flags.tolist(), strict=True):
        yield f"readings,{tags} {_fields(value, flag)} {time * _NANOSECONDS}"
    for time, conflicting in given.conflicts:
        yield f"conflicts,{tags},other={conflicting!r} seen=true {time * _NANOSECONDS}"


@lru_cache(maxsize=2**13)
def _tags(channel: Channel, source: Source) -> str:
    logger, name, origin = (re.sub(r"([,= ])", r"\\\1", tag) for tag in (*map(_tag, channel), source.text))
    return f"channel={name},logger={logger}" + ("" if source == UNRECORDED else f",source={origin}")


def _tag(name: str) -> str:
    """A name as it is stored. Line protocol has no dependable escape for a backslash."""
    return name.replace("%", "%25").replace("\\", "%5C")


def _fields(value: float, flag: str) -> str:
    # A float's repr never ends in "i", so 20 and 20.5 make the same type of field.
    if isnan(value):
        return f'flag="{flag}"'
    return f'value={value!r},flag="{flag}"' if flag else f"value={value!r}"
