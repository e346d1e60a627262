"""From publishing a breaching reading to its webhook, while one `serve` watches and forecasts 500 pours.

Three in ten of the pours are close to their peak limit, and each of those passes it once. The baseline is a bare paho
subscriber that posts to the same webhook as soon as it sees the value.
"""

import json
import re
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from typing import Any

import httpx
import numpy as np
from paho.mqtt.client import Client, MQTTMessage

from benchmarks.fleet import pours
from benchmarks.fleet.rig import Rig, connected, megabytes, publish, wait_for
from pourdata.instants import DAY, MINUTE, SECOND
from pourdata.readings import Channel
from pourwatch._clock import now
from storage.site import Site
from tests import servers

POURS, BREACHES, HISTORY, WEEK = 500, 50, 24 * 60, 7 * 24 * 60
_PEAK_C, _BREACHING_C = 44.6, 45.0
"""The cores stand at 43.6 °C at one day."""


class _Timed(list[dict[str, Any]]):
    def append(self, message: dict[str, Any]) -> None:
        super().append(message | {"at": time.perf_counter()})


def run(rig: Rig) -> None:
    site_settings, cast = rig.new_site(), (now() // MINUTE - HISTORY) * MINUTE
    near = [number for number in range(POURS) if number % 10 < 3]
    with pours.opened({"data_dir": rig.new_folder(), **site_settings}) as site:
        for number in range(POURS):
            pours.add(site, number, cast, HISTORY, _PEAK_C if number in near else 70)
        pours.add(site, POURS, cast - 7 * DAY, HISTORY)
        with rig.broker() as broker, servers.Webhook() as hook, connected(broker.port) as client:
            hook.received = _Timed()
            with rig.process("serve", mqtt_url=broker.url, notify=hook.url, **site_settings) as service:
                wait_for(lambda: not site.pours.changed_ids(), 900)
                wait_for(lambda: site.outbox.counts() == (0, 0))
                print(f"From a breaching reading to the webhook: {POURS} pours, {BREACHES} breaches a row")
                phases = _Phases(site, client, hook)
                with _relay(broker.port, hook, near[0::3]):
                    phases.run("loggers spread over the minute", near[0::3], lambda number: number * 60 / POURS)
                phases.show("  the baseline, at the same time", "bare", near[0::3])
                _during_a_replay(phases, broker.port, cast - 7 * DAY, near[1::3])
                phases.run("every logger in the same second", near[2::3], lambda number: number / POURS)
                print(f"  The service held at most {megabytes(service.process.pid, 'VmHWM'):.0f} MB.", flush=True)


class _Phases:
    def __init__(self, site: Site, client: Client, hook: Any) -> None:
        self.site, self._client, self._hook = site, client, hook
        self._sent: dict[int, float] = {}

    def run(self, name: str, breaching: Sequence[int], second_of: Callable[[int], float]) -> None:
        """Every logger reports once."""
        began, forecasts = time.perf_counter(), self.site.forecasts.made()
        for number in sorted(range(POURS), key=second_of):
            time.sleep(max(began + second_of(number) - time.perf_counter(), 0))
            values = pours.sample(number, HISTORY)
            if number in breaching:
                self._sent[number] = time.perf_counter()
            if number in self._sent:
                values["A-core"] = _BREACHING_C
            publish(self._client, f"L{number}", round(time.time(), 3), values)
        wait_for(lambda: self._heard("BREACH").keys() >= set(breaching), 120)
        wait_for(lambda: not self.site.pours.changed_ids(), 120)
        made = len(self.site.forecasts.made().items() - forecasts.items())
        self.show(name, "BREACH", breaching, f"; {made} forecasts meanwhile")

    def show(self, name: str, kind: str, numbers: Sequence[int], more: str = "") -> None:
        heard = self._heard(kind)
        waits = np.array([heard[number] - self._sent[number] for number in numbers])
        middle, most = np.percentile(waits, [50, 95])
        within = np.mean(waits <= 2)
        print(f"  {name:36} median {middle:.3f} s, 95 % {most:.3f} s; {within:.0%} within 2 s{more}", flush=True)

    def _heard(self, kind: str) -> dict[int, float]:
        matches = (
            (re.match(rf"{kind}: Wall (\d+)", message["title"]), message["at"]) for message in self._hook.received[::-1]
        )
        return {int(match[1]): at for match, at in matches if match}


@contextmanager
def _relay(port: int, hook: Any, numbers: Sequence[int]) -> Iterator[None]:
    def pass_on(_client: Client, _data: Any, message: MQTTMessage) -> None:
        if json.loads(message.payload)["values"]["A-core"] > _PEAK_C:
            http.post(hook.url.replace("json", "http"), json={"title": f"bare: Wall {message.topic.split('/')[1][1:]}"})

    with httpx.Client(trust_env=False) as http, connected(port) as client:
        subscribed = threading.Event()
        client.on_message, client.on_subscribe = pass_on, lambda *_: subscribed.set()
        client.subscribe([(f"pourwatch/L{number}/readings", 1) for number in numbers])
        wait_for(subscribed.is_set)
        yield


def _during_a_replay(phases: _Phases, port: int, cast: int, breaching: Sequence[int]) -> None:
    """The breaches all come in the first five seconds of the replay."""
    with ProcessPoolExecutor(1, get_context("spawn")) as logger:
        logger.submit(pours.sample, 0, 0).result()
        replay = logger.submit(replay_a_week, port, cast)
        early = {number: place * 5 / len(breaching) for place, number in enumerate(breaching)}
        phases.run("while a logger replays a week", breaching, lambda number: early.get(number, number * 60 / POURS))
        replay.result()
    counts = phases.site.readings.count(Channel(f"L{POURS}", "air"), cast, cast + 9 * DAY)
    assert counts == (HISTORY + WEEK, 0), counts


def replay_a_week(port: int, cast: int) -> None:
    """One message for each sample, as fast as the broker takes them."""
    minutes = np.arange(HISTORY, HISTORY + WEEK)
    curves = {name: values.tolist() for name, values in pours.curves(POURS, minutes).items()}
    with connected(port) as client:
        for place, minute in enumerate(minutes.tolist()):
            values = {name: curve[place] for name, curve in curves.items()}
            sent = publish(client, f"L{POURS}", (cast + minute * MINUTE) / SECOND, values)
            if place % 100 == 99 or place == WEEK - 1:
                sent.wait_for_publish()
