"""Ways to cool concrete: pipes in the pour, and ice or liquid nitrogen before it. CIRIA C660 §6.3."""

import math
from dataclasses import dataclass

WATER_KJ_KGK = 4.18
_SOLIDS_KJ_KGK = 0.75
_MELTING_KJ_KG = 334.0
NITROGEN_KG_M3K, NITROGEN_LITRES_M3K = 13.0, 16.0
"""What one site used for each °C, §6.3.2. With no loss it would be 12 kg."""


def mixed_temperature_c(solids_kg: float, solids_c: float, water_kg: float, water_c: float, ice_kg: float) -> float:
    """Eq. 6.1. The ice is at 0 °C, and is not counted in the water."""
    heat = _SOLIDS_KJ_KGK * solids_kg * solids_c + WATER_KJ_KGK * water_kg * water_c - _MELTING_KJ_KG * ice_kg
    return heat / (_SOLIDS_KJ_KGK * solids_kg + WATER_KJ_KGK * (water_kg + ice_kg))


def ice_kg_m3(density_kg_m3: float, water_kg_m3: float, from_c: float, to_c: float) -> float:
    """The mixing water to replace with ice, when everything else is at `from_c`. Eq. 6.1 is linear in it."""
    one_kg_c = mixed_temperature_c(density_kg_m3 - water_kg_m3, from_c, water_kg_m3 - 1, from_c, 1)
    return (from_c - to_c) / (from_c - one_kg_c)


@dataclass(frozen=True)
class Pipes:
    """A grid of pipes, each draining the cylinder of concrete that has its share of the section."""

    area_m2: float
    """The product of the two spacings."""
    outer_radius_m: float
    wall_mk_w: float
    """The resistance of a metre of the pipe's wall."""
    flow_w_mk: float = math.inf
    """A loop's flow times the water's specific heat, over the loop's length."""

    def sink_w_m3k(self, conductivity_w_mk: float) -> float:
        """Heat removed for each °C by which the concrete's mean is above the water going in."""
        per_metre = 1 / (self._to_mean / (2 * math.pi * conductivity_w_mk) + self.wall_mk_w)
        if math.isfinite(self.flow_w_mk):  # the water warms along the loop
            per_metre = -self.flow_w_mk * math.expm1(-per_metre / self.flow_w_mk)
        return per_metre / self.area_m2

    def midway_share(self, conductivity_w_mk: float) -> float:
        """How far the concrete midway between pipes is above the mean, as a share of the mean less the water."""
        ratio = self._area_ratio
        to_edge = -math.log(ratio) / 2 / (1 - ratio) - 0.5
        per_metre = self.sink_w_m3k(conductivity_w_mk) * self.area_m2
        return (to_edge - self._to_mean) / (2 * math.pi * conductivity_w_mk) * per_metre

    @property
    def _area_ratio(self) -> float:
        return math.pi * self.outer_radius_m**2 / self.area_m2

    @property
    def _to_mean(self) -> float:
        """Steady flow to the bore of a hollow cylinder that is heated evenly and sealed outside."""
        ratio = self._area_ratio
        return -math.log(ratio) / 2 / (1 - ratio) ** 2 - (3 - ratio) / (4 * (1 - ratio))


def pipe_wall_mk_w(diameter_mm: float, wall_mm: float, conductivity_w_mk: float) -> float:
    return math.log(diameter_mm / (diameter_mm - 2 * wall_mm)) / (2 * math.pi * conductivity_w_mk)
