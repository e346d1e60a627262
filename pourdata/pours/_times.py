"""The times and zones of a pour file."""

from datetime import date, datetime
from typing import Annotated

from pydantic import (
    AfterValidator,
    BeforeValidator,
)

from pourdata.instants import named_zone


def _has_time_of_day(value: object) -> object:
    if type(value) is date or (isinstance(value, str) and ":" not in value) or isinstance(value, int | float):
        raise ValueError("needs a date and a time of day, such as 2026-06-01T08:00:00+01:00")
    return value


def _has_a_plausible_year(value: datetime) -> datetime:
    if not 1950 <= value.year < 2150:
        raise ValueError(f"the year {value.year} cannot be right")
    return value


Moment = Annotated[datetime, BeforeValidator(_has_time_of_day), AfterValidator(_has_a_plausible_year)]


ZoneName = Annotated[str, AfterValidator(lambda name: named_zone(name.strip()).key)]
