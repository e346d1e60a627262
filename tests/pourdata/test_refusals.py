"""What no new pour may say, and a stored one still may."""

import pytest

from pourdata.errors import InputError
from pourdata.pours import parse_pour, stored_pour
from tests.kit import pour_data

UNMEANT = [
    ({"limits": {"peak_f": 70}}, "limits.peak_f"),
    ({"limits": {"placing_c": 90}}, "limits.placing_c"),
    ({"mix": {"placing_c": -3}}, "mix.placing_c"),
    ({"mix": {"placing_measured_c": 0}}, "mix.placing_measured_c"),
]


@pytest.mark.parametrize(("stated", "key"), [*UNMEANT, ({"limits": {"peak_c": 160}}, "peak_c")])
def test_a_number_that_cannot_be_meant_is_refused_by_name(stated, key):
    with pytest.raises(InputError, match=key):
        parse_pour(pour_data(**stated))


@pytest.mark.parametrize("stated", [stated for stated, _ in UNMEANT])
def test_a_pour_that_was_stored_with_one_still_opens_and_can_be_changed(stated):
    stored = stored_pour(pour_data(**stated))
    assert parse_pour(pour_data(**stated) | {"name": "Renamed"}, replacing=stored).name == "Renamed"
