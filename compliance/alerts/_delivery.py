"""Sending the outbox's messages. A message may go twice, but is never dropped."""

import logging
from collections.abc import Callable

from compliance.alerts._destinations import Destination
from pourdata.instants import MINUTE, SECOND
from storage.records import DeliveryRow, Notice, Outbox

log = logging.getLogger(__name__)

_LONGEST_WAIT = MINUTE
_TRIES_IN_ORDER = 3


def deliver(outbox: Outbox, destination: Destination, clock: Callable[[], int]) -> bool:
    """Send a destination what it is owed, oldest first. True if it took anything."""
    took_any = False
    for message, tried in outbox.owed_to(destination.key):
        delivered = False
        if _is_due(tried, clock()):
            delivered = destination.send(Notice(message.level, message.title, message.body))
            outbox.record_attempt(message.id, destination.key, delivered, clock())
            if not delivered:
                log.warning("An alert could not be sent to %s. It will be tried again.", destination.label)
        took_any |= delivered
        # Order matters, but one message that a destination will never take must not block the rest.
        if not delivered and tried.attempts < _TRIES_IN_ORDER:
            break
    return took_any


def _is_due(tried: DeliveryRow, now: int) -> bool:
    if tried.attempts == 0:
        return True
    wait = min(SECOND << min(tried.attempts - 1, 20), _LONGEST_WAIT)
    # An attempt that lies in the future means that the clock was set back.
    return not tried.attempted_at <= now < tried.attempted_at + wait
