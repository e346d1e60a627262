"""The daily summary. It is worded when it is sent, so one that had to wait is still up to date."""

from collections.abc import Callable
from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

from compliance._alerts.notices import LEVELS
from compliance._alerts.routing import Recipient
from compliance._overview import Standing, by_urgency
from compliance._wording import count, span, verdict_text
from storage._instants import DAY, MINUTE, instant, moment
from storage._records.alerts import Notice
from storage._records.subscriptions import Subscription
from storage._site import Site

_RETRY = 5 * MINUTE


def is_due(subscription: Subscription, now: int) -> bool:
    hour, zone = subscription.choices.summary_hour, ZoneInfo(subscription.choices.timezone)
    if hour is None or 0 <= now - (subscription.summary_failed_at or 0) < _RETRY:
        return False
    today = moment(now, zone).date()
    times = (instant(datetime.combine(day, time(hour), zone)) for day in (today, today - timedelta(days=1)))
    return any((subscription.summarised_at or subscription.created_at) < due <= now for due in times)


def send_summary(site: Site, recipient: Recipient, clock: Callable[[], int], public_url: str | None) -> None:
    delivered = recipient.destination.send(summary(site, recipient, clock(), public_url))
    site.subscriptions.record_summary(recipient.subscription.id, delivered, clock())


def summary(site: Site, recipient: Recipient, now: int, public_url: str | None) -> Notice:
    """Live pours, and those that ended within the day. It goes even with none, to show that Pourwatch is running."""
    standings = [
        one
        for one in by_urgency(site, now)
        if recipient.follows(one.record.project_id)
        and one.state != "planned"
        and (one.record.ends_at or now) > now - DAY
    ]
    alerts = sum(len(one.open_alerts) for one in standings)
    title = f"Daily summary: {count(len(standings), 'pour')}, {count(alerts, 'open alert')}"
    parts = [_paragraph(one, now) for one in standings] or ["No pour is being monitored."]
    return Notice("info", title, "\n\n".join([*parts, *([public_url] if public_url else [])]))


def _paragraph(standing: Standing, now: int) -> str:
    pour, last = standing.record.pour, standing.last_reading_at
    name = pour.name + (" (simulated)" if pour.simulated else "") + (f", {pour.project}" if pour.project else "")
    heard = "No readings yet." if last is None else f"Last reading {span(max(now - last, 0))} ago."
    lines = [f"{name}: {verdict_text(standing.verdict, standing.complete)}. "]
    lines[0] += heard if standing.state == "live" else "Monitoring has ended."
    for tile in (standing.record.summary or {}).get("tiles", []):
        latest = f"{tile['latest']} {tile['latest_when']}, " if tile["latest"] else ""
        lines.append(f"{tile['title']}: {latest}{tile['worst']} at worst, limit {tile['limit']}.")
    for alert in standing.open_alerts:
        lines.append(f"{LEVELS[alert.level]}{'' if alert.acknowledged_at else ', not acknowledged'}: {alert.message}")
    return "\n".join(lines)
