"""All that a method may know of a pour. Keys in messages are those of the pour file."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from earlyage.concrete import Code, Drying, Hardened, en1992_drying, mc2010_drying
from earlyage.cracking._cycle import Cycle

Kind = Literal["edge", "end", "internal"]


class MissingError(Exception):
    """Its arguments are the keys that a method cannot do without."""


def needed(values: Mapping[str, float | None]) -> list[float]:
    """The values, in order, or else an error that names all that are lacking."""
    if lacking := [key for key, value in values.items() if value is None]:
        raise MissingError(*lacking)
    return [value for value in values.values() if value is not None]


@dataclass(frozen=True)
class Bars:
    """On each face, in the direction of the restraint."""

    bar_mm: float
    spacing_mm: float
    cover_mm: float

    def __str__(self) -> str:
        return f"{self.bar_mm:g} mm bars at {self.spacing_mm:g} mm"

    @property
    def area_mm2_m(self) -> float:
        return math.pi * self.bar_mm**2 / 4 * 1000 / self.spacing_mm

    @property
    def widest_spacing_mm(self) -> float:
        """Beyond this, the bars do not control the cracks between them. §A8.5.1."""
        return 5 * (self.cover_mm + self.bar_mm / 2)


@dataclass(frozen=True)
class Restraint:
    kind: Kind = "edge"
    factor: float | None = None
    """Stated, tabulated or measured. It takes the place of any that the geometry would give."""
    factor_source: str = "stated"
    is_measured: bool = False
    later_factor: float | None = None
    area_ratio: float | None = None
    """An / Ao."""
    footing_m: tuple[float, float] | None = None
    """Its width and its depth."""
    modulus_ratio: float = 0.7
    """En / Eo, at the low end of the range in §4.7.2."""
    above_joint_m: float | None = None
    supports_m: tuple[float, float] | None = None
    """The height and the thickness of the walls at a slab's ends."""
    friction: float | None = None
    in_all_directions: bool = False


@dataclass(frozen=True)
class Case:
    concrete: Hardened
    expansion_microstrain_k: float
    thickness_mm: float
    restraint: Restraint
    drying: Drying
    long_term_days: float
    t2_c: float
    placing_c: float
    air_c: float
    t1_c: float | None = None
    differential_c: float | None = None
    drying_microstrain: float | None = None
    """In the long term, in place of any code's."""
    length_m: float | None = None
    height_m: float | None = None
    is_wall: bool = True
    density_kg_m3: float = 2400
    bars: Bars | None = None
    is_unreinforced: bool = False
    """Without bars and without this, the steel is not known."""
    bond: Literal["good", "poor"] | None = None
    yield_mpa: float = 500
    cycle: Cycle | None = None
    is_winter: bool = False
    is_watertight: bool = False
    steel_formwork: bool = False
    assumed: frozenset[str] = frozenset()
    """Of t1, t2, expansion and aggregate, those that were neither stated nor measured."""
    measured: frozenset[str] = frozenset()
    inputs: Mapping[str, float] = field(default_factory=dict)
    """What only one method takes, by keys such as `jci.index`."""

    def own(self, *keys: str) -> list[float]:
        return needed({f"cracking.{key}": self.inputs.get(key) for key in keys})

    @property
    def thermal_microstrain(self) -> float:
        """αc T1."""
        return self.expansion_microstrain_k * needed({"assumptions.t1_c": self.t1_c})[0]

    @property
    def seasonal_microstrain(self) -> float:
        """αc T2."""
        return self.expansion_microstrain_k * self.t2_c

    @property
    def plan_m(self) -> list[float]:
        """The length and the height."""
        return needed({"element.length_m": self.length_m, "element.height_m": self.height_m})

    def dried_microstrain(self, code: Code = "en1992") -> float:
        """At the long-term age. Swelling is not counted."""
        if self.drying_microstrain is not None:
            return self.drying_microstrain
        law = en1992_drying if code == "en1992" else mc2010_drying
        return max(law(self.concrete.mean_mpa, self.concrete.cement_class, self.drying, self.long_term_days), 0)

    def known_cycle(self) -> Cycle:
        if self.cycle is None:
            raise MissingError("cracking.cycle")
        return self.cycle
