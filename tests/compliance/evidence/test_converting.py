"""Millivolts and frequencies."""

import numpy as np
import pytest

from compliance.verdict import evaluate
from earlyage.probes import thermocouple_c
from pourdata.errors import InputError
from pourdata.readings import Channel, collect
from tests.kit import CORE, judged, pour, readings, sensor

# NIST Monograph 175, in mV, at −20, 25, 50 and 100 °C.
TABLES = {"k": (-0.778, 1.000, 2.023, 4.096), "t": (-0.757, 0.992, 2.036, 4.279), "j": (-0.995, 1.277, 2.585, 5.269)}


@pytest.mark.parametrize("kind", TABLES)
def test_the_reference_tables_with_an_ice_point_and_a_cold_junction_at_25(kind):
    table = np.array(TABLES[kind])
    for junction_c, millivolts in ((0, table), (25, table - table[1])):
        assert thermocouple_c(kind, millivolts, np.full(4, junction_c)) == pytest.approx([-20, 25, 50, 100], abs=0.03)


def test_a_thermocouple_is_judged_in_degrees_and_cannot_be_without_its_cold_junction():
    probe = sensor("core", "core", offset_c=0.5, thermocouple={"type": "T", "cold_junction_channel": "CJ"})
    wall, millivolts = pour({"peak_c": 70}, [probe]), [4.279 - 0.992] * 6
    found = judged(wall, readings(core=millivolts, CJ=[25] * 6))
    # Adding the temperatures instead would give 104.3.
    assert (found.verdict, found.rules["peak"].worst) == ("non_compliant", pytest.approx(100.5, abs=0.03))
    found = judged(wall, readings(core=millivolts, CJ=[None] * 6))
    assert (found.verdict, found.flagged[1].flag) == ("not_demonstrated", "unconverted")


def test_a_reading_by_hand_is_not_taken_for_millivolts():
    wall = pour({"peak_c": 70}, [sensor("core", "core", thermocouple={"type": "K", "cold_junction_c": 0})])
    logged, typed = readings(core=[2.023, 51])
    assert judged(wall, [logged, typed._replace(flag="hand_held")]).rules["peak"].worst == 51


@pytest.mark.parametrize("reads", ["Hz", "digits"])
def test_a_vibrating_wire_gives_the_restraint_that_was_put_in(reads):
    temperature = np.concatenate([np.linspace(20, 50, 24), np.linspace(50, 20, 72)[1:]])
    strain = (1 - 0.6) * 10 * (temperature - 20)
    digits = 700 + (strain - 12.2 * (temperature - 20)) / (3.304 * 0.98)
    wire = {"gauge_factor": 3.304, "batch_factor": 0.98, "expansion_microstrain_k": 12.2, "reads": reads}
    wall = pour(
        {"peak_c": 70},
        [CORE, sensor("VW", "strain", temperature_channel="core", vibrating_wire=wire)],
        mix={"expansion_microstrain_k": 10},
    )
    raw = np.sqrt(1000 * digits) if reads == "Hz" else digits
    evaluation = evaluate(wall, collect(readings(core=list(temperature), VW=list(raw))))
    assert evaluation.evidence.curves[Channel("L1", "VW")].values == pytest.approx(strain, abs=0.001)
    assert evaluation.result.restraint["VW"].factor == pytest.approx(0.6, abs=0.001)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"role": "core", "thermocouple": {"type": "K"}}, "give one of cold_junction_channel and cold_junction_c"),
        ({"role": "core", "thermocouple": {"type": "K", "cold_junction_channel": "A"}}, "A does not read °C"),
        (
            {"role": "strain", "vibrating_wire": {"gauge_factor": 3, "expansion_microstrain_k": 12}},
            "temperature_channel",
        ),
    ],
)
def test_a_conversion_that_lacks_an_input_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        pour(sensors=[{"channel": "A", **keys}])
