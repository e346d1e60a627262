"""The outside monitor. It is called only on request, since one call would tell it that a dead service is alive."""

import socket
import ssl
from collections.abc import Iterator
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.parse import SplitResult
from urllib.request import getproxies, proxy_bypass, urlopen

from pourwatch._clock import now
from pourwatch._doctor._finding import CheckFailedError, Finding, Seen, ok
from pourwatch._doctor._network import WAIT_SECONDS, header_times, origin, split, unreachable
from pourwatch._service import heartbeats
from pourwatch._settings import Settings, revealed


def check_heartbeat(settings: Settings, send: bool) -> Iterator[Seen]:
    if not (url := revealed(settings.heartbeat_url)):
        yield Finding("skipped", "None is set.", "Set POURWATCH_HEARTBEAT_URL, so that a dead service is noticed.")
        return
    heartbeats(settings, dict)  # refuses what the service would refuse
    parts = split(url, "POURWATCH_HEARTBEAT_URL", "https://host/path")
    server, asked_at = origin(parts), now()
    if parts.username:
        raise CheckFailedError("POURWATCH_HEARTBEAT_URL names a user.", "Use a URL whose secret is in its path.")
    try:
        if send:
            # As the service calls it: through any proxy, and following redirects.
            with urlopen(url, timeout=WAIT_SECONDS) as response:
                yield from header_times(server, response.headers.get("Date", ""), asked_at)
            yield ok(f"{server} took one.")
        elif parts.scheme in getproxies() and not proxy_bypass(parts.netloc):
            yield Finding("skipped", f"{server} is behind a proxy. --send would send one.")
        else:
            _connect(parts)
            yield ok(f"{server} can be reached. --send would send one.")
    except HTTPError as error:
        raise CheckFailedError(f"{server} answers {error.code}.", "Copy the URL again from the monitor.") from None
    except (OSError, HTTPException) as error:
        raise unreachable(server, error) from None


def _connect(parts: SplitResult) -> None:
    port = parts.port or (443 if parts.scheme == "https" else 80)
    with socket.create_connection((parts.hostname, port), WAIT_SECONDS) as connection:
        if parts.scheme == "https":
            ssl.create_default_context().wrap_socket(connection, server_hostname=parts.hostname).close()
