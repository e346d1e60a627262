"""The Monte Carlo analysis of Appendix A7, with the distributions of its Tables A7.3 and A7.7.

It scatters the inputs of the guide's own equations about their likely values. It has nothing for the equations
being wrong. A value that was measured on the pour is not scattered.
"""

from dataclasses import dataclass

import numpy as np

from earlyage.arrays import Array, Mask
from earlyage.concrete import EARLY_DAYS, MATURE_DAYS, SUSTAINED_GAIN
from earlyage.cracking import _steel
from earlyage.cracking._case import Case, needed
from earlyage.cracking._method import Worksheet
from earlyage.cracking._methods import internal_factor
from earlyage.cracking._restraints import factors, joint_factor

TRIALS = 10_000
_STRENGTH_SCATTER = 11.3 / 62
_SHRINKAGE_SCATTER = 0.3


@dataclass(frozen=True)
class Trials:
    """One age, with a value for each trial."""

    restrained_microstrain: Array
    capacity_microstrain: Array
    cracks: Mask
    """By this age, or earlier."""
    spacing_mm: Array | None
    width_mm: Array | None
    """Of a crack if one forms. None without bars."""


class _Sampler:
    def __init__(self, seed: int, count: int) -> None:
        self._random, self.ones = np.random.default_rng(seed), np.ones(count)

    def normal(self, mean: float, deviation: float) -> Array:
        """Never below a millionth, since none of these quantities can be negative."""
        return np.maximum(self._random.normal(mean, deviation, len(self.ones)), 1e-6)

    def pert(self, low: float, likely: float, high: float) -> Array:
        shapes = (1 + 4 * side / (high - low) for side in (likely - low, high - likely))
        return low + (high - low) * self._random.beta(next(shapes), next(shapes), len(self.ones))


def trials(case: Case, seed: int = 0, count: int = TRIALS) -> tuple[Trials, Trials | None]:
    """Early, and the long term unless the restraint is internal. It may raise `MissingError`."""
    sampler, concrete = _Sampler(seed, count), case.concrete
    creep, sustained = sampler.pert(0.5, 0.6, 0.7), sampler.normal(0.7, 0.06)
    alpha = case.expansion_microstrain_k * sampler.ones
    if "expansion" in case.assumed:
        alpha = sampler.normal(10.5 if "aggregate" in case.assumed else case.expansion_microstrain_k, 1)
    strength, age = sampler.normal(1, _STRENGTH_SCATTER), sampler.pert(0.7, 1, 1.15)
    scale = strength * sustained / creep * (sampler.pert(0.91, 1, 1.25) if "aggregate" in case.assumed else 1)
    capacities = [
        concrete.capacity_microstrain(days) / SUSTAINED_GAIN * scale * share
        for days, share in ((EARLY_DAYS, age), (MATURE_DAYS, sampler.ones))
    ]
    spacing_mm = _spacing_mm(case, sampler)
    # In place, and at the age of cracking. Table A10.2.
    in_place = strength * sampler.normal(0.9, 0.082) * sustained
    tensile_shares = in_place * sampler.pert(0.54, 1, 1.28), in_place * sampler.pert(0.9, 1, 1.1)

    by_age, cracks = [], np.zeros(count, dtype=bool)
    ages = zip(
        _free_and_held(case, sampler, alpha), capacities, (EARLY_DAYS, MATURE_DAYS), tensile_shares, strict=False
    )
    for held, capacity, days, tensile_share in ages:
        strain = creep * held
        cracks = cracks | (strain > capacity)
        inducing = np.maximum(strain - capacity / 2, 0)
        if case.restraint.kind == "end" and case.bars:
            size = _steel.size_factor(case.thickness_mm, _steel.C660_SIZE_FACTOR)
            tensile = concrete.tensile_mpa(days) * tensile_share
            ratio = _steel.gross_ratio(case.bars, case.thickness_mm)
            inducing = _steel.end_restraint_microstrain(tensile, concrete.modulus_gpa(days), ratio, size)
        width_mm = None if spacing_mm is None else spacing_mm * inducing / 1e6
        by_age.append(Trials(strain, capacity, cracks, spacing_mm, width_mm))
    return by_age[0], by_age[1] if len(by_age) > 1 else None


def _free_and_held(case: Case, sampler: _Sampler, alpha: Array) -> list[Array]:
    """The contraction that is restrained at each age, before creep."""
    concrete, restraint = case.concrete, case.restraint
    if restraint.kind == "internal":
        return [alpha * needed({"assumptions.differential_c": case.differential_c})[0] * internal_factor(case)]
    (t1_c,), nominal = needed({"assumptions.t1_c": case.t1_c}), factors(case, Worksheet(), stiffens=True)
    drop_c = t1_c * sampler.ones if "t1" in case.measured else sampler.normal(t1_c - 0.7, 3.4)
    early = nominal.early * sampler.ones
    if restraint.factor is None and restraint.area_ratio is not None:
        ratios = sampler.normal(restraint.modulus_ratio, 0.05)
        nominal_joint = joint_factor(restraint.area_ratio, restraint.modulus_ratio)
        early *= joint_factor(restraint.area_ratio, ratios) / nominal_joint
    first = concrete.autogenous_microstrain(EARLY_DAYS)
    shrinkages = first, concrete.later_autogenous_microstrain(MATURE_DAYS) - first, case.dried_microstrain()
    shrunk, since, dried = (shrinkage * sampler.normal(1, _SHRINKAGE_SCATTER) for shrinkage in shrinkages)
    t2_c = sampler.pert(10, 15, 20) if "t2" in case.assumed else case.t2_c * sampler.ones
    held = early * (alpha * drop_c + shrunk)
    return [held, held + nominal.later * (alpha * t2_c + since + dried)]


def _spacing_mm(case: Case, sampler: _Sampler) -> Array | None:
    if (bars := case.bars) is None:
        return None
    cover_mm = np.maximum(sampler.pert(bars.cover_mm - 10, bars.cover_mm, bars.cover_mm + 10), 0)
    bond = sampler.pert(_steel.GOOD_BOND, 0.97, _steel.POOR_BOND)
    if case.bond or case.concrete.tests.bond_mpa:
        bond = _steel.bond_factor(case, _steel.POOR_BOND)[0] * sampler.ones
    depth_mm = np.minimum(2.5 * (cover_mm + bars.bar_mm / 2), case.thickness_mm / 2)
    return _steel.crack_spacing_mm(cover_mm, bars.bar_mm, bars.area_mm2_m / (1000 * depth_mm), bond)
