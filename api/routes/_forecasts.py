"""The routes of what the model says about a pour."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from api.access import SIGNED_IN, ViewedPour, WorkedPour
from api.backend import MODEL_TURN, Services, SmallBody, takes
from compliance.forecast import Forecast, Plan, WhatIf
from compliance.monitoring import evaluate_stored
from compliance.strength import Hardening, hardening
from ingest.files import DateOrder, FileOptions, read_weather
from pourdata.errors import InputError
from pourdata.instants import moment
from pourdata.pours import parsed_json

router = APIRouter(prefix="/pours/{id}", tags=["Forecasts"], dependencies=SIGNED_IN)

_HOUR = {
    "type": "object",
    "required": ["time"],
    "properties": {"time": {"type": "string", "format": "date-time"}}
    | {name: {"type": ["number", "null"]} for name in ("air_c", "wind_m_s", "sun_w_m2")},
}
_WEATHER = {
    "required": True,
    "content": {
        "application/json": {"schema": {"type": "array", "items": _HOUR}},
        "text/csv": {"schema": {"type": "string"}},
    },
}


class WeatherReceipt(BaseModel):
    quantities: list[str]
    start: datetime
    end: datetime
    notes: list[str] = Field(description="For a file, what was assumed and what was skipped.")


@router.get("/forecast", dependencies=MODEL_TURN)
def get_forecast(record: ViewedPour, backend: Services) -> Forecast:
    """The forecast and its advice, from every reading so far. The same as `pourwatch forecast --json`."""
    current = backend.forecaster.current(record, exactly=True)
    if current.forecast is None:
        raise InputError(f"There is no forecast: {current.problem}")
    return current.forecast


@router.post("/what-if", dependencies=MODEL_TURN, openapi_extra=takes("WhatIf"))
def post_what_if(record: ViewedPour, body: SmallBody, backend: Services) -> Forecast:
    """The forecast under other covers or weather. Nothing is stored, and no alert is raised."""
    return backend.forecaster.what_if(record, parsed_json(WhatIf, body))


@router.get("/plan", dependencies=MODEL_TURN)
def get_plan(record: ViewedPour, backend: Services) -> Plan:
    """The highest placing temperature and the covers that meet the limits. The same as `pourwatch plan --json`."""
    return backend.forecaster.plan(record)


@router.get("/strength")
def get_strength(record: ViewedPour, backend: Services) -> Hardening:
    """Maturity and strength from the readings. The same as `pourwatch strength --json`."""
    return hardening(evaluate_stored(backend.site, record, backend.clock()).evidence)


@router.post("/weather", openapi_extra={"requestBody": _WEATHER})
def post_weather(
    record: WorkedPour,
    body: SmallBody,
    backend: Services,
    timezone: Annotated[str | None, Query(description="For times with no offset. The default is the pour's.")] = None,
    date_order: Annotated[DateOrder | None, Query(description="For CSV whose dates could be either.")] = None,
) -> WeatherReceipt:
    """Give the pour a weather forecast. It replaces an earlier one over the hours that it spans."""
    options = FileOptions.given(timezone, date_order)
    weather, notes = read_weather(body, record.pour, options)
    backend.site.forecasts.add_weather(record.id, weather)
    start, end = (moment(time, record.pour.zone) for time in weather.span or ())
    return WeatherReceipt(quantities=list(weather.values), start=start, end=end, notes=notes)
