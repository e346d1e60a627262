"""What setting up or changing one pour does to the others that name its channels."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from compliance.changes._effects import Author, loses_a_breach, turned_lines, turned_verdicts, verdict_data
from compliance.monitoring import Claims, claims_of, edition_of, neighbours, stored_readings
from compliance.verdict import RULES, Evaluation, Verdict, evaluate
from compliance.wording import named, when
from pourdata.errors import ForbiddenError
from pourdata.instants import moment
from pourdata.pours import Pour
from pourdata.readings import Channel
from storage.records import KnockOn, PourRecord
from storage.site import Site


@dataclass(frozen=True)
class Handovers:
    notes: list[str]
    """For whoever makes the change."""
    knock_ons: list[KnockOn]
    """For the trail of each other pour whose claim it alters."""


def handovers_by(site: Site, old: PourRecord | None, new: PourRecord, author: Author) -> Handovers:
    """Of putting `new` in the place of `old`. Raises `ForbiddenError` if that needs another pour's engineer."""
    now, notes, knock_ons = author.act.at, [], []
    channels = {*new.pour.channels, *(old.pour.channels if old else ())}
    since = min(version.pour.cast_time for version in (old, new) if version)
    for other in neighbours(site, channels, since):
        if other.id == new.id:
            continue
        if other.pour.cast_time == new.pour.cast_time:
            notes += [text for text in _sharing(new, other) if not (old and text in _sharing(old, other))]
        was = claims_of(site, other)
        now_is = claims_of(site, other, instead=new)
        if _ends(was, other) == _ends(now_is, other):
            continue
        before, after = (_as_if_closed(site, other, claims, now) for claims in (was, now_is))
        name = name_for(other, new)
        if not (author.is_engineer if other.project_id == new.project_id else author.is_engineer_everywhere):
            _within_a_contractors_reach(name, other, before, after)
        notes.append(_for_the_author(name, new, was, now_is, after, now))
        turned = turned_verdicts(before, after)
        told = handover_lines(other, now_is) or ["No later pour takes its channels any more."]
        text = " ".join([*told, *turned_lines(turned)])
        knock_ons.append(KnockOn(other.id, text, {"changes": [], "reason": told[0], **verdict_data(before, turned)}))
    had = handover_lines(old, claims_of(site, old)) if old else []
    notes += [line for line in handover_lines(new, claims_of(site, new)) if line not in had]
    return Handovers(notes, knock_ons)


def planned(pour: Pour, project_id: int | None, now: int) -> PourRecord:
    """The record that a pour would have, were it set up."""
    return PourRecord("", pour, now, pour.end_time, None, None, 0, None, None, project_id, None, 0)


def amended(record: PourRecord, pour: Pour) -> PourRecord:
    return replace(record, pour=pour, ends_at=pour.end_time)


def handover_lines(record: PourRecord, claims: Claims) -> list[str]:
    """Which of a pour's channels are a later pour's, and from when."""
    taken: dict[tuple[int, str], list[Channel]] = {}
    for channel, handover in claims.handovers.items():
        taken.setdefault((handover.at, name_for(handover.to, record)), []).append(channel)
    return [
        f"From {_time(at, record.pour)}, the readings of {_listed(channels)} belong to {name}, not to this pour."
        for (at, name), channels in sorted(taken.items())
    ]


def name_for(other: PourRecord, reader: PourRecord) -> str:
    """Another project's pours are never named."""
    return other.pour.name if other.project_id == reader.project_id else "a pour of another project"


def _ends(claims: Claims, record: PourRecord) -> dict[Channel, int]:
    """A pour that is closed at the instant of the next one's casting loses no time to it."""
    return {channel: handover.at for channel, handover in claims.handovers.items() if handover.at != record.ends_at}


def _as_if_closed(site: Site, record: PourRecord, claims: Claims, now: int) -> Evaluation:
    """Any contractor may close a pour, so the silence that closing forgives is no gap here either."""
    readings = stored_readings(site, record, now, claims=claims)
    return evaluate(record.pour, readings, edition_of(site, record), now=now, closed_at=record.closed_at or now)


def _within_a_contractors_reach(name: str, other: PourRecord, before: Evaluation, after: Evaluation) -> None:
    for rule, was in before.result.rules.items():
        title, now_is = named(RULES[rule].title), after.result.rules[rule]
        if loses_a_breach(was, now_is):
            effect = f"take a breach of the {title} out of the verdict on {name}"
        elif (was.verdict, now_is.verdict) == (Verdict.NOT_DEMONSTRATED, Verdict.COMPLIANT):
            effect = f"turn the {title} of {name} from not demonstrated to compliant"
        elif other.closed_at is not None and was.verdict != now_is.verdict:
            effect = f"change the verdict on {name}, which is closed"
        else:
            continue
        raise ForbiddenError(
            f"This pour has channels in common with {name}. That would {effect}, so it needs an engineer. "
            "Check the casting time and the channels."
        )


def _for_the_author(name: str, new: PourRecord, was: Claims, now_is: Claims, after: Evaluation, now: int) -> str:
    taken = [channel for channel, handover in now_is.handovers.items() if handover.to.id == new.id]
    returned = [channel for channel, handover in was.handovers.items() if handover.to.id == new.id]
    returned = [channel for channel in returned if channel not in taken]
    said = [f"This pour no longer takes {_listed(returned)} from {name}."] if returned else []
    if taken:
        cast = _time(new.pour.cast_time, new.pour)
        said.append(f"This pour takes {_listed(taken)} from {name} at its casting, on {cast}.")
        if not after.result.complete:
            tense = "had not cooled by then" if new.pour.cast_time <= now else "has not cooled yet"
            said.append(f"That pour {tense}, and may be left not demonstrated.")
        elif now_is.vacated_at is None:
            said.append("That pour has cooled. Close it now, or the time without these probes may be a gap in it.")
    return " ".join(said)


def _sharing(record: PourRecord, other: PourRecord) -> Iterator[str]:
    embedded = [sensor.source for sensor in record.pour.sensors if sensor.role != "ambient"]
    shared = [channel for channel in dict.fromkeys(embedded) if channel in other.pour.channels]
    if shared and other.pour.cast_time == record.pour.cast_time and other.closed_at is None:
        yield (
            f"This pour is cast at the same time as {name_for(other, record)}, "
            f"so both are judged on the readings of {_listed(shared)}."
        )


def _listed(channels: Iterable[Channel]) -> str:
    *rest, last = map(str, channels)
    return f"{', '.join(rest)} and {last}" if rest else last


def _time(time: int, pour: Pour) -> str:
    return when(moment(time, pour.zone), year=True)
