"""InfluxDB. It is asked directly, since the store would create a missing database."""

import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote, urlencode

from urllib3 import make_headers

from pourwatch._doctor._finding import CheckFailedError, Finding, Seen, ok
from pourwatch._doctor._network import Reply, ask, origin, split
from pourwatch._settings import Settings, revealed

_EXAMPLE = "http://user:password@host:8086/database"


def check_influx(settings: Settings) -> Iterator[Seen]:
    if settings.forward_url or not (url := revealed(settings.influx_url)):
        return
    parts = split(url, "POURWATCH_INFLUX_URL", _EXAMPLE)
    server, database, headers = origin(parts), unquote(parts.path.strip("/")), {}
    if not re.fullmatch(r"[\w.-]+", database):
        raise CheckFailedError("POURWATCH_INFLUX_URL names no database.", f"Write it as {_EXAMPLE}.")
    if token := revealed(settings.influx_token):
        headers = {"Authorization": f"Token {token}"}
    elif parts.username:
        login = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
        headers = make_headers(basic_auth=login, basic_auth_encoding="utf-8")

    def post(path: str, **query: str) -> Reply:
        return ask("POST", f"{server}/{path}?{urlencode({'db': database, **query})}", headers=headers, body=b"")

    reply = post("query", q='SELECT "value" FROM readings WHERE time = 0')
    yield from reply.times
    grant = f'As its admin: CREATE DATABASE "{database}"; GRANT ALL ON "{database}" TO "<user>".'
    if reply.status == 401:
        mend = "Correct the user and password in POURWATCH_INFLUX_URL, or POURWATCH_INFLUX_TOKEN."
        raise CheckFailedError(f"{server} refuses the sign-in.", mend)
    if reply.status == 403:
        raise CheckFailedError(f"{server} does not let this user read {database}.", grant)
    if not (result := _result(reply)):
        mend = "Correct the host and port, or look at its log. It must serve /query and /write."
        raise CheckFailedError(f"{server} answers {reply.status}, and not as InfluxDB does.", mend)
    if "database not found" in str(result.get("error")):
        # Listing users takes the same right as creating a database.
        if post("query", q="SHOW USERS").status != 200:
            raise CheckFailedError(f"{server} has no database {database}, and this user cannot make it.", grant)
        mend = "The first start makes it. If the service has run, correct the name in POURWATCH_INFLUX_URL."
        yield Finding("warning", f"{server} has no database {database}.", mend)
        return
    if "error" in result:
        raise CheckFailedError(f"{server} fails a query: {str(result['error'])[:200]}", "Look at its log.")
    # A write of no points. Versions after 1 call that a bad request, once they have checked the right to it.
    if (status := post("write").status) not in (204, 400):
        mend = grant if status in (401, 403) else "Look at its log, and at its disk."
        raise CheckFailedError(f"{server} refuses writes to {database} ({status}).", mend)
    yield ok(f"{server} lets this user read and write {database}.")
    for series in _result(post("query", q=f'SHOW RETENTION POLICIES ON "{database}"')).get("series", []):
        for policy in (dict(zip(series["columns"], row, strict=True)) for row in series.get("values", [])):
            if policy.get("default") and policy.get("duration", "0s") != "0s":
                mend = f'It has the only copy. ALTER RETENTION POLICY "{policy["name"]}" ON "{database}" DURATION INF.'
                yield Finding("failed", f"{database} deletes readings after {policy['duration']}.", mend)


def _result(reply: Reply) -> dict[str, Any]:
    match reply.json:
        case {"results": [dict() as result, *_]}:
            return result
    return {}
