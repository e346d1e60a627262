"""Evaluating a pour from what the service has stored."""

from compliance.verdict import CURRENT_EDITION, EDITIONS, Edition, Evaluation, edition_numbered, evaluate
from pourdata.instants import DAY, LATEST
from pourdata.pours import Pour
from pourdata.readings import Channel, Series
from storage.records import PourRecord
from storage.site import Site

_LOOK_AHEAD = max(edition.look_ahead for edition in EDITIONS.values())


def edition_of(site: Site, record: PourRecord) -> Edition:
    """A closed pour keeps the edition that it was closed under. An open one is judged by today's."""
    if record.closed_at is None:
        return CURRENT_EDITION
    closings = site.audit.trail(record.id).of_kind("closed")
    return edition_numbered(closings[-1].data.get("edition") if closings else None)


def span_read(record: PourRecord, now: int | None, pour: Pour | None = None) -> tuple[int, int]:
    """From a day before casting to a day after the end. `pour` is one that may take the stored one's place."""
    ends_at, pour = (pour.end_time, pour) if pour else (record.ends_at, record.pour)
    end = min((end for end in (ends_at, now) if end is not None), default=LATEST)
    return pour.cast_time - DAY, min(end + _LOOK_AHEAD, LATEST)


def stored_readings(site: Site, record: PourRecord, now: int, *, pour: Pour | None = None) -> dict[Channel, Series]:
    start, end = span_read(record, now, pour)
    return {channel: site.readings.read(channel, start, end) for channel in (pour or record.pour).channels}


def evaluate_stored(site: Site, record: PourRecord, now: int) -> Evaluation:
    readings = stored_readings(site, record, now)
    return evaluate(record.pour, readings, edition_of(site, record), now=now, closed_at=record.closed_at)
