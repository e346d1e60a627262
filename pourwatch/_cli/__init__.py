"""The command line. Each command imports what it needs when it runs, so that --help is quick."""

import atexit
import gc
import io
import os
import sys
import traceback
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

import pourwatch
from pourdata.errors import InputError, StoreUnavailableError

__all__ = ["FAILED", "main"]

BAD_INPUT, FAILED = 2, 4
_LOADED_BY_CHECK = (
    "numpy",
    "numpy.typing",
    "pydantic.main",
    "earlyage.concrete",
    "earlyage.cracking",
    "pourdata.pours",
    "compliance.verdict",
)

_COMMANDS = {
    "check": ("_files", "check"),
    "read": ("_files", "read"),
    "predict": ("_models", "predict"),
    "plan": ("_models", "plan"),
    "forecast": ("_models", "forecast"),
    "strength": ("_models", "strength"),
    "cracks": ("_cracks", "cracks"),
    "fit-heat": ("_models", "fit_heat"),
    "demo": ("_running", "demo"),
    "serve": ("_running", "serve"),
    "ingest": ("_running", "ingest"),
    "evaluate": ("_running", "evaluate"),
    "doctor": ("_doctor", "doctor"),
    "probe": ("_probing", "probe"),
    "simulate": ("_running", "simulate"),
    "add": ("_site", "add"),
    "import": ("_site", "import_readings"),
    "weather": ("_site", "weather"),
    "close": ("_site", "close"),
    "verify": ("_records", "verify"),
    "key": ("_records", "key"),
    "backup": ("_backups", "backup"),
    "restore": ("_backups", "restore"),
    "user": ("_users", "app"),
    "token": ("_tokens", "app"),
}
"""The module of each, and its function or its own group of commands. Only the one that is run is loaded."""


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
        module, attribute = _COMMANDS[name]
        command = getattr(import_module(f"{__name__}.{module}"), attribute)
        if isinstance(command, typer.Typer):
            application.add_typer(command, name=name)
        else:
            application.command(name)(command)
    return application


def __getattr__(name: str) -> typer.Typer:
    """`app` has every command."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _application(_COMMANDS)


def _start_quickly() -> None:
    """For `check`, most of whose time goes on loading modules."""
    gc.disable()  # sweeping them as they load takes a sixth of the run
    # From the ground up. Deeply nested imports make Python map and unmap its stack many times over.
    for name in _LOADED_BY_CHECK:
        import_module(name)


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
    asked = [name for name in sys.argv[1:2] if name in _COMMANDS]
    try:
        if asked == ["check"] and "--help" not in sys.argv:
            _start_quickly()
        _application(asked or _COMMANDS)(prog_name="pourwatch")
    except (InputError, StoreUnavailableError) as error:
        print(f"pourwatch: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
    except Exception:  # noqa: BLE001 - Python would exit 1, which here means a non-compliant pour
        traceback.print_exc()
        sys.exit(FAILED)
