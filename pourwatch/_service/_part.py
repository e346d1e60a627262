"""What the service needs of each of its parts."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Protocol

from pourdata.errors import StoreUnavailableError


class Runs(Protocol):
    def start(self) -> None: ...

    def stop(self) -> None: ...


class Part(Protocol):
    def run_in(self, running: ExitStack) -> None:
        """Start, and be stopped when the stack is closed."""

    def health(self) -> dict[str, bool]: ...


def start(running: ExitStack, *things: Runs) -> None:
    """They stop in reverse order."""
    for thing in things:
        thing.start()
        running.callback(thing.stop)


def holds(check: Callable[[], object]) -> bool:
    try:
        check()
    except StoreUnavailableError:
        return False
    return True
