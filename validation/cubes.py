"""The forecast on the measured 400 mm cubes of Park, Choe, Kim and Rhee (CC BY 4.0)."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from compliance.forecast import forecast
from compliance.verdict import evaluate
from earlyage.arrays import Array
from ingest.files import FileOptions, read_files
from pourdata.instants import HOUR
from pourdata.pours import parse_pour

CUBES = [f"{mix}-{number}" for mix in "AB" for number in (1, 2, 3, 4)]
AGES, AHEAD = (12, 18, 30), (6, 12)
_LOG_STARTS = datetime.fromisoformat("2026-05-14T14:40")
# The log gives no time of placing. These are read from its curves.
_PLACED_HOURS = {"A": 1.5, "B": 3.0}


def errors_c(path: Path, cube: str, ages: tuple[int, ...] = AGES) -> Array:
    """For each age and each time ahead, the error of the forecast and of "no change".

    The mix and the formwork are not published, so the pour file gives only the size, and which air probe is near.
    """
    air = "ambient_outdoor_C" if cube.endswith("4") else "ambient_indoor_C"
    pour = parse_pour(
        {
            "name": cube,
            "cast_at": (_LOG_STARTS + timedelta(hours=_PLACED_HOURS[cube[0]])).isoformat(),
            "element": {"kind": "block", "thickness_mm": 400, "length_m": 0.4, "height_m": 0.4},
            "sensors": [{"channel": f"TC-{cube}_C", "role": "core"}, {"channel": air, "role": "ambient"}],
        }
    )
    readings, _ = read_files(pour, [path], FileOptions())
    core, by_age = readings[pour.sensors[0].source], []
    for age in ages:
        known = {channel: series.between(0, pour.cast_time + age * HOUR) for channel, series in readings.items()}
        curve = forecast(evaluate(pour, known).evidence, with_advice=False).core
        last_c, *later_c = np.interp(
            [pour.cast_time + (age + ahead) * HOUR for ahead in (0, *AHEAD)], core.times, core.values
        )
        by_age.append(
            [[curve[age + ahead].p50 - true_c, last_c - true_c] for ahead, true_c in zip(AHEAD, later_c, strict=True)]
        )
    return np.array(by_age)
