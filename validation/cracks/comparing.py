"""Tables of our values beside printed ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

from compliance.cracks import MethodResult, assess
from compliance.verdict import evaluate
from pourdata.pours import parse_pour


def assessed(method: str, thickness_mm: float, **tables: Any) -> MethodResult:
    element = {"thickness_mm": thickness_mm} | tables.pop("element", {})
    pour = {"name": "Example", "cast_at": "2026-06-01T08:00:00Z", "element": element, **tables}
    return assess(evaluate(parse_pour(pour), {}), names=[method]).methods[method]


def bars(bar_mm: float, spacing_mm: float, cover_mm: float) -> dict[str, Any]:
    return {"bar_mm": bar_mm, "spacing_mm": spacing_mm, "cover_mm": cover_mm}


@dataclass(frozen=True)
class Pair:
    ours: float | None
    printed: str
    why: str = ""
    """Shown only if they differ by more than the rounding."""
    step: float | None = None
    """What the source rounds to, if that is more than its last digit."""

    @property
    def places(self) -> int:
        return len(self.printed.partition(".")[2])

    @property
    def agrees(self) -> bool:
        """The sources round as they go, so their last digit may be out by one."""
        return (
            self.ours is not None and abs(self.ours - float(self.printed)) <= (self.step or 10**-self.places) * 1.0001
        )


@dataclass(frozen=True)
class Comparison:
    title: str
    head: Sequence[str]
    rows: Sequence[Sequence[str | Pair]]

    @property
    def pairs(self) -> list[Pair]:
        return [cell for row in self.rows for cell in row if isinstance(cell, Pair)]

    def __str__(self) -> str:
        causes = dict.fromkeys(pair.why or "**Not explained.**" for pair in self.pairs if not pair.agrees)
        letters = dict(zip(causes, ascii_lowercase, strict=False))

        def text(cell: str | Pair) -> str:
            if isinstance(cell, str):
                return cell
            mark = "" if cell.agrees else f" <sup>{letters[cell.why or '**Not explained.**']}</sup>"
            return f"{'none' if cell.ours is None else format(cell.ours, f'.{cell.places}f')} ({cell.printed}){mark}"

        lines = [f"| {' | '.join(self.head)} |", "|---" * len(self.head) + "|"]
        lines += [f"| {' | '.join(map(text, row))} |" for row in self.rows]
        notes = "\n".join(f"- <sup>{letter}</sup> {why}" for why, letter in letters.items())
        return "\n\n".join(filter(None, [self.title, "\n".join(lines), notes]))
