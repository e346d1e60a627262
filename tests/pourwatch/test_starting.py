"""A command is quick because of what it does not load. benchmarks/command_speed.py times it."""

import subprocess

import pytest

from tests.kit import ROOT
from tests.servers import command, environment

OF_THE_SERVICE = {"sqlalchemy", "alembic", "fastapi", "matplotlib", "apprise", "apscheduler", "cryptography"}


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [(["--help"], {"numpy", "pydantic", "rich"}), (["check", "wall.toml", "wall.csv"], set())],
)
def test_a_command_loads_only_what_it_needs(arguments, unwanted):
    env = environment() | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = subprocess.run(command(*arguments), cwd=ROOT / "examples", env=env, capture_output=True, text=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert (bool(done.stdout), "typer" in loaded, loaded & (unwanted | OF_THE_SERVICE)) == (True, True, set())
