"""The site log: events, and readings taken by hand."""

from fastapi import APIRouter, Response

from api import _actions
from api.access import ViewedPour, WorkedPour, keep_to_own_channels
from api.pages._toolkit import Posted, Visiting, asking, number
from compliance.changes import BLANKETS, READINGS_ADDED, Event, note_readings
from compliance.monitoring import claims_of
from compliance.wording import count, scales, when
from earlyage.probes import TEMPERATURE
from ingest.decoded import Decoded
from pourdata.errors import ConflictError, InputError
from pourdata.instants import SECOND, iso, moment
from pourdata.pours import GAUGES, Pour, Sensor, parsed
from pourdata.readings import Flag, Reading, collect
from pourdata.sources import CLOCK_TOLERANCE, Source, SourceKind

router = APIRouter(prefix="/pours/{id}")


def _thermometers(pour: Pour) -> list[Sensor]:
    return list({sensor.source: sensor for sensor in pour.sensors if sensor.role not in GAUGES}.values())


@router.get("/log")
def log_page(record: ViewedPour, visit: Visiting, kind: str = "") -> Response:
    entries = visit.site.audit.trail(record.id).of_kind("event", *READINGS_ADDED)[::-1]
    thermometers = _thermometers(record.pour)
    return visit.page(
        "log.html", record=record, entries=entries, kind=kind, BLANKETS=BLANKETS, thermometers=thermometers
    )


@router.post("/events")
def add_event(record: WorkedPour, visit: Visiting, form: Posted) -> Response:
    time = form.time("at", record.pour.zone)
    form.needed("kind", "Choose what happened.")
    given = {name: form[name] or None for name in ("kind", "face", "blanket", "note")}
    event = parsed(Event, given | {"at": time and iso(time)})
    said = _actions.add_event(visit.backend, visit.caller, record, event, asking(form, "Yes, record it"))
    return visit.done(f"/pours/{record.id}", said)


@router.post("/readings")
def add_readings(record: WorkedPour, visit: Visiting, form: Posted) -> Response:
    """They are checked here, since a reading can never be taken back."""
    pour, act, scale = record.pour, visit.caller.act, scales(record.pour)[0]
    time, thermometers = form.time("at", pour.zone) or act.at // SECOND * SECOND, _thermometers(pour)
    _actions.check_unchanged(record, form.id("revision"))
    if not pour.cast_time <= time <= min(act.at + CLOCK_TOLERANCE, record.ends_at or act.at + CLOCK_TOLERANCE):
        raise InputError("That time is before casting, after monitoring ended, or still to come. Check the date.")
    readings = []
    for sensor, text in zip(thermometers, form.every("value"), strict=False):
        if not text:
            continue
        value_c = round(scale.to_celsius(number(text, sensor.channel)), 6)
        if not TEMPERATURE.lowest <= value_c <= 100:
            raise InputError(f"{sensor.channel}: concrete cannot be at {text} {scale.symbol}. Check the number.")
        readings.append(Reading(sensor.source, time, value_c, Flag.HAND_HELD.value))
    if not readings:
        raise InputError("Type at least one reading.")
    keep_to_own_channels(visit.site, visit.caller, [reading.channel for reading in readings], time, time)
    moved = claims_of(visit.site, record).moved(time)
    if lost := next((reading.channel for reading in readings if reading.channel in moved), None):
        raise ConflictError(
            f"{lost} had gone to a later pour by then. Add another sensor under Setup for this reading."
        )
    values = "; ".join(f"{reading.channel} {scale.text(reading.value or 0)}" for reading in readings)
    meter = f" Meter: {form['meter'][:200]}." if form["meter"] else ""
    text = f"Read by hand, {when(moment(time, pour.zone))}: {values}.{meter}"
    source, listed = Source(SourceKind.HAND, act.by), [[*r.channel, iso(time), r.value] for r in readings]
    visit.site.audit.add(record.id, act, "hand_readings", text, readings=listed, source=source.text)
    note_readings(visit.site, collect(readings), source, act, except_on=record.id)
    visit.backend.intake.accept(f"hand {record.id}", [(b"", Decoded(readings))], source)
    visit.backend.store_soon()
    return visit.done(f"/pours/{record.id}", f"Saved {count(len(readings), 'reading')}.")
