"""A command is quick because of what it does not load. benchmarks/command_speed.py times it."""

import subprocess

import pytest

from tests.kit import ROOT
from tests.servers import command, environment

OF_THE_SERVICE = {
    "sqlalchemy",
    "alembic",
    "fastapi",
    "matplotlib",
    "apprise",
    "apscheduler",
    "cryptography",
    "storage",
    "api",
}
OF_OTHER_WORK = {"pandas", "logging", "pourdata.trail", "compliance.forecast", "compliance.cracks", "compliance.record"}


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "pydantic", "rich"}),
        (["--version"], {"numpy", "rich"}),
        (["check", "wall.toml", "wall.csv"], OF_OTHER_WORK),
        (["check", "wall.toml", "wall.csv", "--json"], OF_OTHER_WORK | {"rich"}),
    ],
)
def test_a_command_loads_only_what_it_needs(arguments, unwanted):
    env = environment() | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = subprocess.run(command(*arguments), cwd=ROOT / "examples", env=env, capture_output=True, text=True)
    modules = [line.rpartition("|")[2].strip().split(".") for line in done.stderr.splitlines()]
    # A package that is loaded lazily is not listed itself, but its modules are.
    loaded = {".".join(parts[:depth]) for parts in modules for depth in (1, 2)}
    assert (bool(done.stdout), "typer" in loaded, loaded & (unwanted | OF_THE_SERVICE)) == (True, True, set())
