"""The public functions, against CIRIA C660's printed values, closed forms and fib's structuralcodes."""

import numpy as np
import pytest
from structuralcodes.codes import ec2_2004 as ec2

import earlyage

HOURS = np.arange(0, 120.0)
HEAT_CYCLE_C = np.interp(HOURS, [0, 24, 119], [20, 50, 21.5])


def test_section_mean_is_the_mean_of_a_parabola():
    profile = np.polynomial.Polynomial([31, 90, -80])
    mean = earlyage.section_mean(core=profile(0.5), face_a=profile(0), face_b=profile(1))
    assert mean == pytest.approx(profile.integ()(1))


def test_surface_temperature_from_one_face():
    thickness_mm = np.array([2000, 500])
    probe = 60 - 20 * (1 - 100 / thickness_mm) ** 2
    assert probe - earlyage.surface_temperature(60, probe, 50, thickness_mm) == pytest.approx([1.95, 7.2])
    assert earlyage.surface_temperature(60, 40, 10, 300) == 40


def test_surface_temperature_from_both_faces():
    profile = np.polynomial.Polynomial([31, 0.11, -1.2e-4])
    surface = earlyage.surface_temperature(profile(400), profile(40), 40, 800, far_probe=profile(725), far_depth_mm=75)
    assert surface == pytest.approx(31)


def test_restraint_from_the_coefficients_of_section_7_3_2():
    assert earlyage.restraint_from_expansion(10.2, [6.3, 1.2]) == pytest.approx([0.38, 0.88], abs=0.005)


def test_restraint_from_the_geometry_of_example_1():
    ratio = 0.5 * 4 / (2.85 * 0.8)
    assert earlyage.restraint_from_geometry(ratio) == pytest.approx(0.62, abs=0.005)
    up_the_wall = earlyage.restraint_from_geometry(ratio, above_joint_m=[0, 4], length_m=12, height_m=4)
    assert up_the_wall == pytest.approx([0.62, 0.35 * 0.62], abs=0.005)


def test_a_gauge_is_fitted_past_its_gaps_and_up_to_its_crack():
    microstrain = 6.3 * HEAT_CYCLE_C + 200 * (HOURS >= 80)
    microstrain[30:33] = np.nan
    gauge = earlyage.restraint_from_gauge(HOURS, list(HEAT_CYCLE_C), microstrain, 10.2)
    assert (gauge.factor, gauge.restrained_microstrain_k) == pytest.approx((3.9 / 10.2, 6.3))
    assert (gauge.cracked_hours, gauge.cooling_c) == pytest.approx((80, 0.3 * (79 - 24)))
    assert gauge.standard_error == pytest.approx(0, abs=1e-9)


def test_a_gauge_that_has_hardly_cooled_gives_no_factor():
    gauge = earlyage.restraint_from_gauge(HOURS[:30], HEAT_CYCLE_C[:30], 6.3 * HEAT_CYCLE_C[:30], 10.2)
    assert (gauge.factor, gauge.cracked_hours, gauge.cooling_c) == (None, None, pytest.approx(1.5))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([0, 2, 1], 20, 0, 10), "hours must be later at each reading, but is 1 at position 2"),
        ((1, 20, 0, 10), "one row"),
        (([], [], [], 10), "none of the 0 times"),
        (([0, 1], [20, np.nan], [np.nan, 0], 10), "none of the 2 times"),
        (([0, 1], 20, 0, [10, 10]), "free_microstrain_k must be one number"),
    ],
)
def test_what_is_no_gauges_log(arguments, words):
    with pytest.raises(ValueError, match=words):
        earlyage.restraint_from_gauge(*arguments)


def test_the_limestone_column_of_table_7_1():
    assert earlyage.max_temperature_drop(85, 9, [1, 0.5, 0.3], 15) == pytest.approx([12, 27, 46], abs=1)
    assert earlyage.max_differential([85, 65], [9, 13]) == pytest.approx([34.6, 18.3], abs=0.05)


@pytest.mark.parametrize(
    ("function", "constants", "temperature_c", "an_hour"),
    [
        ("en1992", {}, 20, 0.998),
        ("annex_d", {"cold_kj_molk": 1.47}, 5, np.exp(55050 / 8.314 * (1 / 293 - 1 / 278))),
        ("arrhenius", {"activation_kj_mol": 41.57, "reference_c": 23}, 43, np.exp(5000 * (1 / 296.15 - 1 / 316.15))),
        ("nurse_saul", {"datum_c": -10}, 20, 30),
        ("nen5970", {"c_value": 1.3}, 20, 10 * (1.3**0.755 - 1.3**-2.245) / np.log(1.3)),
    ],
)
def test_maturity_at_a_steady_temperature(function, constants, temperature_c, an_hour):
    a_day = earlyage.maturity(24, temperature_c, function, **constants)
    assert (type(a_day), a_day) == (float, pytest.approx(24 * an_hour, rel=1e-3))
    assert earlyage.maturity([0, 6, 24], temperature_c, function, **constants) == pytest.approx([0, a_day / 4, a_day])


def test_maturity_is_the_area_under_the_readings_from_the_first():
    gains = earlyage.maturity([2, 3, 5, 6, 7, 8], [10, 20, 30, np.nan, 30, 30], "nurse_saul", datum_c=0)
    assert gains.tolist() == [0, 15, 65, 65, 65, 95]
    assert earlyage.maturity(48, [5, 60]) == pytest.approx([24 * ec2.t_T([5], [2]), 24 * ec2.t_T([60], [2])])
    assert earlyage.maturity([], []).shape == (0,)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"hours": [1, 1]}, "hours .* is 1 at position 1"),
        ({"temperature_c": 293}, "temperature_c .* is 293"),
        ({"function": "saul"}, "function .* is 'saul'"),
        ({"function": "nurse_saul"}, "needs datum_c"),
        ({"datum_c": 0}, "en1992 has no constant datum_c"),
        ({"function": "nen5970", "c_value": 1}, "c_value .* is 1"),
        ({"function": "nen5970", "c_value": [1.3, 1.4]}, "c_value must be one number"),
        ({"function": "arrhenius", "activation_kj_mol": 40_000}, "activation_kj_mol .* is 40000"),
    ],
)
def test_what_gives_no_maturity(changes, words):
    with pytest.raises(ValueError, match=words):
        earlyage.maturity(**{"hours": [0, 1], "temperature_c": 20} | changes)


@pytest.mark.parametrize("cement", "SNR")
@pytest.mark.parametrize("fck", [20, 50, 70])
def test_the_eurocode_properties(fck, cement):
    days, s, fcm = np.array([3, 27, 28, 365]), ec2.s_time_development(cement), ec2.fcm(fck)
    air = {"humidity_percent": 60, "notional_mm": 250}

    def ours(function, **arguments):
        return function(fck, days, cement_class=cement, **arguments)

    assert ours(earlyage.compressive_strength) == pytest.approx(fcm * ec2.beta_cc(days, s))
    assert ours(earlyage.tensile_strength) == pytest.approx(ec2.fctm(fck) * ec2.beta_ct(days, s))
    modulus_gpa = ec2.Ecm(fcm) * ec2.beta_E(days, s) / 1000
    assert ours(earlyage.elastic_modulus) == pytest.approx(modulus_gpa)
    assert ours(earlyage.elastic_modulus, aggregate="limestone") == pytest.approx(0.9 * modulus_gpa)
    sealed = ec2.eps_ca(ec2.beta_as(days), ec2.eps_ca_inf(fck))
    assert earlyage.autogenous_shrinkage(fck, days) == pytest.approx(1e6 * sealed)
    nominal = ec2.eps_cd_0(ec2.alpha_ds1(cement), ec2.alpha_ds2(cement), fcm, ec2.beta_RH(60))
    dried = ec2.eps_cd(ec2.beta_ds(days, 2, 250), ec2.k_h(250), nominal)
    assert ours(earlyage.drying_shrinkage, from_days=2, **air) == pytest.approx(1e6 * dried)
    by_air = ec2.phi_RH(250, fcm, 60, ec2.alpha_1(fcm), ec2.alpha_2(fcm))
    notional = ec2.phi_0(by_air, ec2.beta_fcm(fcm), ec2.beta_t0(ec2.t0_adj(2, ec2.alpha_cement(cement))))
    crept = ec2.phi(notional, ec2.beta_c(2, days, ec2.beta_H(250, fcm, 60, ec2.alpha_3(fcm))))
    assert ours(earlyage.creep_coefficient, loaded_days=2, **air) == pytest.approx(crept)
