"""The Eurocode and Model Code functions, against fib's structuralcodes."""

from itertools import product

import pytest
from structuralcodes.codes import ec2_2004 as ec2
from structuralcodes.codes import mc2010

from earlyage.concrete import AGGREGATES, Drying, Hardened
from earlyage.concrete import Tests as Measured
from earlyage.concrete import _creep as creep
from earlyage.concrete import _eurocode as strengths
from earlyage.concrete import _shrinkage as shrinkage
from earlyage.cracking import Bars, durable_width_mm
from earlyage.cracking import _steel as steel

CLASSES, AGES = (12, 25, 30, 50, 55, 90), (1, 3, 27.9, 28, 90, 18_250)
MC_CEMENTS = {"s": "32.5 N", "n": "42.5 N", "r": "42.5 R"}
SECTIONS = list(product((45, 70, 85, 100), (80, 250, 800, 4000)))
each_mix = pytest.mark.parametrize(("fck", "cement"), list(product(CLASSES, "snr")))


@each_mix
def test_strengths_and_modulus(fck, cement):
    concrete, s, fcm = Hardened((fck, 0), cement_class=cement), ec2.s_time_development(cement), ec2.fcm(fck)
    for days in AGES:
        assert concrete.compressive_mpa(days) == pytest.approx(ec2.fcm_time(fcm, ec2.beta_cc(days, s)))
        assert concrete.tensile_mpa(days) == pytest.approx(ec2.fctm(fck) * ec2.beta_ct(days, s))
        assert concrete.modulus_gpa(days) == pytest.approx(ec2.Ecm(fcm) * ec2.beta_E(days, s) / 1000)


@pytest.mark.parametrize("rock", ["basalt", "limestone", "sandstone"])
def test_aggregates_scale_the_modulus(rock):
    ours = Hardened((30, 37), AGGREGATES[rock]).modulus_gpa(28) / Hardened((30, 37)).modulus_gpa(28)
    assert ours == pytest.approx(mc2010.Eci(38, rock) / mc2010.Eci(38))


@each_mix
def test_en1992_shrinkage_and_creep(fck, cement):
    fcm = ec2.fcm(fck)
    for (humidity, size), days in product(SECTIONS, AGES):
        drying = Drying(humidity, size, 2)
        nominal = ec2.eps_cd_0(ec2.alpha_ds1(cement), ec2.alpha_ds2(cement), fcm, ec2.beta_RH(humidity))
        dried = ec2.eps_cd(ec2.beta_ds(days, 2, size), ec2.k_h(size), nominal)
        assert shrinkage.en1992_drying(fcm, cement, drying, days) == pytest.approx(1e6 * dried)
        sealed = ec2.eps_ca(ec2.beta_as(days), ec2.eps_ca_inf(fck))
        assert shrinkage.en1992_autogenous(fck, days) == pytest.approx(1e6 * sealed)
        by_air = ec2.phi_RH(size, fcm, humidity, ec2.alpha_1(fcm), ec2.alpha_2(fcm))
        notional = ec2.phi_0(by_air, ec2.beta_fcm(fcm), ec2.beta_t0(ec2.t0_adj(3, ec2.alpha_cement(cement))))
        crept = ec2.phi(notional, ec2.beta_c(3, days, ec2.beta_H(size, fcm, humidity, ec2.alpha_3(fcm))))
        assert creep.en1992_creep(fcm, cement, drying, 3, days) == pytest.approx(crept)


@each_mix
def test_model_code_shrinkage_and_creep(fck, cement):
    fcm, name = mc2010.fcm(fck), MC_CEMENTS[cement]
    for (humidity, size), days in product(SECTIONS, AGES[2:]):
        drying, age = Drying(humidity, size, 2), mc2010.t0_adj(3, name)
        by_air = mc2010.beta_RH(humidity, mc2010.beta_s1(fcm))
        dried = mc2010.eps_cds(mc2010.eps_cds0(fcm, name), mc2010.beta_ds(days, 2, size), by_air)
        assert shrinkage.mc2010_drying(fcm, cement, drying, days) == pytest.approx(-1e6 * dried)
        sealed = mc2010.eps_cbs(mc2010.eps_cbs0(fcm, name), mc2010.beta_bs(days))
        assert shrinkage.mc2010_autogenous(fcm, cement, days) == pytest.approx(-1e6 * sealed)
        basic = mc2010.phi_bc(mc2010.beta_bc_fcm(fcm), mc2010.beta_bc_t(days, 3, age))
        by_time = mc2010.beta_dc_t(days, 3, mc2010.beta_h(size, mc2010.alpha_fcm(fcm)), mc2010.gamma_t0(age))
        by_size = mc2010.beta_dc_RH(humidity, size)
        dry = mc2010.phi_dc(mc2010.beta_dc_fcm(fcm), by_size, mc2010.beta_dc_t0(age), by_time)
        assert creep.mc2010_creep(fcm, cement, drying, 3, days) == pytest.approx(basic + dry)


@pytest.mark.parametrize("thickness_mm", [200, 300, 500, 800, 2000])
def test_crack_control(thickness_mm):
    bars = Bars(16, 150, 40)
    size, ratio = steel.size_factor(thickness_mm, steel.EN1992_SIZE_FACTOR), steel.effective_ratio(bars, thickness_mm)
    assert size == pytest.approx(ec2.k(thickness_mm))
    assert bars.widest_spacing_mm == ec2.w_spacing(40, 16)
    assert steel.crack_spacing_mm(40, 16, ratio, 0.8) == pytest.approx(ec2.sr_max_close(40, 16, ratio, 0.8, 1))
    whole = steel.gross_ratio(bars, thickness_mm)
    theirs = ec2.eps_sm_eps_cm_restraint_end(200 / 33, whole, 1, size, 2.9, 200_000)
    assert steel.end_restraint_microstrain(2.9, 33, whole, size) == pytest.approx(1e6 * theirs)
    assert durable_width_mm(is_prestressed=False) == ec2.w_max("XC3", "qp")


def test_design_bond():
    good = 2.25 * ec2.fctd(ec2.fctk_5(2.9), 1, 1.5)
    assert strengths.design_bond_mpa(2.9, 20, is_good=True) == pytest.approx(good)
    assert strengths.design_bond_mpa(2.9, 50, is_good=False) == pytest.approx(0.7 * 0.9 * good)


def test_appendix_a4s_adjustments():
    assert shrinkage.binder_factor(50, 0, 0) == pytest.approx(1.4)
    assert shrinkage.binder_factor(0, 30, 5) == pytest.approx(0.7 * 1.5)
    assert shrinkage.autogenous_by_water(0.3, 1) == pytest.approx(240 - 195)
    assert shrinkage.autogenous_by_water(0.6, 3) == 0
    assert shrinkage.autogenous_by_water(0.4, 1000) == shrinkage.autogenous_by_water(0.4, 28)


def test_measured_values_replace_the_formulas_at_their_own_ages():
    tests = Measured(tensile_mpa=3.5, early_tensile_mpa=1.2, modulus_gpa=30, early_modulus_gpa=20)
    concrete = Hardened((30, 37), tests=tests)
    assert [concrete.tensile_mpa(days) for days in (3, 28)] == pytest.approx([1.2, 3.5])
    assert 1.2 < concrete.tensile_mpa(7) < 3.5
    assert concrete.capacity_microstrain(3) == pytest.approx(0.8 / 0.65 * 60)
    strained = Hardened((30, 37), tests=Measured(early_capacity_microstrain=60, capacity_microstrain=140))
    assert [strained.capacity_microstrain(days) for days in (3, 28)] == pytest.approx([60, 140])
    shrunk = Hardened((30, 37), tests=Measured(early_autogenous_microstrain=150, autogenous_microstrain=185))
    assert (shrunk.autogenous_microstrain(3), shrunk.later_autogenous_microstrain(28)) == pytest.approx((150, 185))
    assert shrunk.autogenous_microstrain(20) == 185
