"""Arguments that several commands share, and the reading of them."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pourdata.errors import InputError

if TYPE_CHECKING:
    from compliance.verdict import Evaluation
    from ingest.files import FileOptions


class Order(StrEnum):
    DMY = "dmy"
    MDY = "mdy"
    YMD = "ymd"


PourFile = Annotated[Path, typer.Argument(metavar="POUR", help="The pour file.")]
LogFiles = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Logger files: text or workbooks.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Timezone = Annotated[
    str | None, typer.Option(help="Zone of times that have no offset, as a name or +01:00. Default: the pour's.")
]
DateOrder = Annotated[Order | None, typer.Option(help="For dates such as 01/02/2026 that could be either.")]
Start = Annotated[str | None, typer.Option(metavar="TIME", help="When a log of elapsed times began.")]
Unit = Annotated[str | None, typer.Option(metavar="C|F|K", help="Of temperatures whose file gives none. Default: C.")]
Encoding = Annotated[str | None, typer.Option(help="Such as cp1251, if names come out garbled.")]


def file_options(
    timezone: str | None,
    date_order: Order | None,
    start: str | None = None,
    unit: str | None = None,
    encoding: str | None = None,
) -> "FileOptions":
    from ingest.files import FileOptions

    return FileOptions.given(timezone, date_order, start, unit, encoding)


@contextmanager
def blaming(source: Path | str) -> Iterator[None]:
    """Name the file in any error about its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def evaluated(
    pour_file: Path, files: list[Path], options: "FileOptions", until_hours: float | None = None
) -> tuple["Evaluation", list[str]]:
    """A pour with the readings of these files, if any, and the notes on them."""
    from compliance.verdict import evaluate
    from ingest.files import read_files
    from pourdata.instants import EARLIEST
    from pourdata.pours import read_pour

    pour = read_pour(pour_file)
    if files and not pour.sensors:
        raise InputError(f"{pour_file}: sensors: give at least one [[sensors]] table")
    readings, notes = read_files(pour, files, options) if files else ({}, [])
    if until_hours is not None:
        end = pour.time_at(until_hours)
        readings = {channel: series.between(EARLIEST, end) for channel, series in readings.items()}
    return evaluate(pour, readings), notes


def print_json(found: dict[str, Any], notes: list[str]) -> None:
    print(json.dumps(found | {"file_notes": notes}, indent=2))
