"""The predictions against the tables of CIRIA C660, and against the measured walls that it collects."""

import csv
from pathlib import Path
from typing import Any

import numpy as np

from compliance.forecast import predict
from earlyage.arrays import Array
from pourdata.pours import parse_pour

# By thickness: steel and then plywood, each for four binder contents.
_TABLE_A1_8 = {
    300: [12, 16, 19, 21, 19, 24, 29, 32],
    500: [19, 24, 29, 32, 24, 31, 37, 41],
    700: [24, 31, 37, 41, 28, 36, 44, 48],
    1000: [29, 38, 46, 50, 32, 41, 50, 55],
}
_TABLE_4_3 = {
    300: [8, 9, 10, 11, 4, 5, 5, 6],
    500: [14, 15, 17, 19, 7, 8, 9, 10],
    700: [18, 20, 22, 25, 10, 12, 13, 14],
    1000: [23, 26, 29, 31, 15, 17, 19, 21],
    1500: [31, 35, 39, 41, 20, 22, 25, 27],
    2000: [35, 39, 44, 48, 24, 27, 30, 33],
}
CAST_HOURS = (8, 11, 14)
"""No source says when its walls were cast, so each is tried through the working day."""
TABLES = {
    "A1.8": (_TABLE_A1_8, [220, 290, 360, 400], "t1_c"),
    "4.3": (_TABLE_4_3, [280, 320, 360, 400], "differential_c"),
}


def table_errors_c(name: str) -> Array:
    """`c660` less each printed cell. The concrete is placed at 20 °C, in air at a steady 15 °C."""
    table, binders, figure = TABLES[name]
    predicted_c = [
        _wall("c660", thickness, formwork, {"binder_kg_m3": binder}, 15)[figure]
        for thickness in table
        for formwork in ("steel", "plywood_18")
        for binder in binders
    ]
    return np.asarray(np.array(predicted_c) - np.ravel(list(table.values())))


def wall_errors_c(path: Path, model: str, cast_hour: int | None) -> Array:
    """The predicted rise less the measured: under the default daily swing, or with no hour in steady air."""
    errors = []
    with path.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            mix: dict[str, Any] = {
                key: row[key] for key in ("binder_kg_m3", "ggbs_percent", "fly_ash_percent", "placing_c")
            }
            mix["aggregate"] = row["aggregate"] or None
            wall = _wall(model, float(row["thickness_mm"]), row["formwork"], mix, float(row["ambient_c"]), cast_hour)
            errors.append(wall["peak_c"] - float(row["placing_c"]) - float(row["rise_above_placing_c"]))
    return np.array(errors)


def _wall(
    model: str, thickness_mm: float, formwork: str, mix: dict[str, Any], air_c: float, cast_hour: int | None = None
) -> dict[str, float]:
    pour = {
        "name": "Wall",
        "cast_at": f"2026-06-01T{cast_hour or 0:02}:00:00Z",
        "element": {"thickness_mm": thickness_mm},
        "mix": mix,
        "weather": {"mean_c": air_c} | ({"swing_c": 0} if cast_hour is None else {}),
        "covers": [{"material": formwork}],
    }
    return predict(parse_pour(pour), model, end_hours=168).headlines
