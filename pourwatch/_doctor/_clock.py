"""This machine's clock, beside the servers'."""

from collections.abc import Iterator, Sequence

from compliance.wording import span
from pourdata.instants import SECOND
from pourwatch._doctor._finding import Finding, ServerTime, ok

_WARNS_SECONDS, _FAILS_SECONDS = 5, 60


def check_clock(times: Sequence[ServerTime]) -> Iterator[Finding]:
    if not times:
        yield Finding("skipped", "No server told its time.")
    for server_time in times:
        least = abs(server_time.ahead_seconds) - server_time.doubt_seconds
        if least <= _WARNS_SECONDS:
            yield ok(f"It agrees with {server_time.server}.")
            continue
        direction = "behind" if server_time.ahead_seconds > 0 else "ahead of"
        problem = f"It is {span(abs(server_time.ahead_seconds) * SECOND)} {direction} {server_time.server}."
        mend = "Set whichever is wrong by NTP: timedatectl set-ntp true. Readings are stamped and judged by this clock."
        yield Finding("failed" if least > _FAILS_SECONDS else "warning", problem, mend)
