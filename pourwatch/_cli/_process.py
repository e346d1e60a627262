"""What every command that keeps running does first."""

import logging
import signal
import sys


def start_logging(level: int) -> None:
    logging.basicConfig(level=level, format="%(asctime)s %(levelname)s %(message)s")
    # Apprise's own messages can quote a URL, and so a secret.
    for name, floor in {"apprise": logging.CRITICAL, "alembic": logging.ERROR}.items():
        logging.getLogger(name).setLevel(floor)
    for name in ("matplotlib", "urllib3", "amqtt", "transitions"):
        logging.getLogger(name).setLevel(logging.ERROR)
    logging.getLogger("pymodbus").setLevel(logging.CRITICAL)


def exit_on_termination() -> None:
    """Make SIGTERM unwind the stack as Ctrl-C does, so that everything is shut down in order."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
