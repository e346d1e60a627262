"""CIRIA C660: its three examples, its probabilistic one, and five tables."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from compliance.cracks import designed
from earlyage.concrete import (
    AGGREGATES,
    SUSTAINED_GAIN,
    Hardened,
    en1992_autogenous,
    en1992_nominal_drying,
    max_differential,
    max_temperature_drop,
)
from earlyage.cracking import end_factor, height_factor, joint_factor, trials
from pourdata.pours import parse_pour
from validation.cracks.comparing import Comparison, Pair, assessed, bars

_MIX = {"strength_class": "C30/37"}
_CLASSES = (20, 25, 30, 35, 40, 45, 50, 55, 60)


def comparisons() -> Iterator[Comparison]:
    yield from (_examples(), _by_class(), _drying(), _capacities(), _limits(), _probabilistic())


def _examples() -> Comparison:
    design = {"t1_c": 27, "t2_c": 20, "drying_microstrain": 100}
    wall = {
        "element": {"length_m": 12, "height_m": 4},
        "mix": _MIX,
        "reinforcement": bars(16, 225, 40),
        "assumptions": design,
    }
    joint = joint_factor(0.5 * 4 / (2.85 * 0.8), 0.7)
    first = assessed("c660", 500, restraint={"factor": 0.62}, **wall)
    slab = {"element": {"kind": "slab"}, "mix": _MIX, "restraint": {"case": "suspended_slab"}}
    second, heavier = (
        assessed("c660", 300, reinforcement=steel, assumptions={"t1_c": 23, "drying_microstrain": 290}, **slab)
        for steel in (bars(16, 175, 30), bars(20, 150, 30))
    )
    raft = {"element": {"kind": "slab"}, "mix": _MIX, "assumptions": {"differential_c": 46}}
    third = assessed("c660", 2500, reinforcement=bars(16, 225, 50), **raft).early
    misprint = "A misprint: the example's own inputs give our figure, and its widths follow from ours."
    chart = "The example reads 0.3 Rj from a chart. Eq. A5.2 gives 0.35 Rj."
    figure = "The figure with its working is not in our copy. We take each wall as a cantilever, with En / Eo of 0.7."

    def inducing(width_mm: float | None, spacing_mm: float | None) -> float:
        return 1e6 * (width_mm or 0) / (spacing_mm or 1)

    rows: list[list[str | Pair]] = [
        [
            "1: R at the joint; at the top",
            Pair(joint, "0.62"),
            Pair(joint * height_factor(4, 12, 4), "0.18", chart),
        ],
        [
            "1: early strain; capacity, µε",
            Pair(first.early.restrained_microstrain, "136"),
            Pair(first.early.capacity_microstrain, "76"),
        ],
        [
            "1: crack-inducing strain, early; late, µε",
            *(Pair(inducing(s.width_mm, s.spacing_mm), p) for s, p in ((first.early, "99"), (first.long_term, "227"))),
        ],
        [
            "1: minimum steel, early; late, mm²/m",
            Pair(first.early.minimum_steel_mm2_m, "780"),
            Pair(first.long_term.minimum_steel_mm2_m, "1303"),
        ],
        [
            "1: spacing, mm; late capacity, µε",
            Pair(first.early.spacing_mm, "1177"),
            Pair(first.long_term.capacity_microstrain, "109"),
        ],
        ["1: width, early; late, mm", Pair(first.early.width_mm, "0.12"), Pair(first.long_term.width_mm, "0.27")],
        [
            "2: early strain, µε; minimum steel, mm²/m",
            Pair(second.early.restrained_microstrain, "76"),
            Pair(second.early.minimum_steel_mm2_m, "635", misprint),
        ],
        [
            "2: crack-inducing strain, early; late, µε",
            *(
                Pair(inducing(s.width_mm, s.spacing_mm), p, why)
                for s, p, why in ((second.early, "596", ""), (second.long_term, "1208", misprint))
            ),
        ],
        ["2: spacing, mm", Pair(second.early.spacing_mm, "552", misprint), ""],
        ["2: width, early; late, mm", Pair(second.early.width_mm, "0.44"), Pair(second.long_term.width_mm, "0.74")],
        [
            "2: the same with 20 mm bars at 150 mm",
            Pair(heavier.early.width_mm, "0.19"),
            Pair(heavier.long_term.width_mm, "0.32"),
        ],
        [
            "3: strain, µε; minimum steel, mm²/m",
            Pair(third.restrained_microstrain, "151"),
            Pair(third.minimum_steel_mm2_m, "866"),
        ],
        ["3: spacing; width, mm", Pair(third.spacing_mm, "1053", misprint), Pair(third.width_mm, "0.16")],
        ["§A5.3.2: R of a slab between walls", Pair(end_factor(15, 0.3, 2.5, 0.6, 0.7), "0.14", figure), ""],
    ]
    return Comparison("**CIRIA C660's examples.**", ["Example", "", ""], rows)


def _row(
    title: str,
    law: Callable[[float], float],
    inputs: Sequence[float],
    printed: str,
    why: str = "",
    step: float | None = None,
) -> list[str | Pair]:
    return [title, *(Pair(law(value), text, why, step) for value, text in zip(inputs, printed.split(), strict=True))]


def _by_class() -> Comparison:
    def tensile(days: float) -> Callable[[float], float]:
        return lambda mpa: Hardened((mpa, 0)).tensile_mpa(days)

    def shrinkage(days: float) -> Callable[[float], float]:
        return lambda mpa: en1992_autogenous(mpa, days)

    misprint = "A misprint: the guide's Table A10.1 has 2.10."
    rows = [
        _row("fctm, 3 days", tensile(3), _CLASSES, "1.32 1.53 1.73 1.92 2.12 2.27 2.44 2.52 2.61", misprint),
        _row("fctm, 28 days", tensile(28), _CLASSES, "2.21 2.56 2.90 3.21 3.51 3.80 4.07 4.21 4.35"),
        _row("εca, 3 days", shrinkage(3), _CLASSES, "7 11 15 18 22 26 29 33 37"),
        _row("εca, 28 days", shrinkage(28), _CLASSES, "16 24 33 41 49 57 65 73 82"),
        _row("εca, ultimate", shrinkage(np.inf), _CLASSES, "25 38 50 63 75 88 100 113 125"),
    ]
    return Comparison(
        "**Tables 3.2 and 4.5:** tensile strength in MPa, and autogenous shrinkage in µε.",
        ["fck", *map(str, _CLASSES)],
        rows,
    )


def _drying() -> Comparison:
    humidities = (20, 40, 60, 80, 90, 100)
    printed = {
        20: "620 580 490 300 170 0",
        40: "480 460 380 240 130 0",
        60: "380 360 300 190 100 0",
        80: "300 280 240 150 80 0",
        90: "270 250 210 130 70 0",
    }

    def law(mpa: float) -> Callable[[float], float]:
        return lambda humidity: en1992_nominal_drying(mpa + 8, "n", humidity)

    rows = [_row(str(mpa), law(mpa), humidities, text, step=10) for mpa, text in printed.items()]
    return Comparison(
        "**Table 4.6:** nominal drying shrinkage in µε, printed to the nearest 10.",
        ["fck", *(f"{humidity} %" for humidity in humidities)],
        rows,
    )


def _capacities() -> Comparison:
    printed = {
        "basalt": (63, 90),
        "gravel": (65, 93),
        "quartzite": (76, 108),
        "granite": (75, 108),
        "limestone": (85, 122),
        "sandstone": (108, 155),
        "lightweight": (115, 165),
    }
    why = "Limestone's modulus in EN 1992-1-1 gives 1 % less than the table, at both ages."
    names = {"gravel", "granite", "lightweight"}
    rows: list[list[str | Pair]] = [
        [
            f"{days} days",
            *(
                Pair(
                    SUSTAINED_GAIN * Hardened((30, 37), AGGREGATES[name]).rapid_capacity_microstrain(days),
                    str(both[column]),
                    why,
                )
                for name, both in printed.items()
            ),
        ]
        for column, days in enumerate((3, 28))
    ]
    title = (
        "**Table 4.11:** strain capacity of C30/37 in µε. `c660` uses the table itself, so these are 1.23 fctm / Ecm. "
        "A starred aggregate's modulus is inferred from the table, so only its change with age is a check."
    )
    return Comparison(title, ["", *(name + "\\*" * (name in names) for name in printed)], rows)


def _limits() -> Comparison:
    restraints = (1, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3)
    needs_12 = "The column's αc is 13. The printed value needs 12."
    needs_8 = "The column's αc is 9. The printed values need 8."
    cut = "The table drops the fraction in most cells. Ours is less than 1.1 °C above it."
    printed = {
        "glacial_gravel": ("6 8 9 11 14 18 24", cut, "20", needs_12),
        "granite": ("9 12 14 17 21 27 36", cut, "28", ""),
        "limestone": ("12 16 18 22 27 34 46", cut, "35", ""),
        "lightweight": ("20 25 29 34 42 53 71", needs_8, "53", needs_8),
    }

    def row(name: str, drops: str, why: str, differential: str, its_why: str) -> list[str | Pair]:
        capacity, alpha = AGGREGATES[name].capacities_microstrain[0], AGGREGATES[name].expansion_microstrain_k
        external = _row(name, lambda factor: max_temperature_drop(capacity, alpha, factor, 15), restraints, drops, why)
        return [*external, Pair(max_differential(capacity, alpha), differential, its_why)]

    head = ["R", *map(str, restraints), "Internal"]
    return Comparison(
        "**Table 7.1:** limiting changes of temperature in °C.",
        head,
        [row(name, *column) for name, column in printed.items()],
    )


def _probabilistic() -> Comparison:
    pour = {
        "name": "A7",
        "cast_at": "2026-06-01T08:00:00Z",
        "element": {"thickness_mm": 500, "height_m": 3},
        "mix": _MIX,
    }
    pour |= {"restraint": {"base_width_m": 2, "base_depth_m": 0.75}, "reinforcement": bars(25, 150, 50)}
    design = designed(parse_pour(pour | {"assumptions": {"t1_c": 32, "drying_microstrain": 143}}))
    assert design
    early, late = trials(design.case)
    assert late
    why = "The guide prints the result of the likeliest inputs. Ours is the mean of 10,000 trials of skewed ones."
    printed = {
        "Restrained strain, µε": ("restrained_microstrain", "122", "218"),
        "Capacity, µε": ("capacity_microstrain", "72", "103"),
        "Spacing, mm": ("spacing_mm", "662", "662"),
        "Width, mm": ("width_mm", "0.06", "0.11"),
    }
    rows: list[list[str | Pair]] = [
        [
            title,
            *(Pair(float(getattr(age, key).mean()), text, why) for age, text in zip((early, late), texts, strict=True)),
        ]
        for title, (key, *texts) in printed.items()
    ]
    title = "**Tables A7.3 and A7.7:** the Monte Carlo example. "
    title += f"It cracks early in {100 * early.cracks.mean():.0f} % of our trials."
    return Comparison(title, ["", "Early", "Long term"], rows)
