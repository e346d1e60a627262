"""A test that lacks its data or its program skips, but fails in CI."""

import pytest

from tests.kit import shared_file
from tests.servers import program


@pytest.mark.parametrize(("required", "outcome"), [("", pytest.skip.Exception), ("1", pytest.fail.Exception)])
@pytest.mark.parametrize("ask", [shared_file, lambda name: program(name, "its-package")], ids=["data", "program"])
def test_what_is_missing_is_named(monkeypatch, ask, required, outcome):
    monkeypatch.setenv("POURWATCH_TEST_REQUIRE_ALL", required)
    # Both are caught, or a wrong skip would skip this test too.
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match=r"needs .*no-such-thing") as stopped:
        ask("no-such-thing")
    assert stopped.type is outcome
