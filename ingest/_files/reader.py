"""A logger's file as readings: a column for each channel, or a row for each reading."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, tzinfo
from itertools import islice
from typing import NamedTuple

from ingest._decoded import reading
from ingest._files.table import Row, Table, find_table
from ingest._files.times import DateOrder, Stamp, instants, zone_from, zone_in_title
from ingest._files.values import Unit, celsius_or_plain, column_units, decimal_mark, has_unit, stated_unit, without_unit
from storage._errors import InputError
from storage._reading import Channel, Reading, checked_name
from storage._text import decode


@dataclass(frozen=True)
class FileOptions:
    timezone: tzinfo | None = None
    """The zone that the user gave for this file. It overrides one in the header."""
    default_zone: tzinfo | None = UTC
    date_order: DateOrder | None = None
    cast_time: int | None = None
    """Helps to tell the day from the month."""

    @classmethod
    def given(cls, timezone: str | None, date_order: DateOrder | None) -> "FileOptions":
        """As a user types them."""
        return cls(timezone=zone_from(timezone) if timezone else None, date_order=date_order)


@dataclass(frozen=True)
class FileReadings:
    readings: list[Reading]
    channels: list[Channel]
    """Every channel in the file, as it is named there."""
    notes: list[str]
    """What was assumed and what was skipped."""
    unitless: frozenset[Channel] = frozenset()
    """The channels for which the file names no unit of temperature. Their numbers are as they were written."""


class _Cell(NamedTuple):
    row: int
    channel: Channel
    text: str
    unit: Unit | None


def read_file(
    content: bytes, options: FileOptions, choose: Callable[[list[Channel]], dict[Channel, Channel]] | None = None
) -> FileReadings:
    """Read all of a file or none of it.

    `choose` picks from the file's channels and renames them. Without it, every channel of numbers is read,
    under its title less any unit.
    """
    text, assumed_encoding = decode(content)
    table = find_table(text)
    notes = list(table.notes)
    if assumed_encoding:
        notes.append(f"The file is not UTF-8, and was read as {assumed_encoding}.")
    if not table.rows:
        raise InputError("the file has a header but no readings")

    long = _long_layout(table)
    cells = list(_long_cells(table, long) if long else _wide_cells(table))
    channels = list(dict.fromkeys(cell.channel for cell in cells))
    names = choose(channels) if choose else _numeric_channels(cells, notes)
    if not long:
        _refuse_repeated_titles(table, names)
    cells = [cell for cell in cells if cell.channel in names]

    stamps = [Stamp(row.line, table.time_text(row), str(_name(row, long)) if long else "") for row in table.rows]
    titled = zone_in_title(" ".join(table.titles[column] for column in table.time_columns))
    zone = options.timezone or titled or options.default_zone
    times, time_notes = instants(stamps, zone, options.date_order, options.cast_time)

    decimal, readings = decimal_mark(cell.text for cell in islice(cells, 100_000)), []
    for cell in cells:
        try:
            value = celsius_or_plain(cell.text, decimal, cell.unit)
        except ValueError:
            line = table.rows[cell.row].line
            raise InputError(f"line {line}, {cell.channel.name}: {cell.text[:40]!r} is not a number") from None
        readings.append(reading(names[cell.channel], times[cell.row], value))
    for unit, symbol in (("F", "°F"), ("K", "kelvin")):
        if converted := dict.fromkeys(cell.channel.name for cell in cells if cell.unit == unit):
            notes.append(f"Converted from {symbol}: {', '.join(converted)}.")
    with_unit = {names[cell.channel] for cell in cells if cell.unit or has_unit(cell.text)}
    return FileReadings(readings, channels, notes + time_notes, frozenset(names.values()) - with_unit)


def _long_layout(table: Table) -> dict[str, int] | None:
    columns = {without_unit(title).lower(): index for index, title in enumerate(table.titles)}
    return columns if {"channel", "value"} <= set(columns) else None


def _name(row: Row, columns: dict[str, int]) -> Channel:
    # An export puts an apostrophe before a name that a spreadsheet would take for a formula.
    logger, name = (
        re.sub(r"^'(?='*[=+@-])", "", row.cells[columns[key]]) if key in columns else ""
        for key in ("logger", "channel")
    )
    return Channel(logger and _checked(logger, row.line), _checked(name, row.line))


def _long_cells(table: Table, columns: dict[str, int]) -> Iterator[_Cell]:
    unit = column_units(table.titles, table.units)[columns["value"]]
    for index, row in enumerate(table.rows):
        own_unit = stated_unit(row.cells[columns["unit"]]) if "unit" in columns else None
        yield _Cell(index, _name(row, columns), row.cells[columns["value"]], own_unit or unit)


def _wide_cells(table: Table) -> Iterator[_Cell]:
    units = column_units(table.titles, table.units)
    unit_columns = [column for column, title in enumerate(table.titles) if title.lower() in ("unit", "units")]
    for column, title in enumerate(table.titles):
        if title and column not in table.time_columns:
            channel = Channel("", _checked(" ".join(title.split()), None))
            # A lone column of units speaks for the row. Where there are several, each follows its value.
            beside = unit_columns if len(unit_columns) == 1 else [c for c in unit_columns if c == column + 1]
            for index, row in enumerate(table.rows):
                if row.cells[column]:
                    unit = units[column] or (stated_unit(row.cells[beside[0]]) if beside else None)
                    yield _Cell(index, channel, row.cells[column], unit)


def _checked(name: str, line: int | None) -> str:
    try:
        return checked_name(name, "channel")
    except InputError as error:
        raise InputError(f"{f'line {line}' if line else 'the header'}: {error}") from None


def _numeric_channels(cells: list[_Cell], notes: list[str]) -> dict[Channel, Channel]:
    balance: dict[Channel, int] = {}
    for cell in cells:
        try:
            vote = int(celsius_or_plain(cell.text, ".", None) is not None)
        except ValueError:
            vote = -1
        balance[cell.channel] = balance.get(cell.channel, 0) + vote
    if skipped := [channel.name for channel, votes in balance.items() if votes <= 0]:
        notes.append(f"Skipped, as holding no numbers: {', '.join(skipped)}.")
    kept = [channel for channel, votes in balance.items() if votes > 0]
    if not kept:
        raise InputError("no column holds numbers")
    short = {channel: Channel(channel.logger, without_unit(channel.name)) for channel in kept}
    return short if len(set(short.values())) == len(short) else {channel: channel for channel in kept}


def _refuse_repeated_titles(table: Table, names: dict[Channel, Channel]) -> None:
    titles = [" ".join(title.split()) for title in table.titles]
    for channel in names:
        if titles.count(channel.name) > 1:
            raise InputError(f"the header has {titles.count(channel.name)} columns called {channel.name!r}")
