"""Arguments that several commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from storage._errors import InputError

if TYPE_CHECKING:
    from ingest._files.options import FileOptions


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
    from ingest._files.options import FileOptions

    return FileOptions.given(timezone, date_order, start, unit, encoding)


@contextmanager
def blaming(source: Path | str) -> Iterator[None]:
    """Name the file in any error about its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
