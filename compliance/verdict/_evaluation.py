"""The verdict on a pour: a pure function of the pour and its readings. Files and the service both use it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from compliance.evidence import (
    Awaiting,
    Evidence,
    Screened,
    converted,
    doubts_about,
    with_each_source_leading,
    with_flags,
    with_the_first_source_leading,
)
from compliance.verdict._caveats import conflicts, defaults_used, flagged_readings, layout_warnings, sensor_health
from compliance.verdict._completion import completion
from compliance.verdict._editions import CURRENT_EDITION, Edition
from compliance.verdict._judging import Judgement, judge
from compliance.verdict._limits import resolve_limits
from compliance.verdict._restraint import Gauge, measure_restraint
from compliance.verdict._results import Compliance, Verdict
from compliance.wording import Fact, Wording, wording_of
from pourdata.instants import LATEST, moment
from pourdata.pours import Pour
from pourdata.readings import Channel, Series
from pourdata.sources import CLOCK_TOLERANCE


@dataclass(frozen=True)
class Evaluation:
    edition: Edition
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
    edition: Edition = CURRENT_EDITION,
    *,
    now: int | None = None,
    closed_at: int | None = None,
    more_coming: bool = False,
) -> Evaluation:
    """Judge a pour. Without `now`, the readings are a finished log, judged up to the last of them.

    `more_coming` says that readings are still arriving, so a jump at the end waits however old it is.
    """
    pour = edition.with_defaults(pour)
    is_live = now is not None and closed_at is None and (pour.end_time is None or now < pour.end_time)
    end = _end(pour, readings, now, closed_at)
    horizon = end if is_live else end + edition.look_ahead
    awaiting = Awaiting(now, more_coming) if now is not None and (is_live or more_coming) else None

    readings = converted(pour, readings, edition.screening)
    undoubted = edition.screening.of_pour(pour, readings, horizon, awaiting)
    doubts = doubts_about(pour, undoubted, end, edition.probe_checks)
    screened = with_flags(undoubted, doubts)
    evidence = _evidence(pour, screened, end)

    limits = resolve_limits(evidence)
    cooled = completion(evidence, limits, edition)
    if cooled.complete and any(probe.parts for probe in screened.values()):
        # What a person adds cannot show that a pour has cooled while its logger says otherwise.
        cooled = completion(
            _evidence(pour, with_the_first_source_leading(screened, pour.max_gap), end), limits, edition
        )
    last_reading = max((int(curve.times[-1]) for curve in evidence.curves.values() if len(curve.times)), default=None)
    # Loggers are packed up before anyone closes the pour. Once it has cooled, that silence is no gap.
    if end == closed_at and cooled.complete and last_reading is not None:
        evidence = replace(evidence, end=last_reading)

    def judged(version: Evidence) -> dict[str, Judgement]:
        return {name: judge(edition.rules[name], limit, version, is_live) for name, limit in limits.items()}

    def with_each_sources_breaches(
        judgements: dict[str, Judgement], probes: Mapping[Channel, Screened]
    ) -> dict[str, Judgement]:
        for led in with_each_source_leading(probes, pour.max_gap):
            version = _evidence(pour, led, evidence.end)
            own = {
                name: judge(edition.rules[name], limit, version, is_live)
                for name, limit in resolve_limits(version).items()
            }
            judgements = _with_breaches_of(own, judgements)
        return judgements

    judgements = with_each_sources_breaches(judged(evidence), screened)
    if any(doubt.is_a_gap for doubt in doubts):
        judgements = _with_breaches_of(judged(_evidence(pour, undoubted, evidence.end)), judgements)
        judgements = with_each_sources_breaches(judgements, undoubted)
    for alternative in edition.alternatives:
        is_any_unbreached = any(not judgement.result.exceedances for judgement in judgements.values())
        if is_any_unbreached and (changes := alternative.changes(pour, screened)):
            believed = edition.screening.of_pour(pour, {**readings, **changes}, horizon)
            judged_so = with_each_sources_breaches(judged(_evidence(pour, believed, evidence.end)), believed)
            judgements = _withheld_by(judged_so, judgements, alternative.reason, wording_of(pour))

    restraint, health = measure_restraint(evidence), [sensor_health(pour, doubt) for doubt in doubts]
    verdicts = [judgement.result.verdict for judgement in judgements.values()]
    assumptions = defaults_used(pour) + [fact for judgement in judgements.values() for fact in judgement.assumptions]
    wording = wording_of(pour)
    # The end of monitoring is worded in the unit of the limit that decides it.
    cooling = Wording(limits["differential"].scale.unit) if "differential" in limits else wording
    result = Compliance(
        name=pour.name,
        simulated=pour.simulated,
        verdict=max(verdicts, key=lambda verdict: verdict.severity, default=Verdict.NOT_DEMONSTRATED),
        complete=cooled.complete,
        completion=cooling.say(cooled.reason),
        monitored_from=moment(evidence.start, pour.zone),
        monitored_until=moment(evidence.end, pour.zone),
        last_reading_at=None if last_reading is None else moment(last_reading, pour.zone),
        rules={name: judgement.result for name, judgement in judgements.items()},
        restraint=restraint.results,
        flagged=flagged_readings(pour, screened, evidence.end),
        sensor_health=health,
        conflicts=conflicts(pour, screened, evidence.end),
        assumptions=wording.lines(dict.fromkeys(assumptions + restraint.assumptions + cooled.assumptions)),
        warnings=wording.lines(layout_warnings(evidence)) + [f"{probe.message} {probe.advice}" for probe in health],
    )
    return Evaluation(edition, evidence, screened, judgements, restraint.gauges, is_live, result)


def _evidence(pour: Pour, screened: Mapping[Channel, Screened], end: int) -> Evidence:
    return Evidence(pour, end, {channel: probe.curve(end) for channel, probe in screened.items()})


def _with_breaches_of(undoubted: Mapping[str, Judgement], judgements: Mapping[str, Judgement]) -> dict[str, Judgement]:
    """A probe that is doubted may be right after all, so a breach that it shows stands."""
    breached = {name: judgement for name, judgement in undoubted.items() if judgement.result.exceedances}
    return {**judgements} | {name: min(breached[name], judgements[name], key=_least_margin) for name in breached}


def _withheld_by(
    alternative: Mapping[str, Judgement], judgements: Mapping[str, Judgement], reason: Fact, wording: Wording
) -> dict[str, Judgement]:
    """With no pass for a rule that the alternative breaches. One that had none already keeps its reasons."""
    withheld = {"verdict": Verdict.NOT_DEMONSTRATED, "reasons": [wording.say(reason)]}
    return {**judgements} | {
        name: replace(
            judgement, result=result.model_copy(update=withheld) if is_a_pass else result, withheld_for=reason
        )
        for name, judgement in judgements.items()
        for result, is_a_pass in [(judgement.result, judgement.result.verdict == Verdict.COMPLIANT)]
        if alternative[name].result.exceedances and not result.exceedances
    }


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
