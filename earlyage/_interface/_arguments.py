"""Numbers in any container go in, and the result comes back in the like container."""

import reprlib
import sys
from collections.abc import Callable, Collection
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from earlyage._interface._ranges import RANGES
from earlyage.arrays import Array, Mask

Numbers: TypeAlias = ArrayLike
"""A number, a list, a tuple, a NumPy array or a pandas Series."""
Result: TypeAlias = Any
"""A float if every argument is one number, a Series if one is a Series, and else an array. No one type says that."""


class Arguments:
    """The numeric arguments of one call, each checked against the range for its name, and broadcast together."""

    def __init__(self, **given: Numbers) -> None:
        arrays = {name: _checked(name, value) for name, value in given.items()}
        try:
            self.shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} has shape {array.shape}" for name, array in arrays.items() if array.ndim)
            raise ValueError(f"the arguments cannot be paired: {shapes}") from None
        self.arrays = {name: np.broadcast_to(array, self.shape) for name, array in arrays.items()}
        self._index = _common_index(given)

    def __getitem__(self, name: str) -> Array:
        return self.arrays[name]

    def require(self, name: str, holds: Mask, wanted: str) -> None:
        """For what a range cannot say, as when one argument depends on another."""
        _require(name, self[name], holds, wanted)

    def require_a_log(self) -> None:
        """`hours` must be one row of times in order."""
        hours = self["hours"]
        if hours.ndim != 1:
            raise ValueError(f"hours and the readings must be one row of values, but have shape {hours.shape}")
        self.require("hours", np.diff(hours, prepend=-np.inf) > 0, "later at each reading")

    def rows(self) -> list[dict[str, float]]:
        """The arguments at each place in turn."""
        columns = (array.ravel().tolist() for array in self.arrays.values())
        return [dict(zip(self.arrays, row, strict=True)) for row in zip(*columns, strict=True)]

    def each(self, equation: Callable[..., float]) -> Result:
        """An equation for single numbers, applied at each place. It takes the arguments by name."""
        return self.result([equation(**row) for row in self.rows()])

    def result(self, values: ArrayLike) -> Result:
        array = np.array(values).reshape(self.shape)
        if array.dtype != bool:
            array = array.astype(float)
        if not self.shape:
            return array.item()
        if self._index is not None and self.shape == self._index.shape:
            return sys.modules["pandas"].Series(array, index=self._index)
        return array


def stated(**optional: Numbers | None) -> dict[str, Numbers]:
    return {name: value for name, value in optional.items() if value is not None}


def together(**optional: object) -> None:
    lacking = [name for name, value in optional.items() if value is None]
    if 0 < len(lacking) < len(optional):
        raise ValueError(f"give {' and '.join(optional)} together, but {lacking[0]} is None")


def choice(name: str, value: object, choices: Collection[str]) -> str:
    """One of the choices, in either case."""
    if not isinstance(value, str) or value.lower() not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, but is {reprlib.repr(value)}")
    return value.lower()


def _checked(name: str, value: Numbers) -> Array:
    array = _floats(value)
    if array is None:
        raise ValueError(f"{name} must be a number or an array of numbers, but is {reprlib.repr(value)}")
    _require(name, array, RANGES[name].holds(array), str(RANGES[name]))
    return array


def _floats(value: Numbers) -> Array | None:
    """None for text, truth values, times and ragged lists, most of which NumPy would turn into numbers."""
    try:
        array = np.asanyarray(value)
    except ValueError:
        return None
    holds_numbers = array.dtype == object and all(isinstance(item, Real | Decimal) for item in array.flat)
    if array.dtype.kind not in "iuf" and not holds_numbers:
        return None
    return np.asarray(np.ma.filled(array.astype(float), np.nan))


def _require(name: str, values: Array, holds: Mask, wanted: str) -> None:
    if np.all(holds):
        return
    place = np.unravel_index(np.argmin(holds), values.shape)
    where = f" at position {', '.join(map(str, place))}" if place else ""
    raise ValueError(f"{name} must be {wanted}, but is {values[place]:.10g}{where}")


def _common_index(given: dict[str, Numbers]) -> Any:
    """That of the pandas Series among the arguments. Values are paired by position, so the indexes must agree."""
    # pandas is optional, and whoever holds a Series has loaded it.
    pandas = sys.modules.get("pandas")
    indexes = [(name, value.index) for name, value in given.items() if pandas and isinstance(value, pandas.Series)]
    if not indexes:
        return None
    first_name, first_index = indexes[0]
    for name, index in indexes[1:]:
        if not index.equals(first_index):
            raise ValueError(f"{first_name} and {name} are Series with different indexes; align them first")
    return first_index
