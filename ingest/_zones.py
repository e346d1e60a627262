"""The ways in which users and loggers name a time zone."""

import re
from contextlib import suppress
from datetime import UTC, timedelta, timezone, tzinfo

from pourdata.errors import InputError
from pourdata.instants import named_zone

OFFSET = r"[+-]\d\d?(?::?\d\d)?"
ABBREVIATIONS = {
    **{"wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3, "sast": 2},
    **{"hkt": 8, "sgt": 8, "awst": 8, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
    **{"edt": -4, "est": -5, "cdt": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8, "akdt": -8, "akst": -9},
}
"""Hours from UTC."""
UNCLEAR = ("cst", "ist", "ast", "gst")
"""Each of these stands for several zones."""

_FIXED = re.compile(rf"(?<![a-z])(?:utc|gmt)(?![a-z])\s*(?:{OFFSET})?|(?<![\w:])[+-]\d\d:\d\d", re.IGNORECASE)


def zone_from(text: str) -> tzinfo:
    """A zone from its name, or a fixed offset such as +01:00."""
    match = re.fullmatch(r"(?:z|utc|gmt)?\s*(?:([+-])(\d\d?)(?::?(\d\d))?)?", text.strip(), re.IGNORECASE)
    if match is None:
        return named_zone(text)
    if not match[1]:
        return UTC
    if int(match[2]) > 14:
        raise InputError(f"{text!r} is not a UTC offset")
    offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0)) * (1 if match[1] == "+" else -1)
    # With a name, +00:00 is told from UTC itself: it may be only the winter offset of a clock that changes.
    return timezone(offset) if offset else timezone(offset, "UTC+00:00")


def zone_named_in(text: str) -> tzinfo | None:
    """In the title of a time column, or in a line of the preamble about the zone."""
    text = text.replace("−", "-")
    for name in re.findall(r"[A-Z][a-z]+/[A-Z][\w/-]+", text):
        with suppress(InputError):
            return named_zone(name)
    # Windows calls a zone "(UTC+01:00) Amsterdam, Berlin" in summer too.
    if re.search(rf"\((?:UTC|GMT)(?:{OFFSET})?\) *[A-Z][a-z]", text) and not re.search("Coordinated", text):
        return None
    if match := _FIXED.search(text):
        return zone_from(match[0])
    words = [word.lower() for word in re.findall(r"(?<![A-Za-z])[A-Z]{3,4}(?![A-Za-z])", text)]
    hours = {ABBREVIATIONS[word] for word in words if word in ABBREVIATIONS}
    return timezone(timedelta(hours=hours.pop())) if len(hours) == 1 and not set(words) & set(UNCLEAR) else None
