"""Verdicts on simulated pours with a site's mishaps. Their generator is outside the project, and knows the truth."""

import runpy
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import pourwatch

GENERATOR = Path(__file__).parent.parent.parent / "shared" / "cases" / "mishaps.py"
SEEDS, UNSEEN_SEEDS = (1, 2, 3), (101, 102, 103)
"""The checks were written against the first. Never try a change on the second."""
_PLAIN = "none needed"


class Outcome(NamedTuple):
    name: str
    is_breached: bool
    clue: str | None
    """What in the files shows the mishap."""
    verdict: str
    """With `--final`. It is "refused" if the files were."""
    verdict_so_far: str
    has_cooled: bool

    @property
    def is_plain(self) -> bool:
        return self.is_breached and self.clue == _PLAIN


def outcomes(seed: int) -> list[Outcome]:
    generator, judged = runpy.run_path(str(GENERATOR)), []
    with tempfile.TemporaryDirectory() as folder:
        for name, pour, hours, columns, truth in generator["cases"](seed):
            files = generator["write"](folder, name, pour, hours, columns)
            try:
                final, so_far = pourwatch.check(*files, final=True), pourwatch.check(*files)
                judged.append(
                    Outcome(name, truth["breached"], truth["clue"], final.verdict, so_far.verdict, final.complete)
                )
            except pourwatch.InputError:
                judged.append(Outcome(name, truth["breached"], truth["clue"], "refused", "refused", has_cooled=False))
    return judged


class Count(NamedTuple):
    what: str
    wrong: list[str]
    out_of: int
    most: int | None


def counts(pours: Sequence[Outcome]) -> Iterator[Count]:
    def count(what: str, among: Iterable[Outcome], verdicts: Sequence[str], most: int | None = None) -> Count:
        among = list(among)
        return Count(what, [pour.name for pour in among if pour.verdict in verdicts], len(among), most)

    clued = [pour for pour in pours if pour.is_breached and pour.clue]
    sound, withheld = [pour for pour in pours if not pour.is_breached], ["not_demonstrated"]
    yield count("Breached, with a clue in the files, and passed", clued, ["compliant"], 2)
    so_far = (pour._replace(verdict=pour.verdict_so_far) for pour in clued)
    yield count("The same without `--final`, as compliant so far", so_far, ["compliant"])
    yield count("Breached, with no clue, and passed", (p for p in pours if p.is_breached and not p.clue), ["compliant"])
    yield count(
        "A plain breach that was not failed", (p for p in pours if p.is_plain), ["compliant", "refused", *withheld], 0
    )
    yield count("Sound, and failed", sound, ["non_compliant"], 2)
    had_cause = [pour for pour in sound if not pour.has_cooled and pour.verdict_so_far == "compliant"]
    yield count("Sound, and withheld without cause", (pour for pour in sound if pour not in had_cause), withheld, 3)
    yield count("Sound, and withheld only because the log ends before the pour had cooled", had_cause, withheld)
    yield count("Sound, and refused until the unit of its readings is given", sound, ["refused"])


def markdown() -> str:
    columns = " | ".join(f"Seeds {seeds[0]} to {seeds[-1]}" for seeds in (SEEDS, UNSEEN_SEEDS))
    lines = [f"| Simulated pours | {columns} | Target | |", "|---|---|---|---|---|"]
    each = [counts([pour for seed in seeds for pour in outcomes(seed)]) for seeds in (SEEDS, UNSEEN_SEEDS)]
    for row in zip(*each, strict=True):
        cells, most = [f"{len(count.wrong)} of {count.out_of}" for count in row], row[0].most
        is_met = most is not None and all(len(count.wrong) <= most for count in row)
        judgement = ["", ""] if most is None else [f"at most {most}", "Met" if is_met else "**Missed**"]
        lines.append(f"| {' | '.join([row[0].what, *cells, *judgement])} |")
    return "\n".join(lines)
