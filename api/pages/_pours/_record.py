"""A pour's record: its documents, its seals and its audit trail."""

from fastapi import APIRouter, Response

from api import _actions
from api.access import SIGNED_IN, EngineeredPour, ViewedPour, WorkedPour
from api.pages._toolkit import Posted, Visiting
from compliance.record import seal_record

router = APIRouter(dependencies=SIGNED_IN)


@router.get("/pours/{id}/record")
def record_page(record: ViewedPour, visit: Visiting) -> Response:
    return visit.page("record.html", record=record, dossier=visit.dossier(record))


@router.post("/pours/{id}/close")
def close(record: WorkedPour, visit: Visiting, form: Posted) -> Response:
    _actions.close_pour(visit.backend, visit.caller, record, form.needed("reason", "Say why monitoring ends."))
    return visit.done(f"/pours/{record.id}/record", "The pour is closed, and its record is sealed.")


@router.post("/pours/{id}/seal")
def seal_again(record: EngineeredPour, visit: Visiting) -> Response:
    visit.backend.intake.drain_everywhere()
    made = seal_record(visit.site, record.id, visit.caller.act, visit.backend.public_url, visit.backend.timestamp_url)
    return visit.done(f"/pours/{record.id}/record", f"Seal {made.number} is made. The earlier ones are kept.")


@router.post("/pours/{id}/reopen")
def open_again(record: EngineeredPour, visit: Visiting, form: Posted) -> Response:
    reason = form.needed("reason", "Say why it is reopened.")
    _actions.reopen_pour(visit.backend, visit.caller, record, reason, resume="resume" in form)
    return visit.done(f"/pours/{record.id}/record", "The pour is reopened. Close it again to make a new seal.")


@router.get("/signing-key.pem")
def public_key(visit: Visiting) -> Response:
    return Response(visit.site.key.public_pem, media_type="application/x-pem-file")
