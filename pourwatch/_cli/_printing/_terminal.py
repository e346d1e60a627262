"""Tables and lists."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from compliance import views

_MOST_ROWS = 20


def terminal() -> Console:
    # Users' names are text, not Rich's markup. Piped output is not folded to 80 columns.
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 160
    return console


def print_rows(title: str, found: views.Rows, most: int = _MOST_ROWS) -> None:
    if not found.rows:
        return
    console, table = terminal(), Table(box=box.SIMPLE_HEAD, show_edge=False)
    for heading in found.head:
        table.add_column(heading, overflow="fold")
    for row in found.rows[:most]:
        table.add_row(*map(Text, row))
    console.print(f"\n{title}", style="bold")
    console.print(table)
    if len(found.rows) > most:
        console.print(f"  And {len(found.rows) - most} more: see --json.")


def print_list(title: str, lines: Iterable[str]) -> None:
    console = terminal()
    for number, line in enumerate(lines):
        if number == 0:
            console.print(f"\n{title}", style="bold")
        console.print(f"  - {line}", soft_wrap=True)
