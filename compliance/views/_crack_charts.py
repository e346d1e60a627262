"""The charts of cracking."""

import numpy as np

from compliance.cracks import Cracks, strain_curves
from compliance.forecast import Forecast
from compliance.verdict import Evaluation
from compliance.views._charts import RED, Chart, Line, broken_at_gaps, events
from pourdata.instants import HOUR

_COLOURS = {"through": "#d55e00", "surface": "#0072b2"}
_AHEAD_HOURS = 7 * 24


def strain_charts(evaluation: Evaluation, forecast: Forecast | None) -> list[Chart]:
    """One chart, or none."""
    pour, lines, end = evaluation.pour, [], evaluation.evidence.end
    for kind, one in strain_curves(evaluation, forecast).items():
        times, name, colour = pour.times_at(one.hours), "Core" if kind == "through" else "Surface", _COLOURS[kind]
        past, ahead = slice(one.measured), slice(one.measured - 1, one.measured + _AHEAD_HOURS)
        strain = broken_at_gaps(times[past], one.restrained_microstrain[past], pour.max_gap)
        lines.append(Line(f"{name} strain, station {one.station}", *strain, colour))
        if len(times) > one.measured:
            lines.append(
                Line(
                    f"{name} strain, forecast",
                    times[ahead].astype(float),
                    one.restrained_microstrain[ahead],
                    colour,
                    "forecast",
                )
            )
            end = max(end, int(times[ahead][-1]))
        every = np.append(np.arange(times[0], times[ahead][-1], HOUR), times[ahead][-1]).astype(float)
        lines.append(
            Line(f"{name} capacity", every, np.interp(every, times, one.capacity_microstrain), colour, "action")
        )
    return (
        [Chart("cracking", "Restrained strain and capacity", "µε", lines, events=events(evaluation, end))]
        if lines
        else []
    )


def width_charts(found: Cracks) -> list[Chart]:
    """One chart, or none."""
    trials, lines = found.monte_carlo, []
    ages = (("Early", trials.early, "#0072b2"), ("Long term", trials.long_term, "#d55e00")) if trials else ()
    for name, one, colour in ages:
        if one and one.exceeded:
            widths_mm, chances = np.array(one.exceeded).T
            lines.append(Line(name, widths_mm, 100 * chances, colour))
    if not lines:
        return []
    allowed = Line("Allowable width", np.full(2, found.allowable_mm), np.array([0.0, 100]), RED, "limit")
    return [Chart("widths", "Chance of a wider crack", "%", [*lines, allowed], "Width, mm")]
