"""A rule's limit in °C at each age."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from compliance.concrete import autogenous_source, capacity_of, expansion_of, hardened_concrete, uncovered_spells
from compliance.evidence import Evidence, cement_class, least_mature_surface, matured
from compliance.wording import TemperatureScale
from earlyage.arrays import Array
from earlyage.concrete import (
    CREEP_FACTOR,
    EARLY_DAYS,
    INTERNAL_RESTRAINT,
    Maturity,
    capacity_gain,
    en1992,
    max_differential,
    max_temperature_drop,
)
from pourdata.instants import LATEST
from pourdata.pours import Pour, StatedLimit, Unit
from pourdata.readings import Times

# C660 leaves action levels to the contractor (§7.5), so these are Pourwatch's own. The shares keep
# them in proportion under a small limit, such as a cooling rate of 2 °C a day.
ACTION_MARGIN_C, _ACTION_SHARE = 3.0, 0.15
_HYSTERESIS_C, _HYSTERESIS_SHARE = 1.0, 0.1


@dataclass(frozen=True)
class Rising:
    """How a limit follows the maturity of the least mature surface."""

    function: Maturity
    limit_c: Callable[[Array], Array]
    reached: float = 0
    """The maturity at the last reading."""


@dataclass(frozen=True)
class Limit:
    scale: TemperatureScale
    starts: Times
    values_c: Array
    action_margin: float
    hysteresis: float
    text: str
    working: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    rising: Rising | None = None
    stated_unit: Unit = "C"

    def at(self, times: Times) -> Array:
        """The limit in force at each time. NaN before the first step."""
        step = self.starts.searchsorted(times, "right") - 1
        return np.where(step >= 0, self.values_c[step], np.nan)


def resolve_limits(evidence: Evidence) -> dict[str, Limit]:
    return {rule: resolve_limit(evidence, rule) for rule in evidence.pour.limits.rules}


def resolve_limit(evidence: Evidence, rule: str) -> Limit:
    stated, limit = _as_stated(evidence.pour, rule)
    return _risen(limit, stated, evidence) if stated.by_maturity or stated.by_strength else limit


def _as_stated(pour: Pour, rule: str) -> tuple[StatedLimit, Limit]:
    stated = pour.limits.stated(rule)
    assert stated is not None
    contract = TemperatureScale(stated.unit, stated.is_difference, " a day" if stated.key.endswith("_day") else "")
    scale = replace(contract, unit=pour.unit or stated.unit)
    working: list[str] = []
    assumptions: list[str] = []
    if stated.steps:
        steps, unit = (
            [(step.start, contract.to_celsius(step.limit)) for step in stated.steps],
            "MPa" if stated.by_strength else "h",
        )
        text = ", ".join(
            contract.limit_text(value)
            + (f" ({scale.limit_text(value)})" if scale != contract else "")
            + (f" from {start:g} {unit}" if start else "")
            for start, value in steps
        )
    else:
        derived, working, assumptions = _derive(pour, rule)
        steps, text = (
            [(0, derived)],
            f"{scale.limit_text(derived)} ({'rising with maturity' if stated.by_maturity else 'derived'})",
        )

    smallest = max(min(value for _, value in steps), 0) if stated.is_difference else np.inf
    given = pour.limits.action_margin_c
    margin = given.get(rule) if isinstance(given, dict) else given
    if margin is None or margin >= smallest:
        margin = min(ACTION_MARGIN_C, _ACTION_SHARE * smallest)
    limit = Limit(
        scale=scale,
        starts=np.array([pour.time_at(hours) for hours, _ in steps], dtype=np.int64),
        values_c=np.array([value for _, value in steps], dtype=float),
        action_margin=margin,
        hysteresis=min(_HYSTERESIS_C, _HYSTERESIS_SHARE * smallest),
        text=text,
        working=working,
        assumptions=assumptions,
        stated_unit=stated.unit,
    )
    if rule == "surface_to_air" and pour.limits.surface_to_air_when == "uncovered":
        return stated, _once_uncovered(limit, pour)
    return stated, limit


def _once_uncovered(limit: Limit, pour: Pour) -> Limit:
    """In force only while a face is bare. A pour that is never uncovered has the limit start at the end of time."""
    spells = uncovered_spells(pour)
    starts = [pour.time_at(hours) for spell in spells for hours in spell if hours is not None] or [LATEST]
    values_c = np.resize([limit.values_c[0], np.nan], len(starts))
    return replace(limit, starts=np.array(starts), values_c=values_c, text=f"{limit.text} once uncovered")


def _risen(limit: Limit, stated: StatedLimit, evidence: Evidence) -> Limit:
    """The steps by which the readings have raised a limit."""
    pour, curve, assumptions = evidence.pour, evidence.pour.strength.curve, list(limit.assumptions)
    if stated.by_strength and curve:
        strengths = [step.start for step in stated.steps]
        rising = Rising(
            pour.strength.maturity, lambda age: limit.values_c[np.searchsorted(strengths, curve.at(age), "right") - 1]
        )
        method = "The limit steps with the calibrated strength of the least mature surface"
    else:
        cement, first_c = cement_class(pour), float(limit.values_c[0])
        # In steps of 0.1 °C, rounded down.
        rising = Rising(en1992(), lambda age: first_c + np.floor((capacity_gain(age, cement) - 1) * first_c * 10) / 10)
        method = (
            "From an equivalent age of 3 days to 28, the limit rises with the "
            "strain capacity (§4.8) of the least mature surface"
        )
        if not pour.strength.cement_class:
            assumptions.append(f"The cement is of class {cement.upper()}, judging by its additions.")
    least = least_mature_surface(matured(evidence, rising.function))
    times, maturity = np.append(pour.cast_time, least.times), np.append(0, least.values)
    values_c = rising.limit_c(maturity)
    steps = np.flatnonzero(np.diff(values_c, prepend=np.nan))
    reached = f"{maturity[-1]:,.0f} {rising.function.unit} by {rising.function.name}"
    working = [*limit.working, f"{method}. That has reached {reached}, giving {limit.scale.limit_text(values_c[-1])}."]
    rising = replace(rising, reached=float(maturity[-1]))
    return replace(
        limit, starts=times[steps], values_c=values_c[steps], working=working, assumptions=assumptions, rising=rising
    )


def _derive(pour: Pour, rule: str) -> tuple[float, list[str], list[str]]:
    """The limit that avoids cracking, its working, and the defaults that went into it."""
    capacity, expansion = capacity_of(pour), expansion_of(pour.mix)
    assert capacity
    working = [f"{capacity}.", f"{expansion}."]
    strain, alpha = f"{capacity.value:.4g}", f"{expansion.value:g}"
    if rule == "differential":
        limit = max_differential(capacity.value, expansion.value)
        working.append(
            f"Limit, by Eq. 3.8: εctu / (K1 R αc) = {strain} / ({CREEP_FACTOR} × {INTERNAL_RESTRAINT} × {alpha})"
            f" = {limit:.2f} °C."
        )
    else:
        restraint, concrete = pour.restraint.factor, hardened_concrete(pour)
        assert restraint
        assert concrete
        shrinkage = concrete.autogenous_microstrain(EARLY_DAYS)
        limit = max_temperature_drop(capacity.value, expansion.value, restraint, shrinkage)
        working += [
            f"Autogenous shrinkage εca = {shrinkage:.1f} µε at three days ({autogenous_source(pour)}).",
            f"Limit, by Eq. 3.4: εctu / (K1 αc R) − εca / αc = {strain} / ({CREEP_FACTOR} × {alpha} × "
            f"{restraint:g}) − {shrinkage:.1f} / {alpha} = {limit:.2f} °C.",
        ]
    return limit, working, capacity.assumptions + expansion.assumptions
