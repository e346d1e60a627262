"""Running the web server in the foreground."""

import gc
import socket

import uvicorn
from fastapi import FastAPI

from pourdata.errors import InputError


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
