"""Times, spans and verdicts as people read them, alike on the page, in alerts and in the report."""

from datetime import datetime

from pourdata.instants import HOUR, MINUTE, SECOND
from pourdata.instants import moment as local
from pourdata.pours import Pour

NOTHING = "–"
VERDICTS = {
    "compliant": "Compliant",
    "not_demonstrated": "Not demonstrated",
    "non_compliant": "Non-compliant",
}
ROLES = {
    "core": "Core",
    "face_a": "Face a",
    "face_b": "Face b",
    "ambient": "Air",
    "strain": "Strain",
    "free_strain": "Free strain",
}
FLAGS = {
    "open": "No number from the probe",
    "clock": "Logger's clock not set",
    "impossible": "Impossible value",
    "held": "Meter on hold, or in relative mode",
    "zero": "Sudden zero, as from an unplugged probe",
    "unconverted": "Signal out of range, or no temperature to convert it with",
    "stuck": "Stuck probe: counts only if it shows a breach",
    "reversed": "Reversed probe: counts only if it shows a breach",
    "cold_core": "Core colder than its faces: counts only if it shows a breach",
    "uncovered": "Probe not in the concrete: counts only if it shows a breach",
    "spike": "Single-sample spike",
    "excluded": "Excluded",
    "unconfirmed": "Sudden jump, awaiting the next reading",
}


def verdict_text(verdict: str, complete: bool) -> str:
    return VERDICTS[verdict] + (" so far" if verdict == "compliant" and not complete else "")


def named(title: str) -> str:
    """A title within a sentence."""
    return title[0].lower() + title[1:]


def when(moment: datetime, *, year: bool = False) -> str:
    return f"{moment.day} {moment:%b %Y %H:%M %Z}" if year else f"{moment:%a} {moment.day} {moment:%b %H:%M}"


def at_age(pour: Pour, hours: float) -> str:
    """A forecast's time, to the nearest ten minutes."""
    return when(local(round(pour.time_at(hours) / (10 * MINUTE)) * 10 * MINUTE, pour.zone))


def chance_text(chance: float, *, article: bool = False) -> str:
    """To the nearest 5 %, and never certain: a few hundred members can say no more."""
    percent = min(max(round(chance * 20) * 5, 5), 95)
    bound = "under " if chance < 0.05 else "over " if chance > 0.95 else ""
    return f"{bound}{('an ' if percent in (80, 85) else 'a ') if article else ''}{percent} %"


def span(microseconds: float) -> str:
    if microseconds < MINUTE:
        return f"{microseconds / SECOND:.0f} s"
    if microseconds < 2 * HOUR:
        return f"{microseconds / MINUTE:.0f} min"
    if microseconds < 72 * HOUR:
        return f"{round(microseconds / HOUR, 1):g} h"
    return f"{round(microseconds / HOUR / 24, 1):g} days"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
