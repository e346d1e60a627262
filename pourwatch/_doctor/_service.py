"""A running Pourwatch: the one that a gateway forwards to, or this one at its public address."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from urllib.parse import quote

from pourwatch._doctor._finding import CheckFailedError, Finding, Seen, ok
from pourwatch._doctor._network import Reply, ask, origin, split
from pourwatch._settings import Settings, revealed

_EXAMPLE = "https://pourwatch.example.com"
_CREATE = "On the service, run pourwatch token create --role logger --logger {}. Put it in POURWATCH_FORWARD_TOKEN."


def check_forwarding(settings: Settings, loggers: Sequence[str]) -> Iterator[Seen]:
    if not settings.forward_url:
        return
    parts = split(settings.forward_url, "POURWATCH_FORWARD_URL", _EXAMPLE)
    tokens = re.findall(r"[^\s,]+", revealed(settings.forward_token) or "")
    if parts.username:
        raise CheckFailedError("POURWATCH_FORWARD_URL names a user.", f"Write it as {_EXAMPLE}.")
    if not tokens or not all(token.isascii() and token.isprintable() for token in tokens):
        raise CheckFailedError("POURWATCH_FORWARD_TOKEN is not a list of tokens.", _CREATE.format("NAME"))
    server, base = origin(parts), settings.forward_url.rstrip("/").removesuffix("/api/v1")
    call = partial(ask, ca_file=settings.forward_ca_file, ca_setting="POURWATCH_FORWARD_CA_FILE")
    # No token goes to a server that is not Pourwatch.
    health = call("GET", f"{base}/healthz")
    failing = _failing(health, server, "POURWATCH_FORWARD_URL")
    yield from health.times
    if failing:
        yield Finding("warning", f"{server} says that these fail: {failing}.", "Run pourwatch doctor there.")
    if parts.scheme == "http" and parts.hostname not in ("localhost", "127.0.0.1", "::1"):
        yield Finding("warning", f"Tokens go to {server} unencrypted.", "Use https://.")

    def post_nothing(logger: str, token: str) -> int:
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        url = f"{base}/api/v1/loggers/{quote(logger, safe='')}/readings"
        if (status := call("POST", url, headers=headers, body=b"[]").status) not in (200, 401, 403):
            raise CheckFailedError(f"{server} answers {status} to readings.", "Run pourwatch doctor there.")
        return status

    known = []
    for number, token in enumerate(tokens, start=1):
        if post_nothing("-", token) == 401:
            yield Finding("failed", f"{server} does not know token {number}, or revoked it.", _CREATE.format("NAME"))
        else:
            known.append(token)
    allowed = [logger for logger in loggers if any(post_nothing(logger, token) == 200 for token in known)]
    for logger in loggers:
        if logger not in allowed:
            yield Finding("failed", f"No token may post the readings of {logger}.", _CREATE.format(logger))
    if allowed or (known and not loggers):
        yield ok(f"{server} takes the readings of {', '.join(allowed)}." if allowed else f"{server} knows a token.")


def check_public_url(settings: Settings) -> Iterator[Seen]:
    if settings.forward_url or not settings.public_url:
        return
    parts, base = split(settings.public_url, "POURWATCH_PUBLIC_URL", _EXAMPLE), settings.public_url.rstrip("/")
    try:
        failing = _failing(ask("GET", f"{base}/healthz"), origin(parts), "POURWATCH_PUBLIC_URL")
    except CheckFailedError as error:
        # The service may not be started yet, and many networks cannot reach their own public address.
        yield Finding("warning", error.finding.found, error.finding.mend)
        return
    if failing:
        yield Finding("failed", f"{origin(parts)} says that these fail: {failing}.", "The service's log says why.")
    else:
        yield ok(f"{origin(parts)} is up, and says that every part works.")
    if parts.scheme == "https" and ask("GET", f"{base}/metrics").status == 200:
        yield Finding("warning", f"{origin(parts)} shows /metrics to anyone.", "Refuse that path at the proxy.")


def _failing(health: Reply, server: str, setting: str) -> str:
    if not isinstance(parts := health.json.get("parts"), dict):
        mend = f"Start the service, correct {setting}, or sign in to the network if it is a hotspot."
        raise CheckFailedError(f"{server} answers {health.status}, and not as Pourwatch does.", mend)
    return ", ".join(name for name, works in parts.items() if not works)
