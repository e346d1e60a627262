"""A rule's limit in °C at each age, and how its values are written in the contract's unit."""

from dataclasses import dataclass, field

import numpy as np

from compliance import _mix
from earlyage._arrays import Array
from earlyage._cracking_limits import (
    CREEP_FACTOR,
    INTERNAL_RESTRAINT,
    autogenous_shrinkage,
    max_differential,
    max_temperature_drop,
)
from storage._instants import HOUR
from storage._pours.limits import Unit
from storage._pours.pour import Pour
from storage._reading import Times

TOLERANCE = 1e-7
"""A value equal to its limit complies, though 45.1 − 25.1 is not quite 20 in binary."""

# C660 leaves action levels to the contractor (§7.5), so these are Pourwatch's own. The shares keep
# them in proportion under a small limit, such as a cooling rate of 2 °C a day.
ACTION_MARGIN_C, _ACTION_SHARE = 3.0, 0.15
_HYSTERESIS_C, _HYSTERESIS_SHARE = 1.0, 0.1


@dataclass(frozen=True)
class Scale:
    """The unit in which the contract states a limit."""

    unit: Unit
    is_difference: bool
    per: str = ""

    @property
    def symbol(self) -> str:
        return f"°{self.unit}{self.per}"

    @property
    def _line(self) -> tuple[float, float]:
        return (1, 0) if self.unit == "C" else (1.8, 0 if self.is_difference else 32)

    def to_celsius(self, value: float) -> float:
        return (value - self._line[1]) / self._line[0]

    def from_celsius(self, values: Array) -> Array:
        return values * self._line[0] + self._line[1]

    def text(self, value_c: float, beside_c: float | None = None) -> str:
        """A value to one decimal, or to as many as it takes to tell it from the limit beside it."""
        value, other = self.from_celsius(np.array([value_c, value_c if beside_c is None else beside_c]))
        differs = abs(value - other) > 2 * TOLERANCE
        places = next((n for n in range(1, 7) if not differs or round(value, n) != round(other, n)), 6)
        return f"{value:z.{places}f} {self.symbol}"

    def limit_text(self, limit_c: float) -> str:
        return f"{round(float(self.from_celsius(np.array(limit_c))), 2):g} {self.symbol}"

    def margin_text(self, margin_c: float) -> str:
        return Scale(self.unit, True, self.per).text(abs(margin_c), 0)


@dataclass(frozen=True)
class Limit:
    scale: Scale
    starts: Times
    values_c: Array
    action_margin: float
    hysteresis: float
    text: str
    working: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def at(self, times: Times) -> Array:
        """The limit in force at each time. NaN before the first step."""
        step = np.searchsorted(self.starts, times, side="right") - 1
        return np.where(step >= 0, self.values_c[step], np.nan)


def resolve_limit(pour: Pour, rule: str) -> Limit:
    stated = pour.limits.stated(rule)
    assert stated is not None
    scale = Scale(stated.unit, stated.is_difference, " a day" if stated.key.endswith("_day") else "")
    working: list[str] = []
    assumptions: list[str] = []
    if stated.steps:
        steps = [(step.from_hours, scale.to_celsius(step.limit)) for step in stated.steps]
        text = ", ".join(scale.limit_text(value) + (f" from {hours:g} h" if hours else "") for hours, value in steps)
    else:
        derived, working, assumptions = _derive(pour, rule)
        steps, text = [(0, derived)], f"{scale.limit_text(derived)} (derived)"

    smallest = max(min(value for _, value in steps), 0) if stated.is_difference else np.inf
    given = pour.limits.action_margin_c
    margin = given.get(rule) if isinstance(given, dict) else given
    if margin is None or margin >= smallest:
        margin = min(ACTION_MARGIN_C, _ACTION_SHARE * smallest)
    return Limit(
        scale=scale,
        starts=np.array([pour.cast_time + round(hours * HOUR) for hours, _ in steps], dtype=np.int64),
        values_c=np.array([value for _, value in steps], dtype=float),
        action_margin=margin,
        hysteresis=min(_HYSTERESIS_C, _HYSTERESIS_SHARE * smallest),
        text=text,
        working=working,
        assumptions=assumptions,
    )


def _derive(pour: Pour, rule: str) -> tuple[float, list[str], list[str]]:
    """The limit that avoids cracking, its working, and the defaults that went into it."""
    capacity, expansion = _mix.capacity(pour.mix), _mix.expansion(pour.mix)
    working = [f"{capacity}.", f"{expansion}."]
    strain, alpha = f"{capacity.value:.4g}", f"{expansion.value:g}"
    if rule == "differential":
        limit = max_differential(capacity.value, expansion.value)
        working.append(
            f"Limit, by Eq. 3.8: εctu / (K1 R αc) = {strain} / ({CREEP_FACTOR} × {INTERNAL_RESTRAINT} × {alpha})"
            f" = {limit:.2f} °C."
        )
    else:
        restraint, strengths = pour.restraint.factor, pour.mix.strengths_mpa
        assert restraint
        assert strengths
        shrinkage = autogenous_shrinkage(strengths[0], age_days=3)
        limit = max_temperature_drop(capacity.value, expansion.value, restraint, shrinkage)
        working += [
            f"Autogenous shrinkage εca = {shrinkage:.1f} µε at three days (Eqs. 4.1 to 4.3).",
            f"Limit, by Eq. 3.4: εctu / (K1 αc R) − εca / αc = {strain} / ({CREEP_FACTOR} × {alpha} × "
            f"{restraint:g}) − {shrinkage:.1f} / {alpha} = {limit:.2f} °C.",
        ]
    return limit, working, capacity.assumptions + expansion.assumptions
