"""The manual's examples, run from a built wheel outside the checkout. They show the manual to be true, no more."""

import re
import shutil
import subprocess
import sys

import pytest

import pourwatch
from tests.kit import ROOT
from tests.servers import environment

pytestmark = pytest.mark.xdist_group("demo")  # where the wheel is built already

PAGE = ROOT / "docs" / "python.md"


def as_doctest(page):
    """A `pycon` block shows its output. A `python` block only has to run."""
    blocks = re.findall(r"(?ms)^```(pycon|python)\n(.*?)^```$", page.read_text())
    assert blocks
    quietly = ">>> with contextlib.redirect_stdout(None): exec({!r})\n".format
    return "\n".join([">>> import contextlib", *(code if kind == "pycon" else quietly(code) for kind, code in blocks)])


@pytest.mark.parametrize("page", [PAGE, ROOT / "README.md"], ids=lambda page: page.name)
def test_every_example_runs_and_gives_what_is_shown(page, installed, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    shutil.copy(ROOT / "tests" / "fixtures" / "edition-1" / "every-rule-met.zip", tmp_path / "record.zip")
    from_the_wheel = f">>> pourwatch.__file__\n{str(installed / 'pourwatch' / '__init__.py')!r}\n"
    (tmp_path / "page.txt").write_text(f"{as_doctest(page)}\n{from_the_wheel}")
    env = environment() | {"PYTHONPATH": str(installed)}
    command = [sys.executable, "-W", "error", "-m", "doctest", "page.txt"]
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_page_names_every_public_name():
    text = PAGE.read_text()
    assert [name for name in pourwatch.__all__ if not re.search(rf"`(pourwatch\.)?{name}\b", text)] == []
