"""Pours logged from the simulator's concrete, which shares neither its law nor its solver with the model."""

import numpy as np

from compliance.verdict import evaluate
from firmware_sim.concrete import BARE, PLYWOOD, Casting, Concrete, Weather
from pourdata.readings import collect
from tests.kit import AIR, CAST, CORE, pour, readings, sensor

QUILT = 0.72
PROBES = [CORE, sensor("a", "face_a", depth_mm=40), sensor("b", "face_b", depth_mm=40), AIR]


def wall(covers=({"material": "plywood_18"},), limits=None, thickness_mm=1200, sensors=PROBES, **more):
    stated = {"mix": {"binder_kg_m3": 360, "placing_c": 18}, "weather": {"mean_c": 12}, "covers": list(covers)}
    return pour(limits, sensors, thickness_mm, **stated | more)


def logged(hours, face_a=((0, PLYWOOD),), face_b=None, thickness_m=1.2, seed=4, **casting):
    """Each channel every half hour, with a little noise. Covers are (age, resistance)."""
    start, weather = CAST / 1e6, Weather(12, 4, seed)
    concrete = Concrete(Casting(start, thickness_m, 360, 18, face_a, face_b or face_a, **casting), weather)
    depths = {"core": thickness_m / 2, "a": 0.04, "b": thickness_m - 0.04}
    times = start + np.arange(0, hours + 0.1, 0.5) * 3600
    rows = [
        [*(concrete.temperature_c(time, depth) for depth in depths.values()), weather.air_c(time)] for time in times
    ]
    noisy = (rows + np.random.default_rng(seed).normal(0, 0.1, np.shape(rows))).round(2)
    return dict(zip([*depths, "air"], noisy.T.tolist(), strict=True))


def struck_at(hours, cover=PLYWOOD):
    return ((0, cover), (hours, BARE))


def evaluated(the_pour, channels, until=None):
    kept = {name: values[: None if until is None else round(2 * until) + 1] for name, values in channels.items()}
    return evaluate(the_pour, collect(readings(every=0.5, **kept)))
