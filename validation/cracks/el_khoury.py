"""The twelve walls of El Khoury et al., 2023, doi:10.1016/j.istruc.2023.06.087 (CC BY 4.0), Tables 2 to 8."""

from collections.abc import Iterator
from typing import NamedTuple

from compliance.cracks import MethodResult, StageResult
from earlyage.concrete import en1992_autogenous
from validation.cracks.comparing import Comparison, Pair, assessed, bars


class Wall(NamedTuple):
    thickness_mm: float
    length_m: float
    height_m: float
    base_m: tuple[float, float]
    bars_mm: tuple[float, float, float]
    expansion_microstrain_k: float
    cylinder_mpa: float
    tensile_mpa: float
    modulus_gpa: float
    t1_c: float
    days: float
    net_microstrain: float
    """Its shrinkage less that of its base."""
    shrinkage_microstrain: float
    measured_mm: float
    printed: str
    """The spacings of Table 7; then from Table 8, the early and late widths by EN 1992, and by C766."""


_NARROW, _WIDE = (0.9, 0.3), (1.0, 0.4)
# fmt: off
WALLS = {
    "ICL1": Wall(250, 5.2, 1.3, _NARROW, (10, 180, 40), 8.45, 51.8, 3.1, 35.7, 34.9, 112, 156, 229, 0,
                 "1690 1013 0.16 0.26 – 0.05"),
    "ICL2": Wall(250, 5.2, 1.025, _NARROW, (16, 180, 25), 8.45, 42.6, 2.9, 30.9, 34.7, 87, 304, 335, 0.12,
                 "1333 487 0.07 0.15 0.03 0.04"),
    "ICL3": Wall(250, 5.2, 1.025, _NARROW, (16, 180, 25), 8.45, 42.5, 2.8, 31.9, 40.5, 78, 69, 296, 0.10,
                 "1333 487 0.08 0.16 0.03 0.03"),
    "ICL4": Wall(250, 5.2, 1.025, _NARROW, (10, 300, 30), 12.2, 41.3, 2.6, 30.5, 30.7, 70, 126, 182, 0.04,
                 "1333 1238 0.25 0.34 0.09 0.10"),
    "ICL5": Wall(250, 5.2, 1.025, _NARROW, (10, 180, 30), 12.2, 42.2, 2.7, 32.9, 30, 71, 147, 211, 0.06,
                 "1333 784 0.15 0.23 0.06 0.07"),
    "ICL6": Wall(175, 5.2, 1.025, _NARROW, (10, 300, 25), 12.2, 40.9, 2.7, 37.3, 43.9, 111, 336, 400, 0.38,
                 "1333 1059 0.29 0.50 0.15 0.22"),
    "ICL7": Wall(175, 5.2, 1.025, _NARROW, (10, 180, 25), 12.2, 29.4, 2.0, 31.4, 36.8, 113, 390, 453, 0.40,
                 "1333 669 0.15 0.30 0.08 0.13"),
    "UoL1": Wall(250, 5.2, 1.3, _NARROW, (10, 180, 30), 9, 49.4, 3.4, 31.4, 27.7, 50, 88, 139, 0,
                 "1690 784 0.11 0.15 – 0.01"),
    "UoL2": Wall(250, 4, 1, _WIDE, (10, 180, 30), 9, 30.9, 1.7, 29.9, 24.3, 50, 95, 144, 0,
                 "1300 784 0.09 0.14 0.05 0.05"),
    "UoL3": Wall(250, 4, 1, _WIDE, (10, 180, 30), 12.5, 35.3, 2.2, 22.1, 35.5, 100, 140, 196, 0.14,
                 "1300 784 0.18 0.25 0.10 0.10"),
    "UoL4": Wall(250, 4, 1, _WIDE, (0, 0, 0), 12.5, 35.9, 2.6, 24.2, 25.7, 73, 180, 235, 0.08,
                 "1300 1300 0.23 0.38 0.11 0.12"),
    "UoL5": Wall(250, 4, 1, _WIDE, (0, 0, 0), 12.5, 41, 2.9, 22.8, 40.2, 73, 286, 341, 0.10,
                 "1300 1300 0.33 0.58 0.18 0.22"),
}
# fmt: on


def result(wall: Wall, method: str) -> MethodResult:
    """The paper gives whole shrinkages, so the drying is what is left after the method's own autogenous shrinkage."""
    whole, days = (wall.net_microstrain, 28) if method == "c766" else (wall.shrinkage_microstrain, wall.days)
    tests = {key: getattr(wall, key) for key in ("cylinder_mpa", "tensile_mpa", "modulus_gpa")}
    drying = whole - en1992_autogenous(wall.cylinder_mpa - 8, days)
    return assessed(
        method,
        wall.thickness_mm,
        element={"length_m": wall.length_m, "height_m": wall.height_m},
        mix={"expansion_microstrain_k": wall.expansion_microstrain_k, "measured": tests},
        restraint=dict(zip(("base_width_m", "base_depth_m"), wall.base_m, strict=True)),
        reinforcement=bars(*wall.bars_mm) if wall.bars_mm[0] else {"bar_mm": 0},
        assumptions={"t1_c": wall.t1_c, "t2_c": 0, "drying_microstrain": drying, "long_term_days": wall.days},
    )


def comparisons() -> Iterator[Comparison]:
    restraint = (
        "For ICL2 to ICL7 the restraint in the paper's Table 9 is 6 % below what its Eq. 1 gives. Its capacities at 3 "
        "days are not printed, and its risks imply more than the 28-day tests do."
    )
    inputs = (
        "The paper's own inputs give ours: for UoL5, 0.5 × (12.5 × 40.2 + 341) µε × 1,300 mm is 0.55 mm. We did not "
        "find the cause of the other 6 %."
    )
    rows: list[list[str | Pair]] = []
    short = {"c766": 0, "en1992_3": 0}
    for name, wall in WALLS.items():
        code, guide, printed = result(wall, "en1992_3"), result(wall, "c766"), wall.printed.split()

        def by_the_bars(stage: StageResult, spacing_mm: float = guide.early.spacing_mm or 0) -> float:
            return (stage.restrained_microstrain or 0) * spacing_mm / 1e6

        short["c766"] += (guide.long_term.width_mm or 0) < wall.measured_mm
        short["en1992_3"] += by_the_bars(code.long_term) < wall.measured_mm
        rows.append(
            [
                name,
                Pair(code.long_term.spacing_mm, printed[0]),
                Pair(guide.long_term.spacing_mm, printed[1]),
                Pair(by_the_bars(code.early), printed[2], inputs),
                Pair(by_the_bars(code.long_term), printed[3], inputs),
                f"{guide.early.width_mm:.2f} (none)"
                if printed[4] == "–"
                else Pair(guide.early.width_mm, printed[4], restraint),
                Pair(guide.long_term.width_mm, printed[5], restraint),
                f"{wall.measured_mm:.2f}" if wall.measured_mm else "No crack",
            ]
        )
    title = (
        "**El Khoury's Tables 7 and 8,** in mm. As in the paper, these widths all use the spacing of Eq. 7.11, where "
        f"`en1992_3` itself uses the first. Our late width is below the measured one in {short['c766']} walls by C766, "
        f"and in {short['en1992_3']} by EN 1992."
    )
    head = ["Wall", "Spacing, EN 1992", "By Eq. 7.11", "EN 1992, early", "Late", "C766, early", "Late", "Measured"]
    yield Comparison(title, head, rows)
