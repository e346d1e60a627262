"""Every pour, the most urgent first."""

import math
from dataclasses import dataclass
from typing import Literal

from compliance.alerts import LEVELS
from compliance.verdict import Verdict
from storage.records import AlertRow, PourRecord
from storage.site import Site

State = Literal["planned", "live", "finished"]
_ALERT_ORDER = list(LEVELS)


@dataclass(frozen=True)
class PourStatus:
    """A pour as of its last evaluation."""

    record: PourRecord
    state: State
    verdict: Verdict
    complete: bool
    last_reading_at: int | None
    open_alerts: list[AlertRow]

    @property
    def urgency(self) -> tuple[int, int, int, float]:
        """Live before planned before finished; then by open alert, by verdict, and by margin to a limit."""
        phase = ("live", "planned", "finished").index(self.state)
        alert = _ALERT_ORDER.index(self.open_alerts[0].level) if self.open_alerts else len(_ALERT_ORDER)
        margin = (self.record.summary or {}).get("least_margin_c")
        return phase, alert, -self.verdict.severity, math.inf if margin is None or phase else margin


def state_of(record: PourRecord, now: int) -> State:
    if not record.is_live(now):
        return "finished"
    return "planned" if now < record.pour.cast_time else "live"


def by_urgency(site: Site, now: int) -> list[PourStatus]:
    alerts: dict[str, list[AlertRow]] = {}
    for alert in sorted(site.alerts.still_open(), key=lambda alert: _ALERT_ORDER.index(alert.level)):
        alerts.setdefault(alert.pour_id, []).append(alert)
    statuses = []
    for record in site.pours.everything():
        summary = record.summary or {}
        statuses.append(
            PourStatus(
                record=record,
                state=state_of(record, now),
                verdict=Verdict(summary.get("verdict", Verdict.NOT_DEMONSTRATED)),
                complete=summary.get("complete", False),
                last_reading_at=summary.get("last_reading_at"),
                open_alerts=alerts.get(record.id, []),
            )
        )
    return sorted(statuses, key=lambda status: status.urgency)
