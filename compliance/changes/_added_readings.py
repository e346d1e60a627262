"""Readings that a person adds go on the trail of each pour that they bear on, under that person's name.

The entry is made first, so that no crash can leave a reading without one.
"""

from compliance.monitoring import claims_of
from compliance.wording import count, when
from pourdata.errors import StoreUnavailableError
from pourdata.instants import LATEST, moment
from pourdata.readings import NO_READINGS, Batch, Channel, Series, each_source, extent, size
from pourdata.sources import Source, SourceKind
from pourdata.trail import Act
from storage.records import PourRecord
from storage.site import Site

_ENTRIES = {
    SourceKind.HAND: ("hand_readings", "Read by hand"),
    SourceKind.UPLOAD: ("upload", "Imported from a file"),
    SourceKind.API: ("posted_readings", "Posted through the API"),
}
READINGS_ADDED = tuple(kind for kind, _ in _ENTRIES.values())
"""The kinds of entry on a trail that tell of them."""


def upload_source(site: Site, batch: Batch, sha256: str, act: Act) -> Source:
    """Each file is a source of its own, and is the same one when it is uploaded again."""
    for channel, series in list(batch.items())[:1]:
        for part in _held(site, channel, series.times.item(0), series.times.item(0)).by_source:
            if part.source.sha256 == sha256:
                return part.source._replace(is_ahead=False)
    return Source(SourceKind.UPLOAD, act.by, sha256, act.at)


def note_readings(site: Site, batch: Batch, source: Source, act: Act, except_on: str | None = None) -> None:
    """Before they are accepted. Readings that only repeat what is stored leave no entry."""
    if not batch:
        return
    for record in site.pours.naming({channel.logger for channel in batch}, *extent(batch)):
        bearing = {} if record.id == except_on else _bearing_on(site, record, batch)
        if any(_is_news(site, channel, series) for channel, series in bearing.items()):
            _note(site, record, bearing, source, act)


def note_earlier_readings(site: Site, record: PourRecord, readings: Batch, now: int) -> None:
    """Those of a pour's stored readings that a person added before the pour had their channel, or their time."""
    noted = {entry.data.get("source") for entry in site.audit.trail(record.id).of_kind(*READINGS_ADDED)}
    unnoted: dict[Source, dict[Channel, Series]] = {}
    for channel, part in each_source(_bearing_on(site, record, readings)):
        source = part.source._replace(is_ahead=False)
        if source.is_a_person and source.text not in noted:
            own = unnoted.setdefault(source, {})
            own[channel] = own.get(channel, NO_READINGS).then(part)
    for source, batch in unnoted.items():
        _note(site, record, batch, source, Act(source.name, now), " They were added earlier, and noted on sealing.")


def _bearing_on(site: Site, record: PourRecord, batch: Batch) -> Batch:
    span = record.pour.cast_time, record.ends_at or LATEST
    inside = {channel: batch[channel].between(*span) for channel in record.pour.channels if channel in batch}
    return {channel: series for channel, series in claims_of(site, record).cut(inside).items() if len(series.times)}


def _held(site: Site, channel: Channel, start: int, end: int) -> Series:
    """Nothing while the store is down, since readings are taken then too."""
    try:
        return site.bare_readings.read(channel, start, end)
    except StoreUnavailableError:
        return NO_READINGS


def _is_news(site: Site, channel: Channel, given: Series) -> bool:
    held = _held(site, channel, given.times.item(0), given.times.item(-1))
    if len(held.times) < len(given.times):
        return True
    both = held.then(given)
    return len(both.times) > len(held.times) or len(both.conflicts) > len(held.conflicts)


def _note(site: Site, record: PourRecord, batch: Batch, source: Source, act: Act, remark: str = "") -> None:
    kind, how = _ENTRIES[source.kind]
    times = dict.fromkeys(when(moment(time, record.pour.zone)) for time in extent(batch))
    text = f"{how}: {count(size(batch), 'reading')} of {', '.join(map(str, batch))}, {' to '.join(times)}.{remark}"
    file = {"sha256": source.sha256} if source.sha256 else {}
    site.audit.add(record.id, act, kind, text, source=source.text, **file)
