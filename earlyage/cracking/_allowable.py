"""How wide a crack may be, whether a survey meets that, and the lightest bars that would. Chapter 2 and §7.4."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from earlyage.concrete import MATURE_DAYS
from earlyage.cracking import _steel
from earlyage.cracking._case import Bars, Case
from earlyage.cracking._method import LONG_TERM, Method, Stage, Worksheet

EXPOSURES = ("x0", "xc1", "xc2", "xc3", "xc4", "xd1", "xd2", "xd3", "xs1", "xs2", "xs3")
# The sizes that are commonly stocked, at spacings that leave room to place concrete. They are Pourwatch's choice.
BAR_SIZES_MM, BAR_SPACINGS_MM = (10, 12, 16, 20, 25, 32, 40), range(100, 301, 25)


def durable_width_mm(*, is_prestressed: bool) -> float:
    """Table 2.2, which has one width for every exposure: 0.2 mm with bonded tendons, and else 0.3 mm."""
    return 0.2 if is_prestressed else 0.3


def sealing_width_mm(head_m: float, thickness_mm: float) -> float:
    """For a crack through the section, in tightness class 1. Table 2.3."""
    return float(np.interp(1000 * head_m / thickness_mm, [5, 35], [0.2, 0.05]))


def one_in_twenty(greatest_widths_mm: Sequence[float], allowable_mm: float) -> tuple[int, bool]:
    """How many cracks are too wide, and whether that is few enough. §7.4."""
    wider = sum(width > allowable_mm + 1e-9 for width in greatest_widths_mm)
    return wider, 20 * wider <= len(greatest_widths_mm)


def lightest_bars(method: Method, case: Case, cover_mm: float, allowable_mm: float) -> Bars | None:
    """Those that hold a crack of either age to the width, should one form, and that have the minimum steel for it.

    A method with no minimum of its own is held to that of EN 1992-1-1 at 28 days.
    """
    usual = _steel.with_en1992_minimum(case, Worksheet(), LONG_TERM, Stage(), MATURE_DAYS)
    choices = [Bars(bar, spacing, cover_mm) for bar, spacing in product(BAR_SIZES_MM, BAR_SPACINGS_MM)]
    for bars in sorted(choices, key=lambda choice: (round(choice.area_mm2_m), -choice.spacing_mm)):
        if bars.spacing_mm > bars.widest_spacing_mm or 2 * (cover_mm + bars.bar_mm) >= case.thickness_mm:
            continue
        outcome = method.assess(replace(case, bars=bars, is_unreinforced=False))
        both_ages = outcome.early, outcome.long_term
        stages = [stage for stage in both_ages if stage.restrained_microstrain is not None]
        least = max(stage.minimum_steel_mm2_m or 0 for stage in both_ages) or usual.minimum_steel_mm2_m
        is_narrow = all(stage.width_mm is not None and stage.width_mm <= allowable_mm for stage in stages)
        if stages and is_narrow and bars.area_mm2_m >= (least or 0):
            return bars
    return None
