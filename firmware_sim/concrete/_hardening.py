"""Simulated concrete. It shares neither its heat law nor its solver with the predictor.

Each layer hydrates at its own temperature by an affinity law, with the constants that Šmilauer and Reiterman
fitted to their CEM I from Ladce (2025, doi:10.5281/zenodo.15212785, CC BY 4.0). The other figures are
plausible, not measured.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from firmware_sim.concrete._weather import Weather

_B1_PER_SECOND, _B2, _ETA, _FINAL_DEGREE = 1.078123 / 3600, 1.37e-3, 7.1694, 0.85
_POTENTIAL_J_KG = 500e3
_ACTIVATION_K = 38_300 / 8.314
_REFERENCE_K = 293.15
_CONDUCTIVITY_W_MK = 2.1
_HEAT_CAPACITY_J_M3K = 2.45e6
_ABSORPTANCE = 0.6
_LAYERS = 24

BARE, PLYWOOD, BLANKET = 0.0, 0.14, 0.26
"""Thermal resistances, in m²K/W."""

Covers = Sequence[tuple[float, float]]
"""For one face: the age in hours from which each resistance holds."""


@dataclass(frozen=True)
class Casting:
    at: float
    thickness_m: float
    binder_kg_m3: float
    placing_c: float
    face_a: Covers
    face_b: Covers | None
    """None for a slab on the ground."""
    pace: float = 1.0
    """Below 1 for a binder that is slower than the CEM I."""
    heat: float = 1.0


class Concrete:
    def __init__(self, casting: Casting, weather: Weather) -> None:
        self._casting, self._weather = casting, weather
        self._time = casting.at
        self._spacing = casting.thickness_m / _LAYERS
        ground = 0 if casting.face_b else _LAYERS
        self._temperature = np.array([casting.placing_c] * (_LAYERS + 1) + [weather.mean_c] * ground, dtype=float)
        self._degree = np.zeros(_LAYERS + 1)
        self._capacity = np.full(len(self._temperature), _HEAT_CAPACITY_J_M3K * self._spacing)
        self._capacity[[0, -1]] /= 2
        self._longest_step = min(300, 0.8 * float(self._capacity[0]) / (_CONDUCTIVITY_W_MK / self._spacing + 40))

    def temperature_c(self, time: float, depth_m: float) -> float:
        """At a depth from face a. Time must not go back. Before casting, a probe hangs in the air."""
        if time < self._casting.at:
            return self._weather.air_c(time)
        while self._time < time:
            self._step(min(self._longest_step, time - self._time))
        return float(np.interp(depth_m / self._spacing, np.arange(len(self._temperature)), self._temperature))

    def _step(self, seconds: float) -> None:
        casting, temperature, degree = self._casting, self._temperature, self._degree
        flow = _CONDUCTIVITY_W_MK / self._spacing * np.diff(temperature)
        gain = np.zeros(len(temperature))
        gain[:-1] += flow
        gain[1:] -= flow
        gain[0] += self._from_outside(casting.face_a, temperature[0], sunlit=0.4 if casting.face_b else 1)
        if casting.face_b:
            gain[-1] += self._from_outside(casting.face_b, temperature[-1], sunlit=0.1)

        affinity = (_B2 / _FINAL_DEGREE + degree) * (_FINAL_DEGREE - degree) * np.exp(-_ETA * degree / _FINAL_DEGREE)
        warmth = np.exp(_ACTIVATION_K * (1 / _REFERENCE_K - 1 / (temperature[: _LAYERS + 1] + 273.15)))
        progress = _B1_PER_SECOND * casting.pace * affinity * warmth * seconds
        degree += progress
        temperature += gain * seconds / self._capacity
        temperature[: _LAYERS + 1] += (
            progress * _POTENTIAL_J_KG * casting.heat * casting.binder_kg_m3 / _HEAT_CAPACITY_J_M3K
        )
        self._time += seconds

    def _from_outside(self, covers: Covers, surface_c: float, sunlit: float) -> float:
        age_hours, weather = (self._time - self._casting.at) / 3600, self._weather
        resistance = [value for from_hours, value in covers if from_hours <= age_hours][-1]
        film = 6 + 3.8 * weather.wind_m_s(self._time)
        outside_c = weather.air_c(self._time) + _ABSORPTANCE * sunlit * weather.sun_w_m2(self._time) / film
        return (outside_c - surface_c) / (1 / film + resistance)


class StrainGauge:
    """Total microstrain of restrained concrete. It cracks once it has cooled too far from its peak."""

    def __init__(self, restraint: float, expansion_microstrain_k: float, cracks_after_c: float = math.inf) -> None:
        self._restraint, self._expansion, self._cracks_after_c = restraint, expansion_microstrain_k, cracks_after_c
        self._datum_c: float | None = None
        self._peak_c = -math.inf
        self._cracked = False

    def microstrain(self, temperature_c: float) -> float:
        if self._datum_c is None:
            self._datum_c = temperature_c
        self._peak_c = max(self._peak_c, temperature_c)
        cooled_c = self._peak_c - temperature_c
        self._cracked = self._cracked or cooled_c >= self._cracks_after_c
        strain = (1 - self._restraint) * self._expansion * (temperature_c - self._datum_c)
        # A crack under the gauge gathers the contraction that a length of wall was denied.
        return strain + (2 * self._restraint * self._expansion * cooled_c if self._cracked else 0)
