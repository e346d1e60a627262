import subprocess
import sys

import pytest

from tests.kit import ROOT


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """A folder outside the checkout, into which a wheel of it was installed."""
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT], check=True)
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", folder / "installed"]
    subprocess.run([*install, next(folder.glob("*.whl"))], check=True)
    return folder / "installed"
