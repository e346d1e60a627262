"""Expected values are from CIRIA C660 Table 7.1 and §4.8."""

import pytest

from earlyage.concrete import max_differential, max_temperature_drop
from earlyage.concrete._cracking_limits import strain_capacity

RESTRAINTS = [1.0, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3]


@pytest.mark.parametrize(
    ("expansion", "capacity", "printed"),
    [
        pytest.param(13, 65, [6, 8, 9, 11, 14, 18, 24], id="gravel"),
        pytest.param(10, 75, [9, 12, 14, 17, 21, 27, 36], id="granite"),
        pytest.param(9, 85, [12, 16, 18, 22, 27, 34, 46], id="limestone"),
        pytest.param(8, 115, [20, 25, 29, 34, 42, 53, 71], id="lightweight, printed with an expansion of 9"),
    ],
)
def test_table_7_1_temperature_drop(expansion, capacity, printed):
    drops_c = [max_temperature_drop(capacity, expansion, restraint, 15) for restraint in RESTRAINTS]
    # The print rounds most cells down, so they are compared in whole degrees.
    assert [round(value) for value in drops_c] == pytest.approx(printed, abs=1)


@pytest.mark.parametrize(("expansion", "capacity", "printed"), [(12, 65, 20), (10, 75, 28), (9, 85, 35), (8, 115, 53)])
def test_table_7_1_differential(expansion, capacity, printed):
    assert max_differential(capacity, expansion) == pytest.approx(printed, abs=0.6)


def test_the_misprinted_columns_follow_the_equation():
    assert max_differential(65, 13) == pytest.approx(18.3, abs=0.05)
    assert max_differential(115, 9) == pytest.approx(47, abs=0.5)
    assert [max_temperature_drop(115, 9, r, 15) for r in (1, 0.3)] == pytest.approx([18, 64], abs=0.5)


def test_strain_capacity_scales_with_class_and_stops_at_c50_60():
    assert strain_capacity(85, 37) == pytest.approx(85)
    assert strain_capacity(100, 75) == strain_capacity(100, 60) == pytest.approx(123)
    with pytest.raises(ValueError, match="20 MPa"):
        strain_capacity(85, 15)
