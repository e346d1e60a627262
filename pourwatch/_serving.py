"""Running the web server in the foreground."""

import gc
import logging
import signal
import socket
import sys

import uvicorn
from fastapi import FastAPI

from storage._errors import InputError


def start_logging(level: int) -> None:
    logging.basicConfig(level=level, format="%(asctime)s %(levelname)s %(message)s")
    # Apprise's own messages can quote a URL, and so a secret.
    for name, floor in {"apprise": logging.CRITICAL, "apscheduler": logging.ERROR, "alembic": logging.ERROR}.items():
        logging.getLogger(name).setLevel(floor)
    for name in ("matplotlib", "urllib3", "amqtt", "transitions"):
        logging.getLogger(name).setLevel(logging.ERROR)


def exit_on_termination() -> None:
    """Make SIGTERM unwind the stack as Ctrl-C does, so that everything is shut down in order."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))


def listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise InputError(f"cannot listen on {host}:{port}: {error.strerror}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def serve_until_stopped(app: FastAPI, listener: socket.socket) -> None:
    # No access log: a sign-in link holds a secret.
    config = uvicorn.Config(
        app, log_config=None, log_level="warning", access_log=False, ws="none", timeout_graceful_shutdown=5
    )
    # What is loaded by now stays, and sweeping it again would stall a request for a tenth of a second.
    gc.freeze()
    uvicorn.Server(config).run([listener])
