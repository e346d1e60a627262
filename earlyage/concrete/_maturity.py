"""Maturity functions. They differ fourfold at 60 °C, so a strength calibration carries its own."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from earlyage.arrays import Array
from earlyage.heat import GAS_CONSTANT_J_MOLK, KELVIN
from earlyage.probes import TEMPERATURE


@dataclass(frozen=True)
class Maturity:
    name: str
    rate: Callable[[Array], Array]
    """What an hour at each temperature adds."""
    unit: str = "h"
    """Hours of equivalent age, or degree-hours."""

    def gains(self, step_hours: Array, temperature_c: Array) -> Array:
        """By each time, along the first axis. A step with a NaN at either end adds nothing."""
        rates = self.rate(np.clip(temperature_c, TEMPERATURE.lowest, TEMPERATURE.highest))
        steps = np.nan_to_num((rates[1:] + rates[:-1]) / 2) * step_hours.reshape(-1, *[1] * (rates.ndim - 1))
        return np.concatenate([np.zeros_like(rates[:1]), np.cumsum(steps, axis=0)])


def en1992() -> Maturity:
    """EN 1992-1-1 Eq. B.10, as Klausen (2018) Eq. 6.1."""
    return Maturity("EN 1992-1-1 Eq. B.10", lambda t: np.exp(13.65 - 4000 / (273 + t)))


def annex_d(activation_kj_mol: float = 33.0, cold_kj_molk: float = 0.0) -> Maturity:
    """Klausen (2018) Eq. 5.1, whose activation energy rises by B for each °C below 20."""

    def rate(t: Array) -> Array:
        energy = 1000 * (activation_kj_mol + cold_kj_molk * np.maximum(20 - t, 0))
        return np.exp(energy / GAS_CONSTANT_J_MOLK * (1 / 293 - 1 / (273 + t)))

    return Maturity(f"Annex D (2017 draft), A = {activation_kj_mol:g} and B = {cold_kj_molk:g} kJ/mol", rate)


def arrhenius(activation_kj_mol: float, reference_c: float = 20.0) -> Maturity:
    """The equivalent age of ASTM C1074."""
    q = 1000 * activation_kj_mol / GAS_CONSTANT_J_MOLK
    return Maturity(
        f"ASTM C1074 Arrhenius, {activation_kj_mol:g} kJ/mol at {reference_c:g} °C",
        lambda t: np.exp(q * (1 / (reference_c + KELVIN) - 1 / (t + KELVIN))),
    )


def nurse_saul(datum_c: float) -> Maturity:
    """The temperature-time factor of ASTM C1074."""
    return Maturity(f"ASTM C1074 Nurse-Saul, datum {datum_c:g} °C", lambda t: np.maximum(t - datum_c, 0), "°C·h")


def nen5970(c_value: float) -> Maturity:
    """The weighted maturity of NEN 5970, from a secondary source."""

    def rate(t: Array) -> Array:
        return np.asarray(np.maximum(10 * (c_value ** (0.1 * t - 1.245) - c_value**-2.245) / np.log(c_value), 0))

    return Maturity(f"NEN 5970, C = {c_value:g}", rate, "°C·h")


FUNCTIONS: dict[str, Callable[..., Maturity]] = {
    "en1992": en1992,
    "annex_d": annex_d,
    "arrhenius": arrhenius,
    "nurse_saul": nurse_saul,
    "nen5970": nen5970,
}
"""Each takes its constants by the names that the pour file gives them."""
