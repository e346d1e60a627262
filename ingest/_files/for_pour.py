"""Files read for one pour: each of its sensors is matched to a column."""

import difflib
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ingest._files.reader import FileOptions, read_file
from ingest._files.values import without_unit
from storage._errors import InputError
from storage._instants import iso
from storage._pours.pour import Pour
from storage._reading import Channel, Reading, Series, collect
from storage._text import read_bytes


def read_files(pour: Pour, paths: Sequence[Path], options: FileOptions) -> tuple[dict[Channel, Series], list[str]]:
    """The pour's readings, and notes on what was assumed, skipped or not found."""
    options = replace(options, default_zone=pour.zone, cast_time=pour.cast_time)
    readings: list[Reading] = []
    notes, columns = [], []
    for path in paths:
        content = read_bytes(path)
        try:
            found = read_file(content, options, partial(_match, pour.channels, path))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        readings += found.readings
        columns += [str(channel) for channel in found.channels]
        notes += [f"{path.name}: {note}" for note in found.notes]
        if not found.readings:
            notes.append(f"{path.name}: None of its columns is one of the pour's channels.")

    series, where = collect(readings), ", ".join(str(path) for path in paths)
    if not series:
        raise InputError(
            f"{where}: no column is one of the pour's channels ({', '.join(c.name for c in pour.channels)}); "
            f"the columns are {', '.join(list(dict.fromkeys(columns))[:30])}"
        )
    for channel in pour.channels:
        if channel not in series:
            unused = [name for name in columns if name not in {known.name for known in series}]
            nearest = difflib.get_close_matches(channel.name, unused, n=1)
            hint = f" The nearest column is {nearest[0]!r}." if nearest else ""
            notes.append(f"No file has readings for channel {channel.name!r}.{hint}")
    last = max(reading.time for reading in readings)
    if last < pour.cast_time:
        notes.append(f"Every reading is from before cast_at; the last is at {iso(last, pour.zone)}.")
    return series, notes


def _match(wanted: Sequence[Channel], path: Path, offered: list[Channel]) -> dict[Channel, Channel]:
    """Match names exactly where possible, and else without regard to letter case or a unit."""
    shared = Counter(channel.name for channel in wanted)
    matched: dict[Channel, Channel] = {}
    for exact in (True, False):
        for channel in wanted:
            if channel in matched.values():
                continue
            found = [
                column
                for column in offered
                if column not in matched
                and (column.name == channel.name if exact else _plain(column.name) == _plain(channel.name))
                and (not column.logger or not channel.logger or column.logger == channel.logger)
            ]
            if len(found) > 1:
                raise InputError(f"channel {channel.name!r} could be {' or '.join(repr(str(c)) for c in found)}")
            if found and (found[0].logger or shared[channel.name] == 1 or _is_of_logger(path, channel, wanted)):
                matched[found[0]] = channel
    return matched


def _plain(name: str) -> str:
    return without_unit(name).casefold()


def _is_of_logger(path: Path, channel: Channel, wanted: Sequence[Channel]) -> bool:
    """Where loggers share a channel's name, the file's own name must start with the logger's."""
    loggers = [other.logger for other in wanted if other.name == channel.name]
    stem = path.stem.casefold()
    owners = [name for name in loggers if stem.startswith(name.casefold()) and not stem[len(name) :][:1].isalnum()]
    if not owners:
        raise InputError(
            f"loggers {' and '.join(loggers)} each have a channel {channel.name!r}; "
            f"start the file's name with its logger's, as in {loggers[0]}-{path.name}"
        )
    return channel.logger == max(owners, key=len)
