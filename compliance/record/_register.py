"""A project's register: a line for each pour, as of its last evaluation."""

from compliance.changes import state_of
from compliance.monitoring import PourStatus, by_urgency
from compliance.verdict import RULES
from compliance.views import Rows
from compliance.wording import NOTHING, verdict_text, when
from pourdata.instants import moment
from storage.records import Trail
from storage.site import Site


def pours_of(site: Site, project_id: int, now: int) -> list[PourStatus]:
    """In the order of casting."""
    own = [status for status in by_urgency(site, now) if status.record.project_id == project_id]
    return sorted(own, key=lambda status: status.record.pour.cast_time)


def register_rows(site: Site, statuses: list[PourStatus]) -> Rows:
    tiles = [{tile["title"]: tile for tile in (status.record.summary or {}).get("tiles", [])} for status in statuses]
    titles = list(dict.fromkeys(title for own in tiles for title in own))
    rows = []
    for status, own in zip(statuses, tiles, strict=True):
        record, pour = status.record, status.record.pour
        trail, seals = site.audit.trail(record.id), site.seals.of_pour(record.id)
        rows.append(
            [
                pour.name + (" (simulated)" if pour.simulated else ""),
                when(moment(pour.cast_time, pour.zone), year=True),
                f"{pour.element.kind.capitalize()}, {pour.element.thickness_mm:g} mm",
                "Closed" if record.closed_at else status.state.capitalize(),
                NOTHING if status.state == "planned" else verdict_text(status.verdict, status.complete),
                *(
                    f"{own[title]['worst']} (limit {own[title]['limit']})" if title in own else NOTHING
                    for title in titles
                ),
                _standing_of_breaches(status, trail),
                str(len(trail.of_kind("amended"))),
                record.id,
                f"Seal {seals[-1].number}: {seals[-1].summary['sha256']}" if seals else NOTHING,
            ]
        )
    head = [
        "Pour",
        "Cast",
        "Element",
        "State",
        "Verdict",
        *titles,
        "Non-compliances",
        "Changes",
        "Id",
        "SHA-256 of the record",
    ]
    return Rows(head, rows)


def _standing_of_breaches(status: PourStatus, trail: Trail) -> str:
    breaches = (status.record.summary or {}).get("breaches", {})
    return (
        "; ".join(f"{RULES[rule].title}: {state_of(rule, extent, trail).lower()}" for rule, extent in breaches.items())
        or NOTHING
    )
