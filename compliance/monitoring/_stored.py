"""Evaluating a pour from what the service has stored."""

from compliance.verdict import LOOK_AHEAD, Evaluation, evaluate
from pourdata.instants import DAY, LATEST
from pourdata.pours import Pour
from pourdata.readings import Channel, Series
from storage.records import PourRecord
from storage.site import Site


def span_read(record: PourRecord, now: int | None, pour: Pour | None = None) -> tuple[int, int]:
    """From a day before casting to a day after the end. `pour` is one that may take the stored one's place."""
    ends_at, pour = (pour.end_time, pour) if pour else (record.ends_at, record.pour)
    end = min((end for end in (ends_at, now) if end is not None), default=LATEST)
    return pour.cast_time - DAY, min(end + LOOK_AHEAD, LATEST)


def stored_readings(site: Site, record: PourRecord, now: int, *, pour: Pour | None = None) -> dict[Channel, Series]:
    start, end = span_read(record, now, pour)
    return {channel: site.readings.read(channel, start, end) for channel in (pour or record.pour).channels}


def evaluate_stored(site: Site, record: PourRecord, now: int) -> Evaluation:
    return evaluate(record.pour, stored_readings(site, record, now), now=now, closed_at=record.closed_at)
