"""The routes of cracking: the assessment, surveys, and limits proposed from earlier pours."""

from typing import Annotated

from fastapi import APIRouter, Query

from api import _actions
from api.access import SIGNED_IN, EngineeredPour, Person, ViewedPour, WorkedPour
from api.backend import Services, SmallBody, takes
from api.routes._pours import Stored, afresh
from compliance.changes import Acceptance, proposal_for, record_survey, resolve_surveys, surveys_of
from compliance.cracks import Cracks, Proposal, Survey, SurveyResult, assess, method_names
from compliance.record import Dossier
from pourdata.pours import Remark, Table, parsed_json

router = APIRouter(prefix="/pours/{id}", tags=["Cracks"], dependencies=SIGNED_IN)


class Resolving(Table):
    reason: Remark


BODIES = (Survey, Acceptance, Resolving)


@router.get("/cracks")
def get_cracks(
    record: ViewedPour,
    backend: Services,
    method: Annotated[list[str] | None, Query(description="Such as c660. The default is all of them.")] = None,
    seed: Annotated[int, Query(ge=0, le=2**32, description="Of the Monte Carlo trials.")] = 0,
) -> Cracks:
    """Every method, with the last forecast for what is still to come. The same as `pourwatch cracks --json`."""
    names, dossier = method_names(method or ()), Dossier(backend.site, record, backend.clock())
    surveys = surveys_of(record.pour, dossier.trail)
    return assess(dossier.evaluation, backend.last_forecast(record), names=names, seed=seed, surveys=surveys)


@router.post("/crack-surveys", status_code=201, openapi_extra=takes("Survey"))
def add_survey(record: WorkedPour, body: SmallBody, backend: Services, caller: Person) -> SurveyResult:
    """Record a survey, and judge it by the 1 in 20 of CIRIA C660 §7.4."""
    return record_survey(backend.site, record, parsed_json(Survey, body), caller.act)


@router.post("/crack-surveys/resolve", openapi_extra=takes("Resolving"))
def resolve_failed_surveys(record: EngineeredPour, body: SmallBody, backend: Services, caller: Person) -> Stored:
    """A failed survey stands, whatever later ones find, until an engineer says what was done about it."""
    resolve_surveys(backend.site, record, parsed_json(Resolving, body).reason, caller.act)
    return afresh(record, backend)


@router.get("/proposed-limits")
def get_proposed_limits(record: ViewedPour, backend: Services) -> Proposal:
    """From the restraint and expansion that were measured on earlier, like pours of its project."""
    return proposal_for(backend.site, record)


@router.post("/proposed-limits/accept", openapi_extra=takes("Acceptance"))
def accept_limits(record: EngineeredPour, body: SmallBody, backend: Services, caller: Person) -> Stored:
    """Change the pour's limits to those proposed, and its restraint and expansion to those measured."""
    _actions.accept_limits(backend, caller, record, parsed_json(Acceptance, body))
    return afresh(record, backend)
