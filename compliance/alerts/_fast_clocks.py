"""Telling whether a logger's clock is still ahead. Only the order of arrival shows it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from pourdata.instants import EARLIEST
from pourdata.readings import Channel, Series, each_source
from pourdata.sources import CLOCK_TOLERANCE, SourceKind


@dataclass(frozen=True)
class FastClock:
    lead: int | None
    """How far ahead it is. None if there is no telling whether it still is, as after a restart."""
    heard_at: int


@dataclass(frozen=True)
class _Sent:
    """By one logger, so far."""

    ahead: int
    """How many readings were stamped ahead of their arrival."""
    newest_ahead: int
    newest_in_time: int
    clock: FastClock | None = None


class FastClocks:
    """Of one pour. What it has seen is lost at a restart, and is soon seen again."""

    def __init__(self) -> None:
        self._sent: dict[str, _Sent] = {}

    def ahead(self, readings: Mapping[Channel, Series], now: int, patience: int) -> dict[str, FastClock]:
        """By logger, for those whose last reading was stamped ahead. `readings` must include those still to come."""
        by_logger: dict[str, list[Series]] = {channel.logger: [] for channel in readings}
        for channel, part in each_source(readings):
            by_logger[channel.logger].append(part)
        for logger, parts in by_logger.items():
            sent = _sent(parts)
            self._sent[logger] = replace(sent, clock=_clock(self._sent.get(logger), sent, now, patience))
        return {logger: clock for logger in by_logger if (clock := self._sent[logger].clock)}


def _sent(parts: list[Series]) -> _Sent:
    """What people add says nothing of a logger's clock, unless it has never sent for itself."""
    own = [part for part in parts if part.source.kind == SourceKind.LOGGER]
    own = own or [part for part in parts if part.source.kind != SourceKind.HAND]
    ahead = [part for part in own if part.source.is_ahead]
    in_time = (part for part in own if not part.source.is_ahead)
    return _Sent(sum(len(part.times) for part in ahead), _newest(ahead), _newest(in_time))


def _newest(parts: Iterable[Series]) -> int:
    return max((part.times.item(-1) for part in parts), default=EARLIEST)


def _clock(before: _Sent | None, sent: _Sent, now: int, patience: int) -> FastClock | None:
    ahead_now = FastClock(max(sent.newest_ahead - now, CLOCK_TOLERANCE), now)
    if before is None:
        if sent.newest_ahead <= max(sent.newest_in_time, now):
            return None
        return ahead_now if now - sent.newest_in_time > patience else FastClock(None, sent.newest_in_time)
    if sent.ahead > before.ahead:
        return ahead_now
    return before.clock if sent.newest_in_time == before.newest_in_time else None
