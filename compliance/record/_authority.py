"""Asking a timestamp authority, which is told nothing but a SHA-256."""

import threading
from base64 import b64encode
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from urllib.error import HTTPError
from urllib.parse import SplitResult, unquote, urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

WAIT_SECONDS = 10.0
"""In all, since someone is waiting for a pour to close."""
_MOST_BYTES = 2**20


class NoTimestampError(Exception):
    """Its message is a sentence that says why, and never quotes the URL, which may hold a password."""


@dataclass(frozen=True)
class Stamp:
    reply: bytes
    at: datetime
    authority: str


class _NoRedirects(HTTPRedirectHandler):
    def redirect_request(self, *_: object, **__: object) -> None:
        """A redirected request would lose its body, and take its password to another server."""


def ask_for_timestamp(url: str, content: bytes) -> Stamp:
    """A checked timestamp of the content. Whatever goes wrong, it raises only `NoTimestampError`."""
    parts = _split(url)
    try:
        return _checked_stamp(parts, content)
    except NoTimestampError:
        raise
    except HTTPError as error:
        problem = f"answered with HTTP status {error.code}"
    except TimeoutError:
        problem = f"did not answer in {WAIT_SECONDS:g} s"
    except Exception as error:  # noqa: BLE001 - nothing may stop a seal, and its text could quote the URL
        problem = f"could not be reached ({type(getattr(error, 'reason', error)).__name__})"
    raise NoTimestampError(f"The timestamp authority at {parts.hostname} {problem}.")


def _split(url: str) -> SplitResult:
    with suppress(ValueError):
        parts = urlsplit(url.strip())
        # Part of such a password would be taken for the host.
        is_cut_short = ":" in parts.netloc and "@" in parts.path + parts.query + parts.fragment
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not is_cut_short:
            return parts
    raise NoTimestampError("POURWATCH_TIMESTAMP_URL cannot be read as an http:// or https:// address.")


def _checked_stamp(parts: SplitResult, content: bytes) -> Stamp:
    from compliance.record import _rfc3161

    query, nonce = _rfc3161.request(content)
    reply = _post_in_time(parts, query)
    if _rfc3161.is_refusal(reply):
        raise NoTimestampError(f"The timestamp authority at {parts.hostname} refused the request.")
    try:
        token = _rfc3161.token_of(content, reply)
    except _rfc3161.TokenError as error:
        raise NoTimestampError(f"The answer of the timestamp authority at {parts.hostname} {error}.") from None
    if token.nonce != nonce:
        raise NoTimestampError(f"The timestamp authority at {parts.hostname} answered another request.")
    return Stamp(reply, token.at, token.authority)


def _post_in_time(parts: SplitResult, query: bytes) -> bytes:
    """A socket's timeout bounds neither the look-up of a name nor an answer that trickles in."""
    headers = {"Content-Type": "application/timestamp-query"}
    if parts.username:
        account = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
        headers["Authorization"] = f"Basic {b64encode(account.encode()).decode()}"
    request = Request(parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl(), query, headers)
    reply: Future[bytes] = Future()

    def post() -> None:
        try:
            with build_opener(_NoRedirects).open(request, timeout=2 * WAIT_SECONDS) as response:
                reply.set_result(response.read(_MOST_BYTES))
        except Exception as error:  # noqa: BLE001 - it is raised in the thread that waits
            reply.set_exception(error)

    threading.Thread(target=post, name="timestamp", daemon=True).start()
    return reply.result(WAIT_SECONDS)
