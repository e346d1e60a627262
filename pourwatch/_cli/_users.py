"""The way back in when nobody can sign in. Everything else about accounts is done in the browser."""

from typing import TYPE_CHECKING, Annotated

import typer

from pourdata.errors import InputError
from pourdata.roles import Role
from pourwatch._cli._site import COMMAND_LINE, opened
from pourwatch._clock import now

if TYPE_CHECKING:
    from storage.site import Site

app = typer.Typer(help="Let a person choose a password.", no_args_is_help=True, rich_markup_mode=None)


def base_url() -> str:
    from pourwatch._settings import load_settings

    return (load_settings().public_url or "http://127.0.0.1:8000").rstrip("/")


def first_admin_link(site: "Site", base: str) -> str:
    """Each new one ends the last."""
    return f"{base.rstrip('/')}/welcome?link={site.tokens.create(Role.ADMIN, now(), kind='first_admin')}"


@app.command()
def link(email: Annotated[str | None, typer.Argument(help="Leave out to make the first admin.")] = None) -> None:
    """Print a link, good for one use, by which a person chooses a new password."""
    with opened() as site:
        if email is None and site.accounts.has_admin():
            raise InputError("there is already an admin; give the e-mail address of an account")
        account = site.accounts.with_email(email or "")
        if email is None:
            print(first_admin_link(site, base_url()))
        elif account is None or account.is_disabled:
            raise InputError(f"there is no account for {email!r}, or it is disabled")
        else:
            print(f"{base_url()}/welcome?link={site.tokens.invite(account.id, account.email, now(), COMMAND_LINE)}")
