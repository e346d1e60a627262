"""A pour's body and heat, with what was assumed to get them and where the sources give out."""

import math
from dataclasses import dataclass

from compliance.concrete import conductivity_of
from compliance.wording import scales
from earlyage.heat import ACTIVATION_K, GAS_CONSTANT_J_MOLK, Heat, HeatCurve, adiabatic_rise, guide_law, heat_curve, law
from earlyage.thermal import (
    WATER_KJ_KGK,
    Body,
    Material,
    Pipes,
    binder_for_class,
    early_specific_heat_kj_kgk,
    pipe_wall_mk_w,
)
from pourdata.errors import InputError
from pourdata.pours import Cooling, Mix, Pour

# Between the moist clay (1.0) and moist sand (2.4 W/m K) of Farouki (1982), CRREL Report 82-8.
_GROUND = Material(1.5, 2.0e6)
_ANY_BINDER_KG_M3 = 340.0  # Table 4.2, for C30/37
_PLAN_M = (0.05, 30.0)


@dataclass(frozen=True)
class Concrete:
    body: Body
    heat: Heat
    guide_curve: HeatCurve | None
    """None when the mix has a fitted law."""
    rise_c_per_kj_kg: float
    """Per kg of the binder that the heat is counted against."""
    binder_kg_m3: float
    base_c: float
    pipes: Pipes | None
    assumptions: list[str]
    warnings: list[str]

    @property
    def pipes_per_hour(self) -> float:
        own = self.body.concrete
        return self.pipes.sink_w_m3k(own.conductivity_w_mk) / own.heat_capacity_j_m3k * 3600 if self.pipes else 0


def concrete_of(pour: Pour, *, may_guess: bool = False) -> Concrete:
    """`may_guess` lets an unknown binder content stand at a common value, for readings to correct."""
    mix, assumptions = pour.mix, list[str]()
    binder = _binder(mix, assumptions, may_guess)
    # Limestone filler is inert, and silica fume heats like CEM I (§4.2.2).
    active = 1 - mix.limestone_percent / 100
    ggbs, ash = mix.ggbs_percent / active, mix.fly_ash_percent / active
    try:
        curve = heat_curve(ggbs, ash)
    except ValueError as error:
        if mix.heat is None:
            raise InputError(f"mix: {error}") from None
        curve = heat_curve()

    specific_heat = mix.specific_heat_kj_kgk
    if not mix.states("specific_heat_kj_kgk"):
        source = "§A1.7"
        if mix.water_kg_m3:
            specific_heat = early_specific_heat_kj_kgk(
                mix.density_kg_m3, binder * active, mix.water_kg_m3, curve, ggbs, ash
            )
            source = "§A2.4.2, from the water content"
        assumptions.append(f"Specific heat {specific_heat:.3g} kJ/kg K ({source}).")
    rise = adiabatic_rise(binder * (1 if mix.heat else active), mix.density_kg_m3, specific_heat)
    if fitted := mix.heat:
        activation_k = (
            1000 * fitted.activation_kj_mol / GAS_CONSTANT_J_MOLK if fitted.activation_kj_mol else ACTIVATION_K
        )
        heat = law(fitted.law, fitted.ultimate_kj_kg, fitted.time_hours, fitted.shape, fitted.delay_hours, activation_k)
    else:
        heat = guide_law(curve, rise)

    conductivity = conductivity_of(mix)
    own = Material(conductivity.value, mix.density_kg_m3 * specific_heat * 1000)
    base_c = pour.base.temperature_c if pour.base and pour.base.temperature_c is not None else pour.weather.mean_c
    body = Body(pour.element.thickness_mm / 1000, own, _base(pour, own, base_c, assumptions), _plan_m(pour))
    assumptions = _defaults(pour) + conductivity.assumptions + assumptions
    pipes = _pipes(pour.cooling, assumptions) if pour.cooling else None
    warnings = _warnings(pour, binder, ggbs, ash)
    return Concrete(body, heat, None if mix.heat else curve, rise, binder, base_c, pipes, assumptions, warnings)


def _binder(mix: Mix, assumptions: list[str], may_guess: bool) -> float:
    if mix.binder_kg_m3 is not None:
        return mix.binder_kg_m3
    cause = "give it, or mix.strength_class"
    if mix.strengths_mpa:
        try:
            binder = binder_for_class(mix.strengths_mpa[0], mix.ggbs_percent, mix.fly_ash_percent)
        except ValueError as error:
            cause = str(error)
        else:
            # The table is of binder that gives heat. Filler would come on top of it.
            binder /= 1 - mix.limestone_percent / 100
            assumptions.append(
                f"Binder {binder:.0f} kg/m³ (Table 4.2 for {mix.strength_class}, which is on the high side)."
            )
            return binder
    if not may_guess:
        raise InputError(f"mix.binder_kg_m3: is required for a prediction; {cause}")
    assumptions.append(f"The binder content is not known, so the forecast starts from {_ANY_BINDER_KG_M3:g} kg/m³.")
    return _ANY_BINDER_KG_M3


def _plan_m(pour: Pour) -> tuple[float, ...]:
    if pour.element.kind != "block":
        return ()
    sides = {key: side for key in ("length_m", "height_m") if (side := getattr(pour.element, key))}
    for key, side in sides.items():
        if side < _PLAN_M[0]:
            raise InputError(f"element.{key}: {side:g} m is too small for a block")
    # Beyond this, a side's cooling never reaches the centre.
    return tuple(min(side, _PLAN_M[1]) for side in sides.values())


def _base(pour: Pour, own: Material, base_c: float, assumptions: list[str]) -> Material | None:
    if not pour.rests_on_base:
        if pour.element.kind != "wall":
            assumptions.append(
                "The underside is in the air, under face b's cover. Give [base] if it rests on something."
            )
        return None
    stated = pour.base
    usual, name = (own, "older concrete") if stated and stated.kind == "concrete" else (_GROUND, "ground")
    base = Material(
        (stated and stated.conductivity_w_mk) or usual.conductivity_w_mk,
        ((stated and stated.heat_capacity_mj_m3k) or 0) * 1e6 or usual.heat_capacity_j_m3k,
    )
    temperature = (
        scales(pour)[0].limit_text(base_c) if stated and stated.states("temperature_c") else "the mean ambient"
    )
    assumptions.append(
        f"It lies on a deep base of {name} at {temperature}, with {base.conductivity_w_mk:g} W/m K and "
        f"{base.heat_capacity_j_m3k / 1e6:.3g} MJ/m³K."
    )
    return base


def _pipes(cooling: Cooling, assumptions: list[str]) -> Pipes:
    wall_mk_w, flow_w_mk = 0.0, math.inf
    if cooling.wall_mm is not None and cooling.wall_conductivity_w_mk:
        wall_mk_w = pipe_wall_mk_w(cooling.diameter_mm, cooling.wall_mm, cooling.wall_conductivity_w_mk)
    else:
        assumptions.append("The pipes' walls do not hold back heat, as with steel.")
    if cooling.flow_l_min and cooling.loop_length_m:
        flow_w_mk = cooling.flow_l_min / 60 * WATER_KJ_KGK * 1000 / cooling.loop_length_m
    else:
        assumptions.append("The cooling water does not warm along its pipe.")
    area_m2 = cooling.spacing_mm * (cooling.layer_spacing_mm or cooling.spacing_mm) / 1e6
    return Pipes(area_m2, cooling.diameter_mm / 2000, wall_mk_w, flow_w_mk)


def _defaults(pour: Pour) -> list[str]:
    mix = pour.mix
    has_blend = any(mix.states(f"{name}_percent") for name in ("ggbs", "fly_ash", "silica_fume", "limestone"))
    used = [
        (pour.element.states("kind"), "The element is a wall."),
        (has_blend or mix.heat, "The binder is all CEM I."),
        (mix.heat or not mix.silica_fume_percent, "Silica fume gives the heat of CEM I (§4.2.2)."),
        (mix.heat or not mix.limestone_percent, "Limestone filler gives no heat (§4.2.2)."),
        (mix.states("placing_c"), f"The concrete is placed at {scales(pour)[0].limit_text(mix.placing_c)}."),
        (mix.states("density_kg_m3"), f"Density {mix.density_kg_m3:g} kg/m³ (§A1.7)."),
    ]
    return [text for stated, text in used if not stated]


def _warnings(pour: Pour, binder: float, ggbs: float, ash: float) -> list[str]:
    mix, element, is_guides = pour.mix, pour.element, pour.mix.heat is None
    narrowest_m = min(element.length_m or math.inf, element.height_m or math.inf)
    doubts = [
        (
            element.kind != "block" and narrowest_m < 2 * element.thickness_mm / 1000,
            'A wall or slab loses heat through two faces only, which overstates this peak. Give kind = "block".',
        ),
        (
            element.kind == "block" and not (element.length_m and element.height_m),
            "The block is taken to be endless where element.length_m or "
            "height_m is not given, which overstates its peak.",
        ),
        (
            is_guides and bool(ggbs and ash),
            "The guide models ggbs and fly ash separately. Their effects have been added, which it did not test.",
        ),
        (
            is_guides and (ggbs > 70 or ash > 50),
            "The guide's design curves stop at 70 % ggbs and 50 % fly ash (§A1.7). This mix is beyond them.",
        ),
        (
            is_guides and mix.silica_fume_percent > 10,
            "The guide's rule for silica fume is for 6 to 10 % (§A1.4.3). This mix has more.",
        ),
        (
            not 200 <= binder <= 550,
            f"The guide deals with about 200 to 550 kg/m³ of binder (§A2.9, Table 4.2). This mix has {binder:.0f}.",
        ),
        (
            not 7 <= mix.placing_c <= 34,
            "The guide checked its model on concrete placed at 7 to 34 °C (§A2.9). This pour is outside that.",
        ),
        (
            element.thickness_mm < 300,
            "The guide checked its model on sections from 300 mm (§A2.9). This one is thinner.",
        ),
        (
            mix.aggregate == "lightweight" and not mix.states("density_kg_m3"),
            "Lightweight concrete heats more than this shows. Give mix.density_kg_m3.",
        ),
    ]
    return [text for applies, text in doubts if applies]
