"""Wall-clock times placed in a zone. Some loggers follow the clock changes and some do not; the rows show which."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo

import numpy as np

from ingest.files._cells import Index, Whole
from ingest.files._times._dates import Where
from pourdata.errors import InputError
from pourdata.instants import CLOCK_WAS_SET, DAY, HOUR, MINUTE, SECOND, moment

_ADVICE = "If the logger's clock did not change, give its fixed offset, such as --timezone +01:00"
# The Sundays on which Europe, North America, Australia and New Zealand change, as a month and its first possible day.
_BACK, _FORWARD = ((10, 25), (11, 1), (4, 1)), ((3, 25), (3, 8), (10, 1), (9, 24))
_CHANGED_BY_HOUR = 4


@dataclass(frozen=True)
class _Change:
    at: int
    before: int
    after: int

    @property
    def window(self) -> tuple[int, int]:
        """The wall-clock times that it skips or repeats."""
        return self.at + min(self.before, self.after), self.at + max(self.before, self.after)

    @property
    def day(self) -> str:
        return f"{moment(self.window[0]):%Y-%m-%d}"


def offsets_in(zone: tzinfo, wall: Whole, where: Where, notes: list[str]) -> Whole:
    """Each row's offset from UTC, by a zone's rules."""
    first, changes = _changes(zone, wall)
    offsets, ignored, followed = np.full(len(wall), first), [], []
    ordered = np.sort(wall, kind="stable") if changes else wall
    for change in changes:
        start, end = change.window
        offsets[wall >= end] = change.after
        inside = np.flatnonzero((wall >= start) & (wall < end))
        if not len(inside):
            continue
        if change.after > change.before or _runs_straight_through(ordered, start, end):
            ignored.append(change)
        elif len(second := _second_pass(wall, inside, ordered, where, zone)):
            offsets[second] = change.after
            followed.append(change)
        else:
            notes.append(f"The clocks went back on {change.day}. Times in the repeated hour were read as its first.")
    if not ignored:
        return offsets
    if followed:
        raise InputError(
            f"the logger's clock changed on {followed[0].day} but not on {ignored[0].day}; split the file there"
        )
    # A clock that was never set says nothing about the offset.
    kept = int(offsets[np.argmin(np.where(wall < ignored[0].at - 365 * DAY, wall.max(), wall))])
    notes.append(
        f"The logger's clock did not change on {ignored[0].day}, so every time was read as {as_zone(kept)}, the offset "
        "when the log began. If it keeps another, give that with --timezone."
    )
    return np.full(len(wall), kept)


def offsets_from(first: int, site_zone: tzinfo | None, wall: Whole, notes: list[str]) -> Whole:
    """For a file that claims one offset, or none, though its clock may have changed all the same."""
    steps, offsets = np.diff(wall), np.full(len(wall), first)
    usual = int(np.median(steps[:2000])) if len(steps) > 2 else 0
    if not 0 < usual <= HOUR:
        return offsets
    slack = min(usual // 4, MINUTE)
    for row in np.flatnonzero(np.abs(np.abs(steps - usual) - HOUR) <= slack).tolist():
        last, is_back = moment(wall[row]), steps[row] < usual
        crosses_the_hour = (wall[row] + usual + slack) // HOUR > wall[row] // HOUR
        if _is_a_sunday_of(_BACK if is_back else _FORWARD, last) and last.hour < _CHANGED_BY_HOUR and crosses_the_hour:
            if site_zone and (offsets == first).all():
                offsets[:] = offset_before_a_change(first, int(wall[row]), site_zone)
            offsets[row + 1 :] += -HOUR if is_back else HOUR
            notes.append(
                f"The logger's clock went {'back' if is_back else 'forward'} an hour on {last:%Y-%m-%d}. Times were "
                f"read as {as_zone(offsets[row])} before that and {as_zone(offsets[row + 1])} after."
            )
    return offsets


def offset_before_a_change(stated: int, changed_at: int, site_zone: tzinfo) -> int:
    """A header may give the offset at the time of export, after the change. The site's own zone can tell."""
    before, after = (_offset(site_zone, changed_at + days * DAY) for days in (-1, 1))
    return before if stated == after else stated


def is_unsteady_when_clocks_change(wall: Whole) -> bool:
    """Whether a log of no known zone spans a night on which clocks change, and has no steady pace through it."""
    if len(wall) < 2:
        return False
    steps, earlier, later = np.diff(wall), np.minimum(wall[:-1], wall[1:]), np.maximum(wall[:-1], wall[1:])
    usual = np.median(steps)
    is_odd = (np.abs(steps - usual) > abs(usual) / 4) | (np.abs(steps) > HOUR)
    for day in range(wall[wall > CLOCK_WAS_SET].min(initial=wall.max()) // DAY, wall.max() // DAY + 1):
        if _is_a_sunday_of(_BACK + _FORWARD, moment(day * DAY)):
            is_that_night = (later > day * DAY) & (earlier < day * DAY + _CHANGED_BY_HOUR * HOUR)
            if (is_odd & is_that_night).any():
                return True
    return False


def _is_a_sunday_of(changes: tuple[tuple[int, int], ...], date: datetime) -> bool:
    return date.weekday() == 6 and any(date.month == month and 0 <= date.day - day < 7 for month, day in changes)


def as_zone(offset: int) -> tzinfo:
    return timezone(timedelta(microseconds=int(offset))) if offset else UTC


def _offset(zone: tzinfo, time: int) -> int:
    return (moment(time, zone).utcoffset() or timedelta()) // timedelta(microseconds=1)


def _changes(zone: tzinfo, wall: Whole) -> tuple[int, list[_Change]]:
    """The offset before the earliest row, and each change from then to the last."""
    days = wall // DAY
    days = days[np.append(True, days[1:] != days[:-1])]
    marks = sorted({(day + near) * DAY for day in set(days.tolist()) for near in (-1, 0, 1, 2)})
    known, changes = [_offset(zone, mark) for mark in marks], []
    for low, high, before, after in zip(marks, marks[1:], known, known[1:], strict=False):
        while before != after and high - low > SECOND:
            middle = (low + high) // 2 // SECOND * SECOND
            low, high = (middle, high) if _offset(zone, middle) == before else (low, middle)
        changes += [_Change(high, before, after)] if before != after else []
    return known[0], changes


def _runs_straight_through(ordered: Whole, start: int, end: int) -> bool:
    """Whether the log keeps its pace from before the repeated hour to after it, and so shows it only once."""
    first, after = np.searchsorted(ordered, [start, end])
    if first == 0 or after == len(ordered):
        return False
    steps = np.diff(ordered[first - 1 : after + 1])
    around = np.diff(np.concatenate([ordered[max(first - 20, 0) : first + 1], ordered[after : after + 20]]))
    return bool(
        steps.max() <= HOUR + MINUTE and steps.mean() > 0.8 * np.median(around) and steps.min() >= around.min() / 2
    )


def _second_pass(wall: Whole, inside: Index, ordered: Whole, where: Where, zone: tzinfo) -> Index:
    """The rows of a repeated hour that came after the change. Only their order can tell."""
    rows = inside[::-1] if wall[0] > wall[-1] else inside
    steps, usual = np.diff(wall[rows]), np.median(np.diff(ordered)) if len(ordered) > 1 else HOUR
    restarts = np.flatnonzero(steps < 0 if (steps < 0).any() or not usual else steps <= 0)
    if len(restarts) > 1:
        raise InputError(f"{where(int(rows[0]))} happened twice in {zone}, and the rows are not in order. {_ADVICE}")
    return rows[restarts[0] + 1 :] if len(restarts) else rows[:0]
