"""From MQTT to InfluxDB. The subscriber is paused while the broker's queue is filled, and timed as it empties it."""

import os
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import httpx

from benchmarks.fleet.rig import Rig, connected, publish, wait_for

LOGGERS, VALUES, WARMING, TIMED, RUNS = 500, 8, 5, 100, 3
"""`WARMING` and `TIMED` are messages from each logger. Each makes a whole number of the baseline's batches."""


def run(rig: Rig) -> None:
    rates: dict[str, list[float]] = {"bare": [], "ours": []}
    for _ in range(RUNS):
        for name, subscriber in (("bare", _bare), ("ours", _ours)):
            site = rig.new_site()
            with rig.broker() as broker, subscriber(rig, broker, site) as pid:
                rates[name].append(_rate(broker.port, site["influx_url"], pid))
    bare, ours = (statistics.median(measured) for measured in rates.values())
    print(f"MQTT to InfluxDB: {LOGGERS} loggers, {VALUES} values a message, the median of {RUNS}")
    print(f"  bare paho, not durable  {bare:9,.0f} readings a second")
    print(f"  pourwatch ingest        {ours:9,.0f}, or {ours / bare:.2f} of it (targets: 20,000 and 0.5)", flush=True)


@contextmanager
def _bare(_rig: Rig, broker: Any, site: dict[str, str]) -> Iterator[int]:
    command = [sys.executable, "-m", "benchmarks.fleet.bare_forwarder", str(broker.port), site["influx_url"]]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        process.stdout.readline()
        try:
            yield process.pid
        finally:
            process.kill()


@contextmanager
def _ours(rig: Rig, broker: Any, site: dict[str, str]) -> Iterator[int]:
    with rig.process("ingest", mqtt_url=broker.url, **site) as server:
        yield server.process.pid


def _rate(port: int, influx_url: str, pid: int) -> float:
    address, _, database = influx_url.rpartition("/")
    start = int(time.time()) - 60 * (WARMING + TIMED)

    with connected(port) as client, httpx.Client(trust_env=False, timeout=60) as http:

        def count(where: str = "") -> int:
            query = {"db": database, "q": f"SELECT count(value) FROM readings {where}"}
            result = http.get(f"{address}/query", params=query).json()["results"][0]
            return int(result["series"][0]["values"][0][1]) if "series" in result else 0

        def send(minutes: range) -> None:
            for minute in minutes:
                values = {f"TC{n}": round(20 + minute / 10 + n, 1) for n in range(VALUES)}
                sent = [publish(client, f"L{n}", start + 60 * minute + n % 60, values) for n in range(LOGGERS)]
                sent[-1].wait_for_publish()

        send(range(WARMING))
        wait_for(lambda: count() == LOGGERS * VALUES * WARMING)
        os.kill(pid, signal.SIGSTOP)
        try:
            send(range(WARMING, WARMING + TIMED))
        finally:
            os.kill(pid, signal.SIGCONT)
        began = time.perf_counter()
        last = f"WHERE logger = 'L{LOGGERS - 1}' AND time >= {start + 60 * (WARMING + TIMED - 1)}s"
        wait_for(lambda: count(last) == VALUES, 300)
        seconds = time.perf_counter() - began
        wait_for(lambda: count() == LOGGERS * VALUES * (WARMING + TIMED), 5)
    return LOGGERS * VALUES * TIMED / seconds
