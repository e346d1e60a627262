"""What every public name promises alike."""

import inspect
import pkgutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import earlyage

ROOT = Path(earlyage.__file__).parent.parent
AIR = {"humidity_percent": 70, "notional_mm": 400}
WALL = {"strength_class": "C30/37", "thickness_mm": 500, "t1_c": 27, "restraint": 1}
CALLS = {
    "section_mean": {"core": 60, "face_a": 40, "face_b": 45},
    "surface_temperature": {
        "core": 60,
        "probe": 45,
        "depth_mm": 50,
        "thickness_mm": 800,
        "far_probe": 40,
        "far_depth_mm": 30,
    },
    "restraint_from_expansion": {"free_microstrain_k": 10, "restrained_microstrain_k": 6},
    "restraint_from_geometry": {"area_ratio": 1, "modulus_ratio": 1, "above_joint_m": 1, "length_m": 12, "height_m": 4},
    "max_temperature_drop": {
        "capacity_microstrain": 85,
        "expansion_microstrain_k": 9,
        "restraint": 1,
        "autogenous_microstrain": 15,
    },
    "max_differential": {"capacity_microstrain": 85, "expansion_microstrain_k": 9},
    "compressive_strength": {"characteristic_mpa": 30, "days": 3},
    "tensile_strength": {"characteristic_mpa": 30, "days": 3},
    "elastic_modulus": {"characteristic_mpa": 30, "days": 3},
    "autogenous_shrinkage": {"characteristic_mpa": 30, "days": 3},
    "drying_shrinkage": {"characteristic_mpa": 30, "days": 90, "from_days": 7, **AIR},
    "creep_coefficient": {"characteristic_mpa": 30, "days": 90, "loaded_days": 7, **AIR},
}
OTHER_CALLS = {
    "maturity": {"hours": [0, 1], "temperature_c": [20, 30]},
    "restraint_from_gauge": {
        "hours": [0, 1],
        "temperature_c": [30, 20],
        "microstrain": [0, 0],
        "free_microstrain_k": 10,
    },
    "assess_cracks": WALL,
}
each_argument = pytest.mark.parametrize(("name", "argument"), [(name, key) for name in CALLS for key in CALLS[name]])


def called(name, **changes):
    return getattr(earlyage, name)(**CALLS[name] | changes)


def printed_by(program):
    return subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True).stdout


def test_the_public_names_are_these_and_no_subpackage_has_one():
    results = ["CRACK_METHODS", "CrackAssessment", "CrackStage", "GaugeRestraint"]
    assert sorted(earlyage.__all__) == dir(earlyage) == sorted([*CALLS, *OTHER_CALLS, *results])
    assert not {module.name for module in pkgutil.iter_modules(earlyage.__path__)} & set(earlyage.__all__)


def test_using_every_name_loads_nothing_but_the_engineering():
    program = f"""
import sys
from earlyage import *
for name, arguments in {CALLS | OTHER_CALLS}.items():
    globals()[name](**arguments)
print(*{{name.partition(".")[0] for name in sys.modules}})
"""
    loaded = set(printed_by(program).split())
    ours = {path.parent.name for path in ROOT.glob("*/__init__.py")}
    assert {"pourdata", "compliance"} < ours
    assert loaded & (ours | {"pydantic", "pydantic_core", "sqlalchemy", "pandas"}) == {"earlyage"}


def test_a_subpackage_loads_without_the_public_functions():
    assert "earlyage._interface" not in printed_by("import sys, earlyage.probes; print(*sys.modules)").split()


@pytest.mark.parametrize("name", [*CALLS, *OTHER_CALLS])
def test_a_docstring_gives_every_argument_the_result_the_errors_and_the_source(name):
    function = getattr(earlyage, name)
    for heading in [*inspect.signature(function).parameters, "Returns", "Raises", "Source"]:
        assert f" {heading}:" in function.__doc__


@each_argument
@pytest.mark.parametrize("container", [list, tuple, np.array, lambda values: np.array(values, np.int16), pd.Series])
def test_any_argument_may_be_any_container(name, argument, container):
    single = called(name)
    assert type(single) is float
    assert list(called(name, **{argument: container([CALLS[name][argument]] * 2)})) == [single, single]


@each_argument
@pytest.mark.parametrize("bad", ["20", None, True, float("inf"), 1j, [1, [2, 3]], np.timedelta64(1, "h")], ids=repr)
def test_what_is_no_number_is_refused_by_name(name, argument, bad):
    with pytest.raises(ValueError, match=argument):
        called(name, **{argument: bad})


@pytest.mark.parametrize("name", CALLS)
def test_no_values_give_no_results(name):
    assert called(name, **{next(iter(CALLS[name])): []}).shape == (0,)


def test_lists_are_added_and_not_joined():
    assert earlyage.section_mean([60, 50], [40, 30], [40, 30]) == pytest.approx([160 / 3, 130 / 3])


def test_small_integers_do_not_overflow():
    assert earlyage.section_mean(*np.array([[90], [60], [60]], np.uint8)) == [80]


def test_a_column_and_a_row_give_a_table():
    assert earlyage.compressive_strength([[30], [40]], [0, 28]).tolist() == [[0, 38], [0, 48]]


def test_a_series_keeps_its_index_and_its_gaps():
    core = pd.Series([60, None], pd.date_range("2026-06-01", periods=2), dtype="Float64")
    pd.testing.assert_series_equal(earlyage.section_mean(core, 30, [30, 30]), pd.Series([50, np.nan], core.index))


def test_a_masked_reading_is_missing():
    assert np.isnan(earlyage.section_mean(np.ma.array([60, 850], mask=[0, 1]), 30, 30)).tolist() == [False, True]


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("section_mean", {"core": [1, 2], "face_a": [1, 2, 3]}, r"core has shape \(2,\), face_a has shape \(3,\)"),
        (
            "section_mean",
            {"core": pd.Series([1, 2]), "face_b": pd.Series([1, 2], [1, 0])},
            "core and face_b .* indexes",
        ),
        ("section_mean", {"core": [60, -999]}, "core .* is -999 at position 1"),
        ("surface_temperature", {"depth_mm": 400}, "depth_mm must be less than half of thickness_mm, but is 400"),
        ("surface_temperature", {"far_depth_mm": 750}, "far_depth_mm .* is 750"),
        ("surface_temperature", {"thickness_mm": 0.8}, "thickness_mm .* is 0.8"),
        ("surface_temperature", {"depth_mm": np.nan}, "depth_mm .* is nan"),
        ("restraint_from_expansion", {"free_microstrain_k": 10e-6}, "free_microstrain_k .* is 1e-05"),
        ("restraint_from_geometry", {"above_joint_m": 5}, "above_joint_m must be at most height_m, but is 5"),
        ("max_temperature_drop", {"restraint": 0}, "restraint .* is 0"),
        ("max_temperature_drop", {"restraint": 62}, "restraint .* is 62"),
        ("tensile_strength", {"days": -1}, "days .* is -1"),
        ("tensile_strength", {"cement_class": "42.5"}, "cement_class must be one of r, n, s, but is '42.5'"),
        ("elastic_modulus", {"aggregate": "chalk"}, "aggregate .* is 'chalk'"),
        ("compressive_strength", {"characteristic_mpa": 4000}, "characteristic_mpa .* is 4000"),
        ("drying_shrinkage", {"humidity_percent": 0.7}, "humidity_percent .* is 0.7"),
        ("creep_coefficient", {"loaded_days": 0}, "loaded_days .* is 0"),
    ],
)
def test_an_error_names_the_argument_and_its_value(name, changes, words):
    with pytest.raises(ValueError, match=words):
        called(name, **changes)
