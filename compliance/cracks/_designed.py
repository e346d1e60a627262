"""A pour as its designer has it: what is stated, and else what is predicted or usual."""

from dataclasses import dataclass
from functools import lru_cache
from typing import cast

import numpy as np

from compliance.concrete import covers_of, expansion_of, hardened_concrete, uncovered_spells
from compliance.cracks._results import Input
from compliance.forecast import Prediction, concrete_of, usual_prediction
from earlyage.concrete import INTERNAL_RESTRAINT, Drying
from earlyage.cracking import (
    FRICTION,
    SLAB_SHARES,
    TABULATED,
    Bars,
    Case,
    Cycle,
    Kind,
    MissingError,
    Restraint,
    Worksheet,
    cycle_of,
    durable_width_mm,
    factors,
    internal_factor,
    sealing_width_mm,
)
from pourdata.errors import InputError
from pourdata.pours import Pour

_T2_C = {"summer": 20.0, "winter": 10.0}  # §4.3
_YIELD_MPA = 500.0  # §3.3.3
STATED = "Stated"


@dataclass(frozen=True)
class Basis:
    case: Case
    inputs: dict[str, Input]
    assumptions: list[str]
    warnings: list[str]


def designed(pour: Pour) -> Basis | None:
    """None if nothing gives the concrete's strength. It is remembered, since a page asks every few seconds."""
    return _remembered(pour.model_dump_json(exclude_unset=True))


def restraint_kind(pour: Pour) -> Kind:
    stated = pour.restraint
    if stated.states("kind"):
        return stated.kind
    is_held = pour.element.kind == "wall" or stated.factor is not None
    return cast(Kind, stated.implied_kind or ("edge" if is_held else "internal"))


def allowable(pour: Pour, kind: Kind) -> tuple[float, str]:
    """The width in mm, and its source. Tightness concerns cracks that go through, except in class 3."""
    stated = pour.cracking
    if stated.allowable_mm is not None:
        return stated.allowable_mm, "stated"
    width_mm, tightness = (
        durable_width_mm(is_prestressed=stated.prestressed),
        f"tightness class {stated.tightness_class:g}",
    )
    if stated.tightness_class == 3 or (stated.tightness_class == 2 and kind != "internal"):
        return 0, f"C660 Table 2.3, where {tightness} allows no such crack without a liner or prestress"
    if stated.tightness_class == 1 and kind != "internal":
        sealing_mm = sealing_width_mm(stated.water_head_m or 0, pour.element.thickness_mm)
        return min(width_mm, sealing_mm), f"C660 Table 2.3, for {tightness} under {stated.water_head_m:g} m of water"
    exposure = f"exposure {stated.exposure.upper()}" if stated.exposure else "any exposure"
    return width_mm, f"C660 Table 2.2, for {exposure}{' with bonded tendons' * stated.prestressed}"


def external_factor(case: Case) -> float | None:
    """R1, as C660 takes it."""
    try:
        return None if case.restraint.kind == "internal" else factors(case, Worksheet()).early
    except MissingError:
        return None


@lru_cache(maxsize=64)
def _remembered(definition: str) -> Basis | None:
    pour = Pour.model_validate_json(definition)
    if (concrete := hardened_concrete(pour)) is None:
        return None
    stated, element, bars, warnings = pour.assumptions, pour.element, pour.reinforcement, []
    try:
        prediction: Prediction | None = usual_prediction(pour)
    except InputError as error:
        prediction = None
        warnings.append(f"There is no prediction to stand in for temperatures that are not stated ({error}).")
    expansion, restraint, inputs = expansion_of(pour.mix), _restraint(pour), _temperatures(pour, prediction)
    is_assumed = {
        "t1": stated.t1_c is None,
        "t2": stated.t2_c is None and not stated.states("season"),
        "expansion": expansion.source is not None,
        "aggregate": pour.mix.aggregate is None,
    }
    spells, faces = uncovered_spells(pour), stated.drying_faces or (1 if pour.rests_on_base else 2)
    case = Case(
        concrete=concrete,
        expansion_microstrain_k=expansion.value,
        thickness_mm=element.thickness_mm,
        restraint=restraint,
        drying=Drying(stated.humidity_percent, 2 * element.thickness_mm / faces, spells[0][0] / 24 if spells else 0),
        long_term_days=stated.long_term_days,
        t1_c=inputs["t1_c"].design,
        differential_c=inputs["differential_c"].design,
        t2_c=inputs["t2_c"].design or 0,
        placing_c=pour.mix.placing_c,
        air_c=pour.weather.mean_c,
        drying_microstrain=stated.drying_microstrain,
        length_m=element.length_m,
        height_m=element.height_m,
        is_wall=element.kind == "wall",
        density_kg_m3=pour.mix.density_kg_m3,
        bars=Bars(bars.bar_mm, bars.spacing_mm, bars.cover_mm)
        if bars.bar_mm and bars.spacing_mm and bars.cover_mm
        else None,
        is_unreinforced=bars.bar_mm == 0,
        bond=bars.bond,
        yield_mpa=bars.yield_mpa or _YIELD_MPA,
        cycle=_cycle(pour, prediction),
        is_winter=stated.season == "winter",
        is_watertight=pour.cracking.tightness_class > 0,
        steel_formwork=all(face[0].material == "steel" for face in covers_of(pour)[0]),
        assumed=frozenset(name for name, holds in is_assumed.items() if holds),
        inputs=({"baw.adiabatic_rise_c": _sealed_rise_c(pour)} if prediction else {}) | pour.cracking.method_inputs,
    )
    inputs |= {
        "expansion_microstrain_k": Input(design=expansion.value, design_source=expansion.source or STATED),
        "restraint_factor": _restraint_input(case),
    }
    if prediction and stated.t1_c is not None and (predicted_c := prediction.headlines["t1_c"]) > stated.t1_c + 5:
        warnings.append(
            f"The mix and covers predict a T1 of {predicted_c:.0f} °C, well above the {stated.t1_c:g} °C stated."
        )
    if restraint.kind == "internal" and restraint.factor is not None and restraint.factor < INTERNAL_RESTRAINT:
        warnings.append(
            f"restraint.factor is taken as the internal restraint, and is below C660's {INTERNAL_RESTRAINT}."
        )
    if pour.mix.aggregate == "lightweight":
        warnings.append("Apart from C660's strain capacity, the properties are by formulas for normal-weight concrete.")
    return Basis(case, inputs, _assumptions(pour, case), warnings)


def _temperatures(pour: Pour, prediction: Prediction | None) -> dict[str, Input]:
    stated = pour.assumptions

    def one(key: str) -> Input:
        if (value := getattr(stated, key)) is not None:
            return Input(design=value, design_source=STATED)
        if key == "differential_c" and stated.t1_c is not None and restraint_kind(pour) == "internal":
            return Input(design=stated.t1_c, design_source="The stated T1, which it replaces (§3.2.2)")
        return Input(
            design=prediction and prediction.headlines[key], design_source="Predicted" if prediction else "Not stated"
        )

    t2 = Input(design=_T2_C[stated.season], design_source=f"§4.3, for casting in {stated.season} in the UK")
    return {
        "t1_c": one("t1_c"),
        "differential_c": one("differential_c"),
        "t2_c": t2 if stated.t2_c is None else one("t2_c"),
    }


def _restraint(pour: Pour) -> Restraint:
    stated, thickness_m = pour.restraint, pour.element.thickness_mm / 1000
    factor, source, area_ratio, footing_m = stated.factor, "stated", None, None
    if factor is None and stated.case:
        factor, source = TABULATED[stated.case][1], f"from C660 Table 4.10, for the case {stated.case}"
    if stated.base_depth_m and stated.base_is:
        area_ratio = SLAB_SHARES[stated.base_is] * thickness_m / stated.base_depth_m
    elif stated.base_depth_m and stated.base_width_m:
        footing_m, height_m = (stated.base_width_m, stated.base_depth_m), pour.element.height_m
        area_ratio = height_m and thickness_m * height_m / (stated.base_width_m * stated.base_depth_m)
    height_m, wall_m = stated.support_height_m, stated.support_thickness_m
    return Restraint(
        kind=restraint_kind(pour),
        factor=factor,
        factor_source=source,
        later_factor=stated.long_term_factor,
        area_ratio=area_ratio,
        footing_m=footing_m,
        modulus_ratio=stated.modulus_ratio,
        above_joint_m=stated.above_joint_m,
        supports_m=(height_m, wall_m) if height_m and wall_m else None,
        friction=FRICTION[stated.subbase] if stated.subbase else stated.friction,
        in_all_directions=stated.in_all_directions,
    )


def _restraint_input(case: Case) -> Input:
    restraint = case.restraint
    factor = internal_factor(case) if restraint.kind == "internal" else external_factor(case)
    if restraint.factor is not None:
        return Input(design=factor, design_source=restraint.factor_source[0].upper() + restraint.factor_source[1:])
    source = (
        "§4.7.4" if restraint.kind == "internal" else "Not stated" if factor is None else "From the geometry, by C660"
    )
    return Input(design=factor, design_source=source)


def _cycle(pour: Pour, prediction: Prediction | None) -> Cycle | None:
    if stated := pour.cracking.cycle:
        return Cycle(**stated.model_dump())
    return cycle_of(prediction.hours, prediction.core_c, prediction.mean_ambient_c)[0] if prediction else None


def _sealed_rise_c(pour: Pour) -> float:
    concrete = concrete_of(pour)
    return float(
        concrete.heat.sealed_rise_c(np.arange(0, 168.5, 0.5), pour.mix.placing_c, concrete.rise_c_per_kj_kg)[-1]
    )


def _assumptions(pour: Pour, case: Case) -> list[str]:
    stated, drying = pour.assumptions, case.drying
    defaults = {
        f"The restraint is {case.restraint.kind} restraint.": pour.restraint.states("kind"),
        "En / Eo is 0.7 (§4.7.2).": pour.restraint.states("modulus_ratio") or case.restraint.factor is not None,
        "The cement is of class N, as in the guide's tables.": pour.strength.cement_class,
        f"The long term is {case.long_term_days / 365:.0f} years.": stated.states("long_term_days"),
        f"It dries from {24 * drying.from_days:.0f} h on, with h0 = {drying.notional_mm:g} mm, in air at "
        f"{drying.humidity_percent:g} % humidity. What restrains it does not shrink.": stated.states(
            "drying_microstrain"
        ),
        f"The bars yield at {_YIELD_MPA:g} MPa (§3.3.3).": pour.reinforcement.yield_mpa,
        "The ages that mark the heat cycle, and the adiabatic rise at seven days, come from the temperatures that are "
        "predicted or measured.": pour.cracking.cycle and pour.cracking.baw,
    }
    return [text for text, is_stated in defaults.items() if not is_stated]
