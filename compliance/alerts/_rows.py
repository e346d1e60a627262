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
    first = [delivery for delivery in alert.deliveries if delivery.message == alert.level]
    said = [f"Sent to {delivery.to}, {when(delivery.delivered_at)}." for delivery in first if delivery.delivered_at]
    said += [f"Waiting to go to {delivery.to}." for delivery in first if not delivery.attempts]
    said += [
        f"Not yet taken by {delivery.to}, after {count(delivery.attempts, 'attempt')}."
        for delivery in first
        if delivery in alert.failing
    ]
    return " ".join(said) or "Sent to nobody."


def responses(alert: Alert) -> list[str]:
    verbs = {"acknowledged": "Acknowledged by", "comment": "Comment by"}
    said = [
        f"{verbs[reply.kind]} {reply.by}, {when(reply.at)}{': ' + reply.text if reply.text else '.'}"
        if reply.kind in verbs
        else f"Escalated, {when(reply.at)}."
        for reply in alert.responses
    ]
    return said + (["Not acknowledged."] if alert.needs_acknowledging else [])
