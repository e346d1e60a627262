"""The wall of Klausen, Early age crack assessment, DaCS Report No. 02, SINTEF, 2018."""

from collections.abc import Callable, Iterator
from typing import Any

from compliance.cracks import MethodResult
from validation.cracks.comparing import Comparison, Pair, assessed, bars

_TESTS = {"tensile_mpa": 4.1, "modulus_gpa": 37}
_CYCLE = {"tension_maturity_days": 7, "cooled_days": 8, "cooled_maturity_days": 18}


def wall(method: str, days: int, **changes: dict[str, Any]) -> MethodResult:
    tables: dict[str, dict[str, Any]] = {
        "element": {"length_m": 15, "height_m": 4.2},
        "mix": {"strength_class": "C50/60", "binder_kg_m3": 365, "expansion_microstrain_k": 10, "measured": _TESTS},
        "weather": {"mean_c": 20},
        "restraint": {"base_width_m": 4.8, "base_depth_m": 1},
        "reinforcement": bars(20, 125, 40),
        "assumptions": {"t1_c": 39, "t2_c": 20, "humidity_percent": 50, "long_term_days": days},
        "cracking": {"cycle": _CYCLE},
    }
    stated = {name: table | changes.get(name, {}) for name, table in tables.items()}
    return assessed(method, 800, covers=[{"from_hours": 168, "material": "exposed"}], **stated)


def comparisons() -> Iterator[Comparison]:
    def ns3473(days: int) -> MethodResult:
        autogenous, drying = {28: (64, 15), 90: (160, 29)}[days]
        return wall(
            "ns3473",
            days,
            restraint={"factor": 0.6},
            mix={"measured": _TESTS | {"autogenous_microstrain": autogenous}},
            assumptions={"drying_microstrain": drying},
            cracking={"ns3473": {"transfer_mm": 632}},
        )

    rounded = "The report uses R to two places: 0.57, 0.65 and 0.73, where ours are 0.574, 0.657 and 0.726."
    each: dict[str, tuple[Callable[[int], MethodResult], str]] = {
        "`c660`, 0.8 m up, En / Eo 0.75": (
            lambda days: wall("c660", days, restraint={"above_joint_m": 0.8, "modulus_ratio": 0.75}),
            "245 251 618 0.109 0.113",
        ),
        "`en1992_3`, with poor bond": (
            lambda days: wall("en1992_3", days, reinforcement={"bond": "poor"}),
            "331 349 618 0.204 0.215",
        ),
        "`annex_d`": (lambda days: wall("annex_d", days), "390 411 359 0.126 0.134"),
        "`mc2010`": (lambda days: wall("mc2010", days), "353 364 356 0.126 0.130"),
        "`ns3473`, given its R, shrinkage and transfer length": (ns3473, "401 467 632 0.254 0.295"),
    }
    rows: list[list[str | Pair]] = []
    for title, (method, printed) in each.items():
        month, quarter = method(28).long_term, method(90).long_term
        ours = (
            month.restrained_microstrain,
            quarter.restrained_microstrain,
            month.spacing_mm,
            month.width_mm,
            quarter.width_mm,
        )
        rows.append([title, *(Pair(value, text, rounded) for value, text in zip(ours, printed.split(), strict=True))])
    # The report gives BAW the least area, 2,460 mm²/m, where the other methods have the 2,513 of the bars chosen.
    baw = wall("baw", 28, reinforcement={"spacing_mm": 127.7}, cracking={"baw": {"adiabatic_rise_c": 45}}).long_term
    strain, width = Pair(baw.restrained_microstrain, "219"), Pair(baw.width_mm, "0.229")
    rows.append(["`baw`, with 2,460 mm²/m", strain, strain, Pair(baw.spacing_mm, "5040"), width, width])
    omitted = "The report gives neither the inputs of its index nor the chart of widths, so this cannot be reproduced."
    lacking = Pair(wall("jci", 28).long_term.width_mm, "0.130", omitted)
    rows.append(["`jci`", "", "", "", lacking, lacking])
    head = ["Method", "εr at 28 days, µε", "At 90", "Spacing, mm", "Width at 28 days, mm", "At 90"]
    yield Comparison("**Klausen's wall,** Tables 10.5 to 10.7.", head, rows)
