"""One `serve`, while pours keep starting, breaching, being looked at and ending. Its baseline is its early memory."""

import os
import time

import httpx
import numpy as np

from benchmarks.fleet import pours
from benchmarks.fleet.rig import Rig, connected, megabytes, publish
from pourdata.instants import MINUTE, SECOND, iso
from pourdata.roles import Role
from pourwatch._clock import now
from tests import servers

MINUTES = float(os.environ.get("SOAK_MINUTES", "15"))
POURS_AT_ONCE, SAMPLES, LIFE_SECONDS = 25, 240, 6


def run(rig: Rig) -> None:
    settings = rig.new_site()
    with pours.opened({"data_dir": rig.new_folder(), **settings}) as site:
        headers = {"Authorization": f"Bearer {site.tokens.create(Role.ADMIN, now())}"}
    with (
        rig.broker() as broker,
        servers.Webhook() as hook,
        connected(broker.port) as client,
        rig.process("serve", mqtt_url=broker.url, notify=hook.url, evaluate_seconds=2, **settings) as service,
        httpx.Client(base_url=f"{service.url}/api/v1", headers=headers, trust_env=False, timeout=60) as api,
    ):
        until, held, count = time.monotonic() + 60 * MINUTES, [], 0
        while (began := time.monotonic()) < until:
            cast, numbers = (now() // SECOND * SECOND - SAMPLES * MINUTE), range(count, count + POURS_AT_ONCE)
            ends = {"monitored_until": iso(now() + LIFE_SECONDS * SECOND)}
            ids = [api.post("/pours", json=pours.stated(number, cast, 20) | ends).json()["id"] for number in numbers]
            curves = {number: pours.curves(number, np.arange(SAMPLES)) for number in numbers}
            for minute in range(SAMPLES):
                for number, own in curves.items():
                    values = {name: float(curve[minute]) for name, curve in own.items()}
                    sent = publish(client, f"L{number}", cast / SECOND + 60 * minute, values)
                sent.wait_for_publish()
            for path in (f"/pours/{ids[0]}/compliance", f"/pours/{ids[0]}/alerts", f"{service.url}/metrics"):
                api.get(path).raise_for_status()
            time.sleep(max(began + LIFE_SECONDS - time.monotonic(), 0))
            count += POURS_AT_ONCE
            held.append(megabytes(service.process.pid))
    fifths = ", ".join(f"{np.median(part):.0f}" for part in np.array_split(held, 5))
    readings = count * SAMPLES * 12
    print(f"Soak: {MINUTES:g} minutes, {count:,} pours, {readings:,} readings, {len(hook.received):,} messages sent")
    print(f"  Memory in each fifth of the run: {fifths} MB", flush=True)
