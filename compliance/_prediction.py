"""The temperatures that a pour's own description predicts. A prediction never decides a verdict."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from compliance import _mix
from earlyage._arrays import Array
from earlyage._conduction import Body, temperatures
from earlyage._heat import adiabatic_rise, heat_curve
from earlyage._materials import cover_conductance
from storage._errors import InputError
from storage._instants import moment
from storage._pours.pour import Cover, Pour

MODELS = ("c660",)
_STEP_HOURS = 0.25
_DAYS = 28
_WARMEST_HOUR = 15


@dataclass(frozen=True)
class Prediction:
    model: str
    hours: Array
    core_c: Array
    """The hottest point of the section."""
    face_a_c: Array
    face_b_c: Array
    mean_ambient_c: float
    assumptions: list[str]
    warnings: list[str]

    @property
    def differentials_c(self) -> Array:
        return self.core_c - np.minimum(self.face_a_c, self.face_b_c)

    @property
    def headlines(self) -> dict[str, float]:
        peak, widest = np.argmax(self.core_c), np.argmax(self.differentials_c)
        return {
            "peak_c": round(float(self.core_c[peak]), 2),
            "peak_hours": float(self.hours[peak]),
            "t1_c": round(float(self.core_c[peak]) - self.mean_ambient_c, 2),
            "differential_c": round(float(self.differentials_c[widest]), 2),
            "differential_hours": float(self.hours[widest]),
        }


def predict(pour: Pour) -> Prediction:
    """Run the model of CIRIA C660 Appendix A2. Raises `InputError` if the pour cannot be modelled."""
    return _predict(pour.model_dump_json(exclude_unset=True))


@lru_cache(maxsize=64)
def _predict(definition: str) -> Prediction:
    pour = Pour.model_validate_json(definition)
    mix, weather = pour.mix, pour.weather
    if mix.binder_kg_m3 is None:
        raise InputError("mix.binder_kg_m3: is required for a prediction")
    try:
        curve = heat_curve(mix.ggbs_percent, mix.fly_ash_percent)
    except ValueError as error:
        raise InputError(f"mix: {error}") from None

    hours = np.arange(0, _DAYS * 24 + _STEP_HOURS / 2, _STEP_HOURS)
    cast = moment(pour.cast_time, pour.zone if pour.states("timezone") else pour.cast_at.tzinfo or pour.zone)
    clock = cast.hour + cast.minute / 60 + hours
    ambient = weather.mean_c + weather.swing_c * np.cos(2 * np.pi * (clock - _WARMEST_HOUR) / 24)
    released = curve.released_kj_kg(hours, mix.placing_c)
    rise = adiabatic_rise(released, mix.binder_kg_m3, mix.density_kg_m3, mix.specific_heat_kj_kgk)
    conductivity = _mix.conductivity(mix)
    body = Body(
        thickness_m=pour.element.thickness_mm / 1000,
        conductivity_w_mk=conductivity.value,
        heat_capacity_j_m3k=mix.density_kg_m3 * mix.specific_heat_kj_kgk * 1000,
        initial_c=mix.placing_c,
        base_c=weather.mean_c if pour.rests_on_base else None,
    )
    conductances, cover_assumptions = _conductances(pour, hours[:-1] + _STEP_HOURS / 2)
    field = temperatures(body, _STEP_HOURS, rise, ambient, conductances)
    assumptions = _defaults(pour) + conductivity.assumptions + cover_assumptions
    core, face_a, face_b = field.max(axis=1), field[:, 0].copy(), field[:, -1].copy()
    return Prediction("c660", hours, core, face_a, face_b, weather.mean_c, assumptions, _warnings(pour, core))


def _conductances(pour: Pour, hours: Array) -> tuple[Array, list[str]]:
    found, assumptions = np.zeros((len(hours), 2)), []
    for column, face in enumerate("ab"):
        if face == "b" and pour.rests_on_base:
            assumptions.append("The slab lies on a deep base at the mean ambient, which conducts like the concrete.")
            continue
        covers = sorted((c for c in pour.covers if c.face in ("both", face)), key=lambda c: c.from_hours)
        if not covers or covers[0].from_hours > 0:
            material = "exposed" if face == "a" and pour.element.kind != "wall" else "plywood_18"
            until = f" until {covers[0].from_hours:g} h" if covers else ""
            assumptions.append(f"Face {face} is {material}{until}, since no cover is given.")
            covers.insert(0, Cover(material=material))
        for cover in covers:
            conductance = cover.conductance_w_m2k
            if conductance is None:
                conductance = cover_conductance(cover.material or "", pour.weather.wind_m_s)
            found[hours >= cover.from_hours, column] = conductance
    return found, assumptions


def _defaults(pour: Pour) -> list[str]:
    mix, weather = pour.mix, pour.weather
    used = [
        (pour.element.states("kind"), "The element is a wall."),
        (mix.states("ggbs_percent") or mix.states("fly_ash_percent"), "The binder is all CEM I."),
        (mix.states("placing_c"), f"The concrete is placed at {mix.placing_c:g} °C."),
        (mix.states("density_kg_m3"), f"Density {mix.density_kg_m3:g} kg/m³ (§A1.7)."),
        (mix.states("specific_heat_kj_kgk"), f"Specific heat {mix.specific_heat_kj_kgk:g} kJ/kg K (§A1.7)."),
        (weather.states("mean_c"), f"The mean ambient is {weather.mean_c:g} °C."),
        (weather.states("swing_c"), f"The air swings by ±{weather.swing_c:g} °C in a day (§A2.8)."),
        (weather.states("wind_m_s"), "Covers conduct as in Table A2.4, since no wind speed is given."),
        (weather.swing_c == 0, f"The air is warmest at {_WARMEST_HOUR}:00."),
        (False, "There is no sun."),
    ]
    return [text for stated, text in used if not stated]


def _warnings(pour: Pour, core_c: Array) -> list[str]:
    mix, element = pour.mix, pour.element
    narrowest_m = min(element.length_m or np.inf, element.height_m or np.inf)
    doubts = [
        (
            element.kind == "block" or narrowest_m < 2 * element.thickness_mm / 1000,
            "The model loses heat through two faces only (§A2.10), so it overstates the peak of a compact element.",
        ),
        (
            bool(mix.ggbs_percent and mix.fly_ash_percent),
            "The guide models ggbs and fly ash separately. Their effects have been added, which it did not test.",
        ),
        (
            mix.ggbs_percent > 70 or mix.fly_ash_percent > 50,
            "The guide's design curves stop at 70 % ggbs and 50 % fly ash (§A1.7). This mix is beyond them.",
        ),
        (
            not 7 <= mix.placing_c <= 34,
            "The guide checked its model on concrete placed at 7 to 34 °C (§A2.9). This pour is outside that.",
        ),
        (
            mix.aggregate == "lightweight" and not mix.states("density_kg_m3"),
            "Lightweight concrete heats more than this shows. Give mix.density_kg_m3.",
        ),
        (core_c[-1] >= core_c.max(), f"The core has not peaked within the {_DAYS} days that are modelled."),
    ]
    return [text for applies, text in doubts if applies]
