"""Maturity, strength, and what heat has cost."""

SENTENCES = {
    "strength_calibrated": (
        "Strengths are of {specimen}s, from a calibration on {results} results, which it fits within {error_mpa:.1f} "
        "MPa (root mean square). Below {least:,.0f} {unit} it is extrapolated, and no gain is counted beyond "
        "{most:,.0f} {unit}."
    ),
    "strength_estimated": (
        "Strengths are an estimate, not a calibration: the mean {specimen} strength of {strength_class} by EN 1992-1-1 "
        "Eq. 3.2, for cement of class {cement}. Test before relying on them.{caveat}"
    ),
    "estimate_has_own_maturity": " That equation takes its own maturity function, in place of the pour's.",
    "no_strength": "A strength needs strength.results or mix.strength_class.",
    "target_reached": "Every surface had reached {mpa:g} MPa by {at}.",
    "target_never_reached": "The {basis} never reaches the target of {mpa:g} MPa.",
    "target_not_reached": "The least mature surface has not reached {mpa:g} MPa.",
    "target_needs_faces": "The target of {mpa:g} MPa is for the surfaces, and needs readings from every face probe.",
    "peak_means": "A peak of {peak} means {risk} (§A9.3).",
    "ettringite_none": "no risk of delayed ettringite",
    "ettringite_very_low": "a very low risk of delayed ettringite",
    "ettringite_low": "a low risk of delayed ettringite",
    "ettringite_prevented": "no expansion from delayed ettringite, which this much fly ash or ggbs prevents",
    "ettringite_beyond_guidance": "a risk of delayed ettringite above the guide's bands: have it assessed",
    "hot_curing": (
        "Hot curing weakens a core: after a peak of {peak:limit}, cores had {at_28_days:.0f} % of the 28-day cube "
        "strength at 28 days, and {at_a_year:.0f} % at a year (§A9.1.3)."
    ),
    "cooler_peak_costs_less": "This peak should cost less.",
    "core_strength_capped": "No more than the first is counted for the core.",
}
