"""Temperatures written in °C or °F. A difference converts without the 32."""

from dataclasses import dataclass

import numpy as np

from earlyage.arrays import Array
from pourdata.pours import Pour, Unit

TOLERANCE = 1e-7
"""A value equal to its limit complies, though 45.1 − 25.1 is not quite 20 in binary."""


@dataclass(frozen=True)
class TemperatureScale:
    """The unit in which a value is written."""

    unit: Unit
    is_difference: bool
    per: str = ""

    @property
    def symbol(self) -> str:
        return f"°{self.unit}{self.per}"

    @property
    def _line(self) -> tuple[float, float]:
        return (1, 0) if self.unit == "C" else (1.8, 0 if self.is_difference else 32)

    def to_celsius(self, value: float) -> float:
        return (value - self._line[1]) / self._line[0]

    def from_celsius(self, values: Array) -> Array:
        return values * self._line[0] + self._line[1]

    def text(self, value_c: float, beside_c: float | None = None) -> str:
        """A value to one decimal, or to as many as it takes to tell it from the limit beside it."""
        value, other = self.from_celsius(np.array([value_c, value_c if beside_c is None else beside_c]))
        differs = abs(value - other) > 2 * TOLERANCE
        places = next((n for n in range(1, 7) if not differs or round(value, n) != round(other, n)), 6)
        return f"{value:z.{places}f} {self.symbol}"

    def range_text(self, low_c: float, high_c: float) -> str:
        return f"{self.text(low_c).removesuffix(self.symbol)}to {self.text(high_c)}"

    def limit_text(self, limit_c: float) -> str:
        return f"{round(float(self.from_celsius(np.array(limit_c))), 2):g} {self.symbol}"

    def margin_text(self, margin_c: float) -> str:
        return TemperatureScale(self.unit, True, self.per).text(abs(margin_c), 0)


def scales(pour: Pour) -> tuple[TemperatureScale, TemperatureScale]:
    """For temperatures, and for differences, that belong to no one rule."""
    return TemperatureScale(pour.shown_unit, is_difference=False), TemperatureScale(pour.shown_unit, is_difference=True)
