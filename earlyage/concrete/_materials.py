"""Properties of aggregates and of what covers a face, from the tables of CIRIA C660."""

from dataclasses import dataclass

import numpy as np

from earlyage.arrays import Array


@dataclass(frozen=True)
class Aggregate:
    """Design values for concrete made with one coarse aggregate."""

    expansion_microstrain_k: float
    """Table 4.4."""
    capacities_microstrain: tuple[float, float]
    """Table 4.11: class C30/37 under sustained load, at 3 and 28 days."""
    modulus_factor: float
    """Over quartzite's. EN 1992-1-1 §3.1.3 names three rocks, and the others are what Table 4.11 implies."""
    conductivity_w_mk: float | None
    """Table A2.2, with siliceous sand. None where the table has no row."""
    own_sand_conductivity_w_mk: float | None = None
    """The same table, with sand of the same rock, where that differs."""


AGGREGATES = {
    "gravel": Aggregate(12, (65, 93), 108 / 93, 2.9),  # flint gravel
    "glacial_gravel": Aggregate(13, (65, 93), 108 / 93, 2.9),  # the "gravel" column of Table 7.1
    "quartzite": Aggregate(14, (76, 108), 1, 2.9),
    "granite": Aggregate(10, (75, 108), 1, 2.0, 1.4),
    "basalt": Aggregate(10, (63, 90), 1.2, 1.9, 1.3),
    "limestone": Aggregate(9, (85, 122), 0.9, 1.8, 1.0),
    "sandstone": Aggregate(12.5, (108, 155), 0.7, 1.8, 1.0),
    "lightweight": Aggregate(9, (115, 165), 108 / 165, None),  # sintered fly ash with natural sand
}

# §4.5 gives the expansion and §4.8 the strain capacity (quartzite's) for an unknown aggregate.
# The conductivity is the one with which the model reproduces Tables A1.8 and 4.3.
UNKNOWN_AGGREGATE = Aggregate(12, (76, 108), 1, 2.0)

# Table A2.4, in W/m²K.
COVER_CONDUCTANCES = {
    "exposed": 22.2,
    "steel": 18.9,
    "grp": 15.9,
    "plywood_18": 5.2,
    "plywood_37": 3.2,
    "precast_50": 13.0,
    "precast_100": 10.1,
    "precast_150": 8.3,
    "air_space": 4.5,
    "spruce_50": 2.4,
    "wood_wool_50": 1.9,
    "glass_wool_25": 1.5,
    "sand_25": 1.3,
    "mineral_wool": 1.3,
    "quilt": 1.3,
    "polystyrene": 1.3,
}

# Eqs. A2.23 to A2.25: the conductance in still air, and its gain for each m/s of wind.
_FORMWORK_IN_WIND = {"steel": (5.3, 3.3), "plywood_18": (4.4, 0.2), "plywood_37": (2.4, 0.2)}


def cover_conductance(material: str, wind_m_s: Array) -> Array:
    """Surface conductance in W/m²K: Eqs. A2.21 to A2.25 where they apply, else Table A2.4. NaN is a wind unknown."""
    if material == "exposed":
        in_wind = np.where(wind_m_s <= 5, 5.6 + 4.0 * wind_m_s, 7.2 * wind_m_s**0.78)
    else:
        still, gain = _FORMWORK_IN_WIND.get(material, (COVER_CONDUCTANCES[material], 0))
        in_wind = still + gain * wind_m_s
    return np.where(np.isnan(wind_m_s), COVER_CONDUCTANCES[material], in_wind)


def cover_resistance_m2k_w(material: str) -> float:
    """What a material adds to the face under it: its resistance in Table A2.4, less that of a bare face."""
    return 1 / COVER_CONDUCTANCES[material] - 1 / COVER_CONDUCTANCES["exposed"]
