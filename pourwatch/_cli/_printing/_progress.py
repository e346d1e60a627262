"""Progress of a long import, on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

LONG_BYTES = 5 * 2**20


@contextmanager
def progress(doing: str, *, is_long: bool) -> Iterator[Callable[[float], None]]:
    """One line that changes in a terminal. Elsewhere, a line for each quarter."""
    is_terminal, shown = sys.stderr.isatty(), -1

    def show(share: float) -> None:
        nonlocal shown
        percent = int(share * 100) if is_terminal else int(share * 4) * 25
        if is_long and percent > shown:
            print(f"{doing}: {percent} %", end="\r" if is_terminal else "\n", file=sys.stderr, flush=True)
            shown = percent

    show(0)
    try:
        yield show
    finally:
        if is_long and is_terminal:
            print("\x1b[K", end="", file=sys.stderr, flush=True)
