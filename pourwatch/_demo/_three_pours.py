"""The demo: the real service, fed by simulated loggers over a serial line and MQTT."""

import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pydantic import SecretStr

from compliance.verdict import PRESETS
from firmware_sim.links import Link, MqttLink, SerialLink
from firmware_sim.scenarios import finished_wall, raft, spare_logger, wall_struck_early
from pourdata.errors import InputError
from pourdata.pours import Specification, parse_pour, parsed
from pourdata.roles import Role
from pourdata.trail import Act
from pourwatch._clock import now
from pourwatch._demo._broker import embedded_broker
from pourwatch._service import Service, address, listen, serve_until_stopped
from pourwatch._settings import Settings
from storage.site import Site

_DEMO = "The demo"
_USUAL_PORT = 8000
_LIVE_INTERVAL_SECONDS = 5


def run_demo(host: str, port: int | None, say: Callable[[str], None]) -> None:
    with ExitStack() as stack:
        try:
            listener = listen(host, _USUAL_PORT if port is None else port)
        except InputError:
            if port is not None:
                raise
            listener = listen(host, 0)
        stack.enter_context(listener)
        say("Starting the service, an MQTT broker and four simulated loggers ...")
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="pourwatch-demo-")))
        broker = stack.enter_context(embedded_broker())

        started = time.time()
        on_mqtt, on_serial, finished = raft(started), wall_struck_early(started), finished_wall(started)
        live: list[Link] = [MqttLink(on_mqtt.firmware, broker), SerialLink(on_serial.firmware, folder / "tty")]
        live.append(MqttLink(spare_logger(started), broker))
        links = [*live, MqttLink(finished.firmware, broker)]
        for link in links:
            stack.callback(link.close)
        # Built without the user's settings, so that simulated pours reach no real store and wake nobody.
        settings = Settings.model_construct(
            data_dir=folder, mqtt_url=SecretStr(broker), serial=f"{on_serial.firmware.name}={folder / 'tty'}"
        )
        service = stack.enter_context(Service(settings))
        _specify(service.site, on_mqtt.pour)
        for scenario in (on_mqtt, on_serial, finished):
            service.site.pours.add(parse_pour(scenario.pour), now(), _DEMO)

        _replay_history(service, links)
        service.forecast_soon()
        stopping = threading.Event()
        loggers = threading.Thread(target=_keep_logging, args=(live, stopping), name="loggers", daemon=True)
        loggers.start()
        stack.callback(loggers.join)
        stack.callback(stopping.set)

        sign_in = f"{address(listener)}/sign-in?link={_admins_link(service.site)}"
        say(f"\nPourwatch is watching three simulated pours. Open:\n\n    {sign_in}\n")
        say(f"For the API, send:  Authorization: Bearer {service.site.tokens.create(Role.ADMIN, now(), name='demo')}")
        say("Readings keep arriving. Press Ctrl-C to stop; nothing is kept.")
        serve_until_stopped(service.pages_and_api(), listener)


def _specify(site: Site, like: dict[str, Any]) -> None:
    stated = {key: like[key] for key in ("simulated", "timezone", "mix", "weather")} | {
        "limits": PRESETS["ciria_c660"].limits
    }
    site.projects.add(like["project"], parsed(Specification, stated), Act(_DEMO, now()))


def _admins_link(site: Site) -> str:
    """For an account with no password, which can be reached in no other way."""
    act = Act(_DEMO, now())
    account = site.accounts.add("demo@example.org", "Demo user", act)
    site.accounts.grant(account.id, None, Role.ADMIN, act)
    return site.tokens.create(Role.ADMIN, act.at, kind="link", user_id=account.id, by=_DEMO)


def _replay_history(service: Service, links: list[Link]) -> None:
    """Let each logger empty its buffer, as it would after a lost link, and wait for the verdicts."""
    site, deadline = service.site, time.monotonic() + 120
    is_ready = False
    while any(link.firmware.buffer for link in links) or site.journal.backlog()[0] or site.pours.changed_ids():
        if time.monotonic() > deadline:
            raise RuntimeError(f"the demo's history did not arrive; its parts stand as {service.health()}")
        is_ready = is_ready or all(service.health().values())
        for link in links if is_ready else ():
            link.pump()
        time.sleep(0.01)


def _keep_logging(links: list[Link], stopping: threading.Event) -> None:
    for link in links:
        link.firmware.set_interval(_LIVE_INTERVAL_SECONDS)
    while not stopping.wait(0.1):
        for link in links:
            link.firmware.run_until(time.time())
            link.pump()
