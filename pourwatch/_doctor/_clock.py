"""This machine's clock, beside the servers'."""

from collections.abc import Iterator, Sequence

from compliance.wording import span
from pourdata.instants import SECOND
from pourwatch._doctor._finding import Finding, ServerTime, ok

_WARNS_SECONDS, _FAILS_SECONDS = 5, 60


def check_clock(times: Sequence[ServerTime]) -> Iterator[Finding]:
    if not times:
        yield Finding("skipped", "No server told its time.")
    for one in times:
        least = abs(one.ahead_seconds) - one.doubt_seconds
        if least <= _WARNS_SECONDS:
            yield ok(f"It agrees with {one.server}.")
            continue
        found = f"It is {span(abs(one.ahead_seconds) * SECOND)} {'behind' if one.ahead_seconds > 0 else 'ahead of'}"
        mend = "Set whichever is wrong by NTP: timedatectl set-ntp true. Readings are stamped and judged by this clock."
        yield Finding("failed" if least > _FAILS_SECONDS else "warning", f"{found} {one.server}.", mend)
