"""The limits of a pour, kept as the contract states them."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from pourdata.pours._table import Hours, NotNegative, Number, Positive, Remark, Table, keyword, one_of, suggestion
from pourdata.quantities import Dimension, Unit

# Each rule's key, with {} for the unit's letter, and whether its value is a difference of temperatures.
LIMIT_KEYS = {
    "peak": ("peak_{}", False),
    "differential": ("differential_{}", True),
    "adjacent_mean": ("adjacent_mean_{}", True),
    "temperature_drop": ("temperature_drop_{}", True),
    "placing": ("placing_{}", False),
    "placing_minimum": ("placing_minimum_{}", False),
    "rise": ("rise_{}", True),
    "minimum": ("minimum_{}", False),
    "cooling_rate": ("cooling_rate_{}_day", True),
    "surface_to_air": ("surface_to_air_{}", True),
}


class Step(Table):
    """A limit that holds from an age, or from a strength of the surface, until the next step."""

    from_hours: Hours | None = None
    from_mpa: NotNegative | None = None
    limit: Number

    @property
    def start(self) -> float:
        return self.from_hours or self.from_mpa or 0

    @model_validator(mode="after")
    def _has_one_start(self) -> Self:
        if (self.from_hours is None) == (self.from_mpa is None):
            raise ValueError("give either from_hours or from_mpa")
        return self


def _form(value: object) -> str:
    if isinstance(value, list | tuple):
        return "<steps>"
    if isinstance(value, dict):
        return "<table>"
    return "<word>" if isinstance(value, str) and value.strip()[:1].isalpha() else "<number>"


def _must_be(forms: str) -> Discriminator:
    """Pick a union's arm by the value's form, so that a mistake gets one message and not one for each arm."""
    return Discriminator(_form, custom_error_type="form", custom_error_message=f"must be {forms}")


_Fixed = Annotated[Number, Tag("<number>")]
_Stepped = Annotated[tuple[Step, ...], Field(min_length=1), Tag("<steps>")]
_Derived = Annotated[Literal["derived"], one_of(["derived"]), Tag("<word>")]
_DerivedOrRising = Annotated[Literal["derived", "maturity"], one_of(["derived", "maturity"]), Tag("<word>")]
_Amount = Annotated[NotNegative, Tag("<number>")]
_Method = Annotated[Literal["parabolic", "none"], one_of(["parabolic", "none"]), Tag("<word>")]
_ByRule = Annotated[dict[Annotated[str, BeforeValidator(keyword)], NotNegative], Tag("<table>")]

_Limit = Annotated[_Fixed | _Stepped, _must_be("a number, or a list of {from_hours, limit} steps")]
_DerivableLimit = Annotated[
    _Fixed | _Stepped | _Derived, _must_be('a number, "derived", or a list of {from_hours, limit} steps')
]
_DifferentialLimit = Annotated[
    _Fixed | _Stepped | _DerivedOrRising,
    _must_be('a number, "derived", "maturity", or a list of {from_hours, limit} steps'),
]
_Correction = Annotated[_Amount | _Method, _must_be('"parabolic", "none" or an allowance in °C')]
_Margin = Annotated[_Amount | _ByRule, _must_be("a number, or a table by rule")]


@dataclass(frozen=True)
class StatedLimit:
    key: str
    unit: Unit
    is_difference: bool
    steps: tuple[Step, ...]
    """Empty when the limit is to be derived from the mix."""
    by_maturity: bool = False
    """Whether a derived limit rises as the surface matures."""

    @property
    def dimension(self) -> Dimension:
        if self.key.endswith("_day"):
            return Dimension.DIFFERENCE_A_DAY
        return Dimension.DIFFERENCE if self.is_difference else Dimension.TEMPERATURE

    @property
    def by_strength(self) -> bool:
        return any(step.from_mpa is not None for step in self.steps)


class Limits(Table):
    """A rule runs when its limit is given, in °C or in °F."""

    peak_c: _Limit | None = None
    peak_f: _Limit | None = None
    differential_c: _DifferentialLimit | None = None
    differential_f: _DifferentialLimit | None = None
    adjacent_mean_c: _Limit | None = None
    adjacent_mean_f: _Limit | None = None
    temperature_drop_c: _DerivableLimit | None = None
    temperature_drop_f: _DerivableLimit | None = None
    placing_c: Number | None = None
    placing_f: Number | None = None
    placing_minimum_c: Number | None = None
    placing_minimum_f: Number | None = None
    rise_c: _Limit | None = None
    rise_f: _Limit | None = None
    minimum_c: _Limit | None = None
    minimum_f: _Limit | None = None
    cooling_rate_c_day: _Limit | None = None
    cooling_rate_f_day: _Limit | None = None
    surface_to_air_c: _Limit | None = None
    surface_to_air_f: _Limit | None = None

    source: Remark | None = None
    surface_to_air_when: Annotated[Literal["always", "uncovered"], one_of(["always", "uncovered"])] = "always"
    surface_correction: _Correction = "parabolic"
    max_gap_minutes: Annotated[Positive, Field(le=10_080)] = 90
    action_margin_c: _Margin | None = None
    silent_minutes: Annotated[Positive, Field(le=10_080)] | None = None

    def stated(self, rule: str) -> StatedLimit | None:
        pattern, is_difference = LIMIT_KEYS[rule]
        units: tuple[Unit, ...] = ("C", "F")
        for unit in units:
            key = pattern.format(unit.lower())
            given = getattr(self, key)
            if isinstance(given, float):
                return StatedLimit(key, unit, is_difference, (Step(from_hours=0, limit=given),))
            if given is not None:
                return StatedLimit(
                    key, unit, is_difference, () if isinstance(given, str) else given, given == "maturity"
                )
        return None

    @property
    def rules(self) -> list[str]:
        return [rule for rule in LIMIT_KEYS if self.stated(rule)]

    @property
    def unit(self) -> Unit:
        """For temperatures that belong to no one rule: °F only if every limit is in it."""
        units = {stated.unit for rule in LIMIT_KEYS if (stated := self.stated(rule))}
        return "F" if units == {"F"} else "C"

    @field_validator("action_margin_c")
    @classmethod
    def _margins_name_rules(cls, margin: object) -> object:
        for rule in margin if isinstance(margin, dict) else ():
            if rule not in LIMIT_KEYS:
                raise ValueError(f"unknown rule {rule!r}; {suggestion(rule, LIMIT_KEYS)}")
        return margin

    @model_validator(mode="after")
    def _limits_make_sense(self) -> Self:
        for rule, (pattern, _) in LIMIT_KEYS.items():
            if self.states(pattern.format("c")) and self.states(pattern.format("f")):
                raise ValueError(f"give {pattern.format('c')} or {pattern.format('f')}, not both")
            if stated := self.stated(rule):
                _check_steps(stated, may_start_late=rule == "surface_to_air")
        if self.surface_to_air_when == "uncovered" and isinstance(
            self.surface_to_air_c or self.surface_to_air_f, tuple
        ):
            raise ValueError('surface_to_air_when = "uncovered" needs one limit, not steps')
        return self


def _check_steps(stated: StatedLimit, may_start_late: bool) -> None:
    starts, key = [step.start for step in stated.steps], "from_mpa" if stated.by_strength else "from_hours"
    if stated.by_strength and (
        not stated.key.startswith("differential") or any(s.from_mpa is None for s in stated.steps)
    ):
        raise ValueError(f"{stated.key}: from_mpa is only for the differential, and then for all of its steps")
    if stated.by_strength and any(later.limit < earlier.limit for earlier, later in pairwise(stated.steps)):
        raise ValueError(f"{stated.key}: the limit must not fall as the strength rises")
    if any(later <= earlier for earlier, later in pairwise(starts)):
        raise ValueError(f"{stated.key}: each step's {key} must be later than the one before")
    if starts and starts[0] != 0 and not may_start_late:
        raise ValueError(f"{stated.key}: the first step must have {key} = 0, or the start has no limit")
    for step in stated.steps:
        if stated.is_difference and step.limit <= 0:
            raise ValueError(f"{stated.key}: must be more than 0, not {step.limit:g}")
        # 160 under a °C key is the usual US limit in the wrong unit, and would pass any pour.
        if stated.unit == "C" and not stated.is_difference and step.limit > 120:
            raise ValueError(f"{stated.key}: {step.limit:g} °C is no limit for concrete; for °F use {stated.key[:-1]}f")
