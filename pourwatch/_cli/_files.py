"""The commands that read and judge files, with no service."""

import gc
import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from pourdata.errors import InputError
from pourwatch._cli._options import (
    AsJson,
    DateOrder,
    Encoding,
    LogFiles,
    PourFile,
    Start,
    Timezone,
    Unit,
    blaming,
    file_options,
)

_EXIT_CODES = {"compliant": 0, "non_compliant": 1, "not_demonstrated": 3}


def check(
    pour_file: PourFile,
    files: LogFiles,
    as_json: AsJson = False,
    report: Annotated[Path | None, typer.Option(help="Also write the PDF report here.")] = None,
    timezone: Timezone = None,
    date_order: DateOrder = None,
    start: Start = None,
    unit: Unit = None,
    encoding: Encoding = None,
) -> None:
    """Judge logger files against a pour's limits.

    Exits 0 if compliant, 1 if non-compliant, 3 if not demonstrated, and 2 on bad input.
    """
    gc.disable()  # sweeping the modules as they load takes a sixth of the run
    from compliance.verdict import evaluate
    from ingest.files import read_files
    from pourdata.pours import read_pour

    pour = read_pour(pour_file)
    if not pour.limits.rules:
        raise InputError(f"{pour_file}: limits: give at least one, such as peak_c = 70")
    if not pour.sensors:
        raise InputError(f"{pour_file}: sensors: give at least one [[sensors]] table")
    readings, notes = read_files(pour, files, file_options(timezone, date_order, start, unit, encoding))
    evaluation = evaluate(pour, readings)

    if report:
        from compliance.record import report_pdf
        from pourwatch._clock import now

        if report.exists() and any(report.samefile(path) for path in [pour_file, *files]):
            raise InputError(f"{report}: --report would overwrite an input file")
        pdf = report_pdf(evaluation, now(), provenance=[("Files", ", ".join(f.name for f in files))], notes=notes)
        try:
            report.write_bytes(pdf)
        except OSError as error:
            raise InputError(f"{report}: cannot be written: {error.strerror}") from None
    if as_json:
        print(json.dumps(evaluation.result.model_dump(mode="json") | {"file_notes": notes}, indent=2))
    else:
        from pourwatch._cli._printing import print_check

        print_check(evaluation, notes)
    raise typer.Exit(_EXIT_CODES[evaluation.result.verdict])


def read(
    file: Annotated[Path, typer.Argument(help="A logger's file: text or a workbook.")],
    as_json: AsJson = False,
    timezone: Annotated[
        str | None, typer.Option(help="Zone of times that have no offset, as a name or +01:00.")
    ] = None,
    date_order: DateOrder = None,
    start: Start = None,
    unit: Unit = None,
    encoding: Encoding = None,
) -> None:
    """Show how a logger's file is read: its channels, and what was assumed and skipped."""
    from ingest.files import contents, read_file
    from pourdata.text import read_bytes
    from pourwatch._cli._printing import LONG_BYTES, progress

    content, options = read_bytes(file), file_options(timezone, date_order, start, unit, encoding)
    with blaming(file), progress("Reading", is_long=len(content) > LONG_BYTES) as show:
        channels, notes = contents(read_file(content, replace(options, progress=show)))
    if as_json:
        print(json.dumps({"channels": [asdict(channel) for channel in channels], "notes": notes}, indent=2))
    else:
        from pourwatch._cli._printing import print_contents

        print_contents(file.name, channels, notes)
