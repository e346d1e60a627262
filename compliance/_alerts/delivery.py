"""Sending the outbox's messages through Apprise. A message may go twice, but is never dropped."""

import hashlib
import logging
from collections.abc import Callable, Sequence

from apprise import Apprise, AppriseAsset, NotifyFormat, NotifyType
from apprise.utils.parse import parse_urls

from storage._errors import InputError
from storage._instants import MINUTE, SECOND
from storage._records.outbox import Outbox
from storage._records.tables import DeliveryRow

log = logging.getLogger(__name__)

_TYPES = {"breach": NotifyType.FAILURE, "cleared": NotifyType.SUCCESS}
_LONGEST_WAIT = MINUTE
_TRIES_IN_ORDER = 3


class Destination:
    """One Apprise URL. It may hold a secret, so it is never stored or logged."""

    def __init__(self, url: str, number: int) -> None:
        self.key = hashlib.sha256(url.encode()).hexdigest()
        self.label = f"destination {number} ({url.partition('://')[0][:20] if '://' in url else 'no scheme'})"
        self._apprise = Apprise(asset=AppriseAsset(app_id="Pourwatch", app_desc="Pourwatch"))
        if not self._apprise.add(url):
            raise InputError(f"POURWATCH_NOTIFY: {self.label} is not a URL that Apprise can send to")

    def send(self, level: str, title: str, body: str) -> bool:
        kind = _TYPES.get(level, NotifyType.WARNING)
        return bool(self._apprise.notify(body, title, notify_type=kind, body_format=NotifyFormat.TEXT, timeout=60))


def destinations(urls: str) -> list[Destination]:
    """Parse a list of Apprise URLs, separated by spaces or commas."""
    unique = dict.fromkeys(parse_urls(urls) if urls.strip() else [])
    return [Destination(url, number) for number, url in enumerate(unique, start=1)]


def deliver(
    outbox: Outbox, destination: Destination, everyone: Sequence[Destination], clock: Callable[[], int]
) -> None:
    """Send a destination what it is owed, oldest first."""
    for message, tried in outbox.owed_to(destination.key):
        delivered = False
        if _is_due(tried, clock()):
            delivered = destination.send(message.level, message.title, message.body)
            outbox.record_attempt(message.id, destination.key, delivered, clock())
            if not delivered:
                log.warning("An alert could not be sent to %s. It will be tried again.", destination.label)
        # Order matters, but one message that a destination will never take must not block the rest.
        if not delivered and (tried is None or tried.attempts < _TRIES_IN_ORDER):
            break
    outbox.retire([one.key for one in everyone], clock())


def _is_due(tried: DeliveryRow | None, now: int) -> bool:
    if tried is None:
        return True
    wait = min(SECOND << min(tried.attempts - 1, 20), _LONGEST_WAIT)
    # An attempt that lies in the future means that the clock was set back.
    return not tried.attempted_at <= now < tried.attempted_at + wait
