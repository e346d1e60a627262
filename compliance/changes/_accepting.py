"""The limits that a stored pour's project proposes for it, and an engineer's acceptance of them."""

from typing import Annotated

from pydantic import Field

from compliance.changes._amending import patched_pour
from compliance.cracks import Earlier, Gauged, Proposal, changes_for, propose
from compliance.wording import scales
from pourdata.errors import ConflictError
from pourdata.pours import Number, Pour, Remark, Table
from storage.records import PourRecord
from storage.site import Site


class Acceptance(Table):
    limits: Annotated[dict[str, Number], Field(min_length=1)] = Field(
        description="Each rule that is accepted, with its `proposed_c` as it was seen."
    )
    reason: Remark


def proposal_for(site: Site, record: PourRecord) -> Proposal:
    """From the pours of its project that were cast before it, as each was last evaluated."""
    earlier = [
        Earlier(sibling.pour, Gauged(**sibling.summary["gauged"]), sibling.summary["complete"])
        for sibling in site.pours.of_project(record.project_id)[::-1]
        if sibling.pour.cast_time < record.pour.cast_time and sibling.summary and sibling.summary.get("gauged")
    ]
    return propose(record.pour, earlier)


def accepted(site: Site, record: PourRecord, acceptance: Acceptance) -> tuple[Pour, str]:
    """The pour with these limits, and the reason for its record."""
    proposal = proposal_for(site, record)
    for rule, seen_c in acceptance.limits.items():
        if rule not in proposal.limits or abs(proposal.limits[rule].proposed_c - seen_c) > 0.005:
            seen = scales(record.pour)[1].limit_text(seen_c)
            raise ConflictError(f"{seen} is not what is now proposed for {rule[:40]!r}. Look at the proposal again.")
    reason = f"Accepted as proposed from {', '.join(proposal.from_pours)}. {acceptance.reason}"
    return patched_pour(record.pour, changes_for(record.pour, proposal, list(acceptance.limits))), reason
