"""Doubts about probes as an engineer answers them: those that are open, and who settled the rest."""

from dataclasses import dataclass
from typing import NamedTuple

from compliance.changes._amending import patched_pour
from compliance.changes._differences import doubt_text
from compliance.verdict import Compliance, SensorHealth
from compliance.wording import when
from pourdata.errors import ConflictError
from pourdata.instants import instant, iso, moment
from pourdata.pours import Pour, Settlement
from pourdata.readings import Channel
from pourdata.trail import Entry
from storage.records import Trail


class Subject(NamedTuple):
    """Names a doubt, whatever else has changed in the pour since it was shown."""

    channel: Channel
    kind: str
    until: int | None

    def covers(self, doubt: SensorHealth) -> bool:
        is_in_time = self.until is None or instant(doubt.start) <= self.until
        return (doubt.sensor, doubt.kind) == (str(self.channel), self.kind) and is_in_time


@dataclass(frozen=True)
class OpenDoubt:
    subject: Subject
    spells: list[SensorHealth]
    """Each time that the probe was doubted in this way."""


@dataclass(frozen=True)
class SettledDoubt:
    subject: Subject
    spells: list[SensorHealth]
    """Empty if the readings no longer raise it."""
    text: str
    """Who settled it, when, and why."""


def open_doubts(pour: Pour, result: Compliance) -> list[OpenDoubt]:
    """Those that bear on the verdict come first."""
    channels, settled = {str(channel): channel for channel in pour.channels}, _subjects(pour)
    spells: dict[tuple[str, str], list[SensorHealth]] = {}
    for doubt in sorted(result.sensor_health, key=lambda doubt: not doubt.is_a_gap):
        if not any(subject.covers(doubt) for subject in settled):
            spells.setdefault((doubt.sensor, doubt.kind), []).append(doubt)
    return [
        OpenDoubt(Subject(channels[sensor], kind, max(instant(doubt.end) for doubt in doubts)), doubts)
        for (sensor, kind), doubts in spells.items()
    ]


def settled_doubts(pour: Pour, result: Compliance, trail: Trail) -> list[SettledDoubt]:
    settled, unlisted = [], list(result.sensor_health)
    for subject, settlement in zip(_subjects(pour), pour.settlements, strict=True):
        spells = [doubt for doubt in unlisted if subject.covers(doubt)]
        unlisted = [doubt for doubt in unlisted if doubt not in spells]
        entry = _made_in(trail, settlement)
        signed = f" by {entry.by} on {when(moment(entry.at, pour.zone), year=True)}" if entry else ""
        text = f"The {doubt_text(settlement)} was settled{signed}: {settlement.reason}"
        settled.append(SettledDoubt(subject, spells, text))
    return settled


def with_settled(pour: Pour, result: Compliance, subject: Subject, reason: str) -> Pour | None:
    """None if that has been done already, as when a form is sent twice."""
    earlier = [made for made in pour.settlements if _subject(pour, made) == subject]
    if any(made.reason == reason for made in earlier):
        return None
    spells = [doubt for each in open_doubts(pour, result) for doubt in each.spells if subject.covers(doubt)]
    if not spells or subject.until is None:
        raise ConflictError("That doubt has been settled, or has gone, since this page was loaded. Load it again.")
    (logger, channel), until = subject.channel, iso(subject.until, pour.zone)
    made = {"logger": logger, "channel": channel, "doubt": subject.kind, "until": until, "reason": reason}
    return patched_pour(pour, {"settlements": [*(each.as_stated() for each in pour.settlements), made]})


def with_withdrawn(pour: Pour, subject: Subject) -> Pour | None:
    """None if that has been done already."""
    kept = [made.as_stated() for made in pour.settlements if _subject(pour, made) != subject]
    return None if len(kept) == len(pour.settlements) else patched_pour(pour, {"settlements": kept or None})


def _subjects(pour: Pour) -> list[Subject]:
    return [_subject(pour, settlement) for settlement in pour.settlements]


def _subject(pour: Pour, settlement: Settlement) -> Subject:
    return Subject(settlement.source, settlement.doubt, pour.instant(settlement.until) if settlement.until else None)


def _made_in(trail: Trail, settlement: Settlement) -> Entry | None:
    """The entry since which the pour has had it."""
    made = None
    for entry in trail.of_kind("created", "amended"):
        made = (made or entry) if settlement.as_stated() in entry.data["pour"].get("settlements", ()) else None
    return made
