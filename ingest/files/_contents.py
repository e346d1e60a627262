"""What a file holds, as `pourwatch read` gives it."""

from dataclasses import dataclass

import numpy as np

from ingest.files._cells import STRAIN, TEMPERATURE
from ingest.files._channels import FileChannel, named, notes_on
from ingest.files._reader import FileReadings
from pourdata.errors import InputError
from pourdata.instants import moment
from pourdata.readings import Series


@dataclass(frozen=True)
class ChannelSummary:
    name: str
    short_name: str
    quantity: str
    count: int
    faults: int
    first_time: str | None = None
    first_value: float | None = None
    last_time: str | None = None
    lowest: float | None = None
    highest: float | None = None


def contents(found: FileReadings) -> tuple[list[ChannelSummary], list[str]]:
    refuse_if_useless(found, (TEMPERATURE, STRAIN))
    # A damaged column that no pour could use is no reason to refuse the rest.
    wanted = [one for one in found.channels if one.is_measured and (one.may_serve_a_pour or not one.problem)]
    taken = [
        (one, one.series(as_temperature=one.quantity == TEMPERATURE), one.quantity == TEMPERATURE) for one in wanted
    ]
    skipped = [one.name for one in found.channels if not any(one is other for other in wanted)]
    notes = found.notes + notes_on(taken) + [f"Not measurements: {named(skipped)}."] * bool(skipped)
    return [_summary(one, series) for one, series, _ in taken], notes


def refuse_if_useless(found: FileReadings, useful: tuple[str, ...]) -> None:
    if not any(one.quantity in useful for one in found.channels):
        columns = named(f"{one.name} ({one.quantity})" for one in found.channels if one.is_measured)
        raise InputError(
            f"no column holds a temperature; the columns are {columns}. If one with no unit does, give --unit C or F"
        )


def _summary(channel: FileChannel, series: Series) -> ChannelSummary:
    is_number = ~np.isnan(series.values)
    times, values = series.times[is_number], series.values[is_number]
    title = f"{channel.logger}/{channel.title}" if channel.logger else channel.title
    head = title, channel.name, channel.quantity, len(values), len(is_number) - len(values)
    if not len(values):
        return ChannelSummary(*head)
    first, last = (
        (moment(time, channel.zone) if channel.zone else moment(time).replace(tzinfo=None)) for time in times[[0, -1]]
    )
    first_text, last_text = (
        one.isoformat(timespec="milliseconds" if one.microsecond and not one.microsecond % 1000 else "auto")
        for one in (first, last)
    )
    return ChannelSummary(*head, first_text, float(values[0]), last_text, float(values.min()), float(values.max()))
