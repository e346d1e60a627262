"""Uploading a logger's file to a pour. The browser sends it twice: to see how it is read, and then to import it."""

import hashlib
import json
from dataclasses import dataclass, replace
from urllib.parse import parse_qs

from fastapi import APIRouter, Response

from api import _actions
from api._access import WorkedPour
from api._backend import LargeBody
from api._channels import keep_to_own_channels
from api._pages.forms import Form
from api._pages.visit import Visit, Visiting
from compliance._scale import Scale, scales
from compliance._views import position
from compliance._wording import count, when
from ingest._decoded import Decoded
from ingest._files.reader import FileOptions, read_file
from ingest._files.values import without_unit
from storage._errors import InputError
from storage._instants import moment
from storage._pours.pour import Pour
from storage._reading import Channel, Reading, by_channel
from storage._records.pours import PourRecord

router = APIRouter(prefix="/pours/{id}/upload")

_MOST_COLUMNS = 200


@dataclass(frozen=True)
class _Column:
    name: str
    target: Channel | None
    readings: list[Reading]
    """In °C, unless its target is a strain gauge."""
    is_unitless: bool


@router.post("/preview")
def preview(record: WorkedPour, visit: Visiting, content: LargeBody) -> Response:
    form, pour = _options(visit), record.pour
    columns, notes = _read(pour, content, form)
    described = [(column, _describe(record, column, visit.backend.clock())) for column in columns]
    names = {sensor.source: f"{sensor.channel}: {position(sensor)}, {sensor.station}" for sensor in pour.sensors}
    targets = {json.dumps(channel): names.get(channel, channel.name) for channel in pour.channels}
    chosen = [json.dumps(column.target) if column.target else "" for column in columns]
    values = {"columns": described, "notes": notes, "targets": targets, "chosen": chosen}
    return visit.shown("preview.html", **values, digest=hashlib.sha256(content).hexdigest())


@router.post("")
def upload(record: WorkedPour, visit: Visiting, content: LargeBody) -> Response:
    form, pour, digest = _options(visit), record.pour, hashlib.sha256(content).hexdigest()
    if form["digest"] != digest:
        raise InputError("Look at how this file is read before importing it.")
    _actions.check_unchanged(record, form.id("revision"))
    columns, notes = _read(pour, content, form)
    taken = [column for column in columns if column.target]
    readings = [one._replace(channel=column.target or one.channel) for column in taken for one in column.readings]
    if not readings:
        raise InputError("Choose a sensor for at least one column.")
    start, end = min(one.time for one in readings), max(one.time for one in readings)
    keep_to_own_channels(visit.site, visit.caller, {one.channel for one in readings}, start, end)
    visit.backend.intake.accept(f"file {record.id}", [(content, Decoded(readings))])
    first, last = (when(moment(time, pour.zone)) for time in (start, end))
    mapping = ", ".join(f"{column.name} as {column.target}" for column in taken)
    text = (
        f"Uploaded {form['name'][:200] or 'a file'}: {count(len(readings), 'reading')}, {first} to {last}; {mapping}."
    )
    visit.site.audit.add(record.id, visit.caller.act, "upload", " ".join([text, *notes]), sha256=digest)
    visit.backend.store_soon()
    return visit.done(f"/pours/{record.id}", f"Imported {count(len(readings), 'reading')}.")


def _options(visit: Visit) -> Form:
    """The body is the file, so the form's other fields come in the address."""
    return Form(parse_qs(visit.request.url.query, keep_blank_values=True))


def _read(pour: Pour, content: bytes, form: Form) -> tuple[list[_Column], list[str]]:
    options = FileOptions.given(
        form["timezone"] or None, "dmy" if form["date_order"] == "dmy" else "mdy" if form["date_order"] else None
    )
    found = read_file(content, replace(options, default_zone=pour.zone, cast_time=pour.cast_time))
    grouped, chosen = by_channel(found.readings), form.every("target")
    if len(grouped) > _MOST_COLUMNS:
        raise InputError(f"The file has more than {_MOST_COLUMNS} channels. Export only this pour's.")
    known = {json.dumps(channel): channel for channel in pour.channels}
    targets = (
        [known.get(value) for value in chosen] if len(chosen) == len(grouped) else [_match(pour, c) for c in grouped]
    )
    if twice := [target for target in targets if target and targets.count(target) > 1]:
        if chosen:
            raise InputError(f"Two columns are both given to {twice[0]}. Choose one.")
        targets = [None if target in twice else target for target in targets]

    gauges, columns = pour.gauges, []
    assumed = Scale("F" if form["unit"] == "F" else "C", is_difference=False)
    for (channel, readings), target in zip(grouped.items(), targets, strict=True):
        is_unitless = channel in found.unitless and target not in gauges
        if is_unitless and assumed.unit == "F":
            readings = [
                r if r.value is None else r._replace(value=round(assumed.to_celsius(r.value), 9)) for r in readings
            ]
        columns.append(_Column(str(channel), target, readings, is_unitless))
    unitless = [column.name for column in columns if column.is_unitless and column.target]
    return columns, found.notes + (
        [f"No unit is given, so read as {assumed.symbol}: {', '.join(unitless)}."] * bool(unitless)
    )


def _match(pour: Pour, column: Channel) -> Channel | None:
    found = [
        channel
        for channel in pour.channels
        if without_unit(channel.name).casefold() == without_unit(column.name).casefold()
        and column.logger in ("", channel.logger)
    ]
    return found[0] if len(found) == 1 else None


def _describe(record: PourRecord, column: _Column, now: int) -> dict[str, str]:
    pour = record.pour
    text = "{:.0f} µε".format if column.target in pour.gauges else scales(pour)[0].text
    times = [one.time for one in column.readings]
    values = [one.value for one in column.readings if one.value is not None]
    inside = sum(pour.cast_time <= time <= min(record.ends_at or now, now) for time in times)
    faults = f", {len(times) - len(values):,} with no number" if len(values) < len(times) else ""
    return {
        "readings": count(len(times), "reading") + faults,
        "period": " to ".join(when(moment(time, pour.zone), year=True) for time in (min(times), max(times))),
        "range": f"{text(min(values))} to {text(max(values))}" if values else "No numbers",
        "outside": ""
        if inside == len(times)
        else f"{len(times) - inside:,} lie outside the monitored period, and will be kept but not judged.",
    }
