import pytest

from compliance.verdict import evaluate
from compliance.views import rule_tiles
from pourdata.readings import collect
from tests.kit import CORE, FACE, at, hours_of, judged, pour, readings, sensor

PEAK = pour({"peak_c": 70}, [CORE])


@pytest.mark.parametrize(
    ("hours", "gap"),
    [([0, 1, 3, 4], (1, 3)), ([2, 3, 4], (0, 2)), ([0, 1, 2], (2, 4)), ([], (0, 4))],
    ids=["middle", "start", "end", "no readings"],
)
def test_a_gap_anywhere_is_not_demonstrated(hours, gap):
    result = judged(PEAK, readings(core=dict.fromkeys(hours, 30)), now=at(4))
    assert result.verdict == "not_demonstrated"
    assert [(hours_of(found.start), hours_of(found.end)) for found in result.rules["peak"].gaps] == [gap]


def test_a_gap_equal_to_the_allowance_passes():
    assert judged(PEAK, readings(core={1.5: 30, 3: 31}), now=at(4.5)).verdict == "compliant"


def test_nothing_to_judge_is_not_a_pass_even_before_a_gap_has_formed():
    assert judged(PEAK, [], now=at(0.1)).verdict == "not_demonstrated"
    assert judged(PEAK, [], now=at(-5)).verdict == "not_demonstrated"
    assert judged(pour({"differential_c": 20}), readings(face=[20]), now=at(0.1)).verdict == "not_demonstrated"


def test_a_breach_outranks_a_gap():
    result = judged(pour(), readings(core=[68, 71, 72, 72], face=[60, ..., ..., 60]))
    assert (result.verdict, result.rules["differential"].verdict) == ("non_compliant", "not_demonstrated")


def test_a_gap_at_a_face_spoils_the_differential_but_not_the_peak():
    rules = judged(pour(), readings(core=[40] * 4, face=[30, None, None, 30])).rules
    assert (rules["peak"].verdict, rules["differential"].verdict) == ("compliant", "not_demonstrated")


def test_nothing_is_interpolated_across_a_gap():
    found = judged(pour(), readings(core=[40, 50, 58, 50, 40], face=[30, ..., ..., ..., 30])).rules["differential"]
    assert (found.verdict, found.worst) == ("not_demonstrated", 10)


def test_the_remaining_face_can_still_show_a_breach():
    given = readings(core=[50] * 4, face=[40, ..., ..., 40], b=[35, 29, 28, 35])
    assert judged(pour(sensors=[CORE, FACE, sensor("b", "face_b")]), given).rules["differential"].worst == 22


def test_a_duplicate_covers_a_gap_even_when_it_takes_over_between_readings():
    given = readings(core={0: 40, 1: 40}, spare={2: 44, 3: 44}, face={0: 30, 1.5: 25, 3: 30})
    result = judged(pour(sensors=[CORE, sensor("spare", "core"), FACE]), given)
    assert (result.verdict, result.rules["differential"].worst) == ("compliant", pytest.approx(44 - (25 + 5 / 3)))


def test_another_station_does_not_cover_a_gap():
    given = readings(core=[40] * 4, other=[40, ..., ..., 40])
    assert (
        judged(pour({"peak_c": 70}, [CORE, sensor("other", "core", station="B")]), given).verdict == "not_demonstrated"
    )


def test_monitored_until_bounds_what_is_judged_and_what_is_needed():
    given = readings(core=[60, 62, 64, 71, 72])
    early = judged(pour({"peak_c": 75}, [CORE], monitored_until="2026-06-01T10:00Z"), given)
    assert (early.verdict, early.rules["peak"].worst) == ("compliant", 64)
    assert (
        judged(pour({"peak_c": 80}, [CORE], monitored_until="2026-06-02T10:00Z"), given).verdict == "not_demonstrated"
    )


def test_a_logger_clock_that_is_slightly_fast_does_not_delay_a_breach():
    assert judged(PEAK, readings(core={0: 69, 1.05: 71}), now=at(1)).verdict == "non_compliant"


COOLED = [20 + hour for hour in range(30)] + [50 - hour / 2 for hour in range(50)]


def test_closing_a_cooled_pour_forgives_the_silence_since_its_last_reading():
    result = judged(PEAK, readings(core=COOLED), now=at(200), closed_at=at(150))
    assert (result.verdict, result.complete, hours_of(result.monitored_until)) == ("compliant", True, 79)


def test_closing_a_pour_whose_logger_died_while_it_was_hot_forgives_nothing():
    result = judged(PEAK, readings(core=COOLED[:35]), now=at(200), closed_at=at(150))
    assert (result.verdict, result.complete) == ("not_demonstrated", False)


def test_a_tile_promises_no_margin_while_the_core_is_missing():
    log = collect(readings(core=[50, 50, ..., ..., ...], face=[40] * 5))
    tiles = rule_tiles(evaluate(pour(), log, now=at(4)))
    assert {(tile.latest_when, tile.latest_margin) for tile in tiles} == {
        ("now, with a probe missing", "Margin unknown")
    }
    assert rule_tiles(evaluate(pour(), log, now=at(1)))[1].latest_margin == "10.0 °C to spare"
