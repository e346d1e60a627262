"""A pour's maturity and strength, and what its heat has cost it. None of this decides a verdict."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np
from pydantic import Field

from compliance.evidence import Evidence, Matured, cement_class, least_mature_surface, matured
from compliance.verdict import RULES, Result, Rounded
from compliance.wording import scales, when
from earlyage.arrays import Array
from earlyage.concrete import MEAN_MARGINS_MPA, Maturity, age_factor, en1992, ettringite_band, hot_cured_shares
from pourdata.instants import moment
from pourdata.pours import Pour

_ETTRINGITE = {
    "none": "no risk of delayed ettringite",
    "very_low": "a very low risk of delayed ettringite",
    "low": "a low risk of delayed ettringite",
    "prevented": "no expansion from delayed ettringite, which this much fly ash or ggbs prevents",
    "beyond_guidance": "a risk of delayed ettringite above the guide's bands: have it assessed",
}


class Place(Result):
    station: str
    place: Literal["core", "face_a", "face_b"]
    at: datetime
    maturity: Rounded
    strength_mpa: Rounded | None


class HeatEffects(Result):
    """CIRIA C660 Appendix A9."""

    peak_c: Rounded
    ettringite: Literal["none", "very_low", "low", "prevented", "beyond_guidance"]
    core_strength_share_28_days: float | None = Field(
        description="Of the 28-day cube's, after a peak of 60 °C or more."
    )
    core_strength_share_one_year: float | None
    text: str


class Hardening(Result):
    function: str
    unit: str = Field(description="Of `maturity`.")
    basis: Literal["calibration", "estimate"] | None = Field(description="None when nothing gives a strength.")
    basis_text: str
    places: list[Place]
    target_mpa: float | None
    target_reached_at: datetime | None = Field(description="By the least mature surface.")
    target_text: str | None
    heat_effects: HeatEffects | None

    @property
    def findings(self) -> list[str]:
        return ([self.target_text] if self.target_text else []) + (
            [self.heat_effects.text] if self.heat_effects else []
        )


@dataclass(frozen=True)
class StrengthLaw:
    function: Maturity
    basis: Literal["calibration", "estimate"] | None
    text: str
    strength_mpa: Callable[[Array], Array] | None


def strength_law(pour: Pour) -> StrengthLaw:
    stated = pour.strength
    if curve := stated.curve:
        function = stated.maturity
        text = (
            f"Strengths are of {stated.specimen}s, from a calibration on {len(stated.results)} results, which it fits "
            f"within {curve.error_mpa:.1f} MPa (root mean square). Below {curve.tested[0]:,.0f} {function.unit} it is "
            f"extrapolated, and no gain is counted beyond {curve.tested[1]:,.0f} {function.unit}."
        )
        return StrengthLaw(function, "calibration", text, curve.at)
    if pour.mix.strengths_mpa is None:
        return StrengthLaw(stated.maturity, None, "A strength needs strength.results or mix.strength_class.", None)
    mean_mpa = pour.mix.strengths_mpa[stated.specimen == "cube"] + MEAN_MARGINS_MPA[stated.specimen]
    cement = cement_class(pour)
    text = (
        "Strengths are an estimate, not a calibration: "
        f"the mean {stated.specimen} strength of {pour.mix.strength_class} "
        f"by EN 1992-1-1 Eq. 3.2, for cement of class {cement.upper()}. Test before relying on them."
    )
    if stated.function != "en1992":
        text += " That equation takes its own maturity function, in place of the pour's."
    return StrengthLaw(en1992(), "estimate", text, lambda age: mean_mpa * age_factor(np.minimum(age, 28 * 24), cement))


def hardening(evidence: Evidence) -> Hardening:
    pour, law = evidence.pour, strength_law(evidence.pour)
    found = matured(evidence, law.function)
    peak_c = worst_measured(evidence, "peak")
    effects = None if peak_c is None else heat_effects(pour, peak_c)
    places = [
        _place(pour, one, law, effects)
        for one in sorted(found, key=lambda one: (one.station, one.place))
        if len(one.maturity.times)
    ]
    target, reached_at, text = pour.strength.target_mpa, None, None
    if target and law.strength_mpa:
        least = least_mature_surface(found)
        strong = np.flatnonzero(law.strength_mpa(least.values) >= target)
        if len(strong):
            reached_at = moment(int(least.times[strong[0]]), pour.zone)
            text = f"Every surface had reached {target:g} MPa by {when(reached_at)}."
        elif law.strength_mpa(np.array([np.inf]))[0] < target:
            text = f"The {law.basis} never reaches the target of {target:g} MPa."
        elif len(least.times):
            text = f"The least mature surface has not reached {target:g} MPa."
        else:
            text = f"The target of {target:g} MPa is for the surfaces, and needs readings from every face probe."
    return Hardening(
        function=law.function.name,
        unit=law.function.unit,
        basis=law.basis,
        basis_text=law.text,
        places=places,
        target_mpa=target,
        target_reached_at=reached_at,
        target_text=text,
        heat_effects=effects,
    )


def _place(pour: Pour, one: Matured, law: StrengthLaw, effects: HeatEffects | None) -> Place:
    maturity, strength_mpa = one.maturity.values[-1], None
    if law.strength_mpa:
        strength_mpa, at_28_days = law.strength_mpa(np.array([maturity, 28 * 24 * law.function.rate(np.array(20.0))]))
        if one.place == "core" and effects and effects.core_strength_share_28_days:
            strength_mpa = min(strength_mpa, effects.core_strength_share_28_days * at_28_days)
    at = moment(int(one.maturity.times[-1]), pour.zone)
    return Place.model_validate(
        {"station": one.station, "place": one.place, "at": at, "maturity": maturity, "strength_mpa": strength_mpa}
    )


def worst_measured(evidence: Evidence, rule: str) -> float | None:
    """A rule's highest value so far, whether or not the pour gives it a limit."""
    values = np.concatenate([[np.nan], *(trace.values for trace in RULES[rule].measure(evidence).traces)])
    return float(np.nanmax(values)) if np.isfinite(values).any() else None


def heat_effects(pour: Pour, peak_c: float) -> HeatEffects:
    mix, level = pour.mix, scales(pour)[0]
    band = ettringite_band(peak_c, mix.ggbs_percent, mix.fly_ash_percent)
    text = f"A peak of {level.text(peak_c)} means {_ETTRINGITE[band]} (§A9.3)."
    shares = hot_cured_shares(mix.ggbs_percent, mix.fly_ash_percent, mix.limestone_percent)
    if shares and peak_c > 40:
        text += (
            f" Hot curing weakens a core: after a peak of {level.limit_text(60)}, cores had "
            f"{100 * shares[0]:.0f} % of the 28-day cube "
            f"strength at 28 days, and {100 * shares[1]:.0f} % at a year (§A9.1.3)."
        )
        text += " This peak should cost less." if peak_c < 60 else " No more than the first is counted for the core."
    at_28_days, at_a_year = shares if shares and peak_c >= 60 else (None, None)
    return HeatEffects.model_validate(
        {
            "peak_c": peak_c,
            "ettringite": band,
            "core_strength_share_28_days": at_28_days,
            "core_strength_share_one_year": at_a_year,
            "text": text,
        }
    )
