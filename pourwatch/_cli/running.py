"""The commands that run until they are stopped."""

import logging
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from pourwatch._process import exit_on_termination, start_logging

_Host = Annotated[str, typer.Option(help="The address to listen on.")]


def serve(host: _Host = "127.0.0.1", port: Annotated[int, typer.Option(min=0, max=65535)] = 8000) -> None:
    """Run the service: readings, verdicts, alerts and pages."""
    from pourwatch import _serving
    from pourwatch._cli.users import first_admin_link
    from pourwatch._service import Service
    from pourwatch._settings import load_settings

    start_logging(logging.INFO)
    exit_on_termination()
    settings = load_settings()
    with suppress(KeyboardInterrupt), _serving.listen(host, port) as listener, Service(settings) as service:
        log = logging.getLogger(__name__)
        log.info("Serving %s, with data in %s", _serving.address(listener), settings.data_dir)
        if not service.site.accounts.has_admin():
            # Printed, and kept out of the log.
            link = first_admin_link(service.site, settings.public_url or _serving.address(listener))
            print(
                f"There is no admin yet. This link makes one. It works once, within an hour:\n\n    {link}\n",
                flush=True,
            )
        _serving.serve_until_stopped(service.app, listener)


def ingest() -> None:
    """Run on a site computer: read the loggers, keep their readings while offline, and forward them."""
    from pourwatch._gateway import run_gateway
    from pourwatch._settings import load_settings

    start_logging(logging.INFO)
    exit_on_termination()
    with suppress(KeyboardInterrupt):
        run_gateway(load_settings())


def demo(
    host: _Host = "127.0.0.1",
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="Default: 8000, or any that is free.")] = None,
) -> None:
    """Run the service on three simulated pours. Needs no server, and keeps nothing."""
    from pourwatch._demo import run_demo

    start_logging(logging.ERROR)
    exit_on_termination()
    with suppress(KeyboardInterrupt):
        run_demo(host, port, typer.echo)


def simulate(
    scenario: Annotated[str, typer.Argument(help="raft, wall or finished.")],
    mqtt: Annotated[str | None, typer.Option(metavar="URL", help="Publish to this broker.")] = None,
    serial: Annotated[
        str | None, typer.Option(metavar="PATH", help="Make a serial port here, or tcp://127.0.0.1:PORT.")
    ] = None,
    speak: Annotated[str, typer.Option(help="A driver or a format, such as adam_4118 or tasmota.")] = "pourwatch",
    write_devices: Annotated[Path | None, typer.Option(help="Write the matching devices file here.")] = None,
    write_pour: Annotated[Path | None, typer.Option(help="Write the matching pour here, as JSON.")] = None,
    interval: Annotated[float, typer.Option(min=1, help="Seconds between live samples.")] = 10,
) -> None:
    """Run a simulated logger, to try out an installation. Type faults at it while it runs."""
    from pourwatch._simulating import run_simulator

    exit_on_termination()
    with suppress(KeyboardInterrupt):
        run_simulator(scenario, speak, mqtt, serial, write_pour, write_devices, interval, typer.echo)
