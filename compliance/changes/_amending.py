"""Changing a stored pour, and what is written down when someone does."""

from collections.abc import Callable, Mapping
from typing import Any

from compliance.changes._differences import differences
from compliance.changes._effects import Author, turned_lines, turned_verdicts, verdict_data
from compliance.changes._handovers import amended, handovers_by
from compliance.changes._reach import ENGINEERS, check_amendment, has_readings, time_left_out, touching
from compliance.evidence import REMEDIES
from compliance.monitoring import evaluate_stored
from compliance.wording import span
from pourdata.errors import ForbiddenError, InputError
from pourdata.instants import MINUTE
from pourdata.pours import Pour, parse_pour, refuse_unmeant, suggestion
from storage.records import PourRecord, Trail
from storage.site import Site

Confirm = Callable[[list[str]], None]
"""Is told what a change would do that its author may not expect, before it is made. It may raise, to ask first."""
_LEAST_TIME_WORTH_A_WORD = 30 * MINUTE
"""A casting is seldom known more closely."""


def patched(stated: Any, patch: Any) -> Any:
    """A JSON merge patch (RFC 7396): tables merge, null removes a key, and anything else replaces."""
    if not isinstance(patch, Mapping):
        return patch
    merged = dict(stated) if isinstance(stated, Mapping) else {}
    for key, value in patch.items():
        merged[key] = patched(merged.get(key), value)
    return {key: value for key, value in merged.items() if value is not None}


def patched_pour(pour: Pour, patch: Mapping[str, Any]) -> Pour:
    try:
        return parse_pour(patched(pour.as_stated(), patch), replacing=pour)
    except RecursionError:
        raise InputError("the changes are nested too deeply") from None


def amend(
    site: Site,
    record: PourRecord,
    pour: Pour,
    author: Author,
    reason: str,
    *,
    event: tuple[str, str] | None = None,
    confirm: Confirm | None = None,
) -> None:
    """Make `pour` the stored one. An `event` is the kind and the words of what happened on site. It needs no reason."""
    happened, told = event or ("", "")
    old, now = record.pour, author.act.at
    refuse_unmeant(pour, replacing=old)
    changes = differences(old.as_stated(), pour.as_stated(), pour.zone)
    if not changes and not event:
        raise InputError("Nothing was changed.")
    if pour.project != old.project:
        raise InputError("project: a pour cannot move to another project")
    check_settlements(old, pour)
    new, trail = amended(record, pour), site.audit.trail(record.id)
    before, after = (evaluate_stored(site, version, now) for version in (record, new))
    is_cast = counts_as_cast(old, trail, now)
    if is_recorded_as_cast(trail) and not (event or author.is_engineer) and pour.cast_time != old.cast_time:
        raise ForbiddenError("Its casting has been recorded. To correct the time, record the casting again.")
    if not author.is_engineer:
        check_amendment(changes, before, after, now, is_cast=is_cast, is_event=bool(event))
    needs_reason = (is_cast or touching(changes, ENGINEERS)) and [change.key for change in changes] != ["unit"]
    if needs_reason and not (reason or event):
        raise InputError("Give the reason for this change. It goes in the report.")

    handovers, left_out = handovers_by(site, record, new, author), time_left_out(before, pour)
    turned = turned_verdicts(before, after) if is_cast else {}
    shortened = []
    if left_out >= _LEAST_TIME_WORTH_A_WORD:
        shortened.append(f"This casting time takes the first {span(left_out)} of readings out of the verdict.")
    if confirm and (notes := [*shortened, *(turned_lines(turned) if shortened else []), *handovers.notes]):
        confirm(notes)
    # A settlement carries its own reason, which need not be said twice.
    own_reasons = [made.reason for made in pour.settlements if made not in old.settlements]
    why = f"Reason: {reason}" if reason and reason not in own_reasons else ""
    said = [told, reason] if event else [*map(str, changes), why]
    site.pours.amend(
        record,
        pour,
        author.act,
        "event" if event else "amended",
        " ".join(filter(None, [*said, *shortened, *turned_lines(turned)])),
        handovers.knock_ons,
        reason=reason or told,
        event=happened,
        changes=[change._asdict() for change in changes],
        had_readings=is_cast and has_readings(before),
        pour=pour.as_stated(),
        **verdict_data(before, turned),
    )


def check_settlements(old: Pour | None, new: Pour) -> None:
    """A misspelt kind would settle nothing, in silence."""
    for number, settlement in enumerate(new.settlements, start=1):
        if settlement.doubt not in REMEDIES and settlement not in (old.settlements if old else ()):
            hint = suggestion(settlement.doubt, REMEDIES)
            raise InputError(f"settlements[{number}].doubt: there is no doubt of the kind {settlement.doubt!r}; {hint}")


def is_recorded_as_cast(trail: Trail) -> bool:
    return any(entry.data.get("event") == "cast" for entry in trail.of_kind("event"))


def counts_as_cast(pour: Pour, trail: Trail, now: int) -> bool:
    """A pour that has once judged readings is not made a plan again by moving its casting into the future."""
    had_readings = any(entry.data.get("had_readings") for entry in trail.of_kind("amended", "event"))
    return now >= pour.cast_time or had_readings or is_recorded_as_cast(trail)
