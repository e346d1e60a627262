"""The command line. Each command imports what it needs when it runs, so that --help is quick."""

import atexit
import gc
import io
import os
import sys
import traceback

import typer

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

BAD_INPUT, FAILED = 2, 4

app = typer.Typer(
    help="Watch the temperature of hardening concrete, and judge each pour against its limits.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(_files.check)
app.command()(_files.read)
app.command()(_models.predict)
app.command()(_models.plan)
app.command()(_models.forecast)
app.command()(_models.strength)
app.command()(_cracks.cracks)
app.command()(_models.fit_heat)
app.command()(_running.demo)
app.command()(_running.serve)
app.command()(_running.ingest)
app.command()(_running.evaluate)
app.command()(_doctor.doctor)
app.command()(_probing.probe)
app.command()(_running.simulate)
app.command()(_site.add)
app.command("import")(_site.import_readings)
app.command()(_site.weather)
app.command()(_site.close)
app.command()(_records.verify)
app.command()(_records.key)
app.command()(_backups.backup)
app.command()(_backups.restore)
app.add_typer(_users.app, name="user")
app.add_typer(_tokens.app, name="token")


def main() -> None:
    # The model's matrices are small, so more threads would only take cores from the verdicts.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Sweeping every loaded module on the way out is slow, and frees nothing that matters.
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="pourwatch")
    except (InputError, StoreUnavailableError) as error:
        print(f"pourwatch: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
    except Exception:  # noqa: BLE001 - Python would exit 1, which here means a non-compliant pour
        traceback.print_exc()
        sys.exit(FAILED)
