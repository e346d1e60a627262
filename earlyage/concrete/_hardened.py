"""One concrete's properties at any age: by its class, aggregate and cement, or as they were measured."""

from dataclasses import dataclass
from typing import Literal

from earlyage.concrete import _eurocode, _shrinkage
from earlyage.concrete._cracking_limits import CREEP_FACTOR, LEAST_CUBE_MPA, SUSTAINED_LOAD_FACTOR, strain_capacity
from earlyage.concrete._eurocode import MATURE_DAYS, MEAN_MARGIN_MPA
from earlyage.concrete._materials import UNKNOWN_AGGREGATE, Aggregate

EARLY_DAYS = 3.0
"""The age at which CIRIA C660 judges early cracking. §4.10."""
SUSTAINED_GAIN = SUSTAINED_LOAD_FACTOR / CREEP_FACTOR
"""K2 / K1: what a lasting load adds to the strain capacity. §4.8."""
Code = Literal["en1992", "mc2010"]


@dataclass(frozen=True)
class Tests:
    """Measured values. They are at 28 days, and the early ones at three."""

    cylinder_mpa: float | None = None
    tensile_mpa: float | None = None
    early_tensile_mpa: float | None = None
    modulus_gpa: float | None = None
    early_modulus_gpa: float | None = None
    bond_mpa: float | None = None
    early_capacity_microstrain: float | None = None
    capacity_microstrain: float | None = None
    """Under sustained load, as is the early one."""
    early_autogenous_microstrain: float | None = None
    autogenous_microstrain: float | None = None
    creep_coefficient: float | None = None
    """At the long-term age, as is the later autogenous shrinkage."""


@dataclass(frozen=True)
class Hardened:
    class_mpa: tuple[float, float] | None
    """The characteristic cylinder and cube strengths. Without them, a tested cylinder strength is needed."""
    aggregate: Aggregate = UNKNOWN_AGGREGATE
    cement_class: str = "n"
    tests: Tests = Tests()
    binder_factor: float = 1
    water_binder_ratio: float | None = None
    """Given only if autogenous shrinkage is to follow it, and not the strength."""

    @property
    def characteristic_mpa(self) -> float:
        if self.tests.cylinder_mpa is not None:
            return self.tests.cylinder_mpa - MEAN_MARGIN_MPA
        assert self.class_mpa is not None
        return self.class_mpa[0]

    @property
    def mean_mpa(self) -> float:
        return self.characteristic_mpa + MEAN_MARGIN_MPA

    def compressive_mpa(self, days: float) -> float:
        return self.mean_mpa * _eurocode.gain(days, self.cement_class)

    def tensile_mpa(self, days: float) -> float:
        mature = self.tests.tensile_mpa or _eurocode.mean_tensile_mpa(self.characteristic_mpa)
        gains = (_eurocode.tensile_gain(age, self.cement_class) for age in (days, EARLY_DAYS))
        return _through(self.tests.early_tensile_mpa, mature, *gains)

    def modulus_gpa(self, days: float) -> float:
        mature = self.tests.modulus_gpa or _eurocode.mean_modulus_gpa(self.mean_mpa) * self.aggregate.modulus_factor
        gains = (_eurocode.modulus_gain(age, self.cement_class) for age in (days, EARLY_DAYS))
        return _through(self.tests.early_modulus_gpa, mature, *gains)

    @property
    def capacity_is_tabulated(self) -> bool:
        """Whether Table 4.11 holds: no test has replaced what it was worked out from."""
        tests = self.tests
        measured = tests.cylinder_mpa, tests.tensile_mpa, tests.early_tensile_mpa, tests.modulus_gpa
        is_tested = any(measured) or tests.early_modulus_gpa or tests.early_capacity_microstrain
        return not is_tested and self.class_mpa is not None and self.class_mpa[1] >= LEAST_CUBE_MPA

    def rapid_capacity_microstrain(self, days: float) -> float:
        """fctm / Ecm (C660 Eq. 7.2), brought to any measured capacity."""
        early, mature = self.tests.early_capacity_microstrain, self.tests.capacity_microstrain
        if early is None and mature is None:
            return self._ratio(days)
        gain, early_gain = (self._ratio(age) / self._ratio(MATURE_DAYS) for age in (days, EARLY_DAYS))
        implied_by_early = (early or 0) / early_gain
        return _through(early, mature or implied_by_early, gain, early_gain) / SUSTAINED_GAIN

    def capacity_microstrain(self, days: float) -> float:
        """Under sustained load. C660 §4.8: its table at 3 and 28 days, and between them as fctm / Ecm goes."""
        if not self.capacity_is_tabulated or self.class_mpa is None:
            return SUSTAINED_GAIN * self.rapid_capacity_microstrain(days)
        early, mature = (strain_capacity(value, self.class_mpa[1]) for value in self.aggregate.capacities_microstrain)
        gains = (self._ratio(age) / self._ratio(MATURE_DAYS) for age in (days, EARLY_DAYS))
        return _through(early, self.tests.capacity_microstrain or mature, *gains)

    def autogenous_microstrain(self, days: float, code: Code = "en1992") -> float:
        """A code's curve, scaled to pass through an early measured value."""
        microstrain, early = self._by_formula(days, code), self.tests.early_autogenous_microstrain
        if early is not None:
            shape = _shrinkage.en1992_autogenous
            microstrain = early * shape(20, days) / shape(20, EARLY_DAYS)
        return (
            microstrain
            if self.tests.autogenous_microstrain is None
            else min(microstrain, self.tests.autogenous_microstrain)
        )

    def later_autogenous_microstrain(self, days: float, code: Code = "en1992") -> float:
        """For the long term, which each method takes at an age of its own."""
        measured = self.tests.autogenous_microstrain
        return self.autogenous_microstrain(days, code) if measured is None else measured

    def _by_formula(self, days: float, code: Code) -> float:
        if self.water_binder_ratio is not None:
            return self.binder_factor * _shrinkage.autogenous_by_water(self.water_binder_ratio, days)
        if code == "mc2010":
            return self.binder_factor * _shrinkage.mc2010_autogenous(self.mean_mpa, self.cement_class, days)
        return self.binder_factor * _shrinkage.en1992_autogenous(self.characteristic_mpa, days)

    def _ratio(self, days: float) -> float:
        return 1000 * self.tensile_mpa(days) / self.modulus_gpa(days)


def _through(early: float | None, mature: float, gain: float, early_gain: float) -> float:
    """A property that grows as `gain` does, bent to pass through its value at three days if that is known."""
    if early is None or gain >= 1 or early_gain >= 1:
        return mature * gain
    if gain <= early_gain:
        return early * gain / early_gain
    return early + (mature - early) * (gain - early_gain) / (1 - early_gain)
