"""Sending a site computer's journal on to the central service. An entry goes only once the service has it on disk."""

import json
import logging
from collections.abc import Sequence
from urllib.parse import quote, urlsplit

import urllib3

from pourdata.errors import InputError, StoreRefusedError, StoreUnavailableError
from pourdata.instants import iso
from pourdata.readings import Batch
from storage.journal import Entry, Journal, batch_of

log = logging.getLogger(__name__)

_READINGS_A_REQUEST = 2000


class Forwarder:
    OFFER_AGAIN_SECONDS = 600
    """How often `offer_refused_again` is to be called, as the log promises."""

    def __init__(self, journal: Journal, url: str, tokens: Sequence[str], ca_file: str | None = None) -> None:
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.username:
            raise InputError("POURWATCH_FORWARD_URL must look like https://pourwatch.example.com")
        if not tokens or not all(token.isascii() and token.isprintable() for token in tokens):
            raise InputError("POURWATCH_FORWARD_TOKEN must hold a token for each logger, from `pourwatch token create`")
        self._journal, self._url, self._tokens = journal, url.rstrip("/").removesuffix("/api/v1"), list(tokens)
        self._http = urllib3.PoolManager(timeout=urllib3.Timeout(connect=10, read=60), retries=False, ca_certs=ca_file)
        self._token_of: dict[str, str] = {}
        self._refusals: set[str] = set()
        self._offers_refused = True

    def offer_refused_again(self) -> None:
        """The next `forward` includes the readings that the service has refused."""
        self._offers_refused = True

    def forward(self) -> None:
        """Cut short at any point, it is safe to run again. Refused readings wait, out of the way of the rest."""
        if self._offers_refused:
            self._journal.release_held()
            self._offers_refused = False
        refused: dict[str, str] = {}
        while entries := self._journal.oldest(_READINGS_A_REQUEST):
            self._send(entries, refused)

    def _send(self, entries: list[Entry], refused: dict[str, str]) -> None:
        batch = batch_of(entries)
        for logger in {channel.logger for channel in batch} - set(refused):
            try:
                self._post(logger, {channel: series for channel, series in batch.items() if channel.logger == logger})
            except StoreRefusedError as refusal:
                refused[logger] = str(refusal)
                if str(refusal) not in self._refusals:
                    log.error("%s Its readings are kept, and offered again every 10 minutes.", refusal)
                self._refusals.add(str(refusal))
        taken = []
        for entry in entries:
            loggers = {channel.logger for channel in entry.piece or (reading.channel for reading in entry.readings)}
            if refusals := [refused[logger] for logger in loggers if logger in refused]:
                self._journal.hold(entry, refusals[0])
            else:
                taken.append(entry)
        self._journal.remove(taken)

    def _post(self, logger: str, batch: Batch) -> None:
        # A conflict follows the reading that stands, so the service too keeps the first.
        rows = [(channel.name, *row) for channel, series in batch.items() for row in series.rows()]
        rows += [(channel.name, *row, "") for channel, series in batch.items() for row in series.conflicts]
        for start in range(0, len(rows), 10 * _READINGS_A_REQUEST):
            self._request(logger, _payload(rows[start : start + 10 * _READINGS_A_REQUEST]))

    def _request(self, logger: str, body: bytes) -> None:
        for token in sorted(self._tokens, key=lambda token: token != self._token_of.get(logger)):
            try:
                reply = self._http.request(
                    "POST",
                    f"{self._url}/api/v1/loggers/{quote(logger, safe='')}/readings",
                    body=body,
                    headers={"Authorization": f"Bearer {token}", "Content-Type": "application/json"},
                )
            except (urllib3.exceptions.HTTPError, OSError) as error:
                raise StoreUnavailableError(f"{self._url} does not answer ({type(error).__name__})") from None
            if reply.status not in (401, 403):
                break
        try:
            answer = json.loads(reply.data)
        except ValueError:
            answer = None
        # A hotspot's sign-in page also answers 200, so only the service's own receipt counts.
        if not isinstance(answer, dict) or reply.status not in (200, 401, 403, 404, 413, 422):
            raise StoreUnavailableError(f"{self._url} answered {reply.status}, and not as Pourwatch does")
        if reply.status != 200 or "accepted" not in answer:
            raise StoreRefusedError(f"The service refuses logger {logger}: {str(answer.get('detail'))[:200]}")
        self._token_of[logger] = token


def _payload(rows: Sequence[tuple[str, int, float | None, str]]) -> bytes:
    samples: list[dict[str, dict[str, object]]] = []
    times: list[int] = []
    latest: dict[int, int] = {}
    for name, when, value, flag in rows:
        if when not in latest or name in samples[latest[when]]["values"]:
            latest[when] = len(samples)
            samples.append({"values": {}})
            times.append(when)
        samples[latest[when]]["values"][name] = value
        if flag:
            samples[latest[when]].setdefault("flags", {})[name] = flag
    return json.dumps([{"time": iso(when), **sample} for when, sample in zip(times, samples, strict=True)]).encode()
