"""A result's blocks, as text."""

from collections.abc import Iterable

from rich import box, table
from rich.console import Console
from rich.text import Text

from compliance.verdict import Verdict
from compliance.views import Rows
from pourwatch._interface import Block, Bullets, Figures, Heading, Paragraph, Table

_COLOURS = {Verdict.COMPLIANT: "green", Verdict.NOT_DEMONSTRATED: "yellow", Verdict.NON_COMPLIANT: "red"}


def print_blocks(blocks: Iterable[Block]) -> None:
    # Users' names are text, not Rich's markup. Piped output is not folded to 80 columns.
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 160
    for block in blocks:
        _print(console, block)


def _print(console: Console, block: Block) -> None:
    match block:
        case Heading(text, None):
            console.print(text, style="bold")
        case Heading(text, verdict, words) if verdict:
            console.print(Text.assemble((f"{text}: ", "bold"), (words, f"bold {_COLOURS[verdict]}")))
        case Paragraph(text, is_folded, hint):
            console.print(text + hint, soft_wrap=not is_folded)
        case Figures(values):
            width = max(map(len, values))
            for name, value in values.items():
                console.print(f"  {name:{width}}  {value}")
        case Table(title, rows, most) if rows.rows:
            console.print(f"\n{title}", style="bold")
            console.print(_table(Rows(rows.head, rows.rows[:most])))
            if len(rows.rows) > most:
                console.print(f"  And {len(rows.rows) - most} more: see --json.")
        case Bullets(title, lines) if lines:
            if title:
                console.print(f"\n{title}", style="bold")
            for line in lines:
                console.print(f"  - {line}", soft_wrap=True)


def _table(rows: Rows) -> table.Table:
    drawn = table.Table(box=box.SIMPLE_HEAD, show_edge=False)
    for heading in rows.head:
        drawn.add_column(heading, overflow="fold")
    for row in rows.rows:
        drawn.add_row(*map(Text, row))
    return drawn
