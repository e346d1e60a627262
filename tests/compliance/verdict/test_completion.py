import numpy as np
import pytest

from tests.kit import AIR, CORE, judged, pour, readings


def complete(knots, air=10, limits=None, thickness_mm=1000):
    hours = np.arange(max(knots) + 1)
    core = np.interp(hours, list(knots), list(knots.values())).tolist()
    watched = pour(limits or {"peak_c": 70}, [CORE, AIR], thickness_mm)
    return judged(watched, readings(core=core, air=(air + 6 * np.sin(hours * np.pi / 12)).tolist())).complete


@pytest.mark.parametrize(
    ("knots", "expected"),
    [
        pytest.param({0: 15, 30: 28}, False, id="cool but still heating"),
        pytest.param({0: 15, 30: 60, 90: 30.5}, False, id="peaked but still hot"),
        pytest.param({0: 15, 30: 60, 90: 29.5}, True, id="peaked and cooled"),
        pytest.param({0: 28, 30: 20}, False, id="a retarded mix that has not started"),
        pytest.param({0: 28, 80: 14}, False, id="a thick section that never warmed"),
        pytest.param({0: 38, 4: 18, 30: 27}, False, id="a probe that began in the sun"),
    ],
)
def test_monitoring_ends_only_after_the_peak_and_enough_cooling(knots, expected):
    assert complete(knots) is expected


def test_a_thin_section_need_never_have_warmed():
    assert complete({0: 28, 80: 14}, thickness_mm=200)


def test_the_pours_own_differential_limit_sets_how_cool_is_enough():
    assert complete({0: 15, 30: 60, 90: 34}, limits={"differential_c": 25})
