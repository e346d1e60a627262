"""A rule's limit at each age."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from compliance.concrete import autogenous_source, capacity_of, expansion_of, hardened_concrete, uncovered_spells
from compliance.evidence import Evidence, cement_class, least_mature_surface, matured
from compliance.wording import Fact, TemperatureScale, stated_limit_text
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
from pourdata.pours import Pour, StatedLimit
from pourdata.quantities import Unit, difference, expansivity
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
    """As the contract states it, in words."""
    working: list[Fact] = field(default_factory=list)
    assumptions: list[Fact] = field(default_factory=list)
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
    scale = TemperatureScale(pour.unit or stated.unit, stated.dimension)
    working: list[Fact] = []
    assumptions: list[Fact] = []
    if stated.steps:
        steps = [(step.start, stated.dimension.to_si(step.limit, stated.unit)) for step in stated.steps]
    else:
        derived_c, working, assumptions = _derive(pour, rule)
        steps = [(0, derived_c)]
    smallest = max(min(value for _, value in steps), 0) if stated.is_difference else np.inf
    given = pour.limits.action_margin_c
    margin = given.get(rule) if isinstance(given, dict) else given
    if margin is None or margin >= smallest:
        margin = min(ACTION_MARGIN_C, _ACTION_SHARE * smallest)
    once_uncovered = rule == "surface_to_air" and pour.limits.surface_to_air_when == "uncovered"
    limit = Limit(
        scale=scale,
        starts=np.array([pour.time_at(hours) for hours, _ in steps], dtype=np.int64),
        values_c=np.array([value for _, value in steps], dtype=float),
        action_margin=margin,
        hysteresis=min(_HYSTERESIS_C, _HYSTERESIS_SHARE * smallest),
        text=stated_limit_text(stated, steps, scale, once_uncovered=once_uncovered),
        working=working,
        assumptions=assumptions,
        stated_unit=stated.unit,
    )
    return stated, _once_uncovered(limit, pour) if once_uncovered else limit


def _once_uncovered(limit: Limit, pour: Pour) -> Limit:
    """In force only while a face is bare. A pour that is never uncovered has the limit start at the end of time."""
    spells = uncovered_spells(pour)
    starts = [pour.time_at(hours) for spell in spells for hours in spell if hours is not None] or [LATEST]
    values_c = np.resize([limit.values_c[0], np.nan], len(starts))
    return replace(limit, starts=np.array(starts), values_c=values_c)


def _risen(limit: Limit, stated: StatedLimit, evidence: Evidence) -> Limit:
    """The steps by which the readings have raised a limit."""
    pour, curve, assumptions = evidence.pour, evidence.pour.strength.curve, list(limit.assumptions)
    if stated.by_strength and curve:
        strengths = [step.start for step in stated.steps]
        rising = Rising(
            pour.strength.maturity, lambda age: limit.values_c[np.searchsorted(strengths, curve.at(age), "right") - 1]
        )
        method = Fact("limit_steps_with_strength")
    else:
        cement, first_c = cement_class(pour), float(limit.values_c[0])
        # In steps of 0.1 °C, rounded down.
        rising = Rising(en1992(), lambda age: first_c + np.floor((capacity_gain(age, cement) - 1) * first_c * 10) / 10)
        method = Fact("limit_rises_with_capacity")
        if not pour.strength.cement_class:
            assumptions.append(Fact("cement_class_assumed", cement=cement.upper()))
    least = least_mature_surface(matured(evidence, rising.function))
    times, maturity = np.append(pour.cast_time, least.times), np.append(0, least.values)
    values_c = rising.limit_c(maturity)
    steps = np.flatnonzero(np.diff(values_c, prepend=np.nan))
    risen = Fact(
        "limit_risen",
        method=method,
        maturity=maturity[-1],
        unit=rising.function.unit,
        function=rising.function.name,
        limit=difference(values_c[-1]),
    )
    working = [*limit.working, risen]
    rising = replace(rising, reached=float(maturity[-1]))
    return replace(
        limit, starts=times[steps], values_c=values_c[steps], working=working, assumptions=assumptions, rising=rising
    )


def _derive(pour: Pour, rule: str) -> tuple[float, list[Fact], list[Fact]]:
    """The limit that avoids cracking, its working, and the defaults that went into it."""
    capacity, expansion = capacity_of(pour), expansion_of(pour.mix)
    assert capacity
    if rule == "differential":
        limit_c = max_differential(capacity.value, expansion.value)
        steps = [
            Fact(
                "derived_differential",
                capacity=capacity.value,
                creep=CREEP_FACTOR,
                restraint=INTERNAL_RESTRAINT,
                expansion=expansivity(expansion.value),
                limit=difference(limit_c),
            )
        ]
    else:
        restraint, concrete = pour.restraint.factor, hardened_concrete(pour)
        assert restraint
        assert concrete
        shrinkage = concrete.autogenous_microstrain(EARLY_DAYS)
        limit_c = max_temperature_drop(capacity.value, expansion.value, restraint, shrinkage)
        steps = [
            Fact("autogenous_shrinkage", microstrain=shrinkage, source=autogenous_source(pour)),
            Fact(
                "derived_drop",
                capacity=capacity.value,
                creep=CREEP_FACTOR,
                restraint=restraint,
                expansion=expansivity(expansion.value),
                shrinkage=shrinkage,
                limit=difference(limit_c),
            ),
        ]
    return limit_c, [capacity.fact, expansion.fact, *steps], capacity.assumptions + expansion.assumptions
