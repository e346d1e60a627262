"""Expected values are from CIRIA C660: placed at 20 °C, in air at a steady 15 °C."""

import pytest

from compliance._prediction import predict
from earlyage._materials import cover_conductance
from storage._errors import InputError
from tests.kit import pour

# Steel and then plywood, for each of four binder contents.
TABLE_A1_8 = {
    300: [12, 16, 19, 21, 19, 24, 29, 32],
    500: [19, 24, 29, 32, 24, 31, 37, 41],
    700: [24, 31, 37, 41, 28, 36, 44, 48],
    1000: [29, 38, 46, 50, 32, 41, 50, 55],
}
TABLE_4_3 = {
    300: [8, 9, 10, 11, 4, 5, 5, 6],
    500: [14, 15, 17, 19, 7, 8, 9, 10],
    700: [18, 20, 22, 25, 10, 12, 13, 14],
    1000: [23, 26, 29, 31, 15, 17, 19, 21],
    1500: [31, 35, 39, 41, 20, 22, 25, 27],
    2000: [35, 39, 44, 48, 24, 27, 30, 33],
}


def predicted(thickness=500, binder=360, covers=({"material": "plywood_18"},), **more):
    more = {"mix": {"binder_kg_m3": binder}, "weather": {"swing_c": 0}, **more}
    return predict(pour(thickness_mm=thickness, covers=list(covers), **more))


@pytest.mark.parametrize(
    ("table", "binders", "figure", "within"),
    [(TABLE_A1_8, [220, 290, 360, 400], "t1_c", 2.2), (TABLE_4_3, [280, 320, 360, 400], "differential_c", 2.6)],
)
def test_the_guides_tables(table, binders, figure, within):
    for thickness, printed in table.items():
        found = [
            predicted(thickness, binder, [{"material": form}]).headlines[figure]
            for form in ("steel", "plywood_18")
            for binder in binders
        ]
        assert found == pytest.approx(printed, abs=within)


def test_striking_at_15_hours_doubles_the_differential_as_in_table_a2_6():
    struck = predicted(covers=[{"material": "plywood_18"}, {"from_hours": 15, "material": "exposed"}])
    assert struck.headlines["differential_c"] == pytest.approx(19, abs=2.6)
    assert predicted().headlines["differential_c"] == pytest.approx(9, abs=2.6)


def test_conductance_in_wind_matches_table_a2_5():
    assert [cover_conductance("exposed", v) for v in (4.44, 3.61, 3.06)] == pytest.approx([23.36, 20.04, 17.84])


def test_a_slab_lies_on_its_base_unless_its_underside_has_a_cover():
    slab = {"kind": "slab", "thickness_mm": 1000}
    on_ground = predicted(covers=[], element=slab)
    suspended = predicted(covers=[{"material": "exposed"}], element=slab)
    assert on_ground.face_b_c.max() > on_ground.face_a_c.max()
    assert any("deep base" in text for text in on_ground.assumptions)
    assert suspended.face_b_c == pytest.approx(suspended.face_a_c)


def test_limits_of_the_model_are_stated():
    block = predicted(element={"kind": "block", "thickness_mm": 2000}, mix={"binder_kg_m3": 400, "ggbs_percent": 80})
    assert len(block.warnings) == 2
    with pytest.raises(InputError, match="binder_kg_m3"):
        predict(pour())
    with pytest.raises(InputError, match="95 % of additions"):
        predicted(mix={"binder_kg_m3": 400, "ggbs_percent": 95})
