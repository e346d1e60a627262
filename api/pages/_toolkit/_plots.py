"""Charts as the data that Plotly draws."""

import html
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta, tzinfo
from typing import Any

import numpy as np
from markupsafe import Markup
from pydantic_core import to_json

from compliance.views import Chart
from earlyage.arrays import Array
from pourdata.instants import SECOND
from pourdata.readings import Times

_DAY, _QUARTER = 86_400, 900


def plots_json(charts: Iterable[Chart], zone: tzinfo) -> Markup:
    """Safe inside a script element. NaN is null, which breaks a line."""
    encoded = to_json({chart.key: _plot(chart, zone) for chart in charts}, inf_nan_mode="null")
    return Markup(encoded.decode().replace("<", "\\u003c"))


def _plot(chart: Chart, zone: tzinfo) -> dict[str, Any]:
    offsets: dict[int, int] = {}

    def local(times: Sequence[float] | Array) -> Times:
        # Plotly has no time zones, so it is given the pour's wall-clock times, as seconds.
        return _wall_clock(np.asarray(times, dtype=np.int64) // SECOND, zone, offsets)

    lines = [
        {
            "name": html.escape(line.name, quote=False),  # Plotly reads some tags in a name
            # Times go as steps, which halves what a phone must fetch.
            "x": (line.x.round(2) if chart.x_label else np.diff(local(line.x), prepend=0)).tolist(),
            "y": line.y.round(2).tolist(),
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
        "gaps": [local(gap).tolist() for gap in chart.gaps],
        "events": [[*local([time]).tolist(), label] for time, label in chart.events],
    }


def _wall_clock(seconds: Times, zone: tzinfo, offsets: dict[int, int]) -> Times:
    """The zone is asked once a day, and on a day when the clocks change, once a quarter of an hour."""

    def offset(at: int) -> int:
        if at not in offsets:
            offsets[at] = int((datetime.fromtimestamp(at, zone).utcoffset() or timedelta()).total_seconds())
        return offsets[at]

    days, each = np.unique(seconds // _DAY * _DAY, return_inverse=True)
    first, last = (np.array([offset(day + later) for day in days.tolist()], dtype=np.int64) for later in (0, _DAY))
    shifts = first[each]
    for index in np.flatnonzero((first != last)[each]):
        shifts[index] = offset(int(seconds[index]) // _QUARTER * _QUARTER)
    return np.asarray(seconds + shifts)
