"""A simulated wall's log, and the ways in which a site spoils it."""

from functools import cache

import numpy as np

from tests.kit import readings
from tests.simulated import logged

HOURS = np.arange(0, 288.1, 0.5)


@cache
def _true():
    return {name: np.array(values) for name, values in logged(288).items()}


def true(name):
    return _true()[name]


def during(start, end, values, name):
    return {name: np.where((start <= HOURS) & (end >= HOURS), values, true(name))}


def breached():
    return {"peak_c": round(true("core").max() - 1, 1)}


ROOMY = {"peak_c": 70, "differential_c": 25}


def _drawn_out(start):
    return true("air") + (true("core") - true("air")) * np.exp(-np.clip(HOURS - start, 0, None) / 3)


HIDING = {
    "swapped with a face": (lambda: {"core": true("a"), "a": true("core")}, "cold_core"),
    "tied to the bars": (lambda: {"core": true("a") + 0.3}, "off_centre"),
    "never buried": (lambda: {"core": true("air") + 0.2}, "uncovered"),
    "pulled out": (lambda: during(14, 999, true("air"), "core"), "out_of_concrete"),
    "drawn out slowly": (lambda: during(14, 999, _drawn_out(14), "core"), "out_of_concrete"),
    "in the sun by the logger": (lambda: {"core": true("air") + 5 + 6 * np.sin(HOURS * np.pi / 12)}, "out_of_concrete"),
    "partly shorted": (lambda: during(16, 999, 0.75 * true("core") + 0.25 * true("air"), "core"), "stepped"),
    "reversed": (lambda: {"core": 2 * true("air") - true("core")}, "reversed"),
    "frozen, with its last digit moving": (lambda: during(16, 999, true("core")[32] + HOURS % 1 / 5, "core"), "stuck"),
    "at the top of its range": (lambda: {"core": np.minimum(true("core"), true("core").max() - 3)}, "clipped"),
    "reading low": (lambda: {"core": true("core") - 4}, "biased"),
}


HARMLESS = {
    "in the air for three hours": lambda: during(0, 3, true("air"), "core") | during(0, 3, true("air"), "a"),
    "in the sun before it was covered": lambda: during(0, 3, 40 + 5 * HOURS, "a"),
    "one reading that is 12 degrees high": lambda: during(30, 30, true("core") + 12, "core"),
    "two wild readings": lambda: during(30, 30.5, 85, "core"),
    "cut off when cool": lambda: during(270, 999, true("air"), "core") | during(270, 999, true("air"), "a"),
    "cut off when cool, to read 85": lambda: during(270, 999, 85, "core") | during(270, 999, 85, "a"),
    "cut off when cool, to float": lambda: during(
        270, 999, np.random.default_rng(0).uniform(-40, 140, len(HOURS)), "core"
    ),
    "a noisy logger": lambda: {"core": true("core") + np.random.default_rng(0).normal(0, 0.7, len(HOURS))},
    "a battery changed when cool": lambda: unread(240, 243),
    "a logger started two hours late": lambda: unread(0, 2),
}


def spoiled(changes=None):
    """The readings, with these channels in place of the true ones. NaN is a reading that never came."""
    log = {name: values.round(1).tolist() for name, values in (_true() | (changes or {})).items()}
    return readings(every=0.5, **{name: [... if np.isnan(v) else v for v in values] for name, values in log.items()})


def unread(start, end):
    return {name: during(start, end, np.nan, name)[name] for name in _true()}
