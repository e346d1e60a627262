"""What people did about a pour, as rows for the report, the workbook and the pages."""

from collections.abc import Iterable, Sequence
from datetime import tzinfo

from compliance._alerts.history import OUTCOMES, Alert
from compliance._alerts.notices import LEVELS
from compliance._results import Verdict
from compliance._rules import RULES
from compliance._views.tables import Rows
from compliance._wording import NOTHING, count, named, when
from storage._instants import moment
from storage._pours.pour import Pour
from storage._records.audit import Trail
from storage._trail import Entry


def alert_rows(alerts: Sequence[Alert]) -> Rows:
    rows = [
        [
            when(alert.raised_at),
            LEVELS[alert.level],
            alert.message,
            "\n".join([sent(alert), *responses(alert)]),
            OUTCOMES[alert.outcome],
        ]
        for alert in alerts
    ]
    return Rows(["Raised", "Level", "Alert", "Responses", "State"], rows)


def sent(alert: Alert) -> str:
    if alert.delivery == "shared":
        return "Announced with another pour."
    first = [one for one in alert.deliveries if one.message == alert.level]
    said = [f"Sent to {one.to}, {when(one.delivered_at)}." for one in first if one.delivered_at]
    said += [f"Waiting to go to {one.to}." for one in first if not one.attempts]
    said += [
        f"Not yet taken by {one.to}, after {count(one.attempts, 'attempt')}." for one in first if one in alert.failing
    ]
    return " ".join(said) or "Sent to nobody."


def responses(alert: Alert) -> list[str]:
    verbs = {"acknowledged": "Acknowledged by", "comment": "Comment by"}
    said = [
        f"{verbs[one.kind]} {one.by}, {when(one.at)}{': ' + one.text if one.text else '.'}"
        if one.kind in verbs
        else f"Escalated, {when(one.at)}."
        for one in alert.responses
    ]
    return said + (["Not acknowledged."] if alert.needs_acknowledging else [])


def change_rows(trail: Trail, pour: Pour) -> Rows:
    """Every amendment. Of events, those that moved the casting or turned a verdict."""
    rows = [
        [
            f"{when(moment(entry.at, pour.zone))}\n{entry.by}",
            change["what"],
            change["old"] or "None",
            change["new"] or "None",
            entry.data["reason"] or "Before casting",
        ]
        for entry in trail.of_kind("amended", "event")
        for change in entry.data["changes"]
        if (entry.kind == "amended" and change["key"] != "unit") or change["key"] == "cast_at" or entry.data["verdicts"]
    ]
    return Rows(["When and who", "Item", "Old", "New", "Reason"], rows)


def set_aside(trail: Trail, pour: Pour) -> list[str]:
    """What a reader of the verdict must not miss: breaches and gaps that a change took out, and changed terms."""
    said, changed = [], []
    for entry in trail.of_kind("amended", "event"):
        on = when(moment(entry.at, pour.zone), year=True)
        for rule, (was, now_is) in entry.data["verdicts"].items():
            if was == Verdict.NON_COMPLIANT or (was == Verdict.NOT_DEMONSTRATED and now_is != Verdict.NON_COMPLIANT):
                state = (
                    f"non-compliant, at {entry.data['worst'][rule]},"
                    if was == Verdict.NON_COMPLIANT
                    else "not demonstrated"
                )
                said.append(f"The {named(RULES[rule].title)} was {state} until a change by {entry.by} on {on}.")
        changed += [change["key"].partition(".")[0] for change in entry.data["changes"]]
    words = {
        "limits": "The limits were changed after the pour was set up.",
        "exclusions": "Readings have been excluded.",
    }
    return said + [text for key, text in words.items() if key in changed and (key == "limits" or pour.exclusions)]


def trail_rows(entries: Iterable[Entry], zone: tzinfo) -> Rows:
    rows = [[str(one.number), when(moment(one.at, zone), year=True), one.by or NOTHING, one.text] for one in entries]
    return Rows(["No.", "When", "Who", "What"], rows)
