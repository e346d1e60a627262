"""Files read for one pour: each of its sensors is matched to a column."""

import difflib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ingest.files._cells import TEMPERATURE
from ingest.files._channels import named, notes_on
from ingest.files._matching import matches
from ingest.files._options import FileOptions
from ingest.files._reader import read_file
from pourdata.errors import InputError
from pourdata.instants import iso
from pourdata.pours import Pour
from pourdata.readings import Channel, Series, extent
from pourdata.text import read_bytes


def read_files(pour: Pour, paths: Sequence[Path], options: FileOptions) -> tuple[dict[Channel, Series], list[str]]:
    """The pour's readings, and notes on what was assumed, skipped or not found."""
    options = replace(options, default_zone=pour.zone, cast_time=pour.cast_time)
    series: dict[Channel, Series] = {}
    notes, columns, unused, has_temperature = [], list[str](), list[str](), False
    for path in paths:
        content = read_bytes(path)
        try:
            found = read_file(content, options)
            chosen = {
                channel: one
                for channel, one in matches(pour.channels, found.channels).items()
                if one.logger or _is_of_logger(path, channel, pour.channels)
            }
            taken = {
                channel: (one, one.series(as_temperature=is_temperature), is_temperature)
                for channel, one in chosen.items()
                for is_temperature in [pour.raw_unit(channel) == "°C"]
            }
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        for channel, (_, read, _) in taken.items():
            series[channel] = series[channel].then(read) if channel in series else read
        columns += [str(one) for one in found.channels if one.is_measured]
        unused += [one.name for one in found.channels if not any(one is used for used in chosen.values())]
        has_temperature |= any(one.quantity == TEMPERATURE for one in found.channels)
        notes += [f"{path.name}: {note}" for note in found.notes + notes_on(list(taken.values()))]
        if not taken:
            notes.append(f"{path.name}: None of its columns is one of the pour's channels.")

    if not series:
        raise InputError(
            f"{', '.join(map(str, paths))}: no column is one of the pour's channels "
            f"({named(c.name for c in pour.channels)}){'' if has_temperature else ', or holds a temperature'}; "
            f"the columns are {named(columns)}"
        )
    for channel in pour.channels:
        if channel not in series:
            nearest = difflib.get_close_matches(channel.name, unused, n=1)
            hint = f" The nearest column is {nearest[0]!r}." if nearest else ""
            notes.append(f"No file has readings for channel {channel.name!r}.{hint}")
    if (last := extent(series)[1]) < pour.cast_time:
        notes.append(f"Every reading is from before cast_at; the last is at {iso(last, pour.zone)}.")
    return series, notes


def _is_of_logger(path: Path, channel: Channel, wanted: Sequence[Channel]) -> bool:
    """Where loggers share a channel's name, the file's own name must start with the logger's."""
    loggers = [other.logger for other in wanted if other.name == channel.name]
    stem = path.stem.casefold()
    owners = [name for name in loggers if stem.startswith(name.casefold()) and not stem[len(name) :][:1].isalnum()]
    if len(loggers) > 1 and not owners:
        raise InputError(
            f"loggers {' and '.join(loggers)} each have a channel {channel.name!r}; "
            f"start the file's name with its logger's, as in {loggers[0]}-{path.name}"
        )
    return len(loggers) == 1 or channel.logger == max(owners, key=len)
