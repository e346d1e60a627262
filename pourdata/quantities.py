"""What a quantity is: an SI value with its dimension. A difference converts to °F without the 32."""

from enum import Enum, auto
from typing import Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "TOLERANCE",
    "Dimension",
    "Duration",
    "Instant",
    "Probability",
    "Quantity",
    "Unit",
    "difference",
    "expansivity",
    "temperature",
]

Unit = Literal["C", "F"]
TOLERANCE = 1e-7
"""A value equal to its limit complies, though 45.1 − 25.1 is not quite 20 in binary."""

_Values = TypeVar("_Values", float, NDArray[np.float64])
_DEGREES_F_IN_A_KELVIN, _FREEZING_F = 1.8, 32


class Dimension(Enum):
    TEMPERATURE = auto()
    DIFFERENCE = auto()
    DIFFERENCE_A_DAY = auto()
    EXPANSION = auto()
    """Microstrain for each degree."""

    def from_si(self, values: _Values, unit: Unit) -> _Values:
        factor, offset = self._line(unit)
        return values * factor + offset

    def to_si(self, value: float, unit: Unit) -> float:
        factor, offset = self._line(unit)
        return (value - offset) / factor

    def _line(self, unit: Unit) -> tuple[float, float]:
        if unit == "C":
            return 1, 0
        if self is Dimension.EXPANSION:
            return 1 / _DEGREES_F_IN_A_KELVIN, 0
        return _DEGREES_F_IN_A_KELVIN, _FREEZING_F if self is Dimension.TEMPERATURE else 0


class Quantity(NamedTuple):
    value: float
    dimension: Dimension


class Instant(NamedTuple):
    microseconds: int
    """Of UTC, since 1970."""


class Duration(NamedTuple):
    microseconds: float


class Probability(NamedTuple):
    value: float
    """From 0 to 1."""


def temperature(celsius: float) -> Quantity:
    return Quantity(float(celsius), Dimension.TEMPERATURE)


def difference(kelvin: float) -> Quantity:
    return Quantity(float(kelvin), Dimension.DIFFERENCE)


def expansivity(microstrain_k: float) -> Quantity:
    return Quantity(float(microstrain_k), Dimension.EXPANSION)
