"""What each earlier format stored still opens, whole. The figures come from how the readings were composed."""

import pytest

from compliance.record import verify
from pourwatch._opening import open_site_stores
from pourwatch._settings import Settings
from storage.backup import checked_backup, restore
from tests.fixtures import composed_site
from tests.fixtures.expected import assert_whole, copy_of, facts_of

each_set = pytest.mark.parametrize("stored", composed_site.SETS, ids=lambda path: path.name)


@each_set
def test_its_data_folder_opens(stored, tmp_path):
    assert_whole(copy_of(stored, tmp_path / "site"), stored)


@each_set
def test_its_backup_restores(stored, tmp_path):
    settings = Settings.model_construct(data_dir=tmp_path)
    with checked_backup(stored / "backup.zip") as source, open_site_stores(settings) as site:
        restore(source, site)
    assert_whole(settings, stored)


@each_set
def test_its_sealed_record_verifies(stored):
    found = verify((stored / "record.zip").read_bytes(), facts_of(stored)["signer"])
    assert (found.problems, found.intact, found.agrees, found.verdict) == ([], True, True, "compliant")


def test_there_is_a_set_of_todays_formats(site, tmp_path):
    """If this fails, a stored format has changed. tests/fixtures/README.md says how to add a set."""
    assert composed_site.formats_of(tmp_path / "site") in [facts_of(one)["formats"] for one in composed_site.SETS]
