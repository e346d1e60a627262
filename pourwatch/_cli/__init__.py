"""The command line. Each command imports what it needs when it runs, so that --help is quick."""

import atexit
import gc
import io
import os
import sys
import traceback
from collections.abc import Callable, Iterable
from typing import Annotated

import typer

import pourwatch
from pourdata.errors import InputError, StoreUnavailableError
from pourwatch._cli import (
    _backups,
    _cracks,
    _doctor,
    _files,
    _models,
    _probing,
    _records,
    _running,
    _site,
    _tokens,
    _users,
)

__all__ = ["FAILED", "main"]

BAD_INPUT, FAILED = 2, 4

_COMMANDS: dict[str, Callable[..., None] | typer.Typer] = {
    "check": _files.check,
    "read": _files.read,
    "predict": _models.predict,
    "plan": _models.plan,
    "forecast": _models.forecast,
    "strength": _models.strength,
    "cracks": _cracks.cracks,
    "fit-heat": _models.fit_heat,
    "demo": _running.demo,
    "serve": _running.serve,
    "ingest": _running.ingest,
    "evaluate": _running.evaluate,
    "doctor": _doctor.doctor,
    "probe": _probing.probe,
    "simulate": _running.simulate,
    "add": _site.add,
    "import": _site.import_readings,
    "weather": _site.weather,
    "close": _site.close,
    "verify": _records.verify,
    "key": _records.key,
    "backup": _backups.backup,
    "restore": _backups.restore,
    "user": _users.app,
    "token": _tokens.app,
}


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"pourwatch {pourwatch.__version__}")
        raise typer.Exit


def _common_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def _application(names: Iterable[str]) -> typer.Typer:
    application = typer.Typer(
        help="Watch the temperature of hardening concrete, and judge each pour against its limits.",
        callback=_common_options,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in names:
        command = _COMMANDS[name]
        if isinstance(command, typer.Typer):
            application.add_typer(command, name=name)
        else:
            application.command(name)(command)
    return application


app = _application(_COMMANDS)


def main() -> None:
    # The model's matrices are small, so more threads would only take cores from the verdicts.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Pydantic would search every installed package for plugins, and Pourwatch uses none.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Sweeping every loaded module on the way out is slow, and frees nothing that matters.
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # Typer prepares the options of every command that it is given, whichever one is run.
    asked = [name for name in sys.argv[1:2] if name in _COMMANDS]
    application = _application(asked) if asked else app
    try:
        application(prog_name="pourwatch")
    except (InputError, StoreUnavailableError) as error:
        print(f"pourwatch: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
    except Exception:  # noqa: BLE001 - Python would exit 1, which here means a non-compliant pour
        traceback.print_exc()
        sys.exit(FAILED)
