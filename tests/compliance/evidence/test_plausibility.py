"""Evidence that cannot be true does not pass, and sound evidence is not doubted. The logs are simulated.

Each limit is set from the simulator's true temperatures: just under them for a breach, and well over for a sound pour.
"""

import numpy as np
import pytest

from compliance.strength import hardening
from compliance.verdict import EDITIONS, evaluate
from compliance.views import explanation
from firmware_sim.concrete import BARE, PLYWOOD
from pourdata.instants import iso
from pourdata.readings import collect
from tests.kit import AIR, CORE, at, readings, sensor
from tests.simulated import PROBES, QUILT, evaluated, logged, wall
from tests.spoiled import HARMLESS, HIDING, HOURS, ROOMY, breached, during, spoiled, true, unread


def judged(limits, changes=None, final=True, **more):
    return evaluate(wall(limits=limits, **more), collect(spoiled(changes)), final=final).result


def kinds(result):
    return [(doubt.sensor, doubt.kind) for doubt in result.sensor_health]


def test_the_sound_log_passes_a_roomy_limit_and_fails_a_tight_one_with_no_doubt():
    passed, failed = judged(ROOMY), judged(breached())
    assert (passed.verdict, passed.complete, kinds(passed)) == ("compliant", True, [])
    assert (failed.verdict, kinds(failed)) == ("non_compliant", [])


@pytest.mark.parametrize("mishap", HIDING)
def test_a_core_that_hides_a_breach_gives_no_pass_and_the_doubt_is_said_once_with_what_to_check(mishap):
    spoil, kind = HIDING[mishap]
    result = judged(breached(), spoil())
    assert result.verdict != "compliant"
    assert kinds(result) == [("L1/core", kind)]
    assert result.sensor_health[0].is_a_gap
    assert result.sensor_health[0].advice


@pytest.mark.parametrize("mishap", ["tied to the bars", "at the top of its range", "reading low"])
def test_an_engineer_can_settle_a_doubt_and_the_result_gives_both(mishap):
    spoil, kind = HIDING[mishap]
    settled = [{"logger": "L1", "channel": "core", "doubt": kind, "reason": "Checked against a hand probe"}]
    result = judged(breached(), spoil(), settlements=settled)
    assert (result.verdict, kinds(result)) == ("compliant", [("L1/core", kind)])
    assert result.sensor_health[0].settled == "Checked against a hand probe"


def test_a_settlement_of_another_doubt_changes_nothing():
    settled = [{"logger": "L1", "channel": "core", "doubt": "stuck", "reason": "It moves"}]
    assert judged(breached(), HIDING["reading low"][0](), settlements=settled).verdict == "not_demonstrated"


@pytest.mark.parametrize("mishap", ["at the top of its range", "reading low"])
def test_a_doubt_that_is_too_small_to_hide_a_breach_withholds_nothing(mishap):
    assert judged({"peak_c": 80}, HIDING[mishap][0]()).verdict == "compliant"


def test_the_first_edition_still_passes_what_it_passed():
    result = evaluate(wall(limits=breached()), collect(spoiled(HIDING["reading low"][0]())), EDITIONS[1]).result
    assert (result.verdict, result.sensor_health) == ("compliant", [])


@pytest.mark.parametrize("mishap", HARMLESS)
def test_no_wolf_is_cried(mishap):
    assert judged(ROOMY, HARMLESS[mishap]()).verdict == "compliant"


def test_the_same_gap_is_not_excused_near_the_peak_or_where_the_contract_asks_for_close_readings():
    at_the_peak = unread(30, 33)
    assert judged(ROOMY, at_the_peak).verdict == "not_demonstrated"
    closely = ROOMY | {"max_gap_minutes": 60}
    assert judged(closely, HARMLESS["a battery changed when cool"]()).verdict == "not_demonstrated"


@pytest.mark.parametrize(
    ("backup", "kind"),
    [
        (lambda: np.where(HOURS >= 20, true("air"), true("a")), "out_of_concrete"),
        (lambda: 2 * true("air") - true("a"), "reversed"),
        (lambda: np.where(HOURS >= 8, true("a")[16], true("a")), "stuck"),
        (lambda: np.where(HOURS >= 30, 0.7 * true("a") + 0.3 * true("air"), true("a")), "stepped"),
    ],
)
def test_a_faulty_backup_is_a_fault_of_that_probe_and_no_breach(backup, kind):
    result = judged(ROOMY, {"a2": backup()}, sensors=[*PROBES, sensor("a2", "face_a", depth_mm=40)])
    assert (result.verdict, kinds(result)) == ("compliant", [("L1/a2", kind)])


@pytest.mark.parametrize(("jump_c", "verdict"), [(6, "non_compliant"), (30, "compliant")])
def test_a_longer_burst_is_named_and_is_judged_unless_it_is_far_beyond_belief(jump_c, verdict):
    log = {tick / 30: float(np.interp(tick / 30, HOURS, true("core"))) for tick in range(900)}
    limits = {"peak_c": round(max(log.values()) + 1)}
    log |= {tick / 30: log[tick / 30] + jump_c for tick in (851, 852, 853)}
    result = evaluate(wall(limits=limits, sensors=[CORE]), collect(readings(core=log))).result
    assert (result.verdict, kinds(result)) == (verdict, [("L1/core", "burst")])


def test_a_dip_that_water_on_the_face_could_have_made_is_not_passed_as_a_spike():
    at_the_surface = [CORE, sensor("a", "face_a"), sensor("b", "face_b"), AIR]
    at_the_surface[1:3] = [probe | {"depth_mm": 0} for probe in at_the_surface[1:3]]
    result = judged(ROOMY, during(30, 30, true("a") - 25, "a"), sensors=at_the_surface)
    assert (result.verdict, kinds(result)) == ("not_demonstrated", [("L1/a", "sudden_dip")])


@pytest.mark.parametrize("hours", [30.5, 31, 32, 34])
def test_a_face_that_is_stripped_is_not_taken_for_a_broken_probe_while_it_falls(hours):
    log = logged(hours, ((0, QUILT), (30, BARE)), ((0, QUILT),))
    result = evaluate(wall([{"material": "quilt"}], {"differential_c": 60}), collect(readings(every=0.5, **log)))
    assert (result.result.verdict, result.result.sensor_health) == ("compliant", [])


@pytest.mark.parametrize("stated", [{"monitored_until": iso(at(12))}, {"cast_at": iso(at(72))}])
def test_a_breach_outside_the_stated_period_is_not_left_out_silently(stated):
    result = judged(breached(), final=False, **stated)
    assert result.verdict == "not_demonstrated"
    assert ("L1/core", "outside_period") in kinds(result)


def test_nor_is_a_breach_before_a_stated_covering():
    result = judged(breached(), sensors=[CORE | {"covered_at": iso(at(60))}, AIR])
    assert (result.verdict, ("L1/core", "outside_period") in kinds(result)) == ("not_demonstrated", True)


def test_a_stated_covering_leaves_no_gap_and_sets_the_placing_temperature():
    late = {"core": np.where(HOURS < 6, true("air") - 4, np.interp(HOURS - 6, HOURS, true("core")))}
    result = judged({"peak_c": 70, "placing_c": 16}, late, sensors=[CORE | {"covered_at": iso(at(6))}, AIR])
    assert (result.rules["peak"].verdict, result.rules["placing"].verdict) == ("compliant", "non_compliant")
    assert result.rules["placing"].worst == pytest.approx(18, abs=1)


def test_a_log_that_ends_while_hot_is_compliant_so_far_unless_it_is_all_there_will_be():
    early = unread(20, 999)
    so_far, final = judged(ROOMY, early, final=False), judged(ROOMY, early)
    assert (so_far.verdict, so_far.complete, final.verdict) == ("compliant", False, "not_demonstrated")
    assert "before the pour had cooled" in final.rules["peak"].reasons[0]


def test_a_differential_needs_a_probe_at_the_face_that_its_cover_makes_the_colder():
    covers = [{"material": "exposed", "face": "a"}, {"material": "plywood_18", "face": "b"}]
    log = collect(readings(every=0.5, **logged(30, ((0, BARE),), ((0, PLYWOOD),))))

    def differential(*probes):
        return evaluate(wall(covers, {"differential_c": 45}, sensors=[CORE, *probes]), log).result.rules["differential"]

    assert (differential(PROBES[1]).verdict, differential(PROBES[2]).verdict) == ("compliant", "not_demonstrated")


def test_a_hot_station_without_a_face_cannot_lean_on_anothers():
    probes = [*(probe | {"station": "A"} for probe in PROBES), sensor("far", "core", station="B")]
    result = judged(ROOMY, {"far": true("core") + 1}, sensors=probes)
    assert (result.rules["peak"].verdict, result.rules["differential"].verdict) == ("compliant", "not_demonstrated")


def test_a_pour_is_not_complete_while_its_pipes_run_or_until_it_has_settled_after():
    def complete(**pipes):
        return judged(ROOMY, cooling={"water_c": 10, "spacing_mm": 900, "diameter_mm": 25} | pipes).complete

    assert [complete(until_hours=hours) for hours in (300, 280, 100)] == [False, False, True]
    assert not complete()


def test_a_thick_bare_raft_raises_no_doubt_at_any_hour_of_its_first_two_days():
    log, raft = logged(48, ((0, BARE),), thickness_m=3), wall([{"material": "exposed"}], {"peak_c": 90}, 3000)
    assert [hours for hours in range(3, 49) if evaluated(raft, log, hours).result.sensor_health] == []


def test_nothing_is_said_more_surely_than_the_readings_allow():
    excused = evaluate(wall(limits=ROOMY), collect(spoiled(unread(240, 243))))
    assert "no gap that could hide a breach" in explanation(excused)
    shorted = evaluate(wall(limits=ROOMY), collect(spoiled(HIDING["partly shorted"][0]())))
    assert (hardening(excused.evidence).heat_effects is None, hardening(shorted.evidence).heat_effects) == (False, None)


def test_a_slabs_core_that_is_swapped_with_its_only_face_gives_no_pass():
    slab = {"element": {"kind": "slab", "thickness_mm": 1200}, "base": {}, "sensors": [CORE, PROBES[1], AIR]}
    result = judged({"peak_c": 70}, HIDING["swapped with a face"][0](), **slab)
    assert (result.verdict, kinds(result)) == ("not_demonstrated", [("L1/core", "cold_core")])


@pytest.mark.parametrize(("above_c", "verdict"), [(0.5, "compliant"), (4, "not_demonstrated")])
def test_a_second_value_is_not_dismissed_as_noise_and_does_not_revive_a_spike_elsewhere(above_c, verdict):
    top = int(true("core").argmax())
    log = spoiled(during(45, 45.5, true("core") + 8, "core")) + readings(core={HOURS[top]: true("core")[top] + above_c})
    limits = {"peak_c": round(true("core").max() + 2)}
    assert evaluate(wall(limits=limits), collect(log)).result.verdict == verdict


@pytest.mark.parametrize("minutes", range(25, 125, 12))
def test_a_jump_in_the_first_hour_of_a_quick_logger_is_judged(minutes):
    core = [20 + minute / 4 + 60 * (minute >= 20) for minute in range(minutes)]
    assert (
        evaluate(wall(limits={"peak_c": 70}, sensors=[CORE]), collect(readings(every=1 / 60, core=core))).result.verdict
        != "compliant"
    )
