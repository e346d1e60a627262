"""Which of a file's channels each of a pour's is."""

import re
from collections.abc import Callable, Iterable, Sequence

from ingest.files._cells import without_unit
from ingest.files._channels import FileChannel
from pourdata.errors import InputError
from pourdata.readings import Channel


def _plain(name: str) -> str:
    return re.sub(r"[\s_]+", " ", without_unit(name)).casefold()


def _without_statistic(name: str) -> str:
    """Campbell's TC_Avg(1) and PicoLog's Channel 1 Ave. are TC(1) and Channel 1."""
    return re.sub(r" (?:avg|ave\.?|average|last|smp|value)(?=\(|$)", "", _plain(name))


_LIKENESSES: Sequence[Callable[[str, FileChannel], bool]] = (
    lambda name, column: name.split() in (column.title.split(), column.name.split()),
    lambda name, column: _plain(name) in (_plain(column.name), _plain(column.title)),
    lambda name, column: _plain(name) in map(_plain, column.other_names),
    lambda name, column: _plain(name) == _without_statistic(column.name),
)


def matches(wanted: Iterable[Channel], offered: Sequence[FileChannel]) -> dict[Channel, FileChannel]:
    """Exactly where possible, and else without regard to letter case or a unit, or by another of a column's names.

    Loggers that share a channel's name are each given the column.
    """
    wanted, matched = list(wanted), dict[Channel, FileChannel]()
    for is_alike in _LIKENESSES:
        for channel in (channel for channel in wanted if channel not in matched):
            used = {column for owner, column in matched.items() if owner.name != channel.name}
            fitting = [
                column
                for column in offered
                if column not in used
                and (not column.logger or not channel.logger or column.logger == channel.logger)
                and is_alike(channel.name, column)
            ]
            fitting = [column for column in fitting if column.may_serve_a_pour] or fitting
            if len(fitting) > 1:
                raise InputError(
                    f"channel {channel.name!r} could be {' or '.join(repr(str(column)) for column in fitting[:9])}"
                )
            if fitting:
                matched[channel] = fitting[0]
    return matched
