"""Evaluating a pour from what the service has stored."""

from compliance._evaluation import LOOK_AHEAD, Evaluation, evaluate
from storage._reading import Channel, Series
from storage._records.pours import PourRecord
from storage._site import Site


def stored_readings(site: Site, record: PourRecord, now: int, *, before_casting: int = 0) -> dict[Channel, Series]:
    start, end = record.pour.cast_time - before_casting, min(record.ends_at or now, now) + LOOK_AHEAD
    return {channel: site.readings.read(channel, start, end) for channel in record.pour.channels}


def evaluate_stored(site: Site, record: PourRecord, now: int) -> Evaluation:
    return evaluate(record.pour, stored_readings(site, record, now), now=now, closed_at=record.closed_at)
