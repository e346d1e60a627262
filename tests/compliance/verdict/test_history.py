"""A later reading can change what the earlier ones show."""

import pytest

from compliance.verdict import evaluate
from tests.kit import CORE, FACE, at, hours_of, judged, pour, readings
from tests.messy import history


def warming(hours, start_c):
    """Every ten minutes, with a slight rise so that it never seems stuck."""
    return {n / 6: start_c + n / 100 for n in range(6 * hours + 1)}


def live(the_pour, hours, **channels):
    return judged(the_pour, readings(**channels), now=at(hours))


@pytest.mark.parametrize("seed", range(10))
def test_a_messy_history_is_never_compliant_with_a_gap_or_an_exceedance(seed):
    the_pour, steps = history(seed, 20)
    for known, when in steps:
        result = evaluate(the_pour, known, **when).result
        is_clean = not any(rule.gaps or rule.exceedances for rule in result.rules.values())
        assert is_clean or result.verdict != "compliant"
        assert any(rule.exceedances for rule in result.rules.values()) == (result.verdict == "non_compliant")


def test_an_early_breach_stands_with_its_working():
    hot = {2: 44, 13 / 6: 45, 14 / 6: 44}
    differential = live(pour(), 30, core=warming(30, 39) | hot, face=warming(30, 20)).rules["differential"]
    assert (differential.verdict, differential.worst) == ("non_compliant", 45 - 20.13)
    assert differential.working[0] == "Highest reading: L1/core, 45.00 °C."


def test_a_silent_probe_that_sends_its_backlog_can_show_an_old_breach():
    backlog = warming(20, 20) | {5: 17, 31 / 6: 17}
    assert live(pour(), 20, core=warming(20, 39), face=warming(2, 20)).verdict == "not_demonstrated"
    assert live(pour(), 20, core=warming(20, 39), face=backlog).verdict == "non_compliant"


def test_a_probe_that_proves_to_have_been_stuck_takes_back_a_pass():
    def verdict_at(hours):
        core = {n / 6: 20 + min(n, 60) / 4 for n in range(6 * hours + 1)}
        return live(pour(), hours, core=core, face=warming(hours, 20)).verdict

    assert (verdict_at(12), verdict_at(17)) == ("compliant", "not_demonstrated")


def test_a_long_breach_with_a_gap_in_it_is_two_exceedances():
    core = {hour: value for hour, value in warming(30, 75).items() if not 12 < hour < 14}
    exceedances = live(pour({"peak_c": 70}, [CORE]), 30, core=core).rules["peak"].exceedances
    assert [(hours_of(spell.start), hours_of(spell.end)) for spell in exceedances] == [(0, 12), (14, 30)]


def test_a_late_cold_junction_changes_what_was_bridged():
    wire = {"thermocouple": {"type": "k", "cold_junction_channel": "junction"}}
    the_pour, core = pour(sensors=[CORE | wire, FACE]), {hour: 1 + hour / 100 for hour in (*range(10), 55 / 6, 56 / 6)}
    junction = {hour: value for hour, value in warming(9, 15).items() if hour < 8.7}
    late = junction | {53 / 6: 18, 9: 21, 55 / 6: 24, 56 / 6: 27}
    assert live(the_pour, 10, core=core, face=warming(10, 25), junction=junction).verdict == "compliant"
    assert live(the_pour, 10, core=core, face=warming(10, 25), junction=late).verdict == "non_compliant"


def test_zeros_that_end_in_a_jump_are_false_from_the_first_of_them():
    flagged = live(pour({"peak_c": 70}, [CORE]), 8, core=[6, 6.1, 6.2, 0, 0, 0, 0, 30, 30]).flagged
    assert [(run.flag, run.count) for run in flagged] == [("zero", 4)]
