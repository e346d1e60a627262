import numpy as np
import pytest

from earlyage.concrete import AGGREGATES, age_factor, capacity_gain, ettringite_band, fit_strength, hot_cured_shares
from earlyage.concrete import _maturity as maturity


@pytest.mark.parametrize(
    ("function", "temperature", "by_hand"),
    [
        (maturity.en1992(), 20, 0.998),
        (maturity.en1992(), 60, 5.145),  # exp(13.65 − 4000 / 333)
        (maturity.annex_d(), 20, 1),
        (maturity.annex_d(33, 1.47), 5, 0.2954),  # exp(55050 / 8.314 × (1/293 − 1/278))
        (maturity.arrhenius(41.57, 23), 43, 2.910),  # exp(5000 × (1/296.15 − 1/316.15))
        (maturity.nurse_saul(-10), 20, 30),
        (maturity.nurse_saul(0), -3, 0),
        (maturity.nen5970(1.3), 20, 25.31),  # 10 × (1.3^0.755 − 1.3^−2.245) / ln 1.3
        (maturity.nen5970(1.3), -10, 0),
    ],
)
def test_what_an_hour_adds(function, temperature, by_hand):
    assert function.rate(np.array(temperature, dtype=float)) == pytest.approx(by_hand, rel=1e-3, abs=1e-9)


def test_maturity_is_the_area_under_the_readings_and_a_gap_adds_none():
    gains = maturity.nurse_saul(0).gains(np.array([1, 2, 1, 1, 1.0]), np.array([10, 20, 30, np.nan, 30, 30]))
    assert gains.tolist() == [0, 15, 65, 65, 65, 95]


def test_the_age_factor_of_en_1992():
    assert age_factor(np.array([72, 168, 672.0]), "n") == pytest.approx([0.598, 0.779, 1], abs=0.001)


def test_strain_capacity_rises_between_the_columns_of_table_4_11():
    printed = {"basalt": 90, "gravel": 93, "quartzite": 108, "granite": 108, "limestone": 122, "sandstone": 155}
    gains = capacity_gain(np.array([0, 72, 672, 5000.0]), "r")
    assert gains[:2].tolist() == [1, 1]
    assert gains[2] == gains[3]
    assert {name: AGGREGATES[name].capacities_microstrain[0] * gains[2] for name in printed} == pytest.approx(
        printed, abs=1
    )
    assert capacity_gain(np.array(168.0), "s") < capacity_gain(np.array(168.0), "n")


def test_a_calibration_recovers_its_curve_and_counts_nothing_past_its_oldest_specimen():
    hours = np.array([24, 48, 72, 168, 336, 672.0])
    curve = fit_strength(hours, 50 * np.exp(-((30 / hours) ** 0.8)))
    assert (curve.ultimate_mpa, curve.time, curve.shape) == pytest.approx((50, 30, 0.8), rel=0.01)
    assert curve.at(np.array(5000.0)) == curve.at(np.array(672.0))


@pytest.mark.parametrize(
    ("hours", "mpa", "words"),
    [([24, 24, 72], [10, 11, 20], "three or more"), ([24, 72, 168], [30, 20, 10], "do not rise")],
)
def test_results_that_cannot_calibrate(hours, mpa, words):
    with pytest.raises(ValueError, match=words):
        fit_strength(np.array(hours, dtype=float), np.array(mpa, dtype=float))


def test_the_bands_of_appendix_a9():
    assert [ettringite_band(peak, 0, 0) for peak in (59.9, 60, 70, 80)] == [
        "none",
        "very_low",
        "low",
        "beyond_guidance",
    ]
    assert [ettringite_band(85, *mix) for mix in ((40, 0), (41, 0), (0, 20), (0, 21))] == [
        "beyond_guidance",
        "prevented",
    ] * 2
    assert ettringite_band(101, 70, 0) == "beyond_guidance"
    assert [hot_cured_shares(*mix) for mix in ((0, 0, 0), (0, 0, 15), (50, 0, 0))] == [(0.65, 0.85), (0.8, 0.9), None]
