"""Who may change what in a pour, and what is written down when they do."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from compliance.changes._differences import Difference, differences
from compliance.monitoring import stored_readings
from compliance.verdict import RULES, Evaluation, Verdict, evaluate
from compliance.views import rule_tiles
from compliance.wording import VERDICTS, named
from pourdata.errors import ForbiddenError, InputError
from pourdata.pours import Pour, parse_pour
from pourdata.trail import Act
from storage.records import PourRecord, Trail
from storage.site import Site

_ENGINEERS = ("limits", "exclusions", "settlements", "simulated", "cracking")
_CONTRACTORS_AFTER_CASTING = ("name", "unit", "cast_at", "covers", "base", "sensors", "cooling")


@dataclass(frozen=True)
class Author:
    act: Act
    is_engineer: bool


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
        return parse_pour(patched(pour.as_stated(), patch))
    except RecursionError:
        raise InputError("the changes are nested too deeply") from None


def amend(
    site: Site, record: PourRecord, pour: Pour, author: Author, reason: str, *, event: tuple[str, str] | None = None
) -> None:
    """Make `pour` the stored one. An `event` is the kind and the words of what happened on site. It needs no reason."""
    happened, told = event or ("", "")
    old, now = record.pour, author.act.at
    changes = differences(old.as_stated(), pour.as_stated(), pour.zone)
    if not changes and not event:
        raise InputError("Nothing was changed.")
    if pour.project != old.project:
        raise InputError("project: a pour cannot move to another project")
    before, after = (
        evaluate(version, stored_readings(site, record, now, pour=version), now=now) for version in (old, pour)
    )
    turned = {
        rule: [_verdict(before, rule), _verdict(after, rule)]
        for rule in dict.fromkeys([*before.judgements, *after.judgements])
        if _verdict(before, rule) != _verdict(after, rule)
    }
    was_recorded = is_recorded_as_cast(site.audit.trail(record.id))
    is_cast = now >= old.cast_time or was_recorded
    if was_recorded and not (event or author.is_engineer) and pour.cast_time != old.cast_time:
        raise ForbiddenError("Its casting has been recorded. To correct the time, record the casting again.")
    if not author.is_engineer:
        _within_a_contractors_reach(changes, before, after, is_cast, bool(event))
    if (
        not (reason or event)
        and (is_cast or _touching(changes, _ENGINEERS))
        and [change.key for change in changes] != ["unit"]
    ):
        raise InputError("Give the reason for this change. It goes in the report.")

    effects = [
        f"{RULES[rule].title}: was {_word(was)}, and is now {_word(now_is)}." for rule, (was, now_is) in turned.items()
    ]
    said = [told, reason] if event else [*map(str, changes), f"Reason: {reason}" if reason else ""]
    site.pours.amend(
        record,
        pour,
        author.act,
        "event" if event else "amended",
        " ".join(filter(None, [*said, *(effects if is_cast else [])])),
        reason=reason or told,
        event=happened,
        changes=[change._asdict() for change in changes],
        verdicts=turned if is_cast else {},
        worst={tile.name: f"{tile.worst} against {tile.limit}" for tile in rule_tiles(before) if tile.name in turned},
        pour=pour.as_stated(),
    )


def is_recorded_as_cast(trail: Trail) -> bool:
    return any(entry.data.get("event") == "cast" for entry in trail.of_kind("event"))


def _verdict(evaluation: Evaluation, rule: str) -> Verdict | None:
    return evaluation.result.rules[rule].verdict if rule in evaluation.result.rules else None


def _word(verdict: Verdict | None) -> str:
    return VERDICTS[verdict].lower() if verdict else "not judged"


def _touching(changes: list[Difference], tables: tuple[str, ...]) -> list[Difference]:
    return [change for change in changes if change.key.partition(".")[0] in tables]


def _within_a_contractors_reach(
    changes: list[Difference], before: Evaluation, after: Evaluation, is_cast: bool, is_event: bool
) -> None:
    old, new = before.pour, after.pour
    if _touching(changes, _ENGINEERS):
        raise ForbiddenError(
            "Only an engineer can change a limit or exclude a sensor, or change how cracks are judged."
        )
    for rule, was in before.judgements.items():
        title, now_is = named(was.rule.title), after.judgements[rule]
        if was.limit.values_c[0] != now_is.limit.values_c[0] or (was.limit.rising and old.strength != new.strength):
            raise ForbiddenError(f"That would change the limit on the {title}, so it needs an engineer.")
        if was.result.exceedances and not now_is.result.exceedances:
            raise ForbiddenError(
                f"That would take a breach of the {title} out of the verdict, so it needs an engineer."
            )
    if not is_cast:
        return
    allowed = _touching(changes, _CONTRACTORS_AFTER_CASTING)
    if others := [change.what for change in changes if change not in allowed]:
        raise ForbiddenError(f"Once the pour is cast, only an engineer can change {', '.join(others)}.")
    if any(sensor not in new.sensors for sensor in old.sensors):
        raise ForbiddenError(
            "Once the pour is cast, you can add a sensor, but only an engineer can change or remove one."
        )
    if not is_event and any(cover.recorded and cover not in new.covers for cover in old.covers):
        raise ForbiddenError("Only an engineer can change a cover that has been recorded.")
