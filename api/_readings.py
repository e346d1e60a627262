"""The routes by which readings come in."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from api._access import MAY_POST_READINGS, SEES_EVERYTHING, Someone
from api._backend import LargeBody, Services
from api._channels import keep_to_own_channels
from ingest._decoded import Decoded
from ingest._files.reader import FileOptions
from ingest._files.times import DateOrder
from ingest._native import decode_native
from ingest._uploads import read_as_logger
from storage._instants import moment

router = APIRouter(tags=["Readings"])

_SAMPLE = {
    "type": "object",
    "required": ["time", "values"],
    "properties": {
        "time": {"type": "string", "format": "date-time"},
        "values": {"type": "object", "additionalProperties": {"type": ["number", "null"]}},
    },
}
_BODY = {
    "required": True,
    "content": {
        "application/json": {"schema": {"oneOf": [_SAMPLE, {"type": "array", "items": _SAMPLE}]}},
        "text/csv": {"schema": {"type": "string"}},
    },
}


class Receipt(BaseModel):
    accepted: int = Field(description="Readings that are now safe on disk. Sending them again changes nothing.")
    notes: list[str] = Field(description="For a file, what was assumed and what was skipped.")
    detail: str | None = Field(description="With status 422: why the rest of the message was set aside.")


class Unread(BaseModel):
    received_at: datetime
    source: str
    reason: str
    message: str = Field(description="The first 2,000 bytes. The journal keeps all of it.")


@router.post(
    "/loggers/{logger}/readings",
    dependencies=MAY_POST_READINGS,
    openapi_extra={"requestBody": _BODY},
    responses={422: {"model": Receipt}},
)
def post_readings(
    logger: str,
    request: Request,
    response: Response,
    body: LargeBody,
    caller: Someone,
    backend: Services,
    timezone: Annotated[str | None, Query(description="For CSV. The default is the zone of the logger's pour.")] = None,
    date_order: Annotated[DateOrder | None, Query(description="For CSV whose dates could be either.")] = None,
) -> Receipt:
    """The MQTT payload, or a logger's file as text/csv. A file is taken whole or not at all."""
    intake, notes = backend.intake, []
    if "csv" in request.headers.get("content-type", ""):
        options = FileOptions.given(timezone, date_order)
        found = read_as_logger(intake, logger, body, options)
        decoded, notes = Decoded(found.readings), found.notes
    else:
        decoded = decode_native(logger, body, intake.zone_of)
    if decoded.readings and caller.logger is None:
        times = [reading.time for reading in decoded.readings]
        keep_to_own_channels(backend.site, caller, {r.channel for r in decoded.readings}, min(times), max(times))
    intake.accept(f"http {logger}", [(body, decoded)])
    backend.store_soon()
    if decoded.problems:
        response.status_code = 422
    return Receipt(accepted=len(decoded.readings), notes=notes, detail="; ".join(decoded.problems) or None)


@router.get("/set-aside", dependencies=SEES_EVERYTHING)
def get_set_aside(backend: Services, limit: Annotated[int, Query(ge=1, le=1000)] = 100) -> list[Unread]:
    """Messages that could not be read, with the reason, newest first."""
    return [
        Unread(
            received_at=moment(item.received_at),
            source=item.source,
            reason=item.reason,
            message=item.message[:2000].decode(errors="backslashreplace"),
        )
        for item in backend.site.journal.set_aside(limit)
    ]
