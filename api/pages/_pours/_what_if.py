"""The page that sets another future beside a pour's forecast."""

from collections.abc import Mapping
from typing import Any

from fastapi import APIRouter, Request, Response

from api.access import SIGNED_IN, ViewedPour
from api.backend import MODEL_TURN
from api.pages._toolkit import Visiting, plots_json
from compliance.forecast import WhatIf
from compliance.monitoring import evaluate_stored
from compliance.views import charts
from earlyage.concrete import COVER_CONDUCTANCES, cover_resistance_m2k_w
from pourdata.errors import InputError
from pourdata.instants import HOUR
from pourdata.pours import parsed

router = APIRouter(dependencies=SIGNED_IN + MODEL_TURN)

_ADDED = {"add_air_space": "Add a sheet over an air space", "add_quilt": "Add a quilt"}
_CHOICES = {"": "No change", "exposed": "Take the covers off", **_ADDED} | {
    name: f"Change to {name.replace('_', ' ')}" for name in COVER_CONDUCTANCES if name != "exposed"
}


@router.get("/pours/{id}/what-if")
def what_if_page(request: Request, record: ViewedPour, visit: Visiting) -> Response:
    backend = visit.backend
    form = {name: request.query_params.get(name, "").strip() for name in ("cover", "face", "hours", "air", "wind")}
    pour, planned, alternative, problem = record.pour, None, None, None
    try:
        what_if = _what_if(form, 1.8 if pour.shown_unit == "F" else 1)
        current = backend.forecaster.current(record, exactly=what_if is not None)
        planned, problem = current.forecast, current.problem
        alternative = backend.forecaster.what_if(record, what_if) if planned and what_if else None
    except InputError as error:
        problem = str(error)
    evaluation, shown = evaluate_stored(backend.site, record, backend.clock()), alternative or planned
    drawn = charts(evaluation, None, shown, planned if alternative else None, ahead=168 * HOUR) if shown else []
    drawn = [chart for chart in drawn if chart.key in ("temperature", "differential")]
    titled = {"As planned": planned, "What if": alternative}
    return visit.page(
        "what_if.html",
        422 if problem else 200,
        record=record,
        form=form,
        choices=_CHOICES,
        problem=problem,
        forecasts={title: forecast for title, forecast in titled.items() if forecast},
        shown=shown,
        charts=drawn,
        plots=plots_json(drawn, pour.zone),
    )


def _what_if(form: Mapping[str, str], degrees_per_kelvin: float) -> WhatIf | None:
    data: dict[str, Any] = {"air_change_c": form["air"] or None, "wind_m_s": form["wind"] or None}
    if name := form["cover"]:
        cover = (
            {"added_m2k_w": cover_resistance_m2k_w(name.removeprefix("add_"))} if name in _ADDED else {"material": name}
        )
        data["covers"] = [cover | {"face": form["face"] or None, "from_hours": form["hours"] or None}]
    what_if = parsed(WhatIf, data)
    return (
        what_if.model_copy(update={"air_change_c": what_if.air_change_c / degrees_per_kelvin})
        if any(data.values())
        else None
    )
