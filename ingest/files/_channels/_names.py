"""A name for each channel that no other in its table has."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from ingest.files._cells import TEMPERATURE, is_unit
from ingest.files._channels._channel import FileChannel
from ingest.files._channels._groups import Found
from ingest.files._tables import Table


def with_names(table: Table, found: Found) -> list[FileChannel]:
    """Give each channel a name that no other has."""
    measured = Counter(series.labels for _, series, one in found if one.is_measured)
    temperatures = Counter(series.labels for _, series, one in found if one.quantity == TEMPERATURE)
    channels = []
    for column, series, one in found:
        title, name = one.title or f"Column {column + 1}", one.name or f"Column {column + 1}"
        if label := " ".join(series.labels):
            is_main = measured[series.labels] == 1 or (temperatures[series.labels] == 1 and one.quantity == TEMPERATURE)
            is_main = is_main and one.is_measured
            title, name = (label, label) if is_main else (f"{label} {title}", f"{label} {name}")
            one = replace(one, other_names=series.labels if is_main else ())
        channels.append(replace(one, title=title, name=name))
    columns = [column for column, *_ in found]
    channels = _told_apart(channels, [" ".join(one.title.split()) for one in channels])
    channels = _told_apart(
        channels, [_by_its_neighbours(table, c, one) for c, one in zip(columns, channels, strict=True)]
    )
    numbers: dict[tuple[str, str], Iterator[int]] = {}
    numbered = [f"{one.name} {next(numbers.setdefault((one.logger, one.name), count(1)))}" for one in channels]
    return _told_apart(channels, numbered)


def _told_apart(channels: list[FileChannel], longer: list[str]) -> list[FileChannel]:
    """Channels that share a name take their longer ones, if those all differ."""
    groups: dict[tuple[str, str], list[int]] = {}
    for number, one in enumerate(channels):
        groups.setdefault((one.logger, one.name), []).append(number)
    for group in groups.values():
        if 1 < len(group) == len({longer[number] for number in group}):
            is_titled_alike = len({channels[number].title for number in group}) < len(group)
            for number in group:
                one, name = channels[number], longer[number]
                title = name if is_titled_alike else one.title
                channels[number] = replace(
                    one, name=name, title=title, other_names=(*one.other_names, one.name, one.title)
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
