"""The parts of a result as a person reads it. The terminal and the notebook each have a way to show them."""

from collections.abc import Sequence
from typing import NamedTuple

from compliance.verdict import Verdict
from compliance.views import Rows
from pourdata.pours import Pour


class Heading(NamedTuple):
    text: str
    verdict: Verdict | None = None
    verdict_text: str = ""


class Paragraph(NamedTuple):
    text: str
    is_folded: bool = True
    """Whether its lines are broken at the terminal's width."""
    terminal_hint: str = ""


class Figures(NamedTuple):
    """A few names, each with its value."""

    values: dict[str, str]


class Table(NamedTuple):
    """Left out if it has no rows."""

    title: str
    rows: Rows
    most_rows: int = 20


class Bullets(NamedTuple):
    """Left out if it has no lines."""

    title: str
    lines: Sequence[str]


Block = Heading | Paragraph | Figures | Table | Bullets


def pour_title(pour: Pour) -> str:
    return pour.name + (" (simulated)" if pour.simulated else "")


def caveats(warnings: list[str], file_notes: list[str], assumptions: list[str]) -> list[Block]:
    return [
        Bullets("Warnings", warnings),
        Bullets("Notes on the files", file_notes),
        Bullets("Assumptions", assumptions),
    ]
