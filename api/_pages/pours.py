"""The list of pours, and the page of one."""

from fastapi import APIRouter, Response

from api._access import MAY_READ
from api._backend import Services, StoredPour
from api._pages.plots import plot
from api._pages.rendering import page
from compliance import _views
from compliance._alerts.history import alert_history
from compliance._charts import charts, prediction_for
from compliance._hardening import hardening
from compliance._overview import by_urgency, state_of
from compliance._stored import evaluate_stored
from storage._instants import instant, moment

router = APIRouter(dependencies=MAY_READ)


@router.get("/")
def list_page(backend: Services) -> Response:
    now = backend.clock()
    return page(
        "pours.html", standings=by_urgency(backend.site, now), now=now, moment=moment, down=backend.parts_down()
    )


@router.get("/pours/{id}")
def pour_page(record: StoredPour, backend: Services) -> Response:
    # Alerts first, so that none quotes a reading newer than those on the page.
    alerts, now = alert_history(backend.site, record), backend.clock()
    evaluation = evaluate_stored(backend.site, record, now)
    prediction, prediction_text = prediction_for(evaluation.pour)
    outlook = backend.forecaster.stored(record) if evaluation.is_live else None
    forecast = outlook.forecast if outlook else None
    drawn, result = charts(evaluation, None if forecast else prediction, forecast), evaluation.result
    return page(
        "pour.html",
        record=record,
        pour=record.pour,
        state=state_of(record, now),
        age=now - record.pour.cast_time,
        silence=max(now - instant(result.last_reading_at), 0) if result.last_reading_at else None,
        result=result,
        evaluation=evaluation,
        views=_views,
        alerts=alerts[::-1],
        sends_alerts=backend.sends_alerts,
        charts=drawn,
        plots={chart.key: plot(chart, record.pour.zone) for chart in drawn},
        prediction=prediction,
        prediction_text=prediction_text,
        outlook=outlook,
        forecast=forecast,
        hardening=hardening(evaluation.evidence),
        down=backend.parts_down(),
    )
