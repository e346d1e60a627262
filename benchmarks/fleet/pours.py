"""Simulated walls, each with a logger of 12 channels that reads once a minute."""

from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pourdata.instants import MINUTE, iso
from pourdata.pours import parse_pour
from pourdata.readings import Channel, Series, no_flags
from pourwatch._opening import open_site
from pourwatch._settings import Settings
from storage.site import Site

_SENSORS: list[dict[str, Any]] = [
    *(
        {"channel": f"{station}-{role}", "station": station, "role": role} | ({"depth_mm": 50} if "_" in role else {})
        for station in "ABC"
        for role in ("core", "face_a", "face_b")
    ),
    {"channel": "air", "role": "ambient"},
    {"channel": "old-core", "role": "core", "element": "adjacent"},
    {"channel": "old-face_a", "role": "face_a", "element": "adjacent", "depth_mm": 50},
]


def curves(number: int, minutes: NDArray[np.int64]) -> dict[str, NDArray[np.float64]]:
    """With noise, to 0.1 °C."""
    hours, random = minutes / 60, np.random.default_rng([number, int(minutes[0])])
    heat, air = hours / 40 * np.exp(1 - hours / 40), 12 + 4 * np.sin(hours * np.pi / 12)
    new = {"core": 15 + 32 * heat, "face_a": 12 + 23 * heat + air / 4, "face_b": 13 + 23 * heat + air / 4}
    exact = {f"{station}-{role}": curve for station in "ABC" for role, curve in new.items()}
    exact |= {"air": air, "old-core": 13 + 11 * heat, "old-face_a": 9 + 9 * heat + air / 3}
    return {name: (curve + random.normal(0, 0.05, len(minutes))).round(1) for name, curve in exact.items()}


def sample(number: int, minute: int) -> dict[str, float]:
    return {name: float(values[0]) for name, values in curves(number, np.array([minute])).items()}


def stated(number: int, cast: int, peak_c: float = 70) -> dict[str, Any]:
    return {
        "name": f"Wall {number}",
        "simulated": True,
        "cast_at": iso(cast),
        "element": {"thickness_mm": 1200},
        "adjacent": {"thickness_mm": 1200},
        "mix": {"strength_class": "C30/37", "binder_kg_m3": 340, "ggbs_percent": 30},
        "limits": {"peak_c": peak_c, "differential_c": 20, "adjacent_mean_c": 30},
        "sensors": [sensor | {"logger": f"L{number}"} for sensor in _SENSORS],
    }


def opened(settings: dict[str, Any]) -> "closing[Site]":
    return closing(open_site(Settings(**settings)))


def add(site: Site, number: int, cast: int, minutes: int, peak_c: float = 70) -> None:
    """A wall, with its first minutes in the store."""
    steps = np.arange(minutes)
    site.pours.add(parse_pour(stated(number, cast, peak_c)), cast)
    site.readings.write(
        {
            Channel(f"L{number}", name): Series(cast + steps * MINUTE, values, no_flags(minutes))
            for name, values in curves(number, steps).items()
        }
    )
