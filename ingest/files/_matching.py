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
    lambda name, one: name.split() in (one.title.split(), one.name.split()),
    lambda name, one: _plain(name) in (_plain(one.name), _plain(one.title)),
    lambda name, one: _plain(name) in map(_plain, one.other_names),
    lambda name, one: _plain(name) == _without_statistic(one.name),
)


def matches(wanted: Iterable[Channel], offered: Sequence[FileChannel]) -> dict[Channel, FileChannel]:
    """Exactly where possible, and else without regard to letter case or a unit, or by another of a column's names.

    Loggers that share a channel's name are each given the column.
    """
    wanted, matched = list(wanted), dict[Channel, FileChannel]()
    for is_alike in _LIKENESSES:
        for channel in (channel for channel in wanted if channel not in matched):
            used = {id(one) for other, one in matched.items() if other.name != channel.name}
            found = [
                one
                for one in offered
                if id(one) not in used
                and (not one.logger or not channel.logger or one.logger == channel.logger)
                and is_alike(channel.name, one)
            ]
            found = [one for one in found if one.may_serve_a_pour] or found
            if len(found) > 1:
                raise InputError(
                    f"channel {channel.name!r} could be {' or '.join(repr(str(one)) for one in found[:9])}"
                )
            if found:
                matched[channel] = found[0]
    return matched
