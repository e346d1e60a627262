"""The second edition of the rules, pinned by records that it sealed. The readings are simulated."""

import json
import zipfile

import pytest

from compliance.record import verify
from tests.kit import ROOT

SEALS = sorted((ROOT / "tests" / "fixtures" / "edition-2").glob("*.zip"))


def test_there_are_seals_of_both_sorts():
    assert {path.stem.split("-")[0] for path in SEALS} == {"core", "sound"}


@pytest.mark.parametrize("path", SEALS, ids=lambda path: path.stem)
def test_it_verifies_and_only_a_sound_pour_passed(path):
    verification = verify(path.read_bytes())
    assert (verification.problems, verification.agrees, verification.edition) == ([], True, 2)
    with zipfile.ZipFile(path) as packed:
        assert (json.loads(packed.read("verdict.json"))["verdict"] == "compliant") == path.stem.startswith("sound")
