"""The one thing that someone at the pour should do next."""

import re
from dataclasses import dataclass
from typing import Literal

from compliance.alerts import CRACK_RULES, LEVELS, Alert
from compliance.changes import is_recorded_as_cast
from compliance.concrete import CHANGES, aired_faces, changes
from compliance.forecast import Forecast
from compliance.record._dossier import Dossier
from compliance.wording import at_age, named
from pourdata.instants import HOUR

# How long after its time a casting or a change of cover is still asked about.
_ASKED_FOR = 12 * HOUR
_GLANCE = 150


@dataclass(frozen=True)
class NextStep:
    text: str
    page: Literal["", "log", "alerts", "record", "sheet"] = ""
    """Where it is done."""
    event: str = ""
    alert: Alert | None = None

    @property
    def lead(self) -> str:
        """Enough to act on at a glance: the first sentence, and any that forbids something or gives a risk."""
        return " ".join(self._sentences(leading=True))

    @property
    def rest(self) -> str:
        return " ".join(self._sentences(leading=False))

    def _sentences(self, *, leading: bool) -> list[str]:
        sentences = re.split(r"(?<=\.) (?=[A-Z])", self.text)
        is_short = len(self.text) <= _GLANCE
        return [
            one
            for n, one in enumerate(sentences)
            if (is_short or n == 0 or one.startswith("Do not") or "chance" in one) == leading
        ]


def next_step(dossier: Dossier, forecast: Forecast | None) -> NextStep:
    record, pour, now = dossier.record, dossier.record.pour, dossier.now
    standing = [alert for level in LEVELS for alert in dossier.alerts if alert.level == level and not alert.cleared_at]
    unresolved = [one for one in dossier.non_compliances if not one.closure]
    # An advisory on cracking stands to the end, so it gives way to all else once someone has seen it.
    standing = [one for one in standing if not (one.rule in CRACK_RULES.values() and one.acknowledged_at)]
    if standing:
        first = min(standing, key=lambda one: one.rule in CRACK_RULES.values())
        return NextStep(first.advice, alert=first)
    if record.closed_at is None and now < pour.cast_time:
        return NextStep("Print the sheet, fix the probes, and record the casting once concrete covers them.", "sheet")
    if dossier.evaluation.is_live and (unrecorded := _unrecorded(dossier)):
        return unrecorded
    if unresolved and (dossier.evaluation.result.complete or not dossier.evaluation.is_live):
        return NextStep(
            f"For the breach of the {named(unresolved[0].result.title)}: {named(unresolved[0].next_step[1])}", "alerts"
        )
    if record.closed_at is not None:
        return NextStep("Nothing. The pour is closed, and its record can be downloaded.", "record")
    if dossier.evaluation.result.complete or not dossier.evaluation.is_live:
        why = "The pour has cooled" if dossier.evaluation.result.complete else "Monitoring has ended"
        return NextStep(f"{why}. Close it, to seal its record.", "record")
    advice = forecast.advice if forecast else None
    part = advice and (advice.insulation or advice.strike)
    return NextStep(
        part.text if part else "Nothing for now. Leave the covers as they are, and keep the logger running."
    )


def _unrecorded(dossier: Dossier) -> NextStep | None:
    pour, now = dossier.record.pour, dossier.now
    # One that was set up well after casting was given its true time then.
    was_planned = dossier.record.created_at - HOUR < pour.cast_time
    if was_planned and now - pour.cast_time < _ASKED_FOR and not is_recorded_as_cast(dossier.trail):
        return NextStep("Record the casting, so that the pour is judged from the right time.", "log", "cast")
    for face in aired_faces(pour).values():
        for cover, change in changes(face):
            if not cover.recorded and change != "new_cover" and 0 <= now - pour.time_at(cover.from_hours) < _ASKED_FOR:
                planned = f"“{CHANGES[change]}” was planned for {at_age(pour, cover.from_hours)}"
                return NextStep(f"{planned}, and the forecast assumes it. Record when it happened.", "log", change)
    return None
