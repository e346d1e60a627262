"""Every check, side by side, so that one server that hangs hides nothing else."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from ingest.devices import Devices, by_port, read_devices, serial_ports
from pourdata.errors import InputError
from pourwatch._doctor._alerts import check_alerts, check_evaluation
from pourwatch._doctor._brokers import check_broker, topics_by_broker
from pourwatch._doctor._clock import check_clock
from pourwatch._doctor._finding import CheckFailedError, Finding, Seen, ServerTime, ok
from pourwatch._doctor._folder import check_embedded_readings, check_folder, check_journal
from pourwatch._doctor._heartbeat import check_heartbeat
from pourwatch._doctor._influx import check_influx
from pourwatch._doctor._key import check_key
from pourwatch._doctor._ports import check_port
from pourwatch._doctor._records import RecordsUnreadError, check_records
from pourwatch._doctor._service import check_forwarding, check_public_url
from pourwatch._doctor._settings import check_settings
from pourwatch._doctor._timestamps import check_timestamps
from pourwatch._settings import Settings

Check = Callable[[], Iterable[Seen]]


def examine(settings: Settings, *, send: bool = False, seconds: float = 60) -> list[tuple[str, Finding]]:
    """Each finding, with the name of its check."""
    checks = list(_checks(settings, send))
    seen: list[list[Seen]] = [[] for _ in checks]
    threads = [
        threading.Thread(target=_run, args=(check, into), daemon=True)
        for (_, check), into in zip(checks, seen, strict=True)
    ]
    deadline = time.monotonic() + seconds
    for thread in threads:
        thread.start()
    findings, times = [], []
    for (name, _), thread, into in zip(checks, threads, seen, strict=True):
        thread.join(max(deadline - time.monotonic(), 0))
        hung = [Finding("failed", f"There was no answer in {seconds:g} s.", "Look at that server, or that disk.")]
        for observation in (hung if thread.is_alive() else []) + into:
            if isinstance(observation, ServerTime):
                times.append(observation)
            else:
                findings.append((name, observation))
    return findings + [("clock", finding) for finding in check_clock(times)]


def _checks(settings: Settings, send: bool) -> Iterator[tuple[str, Check]]:
    yield "settings", partial(check_settings, settings)
    yield "data folder", partial(check_folder, settings)
    yield "journal", partial(check_journal, settings)
    yield "records", partial(check_records, settings)
    yield "readings", partial(check_influx, settings)
    yield "readings", partial(check_embedded_readings, settings)

    devices, buses, about_devices = Devices(), [], list[Finding]()
    try:
        if settings.devices:
            devices = read_devices(settings.devices.expanduser())
            about_devices = [ok(f"{settings.devices} is sound.")]
        buses = by_port([*serial_ports(settings.serial), *devices.serial])
    except InputError as error:
        about_devices = [Finding("failed", str(error), "Correct that. pourwatch probe suggests a device's settings.")]
    brokers = topics_by_broker(settings, devices)
    if settings.forward_url and not (buses or brokers or about_devices):
        mend = "Set POURWATCH_DEVICES, POURWATCH_SERIAL or POURWATCH_MQTT_URL."
        about_devices = [Finding("failed", "The gateway has nothing to read.", mend)]
    yield "devices", lambda: about_devices
    for bus in buses:
        yield "serial", partial(check_port, bus)
    for broker, topics in brokers.items():
        yield "mqtt", partial(check_broker, settings, broker, topics)

    named = [device.logger for bus in buses for device in bus]
    named += [source.logger for source in devices.mqtt if source.logger and "{" not in source.logger]
    yield "forwarding", partial(check_forwarding, settings, list(dict.fromkeys(named)))
    yield "public url", partial(check_public_url, settings)
    yield "evaluation", partial(check_evaluation, settings)
    yield "alerts", partial(check_alerts, settings, send)
    yield "heartbeat", partial(check_heartbeat, settings, send)
    yield "signing key", partial(check_key, settings)
    yield "timestamps", partial(check_timestamps, settings)


def _run(check: Check, into: list[Seen]) -> None:
    try:
        for observation in check():
            into.append(observation)
    except CheckFailedError as error:
        into.append(error.finding)
    except RecordsUnreadError:
        into.append(Finding("skipped", "The rest of this check needs the records."))
    except InputError as error:
        into.append(Finding("failed", str(error), "Correct that setting."))
    except PermissionError as error:
        into.append(Finding("failed", f"This user may not read {error.filename}.", "Run this as the service's user."))
    except Exception as error:  # noqa: BLE001 - its words are left out, since they could quote a secret
        into.append(Finding("failed", f"The check broke ({type(error).__name__}).", "Look over its settings."))
