import numpy as np
import pytest

from tests.kit import CORE, hours_of, judged, pour, readings, sensor

HOURS = np.arange(0, 120, 0.25)
CORE_C = np.interp(HOURS, [0, 24, 120], [20, 55, 23])
GAUGE, FREE = (
    sensor("vw", "strain", temperature_channel="core"),
    sensor("free", "free_strain", temperature_channel="core"),
)


def cooling(slope):
    """Young concrete creeps as it heats, so only the cooling arm has the slope."""
    return np.where(HOURS < 24, 2, slope) * (CORE_C - 55) + 2500


def restraint(strain, free=None, until=None, **more):
    channels = {"core": CORE_C, "vw": strain} | ({} if free is None else {"free": free})
    given = readings(every=0.25, **{name: values[:until].tolist() for name, values in channels.items()})
    sensors = [CORE, GAUGE] + ([] if free is None else [FREE])
    return judged(pour({"peak_c": 70}, sensors, **more), given).restraint["vw"]


@pytest.mark.parametrize(("slope", "factor"), [(6.3, 0.38), (1.2, 0.88)])
def test_the_example_of_section_7_3_2(slope, factor):
    found = restraint(cooling(slope), free=cooling(10.2), restraint={"factor": 0.62})
    assert (found.factor, found.design_factor, found.cracked_at) == (pytest.approx(factor, abs=0.005), 0.62, None)


@pytest.mark.parametrize(
    ("mix", "factor"), [({"expansion_microstrain_k": 10}, 0.4), ({"aggregate": "limestone"}, 1 / 3), ({}, 0.5)]
)
def test_without_a_free_gauge_the_expansion_comes_from_the_mix(mix, factor):
    assert restraint(cooling(6), mix=mix).factor == pytest.approx(factor, abs=1e-6)


@pytest.mark.parametrize("step", [40, 150, 900, -60])
def test_a_crack_is_timed_and_kept_out_of_the_slope(step):
    noise = np.random.default_rng(1).normal(0, 1.5, len(HOURS))
    after = np.where(HOURS >= 66, step + 3 * (HOURS - 66), 0)
    found = restraint(cooling(1.2) + noise + after, free=cooling(10.2))
    assert found.factor == pytest.approx(0.88, abs=0.015)
    assert hours_of(found.cracked_at) == 66
    assert found.crack_step_microstrain == pytest.approx(step, abs=10)


def test_a_crack_that_opens_over_an_hour_is_found():
    found = restraint(cooling(1.2) + np.interp(HOURS, [66, 67], [0, 120]), free=cooling(10.2))
    assert found.factor == pytest.approx(0.88, abs=0.005)
    assert 66 <= hours_of(found.cracked_at) <= 67


def test_one_wild_sample_is_not_a_crack():
    assert restraint(cooling(6) + np.where(HOURS == 66, 50, 0)).cracked_at is None


def test_the_uncertainty_covers_the_truth_about_19_times_in_20_and_noise_makes_no_cracks():
    chance = np.random.default_rng(2)
    found = [restraint(cooling(6) + chance.normal(0, 5, len(HOURS))) for _ in range(100)]
    assert 90 <= sum(abs(one.factor - 0.5) <= one.uncertainty for one in found) <= 99
    assert not any(one.cracked_at for one in found)


def test_no_factor_is_given_before_the_concrete_has_cooled():
    found = restraint(cooling(6), until=26 * 4)
    assert found.factor is None
    assert "A fit needs 3 °C" in found.working[-1]
