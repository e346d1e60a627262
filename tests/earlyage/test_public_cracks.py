"""The crack methods on plain numbers, against CIRIA C660's examples and Klausen's (2018) Tables 10.5 to 10.7."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from structuralcodes.codes import mc2010

from earlyage import CRACK_METHODS, assess_cracks
from validation.cracks.comparing import assessed, bars

EXAMPLE_1 = {"strength_class": "C30/37", "thickness_mm": 500, "t1_c": 27, "restraint": 0.62, "drying_microstrain": 100}
EXAMPLE_1 |= bars(16, 225, 40)
CYCLE = {"cycle.tension_maturity_days": 7, "cycle.cooled_days": 8, "cycle.cooled_maturity_days": 18}
KLAUSEN = {"strength_class": "C50/60", "thickness_mm": 800, "length_m": 15, "height_m": 4.2, "t1_c": 39, "air_c": 20}
KLAUSEN |= {"expansion_microstrain_k": 10, "tensile_mpa": 4.1, "modulus_gpa": 37, **bars(20, 125, 40)}


def test_example_1():
    wall = assess_cracks(**EXAMPLE_1)
    assert (wall.early.width_mm, wall.long_term.width_mm) == pytest.approx((0.12, 0.27), abs=0.005)
    assert (wall.early.restrained_microstrain, wall.early.minimum_steel_mm2_m) == pytest.approx((136, 780), abs=1)
    assert (type(wall.early.width_mm), wall.early.cracks, wall.early.index, wall.missing) == (float, True, None, ())
    assert wall.working[0] == "R = 0.62, stated."


def test_example_2_with_both_of_its_sets_of_bars():
    steel = bars(pd.Series([16, 20], ["light", "heavy"]), (175, 150), 30)
    slab = assess_cracks(
        strength_class="C30/37", thickness_mm=300, t1_c=23, restraint=0.4, restraint_kind="end", **steel
    )
    assert slab.early.width_mm.to_dict() == pytest.approx({"light": 0.44, "heavy": 0.19}, abs=0.01)
    assert slab.long_term.width_mm.tolist() == pytest.approx([0.74, 0.32], abs=0.01)
    assert slab.long_term.cracks.dtype == bool


def test_example_3():
    raft = assess_cracks(
        strength_class="C30/37", thickness_mm=2500, differential_c=46, restraint_kind="internal", **bars(16, 225, 50)
    )
    assert (raft.early.restrained_microstrain, raft.early.spacing_mm) == pytest.approx((151, 1428), abs=1)
    assert (raft.early.width_mm, raft.long_term.width_mm) == (pytest.approx(0.16, abs=0.005), None)


@pytest.mark.parametrize(("method", "spacing_mm", "width_mm"), [("annex_d", 359, 0.126), ("mc2010", 356, 0.126)])
def test_klausens_wall_at_28_days(method, spacing_mm, width_mm):
    by_air = mc2010.beta_RH(50, mc2010.beta_s1(58))
    dried = -1e6 * mc2010.eps_cds(mc2010.eps_cds0(58, "42.5 N"), mc2010.beta_ds(28, 7, 800), by_air)
    wall = assess_cracks(method, **KLAUSEN, long_term_days=28, drying_microstrain=dried, method_inputs=CYCLE)
    # The report rounds R to two places.
    assert (wall.long_term.spacing_mm, wall.long_term.width_mm) == pytest.approx((spacing_mm, width_mm), rel=0.015)


def test_klausens_wall_by_baw():
    wall = assess_cracks("baw", **KLAUSEN | {"spacing_mm": 127.7}, method_inputs={"baw.adiabatic_rise_c": 45})
    assert wall.early.width_mm == pytest.approx(0.229, abs=0.001)


@pytest.mark.parametrize("method", CRACK_METHODS)
def test_each_method_gives_what_it_gives_for_a_pour_file(method):
    tables = {
        "cycle": {key.partition(".")[2]: days for key, days in CYCLE.items()},
        "ns3473": {"transfer_mm": 632},
        "jci": {"ultimate_rise_c": 50, "rate_term": 2, "radiation": 10, "modulus_ratio": 0.1, "width_mm": 0.13},
        "baw": {"adiabatic_rise_c": 45},
    }
    inputs = {f"{name}.{key}": value for name, table in tables.items() for key, value in table.items()}
    plan, steel = {"length_m": 15, "height_m": 4.2}, bars(20, 125, 40)
    mix = {"strength_class": "C40/50", "aggregate": "granite"}
    ours = assess_cracks(method, thickness_mm=900, t1_c=39, restraint=0.6, method_inputs=inputs, **plan, **mix, **steel)
    pours = assessed(
        method,
        900,
        element=plan,
        mix=mix,
        restraint={"factor": 0.6},
        reinforcement=steel,
        assumptions={"t1_c": 39},
        covers=[{"from_hours": 0, "material": "exposed"}],
        cracking=tables,
    )
    assert ours.long_term.width_mm > 0
    # A pour's results are rounded to six places.
    assert asdict(ours.early) == pytest.approx(pours.early.model_dump(exclude={"too_wide"}), abs=1e-6)
    assert asdict(ours.long_term) == pytest.approx(pours.long_term.model_dump(exclude={"too_wide"}), abs=1e-6)


def test_a_width_that_cannot_be_given_is_explained():
    bare = assess_cracks(strength_class="C30/37", thickness_mm=500, t1_c=27, restraint=0.62)
    assert (bare.early.cracks, bare.early.width_mm, bare.missing) == (True, None, ("bar_mm", "spacing_mm", "cover_mm"))
    some = assess_cracks("en1992_3", **EXAMPLE_1 | {"spacing_mm": [100, 400]})
    assert (np.isnan(some.early.width_mm).tolist(), some.missing) == ([False, True], ("height_m",))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"method": "aci"}, "method must be one of c660, .* is 'aci'"),
        ({"strength_class": 30}, "strength_class .* is 30"),
        ({"strength_class": "C37/30"}, "strength_class .* is 'C37/30'"),
        ({"restraint": None}, "'c660' needs restraint$"),
        ({"t1_c": None}, "'c660' needs t1_c$"),
        ({"t1_c": np.nan}, "t1_c .* is nan"),
        ({"restraint_kind": "internal"}, "needs differential_c"),
        ({"cover_mm": None}, "cover_mm is None"),
        ({"spacing_mm": 16}, "spacing_mm must be more than bar_mm, but is 16"),
        ({"thickness_mm": 100}, "thickness_mm .* is 100"),
        ({"method": "baw"}, "thickness_mm 500. It is for sections of 800 mm or more"),
        ({"method": "c766", "restraint_kind": "end"}, "does not cover restraint_kind 'end'"),
        ({"method": "baw", "thickness_mm": 900}, r"needs method_inputs\['baw.adiabatic_rise_c'\], height_m"),
        ({"method": "annex_d"}, r"needs method_inputs\['cycle.tension_maturity_days'\]"),
        ({"method_inputs": 45}, "method_inputs .* is 45"),
        ({"method_inputs": {"baw.rise": 45}}, "method_inputs .* is 'baw.rise'"),
        ({"method_inputs": {"jci.radiation": 0}}, "jci.radiation .* is 0"),
        ({"method_inputs": {"cycle.cooled_days": 8}}, "cycle.tension_maturity_days is None"),
        ({"method_inputs": CYCLE | {"cycle.cooled_maturity_days": 2}}, "cycle.cooled_maturity_days .* is 2"),
    ],
)
def test_an_error_names_the_argument(changes, words):
    with pytest.raises(ValueError, match=words):
        assess_cracks(**EXAMPLE_1 | changes)
