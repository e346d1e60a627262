"""Pours from beside the checkout: measured ones, and simulated ones whose truth is known."""

import tomllib

import pytest

import pourwatch
from compliance.verdict import EDITIONS, evaluate
from ingest.files import FileOptions, read_files
from pourdata.pours import parse_pour
from tests.kit import shared_file
from validation import mishaps


def test_the_mishaps_of_a_site_give_no_wrong_verdict_where_the_files_hold_a_clue():
    shared_file("../cases/mishaps.py")
    assert {
        count.what: count.wrong
        for count in mishaps.counts(mishaps.outcomes(1))
        if count.most is not None and count.wrong
    } == {}


def test_no_measured_pour_loses_the_pass_that_the_first_edition_gave_it():
    passed = 0
    for path in sorted(shared_file("measured/pours").glob("*.toml")):
        pour = parse_pour(tomllib.loads(path.read_text()) | {"limits": {"peak_c": 90, "max_gap_minutes": 480}})
        readings = read_files(pour, [path.with_suffix(".csv")], FileOptions())[0]
        if evaluate(pour, readings, EDITIONS[1]).result.verdict == "compliant":
            assert evaluate(pour, readings).result.verdict == "compliant", path.stem
            passed += 1
    assert passed >= 15


def raft(name, log=None):
    folder = shared_file("../cases/rafts")
    return pourwatch.check(folder / f"{name}.toml", folder / f"{log or name}.csv")


def test_a_raft_is_not_complete_while_its_pipes_run():
    assert not raft("rebound", "rebound-58h").complete


def test_a_raft_placed_in_layers_is_judged_from_when_each_probe_was_covered():
    rules = raft("layers").rules
    assert {name: rules[name].verdict for name in ("peak", "differential", "placing")} == {
        "peak": "compliant",
        "differential": "compliant",
        "placing": "non_compliant",
    }
    assert rules["placing"].worst == pytest.approx(20.5, abs=1)
