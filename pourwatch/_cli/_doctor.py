"""The command that checks an installation."""

import json
import logging
from dataclasses import asdict
from typing import Annotated

import typer

from pourwatch._cli._options import AsJson
from pourwatch._cli._process import start_logging


def doctor(
    send: Annotated[
        bool, typer.Option("--send", help="Also send a heartbeat, and a test message to POURWATCH_NOTIFY.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Check each connection, and say how to mend it. Safe while the service runs.

    Exits 0 if nothing fails, 4 if something does, and 2 if the settings cannot be read.
    """
    from pourwatch._cli import FAILED
    from pourwatch._doctor import examine
    from pourwatch._settings import load_settings

    start_logging(logging.CRITICAL)
    findings = examine(load_settings(), send=send)
    statuses = [finding.status for _, finding in findings]
    if as_json:
        checks = [{"check": name, **asdict(finding)} for name, finding in findings]
        print(json.dumps({"ok": "failed" not in statuses, "checks": checks}, indent=2))
    else:
        colours = {"ok": "green", "warning": "yellow", "failed": "red"}
        for name, finding in findings:
            status = typer.style(f"{finding.status:8}", fg=colours.get(finding.status))
            typer.echo(f"{status} {name:12} {_plain(finding.found)}")
            if finding.mend:
                typer.echo(f"{'':21} -> {_plain(finding.mend)}")
        print(f"\nFailures: {statuses.count('failed')}. Warnings: {statuses.count('warning')}.")
    raise typer.Exit(FAILED if "failed" in statuses else 0)


def _plain(text: str) -> str:
    """A logger or a server chose some of these words."""
    return "".join(character if character.isprintable() else " " for character in text)
