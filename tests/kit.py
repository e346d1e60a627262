"""Small pours and readings for tests."""

import os
import time
from datetime import UTC, datetime
from pathlib import Path

import pytest

from compliance.verdict import evaluate
from ingest.files import FileOptions, contents, read_file
from pourdata.instants import HOUR, instant
from pourdata.pours import parse_pour
from pourdata.readings import Channel, Reading, collect

ROOT = Path(__file__).parent.parent
CAST = instant(datetime(2026, 6, 1, 8, tzinfo=UTC))

EXAMPLES = int(os.environ.get("POURWATCH_TEST_EXAMPLES", "8"))
"""How many generated requests each route gets."""


def at(hours):
    return CAST + round(hours * HOUR)


def hours_of(moment):
    return (instant(moment) - CAST) / HOUR


def sensor(channel, role, **more):
    return {"logger": "L1", "channel": channel, "role": role, **more}


CORE, FACE, AIR = sensor("core", "core"), sensor("face", "face_a"), sensor("air", "ambient")


def pour_data(limits=None, sensors=(CORE, FACE), thickness_mm=1000, **more):
    return {
        "name": "Wall T",
        "cast_at": "2026-06-01T08:00:00Z",
        "element": {"thickness_mm": thickness_mm},
        "limits": {"peak_c": 70, "differential_c": 20} if limits is None else limits,
        "sensors": list(sensors),
        **more,
    }


def pour(*args, **kwargs):
    return parse_pour(pour_data(*args, **kwargs))


def readings(logger="L1", every=1.0, start=0.0, **channels):
    """Each channel is a list at a steady interval, or a dict by hour. `...` is a reading that never came."""
    found = []
    for name, values in channels.items():
        timed = values if isinstance(values, dict) else {start + n * every: v for n, v in enumerate(values)}
        found += [Reading(Channel(logger, name), at(hours), v) for hours, v in timed.items() if v is not ...]
    return found


def judged(the_pour, the_readings, **when):
    return evaluate(the_pour, collect(the_readings), **when).result


def file_readings(text, options=None):
    """The temperatures in a file, as sorted (name, hours, value)."""
    found = read_file(text if isinstance(text, bytes) else text.encode(), options or FileOptions(cast_time=CAST))
    contents(found)
    return sorted(
        (one.name, (time - CAST) / HOUR, value)
        for one in found.channels
        if one.quantity == "temperature"
        for time, value, _ in one.series(as_temperature=True).rows()
    )


def stop_for_lack_of(need):
    """Skip the test. In CI it fails instead, so that a pass there means that every test ran."""
    stop = pytest.fail if os.environ.get("POURWATCH_TEST_REQUIRE_ALL") else pytest.skip
    stop(f"needs {need}")


def shared_file(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        stop_for_lack_of(f"the public data set shared/data/{name} beside the checkout")
    return path


def eventually(probe, seconds=60):
    """Wait for `probe` to give something true. The limit only stops a hang; it measures nothing."""
    deadline = time.monotonic() + seconds
    while not (found := probe()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return found
