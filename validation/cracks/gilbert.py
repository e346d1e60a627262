"""The tables and the example of Gilbert, Shrinkage and early-age temperature induced cracking."""

from collections.abc import Iterator

from earlyage.cracking import adjusted_modulus_gpa, by_bars
from validation.cracks.comparing import Comparison, Pair, assessed, bars

_TABLES = {
    "**Gilbert's Table 1:** restraint by bars on both faces.": (
        0.5,
        "0.002 0.005 0.01 0.015 0.02 0.025 0.03 0.035 0.04",
        "0.050 0.116 0.208 0.283 0.344 0.396 0.441 0.479 0.512",
        "0.23 0.53 0.95 1.29 1.57 1.81 2.01 2.19 2.34",
    ),
    "**Gilbert's Table 2:** by bars on one face.": (
        0.9,
        "0.002 0.004 0.006 0.008 0.01 0.012 0.014 0.016",
        "0.134 0.237 0.319 0.386 0.441 0.488 0.528 0.563",
        "0.711 1.260 1.697 2.053 2.348 2.598 2.811 2.995",
    ),
}


def comparisons() -> Iterator[Comparison]:
    why = "The table is from a full analysis, which he says that Eq. 13 only approximates."
    for title, (depth_share, ratios, factors, stresses) in _TABLES.items():
        by_ratio = [
            by_bars(float(ratio), adjusted_modulus_gpa(20, 1.625), 600, depth_share) for ratio in ratios.split()
        ]
        own = why if depth_share > 0.5 else ""
        rows: list[list[str | Pair]] = [
            [
                name,
                *(
                    Pair(restrained[column], text, own)
                    for restrained, text in zip(by_ratio, printed.split(), strict=True)
                ),
            ]
            for column, (name, printed) in enumerate((("R", factors), ("MPa", stresses)))
        ]
        yield Comparison(title, ["Steel ratio", *ratios.split()], rows)

    tests = {"tensile_mpa": 2, "modulus_gpa": 20, "creep_coefficient": 2.5, "autogenous_microstrain": 0}
    stage = assessed(
        "gilbert",
        200,
        element={"height_m": 4},
        mix={"strength_class": "C30/37", "measured": tests},
        restraint={"base_width_m": 1, "base_depth_m": 0.6},
        reinforcement=bars(12, 250, 30) | {"bond": "good"},
        assumptions={"t1_c": 0, "t2_c": 0, "drying_microstrain": 600},
        cracking={
            "gilbert": {"base_modulus_gpa": 35, "base_creep_coefficient": 1.5, "base_shrinkage_microstrain": 200}
        },
    ).long_term
    strain, rounded = stage.restrained_microstrain or 0, "He rounds the steel ratio to 0.00452."
    row = [
        Pair(strain / 400, "0.801"),
        Pair(strain, "321"),
        Pair(stage.spacing_mm, "1005", rounded),
        Pair(stage.width_mm, "0.222"),
    ]
    yield Comparison("**Gilbert's wall on a footing.**", ["R", "εr, µε", "Spacing, mm", "Width, mm"], [row])
