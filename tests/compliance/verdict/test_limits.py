import pytest

from compliance.wording import TemperatureScale
from pourdata.quantities import Dimension
from tests.kit import CORE, hours_of, judged, pour, readings


def test_fahrenheit_converts_a_temperature_with_the_32_and_a_difference_without():
    rules = judged(pour({"peak_f": 160, "differential_f": 35}), readings(core=[71.1], face=[51.6])).rules
    assert (rules["peak"].limit, rules["differential"].limit) == pytest.approx((71.1, 19.4), abs=0.05)
    assert (rules["peak"].verdict, rules["differential"].verdict) == ("compliant", "non_compliant")
    assert rules["differential"].stated_limit == "35 °F"


def test_a_stepped_limit_is_held_against_the_age_of_each_reading():
    steps = [{"from_hours": 0, "limit": 15}, {"from_hours": 2, "limit": 25}]
    found = judged(pour({"differential_c": steps}), readings(core=[40, 44, 52, 53], face=[30] * 4)).rules[
        "differential"
    ]
    assert (found.verdict, found.worst, found.limit, hours_of(found.at)) == ("compliant", 14, 15, 1)
    assert found.stated_limit == "15 °C, 25 °C from 2 h"


def test_derived_limits_match_table_7_1_and_show_their_working():
    limits = {"differential_c": "derived", "temperature_drop_c": "derived"}
    mix = {"strength_class": "C30/37", "aggregate": "Limestone"}
    result = judged(pour(limits, mix=mix, restraint={"factor": 0.5}), readings(core=[40], face=[30]))
    assert result.rules["differential"].limit == pytest.approx(35, abs=0.5)
    assert result.rules["temperature_drop"].limit == pytest.approx(27, abs=0.5)
    assert any("85 / (0.65 × 9 × 0.5)" in line for line in result.rules["temperature_drop"].working)
    assert any("αc = 9" in line for line in result.assumptions)


def test_periods_over_the_limit_run_between_interpolated_crossings():
    found = judged(pour({"peak_c": 70}, [CORE]), readings(core=[68, 72, 74, 66, 69, 71])).rules["peak"]
    periods = [(hours_of(one.start), hours_of(one.end), one.worst) for one in found.exceedances]
    assert periods == [(0.5, 2.5, 74), (4.5, 5, 71)]


def test_a_period_does_not_run_across_a_gap():
    found = judged(pour({"peak_c": 70}, [CORE]), readings(core={0: 71, 1: 72, 9: 73, 10: 71})).rules["peak"]
    assert [(hours_of(one.start), hours_of(one.end)) for one in found.exceedances] == [(0, 1), (9, 10)]


def test_rounding_never_makes_a_breach_look_equal_to_its_limit():
    assert [TemperatureScale("C", Dimension.DIFFERENCE).text(value, 20) for value in (20, 20.04, 20.26)] == [
        "20.0 °C",
        "20.04 °C",
        "20.3 °C",
    ]
