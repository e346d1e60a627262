"""CIRIA C766 (2018), as El Khoury et al. (2023) give it in their §1 and Table 1."""

from earlyage.concrete import EARLY_DAYS, MATURE_DAYS
from earlyage.cracking import _steel
from earlyage.cracking._case import Case
from earlyage.cracking._method import EARLY, LONG_TERM, Method, Stage, Worksheet
from earlyage.cracking._methods._c660 import less_half_the_capacity
from earlyage.cracking._restraints import factors

_EARLY_CREEP, _LATE_CREEP = 0.65, 0.5
_EARLY_GAIN, _LATE_GAIN = 1.08, 1.40


def stages(case: Case, sheet: Worksheet) -> tuple[Stage, Stage]:
    concrete, thermal = case.concrete, case.thermal_microstrain
    # With no length, the factor at the joint stands in, which is the greater.
    restraint = factors(case, sheet, 0.1 * case.length_m if case.length_m and case.height_m else 0, stiffens=True)
    first, seasonal, dried = (
        concrete.autogenous_microstrain(EARLY_DAYS),
        case.seasonal_microstrain,
        case.dried_microstrain(),
    )
    since = concrete.later_autogenous_microstrain(MATURE_DAYS) - first
    strain = _EARLY_CREEP * (thermal + first) * restraint.early
    early = sheet.strained(
        EARLY,
        f"Kc1 (αc T1 + εca) R1 = {_EARLY_CREEP} × ({thermal:.0f} + {first:.0f}) × {restraint.early:.2f}",
        strain,
        _EARLY_GAIN * concrete.rapid_capacity_microstrain(EARLY_DAYS),
        f"{_EARLY_GAIN} fctm / Ecm at 3 days",
    )
    long_term = sheet.strained(
        LONG_TERM,
        f"εr,early + [Kc1 (Δεca + αc T2) + Kc2 εcd] R2 = {strain:.0f} + [{_EARLY_CREEP} × ({since:.0f} + "
        f"{seasonal:.0f}) + {_LATE_CREEP} × {dried:.0f}] × {restraint.later:.2f}",
        strain + (_EARLY_CREEP * (since + seasonal) + _LATE_CREEP * dried) * restraint.later,
        _LATE_GAIN * concrete.rapid_capacity_microstrain(MATURE_DAYS),
        f"{_LATE_GAIN:.2f} fctm / Ecm at 28 days",
    )
    is_poor = case.thickness_mm > 300 and case.bars is not None and case.bars.cover_mm < 50
    spacing_mm = _steel.usual_spacing(case, sheet, _steel.POOR_BOND if is_poor else _steel.GOOD_BOND)

    def at(age: str, days: float, stage: Stage, factor: float) -> Stage:
        reductions = {
            "kRedge": 1 - 0.5 * factor,
            "k": _steel.size_factor(case.thickness_mm, _steel.EN1992_SIZE_FACTOR),
            "0.7": 0.7,
        }
        stage = _steel.with_minimum(case, sheet, age, stage, reductions, concrete.tensile_mpa(days))
        return less_half_the_capacity(sheet, age, stage, spacing_mm)

    return at(EARLY, EARLY_DAYS, early, restraint.early), at(LONG_TERM, MATURE_DAYS, long_term, restraint.later)


METHOD = Method(
    title="CIRIA C766",
    source="CIRIA C766, 2018, as given by El Khoury et al., 2023, doi:10.1016/j.istruc.2023.06.087, Table 1",
    kinds=("edge",),
    stages=stages,
)
