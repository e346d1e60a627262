"""Each rule's value, against arithmetic done by hand."""

import pytest

from tests.kit import AIR, CORE, FACE, at, hours_of, judged, pour, readings, sensor


def rule(name, limits, sensors, given, **more):
    return judged(pour(limits, sensors, **more), given).rules[name]


def test_peak_is_the_highest_of_any_sensor_in_the_new_concrete():
    sensors = [CORE, FACE, AIR, sensor("old", "core", element="adjacent")]
    given = readings(core=[60, 66, 68], face=[60, 71, 69], air=[80] * 3, old=[90] * 3)
    peak = rule("peak", {"peak_c": 70}, sensors, given)
    assert (peak.verdict, peak.worst, hours_of(peak.at), peak.sensors) == ("non_compliant", 71, 1, ["L1/face"])
    assert "Table 7.2 A" in peak.clause


def test_a_strain_gauges_own_thermometer_counts_towards_the_peak():
    sensors = [CORE, sensor("vw", "strain", temperature_channel="thermistor")]
    given = readings(core=[60, 61], vw=[0, 5], thermistor=[70, 72])
    assert rule("peak", {"peak_c": 70}, sensors, given).worst == 72


def test_readings_before_casting_are_not_judged():
    assert rule("peak", {"peak_c": 70}, [CORE], readings(start=-2, core=[80, 78, 20, 21])).worst == 21


@pytest.mark.parametrize(("core", "verdict"), [(45.1, "compliant"), (45.11, "non_compliant")])
def test_a_value_equal_to_its_limit_complies(core, verdict):
    assert judged(pour(), readings(core=[core], face=[25.1])).verdict == verdict


@pytest.mark.parametrize(
    ("correction", "depth", "worst"),
    [("parabolic", 50, 25), ("none", 50, 16), (2, 50, 18), ("parabolic", 10, 16), (2, 10, 16)],
)
def test_the_correction_for_rebar_depth(correction, depth, worst):
    limits = {"differential_c": 20, "surface_correction": correction}
    found = rule(
        "differential", limits, [CORE, FACE | {"depth_mm": depth}], readings(core=[60], face=[44]), thickness_mm=500
    )
    assert (found.worst, found.measured) == (pytest.approx(worst), 16)  # 16 / 0.8² = 25


def test_two_faces_use_the_parabola_through_all_three_probes():
    # T = 60 + 5x − 20x², for x from −1 to 1, read at x = ∓0.8.
    sensors = [CORE, FACE | {"depth_mm": 50}, sensor("b", "face_b", depth_mm=50)]
    found = rule(
        "differential", {"differential_c": 20}, sensors, readings(core=[60], face=[43.2], b=[51.2]), thickness_mm=500
    )
    assert found.worst == pytest.approx(25)
    assert "Differential = 60.00 − 35.00 = 25.00 °C, or 16.80 °C as measured." in found.working


def test_a_deep_probe_is_warned_of_and_is_not_used_beside_a_shallow_one():
    deep = sensor("deep", "face_a", depth_mm=200)
    given = readings(core=[60], face=[45], deep=[57])
    assert "multiplies its noise by 25" in judged(pour(sensors=[CORE, deep], thickness_mm=500), given).warnings[0]
    both = judged(pour(sensors=[CORE, FACE, deep], thickness_mm=500), given)
    assert (both.rules["differential"].worst, both.warnings) == (15, [])


def test_stations_are_not_mixed():
    sensors = [CORE, FACE, sensor("c2", "core", station="B"), sensor("f2", "face_a", station="B")]
    found = rule("differential", {"differential_c": 20}, sensors, readings(core=[60], face=[50], c2=[45], f2=[30]))
    assert (found.worst, found.station, found.sensors) == (15, "B", ["L1/c2", "L1/f2"])


def test_one_core_probe_can_serve_two_stations():
    sensors = [CORE, FACE, CORE | {"station": "Corner"}, sensor("f2", "face_a", station="Corner")]
    found = rule("differential", {"differential_c": 20}, sensors, readings(core=[60], face=[50], f2=[38]))
    assert (found.worst, found.station) == (22, "Corner")


def test_the_worse_of_duplicate_sensors_is_used():
    sensors = [CORE, FACE, sensor("c2", "core"), sensor("f2", "face_a")]
    given = readings(core=[60], c2=[61], face=[42], f2=[40])
    assert rule("differential", {"differential_c": 20}, sensors, given).worst == 21


def test_loggers_out_of_step_are_compared_at_a_common_time():
    given = readings(core={0: 40, 1: 50, 2: 60}) + readings("L2", face={0.5: 35, 1.5: 45})
    assert rule("differential", {"differential_c": 20}, [CORE, FACE | {"logger": "L2"}], given).worst == 10


OLD = [sensor("oc", "core", element="adjacent"), sensor("of", "face_a", element="adjacent")]


def test_adjacent_mean_follows_equation_7_3():
    sensors = [CORE, FACE, sensor("b", "face_b"), *OLD]
    found = rule(
        "adjacent_mean", {"adjacent_mean_c": 15}, sensors, readings(core=[50], face=[38], b=[32], oc=[30], of=[24])
    )
    assert (found.worst, found.verdict) == (45 - 28, "non_compliant")


def test_adjacent_mean_is_absolute_and_corrects_each_element_by_its_own_thickness():
    sensors = [CORE, FACE, OLD[0], OLD[1] | {"depth_mm": 50}]
    given = readings(core=[20], face=[20], oc=[50], of=[40.4])
    found = rule("adjacent_mean", {"adjacent_mean_c": 15}, sensors, given, adjacent={"thickness_mm": 500})
    assert found.worst == pytest.approx(25)  # the surface is 50 − 9.6 / 0.64 = 35, so Tm is 45


def test_temperature_drop_uses_the_mean_of_the_air_over_time():
    given = readings(core=[30, 40, 50], air={0: 10, 0.01: 10, 0.02: 10, 1: 10, 2: 18})
    assert rule("temperature_drop", {"temperature_drop_c": 40}, [CORE, AIR], given).worst == 50 - 12
    assert rule("temperature_drop", {"temperature_drop_c": 40}, [CORE], given, weather={"mean_c": 5}).worst == 45


def test_placing_and_rise():
    limits = {"placing_c": 25, "placing_minimum_c": 5, "rise_c": 30}
    given = readings(core=[26, 35, 45, 55])
    read = judged(pour(limits, [CORE]), given).rules
    assert {name: (r.worst, r.verdict) for name, r in read.items()} == {
        "placing": (26, "non_compliant"),
        "placing_minimum": (26, "compliant"),
        "rise": (29, "compliant"),
    }
    measured = judged(pour(limits, [CORE], mix={"placing_measured_c": 24}), given).rules
    assert (measured["placing"].worst, measured["rise"].worst) == (24, 31)


def test_a_probe_still_in_the_air_cannot_flatter_the_placing_temperature_or_the_rise():
    limits = {"placing_c": 25, "rise_c": 30}
    assert judged(pour(limits, [CORE]), readings(every=0.25, core=[22, 27, 27])).rules["placing"].worst == 27
    in_the_sun = readings(core={0: 25, 0.25: 20, 1: 21, 2: 30, 3: 40, 4: 51})
    assert judged(pour(limits, [CORE]), in_the_sun).rules["rise"].worst == 31


def test_minimum_counts_the_corrected_surface():
    found = rule(
        "minimum", {"minimum_c": 5}, [CORE, FACE | {"depth_mm": 50}], readings(core=[14], face=[7.6]), thickness_mm=500
    )
    assert (found.worst, found.verdict) == (pytest.approx(4), "non_compliant")


def test_cooling_rate_is_the_fall_over_a_day():
    core = [60 - 0.1 * hour for hour in range(49)]
    assert rule("cooling_rate", {"cooling_rate_c_day": 2}, [CORE], readings(core=core)).worst == pytest.approx(2.4)


def test_losing_the_warmer_duplicate_is_not_cooling():
    given = readings(core=[60] * 30, c2=[55] * 60)
    found = rule("cooling_rate", {"cooling_rate_c_day": 2}, [CORE, sensor("c2", "core")], given)
    assert (found.worst, found.verdict) == (0, "compliant")


def test_surface_to_air_can_start_when_the_covers_come_off():
    limits = {"surface_to_air_c": [{"from_hours": 2, "limit": 20}]}
    given = readings(core=[50] * 4, face=[45, 40, 31, 29], air=[10] * 4)
    assert rule("surface_to_air", limits, [CORE, FACE, AIR], given).worst == 21
    early, watched = readings(core=[50], face=[45], air=[10]), pour(limits, [CORE, FACE, AIR])
    assert judged(watched, early, now=at(0.5)).verdict == "compliant"
    assert judged(watched, early).verdict == "not_demonstrated"


@pytest.mark.parametrize(
    ("limits", "sensors"),
    [
        ({"peak_c": 70}, [FACE]),
        ({"differential_c": 20}, [CORE]),
        ({"differential_c": 20}, [CORE, FACE, sensor("air", "face_a", station="B")]),
        ({"adjacent_mean_c": 15}, [CORE, FACE]),
        ({"adjacent_mean_c": 15}, [CORE, FACE, sensor("air", "core", element="adjacent")]),
        ({"temperature_drop_c": 40}, [CORE]),
        ({"placing_c": 30}, [FACE]),
        ({"rise_c": 30}, [FACE]),
        ({"minimum_c": 5}, [CORE]),
        ({"cooling_rate_c_day": 2}, [FACE]),
        ({"surface_to_air_c": 20}, [CORE, FACE]),
    ],
)
def test_a_rule_without_its_sensors_is_not_demonstrated_and_says_why(limits, sensors):
    (found,) = judged(pour(limits, sensors), readings(core=[25, 25], face=[22, 22], air=[20, 20])).rules.values()
    assert found.verdict == "not_demonstrated"
    assert found.reasons


def test_a_pour_without_limits_is_not_compliant():
    assert judged(pour({}), readings(core=[25], face=[22])).verdict == "not_demonstrated"


def test_surface_to_air_counts_face_b_of_a_block_on_the_ground_but_not_of_a_slab():
    def worst(kind):
        sensors, element = [FACE, sensor("b", "face_b"), AIR], {"kind": kind, "thickness_mm": 1000}
        given = readings(face=[20] * 3, b=[40] * 3, air=[10] * 3)
        return judged(pour({"surface_to_air_c": 20}, sensors, element=element), given).rules["surface_to_air"].worst

    assert [worst("slab"), worst("block")] == [10, 30]
