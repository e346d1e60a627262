"""A name for each channel that no other in its table has."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from ingest.files._cells import TEMPERATURE, is_unit
from ingest.files._channels._channel import FileChannel
from ingest.files._channels._groups import Placed
from ingest.files._tables import Table


def with_names(table: Table, placed: Placed) -> list[FileChannel]:
    """Give each channel a name that no other has."""
    measured = Counter(series.labels for _, series, channel in placed if channel.is_measured)
    temperatures = Counter(series.labels for _, series, channel in placed if channel.quantity == TEMPERATURE)
    channels = []
    for column, series, channel in placed:
        title, name = channel.title or f"Column {column + 1}", channel.name or f"Column {column + 1}"
        if label := " ".join(series.labels):
            is_main = measured[series.labels] == 1 or (
                temperatures[series.labels] == 1 and channel.quantity == TEMPERATURE
            )
            is_main = is_main and channel.is_measured
            title, name = (label, label) if is_main else (f"{label} {title}", f"{label} {name}")
            channel = replace(channel, other_names=series.labels if is_main else ())
        channels.append(replace(channel, title=title, name=name))
    columns = [column for column, *_ in placed]
    channels = _told_apart(channels, [" ".join(channel.title.split()) for channel in channels])
    channels = _told_apart(
        channels, [_by_its_neighbours(table, c, channel) for c, channel in zip(columns, channels, strict=True)]
    )
    numbers: dict[tuple[str, str], Iterator[int]] = {}
    numbered = [
        f"{channel.name} {next(numbers.setdefault((channel.logger, channel.name), count(1)))}" for channel in channels
    ]
    return _told_apart(channels, numbered)


def _told_apart(channels: list[FileChannel], longer: list[str]) -> list[FileChannel]:
    """Channels that share a name take their longer ones, if those all differ."""
    groups: dict[tuple[str, str], list[int]] = {}
    for number, channel in enumerate(channels):
        groups.setdefault((channel.logger, channel.name), []).append(number)
    for group in groups.values():
        if 1 < len(group) == len({longer[number] for number in group}):
            is_titled_alike = len({channels[number].title for number in group}) < len(group)
            for number in group:
                channel, name = channels[number], longer[number]
                title = name if is_titled_alike else channel.title
                channels[number] = replace(
                    channel, name=name, title=title, other_names=(*channel.other_names, channel.name, channel.title)
                )
    return channels


def _by_its_neighbours(table: Table, column: int, channel: FileChannel) -> str:
    """A name from the row above the titles, a row below them, or the T1 of Lutron's unit."""
    header = table.header
    if column + 1 in table.unit_columns:
        unit = table.head[0].cell(column + 1)
        if match := re.match(r"(?:T|CH)\d+\b", unit, re.IGNORECASE):
            return match[0]
    above = (
        header.above[-1].cells[1 : column + 1] if header.above and header.above[-1].line == header.row.line - 1 else []
    )
    told = [*channel.other_names[:1], *(cell for cell in header.under(column) if not is_unit(cell))]
    return " ".join(filter(None, [next((cell for cell in [*told[:1], *above[::-1]] if cell), ""), channel.name]))
