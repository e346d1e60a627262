"""The verdict on a pour: a pure function of the pour and its readings. Files and the service both use it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from compliance.evidence import Evidence, Screened, converted, doubts_about, screen_pour, with_flags
from compliance.verdict import _caveats
from compliance.verdict._completion import completion
from compliance.verdict._judging import Judgement, judge
from compliance.verdict._limits import Limit, resolve_limits
from compliance.verdict._restraint import Gauge, measure_restraint
from compliance.verdict._results import Compliance, Verdict
from compliance.verdict._rules import RULES
from pourdata.instants import DAY, EARLIEST, LATEST, MINUTE, moment
from pourdata.pours import Pour
from pourdata.readings import Channel, Flag, Series

CLOCK_TOLERANCE = 5 * MINUTE
"""A reading this far ahead of now is from a clock that has drifted, and is judged at once."""
LOOK_AHEAD = DAY
"""Readings this long after the end are not judged, but can show that the last one was a spike."""


@dataclass(frozen=True)
class Evaluation:
    evidence: Evidence
    screened: Mapping[Channel, Screened]
    judgements: Mapping[str, Judgement]
    gauges: list[Gauge]
    is_live: bool
    result: Compliance

    @property
    def pour(self) -> Pour:
        return self.evidence.pour


def evaluate(
    pour: Pour,
    readings: Mapping[Channel, Series],
    *,
    now: int | None = None,
    closed_at: int | None = None,
    more_coming: bool = False,
) -> Evaluation:
    """Judge a pour. Without `now`, the readings are a finished log, judged up to the last of them.

    `more_coming` says that readings are still arriving, so a jump at the end waits however old it is.
    """
    is_live = now is not None and closed_at is None and (pour.end_time is None or now < pour.end_time)
    end = _end(pour, readings, now, closed_at)
    horizon = end if is_live else end + LOOK_AHEAD
    readings = converted(pour, readings)
    trusting = screen_pour(pour, readings, horizon, EARLIEST if more_coming else now if is_live else None)
    doubts = doubts_about(pour, trusting, end)
    screened = with_flags(trusting, doubts)
    evidence = _evidence(pour, screened, end)
    last = max((int(curve.times[-1]) for curve in evidence.curves.values() if len(curve.times)), default=None)
    limits = resolve_limits(evidence)
    cooled = completion(evidence, limits)
    # Loggers are packed up before anyone closes the pour. Once it has cooled, that silence is no gap.
    if end == closed_at and cooled.complete and last is not None:
        evidence = replace(evidence, end=last)

    judgements = _judge_all(limits, evidence, is_live)
    if any(doubt.is_a_gap for doubt in doubts):
        # A probe that is doubted may be right after all, so a breach that it shows stands.
        for name, whole in _judge_all(limits, _evidence(pour, trusting, evidence.end), is_live).items():
            if whole.result.exceedances:
                judgements[name] = min(whole, judgements[name], key=_least_margin)
    for reason, others in _alternatives(pour, readings, screened):
        if not any(one.result.verdict == Verdict.COMPLIANT for one in judgements.values()):
            break
        believed = screen_pour(pour, others, horizon)
        for name, other in _judge_all(limits, _evidence(pour, believed, evidence.end), is_live).items():
            if (one := judgements[name]).result.verdict == Verdict.COMPLIANT and other.result.exceedances:
                withheld = one.result.model_copy(update={"verdict": Verdict.NOT_DEMONSTRATED, "reasons": [reason]})
                judgements[name] = replace(one, result=withheld)

    restraint, health = measure_restraint(evidence), [_caveats.sensor_health(pour, doubt) for doubt in doubts]
    verdicts = [one.result.verdict for one in judgements.values()]
    defaults = _caveats.defaults_used(pour)
    layout = _caveats.layout_warnings(evidence)
    assumptions = defaults + [text for one in judgements.values() for text in one.assumptions]
    result = Compliance(
        name=pour.name,
        simulated=pour.simulated,
        verdict=max(verdicts, key=lambda verdict: verdict.severity, default=Verdict.NOT_DEMONSTRATED),
        complete=cooled.complete,
        completion=cooled.reason,
        monitored_from=moment(evidence.start, pour.zone),
        monitored_until=moment(evidence.end, pour.zone),
        last_reading_at=None if last is None else moment(last, pour.zone),
        rules={name: one.result for name, one in judgements.items()},
        restraint=restraint.results,
        flagged=_caveats.flagged_readings(pour, screened, evidence.end),
        sensor_health=health,
        conflicts=_caveats.conflicts(pour, screened, evidence.end),
        assumptions=list(dict.fromkeys(assumptions + restraint.assumptions + cooled.assumptions)),
        warnings=layout + [f"{one.message} {one.advice}" for one in health],
    )
    return Evaluation(evidence, screened, judgements, restraint.gauges, is_live, result)


def _evidence(pour: Pour, screened: Mapping[Channel, Screened], end: int) -> Evidence:
    return Evidence(pour, end, {channel: one.curve(end) for channel, one in screened.items()})


def _judge_all(limits: Mapping[str, Limit], evidence: Evidence, is_live: bool) -> dict[str, Judgement]:
    return {name: judge(RULES[name], limit, evidence, is_live) for name, limit in limits.items()}


def _least_margin(judgement: Judgement) -> float:
    return np.inf if judgement.result.margin is None else judgement.result.margin


def _end(pour: Pour, readings: Mapping[Channel, Series], now: int | None, closed_at: int | None) -> int:
    def last_reading(by: int) -> int:
        each = [readings[channel].times for channel in pour.channels if channel in readings]
        lasts = [int(times[count - 1]) for times in each if (count := times.searchsorted(by, "right"))]
        return max([pour.cast_time, *lasts])

    if now is None:
        return pour.end_time or last_reading(LATEST)
    present = max(now, last_reading(now + CLOCK_TOLERANCE))
    return max(min(end for end in (present, pour.end_time, closed_at) if end is not None), pour.cast_time)


def _alternatives(
    pour: Pour, readings: Mapping[Channel, Series], screened: Mapping[Channel, Screened]
) -> Iterator[tuple[str, Mapping[Channel, Series]]]:
    """The readings as they would be if those now in doubt were right. A breach in them bars a pass.

    Each comes after the reason for that.
    """
    if any(Flag.UNCONFIRMED in one.faults for one in screened.values()):
        reason = "The newest reading jumped beyond the limit. The next will show whether that is real."
        yield reason, readings

    if held := {channel: one.series for channel, one in screened.items() if Flag.HELD in one.faults}:
        reason = "A meter that was on hold, or in relative mode, showed a value beyond the limit."
        freed = {c: replace(one, flags=np.where(one.flags == Flag.HELD, "", one.flags)) for c, one in held.items()}
        yield reason, {**readings, **freed}

    if disputed := {channel: one.series for channel, one in screened.items() if one.series.conflicts}:
        reason = "A sensor gave two different values for one time, and the later would break the limit."
        cores = {sensor.source for sensor in pour.sensors if sensor.role == "core"}
        widest, highest, lowest = frozenset(cores & disputed.keys()), frozenset(disputed), frozenset[Channel]()
        for high in dict.fromkeys([widest, highest, lowest]):
            swapped = {channel: _swapped(one, channel in high) for channel, one in disputed.items()}
            yield reason, {**readings, **swapped}


def _swapped(series: Series, for_higher: bool) -> Series:
    """A series with the highest, or the lowest, of the values given for each time."""
    values, flags = series.values.copy(), series.flags.copy()
    for time, other in series.conflicts:
        if other is not None:
            index = np.searchsorted(series.times, time)
            values[index] = (np.fmax if for_higher else np.fmin)(values[index], other)
            flags[index] = ""
    return Series(series.times, values, flags)
