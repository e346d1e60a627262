"""Calibration, exclusions, readings by hand, units and presets."""

import numpy as np
import pytest

from compliance import views
from compliance.verdict import PRESETS, evaluate
from compliance.views import charts
from pourdata.errors import InputError
from pourdata.instants import iso
from pourdata.readings import collect
from tests.kit import AIR, CORE, FACE, at, judged, pour, readings, sensor


def excluding(channel, **span):
    return [{"logger": "L1", "channel": channel, "reason": "Cut cable"} | {k: iso(at(v)) for k, v in span.items()}]


def test_an_offset_is_added_before_judging():
    result = judged(pour({"peak_c": 70}, [CORE | {"offset_c": 0.6}]), readings(core=[69, 69.5]))
    assert (result.verdict, result.rules["peak"].worst) == ("non_compliant", 70.1)


def test_excluding_the_only_core_never_gives_a_pass():
    result = judged(
        pour({"peak_c": 70}, [CORE], exclusions=excluding("core", start=1)), readings(core=[68, 72, 74, 75])
    )
    assert result.verdict == "not_demonstrated"
    assert [(run.flag, run.count, run.highest) for run in result.flagged] == [("excluded", 3, 75)]


def test_a_duplicate_covers_an_excluded_probe_and_the_reason_is_shown():
    watched = pour({"peak_c": 70}, [CORE, sensor("spare", "core")], exclusions=excluding("core"))
    evaluation = evaluate(watched, collect(readings(core=[72, 74, 75], spare=[60, 61, 62])))
    assert (evaluation.result.verdict, evaluation.result.rules["peak"].worst) == ("compliant", 62)
    assert views.flagged_rows(evaluation).rows[0][3:] == ["72 °C to 75 °C", "Excluded: Cut cable"]


@pytest.mark.parametrize(
    ("given", "words"), [(excluding("typo"), "no sensor has"), (excluding("core", start=2, end=1), "before its start")]
)
def test_a_bad_exclusion_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        pour(exclusions=given)


def test_a_reading_by_hand_fills_a_gap_and_can_be_a_breach():
    by_hand = [one._replace(flag="hand_held") for one in readings(core={1: 71})]
    result = judged(pour({"peak_c": 70}, [CORE]), readings(core={0: 68, 2: 69}) + by_hand)
    assert (result.verdict, result.rules["peak"].gaps, result.flagged) == ("non_compliant", [], [])


def test_a_pour_can_be_shown_in_the_other_unit_and_keeps_the_contracts_limit():
    evaluation = evaluate(pour(unit="F"), collect(readings(core=[50], face=[40])))
    assert [(tile.worst, tile.limit) for tile in views.rule_tiles(evaluation)] == [
        ("122.0 °F", "70 °C (158 °F)"),
        ("18.0 °F", "20 °C (36 °F)"),
    ]
    assert (evaluation.result.rules["peak"].worst, evaluation.result.rules["peak"].stated_unit) == (50, "C")


@pytest.mark.parametrize(
    ("name", "limits_c"),
    [
        ("ciria_c660", {"peak": 70, "differential": 20}),
        ("aci_301", {"peak": 71.1, "differential": 19.4}),
        ("gb_50496", {"rise": 50, "differential": 25, "cooling_rate": 2, "surface_to_air": 20}),
    ],
)
def test_presets_hold_their_sources_limits(name, limits_c):
    result = judged(pour(PRESETS[name].limits, [CORE, FACE, AIR]), [])
    assert {rule: round(one.limit, 1) for rule, one in result.rules.items()} == limits_c


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ([], "not_demonstrated"),
        ([(3, "exposed")], "compliant"),
        ([(1, "exposed")], "non_compliant"),
        ([(0.5, "exposed"), (0.9, "quilt"), (3, "exposed")], "compliant"),
    ],
)
def test_surface_to_air_can_wait_for_the_covers_to_come_off(changes, verdict):
    covers = [{"from_hours": hours, "material": material} for hours, material in [(0, "quilt"), *changes]]
    watched = pour({"surface_to_air_c": 20, "surface_to_air_when": "uncovered"}, [FACE, AIR], covers=covers)
    assert judged(watched, readings(face=[40, 38, 34, 30, 28], air=[10] * 5)).verdict == verdict


def test_the_profile_is_the_parabola_through_the_probes():
    def true_c(depth_mm):
        return 30 + 0.1 * depth_mm - 9e-5 * depth_mm**2

    watched = pour(sensors=[CORE, FACE | {"depth_mm": 50}, sensor("far", "face_b", depth_mm=40)])
    given = readings(core=[true_c(500)], face=[true_c(50)], far=[true_c(960)])
    curve, probes = charts(evaluate(watched, collect(given)), None)[-1].lines
    assert (curve.x[0], curve.x[-1], sorted(probes.x)) == (0, 1000, [50, 500, 960])
    np.testing.assert_allclose(curve.y, true_c(curve.x))
