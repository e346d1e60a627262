"""Sensor health on simulated pours: false doubts about sound probes, and how many planted faults are noticed."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from compliance.verdict import Compliance, evaluate
from earlyage.arrays import Array
from firmware_sim.concrete import BARE, BLANKET, PLYWOOD, Casting, Concrete, Weather
from pourdata.instants import HOUR, SECOND, iso
from pourdata.pours import parse_pour
from pourdata.readings import Channel, Series, no_flags

_CAST_SECONDS, _DAYS = 1_780_272_000, 10
Log = dict[str, Array]


@dataclass(frozen=True)
class Logged:
    """A wall or slab of 0.3 to 4 m, in air of −3 to 32 °C, logged to between 0.01 and 1 °C."""

    pour: dict[str, object]
    cast_time: int
    hours: Array
    log: Log
    resolution: float

    def judged(self, log: Log | None = None) -> Compliance:
        times = self.cast_time + np.round(self.hours * HOUR).astype(np.int64)
        readings = {
            Channel("", name): Series(
                times, (np.round(values / self.resolution) * self.resolution).round(6), no_flags(len(times))
            )
            for name, values in (log or self.log).items()
        }
        return evaluate(parse_pour(self.pour), readings).result


def logged(seed: int) -> Logged:
    chance = random.Random(seed)
    thickness, is_wall, mean_c = (
        chance.choice([0.3, 0.6, 1, 1.5, 2.5, 4]),
        chance.random() < 0.5,
        chance.uniform(-3, 32),
    )
    cast, weather = _CAST_SECONDS + chance.randrange(24) * 3600, Weather(mean_c, chance.uniform(2, 8), seed)
    covers = [(0.0, chance.choice([PLYWOOD, BLANKET, BARE])), (chance.uniform(24, 200), BARE)]
    placing_c, pace = min(max(mean_c + 5, 10), 28), chance.uniform(0.4, 1.1)
    concrete = Concrete(Casting(cast, thickness, 360, placing_c, covers, covers if is_wall else None, pace), weather)
    hours = np.arange(0, _DAYS * 24, chance.choice([10, 30, 60]) / 60)
    rows = [
        [*(concrete.temperature_c(time, depth) for depth in (thickness / 2, 0.05)), weather.air_c(time)]
        for time in cast + hours * 3600
    ]
    noise = np.random.default_rng(seed).normal(0, chance.choice([0, 0.05]), (len(hours), 3))
    log = dict(zip(("core", "face", "air"), (np.array(rows) + noise).T, strict=True))
    sensors: list[dict[str, object]] = [
        {"channel": "core", "role": "core"},
        {"channel": "face", "role": "face_a", "depth_mm": 50},
    ]
    if chance.random() < 0.7:
        sensors.append({"channel": "air", "role": "ambient"})
    pour: dict[str, object] = {
        "name": str(seed),
        "cast_at": iso(cast * SECOND),
        "element": {"kind": "wall" if is_wall else "slab", "thickness_mm": thickness * 1000},
        "limits": {"peak_c": 90},
        "sensors": sensors,
    }
    return Logged(pour, cast * SECOND, hours, log, chance.choice([0.01, 0.1, 0.5, 1]))


def _frozen(pour: Logged, name: str, start: float, end: float) -> Log:
    inside = (pour.hours >= start) & (pour.hours <= end)
    return pour.log | {name: np.where(inside, pour.log[name][inside][0], pour.log[name])}


FAULTS: dict[str, Callable[[Logged], Log]] = {
    "a core that sticks at 10 h": lambda pour: _frozen(pour, "core", 10, np.inf),
    "a core stuck from 10 to 34 h": lambda pour: _frozen(pour, "core", 10, 34),
    "a face that sticks at 48 h": lambda pour: _frozen(pour, "face", 48, np.inf),
    "a reversed core": lambda pour: pour.log | {"core": 2 * pour.log["air"] - pour.log["core"]},
    "a core and face swapped": lambda pour: pour.log | {"core": pour.log["face"], "face": pour.log["core"]},
    "a core left in the air": lambda pour: pour.log | {"core": pour.log["air"] + 0.3},
}


class Doubts(NamedTuple):
    sound_was_doubted: bool
    sound_made_a_gap: bool
    fault_made_a_gap: dict[str, bool]


def doubts(seed: int) -> Doubts:
    pour = logged(seed)
    sound = pour.judged().sensor_health
    caught = {
        name: any(doubt.is_a_gap for doubt in pour.judged(plant(pour)).sensor_health) for name, plant in FAULTS.items()
    }
    return Doubts(bool(sound), any(doubt.is_a_gap for doubt in sound), caught)
