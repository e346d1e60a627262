"""A closed pour and its seal keep the edition that judged them, whatever comes later."""

import io
import json
import zipfile
from dataclasses import FrozenInstanceError, replace

import pytest

import pourwatch
from compliance.monitoring import _stored, evaluate_stored
from compliance.record import Dossier, _archive, _sealing, _verifying, close_and_seal, verify
from compliance.verdict import CURRENT_EDITION, EDITIONS, evaluate
from pourdata.errors import InputError
from pourdata.readings import collect
from pourdata.trail import Act
from tests.kit import CAST, CORE, ROOT, at, pour, readings

HOURLY = readings(core=[*range(20, 40), *range(40, 20, -1)])
STRICTER = replace(
    CURRENT_EDITION,
    number=CURRENT_EDITION.number + 1,
    defaults={**CURRENT_EDITION.defaults, ("limits", "max_gap_minutes"): 30},
)


def upgrade(monkeypatch):
    monkeypatch.setitem(EDITIONS, STRICTER.number, STRICTER)
    for module in (_stored, _sealing, _verifying):
        monkeypatch.setattr(module, "CURRENT_EDITION", STRICTER)


def stored(site, intake):
    pour_id = site.pours.add(pour({"peak_c": 70}, [CORE]), CAST)
    site.journal.append(HOURLY)
    intake.drain()
    return pour_id


def sealed(site, pour_id):
    close_and_seal(site, pour_id, "Done", Act("Engineer", at(39)))
    return site.seals.archive(site.seals.of_pour(pour_id)[-1])


def test_an_edition_cannot_be_changed():
    with pytest.raises(FrozenInstanceError):
        CURRENT_EDITION.look_ahead = 0
    for table in (CURRENT_EDITION.rules, CURRENT_EDITION.defaults, CURRENT_EDITION.screening.checks):
        with pytest.raises(TypeError):
            table["peak"] = None


def test_todays_defaults_are_those_of_the_pour_file():
    bare = pour()
    assert CURRENT_EDITION.with_defaults(bare) is bare


def test_an_editions_default_yields_to_what_is_stated_and_is_reported_as_assumed():
    bare = pour({"peak_c": 70}, [CORE])
    by_default = evaluate(bare, collect(HOURLY), STRICTER)
    assert by_default.pour.as_stated() == bare.as_stated()
    assert by_default.result.verdict == "not_demonstrated"
    assert "The longest gap allowed between readings is 30 minutes." in by_default.result.assumptions
    stated = pour({"peak_c": 70, "max_gap_minutes": 90}, [CORE])
    assert evaluate(stated, collect(HOURLY), STRICTER).result.verdict == "compliant"


def test_a_closed_pour_keeps_its_edition_and_an_open_one_takes_the_new(site, intake, monkeypatch):
    closed, still_open = stored(site, intake), stored(site, intake)
    record = sealed(site, closed)
    with zipfile.ZipFile(io.BytesIO(record)) as packed:
        assert json.loads(packed.read("manifest.json"))["edition"] == CURRENT_EDITION.number
    upgrade(monkeypatch)

    assert Dossier(site, site.pours.get(closed), at(39)).evaluation.result.verdict == "compliant"
    assert evaluate_stored(site, site.pours.get(closed), at(39)).result.verdict == "compliant"
    assert evaluate_stored(site, site.pours.get(still_open), at(39)).result.verdict == "not_demonstrated"
    old, new = verify(record), verify(sealed(site, still_open))
    assert (old.edition, old.verdict, old.agrees, old.problems) == (CURRENT_EDITION.number, "compliant", True, [])
    assert (old.current_edition, old.current_verdict) == (STRICTER.number, "not_demonstrated")
    assert (new.edition, new.verdict, new.agrees) == (STRICTER.number, "not_demonstrated", True)


def test_verify_says_apart_what_todays_edition_would_give(site, intake, monkeypatch, tmp_path):
    (path := tmp_path / "record.zip").write_bytes(sealed(site, stored(site, intake)))
    assert "would call it" not in pourwatch.verify(path)._repr_html_()
    upgrade(monkeypatch)
    assert f"edition {STRICTER.number}, would call it not demonstrated" in pourwatch.verify(path)._repr_html_()


def test_what_names_no_edition_is_of_the_first(site, intake, monkeypatch):
    pour_id = stored(site, intake)
    site.pours.close(pour_id, "Done", at(39))
    upgrade(monkeypatch)
    assert evaluate_stored(site, site.pours.get(pour_id), at(39)).edition.number == 1
    assert verify((ROOT / "tests" / "fixtures" / "format-3" / "record.zip").read_bytes()).edition == 1


def test_a_seal_of_a_later_edition_is_refused_and_not_called_altered(site, intake):
    with zipfile.ZipFile(io.BytesIO(sealed(site, stored(site, intake)))) as packed:
        manifest = _archive.Manifest.model_validate_json(packed.read("manifest.json"))
        files = {name: packed.read(name) for name in manifest.files}
    with pytest.raises(InputError, match="edition 99 of the rules; upgrade"):
        verify(_archive.pack(files, manifest.model_copy(update={"edition": 99}), site.key))
