"""The properties of a pour's concrete, each with where it came from."""

from dataclasses import dataclass

from earlyage.concrete import AGGREGATES, EARLY_DAYS, UNKNOWN_AGGREGATE, Aggregate, Hardened, Tests, binder_factor
from pourdata.pours import Mix, Pour


@dataclass(frozen=True)
class Property:
    value: float
    label: str
    source: str | None = None
    """None when the pour states the value."""

    def __str__(self) -> str:
        return f"{self.label.format(f'{self.value:.4g}')} ({self.source or 'stated for the mix'})"

    @property
    def assumptions(self) -> list[str]:
        return [f"{self}."] if self.source else []


def _aggregate(mix: Mix) -> Aggregate:
    return AGGREGATES[mix.aggregate] if mix.aggregate else UNKNOWN_AGGREGATE


def _for(mix: Mix) -> str:
    return f"for {(mix.aggregate or 'an unknown aggregate').replace('_', ' ')}"


def expansion_of(mix: Mix) -> Property:
    label = "Thermal expansion αc = {} µε/°C"
    if mix.expansion_microstrain_k is not None:
        return Property(mix.expansion_microstrain_k, label)
    return Property(_aggregate(mix).expansion_microstrain_k, label, f"§4.5, {_for(mix)}")


def hardened_concrete(pour: Pour) -> Hardened | None:
    """None with neither a class nor a tested strength. The guide's tables are for cement of class N."""
    mix, basis = pour.mix, pour.cracking.autogenous
    if mix.strengths_mpa is None and mix.measured.cylinder_mpa is None:
        return None
    return Hardened(
        mix.strengths_mpa,
        _aggregate(mix),
        pour.strength.cement_class or "n",
        Tests(**mix.measured.model_dump(), early_capacity_microstrain=mix.strain_capacity_microstrain),
        1 if basis == "code" else binder_factor(mix.ggbs_percent, mix.fly_ash_percent, mix.silica_fume_percent),
        mix.water_kg_m3 / mix.binder_kg_m3 if basis == "water" and mix.water_kg_m3 and mix.binder_kg_m3 else None,
    )


def capacity_of(pour: Pour) -> Property | None:
    """At three days, under sustained load."""
    mix, concrete, label = pour.mix, hardened_concrete(pour), "Tensile strain capacity εctu = {} µε"
    if mix.strain_capacity_microstrain is not None:
        return Property(mix.strain_capacity_microstrain, label)
    if concrete is None:
        return None
    source = f"Table 4.11 at three days, {_for(mix)} and {mix.strength_class}"
    source = source if concrete.capacity_is_tabulated else "§4.8, as 1.23 fctm / Ecm at three days"
    return Property(concrete.capacity_microstrain(EARLY_DAYS), label, source)


def autogenous_source(pour: Pour, by_code: str = "Eqs. 4.1 to 4.3") -> str:
    if pour.mix.measured.early_autogenous_microstrain is not None:
        return "from the measured value"
    return {"code": by_code, "binder": f"{by_code}, and §A4.4", "water": "Eq. A4.6 and §A4.4"}[pour.cracking.autogenous]


def conductivity_of(mix: Mix) -> Property:
    label = "Thermal conductivity {} W/m K"
    if mix.conductivity_w_mk is not None:
        return Property(mix.conductivity_w_mk, label)
    tabulated = _aggregate(mix).conductivity_w_mk
    if tabulated is None:
        return Property(1.0, label, "the low end of §A2.4.1, since Table A2.2 has no lightweight concrete")
    if mix.sand == "same" and (own := _aggregate(mix).own_sand_conductivity_w_mk):
        return Property(own, label, f"Table A2.2, {_for(mix)} with its own sand")
    return Property(tabulated, label, f"Table A2.2, {_for(mix)}" if mix.aggregate else _for(mix))
