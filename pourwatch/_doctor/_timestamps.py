"""The timestamp authority, which is asked to stamp a few words as it would a seal."""

from collections.abc import Iterator

from compliance.record import NoTimestampError, ask_for_timestamp
from pourwatch._clock import now
from pourwatch._doctor._finding import CheckFailedError, Finding, Seen, ok
from pourwatch._doctor._network import server_time
from pourwatch._settings import Settings, revealed


def check_timestamps(settings: Settings) -> Iterator[Seen]:
    if settings.forward_url:
        return
    if not (url := revealed(settings.timestamp_url)):
        yield Finding("skipped", "No authority is set, so a seal's time is by this machine's clock alone.")
        return
    asked_at = now()
    try:
        stamp = ask_for_timestamp(url, b"A trial by pourwatch doctor")
    except NoTimestampError as error:
        mend = "Check POURWATCH_TIMESTAMP_URL. Until it works, seals are made without a timestamp."
        raise CheckFailedError(str(error), mend) from None
    yield ok(f"A trial timestamp was given by {stamp.authority!r}.")
    yield server_time("the timestamp authority", stamp.at.timestamp(), asked_at, now(), doubt_seconds=1)
