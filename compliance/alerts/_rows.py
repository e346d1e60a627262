"""Alerts and people's responses, as rows for the report, the workbook and the pages."""

from collections.abc import Sequence

from compliance.alerts._history import OUTCOMES, Alert
from compliance.alerts._notices import LEVELS
from compliance.views import Rows
from compliance.wording import count, when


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
