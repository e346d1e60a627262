"""The verdict on a pour."""

from rich.text import Text

from compliance import views
from compliance.verdict import Evaluation, Verdict
from compliance.wording import verdict_text, when
from pourwatch._cli._printing._terminal import print_list, print_rows, terminal

_COLOURS = {Verdict.COMPLIANT: "green", Verdict.NOT_DEMONSTRATED: "yellow", Verdict.NON_COMPLIANT: "red"}


def print_check(evaluation: Evaluation, notes: list[str]) -> None:
    console, result = terminal(), evaluation.result
    name = result.name + (" (simulated)" if result.simulated else "")
    words = verdict_text(result.verdict, result.complete)
    console.print(Text.assemble((f"{name}: ", "bold"), (words, f"bold {_COLOURS[result.verdict]}")))
    console.print(f"{views.explanation(evaluation)} {result.completion}")
    console.print(f"Judged from {when(result.monitored_from, year=True)} to {when(result.monitored_until, year=True)}.")

    tiles = views.rule_tiles(evaluation)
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
    print_rows("Rules", views.Rows(["Rule", "Worst", "Limit", "When", "Verdict"], rules))
    print_list("Not shown by the readings", (f"{tile.title}: {reason}" for tile in tiles for reason in tile.reasons))
    print_rows("Exceedances", views.exceedance_rows(evaluation))
    print_rows("Gaps", views.gap_rows(evaluation))
    print_rows("Measured restraint", views.restraint_rows(evaluation))
    print_rows("Readings kept but not judged", views.flagged_rows(evaluation))
    print_list("Warnings", result.warnings)
    print_list("Notes on the files", notes)
    print_list("Assumptions", result.assumptions)
