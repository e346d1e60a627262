"""The array types of the engineering."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

__all__ = ["Array", "Index", "Mask", "Precision", "runs"]

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Index = NDArray[np.intp]
Precision = type[Any]
"""np.float32 or np.float64."""


def runs(mask: Mask) -> list[tuple[int, int]]:
    """The first and last index of each run of true values."""
    if not np.count_nonzero(mask):
        return []
    padded = np.zeros(len(mask) + 2, dtype=bool)
    padded[1:-1] = mask
    edges = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    return [(first, after - 1) for first, after in zip(edges[::2], edges[1::2], strict=True)]
