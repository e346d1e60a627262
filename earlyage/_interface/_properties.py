"""The properties of normal-weight concrete at an age, to EN 1992-1-1:2004. Contraction is positive."""

from collections.abc import Callable

from earlyage._interface._arguments import Arguments, Numbers, Result, choice
from earlyage.concrete import (
    AGGREGATES,
    CEMENT_CLASSES,
    MATURE_DAYS,
    MEAN_MARGINS_MPA,
    UNKNOWN_AGGREGATE,
    Aggregate,
    Drying,
    Hardened,
    Tests,
    en1992_autogenous,
    en1992_creep,
    en1992_drying,
)

_MEAN_MARGIN_MPA = MEAN_MARGINS_MPA["cylinder"]


def compressive_strength(
    characteristic_mpa: Numbers, days: Numbers = MATURE_DAYS, *, cement_class: str = "n"
) -> Result:
    """The mean cylinder strength at an age: fcm(t) = βcc(t) (fck + 8).

    Args:
        characteristic_mpa: fck, the characteristic cylinder strength: 30 for class C30/37.
        days: The age, or the equivalent age at 20 °C.
        cement_class: `s`, `n` or `r`, for slow, normal or rapid hardening.

    Returns:
        fcm(t) in MPa.

    Raises:
        ValueError: fck is outside 8 to 100 MPa, the age is negative, or the cement's class is not known.

    Source:
        EN 1992-1-1:2004, Table 3.1 and Eqs. 3.1 and 3.2.
    """
    return _at_age(Hardened.compressive_mpa, characteristic_mpa, days, cement_class)


def tensile_strength(characteristic_mpa: Numbers, days: Numbers = MATURE_DAYS, *, cement_class: str = "n") -> Result:
    """The mean axial tensile strength at an age.

    Args:
        characteristic_mpa: fck, the characteristic cylinder strength: 30 for class C30/37.
        days: The age, or the equivalent age at 20 °C.
        cement_class: `s`, `n` or `r`, for slow, normal or rapid hardening.

    Returns:
        fctm(t) in MPa.

    Raises:
        ValueError: fck is outside 8 to 100 MPa, the age is negative, or the cement's class is not known.

    Source:
        EN 1992-1-1:2004, Table 3.1 and Eq. 3.4.
    """
    return _at_age(Hardened.tensile_mpa, characteristic_mpa, days, cement_class)


def elastic_modulus(
    characteristic_mpa: Numbers, days: Numbers = MATURE_DAYS, *, cement_class: str = "n", aggregate: str | None = None
) -> Result:
    """The secant modulus of elasticity at an age.

    Args:
        characteristic_mpa: fck, the characteristic cylinder strength: 30 for class C30/37.
        days: The age, or the equivalent age at 20 °C.
        cement_class: `s`, `n` or `r`, for slow, normal or rapid hardening.
        aggregate: As in a pour file; else quartzite. The code scales the modulus for `basalt`, `limestone` and
            `sandstone`. The factors for the others are those that CIRIA C660 Table 4.11 implies.

    Returns:
        Ecm(t) in GPa.

    Raises:
        ValueError: fck is outside 8 to 100 MPa, the age is negative, or the cement or aggregate is not known.

    Source:
        EN 1992-1-1:2004, §3.1.3, Table 3.1 and Eq. 3.5.
    """
    return _at_age(Hardened.modulus_gpa, characteristic_mpa, days, cement_class, aggregate)


def autogenous_shrinkage(characteristic_mpa: Numbers, days: Numbers) -> Result:
    """The shrinkage of sealed concrete by an age: εca(t) = 2.5 (fck − 10) (1 − exp(−0.2 √t)).

    Args:
        characteristic_mpa: fck, the characteristic cylinder strength: 30 for class C30/37.
        days: The age, or the equivalent age at 20 °C.

    Returns:
        εca(t) in µε, with contraction positive.

    Raises:
        ValueError: fck is outside 8 to 100 MPa, or the age is negative.

    Source:
        EN 1992-1-1:2004, Eqs. 3.11 to 3.13.
    """
    return Arguments(characteristic_mpa=characteristic_mpa, days=days).each(en1992_autogenous)


def drying_shrinkage(
    characteristic_mpa: Numbers,
    days: Numbers,
    *,
    humidity_percent: Numbers,
    notional_mm: Numbers,
    from_days: Numbers = 0,
    cement_class: str = "n",
) -> Result:
    """The shrinkage from drying by an age.

    Args:
        characteristic_mpa: fck, the characteristic cylinder strength: 30 for class C30/37.
        days: The age.
        humidity_percent: The relative humidity of the air, from 20 to 100.
        notional_mm: h0 = 2 Ac / u: the thickness if both faces dry, and twice that if one does.
        from_days: The age at which curing ends and drying begins.
        cement_class: `s`, `n` or `r`, for slow, normal or rapid hardening.

    Returns:
        εcd(t) in µε, with contraction positive. It is 0 until drying begins.

    Raises:
        ValueError: fck or the humidity is out of range, an age is negative, or the cement's class is not known.

    Source:
        EN 1992-1-1:2004, Eqs. 3.9, 3.10, B.11 and B.12, and Table 3.3.
    """
    cement = choice("cement_class", cement_class, CEMENT_CLASSES)

    def shrinkage(characteristic_mpa: float, days: float, **drying: float) -> float:
        return en1992_drying(characteristic_mpa + _MEAN_MARGIN_MPA, cement, Drying(**drying), days)

    given = Arguments(
        characteristic_mpa=characteristic_mpa,
        days=days,
        humidity_percent=humidity_percent,
        notional_mm=notional_mm,
        from_days=from_days,
    )
    return given.each(shrinkage)


def creep_coefficient(
    characteristic_mpa: Numbers,
    days: Numbers,
    *,
    loaded_days: Numbers,
    humidity_percent: Numbers,
    notional_mm: Numbers,
    cement_class: str = "n",
) -> Result:
    """The creep by an age over the elastic strain, under a stress low enough for creep to be linear.

    Args:
        characteristic_mpa: fck, the characteristic cylinder strength: 30 for class C30/37.
        days: The age.
        loaded_days: t0, the age at loading.
        humidity_percent: The relative humidity of the air, from 20 to 100.
        notional_mm: h0 = 2 Ac / u: the thickness if both faces dry, and twice that if one does.
        cement_class: `s`, `n` or `r`, for slow, normal or rapid hardening.

    Returns:
        φ(t, t0). It is 0 until the load comes on.

    Raises:
        ValueError: fck or the humidity is out of range, t0 is not positive, or the cement's class is not known.

    Source:
        EN 1992-1-1:2004, Eqs. B.1 to B.9.
    """
    cement = choice("cement_class", cement_class, CEMENT_CLASSES)

    def creep(characteristic_mpa: float, days: float, loaded_days: float, **drying: float) -> float:
        return en1992_creep(characteristic_mpa + _MEAN_MARGIN_MPA, cement, Drying(**drying), loaded_days, days)

    given = Arguments(
        characteristic_mpa=characteristic_mpa,
        days=days,
        loaded_days=loaded_days,
        humidity_percent=humidity_percent,
        notional_mm=notional_mm,
    )
    return given.each(creep)


def named_aggregate(aggregate: str | None) -> Aggregate:
    return UNKNOWN_AGGREGATE if aggregate is None else AGGREGATES[choice("aggregate", aggregate, AGGREGATES)]


def _at_age(
    law: Callable[[Hardened, float], float],
    characteristic_mpa: Numbers,
    days: Numbers,
    cement_class: str,
    aggregate: str | None = None,
) -> Result:
    cement, rock = choice("cement_class", cement_class, CEMENT_CLASSES), named_aggregate(aggregate)

    def value(characteristic_mpa: float, days: float) -> float:
        strength = Tests(cylinder_mpa=characteristic_mpa + _MEAN_MARGIN_MPA)
        return law(Hardened(None, rock, cement, strength), days)

    return Arguments(characteristic_mpa=characteristic_mpa, days=days).each(value)
