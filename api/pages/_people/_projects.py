"""Projects: each one's register, specification and people."""

from zoneinfo import ZoneInfo

from fastapi import APIRouter, Response

from api.access import IS_ADMIN, EngineeredProject, ManagedProject, ViewedProject
from api.pages._toolkit import (
    DESIGN,
    MIX,
    PLACE,
    Field,
    Form,
    FormUnits,
    Posted,
    Visiting,
    form_values,
    limits_from,
    parsed_form,
)
from compliance.changes import differences
from compliance.record import pours_of, register_rows
from compliance.verdict import PRESETS
from pourdata.errors import InputError
from pourdata.pours import Specification, parsed
from pourdata.roles import PEOPLE, Role

router = APIRouter(prefix="/projects")

_ESCALATION = Field("escalate_minutes", "Escalate after, min", hint="30")


def chosen_role(form: Form) -> Role | None:
    if form["role"] and form["role"] not in PEOPLE:
        raise InputError("That is not a role.")
    return Role(form["role"]) if form["role"] else None


def _form_units(specification: Specification) -> FormUnits:
    return FormUnits(specification.unit or specification.limits.unit, ZoneInfo(specification.timezone))


@router.get("")
def projects_page(visit: Visiting) -> Response:
    projects = [project for project in visit.site.projects.everything() if visit.caller.may(Role.VIEWER, project.id)]
    return visit.page("projects.html", projects=projects, PRESETS=PRESETS)


@router.post("", dependencies=IS_ADMIN)
def add_project(visit: Visiting, form: Posted) -> Response:
    name = form.needed("name", "Give the project a name.")
    if len(name) > 200:
        raise InputError("Keep the name to 200 characters.")
    limits = PRESETS[form["preset"]].limits if form["preset"] in PRESETS else None
    specification = parsed(Specification, {"timezone": form["timezone"] or None, "limits": limits})
    return visit.done(f"/projects/{visit.site.projects.add(name, specification, visit.caller.act)}", f"{name} is made.")


@router.get("/{number}")
def project_page(project: ViewedProject, visit: Visiting) -> Response:
    statuses = pours_of(visit.site, project.id, visit.backend.clock())
    people = [
        account
        for account in visit.site.accounts.everyone()
        if {None, project.id} & account.grants.keys() and not account.is_disabled
    ]
    return visit.page(
        "project.html",
        **form_values(_form_units(project.specification), project.specification.as_stated()),
        project=project,
        statuses=statuses,
        register=register_rows(visit.site, statuses),
        people=people,
        ESCALATION=_ESCALATION,
    )


@router.post("/{number}/specification")
def specify(project: EngineeredProject, visit: Visiting, form: Posted) -> Response:
    old, units = project.specification.as_stated(), _form_units(project.specification)
    stated = units.read((*PLACE, *MIX, *DESIGN, _ESCALATION), form, old)
    specification = parsed_form(Specification, stated | {"limits": limits_from(form, units, old.get("limits", {}))})
    changes = differences(old, specification.as_stated(), units.zone)
    if not changes:
        raise InputError("Nothing was changed.")
    reason = form.needed("reason", "Give the reason for this change.")
    text = f"Changed the specification of {project.name}. {' '.join(map(str, changes))} Reason: {reason}"
    visit.site.projects.specify(
        project.id, specification, visit.caller.act, text, changes=[d._asdict() for d in changes]
    )
    return visit.done(f"/projects/{project.id}", "Saved. Pours that are already set up keep their own limits.")


@router.post("/{number}/people")
def grant(project: ManagedProject, visit: Visiting, form: Posted) -> Response:
    account = visit.site.accounts.with_email(form["email"])
    if account is None:
        raise InputError("Nobody has an account with that address. An admin of every project can make one.")
    visit.site.accounts.grant(account.id, project.id, chosen_role(form), visit.caller.act)
    return visit.done(f"/projects/{project.id}" if visit.caller.account != account else "/projects", "Saved.")
