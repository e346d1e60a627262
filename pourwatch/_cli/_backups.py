"""The commands that back a site up, and restore it."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pourwatch._cli._options import AsJson
from pourwatch._clock import now

if TYPE_CHECKING:
    from storage.backup import Contents, SiteStores


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Such as site.zip. An earlier backup is replaced.")],
    as_json: AsJson = False,
) -> None:
    """Write the records, the readings and the signing key to one file. The service may be running."""
    from pourwatch._cli._printing import progress
    from storage.backup import take_backup

    with _site_stores() as site, progress("Backing up", is_long=sys.stderr.isatty()) as show:
        contents = take_backup(site, file, now(), show)
    _print(contents, as_json, f"Wrote {file}. Guard it: it holds the site's secrets, and is not encrypted.")


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A backup.")],
    as_json: AsJson = False,
    check: Annotated[bool, typer.Option("--check", help="Only check the file. No site is opened.")] = False,
    merge: Annotated[
        bool, typer.Option("--merge", help="Part of this same site survives: keep it, and add what it lacks.")
    ] = False,
    copy: Annotated[
        bool, typer.Option("--copy", help="The old site still runs: leave it its session at the MQTT broker.")
    ] = False,
) -> None:
    """Fill an empty site from a backup, in the stores that the settings name. Stop the service first.

    If it is cut short, run it again.
    """
    from pourwatch._cli._printing import progress
    from storage.backup import checked_backup, restore

    with checked_backup(file) as source:
        if check:
            _print(source.contents, as_json, f"{file} is sound. Nothing was restored.")
            return
        with _site_stores() as site, progress("Restoring", is_long=sys.stderr.isatty()) as show:
            contents = restore(source, site, merge=merge, as_copy=copy, show=show)
    _print(contents, as_json, f"Restored {file}, and read it back.")


@contextmanager
def _site_stores() -> Iterator["SiteStores"]:
    from pourwatch._opening import open_site_stores
    from pourwatch._settings import load_settings

    with open_site_stores(load_settings()) as site:
        yield site


def _print(contents: "Contents", as_json: bool, headline: str) -> None:
    if as_json:
        print(json.dumps(asdict(contents) | {"made_at": contents.made_at.isoformat()}, indent=2))
        return
    counts = {
        "Pours": contents.records["pours"],
        "Sealed records": contents.records["seals"],
        "Accounts": contents.records["users"],
        "Readings": contents.readings,
        "Readings in the journal": contents.journal_readings,
        "Messages set aside": contents.set_aside,
    }
    facts = {"Made": f"{contents.made_at:%Y-%m-%d %H:%M %Z}"} | {name: f"{count:,}" for name, count in counts.items()}
    facts["Signing key"] = contents.signer or "none"
    print(headline, *(f"  {name:<25}{fact}" for name, fact in facts.items()), *contents.notes, sep="\n")
