"""Pourwatch's packages have ordinary names, so a user's own module can take the place of one."""

import sys
from importlib.util import find_spec
from pathlib import Path

_NEEDED = ("compliance", "earlyage", "ingest", "pourdata")
"""By the Python interface. It does without `api` and `storage`."""


def refuse_hidden_packages() -> None:
    """Raises `ImportError`, naming the file that Python would import in place of ours."""
    installed_in = Path(__file__).parents[1]
    for name in _NEEDED:
        imported = sys.modules.get(name)
        spec = getattr(imported, "__spec__", None) if imported else find_spec(name)
        ours = installed_in / name / "__init__.py"
        if spec and spec.origin and spec.origin != str(ours) and Path(spec.origin).resolve() != ours.resolve():
            raise ImportError(f"{spec.origin} hides Pourwatch's own package {name!r}; give yours another name")
