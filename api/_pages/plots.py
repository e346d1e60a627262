"""Charts as the data that Plotly draws."""

import html
import math
from collections.abc import Sequence
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache
from typing import Any

import numpy as np

from compliance._charts import Chart
from earlyage._arrays import Array
from storage._instants import SECOND


def plot(chart: Chart, zone: tzinfo) -> dict[str, Any]:
    def local(times: Sequence[float] | Array) -> list[int]:
        # Plotly has no time zones, so it is given the pour's wall-clock times, as seconds.
        seconds = np.asarray(times, dtype=np.int64) // SECOND
        quarters, each = np.unique(seconds // 900, return_inverse=True)
        shifted: list[int] = (
            seconds + np.array([_offset(zone, q) for q in quarters.tolist()], dtype=int)[each]
        ).tolist()
        return shifted

    lines = [
        {
            "name": html.escape(line.name, quote=False),  # Plotly reads some tags in a name
            "x": line.x.round(2).tolist() if chart.x_label else local(line.x),
            "y": [None if math.isnan(value) else value for value in line.y.round(2).tolist()],
            "band": [edge.round(2).tolist() for edge in line.band] if line.band else None,
            "colour": line.colour,
            "style": line.style,
        }
        for line in chart.lines
    ]
    return {
        "unit": chart.unit,
        "xLabel": chart.x_label,
        "lines": lines,
        "gaps": [local(gap) for gap in chart.gaps],
        "events": [[*local([time]), label] for time, label in chart.events],
    }


@lru_cache(maxsize=50_000)
def _offset(zone: tzinfo, quarter: int) -> int:
    """In seconds. Clocks change only on a quarter of an hour."""
    return int((datetime.fromtimestamp(quarter * 900, zone).utcoffset() or timedelta()).total_seconds())
