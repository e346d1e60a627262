"""A logger's file taken into the service, from the command line or over HTTP."""

from collections.abc import Sequence
from dataclasses import replace

from ingest.files._cells import STRAIN, TEMPERATURE
from ingest.files._channels import named, notes_on
from ingest.files._contents import refuse_if_useless
from ingest.files._matching import matches
from ingest.files._options import FileOptions
from ingest.files._reader import read_file
from pourdata.errors import InputError
from pourdata.instants import DAY
from pourdata.pours import Pour
from pourdata.readings import Batch, Channel, checked_name

_ONE_JOB = 21 * DAY


def read_as_logger(logger: str, content: bytes, options: FileOptions, pours: Sequence[Pour]) -> tuple[Batch, list[str]]:
    """`pours` are those that name the logger. A column that is one of their channels takes its name."""
    logger = checked_name(logger, "logger")
    pours = sorted(pours, key=lambda pour: pour.cast_time)
    last = pours[-1] if pours else None
    # With several pours to choose from, none of their dates can tell the day from the month.
    cast_time = last.cast_time if last and last.cast_time - pours[0].cast_time < _ONE_JOB else None
    table = read_file(content, replace(options, default_zone=last.zone if last else None, cast_time=cast_time))
    if others := {column.logger for column in table.channels} - {"", logger}:
        raise InputError(f"the file has readings from logger {min(others)!r}, but is being imported as {logger!r}")

    units = {channel: pour.raw_unit(channel) for pour in pours for channel in pour.channels if channel.logger == logger}
    chosen = matches(units, table.channels)
    if not chosen:
        refuse_if_useless(table, (TEMPERATURE, STRAIN, "millivolts"))
    skipped = []
    for column in table.channels:
        if column not in chosen.values():
            channel = Channel(logger, checked_name(column.name, "channel")) if column.may_serve_a_pour else None
            if channel is None or channel in chosen:
                skipped.append(column.name)
            else:
                chosen[channel], units[channel] = column, "°C" if column.quantity == TEMPERATURE else ""
    taken = {channel: column.taken(as_temperature=units[channel] == "°C") for channel, column in chosen.items()}
    notes = table.notes + notes_on(taken.values())
    notes += [f"Left out, as of no use to a pour: {named(skipped)}."] if skipped else []
    return {channel: column.series for channel, column in taken.items()}, notes
