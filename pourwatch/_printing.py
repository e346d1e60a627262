"""Results as a person reads them in a terminal."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from compliance import _views
from compliance._evaluation import Evaluation
from compliance._prediction import Prediction
from compliance._results import Verdict
from compliance._wording import verdict_text, when
from storage._pours.pour import Pour

_COLOURS = {Verdict.COMPLIANT: "green", Verdict.NOT_DEMONSTRATED: "yellow", Verdict.NON_COMPLIANT: "red"}
_MOST_ROWS = 20


def _console() -> Console:
    # Users' names are text, not Rich's markup. Piped output is not folded to 80 columns.
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 160
    return console


def print_check(evaluation: Evaluation, notes: list[str]) -> None:
    console, result = _console(), evaluation.result
    name = result.name + (" (simulated)" if result.simulated else "")
    words = verdict_text(result.verdict, result.complete)
    console.print(Text.assemble((f"{name}: ", "bold"), (words, f"bold {_COLOURS[result.verdict]}")))
    console.print(f"{_views.explanation(evaluation)} {result.completion}")
    console.print(f"Judged from {when(result.monitored_from, year=True)} to {when(result.monitored_until, year=True)}.")

    tiles = _views.rule_tiles(evaluation)
    rules = [
        [
            tile.title,
            tile.worst + (f" ({tile.measured} uncorrected)" if tile.measured else ""),
            tile.limit,
            tile.worst_place,
            tile.verdict_text,
        ]
        for tile in tiles
    ]
    print_rows("Rules", _views.Rows(["Rule", "Worst", "Limit", "When", "Verdict"], rules))
    _print_list("Not shown by the readings", (f"{tile.title}: {reason}" for tile in tiles for reason in tile.reasons))
    print_rows("Exceedances", _views.exceedance_rows(evaluation))
    print_rows("Gaps", _views.gap_rows(evaluation))
    print_rows("Measured restraint", _views.restraint_rows(evaluation))
    print_rows("Readings kept but not judged", _views.flagged_rows(evaluation))
    _print_list("Warnings", result.warnings)
    _print_list("Notes on the files", notes)
    _print_list("Assumptions", result.assumptions)


def print_prediction(pour: Pour, prediction: Prediction) -> None:
    console, figures = _console(), prediction.headlines
    console.print(f"{pour.name}, predicted by CIRIA C660 Appendix A2", style="bold")
    console.print(f"  Peak          {figures['peak_c']:5.1f} °C at {figures['peak_hours']:g} h")
    console.print(f"  T1            {figures['t1_c']:5.1f} °C")
    console.print(f"  Differential  {figures['differential_c']:5.1f} °C at {figures['differential_hours']:g} h")
    _print_list("Warnings", prediction.warnings)
    _print_list("Assumptions", prediction.assumptions)


def print_rows(title: str, found: _views.Rows, most: int = _MOST_ROWS) -> None:
    if not found.rows:
        return
    console, table = _console(), Table(box=box.SIMPLE_HEAD, show_edge=False)
    for heading in found.head:
        table.add_column(heading, overflow="fold")
    for row in found.rows[:most]:
        table.add_row(*map(Text, row))
    console.print(f"\n{title}", style="bold")
    console.print(table)
    if len(found.rows) > most:
        console.print(f"  And {len(found.rows) - most} more: see --json.")


def _print_list(title: str, lines: Iterable[str]) -> None:
    console = _console()
    for number, line in enumerate(lines):
        if number == 0:
            console.print(f"\n{title}", style="bold")
        console.print(f"  - {line}", soft_wrap=True)
