"""Crack surveys on a stored pour's trail."""

from compliance.cracks import Survey, SurveyResult, judged_survey, survey_allowable_mm
from pourdata.errors import ConflictError
from pourdata.instants import moment
from pourdata.pours import Pour
from pourdata.trail import Act
from storage.records import PourRecord, Trail
from storage.site import Site


def record_survey(site: Site, record: PourRecord, survey: Survey, act: Act) -> SurveyResult:
    """A closed pour takes these too, since cracks go on opening."""
    if act.at < record.pour.cast_time:
        raise ConflictError("The pour has not been cast, so it has no cracks to survey.")
    judged = judged_survey(survey.greatest_widths_mm, survey_allowable_mm(record.pour))
    findings = " ".join(filter(None, [judged.text, survey.note]))
    site.audit.add(
        record.id,
        act,
        "survey",
        f"Crack survey: {findings}",
        step="crack_survey",
        findings=findings,
        is_met=judged.complies,
        measured=judged.greatest_widths_mm,
        allowed=judged.allowable_mm,
        **survey.model_dump(mode="json"),
    )
    return judged.model_copy(update={"recorded_at": moment(act.at, record.pour.zone), "by": act.by, "text": findings})


def surveys_of(pour: Pour, trail: Trail) -> list[SurveyResult]:
    """Each against the width that was allowed when it was made, including those made to close a non-compliance."""
    return [
        judged_survey(entry.data["measured"], entry.data["allowed"]).model_copy(
            update={"recorded_at": moment(entry.at, pour.zone), "by": entry.by, "text": entry.data["findings"]}
        )
        for entry in trail.of_kind("survey", "resolution")
        if entry.data["step"] == "crack_survey" and "allowed" in entry.data
    ]
