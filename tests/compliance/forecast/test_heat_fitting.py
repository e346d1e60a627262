import numpy as np
import pytest

from compliance.forecast import from_calorimetry, from_logs, predict
from earlyage.heat import law
from ingest.files import read_calorimetry
from pourdata.errors import InputError
from tests.kit import AIR, CORE, shared_file
from tests.simulated import evaluated, logged, wall

PROBES = [CORE, AIR]


@pytest.mark.parametrize("name", ["116-cemI-52.5R-ladce", "122-cemI-52.5R-cizkovice"])
def test_measured_calorimetry_is_fitted_as_well_as_its_depositors_fitted_it(name):
    path = shared_file(f"calorimetry/smilauer2025-{name}.csv")
    hours, _, measured, theirs = np.array(
        [line.split(",") for line in path.read_text().splitlines() if line[0].isdigit()], float
    ).T
    heat = from_calorimetry(*read_calorimetry(path.read_bytes())[:2], 20, None).heat
    ours = law(heat.law, heat.ultimate_kj_kg, heat.time_hours, heat.shape, heat.delay_hours).at(hours)
    assert np.std(ours - measured) <= np.std(theirs - measured)


def test_a_test_run_warm_is_brought_back_to_20_degrees():
    hours = np.geomspace(1, 200, 80)
    pace = np.exp(40_000 / 8.314 * (1 / 293.15 - 1 / 313.15))
    heat = from_calorimetry(hours, 380 * np.exp(-((14 / (hours * pace)) ** 0.8)), 40, 40).heat
    assert (heat.law, heat.activation_kj_mol) == ("exponential", 40)
    assert (heat.ultimate_kj_kg, heat.time_hours + heat.delay_hours, heat.shape) == pytest.approx(
        (380, 14, 0.8), rel=0.04
    )


def core_of_a_cube(conductance):
    """A 1 m cube in air at 15 °C, every half hour for a week. An eighth of it, by explicit steps on even cells."""
    temperature, age, core = np.full((8, 8, 8), 20.0), np.full((8, 8, 8), 1e-3), [20.0]
    cell, seconds = 0.5 / 8, 300
    for step in range(1, 168 * 12 + 1):
        heat = np.exp(-((13 / age) ** 1.1))
        age = age + seconds / 3600 * np.exp(4500 * (1 / 293.15 - 1 / (temperature + 273.15)))
        gain = (
            sum(np.diff(np.diff(temperature, axis=axis), axis=axis, prepend=0, append=0) for axis in range(3))
            * 2
            / cell
        )
        for axis in range(3):
            gain.swapaxes(0, axis)[0] += (
                conductance / (1 + conductance * cell / 4) * (15 - temperature.swapaxes(0, axis)[0])
            )
        temperature += gain * seconds / cell / 2.4e6 + 400 * 330 / 2400 * (np.exp(-((13 / age) ** 1.1)) - heat)
        core += [temperature[-1, -1, -1]] * (step % 6 == 0)
    return np.array(core)


def test_a_hot_box_gives_the_adiabatic_curve_that_it_fell_short_of():
    boxed, sealed = core_of_a_cube(1.5), core_of_a_cube(0)
    box = {
        "element": {"kind": "block", "thickness_mm": 1000, "length_m": 1, "height_m": 1},
        "mix": {"binder_kg_m3": 400},
    }
    the_box = wall([{"material": "polystyrene"}], sensors=PROBES, **box)
    heat = from_logs([evaluated(the_box, {"core": boxed.round(2).tolist(), "air": [15.0] * len(boxed)}).evidence]).heat
    found = predict(wall([{"conductance_w_m2k": 0}], mix={"binder_kg_m3": 400, "heat": heat.model_dump()}))
    assert sealed[144] - boxed[144] > 15
    assert np.interp([24, 72], found.hours, found.core_c) == pytest.approx(sealed[[48, 144]], abs=2.5)


def test_earlier_pours_of_a_weak_mix_correct_the_prediction_of_the_next():
    weak = {"heat": 0.75, "pace": 0.6}
    logs = [
        evaluated(wall(thickness_mm=1000 * m), logged(120, thickness_m=m, seed=seed, **weak)).evidence
        for m, seed in ((0.8, 1), (1.2, 2))
    ]
    mix = {"binder_kg_m3": 360, "placing_c": 18, "heat": from_logs(logs).heat.model_dump()}
    true_c = max(logged(120, thickness_m=2, **weak)["core"])
    assert predict(wall(thickness_mm=2000)).headlines["peak_c"] > true_c + 10
    assert predict(wall(thickness_mm=2000, mix=mix)).headlines["peak_c"] == pytest.approx(true_c, abs=2)


@pytest.mark.parametrize(
    ("mix", "hours", "words"), [({}, 30, "binder_kg_m3: is required"), ({"binder_kg_m3": 360}, 10, "needs 24 h")]
)
def test_a_log_that_cannot_be_fitted(mix, hours, words):
    with pytest.raises(InputError, match=words):
        from_logs([evaluated(wall(mix=mix), logged(hours)).evidence])
