"""Limits for a pour from what the gauges of earlier ones measured. CIRIA C660 Table 7.2 E and F."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from compliance.cracks._designed import designed, external_factor, restraint_kind
from compliance.cracks._measured import Gauged
from compliance.cracks._results import Proposal, ProposedLimit
from compliance.evidence import no_evidence
from compliance.verdict import resolve_limits
from compliance.wording import Fact, TemperatureScale, capitalised, wording_of
from earlyage.concrete import CREEP_FACTOR, EARLY_DAYS, max_differential, max_temperature_drop
from earlyage.cracking import Case
from pourdata.pours import LIMIT_KEYS, Pour
from pourdata.quantities import Dimension, expansivity

# What makes pours alike is Pourwatch's own. The guide asks only for the same restraint, at sufficient scale.
_SIZE_TOLERANCE = 0.1
_LEAST_FACTOR = 0.1
"""The lowest in Table 4.10. Near zero, Eq. 3.4 would allow any temperature."""


class Earlier(NamedTuple):
    pour: Pour
    gauged: Gauged
    has_cooled: bool


def unlike(pour: Pour, earlier: Earlier) -> Fact | None:
    """Why an earlier pour's restraint cannot stand for this one's."""
    own, theirs = pour.element, earlier.pour.element

    def differs(size: float | None, theirs: float | None) -> bool:
        return (size is None) != (theirs is None) or abs((size or 1) / (theirs or 1) - 1) > _SIZE_TOLERANCE

    def holding(held: Pour) -> tuple[str, dict[str, Any]]:
        geometry = held.restraint.model_dump(exclude={"kind", "factor", "long_term_factor", "above_joint_m"})
        return restraint_kind(held), geometry

    causes = {
        Fact("is_simulated"): earlier.pour.simulated and not pour.simulated,
        Fact("has_not_cooled"): not earlier.has_cooled,
        Fact("gauge_disbelieved"): earlier.gauged.disbelieved,
        Fact("other_element", kind=theirs.kind): theirs.kind != own.kind,
        Fact("other_restraint"): holding(earlier.pour) != holding(pour),
        Fact("other_thickness"): differs(own.thickness_mm, theirs.thickness_mm),
        Fact("other_length"): differs(own.length_m, theirs.length_m),
        Fact("other_height"): differs(own.height_m, theirs.height_m),
    }
    return next((cause for cause, holds in causes.items() if holds), None)


def propose(pour: Pour, earlier: Sequence[Earlier]) -> Proposal:
    wording, like = wording_of(pour), [before for before in earlier if unlike(pour, before) is None]
    notes = [
        Fact("pour_not_used", pour=before.pour.name, why=why) for before in earlier if (why := unlike(pour, before))
    ]
    if not like:
        return Proposal(limits={}, notes=wording.lines(notes))
    if (design := designed(pour)) is None:
        return Proposal(limits={}, notes=wording.lines([*notes, Fact("proposal_needs_strength")]))
    case, factor, gauges = design.case, None, [before.gauged for before in like]
    highest = [gauged.factor + gauged.uncertainty for gauged in gauges if gauged.factor is not None]
    if highest and case.restraint.kind != "internal":
        factor = min(max(_rounded_up(max(highest), 100), _LEAST_FACTOR), 1)
    of_the_mix = [before.gauged for before in like if _mix_of(before.pour) == _mix_of(pour)]
    expansions = [gauged.expansion_microstrain_k for gauged in of_the_mix if gauged.expansion_microstrain_k]
    expansion = min(_rounded_up(max(expansions), 10), 20) if expansions else None
    limits = _limits(pour, case, factor, expansion)
    if not limits:
        return Proposal(limits={}, notes=wording.lines([*notes, Fact("nothing_to_propose")]))
    notes += [Fact("earlier_pour_cracked", pour=before.pour.name) for before in like if before.gauged.has_cracked]
    return Proposal(
        limits=limits,
        restraint_factor=factor,
        expansion_microstrain_k=expansion,
        from_pours=[before.pour.name for before in like],
        notes=wording.lines([*notes, Fact("gauges_must_be_placed")] if factor else notes),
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
    revised = wording_of(pour).say(Fact("limits_revised", pours=tuple(proposal.from_pours)))
    source = f"{pour.limits.source[:800]}; {revised}" if pour.limits.source else capitalised(revised)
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

    options: dict[str, Mapping[Fact, float]] = {}
    for rule in ("temperature_drop", "adjacent_mean") if factor else ():
        assert factor
        if rule == "adjacent_mean" and fixed(rule) is None:
            continue
        given = Fact("with_measured", factor=factor, expansion=expansivity(alpha))
        own = {Fact("avoids_early_cracks", given=given): max_temperature_drop(capacity, alpha, factor, shrunk)}
        allowed_c = fixed(rule) if rule in current else pour.assumptions.t1_c
        if allowed_c and was_factor:
            strain = CREEP_FACTOR * was_factor * (was * allowed_c + shrunk)
            as_designed = Fact(
                "allows_design_strain", given=given, strain=strain, factor=was_factor, expansion=expansivity(was)
            )
            own[as_designed] = max_temperature_drop(strain, alpha, factor, shrunk)
        options[rule] = own
    if expansion and "differential" in current:
        own = {Fact("avoids_surface_cracks", expansion=expansivity(alpha)): max_differential(capacity, alpha)}
        if allowed_c := fixed("differential"):
            as_designed = Fact("allows_design_surface_strain", expansion=expansivity(alpha), was=expansivity(was))
            own[as_designed] = allowed_c * was / alpha
        options["differential"] = own

    proposed = {}
    for rule, each in options.items():
        stated, (basis, value_c) = pour.limits.stated(rule), max(each.items(), key=lambda option: option[1])
        if stated and len(stated.steps) > 1:  # its steps are the contract's own
            continue
        if stated is None or stated.steps:
            scale = _scale(pour, rule)
            value_c = scale.to_celsius(math.floor(10 * value_c / scale.to_celsius(1) + 1e-6) / 10)
        current_c = float(current[rule].values_c[0]) if stated else None
        if value_c > 0 and (current_c is None or abs(value_c - current_c) >= 0.1):
            proposed[rule] = ProposedLimit(current_c=current_c, proposed_c=value_c, basis=wording_of(pour).say(basis))
    return proposed


def _scale(pour: Pour, rule: str) -> TemperatureScale:
    stated = pour.limits.stated(rule)
    return TemperatureScale(stated.unit if stated else pour.limits.unit, Dimension.DIFFERENCE)


def _mix_of(pour: Pour) -> tuple[object, ...]:
    return pour.mix.strength_class, pour.mix.aggregate, pour.mix.sand


def _rounded_up(value: float, parts: int) -> float:
    return math.ceil(value * parts - 1e-6) / parts
