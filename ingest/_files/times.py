"""The times in a logger's file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from itertools import groupby, pairwise
from typing import Literal

from storage._errors import InputError
from storage._instants import DAY, instant, local_instants, named_zone

DateOrder = Literal["dmy", "mdy"]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_DATE = (
    r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)"
    r"|(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.](?P<year>\d{4}|\d\d)"
    rf"|(?P<worded>\d\d?[- ]{_MONTH}[- ](?:\d{{4}}|\d\d)|{_MONTH} \d\d?,? \d{{4}})"
)
_OFFSET = r"[+-]\d\d?(?::?\d\d)?"
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<seconds>\d\d(?:[.,]\d+)?))?\s*(?:(?P<half>[ap])\.?m\.?)?"
    rf"\s*(?P<zone>z|(?:utc|gmt)(?:{_OFFSET})?|{_OFFSET})?"
)
STAMP = re.compile(rf"(?:{_DATE})(?:(?:t|,?\s+){_CLOCK})?", re.IGNORECASE)
CLOCK = re.compile(_CLOCK, re.IGNORECASE)
_ZONE_IN_TITLE = re.compile(rf"(?<![a-z])(?:utc|gmt)\s*(?:{_OFFSET})?", re.IGNORECASE)


@dataclass(frozen=True)
class Stamp:
    line: int
    text: str
    series: str = ""
    """In a file with a row for each reading, the channel. Each channel's times run in order."""


def zone_from(text: str) -> tzinfo:
    """A zone from its name, or a fixed offset such as +01:00."""
    match = re.fullmatch(r"(?:z|utc|gmt)?\s*(?:([+-])(\d\d?)(?::?(\d\d))?)?", text.strip(), re.IGNORECASE)
    if match is None:
        return named_zone(text)
    if not match[1]:
        return UTC
    if int(match[2]) > 14:
        raise InputError(f"{text!r} is not a UTC offset")
    return timezone(timedelta(hours=int(match[2]), minutes=int(match[3] or 0)) * (1 if match[1] == "+" else -1))


def zone_in_title(title: str) -> tzinfo | None:
    match = _ZONE_IN_TITLE.search(title)
    return zone_from(match[0]) if match else None


def instants(
    stamps: Sequence[Stamp], zone: tzinfo | None, order: DateOrder | None, near: int | None
) -> tuple[list[int], list[str]]:
    """Each stamp's instant, and what had to be assumed. `near` is the time of casting, if it is known."""
    matches = []
    for stamp in stamps:
        match = STAMP.fullmatch(stamp.text)
        if match is None:
            raise InputError(f"line {stamp.line}: {stamp.text[:40]!r} is not a date and time such as 2026-06-01 09:00")
        matches.append(match)
    # A spreadsheet writes midnight as a bare date, but a file of bare dates has lost its times.
    if sum(match["hour"] is None for match in matches) > len(matches) / 2:
        raise InputError(f"line {stamps[0].line}: {stamps[0].text!r} has no time of day")
    notes = []
    if order is None and any(match["first"] for match in matches):
        order = _date_order(stamps, matches, near)
        notes.append(f"Dates were read with the {'day' if order == 'dmy' else 'month'} first.")
    moments = []
    for stamp, match in zip(stamps, matches, strict=True):
        try:
            moments.append(_moment(match, order))
        except ValueError as error:
            raise InputError(f"line {stamp.line}: {stamp.text!r} is not a real time: {error}") from None
    if local := next((stamp for stamp, moment in zip(stamps, moments, strict=True) if not moment.tzinfo), None):
        if zone is None:
            raise InputError(
                f"line {local.line}: {local.text!r} has no UTC offset, and no pour gives this logger a time zone; "
                "give --timezone"
            )
        notes.append(f"Times without an offset were read as {zone}.")
    return _resolved(stamps, moments, zone or UTC, notes), notes


def _moment(match: re.Match[str], order: DateOrder | None) -> datetime:
    if match["y"]:
        year, month, day = int(match["y"]), int(match["m"]), int(match["d"])
    elif match["worded"]:
        day, year = (int(number) for number in re.findall(r"\d+", match["worded"]))
        month = _MONTHS.index(re.findall("[a-z]+", match["worded"].lower())[0][:3]) + 1
    else:
        year, day, month = int(match["year"]), int(match["first"]), int(match["second"])
        if order == "mdy":
            day, month = month, day
    if year < 100:
        year += 2000 if year < 70 else 1900
    if not 1901 <= year <= 2198:
        raise ValueError("the year is out of range")
    hour, minute = int(match["hour"] or 0), int(match["minute"] or 0)
    seconds = float((match["seconds"] or "0").replace(",", "."))
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"] in "pP" else 0)
    if minute > 59 or seconds >= 61 or (hour, minute, seconds) > (24, 0, 0):
        raise ValueError("the time of day is out of range")
    midnight = datetime(year, month, day, tzinfo=zone_from(match["zone"]) if match["zone"] else None)
    return midnight + timedelta(hours=hour, minutes=minute, seconds=seconds)


def _date_order(stamps: Sequence[Stamp], matches: Sequence[re.Match[str]], near: int | None) -> DateOrder:
    numeric = [(stamp, match) for stamp, match in zip(stamps, matches, strict=True) if match["first"]]
    day_first = next((stamp for stamp, match in numeric if int(match["first"]) > 12), None)
    month_first = next((stamp for stamp, match in numeric if int(match["second"]) > 12), None)
    if day_first and month_first:
        raise InputError(
            f"line {day_first.line} has the day first ({day_first.text}), "
            f"but line {month_first.line} has the month first ({month_first.text})"
        )
    if month_first:
        return "mdy"
    if day_first or all(int(match["first"]) == int(match["second"]) for _, match in numeric):
        return "dmy"
    orders: tuple[DateOrder, ...] = ("dmy", "mdy")
    fitting = [order for order in orders if near is not None and all(_is_near(m, order, near) for _, m in numeric)]
    if len(fitting) == 1:
        return fitting[0]
    stamp = next(stamp for stamp, match in numeric if int(match["first"]) != int(match["second"]))
    raise InputError(
        f"line {stamp.line}: {stamp.text!r} may have the day or the month first; give --date-order dmy or mdy"
    )


def _is_near(match: re.Match[str], order: DateOrder, cast_time: int) -> bool:
    try:
        return -7 * DAY <= instant(_moment(match, order).replace(tzinfo=UTC)) - cast_time <= 21 * DAY
    except ValueError:
        return False


def _resolved(stamps: Sequence[Stamp], moments: Sequence[datetime], zone: tzinfo, notes: list[str]) -> list[int]:
    """Place wall-clock times in their zone. The order of the rows tells the two passes of a repeated hour."""
    options = [[instant(moment)] if moment.tzinfo else local_instants(moment, zone) for moment in moments]
    advice = "If the logger's clock did not change, give its fixed offset, such as --timezone +01:00"
    for stamp, found in zip(stamps, options, strict=True):
        if not found:
            raise InputError(
                f"line {stamp.line}: {stamp.text!r} was skipped when the clocks changed in {zone}. {advice}"
            )
    times = [found[0] for found in options]
    backwards = times[0] > times[-1]
    repeated = sorted(
        (index for index, found in enumerate(options) if len(found) == 2),
        key=lambda index: (stamps[index].series, moments[index].date(), -index if backwards else index),
    )
    for _, group in groupby(repeated, key=lambda index: (stamps[index].series, moments[index].date())):
        rows = list(group)
        restarts = [n + 1 for n, (one, other) in enumerate(pairwise(rows)) if times[other] <= times[one]]
        if len(restarts) > 1:
            stamp = stamps[rows[0]]
            raise InputError(
                f"line {stamp.line}: {stamp.text!r} happened twice in {zone}, and the rows are not in order. {advice}"
            )
        for index in rows[restarts[0] :] if restarts else ():
            times[index] = options[index][1]
        note = f"The clocks went back during this log, but it shows that hour only once. {advice}."
        if not restarts and note not in notes:
            notes.append(note)
    return times
