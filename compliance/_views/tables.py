"""The evidence behind a verdict, as tables of text."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from compliance._evaluation import Evaluation
from compliance._results import Gap
from compliance._wording import FLAGS, NOTHING, ROLES, count, span, when
from storage._instants import MINUTE, instant


@dataclass(frozen=True)
class Rows:
    head: Sequence[str]
    rows: Sequence[Sequence[str]]


def exceedance_rows(evaluation: Evaluation) -> Rows:
    rows = [
        [
            one.result.title,
            found.station or NOTHING,
            when(found.start),
            when(found.end),
            _lasted(found.start, found.end),
            one.limit.scale.text(found.worst, found.limit),
            one.limit.scale.limit_text(found.limit),
        ]
        for one in evaluation.judgements.values()
        for found in one.result.exceedances
    ]
    return Rows(["Rule", "Station", "From", "To", "Lasted", "Worst", "Limit"], rows)


def gap_rows(evaluation: Evaluation) -> Rows:
    spans: dict[tuple[int, int], tuple[Gap, set[str], list[str]]] = {}
    for rule in evaluation.result.rules.values():
        for gap in rule.gaps:
            _, sensors, rules = spans.setdefault((instant(gap.start), instant(gap.end)), (gap, set(), []))
            sensors.update(gap.sensors)
            rules.append(rule.title)
    rows = [
        [
            when(gap.start),
            when(gap.end),
            span(gap.minutes * MINUTE),
            ", ".join(sorted(sensors)),
            "; ".join(rules),
        ]
        for _, (gap, sensors, rules) in sorted(spans.items())
    ]
    return Rows(["From", "To", "Lasted", "Sensors", "Rules affected"], rows)


def flagged_rows(evaluation: Evaluation) -> Rows:
    rows = []
    for run in evaluation.result.flagged:
        values = " to ".join(dict.fromkeys(f"{v:g}" for v in (run.lowest, run.highest) if v is not None))
        period = " to ".join(dict.fromkeys([when(run.start), when(run.end)]))
        rows.append(
            [
                run.sensor,
                period,
                count(run.count, "reading"),
                values or NOTHING,
                FLAGS.get(run.flag, run.flag),
            ]
        )
    for conflict in evaluation.result.conflicts:
        kept, other = ("no number" if value is None else f"{value:g}" for value in (conflict.kept, conflict.other))
        rows.append([conflict.sensor, when(conflict.at), "1 reading", other, f"Came after {kept} for the same time"])
    return Rows(["Sensor", "When", "Count", "Value", "Why it was not judged"], rows)


def restraint_rows(evaluation: Evaluation) -> Rows:
    rows = [
        [
            name,
            found.station,
            "Too little cooling"
            if found.factor is None
            else f"{found.factor:.2f} ± {max(found.uncertainty or 0, 0.01):.2f}",
            NOTHING if found.design_factor is None else f"{found.design_factor:.2f}",
            f"{found.cooling_c:.1f} °C",
            when(found.cracked_at) if found.cracked_at else "None seen",
        ]
        for name, found in evaluation.result.restraint.items()
    ]
    return Rows(["Gauge", "Station", "Measured R", "Design R", "Cooling fitted", "Crack"], rows)


def sensor_rows(evaluation: Evaluation) -> Rows:
    rows = []
    for sensor in evaluation.pour.sensors:
        values = evaluation.evidence.curves[sensor.source].values
        unit, places = ("µε", 0) if "strain" in sensor.role else ("°C", 1)
        figures = [values.min(), values.max(), values[-1]] if len(values) else []
        position = ROLES[sensor.role] + (f", {sensor.depth_mm:g} mm deep" if "face" in sensor.role else "")
        rows.append(
            [
                str(sensor.source),
                NOTHING if sensor.role == "ambient" else sensor.station,
                position + (", adjacent element" if sensor.element == "adjacent" else ""),
                f"{len(values):,}",
                *([f"{value:z.{places}f} {unit}" for value in figures] or [NOTHING] * 3),
            ]
        )
    return Rows(["Sensor", "Station", "Position", "Readings", "Lowest", "Highest", "Last"], rows)


def _lasted(start: datetime, end: datetime) -> str:
    lasted = instant(end) - instant(start)
    return span(lasted) if lasted else "One reading"
