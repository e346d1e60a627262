"""The chance and time of each breach."""

import numpy as np

from compliance.forecast._model import VALUES, ModelledTemperatures, margins_c
from compliance.forecast._results import Band, Breach
from compliance.forecast._stations import Station
from compliance.verdict import RULES, Limit
from compliance.wording import at_age, chance_text
from earlyage.arrays import Array
from pourdata.instants import moment

QUANTILES = (0.05, 0.5, 0.95)


def band(values: Array) -> Band:
    low, middle, high = np.quantile(values, QUANTILES).round(2)
    return Band(p05=low, p50=middle, p95=high)


def breach(rule: str, limit: Limit, stations: list[Station], courses: list[ModelledTemperatures]) -> Breach:
    situation = stations[0].situation
    pour, now, scale = situation.pour, situation.now, limit.scale
    # These are (stations, times from now, members).
    margins = np.array([margins_c(pour, rule, limit, course, now)[now:] for course in courses])
    values = np.array([VALUES[rule](course)[now:] for course in courses])
    hours, least = situation.hours[now:], margins.min(axis=0)
    count = least.shape[1]
    worst = band(values.reshape(-1, count)[margins.reshape(-1, count).argmin(axis=0), np.arange(count)])
    station = stations[int(np.median(margins.min(axis=1), axis=1).argmin())].name

    crossings = _crossings(hours, least[:, (least < 0).any(axis=0)])
    chance, is_beyond = len(crossings) / count, bool(np.median(least[0]) < 0)
    what = RULES[rule].title + (f" at station {station}" if station and len(stations) > 1 else "")
    reach = f"{scale.text(worst.p50)} at worst from now"
    reach += f" ({scale.range_text(worst.p05, worst.p95)})" if worst.p95 - worst.p05 >= 0.1 else ""
    times = band(crossings) if len(crossings) else None
    if is_beyond:
        text = f"{what}: beyond its limit now. Expected to be {reach}."
    elif times and chance >= QUANTILES[0]:
        sooner = f" and perhaps from {at_age(pour, times.p05)}" if times.p50 - times.p05 >= 1 else ""
        text = (
            f"{what}: {chance_text(chance)} chance of passing the limit of {limit.text}, at about "
            f"{at_age(pour, times.p50)}{sooner}. Expected to be {reach}."
        )
    else:
        text = f"{what}: {chance_text(chance)} chance of passing the limit of {limit.text}. Expected to be {reach}."
    return Breach(
        chance=chance,
        chance_24_hours=np.count_nonzero(crossings <= hours[0] + 24) / count,
        is_beyond=is_beyond,
        hours=times,
        at=moment(pour.time_at(times.p50), pour.zone) if times else None,
        station=station,
        worst=worst,
        text=text,
    )


def _crossings(hours: Array, margins: Array) -> Array:
    """When each member's margin first falls below zero."""
    after, each = (margins < 0).argmax(axis=0), np.arange(margins.shape[1])
    before = np.maximum(after - 1, 0)
    inside, beyond = np.clip(margins[before, each], 0, 1e6), margins[after, each]
    return np.asarray(hours[before] + (hours[after] - hours[before]) * inside / (inside - beyond))
