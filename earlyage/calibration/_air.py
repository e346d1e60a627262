"""How the air may differ from what is expected of it: a Gaussian process, conditioned on the air measured.

The spreads are Pourwatch's own, chosen for a temperate climate.
"""

from dataclasses import dataclass

import numpy as np

from earlyage.arrays import Array, Index, Mask

PATTERNS = 10
_FORECAST_SHARE = 0.5
_PROBE_C = 0.4


@dataclass(frozen=True)
class Expectation:
    """At each time of the model."""

    air_c: Array
    is_forecast: Mask
    """Whether a weather forecast gives it, and not just the season's mean and swing."""
    measured_c: Array
    """NaN where it was not measured."""
    mean_doubt_c: float
    swing_doubt_c: float


@dataclass(frozen=True)
class Air:
    """The air that the concrete feels is `mean_c + patterns @ z + later @ w`, for standard normal z and w."""

    mean_c: Array
    patterns: Array
    """The main ways in which the recent past may be wrong, each with what it implies for the future."""
    later: Array
    """What is left of the future's uncertainty. It is zero until now."""


def air_model(hours: Array, now: int, expected: Expectation) -> Air:
    index = _knots(hours, now)
    knots, past = hours[index], index <= now
    apart = np.abs(knots[:, None] - knots)
    daily = np.cos(2 * np.pi * apart / 24)
    weather = (
        expected.mean_doubt_c**2
        + 2.5**2 * np.exp(-apart / 48) * (1 + apart / 48)  # fronts
        + expected.swing_doubt_c**2 * np.exp(-apart / 200) * (daily + 0.15 * (2 * daily**2 - 1))
        + 1.0**2 * np.exp(-apart / 4)
    )
    share = np.where(expected.is_forecast[index], _FORECAST_SHARE, 1.0)
    weather *= np.outer(share, share)

    anomaly = (expected.measured_c - expected.air_c)[index]
    seen = np.isfinite(anomaly)
    gains = np.linalg.solve(weather[np.ix_(seen, seen)] + _PROBE_C**2 * np.eye(seen.sum()), weather[seen]).T
    spread = _spreader(knots, hours)
    mean_c = expected.air_c + spread @ (gains @ anomaly[seen])
    # A face also sees the sky and loses water, neither of which an air probe shows.
    doubt = weather - gains @ weather[seen] + 1.0**2 * (1 + np.exp(-apart / 8))

    weights = np.sqrt(np.gradient(knots) * np.exp((knots - hours[now]) / 24))[past]
    sizes, shapes = np.linalg.eigh(doubt[np.ix_(past, past)] * np.outer(weights, weights))
    sizes, shapes = sizes[::-1][:PATTERNS], shapes[:, ::-1][:, :PATTERNS]
    # An eigenvector's sign is arbitrary, and must not depend on the machine.
    shapes = shapes * np.where(shapes[-1] < 0, -1, 1)
    patterns = doubt[:, past] @ (weights[:, None] * shapes / np.sqrt(np.maximum(sizes, 1e-9)))
    left = (doubt - patterns @ patterns.T)[np.ix_(~past, ~past)]
    later = spread[:, ~past] @ np.linalg.cholesky(left + 1e-4 * np.eye(len(left)))
    mean_c = np.where(np.isfinite(expected.measured_c), expected.measured_c, mean_c)
    return Air(mean_c, np.pad(spread @ patterns, ((0, 0), (0, PATTERNS - len(sizes)))), later)


def _knots(hours: Array, now: int) -> Index:
    """Indices of the times that are modelled: hourly near now, and every four hours far from it."""
    away = hours - hours[now]
    cell = np.floor(np.where(np.abs(away) < 48, away, away / 4 + np.sign(away) * 36) + 1e-6)
    return np.unique(np.concatenate([np.flatnonzero(np.diff(cell, prepend=np.nan)), [now, len(hours) - 1]]))


def _spreader(knots: Array, hours: Array) -> Array:
    """The matrix that interpolates from the knots to every time."""
    place = np.interp(hours, knots, np.arange(len(knots)))
    return np.asarray(np.maximum(1 - np.abs(place[:, None] - np.arange(len(knots))), 0))
