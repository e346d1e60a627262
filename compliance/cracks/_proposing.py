"""Limits for a pour from what the gauges of earlier ones measured. CIRIA C660 Table 7.2 E and F."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from compliance.cracks._designed import designed, external_factor, restraint_kind
from compliance.cracks._measured import Gauged
from compliance.cracks._results import Proposal, ProposedLimit
from compliance.evidence import no_evidence
from compliance.verdict import resolve_limits
from compliance.wording import TemperatureScale
from earlyage.concrete import CREEP_FACTOR, EARLY_DAYS, max_differential, max_temperature_drop
from earlyage.cracking import Case
from pourdata.pours import LIMIT_KEYS, Pour

# What makes pours alike is Pourwatch's own. The guide asks only for the same restraint, at sufficient scale.
_SIZE_TOLERANCE = 0.1
_LEAST_FACTOR = 0.1
"""The lowest in Table 4.10. Near zero, Eq. 3.4 would allow any temperature."""
_WHERE = "The gauges must have lain where restraint is greatest, and this pour must be held as those were."


class Earlier(NamedTuple):
    pour: Pour
    gauged: Gauged
    has_cooled: bool


def unlike(pour: Pour, earlier: Earlier) -> str | None:
    """Why an earlier pour's restraint cannot stand for this one's."""
    other = earlier.pour
    own, theirs = pour.element, other.element

    def differs(one: float | None, another: float | None) -> bool:
        return (one is None) != (another is None) or abs((one or 1) / (another or 1) - 1) > _SIZE_TOLERANCE

    def setting(one: Pour) -> dict[str, Any]:
        return one.restraint.model_dump(exclude={"kind", "factor", "long_term_factor", "above_joint_m"})

    causes = {
        "it is simulated": other.simulated and not pour.simulated,
        "it has not been seen to cool": not earlier.has_cooled,
        "a gauge's restraint was not between 0 and 1": earlier.gauged.disbelieved,
        f"it is a {theirs.kind}": theirs.kind != own.kind,
        "it is restrained in another way": restraint_kind(other) != restraint_kind(pour)
        or setting(other) != setting(pour),
        "its thickness differs": differs(own.thickness_mm, theirs.thickness_mm),
        "its length differs": differs(own.length_m, theirs.length_m),
        "its height or breadth differs": differs(own.height_m, theirs.height_m),
    }
    return next((text for text, holds in causes.items() if holds), None)


def propose(pour: Pour, earlier: Sequence[Earlier]) -> Proposal:
    notes = [f"{one.pour.name} is not used: {why}." for one in earlier if (why := unlike(pour, one))]
    like = [one for one in earlier if unlike(pour, one) is None]
    if not like:
        return Proposal(limits={}, notes=notes)
    if (design := designed(pour)) is None:
        return Proposal(limits={}, notes=[*notes, "Limits cannot be proposed without mix.strength_class."])
    case, factor = design.case, None
    found = [one.gauged.factor + one.gauged.uncertainty for one in like if one.gauged.factor is not None]
    if found and case.restraint.kind != "internal":
        factor = min(max(_rounded_up(max(found), 100), _LEAST_FACTOR), 1)
    of_the_mix = [one.gauged for one in like if _mix_of(one.pour) == _mix_of(pour)]
    expansions = [one.expansion_microstrain_k for one in of_the_mix if one.expansion_microstrain_k]
    expansion = min(_rounded_up(max(expansions), 10), 20) if expansions else None
    limits = _limits(pour, case, factor, expansion)
    if not limits:
        return Proposal(limits={}, notes=[*notes, "The earlier pours' gauges give no reason to change a limit."])
    notes += [f"A gauge in {one.pour.name} recorded a crack." for one in like if one.gauged.has_cracked]
    return Proposal(
        limits=limits,
        restraint_factor=factor,
        expansion_microstrain_k=expansion,
        from_pours=[one.pour.name for one in like],
        notes=[*notes, *([_WHERE] if factor else [])],
    )


def changes_for(pour: Pour, proposal: Proposal, rules: Sequence[str]) -> dict[str, Any]:
    """A merge patch. The measured values go in too, so that they are not counted again by the next proposal."""
    limits: dict[str, Any] = {}
    for rule in rules:
        stated = pour.limits.stated(rule)
        if stated is None or stated.steps:  # a derived limit follows by itself
            scale = _scale(pour, rule)
            value = proposal.limits[rule].proposed_c / scale.to_celsius(1)
            limits[LIMIT_KEYS[rule][0].format(scale.unit.lower())] = round(value, 1)
    revised = f"revised from measurements on {', '.join(proposal.from_pours)} (CIRIA C660 Table 7.2 E and F)"
    source = f"{pour.limits.source[:800]}; {revised}" if pour.limits.source else revised[0].upper() + revised[1:]
    measured = {
        ("restraint", "factor"): proposal.restraint_factor,
        ("mix", "expansion_microstrain_k"): proposal.expansion_microstrain_k,
    }
    return {"limits": limits | {"source": source[:2000]}} | {
        table: {key: value} for (table, key), value in measured.items() if value is not None
    }


def _limits(pour: Pour, case: Case, factor: float | None, expansion: float | None) -> dict[str, ProposedLimit]:
    """Each is the greater of the limit that avoids cracks, and the one that allows the strain that the design did."""
    concrete, was, was_factor = case.concrete, case.expansion_microstrain_k, external_factor(case)
    alpha, current = expansion or was, resolve_limits(no_evidence(pour))
    capacity, shrunk = concrete.capacity_microstrain(EARLY_DAYS), concrete.autogenous_microstrain(EARLY_DAYS)

    def fixed(rule: str) -> float | None:
        stated = pour.limits.stated(rule)
        return float(current[rule].values_c[0]) if stated and len(stated.steps) == 1 else None

    options: dict[str, Mapping[str, float]] = {}
    for rule in ("temperature_drop", "adjacent_mean") if factor else ():
        assert factor
        if rule == "adjacent_mean" and fixed(rule) is None:
            continue
        given = f"R = {factor:g} and αc = {alpha:g}"
        own = {
            f"It avoids early cracks, with {given} (Eq. 3.4).": max_temperature_drop(capacity, alpha, factor, shrunk)
        }
        allowed_c = fixed(rule) if rule in current else pour.assumptions.t1_c
        if allowed_c and was_factor:
            strain = CREEP_FACTOR * was_factor * (was * allowed_c + shrunk)
            text = f"With {given}, it allows the {strain:.0f} µε that the design did with {was_factor:.2f} and {was:g}."
            own[text] = max_temperature_drop(strain, alpha, factor, shrunk)
        options[rule] = own
    if expansion and "differential" in current:
        own = {f"It avoids surface cracks, with αc = {alpha:g} (Eq. 3.8).": max_differential(capacity, alpha)}
        if allowed_c := fixed("differential"):
            own[f"With αc = {alpha:g}, it allows the strain that the design did with {was:g}."] = (
                allowed_c * was / alpha
            )
        options["differential"] = own

    found = {}
    for rule, each in options.items():
        stated, (basis, value_c) = pour.limits.stated(rule), max(each.items(), key=lambda one: one[1])
        if stated and len(stated.steps) > 1:  # its steps are the contract's own
            continue
        if stated is None or stated.steps:
            scale = _scale(pour, rule)
            value_c = scale.to_celsius(math.floor(10 * value_c / scale.to_celsius(1) + 1e-6) / 10)
        current_c = float(current[rule].values_c[0]) if stated else None
        if value_c > 0 and (current_c is None or abs(value_c - current_c) >= 0.1):
            found[rule] = ProposedLimit(current_c=current_c, proposed_c=value_c, basis=basis)
    return found


def _scale(pour: Pour, rule: str) -> TemperatureScale:
    stated = pour.limits.stated(rule)
    return TemperatureScale(stated.unit if stated else pour.limits.unit, is_difference=True)


def _mix_of(pour: Pour) -> tuple[object, ...]:
    return pour.mix.strength_class, pour.mix.aggregate, pour.mix.sand


def _rounded_up(value: float, parts: int) -> float:
    return math.ceil(value * parts - 1e-6) / parts
