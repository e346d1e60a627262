import statistics
from types import SimpleNamespace

import pytest

from firmware_sim.concrete import Casting, Concrete, StrainGauge, Weather
from firmware_sim.devices import Firmware, Probe
from firmware_sim.links import obey
from firmware_sim.scenarios import finished_wall, raft, wall_struck_early
from pourdata.pours import parse_pour
from pourdata.readings import Channel, Reading
from tests.kit import CAST, judged

START = CAST / 1e6


def logger(**options):
    return Firmware("L1", {"TC1": Probe(lambda _: 20, noise=0.5, resolution=0.25)}, START, 60, **options)


def test_samples_are_noisy_quantised_and_stamped_by_a_drifting_clock():
    firmware = logger(drift_ppm=100)
    firmware.run_until(START + 100_000)
    values = [sample.values["TC1"] for sample in firmware.buffer]
    assert all(value % 0.25 == 0 for value in values)
    assert (statistics.mean(values), statistics.stdev(values)) == pytest.approx((20, 0.5), abs=0.04)
    firmware.run_until(START + 1_000_000)
    assert firmware.taken == 1_000_100 // 60 + 1


def test_a_full_buffer_overwrites_its_oldest_and_an_acknowledgement_frees_one():
    firmware = logger(buffer_size=3)
    firmware.run_until(START + 240)
    firmware.acknowledge(3)
    assert [sample.number for sample in firmware.buffer] == [2, 4]


def test_faults_on_demand():
    firmware = logger()
    link = SimpleNamespace(firmware=firmware, drop=None, restore=None)
    for minute, command in enumerate(["open TC1", "mend TC1", "spike TC1", "open TC9", "reboot", ""]):
        obey(link, command)
        firmware.run_until(START + minute * 60)
    opened, mended, spiked, after, rebooted, recovered = firmware.buffer
    assert opened.values["TC1"] is None
    assert [s.values["TC1"] for s in (mended, spiked, after)] == pytest.approx([20, 75, 20], abs=2)
    assert (rebooted.time_text[:4], recovered.time_text[:4]) == ("1970", "2026")


def test_sealed_concrete_keeps_the_heat_that_its_binder_can_give():
    sealed = [(0, 1e9)]
    concrete = Concrete(Casting(START, 2, 300, 20, sealed, sealed), Weather(10, 5, seed=1))
    ultimate = 20 + 0.85 * 500e3 * 300 / 2.45e6
    assert concrete.temperature_c(START + 40 * 86_400, 1) == pytest.approx(ultimate, abs=0.2)


def test_a_gauge_steps_when_it_cracks():
    gauge = StrainGauge(restraint=0.8, expansion_microstrain_k=10, cracks_after_c=14)
    strains = [gauge.microstrain(temperature) for temperature in (20, 50, 37, 36)]
    assert strains[:3] == pytest.approx([0, 60, 34])
    assert strains[3] > strains[2] + 100


@pytest.mark.parametrize("hours", [0, 29, 58, 87, 4100])
def test_the_demos_pours_tell_their_story_at_any_hour(hours):
    now = START + hours * 3600

    def outcome(scenario):
        given = [
            Reading(Channel(scenario.firmware.name, name), round(sample.clock) * 10**6, value)
            for sample in scenario.firmware.buffer
            for name, value in sample.values.items()
        ]
        return judged(parse_pour(scenario.pour), given, now=round(now * 1e6))

    near, struck, done = outcome(raft(now)), outcome(wall_struck_early(now)), outcome(finished_wall(now))
    assert (near.verdict, near.complete) == ("compliant", False)
    assert 15 < near.rules["differential"].latest.value <= near.rules["differential"].worst < 17
    assert (struck.rules["differential"].exceedances[0].start - struck.monitored_from).total_seconds() >= 24 * 3600
    assert (done.verdict, done.complete) == ("compliant", True)
    assert [found.factor for found in done.restraint.values()] == pytest.approx([0.52, 0.24], abs=0.01)
