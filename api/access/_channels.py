"""Which loggers' channels a caller may use. While a pour is monitored, its channels are its project's."""

from collections.abc import Collection
from dataclasses import dataclass

from api.access._callers import Caller
from pourdata.errors import ForbiddenError
from pourdata.instants import HOUR, LATEST, MINUTE
from pourdata.readings import Channel, Reading
from pourdata.roles import Role
from storage.site import Site

_REPORTING_WITHIN = 2 * HOUR


@dataclass(frozen=True)
class Reporting:
    reading: Reading
    used_by: list[str]
    """The names of the pours that have it now."""
    unit: str
    """Of its raw readings, as far as any pour says."""


def keep_to_own_channels(site: Site, caller: Caller, channels: Collection[Channel], start: int, end: int) -> None:
    if caller.may(Role.CONTRACTOR, None):
        return
    for record in site.pours.naming({channel.logger for channel in channels}, start, end):
        if not caller.may(Role.CONTRACTOR, record.project_id) and (taken := set(channels) & set(record.pour.channels)):
            raise ForbiddenError(f"Channel {min(taken)} belongs to another project's pour at that time.")


def reporting(site: Site, caller: Caller, now: int) -> list[Reporting]:
    """With the latest value of each. A logger that serves only other projects is left out."""
    latest = [one for one in site.readings.latest(now - _REPORTING_WITHIN, now + 5 * MINUTE) if one.flag != "hand_held"]
    records = site.pours.naming({one.channel.logger for one in latest}, now, LATEST)
    own = [record.pour for record in records if caller.may(Role.CONTRACTOR, record.project_id)]
    others = {
        c for record in records if not caller.may(Role.CONTRACTOR, record.project_id) for c in record.pour.channels
    }
    hidden = {channel.logger for channel in others} - {channel.logger for pour in own for channel in pour.channels}
    units = {sensor.source: sensor.raw_unit for pour in own for sensor in pour.sensors}
    found = [
        Reporting(one, [pour.name for pour in own if one.channel in pour.channels], units.get(one.channel, "°C"))
        for one in latest
        if one.channel.logger not in hidden and one.channel not in others
    ]
    # TC2 before TC10.
    return sorted(
        found,
        key=lambda one: (
            bool(one.used_by),
            one.reading.channel.logger,
            len(one.reading.channel.name),
            one.reading.channel.name,
        ),
    )
