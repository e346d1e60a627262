"""The reading store in InfluxDB.

    readings,logger=L1,channel=TC1 value=23.4 <nanoseconds>
    readings,logger=L1,channel=TC2 flag="open" <nanoseconds>
    conflicts,logger=L1,channel=TC1,other=23.9 seen=true <nanoseconds>

Only /write and /query are used, with line protocol and InfluxQL, because versions 1, 2 and 3 all document
them. Writes are synchronous: the client's background batching can drop points without raising.
"""

import base64
import json
import re
import threading
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote, urlsplit

from influxdb_client.client.influxdb_client import InfluxDBClient
from influxdb_client.rest import ApiException
from urllib3.exceptions import HTTPError

from storage._errors import InputError, StoreRefusedError, StoreUnavailableError
from storage._reading import Batch, Channel, Reading, Series

_NANOSECONDS = 1000
_ROWS_A_PAGE = 50_000
_LINES_A_WRITE = 5000


class InfluxStore:
    def __init__(self, url: str, token: str | None = None) -> None:
        """`url` is http://[user:password@]host:8086/database."""
        parts = urlsplit(url)
        self._database = unquote(parts.path.strip("/"))
        if parts.scheme not in ("http", "https") or not re.fullmatch(r"[\w.-]+", self._database):
            raise InputError("POURWATCH_INFLUX_URL must look like http://host:8086/database")
        self._address = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
        self._headers = {"Accept": "application/json", "Content-Type": "text/plain; charset=utf-8"}
        if token:
            self._headers["Authorization"] = f"Token {token}"
        elif parts.username:
            login = f"{unquote(parts.username)}:{unquote(parts.password or '')}".encode()
            self._headers["Authorization"] = f"Basic {base64.b64encode(login).decode()}"
        self._client: Any = InfluxDBClient(url=self._address, timeout=15_000)
        # InfluxDB overwrites a point, so keeping the first value means reading before writing, alone.
        self._writing = threading.Lock()

    def write(self, batch: Batch) -> None:
        with self._writing:
            lines = [line for channel, given in batch.items() for line in self._new_lines(channel, given)]
            for start in range(0, len(lines), _LINES_A_WRITE):
                self._post("/write", {}, "\n".join(lines[start : start + _LINES_A_WRITE]).encode())

    def _new_lines(self, channel: Channel, given: Series) -> Iterator[str]:
        held = Series.from_rows(self._rows(channel, int(given.times[0]), int(given.times[-1])))
        merged, known = held.then(given), set(held.times.tolist())
        logger, name = (re.sub(r"([,= ])", r"\\\1", _tag(part)) for part in channel)
        tags = f"logger={logger},channel={name}"
        for time, value, flag in merged.rows():
            if time not in known:
                yield f"readings,{tags} {_fields(value, flag)} {time * _NANOSECONDS}"
        for time, other in merged.conflicts:
            yield f"conflicts,{tags},other={other!r} seen=true {time * _NANOSECONDS}"

    def read(self, channel: Channel, start: int, end: int) -> Series:
        found = self._select('SELECT "seen", "other" FROM conflicts', channel, start, end)
        conflicts = [
            (time // _NANOSECONDS, None if other == "None" else float(other))
            for time, _, other in found.get("values", [])
        ]
        return Series.from_rows(self._rows(channel, start, end), conflicts)

    def count(self, channel: Channel, start: int, end: int) -> tuple[int, int]:
        # `count` takes one field at a time, and a point has a value, a flag or both.
        valued, flagged, both, conflicts = (
            self._select(head, channel, start, end, more).get("values", [[0, 0]])[0][1]
            for head, more in (
                ('SELECT count("value") FROM readings', ""),
                ('SELECT count("flag") FROM readings', ""),
                ('SELECT count("value") FROM readings', """AND "flag" =~ /./"""),
                ('SELECT count("seen") FROM conflicts', ""),
            )
        )
        return valued + flagged - both, conflicts

    def latest(self, start: int, end: int) -> list[Reading]:
        statement = (
            f'SELECT "value", "flag" FROM readings WHERE {_span(start, end)} '
            'GROUP BY "logger", "channel" ORDER BY time DESC LIMIT 1'
        )
        return [
            Reading(Channel(unquote(one["tags"]["logger"]), unquote(one["tags"]["channel"])), *_row(*one["values"][0]))
            for one in self._query(statement, {}).get("series", [])
        ]

    def ping(self) -> None:
        self._rows(Channel("-", "-"), 0, 0)

    def close(self) -> None:
        self._client.close()

    def _rows(self, channel: Channel, start: int, end: int) -> list[tuple[int, float | None, str]]:
        rows: list[tuple[int, float | None, str]] = []
        while True:
            page = self._select('SELECT "value", "flag" FROM readings', channel, start, end)
            values = page.get("values", [])
            rows += [_row(*row) for row in values]
            # "partial" marks a reply that the server's own max-row-limit cut short.
            if len(values) < _ROWS_A_PAGE and not page.get("partial"):
                return rows
            start = rows[-1][0] + 1

    def _select(self, head: str, channel: Channel, start: int, end: int, more: str = "") -> dict[str, Any]:
        statement = (
            f'{head} WHERE "logger" = $logger AND "channel" = $channel '
            f"AND {_span(start, end)} {more} LIMIT {_ROWS_A_PAGE}"
        )
        result = self._query(statement, {"logger": _tag(channel.logger), "channel": _tag(channel.name)})
        series: dict[str, Any] = result.get("series", [{}])[0]
        return series

    def _query(self, statement: str, bound: dict[str, str], *, may_create: bool = True) -> dict[str, Any]:
        reply = self._post("/query", {"q": statement, "params": json.dumps(bound), "epoch": "ns"}, b"")
        try:
            result: dict[str, Any] = json.loads(reply)["results"][0]
        except (ValueError, LookupError, TypeError):
            raise StoreUnavailableError(f"{self._address} did not answer as InfluxDB does") from None
        if "database not found" in result.get("error", "") and may_create:
            self._query(f'CREATE DATABASE "{self._database}"', {}, may_create=False)
            return self._query(statement, bound, may_create=False)
        if "error" in result:
            raise StoreUnavailableError(f"InfluxDB at {self._address}: {result['error']}")
        return result

    def _post(self, path: str, query: dict[str, str], body: bytes) -> bytes:
        try:
            response = self._client.api_client.call_api(
                path,
                "POST",
                query_params=[("db", self._database), *query.items()],
                header_params=dict(self._headers),
                body=body,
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


def _row(nanoseconds: int, value: float | None, flag: str | None) -> tuple[int, float | None, str]:
    return nanoseconds // _NANOSECONDS, None if value is None else float(value), flag or ""


def _tag(name: str) -> str:
    """A name as it is stored. Line protocol has no dependable escape for a backslash."""
    return name.replace("%", "%25").replace("\\", "%5C")


def _fields(value: float | None, flag: str) -> str:
    # A float's repr never ends in "i", so 20 and 20.5 make the same type of field.
    if value is None:
        return f'flag="{flag}"'
    return f'value={value!r},flag="{flag}"' if flag else f"value={value!r}"
