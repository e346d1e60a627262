"""The admin's pages: people, channels, tokens, and the installation's own audit trail."""

from fastapi import APIRouter, HTTPException, Response

from api.access import IS_ADMIN, RowId
from api.pages._people._notifications import send_test
from api.pages._people._projects import chosen_role
from api.pages._toolkit import Form, Posted, Visit, Visiting
from compliance.alerts import KINDS, checked_url, through
from pourdata.errors import InputError
from pourdata.roles import Role
from pourdata.trail import SITE
from storage.records import Account, ChannelRow

router = APIRouter(prefix="/admin", dependencies=IS_ADMIN)


@router.get("/people")
def people_page(visit: Visiting) -> Response:
    return visit.page("admin_people.html", people=visit.site.accounts.everyone(), projects=_projects(visit))


@router.post("/people")
def add_person(visit: Visiting, form: Posted) -> Response:
    project_id, role = _project(visit, form), chosen_role(form)
    account = visit.site.accounts.add(form["email"], form["name"], visit.caller.act)
    visit.site.accounts.grant(account.id, project_id, role, visit.caller.act)
    return _invite(visit, account)


@router.post("/people/{number}")
def change_person(number: RowId, visit: Visiting, form: Posted) -> Response:
    account, accounts = visit.site.accounts.get(number), visit.site.accounts
    if account is None:
        raise HTTPException(404, "There is no such account.")
    if form["action"] == "invite":
        return _invite(visit, account)
    if form["action"] in ("disable", "enable"):
        accounts.set_disabled(account.id, form["action"] == "disable", visit.caller.act)
    elif form["action"] == "grant":
        accounts.grant(account.id, _project(visit, form), chosen_role(form), visit.caller.act)
    else:
        raise InputError("Choose what to do.")
    return visit.done("/admin/people", "Saved.")


@router.get("/channels")
def channels_page(visit: Visiting) -> Response:
    site = visit.site
    subscriptions = site.subscriptions.everything()
    channels = [
        # The URL itself never reaches a template.
        {
            "id": channel.id,
            "name": channel.name,
            "addressed_by": channel.addressed_by,
            "project_id": channel.project_id,
            "subscribers": len({s.user_id for s in subscriptions if s.channel.id == channel.id}),
        }
        for channel in site.subscriptions.channels()
    ]
    failures = [row[1:] for row in site.outbox.failing()]
    return visit.page(
        "admin_channels.html", channels=channels, failures=failures, projects=_projects(visit), KINDS=KINDS
    )


@router.post("/channels")
def add_channel(visit: Visiting, form: Posted) -> Response:
    if form["kind"] not in KINDS:
        raise InputError("Choose the kind of channel.")
    kind = KINDS[form["kind"]]
    url, name = checked_url(form["url"], kind.addressed_by), form["name"][:100] or kind.title
    channel = ChannelRow(name=name, url=url, addressed_by=kind.addressed_by, project_id=_project(visit, form))
    visit.site.subscriptions.add_channel(channel, visit.caller.act)
    return visit.done("/admin/channels", f"{name} is added. People can now choose it under Notifications.")


@router.post("/channels/{number}")
def change_channel(number: RowId, visit: Visiting, form: Posted) -> Response:
    channel = next((channel for channel in visit.site.subscriptions.channels() if channel.id == number), None)
    if channel is None:
        raise HTTPException(404, "There is no such channel.")
    if form["action"] == "test":
        if (destination := through(channel, visit.caller.account)) is None:
            raise InputError("This channel sends to a person's own address, and your account has none for it.")
        return send_test(visit, destination)
    if form["action"] == "remove":
        visit.site.subscriptions.remove_channel(number, visit.caller.act)
    else:
        visit.site.subscriptions.set_url(number, checked_url(form["url"], channel.addressed_by), visit.caller.act)
    return visit.done("/admin/channels", "Saved.")


@router.get("/tokens")
def tokens_page(visit: Visiting) -> Response:
    return visit.page("admin_tokens.html", tokens=visit.site.tokens.issued(), projects=_projects(visit))


@router.post("/tokens")
def add_token(visit: Visiting, form: Posted) -> Response:
    act, name = visit.caller.act, form.needed("name", "Say what the token is for.")
    is_logger = form["role"] == Role.LOGGER
    secret = visit.site.tokens.create(
        Role.LOGGER if is_logger else chosen_role(form) or Role.VIEWER,
        act.at,
        name=name,
        logger=form["logger"] if is_logger else None,
        project_id=None if is_logger else _project(visit, form),
        by=act.by,
    )
    return visit.shown("said.html", text="Copy this token now. It cannot be shown again.", secret=secret)


@router.post("/tokens/{number}/revoke")
def revoke_token(number: RowId, visit: Visiting) -> Response:
    visit.site.tokens.revoke(number, visit.backend.clock(), visit.caller.name)
    return visit.done("/admin/tokens", "Revoked.")


@router.get("/trail")
def trail_page(visit: Visiting) -> Response:
    return visit.page("admin_trail.html", trail=visit.site.audit.trail(SITE))


def _projects(visit: Visit) -> dict[int, str]:
    return {project.id: project.name for project in visit.site.projects.everything()}


def _project(visit: Visit, form: Form) -> int | None:
    """Every project must be asked for by name, so that it is never given by leaving a field out."""
    if form["project"] == "every":
        return None
    if form.id("project") not in _projects(visit):
        raise InputError("Choose a project.")
    return form.id("project")


def _invite(visit: Visit, account: Account) -> Response:
    if account.is_disabled:
        raise InputError("Enable the account first.")
    secret = visit.site.tokens.invite(account.id, account.email, visit.backend.clock(), visit.caller.name)
    text = f"Give this link to {account.name}, to choose a password. It works once, within a week."
    return visit.shown("said.html", text=text, secret=visit.link(f"/welcome?link={secret}"))
