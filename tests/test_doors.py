"""Each subpackage has one door. import-linter holds who may use it."""

import ast
from importlib import import_module

import pytest

from tests.import_contracts import may_import
from tests.kit import ROOT

PACKAGES = ["pourwatch", "api", "compliance", "ingest", "storage", "pourdata", "earlyage", "firmware_sim"]
FOLDERS = [path.parent for package in PACKAGES for path in (ROOT / package).glob("*/**/__init__.py")]
SINGLE_FILES = [path.with_suffix("") for package in PACKAGES for path in (ROOT / package).glob("[!_]*.py")]
DOORS = {
    ".".join(path.relative_to(ROOT).parts): path
    for path in [*FOLDERS, *SINGLE_FILES, ROOT / "pourwatch", ROOT / "earlyage"]
}


@pytest.mark.parametrize("name", sorted(DOORS))
def test_a_door_gives_its_job_and_has_every_name_that_it_lists(name):
    door = import_module(name)
    assert door.__doc__
    assert [export for export in door.__all__ if not hasattr(door, export)] == []
    if (stub := DOORS[name] / "__init__.pyi").exists():
        imports = [node for node in ast.parse(stub.read_text()).body if isinstance(node, ast.ImportFrom)]
        assert {alias.name for node in imports for alias in node.names} >= set(door.__all__) - {"__version__"}


def test_every_module_behind_a_door_is_private():
    assert [path for folder in FOLDERS for path in folder.glob("[!_]*.py")] == []


@pytest.mark.parametrize(
    ("importer", "imported", "is_allowed"),
    [
        ("api.routes._pours", "compliance.verdict", True),
        ("api.routes._pours", "compliance.verdict._limits", False),
        ("compliance.views._charts", "compliance.verdict._limits", False),
        ("compliance.verdict._rules._peak", "compliance.verdict._limits", True),
        ("compliance.verdict._limits", "compliance.verdict._rules._peak", False),
        ("ingest.serial._worker", "storage._packing", False),
    ],
)
def test_the_contract_keeps_a_private_module_to_its_folder(importer, imported, is_allowed):
    assert may_import(importer, imported) == is_allowed
