"""A pour's changes and its trail, as rows for the report, the workbook and the pages."""

from collections.abc import Iterable
from datetime import tzinfo

from compliance.verdict import RULES, Verdict
from compliance.views import Rows
from compliance.wording import NOTHING, named, when
from pourdata.instants import moment
from pourdata.pours import Pour
from pourdata.trail import Entry
from storage.records import Trail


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
    for entry in trail.of_kind("amended", "event", "handover"):
        on = when(moment(entry.at, pour.zone), year=True)
        for rule, (was, now_is) in entry.data["verdicts"].items():
            if was == Verdict.NON_COMPLIANT or (was == Verdict.NOT_DEMONSTRATED and now_is != Verdict.NON_COMPLIANT):
                state = (
                    f"non-compliant, at {entry.data['worst'][rule]},"
                    if was == Verdict.NON_COMPLIANT
                    else "not demonstrated"
                )
                change = "a change to another pour" if entry.kind == "handover" else "a change"
                said.append(f"The {named(RULES[rule].title)} was {state} until {change} by {entry.by} on {on}.")
        changed += [change["key"].partition(".")[0] for change in entry.data["changes"]]
    said += ["The limits were changed after the pour was set up."] if "limits" in changed else []
    return said + (["Readings have been excluded."] if pour.exclusions else [])


def trail_rows(entries: Iterable[Entry], zone: tzinfo) -> Rows:
    rows = [
        [str(entry.number), when(moment(entry.at, zone), year=True), entry.by or NOTHING, entry.text]
        for entry in entries
    ]
    return Rows(["No.", "When", "Who", "What"], rows)
