"""A pour's raw readings as CSV."""

import csv
import io
import math
from collections.abc import Mapping

from compliance._screening import screen_pour
from storage._instants import LATEST, iso
from storage._pours.pour import Pour
from storage._reading import Channel, Series


def readings_csv(pour: Pour, readings: Mapping[Channel, Series]) -> str:
    """Every reading given, in order of time. Those from before casting carry only their stored flags."""
    rows: list[tuple[int, str, str, float | str, str]] = []
    for channel, screened in screen_pour(pour, readings, LATEST).items():
        series = readings[channel]
        flags = [*series.flags[: len(series.flags) - len(screened.flags)], *screened.flags]
        logger, name = (_as_text(part) for part in channel)
        for time, value, flag in zip(series.times.tolist(), series.values.tolist(), flags, strict=True):
            rows.append((time, logger, name, "" if math.isnan(value) else value, str(flag)))
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(["time", "logger", "channel", "value", "flag"])
    writer.writerows((iso(row[0]), *row[1:]) for row in sorted(rows, key=lambda row: row[:3]))
    return output.getvalue()


def _as_text(name: str) -> str:
    """Keep a spreadsheet from running a name as a formula."""
    return f"'{name}" if name[:1] in ("=", "+", "-", "@") else name
