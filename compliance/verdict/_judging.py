"""Holding a rule's values to its limit."""

from dataclasses import dataclass
from datetime import tzinfo

import numpy as np

from compliance.evidence import Evidence, Outage
from compliance.verdict._limits import Limit
from compliance.verdict._margins import Margins, Point, margins_of
from compliance.verdict._results import Exceedance, Gap, Latest, RuleResult, Verdict
from compliance.verdict._rules import Rule
from compliance.wording import count, span
from earlyage.arrays import runs
from pourdata.instants import LATEST, MINUTE, moment


@dataclass(frozen=True)
class Judgement:
    rule: Rule
    limit: Limit
    stations: list[Margins]
    result: RuleResult
    assumptions: list[str]


def judge(rule: Rule, limit: Limit, evidence: Evidence, is_live: bool) -> Judgement:
    measurement, zone, max_gap = rule.measure(evidence), evidence.pour.zone, evidence.pour.max_gap
    stations = [margins_of(trace, limit, rule.is_minimum) for trace in measurement.traces]
    outages = {outage for trace in measurement.traces for outage in trace.outages if outage.end > limit.starts[0]}
    gaps = _gaps(outages, zone)
    exceedances = [found for station in stations for found in _exceedances(station, max_gap, zone)]

    reasons, notes = list(measurement.lacking), list(measurement.notes)
    if gaps:
        longest = max(gap.minutes for gap in gaps) * MINUTE
        which = "of" if len(gaps) == 1 else "the longest of"
        reasons.append(
            f"The readings have {count(len(gaps), 'gap')}, {which} {span(longest)}, where {span(max_gap)} is allowed."
        )
    if limit.starts[0] == LATEST and is_live:
        notes.append("The limit applies once the covers come off.")
    elif limit.starts[0] > max(evidence.start, evidence.end - max_gap) and is_live:
        notes.append(f"The limit applies from {span(limit.starts[0] - evidence.start)} after casting.")
    elif limit.starts[0] > max(evidence.start, evidence.end):
        reasons.append("Monitoring ended before the limit came into force.")
    elif not reasons and any(np.isnan(station.margins[station.settled]).all() for station in stations):
        reasons.append("There are no readings to judge yet." if is_live else "There are no readings to judge.")

    worst, working, measured = None, None, None
    if found := _worst(stations):
        station, index = found
        trace, in_trace = station.trace, int(station.index[index])
        worst, working = station.point(index), trace.explain(in_trace)
        measured = None if trace.uncorrected is None else float(trace.uncorrected[in_trace])
    verdict = Verdict.NOT_DEMONSTRATED if reasons else Verdict.COMPLIANT
    result = RuleResult(
        title=rule.title,
        verdict=Verdict.NON_COMPLIANT if exceedances else verdict,
        worst=worst.value if worst else None,
        limit=worst.limit if worst else float(limit.values_c[0]),
        at=moment(worst.time, zone) if worst else None,
        margin=worst.margin if worst else None,
        measured=measured,
        station=worst.station or None if worst else None,
        sensors=list(dict.fromkeys(working.sensors)) if working else [],
        stated_limit=limit.text,
        stated_unit=limit.stated_unit,
        action_margin=0 if rule.is_momentary else limit.action_margin,
        latest=_latest(stations, zone),
        exceedances=sorted(exceedances, key=lambda found: (found.start.timestamp(), found.station)),
        gaps=gaps,
        reasons=reasons,
        clause=rule.clause,
        working=[*(working.lines if working else []), *limit.working, *_conclusion(worst, limit), *notes],
    )
    return Judgement(rule, limit, stations, result, measurement.assumptions + limit.assumptions)


def _conclusion(worst: Point | None, limit: Limit) -> list[str]:
    if worst is None or limit.scale.unit == "C":
        return []
    value, allowed = limit.scale.text(worst.value, worst.limit), limit.scale.limit_text(worst.limit)
    return [f"In °F that is {value}, against {allowed}."]


def _worst(stations: list[Margins]) -> tuple[Margins, int] | None:
    candidates = [(station, index) for station in stations if (index := station.worst()) is not None]
    return min(candidates, key=lambda found: found[0].point(found[1]), default=None)


def _latest(stations: list[Margins], zone: tzinfo) -> Latest | None:
    newest = [station.point(settled[-1]) for station in stations if len(settled := station.settled.nonzero()[0])]
    last = min(newest, default=None)
    if last is None:
        return None
    in_force = not np.isnan(last.limit)
    return Latest(
        station=last.station,
        value=last.value,
        limit=last.limit if in_force else None,
        margin=last.margin if in_force else None,
        at=moment(last.time, zone),
    )


def _gaps(outages: set[Outage], zone: tzinfo) -> list[Gap]:
    """One gap for each span, however many places share it."""
    spans: dict[tuple[int, int], set[str]] = {}
    for outage in outages:
        spans.setdefault((outage.start, outage.end), set()).update(outage.sensors)
    return [
        Gap(
            sensors=sorted(sensors),
            start=moment(start, zone),
            end=moment(end, zone),
            minutes=(end - start) / MINUTE,
        )
        for (start, end), sensors in sorted(spans.items())
    ]


def _exceedances(station: Margins, max_gap: int, zone: tzinfo) -> list[Exceedance]:
    found = []
    for first, last in runs(station.beyond):
        # Nothing is known of a gap, so a period does not run across one.
        breaks = first + 1 + np.flatnonzero(np.diff(station.times[first : last + 1]) > max_gap)
        for begin, after in zip([first, *breaks], [*breaks, last + 1], strict=True):
            worst = station.point(begin + int(np.argmin(station.margins[begin:after].round(9))))
            found.append(
                Exceedance(
                    station=worst.station,
                    start=moment(_crossing(station, begin, begin - 1, max_gap), zone),
                    end=moment(_crossing(station, after - 1, after, max_gap), zone),
                    worst=worst.value,
                    limit=worst.limit,
                    at=moment(worst.time, zone),
                )
            )
    return found


def _crossing(station: Margins, beyond: int, within: int, max_gap: int) -> int:
    """When the value met the limit, to the second, between a point beyond it and its neighbour."""
    time = int(station.times[beyond])
    if not 0 <= within < len(station.times) or np.isnan(station.margins[within]):
        return time
    interval = int(station.times[within]) - time
    if abs(interval) > max_gap:
        return time
    share = station.margins[beyond] / (station.margins[beyond] - station.margins[within])
    return time + int(round(min(share, 1) * interval, -6))
