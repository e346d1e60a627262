"""Setting up a pour: from a specification or an earlier pour, with channels picked on a drawing of the section."""

import json
import secrets
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Response

from api import _actions
from api.access import MAY_WORK, reporting
from api.backend import MODEL_TURN
from api.pages._toolkit import (
    Form,
    FormUnits,
    Posted,
    Stated,
    Visit,
    Visiting,
    asking,
    base_of,
    form_values,
    number,
    parsed_form,
    pour_from,
)
from compliance.changes import patched
from compliance.evidence import IN_CONCRETE
from compliance.verdict import PRESETS
from compliance.views import limit_lines, predicted_figures, prediction_for
from compliance.wording import TemperatureScale, span
from pourdata.errors import InputError
from pourdata.instants import MINUTE, iso
from pourdata.pours import Limits, Pour
from pourdata.quantities import Dimension, Unit
from pourdata.readings import NO_LOGGER
from pourdata.roles import Role
from storage.records import Project

router = APIRouter(prefix="/pours/new", dependencies=MAY_WORK)

_BY_HAND = "hand"
_MOST_COPIES = 5
_USUAL_DEPTH_MM = 50
_NOT_COPIED = {
    **dict.fromkeys(("name", "monitored_until", "exclusions", "settlements")),
    "mix": {"placing_measured_c": None},
}
_NOT_COPIED_OF_A_SENSOR = dict.fromkeys(("offset_c", "certificate", "covered_at"))


@dataclass(frozen=True)
class _Start:
    """What a new pour starts from."""

    project: Project
    choices: dict[str, str]
    chosen: str
    stated: Stated
    copied: Pour | None
    units: FormUnits


@router.get("")
def setup_page(visit: Visiting) -> Response:
    projects = [
        project for project in visit.site.projects.everything() if visit.caller.may(Role.CONTRACTOR, project.id)
    ]
    if not projects:
        return visit.page("no_project.html")
    query = {name: [value] for name, value in visit.request.query_params.items()}
    start = _start(visit, Form({"project": [str(projects[0].id)]} | query))
    channels = _channels(visit, start.units.unit)
    stations, air, others = _on_the_drawing(
        start.copied, {option["value"] for option in channels if option["is_taken"]}
    )
    wanted = [station.get(role) for station in stations for role in IN_CONCRETE] + [air]
    quiet = [
        value for value in dict.fromkeys(wanted) if value and value not in {option["value"] for option in channels}
    ]
    return visit.page(
        "setup.html",
        **form_values(start.units, start.stated | {"sensors": others}),
        projects=projects,
        start=start,
        base=base_of(start.copied) if start.copied else "ground",
        limits=limit_lines(Limits.model_validate(start.stated["limits"])),
        stations=stations,
        air=air,
        channels=channels,
        quiet={value: f"{'/'.join(json.loads(value))}: not reporting" for value in quiet if value != _BY_HAND},
    )


@router.get("/channels")
def live_channels(visit: Visiting, unit: Unit = "C") -> list[dict[str, Any]]:
    return _channels(visit, unit)


@router.post("/prediction", dependencies=MODEL_TURN)
def show_prediction(visit: Visiting, form: Posted) -> Response:
    try:
        pour = _pour(visit, form, is_draft=True)
    except InputError as error:
        return visit.shown("predicted.html", figures=[], text=f"No prediction yet. {error}", warnings=[])
    prediction, text = prediction_for(pour)
    figures = predicted_figures(pour, prediction) if prediction else []
    return visit.shown("predicted.html", figures=figures, text=text, warnings=prediction.warnings if prediction else [])


@router.post("")
def set_up(visit: Visiting, form: Posted) -> Response:
    pour = _pour(visit, form)
    if not any(sensor.role == "core" for sensor in pour.sensors):
        raise InputError("Choose a channel for the core. Without one, no limit can be shown to be met.")
    pour_id = _actions.add_pour(visit.backend, visit.caller, pour, asking(form, "Yes, start watching"))
    return visit.done(f"/pours/{pour_id}", f"{pour.name} is set up.")


def _start(visit: Visit, form: Form) -> _Start:
    project = visit.site.projects.get(form.id("project"))
    if project is None or not visit.caller.may(Role.CONTRACTOR, project.id):
        raise InputError("Choose a project in which you have the role of contractor.")
    specified = patched(project.specification.as_stated(), {"escalate_minutes": None})
    has_limits = bool(project.specification.limits.rules)
    earlier = {record.id: record.pour for record in visit.site.pours.everything() if record.project_id == project.id}
    choices = {"specification": "The project's specification"} if has_limits else {}
    choices |= {
        key: f"A copy of {pour.name}"
        for n, (key, pour) in enumerate(earlier.items())
        if n < _MOST_COPIES or key == form["start"]
    }
    if not has_limits or visit.caller.may(Role.ENGINEER, project.id):
        choices |= {name: f"The limits of {preset.title}" for name, preset in PRESETS.items()}
    chosen = form["start"] if form["start"] in choices else next(iter(choices))

    stated = {"timezone": next((pour.timezone for pour in earlier.values()), "UTC")} | specified
    if copied := earlier.get(chosen):
        # A limit that an engineer eased for one pour is not handed on to the next.
        stated = patched(copied.as_stated(), _NOT_COPIED) | ({"limits": specified["limits"]} if has_limits else {})
        stated["covers"] = [patched(cover, {"recorded": None}) for cover in stated.get("covers", [])]
    elif chosen in PRESETS:
        stated["limits"] = PRESETS[chosen].limits
    zone = ZoneInfo(stated.get("timezone", "UTC"))
    stated |= {"project": project.name, "cast_at": iso(visit.backend.clock() // MINUTE * MINUTE, zone)}
    stated = {"element": {"kind": "wall"}, "limits": {}} | stated
    usual = stated.get("unit") or Limits.model_validate(stated["limits"]).unit
    unit: Unit = "F" if (form["shown_unit"] or usual) == "F" else "C"
    return _Start(
        project, choices, chosen, stated | ({"unit": unit} if unit != usual else {}), copied, FormUnits(unit, zone)
    )


def _pour(visit: Visit, form: Form, *, is_draft: bool = False) -> Pour:
    start = _start(visit, form)
    if is_draft:
        form = form.with_default("name", "Draft")
    stated = pour_from(form, start.units, start.stated)
    # Such channels must be this pour's alone, or two pours would share their readings.
    by_hand = f"{NO_LOGGER}{secrets.token_hex(3)}"
    sensors = []
    for row in form.rows("station"):
        for role in IN_CONCRETE:
            if row[role] and (role == "core" or row["depth_mm"] or not is_draft):
                depth = {} if role == "core" else {"depth_mm": number(row["depth_mm"], "Depth of the face probes")}
                source = _source(row.secret(role), by_hand, f"{row['name']} {role.replace('_', ' ')}")
                sensors.append(source | {"role": role, "station": row["name"], **depth})
    if form["air"]:
        sensors.append(_source(form.secret("air"), by_hand, "air") | {"role": "ambient"})
    if is_draft:
        sensors = [sensor | {"logger": "draft", "channel": str(n)} for n, sensor in enumerate(sensors)]
    return parsed_form(Pour, stated | {"sensors": sensors + stated.get("sensors", [])})


def _source(value: str, by_hand: str, name: str) -> Stated:
    try:
        logger, channel = (by_hand, name) if value == _BY_HAND else json.loads(value)
    except (ValueError, TypeError, RecursionError):
        raise InputError("That channel is not one of the choices. Load the page again.") from None
    return {"logger": logger, "channel": channel}


def _channels(visit: Visit, unit: Unit) -> list[dict[str, Any]]:
    now, options = visit.backend.clock(), []
    for heard in reporting(visit.site, visit.caller, now):
        channel, time, value, _ = heard.reading
        text = (
            TemperatureScale(unit, Dimension.TEMPERATURE).text
            if heard.unit == "°C"
            else f"{{:.5g}} {heard.unit}".format
        )
        said = "no number" if value is None else text(value)
        age = f", {span(now - time)} ago" if now - time > 10 * MINUTE else ""
        used = f", in use on {heard.used_by[0]}" if heard.used_by else ""
        label = f"{channel.name}: {said}{age} ({channel.logger}{used})"
        options.append({"value": json.dumps(channel), "label": label, "is_taken": bool(heard.used_by)})
    return options


def _on_the_drawing(copied: Pour | None, taken: set[str]) -> tuple[list[Stated], str, list[Stated]]:
    """A copied pour's stations, its air probe, and the sensors that have no place on the drawing.

    A probe that is still in a monitored pour cannot be in this one too, so its place is left empty. The air is shared.
    """
    stations: dict[str, Stated] = {}
    air, others = "", []
    for sensor in copied.sensors if copied else ():
        value = _BY_HAND if sensor.source.logger.startswith(NO_LOGGER) else json.dumps(sensor.source)
        station = stations.get(sensor.station, {"name": sensor.station})
        is_face = sensor.role != "core"
        fits = not is_face or station.get("depth_mm", sensor.depth_mm) == sensor.depth_mm
        if sensor.thermocouple:
            # The drawing has no place for a conversion, and without it millivolts would pass for degrees.
            others += [patched(sensor.as_stated(), _NOT_COPIED_OF_A_SENSOR)] * (value not in taken)
        elif sensor.role == "ambient" and not air:
            air = value
        elif sensor.role in IN_CONCRETE and sensor.element == "new" and sensor.role not in station and fits:
            stations[sensor.station] = station | {sensor.role: "" if value in taken else value}
            stations[sensor.station] |= {"depth_mm": sensor.depth_mm} if is_face else {}
        elif value not in taken and value != _BY_HAND:
            others.append(patched(sensor.as_stated(), _NOT_COPIED_OF_A_SENSOR))
    return [{"depth_mm": _USUAL_DEPTH_MM} | station for station in stations.values() or [{"name": "A"}]], air, others
