"""A pour's restrained strain beside its capacity, from its readings and then from its forecast."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from compliance.cracks._designed import designed, external_factor
from compliance.cracks._measured import cores, gauged, with_gauges
from compliance.cracks._results import StrainHistory, StrainPoint
from compliance.evidence import Curve, least_mature_surface, matured
from compliance.forecast import CurvePoint, Forecast
from compliance.verdict import RULES, Evaluation
from compliance.wording import at_age, when
from earlyage.arrays import Array
from earlyage.concrete import en1992
from earlyage.cracking import at_surface, through
from pourdata.instants import HOUR, moment
from pourdata.pours import Pour

CRACKS = {"through": "through the section", "surface": "at the surface"}


@dataclass(frozen=True)
class StrainCurve:
    station: str
    hours: Array
    restrained_microstrain: Array
    capacity_microstrain: Array
    measured: int
    """How many of these points are from readings. The rest are forecast."""

    @property
    def shares(self) -> Array:
        return self.restrained_microstrain / self.capacity_microstrain

    @property
    def crossing(self) -> int | None:
        over = np.flatnonzero(self.shares > 1)
        return int(over[0]) if len(over) else None

    @property
    def has_passed(self) -> bool:
        return self.crossing is not None and self.crossing < self.measured

    def worst_within(self, hours_ahead: float) -> float:
        """The greatest share, from casting to so long after the last reading."""
        return float(self.shares[self.hours <= self.hours[self.measured - 1] + hours_ahead].max())


def strain_curves(evaluation: Evaluation, forecast: Forecast | None) -> dict[str, StrainCurve]:
    """For each of `CRACKS` that the pour's description and probes allow, the station that comes to it soonest."""
    if (design := designed(evaluation.pour)) is None:
        return {}
    gauges, evidence = gauged(evaluation), evaluation.evidence
    case, ahead = with_gauges(design.case, evaluation, gauges), forecast if forecast and forecast.calibrated else None
    factor = external_factor(case) if gauges.factor is None else gauges.factor
    places, found = matured(evidence, en1992()), dict[str, list[StrainCurve]]()
    if factor:
        maturities = {one.station: one.maturity for one in places if one.place == "core"}
        for station, hours, core_c, maturity, count in _continued(
            evaluation.pour, cores(evaluation), maturities, (ahead.core, ahead.core) if ahead else None
        ):
            strains = through(case, factor, hours, core_c, maturity)
            found.setdefault("through", []).append(StrainCurve(station, hours, *strains, count))
    traces = RULES["differential"].measure(evidence).traces
    differentials = {one.station: Curve.where_known(one.times, one.values) for one in traces}
    maturities = {name: least_mature_surface([one for one in places if one.station == name]) for name in differentials}
    for station, hours, differential_c, maturity, count in _continued(
        evaluation.pour, differentials, maturities, (ahead.differential, ahead.surface) if ahead else None
    ):
        strains = at_surface(case, factor or 0, differential_c, maturity)
        found.setdefault("surface", []).append(StrainCurve(station, hours, *strains, count))
    return {kind: min(each, key=_soonest) for kind, each in found.items()}


def _soonest(one: StrainCurve) -> tuple[float, float]:
    return np.inf if one.crossing is None else float(one.hours[one.crossing]), -float(one.shares.max())


def _continued(
    pour: Pour,
    curves: dict[str, Curve],
    maturities: dict[str, Curve],
    ahead: tuple[list[CurvePoint], list[CurvePoint]] | None,
) -> Iterator[tuple[str, Array, Array, Array, int]]:
    """Each station's hours, values and maturity, and how many are measured.

    `ahead` is the forecast of the value and of the temperature that matures it. It is of the worst station, so it
    continues only the one whose last value is the highest.
    """
    curves = {name: curve for name, curve in curves.items() if len(curve.times)}
    highest = max(curves, key=lambda name: curves[name].values[-1], default=None)
    for name, curve in curves.items():
        hours, values, known = (curve.times - pour.cast_time) / HOUR, curve.values, maturities.get(name)
        maturity = np.interp(curve.times, known.times, known.values) if known and len(known.times) else 0 * hours
        if ahead and name == highest:
            later, more, temperature_c = np.array([(a.hours, a.p50, b.p50) for a, b in zip(*ahead, strict=True)]).T
            to_come = later > hours[-1]
            steps = np.append(hours[-1], later[to_come])
            gains = en1992().gains(np.diff(steps), np.interp(steps, later, temperature_c))[1:]
            hours, values = np.append(hours, later[to_come]), np.append(values, more[to_come])
            maturity = np.append(maturity, maturity[-1] + gains)
        yield name, hours, values, maturity, len(curve.times)


def strain_text(pour: Pour, kind: str, one: StrainCurve) -> str:
    lead, at = f"Cracking {CRACKS[kind]}, station {one.station}: the restrained strain", one.crossing
    so_far = f"{100 * one.worst_within(0):.0f} %"
    if at is None:
        ahead = f", and is forecast to reach {100 * one.shares.max():.0f} %" * (one.measured < len(one.hours))
        return f"{lead} has reached {so_far} of the concrete's capacity{ahead}."
    capacity = f"the concrete's capacity of {one.capacity_microstrain[at]:.0f} µε"
    if one.has_passed:
        time = when(moment(pour.time_at(one.hours[at]), pour.zone))
        return f"{lead} passed {capacity} on {time}, and has reached {so_far} of it. It may have cracked."
    return f"{lead} is expected to pass {capacity} at about {at_age(pour, one.hours[at])}. It has reached {so_far}."


def strain_history(pour: Pour, kind: str, one: StrainCurve) -> StrainHistory:
    at = None if one.crossing is None else moment(pour.time_at(one.hours[one.crossing]), pour.zone)
    whole_hours = np.ceil(one.hours)
    order = np.lexsort((-one.shares, whole_hours))
    worst = order[np.unique(whole_hours[order], return_index=True)[1]]
    return StrainHistory(
        station=one.station,
        share_so_far=one.worst_within(0),
        passed_at=at if one.has_passed else None,
        expected_at=None if one.has_passed else at,
        text=strain_text(pour, kind, one),
        curve=[
            StrainPoint(
                hours=round(one.hours[index], 3),
                restrained_microstrain=round(one.restrained_microstrain[index], 1),
                capacity_microstrain=round(one.capacity_microstrain[index], 1),
                is_forecast=index >= one.measured,
            )
            for index in worst.tolist()
        ],
    )
