"""DataFrames as readings, and files as DataFrames."""

import random
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import pourwatch
from pourwatch import InputError, check, read
from tests.kit import CORE, FACE, pour, sensor

TIMES = pd.date_range("2026-06-01 08:00", periods=4, freq="h")
PEAK_ONLY = pour({"peak_c": 70}, [CORE])


def frame(index=TIMES, **columns):
    return pd.DataFrame({"core": [20.0, 30, 40, 35], "face": [20.0, 25, 30, 28], **columns}).set_axis(index)


def outcome(result):
    rules = {name: (rule.verdict, rule.worst, rule.at and rule.at.timestamp()) for name, rule in result.rules.items()}
    return result.verdict, rules, result.monitored_until.timestamp()


def peak(table, the_pour=PEAK_ONLY, **options):
    rule = check(the_pour, table, **options).rules["peak"]
    return rule.verdict, rule.worst, rule.at.astimezone(UTC).hour


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
@pytest.mark.parametrize("zone", [None, "UTC", "Asia/Kolkata"])
def test_any_unit_zone_and_order_of_the_index(unit, zone):
    index = TIMES.tz_localize("UTC").tz_convert(zone) if zone else TIMES
    table = frame(index.as_unit(unit)).iloc[[2, 0, 3, 1]]
    before = table.copy()
    assert peak(table) == ("compliant", 40, 10)
    pd.testing.assert_frame_equal(table, before)


def test_a_naive_index_is_in_the_pours_zone_or_the_one_given():
    in_berlin = pour({"peak_c": 70}, [CORE], timezone="Europe/Berlin", cast_at="2026-06-01T08:00:00")
    assert peak(frame(), in_berlin) == peak(frame(), in_berlin, timezone="+02:00") == ("compliant", 40, 8)
    assert peak(frame(), in_berlin, timezone="+01:00")[2] == 9


def test_two_values_for_one_time_are_a_conflict_and_a_repeat_is_not(tmp_path):
    again = pd.DataFrame({"core": [30.0, 75]}, TIMES[1:3])
    table = pd.concat([frame(), again])
    table.to_csv(tmp_path / "log.csv", index_label="time")
    result = check(PEAK_ONLY, table)
    assert [(conflict.kept, conflict.other) for conflict in result.conflicts] == [(40, 75)]
    assert result.to_dict() | {"file_notes": []} == check(PEAK_ONLY, tmp_path / "log.csv").to_dict() | {
        "file_notes": []
    }


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float64", "Float32", "Int64", object, "category"])
@pytest.mark.parametrize("nothing", [None, np.nan])
def test_what_is_missing_is_no_reading(dtype, nothing):
    result = check(PEAK_ONLY, frame(core=pd.Series([20, nothing, 40, 35], dtype=dtype)))
    assert (result.verdict, result.rules["peak"].worst, result.flagged) == ("not_demonstrated", 40, [])


def test_numbers_of_any_kind_keep_their_written_value():
    at_the_limit = pour({"peak_c": 40.2}, [CORE])
    for cells in (np.float32([20, 30, 40.2, 35]), [20, Decimal(30), np.float32(40.2), 35.0]):
        assert peak(frame(core=cells), at_the_limit) == ("compliant", 40.2, 10)
    assert check(PEAK_ONLY, frame(core=[20, pd.NA, 40, 35])).verdict == "not_demonstrated"


@pytest.mark.parametrize("fault", [np.inf, -np.inf, -9999, 999.9])
def test_infinities_and_fault_codes_are_probes_that_gave_no_number(fault):
    result = check(PEAK_ONLY, frame(core=[20, fault, 40, 35]))
    assert (result.verdict, [run.flag for run in result.flagged]) == ("not_demonstrated", ["open"])


@pytest.mark.parametrize("cells", [[20, "hot", 40, 35], ["20"] * 4, [True] * 4, [20, True, 40, 35], TIMES, [1j] * 4])
def test_what_is_not_a_number_is_refused_only_where_the_pour_reads_it(cells):
    with pytest.raises(InputError, match=r"^DataFrame: row \d, core: .* is not a number"):
        check(PEAK_ONLY, frame(core=cells))
    assert peak(frame(remark=cells).rename(columns={"face": 7})) == ("compliant", 40, 10)


def test_probes_that_all_fail_do_not_end_the_log():
    assert check(PEAK_ONLY, frame(core=[20, 30, None, None])).verdict == "not_demonstrated"
    assert check(PEAK_ONLY, frame(core=[None] * 4)).verdict == "not_demonstrated"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (frame().reset_index(), "needs a time index"),
        (frame(TIMES.astype(str)), "needs a time index"),
        (frame(TIMES.to_period("h")), "needs a time index"),
        (frame().iloc[:0], "has no rows"),
        (frame(TIMES.where(TIMES.hour != 9)), r"row 2 has no time \(NaT\)"),
        (frame(TIMES.as_unit("s") + pd.DateOffset(years=500)), "out of range"),
        (frame()[["core", "core"]], "more than one column is called 'core'"),
        (frame().set_axis(["core (°C)", "core (°F)"], axis=1), r"could be 'core \(°C\)' or 'core \(°F\)'"),
        (pd.concat({"L1": frame()}, axis=1), "several levels"),
        (frame()[["face"]], "no column is one of the pour's channels"),
        (frame()[[]], "no column is one of the pour's channels"),
        (frame().rename(columns={"core": "core (%RH)"}), "holds humidity"),
        (frame()["core"], "not Series"),
    ],
)
def test_a_frame_that_cannot_be_read(table, message):
    with pytest.raises(InputError, match=message):
        check(PEAK_ONLY, table)


@pytest.mark.parametrize(
    ("label", "values", "unit"),
    [
        ("CORE (°F)", [68, 86, 104, 95], None),
        ("core", [68, 86, 104, 95], "F"),
        ("core [°C]", [20, 30, 40, 35], "F"),
        ("core (K)", [293.15, 303.15, 313.15, 308.15], None),
        ("core (K)", [20, 30, 40, 35], None),
        ("Core_Avg", [20, 30, 40, 35], None),
    ],
)
def test_labels_are_read_as_a_files_titles_are(label, values, unit):
    assert peak(pd.DataFrame({label: values}, TIMES), unit=unit) == ("compliant", 40, 10)


def test_loggers_that_share_a_channels_name(tmp_path):
    two = pour(sensors=[CORE, sensor("core", "face_a", logger="L2")])
    with pytest.raises(InputError, match="as in L1/core"):
        check(two, frame())
    expected = outcome(check(pour(), frame()))
    assert outcome(check(two, frame().set_axis(["L1/core", "L2/core"], axis=1))) == expected
    for logger, column in (("L1", "core"), ("L2", "face")):
        frame()[column].rename("core").to_csv(tmp_path / f"{logger}-log.csv", index_label="time")
    assert outcome(check(two, [read(path).to_pandas() for path in tmp_path.iterdir()])) == expected


def test_the_frame_of_a_file(tmp_path):
    rows = ["2026-06-01T09:00+01:00,68,12", "2026-06-01T10:00+01:00,OPEN,", "2026-06-01T09:00+01:00,86,12"]
    (log := tmp_path / "log.csv").write_text("\n".join(["time,core (°F),air", *rows, ""]))
    table = read(log).to_pandas()
    assert [time.isoformat()[11:] for time in table.index] == ["09:00:00+01:00"] * 2 + ["10:00:00+01:00"]
    assert table.fillna(-1).to_dict("list") == {"core": [20, 30, -1], "air": [12, 12, -1]}


@pytest.mark.parametrize(
    ("text", "channel", "options"),
    [
        ("time,TC1_F\n{0},68\n{1},176\n", "TC1_F", {}),
        ("time,Temp F\n{0},68\n{1},176\n", "Temp F", {}),
        ("time,core,Wind side\n{0},68,68\n{1},70,176\n", "Wind side", {"unit": "F"}),
        ("time,101 <core> (C)\n{0},20\n{1},80\n", "core", {}),
        ("time,logger,channel,value\n{0},L1,core,20\n{1},L1,core,80\n{0},L2,core,20\n{1},L2,core,21\n", "core", {}),
    ],
)
def test_a_frame_keeps_what_its_file_said_of_a_column(tmp_path, text, channel, options):
    (log := tmp_path / "log.csv").write_text(text.format(*TIMES))
    named = pour({"peak_c": 70}, [sensor(channel, "core")])
    assert peak(read(log, **options).to_pandas(), named) == ("non_compliant", 80, 9)


def test_a_frame_that_has_lost_its_attrs_is_not_converted_twice(tmp_path):
    (log := tmp_path / "log.csv").write_text("time,TC1_F\n{},68\n{},176\n".format(*TIMES))
    table = read(log).to_pandas()
    table.attrs.clear()
    assert peak(table, pour({"peak_c": 70}, [sensor("TC1_F", "core")]))[1] == 80


def test_a_meter_on_hold_shows_nothing(tmp_path):
    assert check(PEAK_ONLY, frame(flag=["", "held", None, ""])).verdict == "not_demonstrated"
    frame(flag=["", "", "held", "held"]).to_csv(log := tmp_path / "log.csv", index_label="time")
    assert check(PEAK_ONLY, read(log).to_pandas()).verdict == "not_demonstrated"


@pytest.mark.parametrize(("last_cell", "verdict"), [("", "compliant"), ("OPEN", "not_demonstrated")])
def test_a_column_that_ends_early_is_told_from_a_probe_that_failed(tmp_path, last_cell, verdict):
    frame(core=[20, 30, last_cell, last_cell]).to_csv(log := tmp_path / "log.csv", index_label="time")
    assert check(PEAK_ONLY, log).verdict == check(PEAK_ONLY, read(log).to_pandas()).verdict == verdict


@pytest.mark.parametrize("stated", ["+01:00", "+00:00"])
def test_a_headers_offset_may_be_from_either_side_of_a_clock_change(tmp_path, stated):
    clock = ["00:00", "00:30", "01:00", "01:30", "01:00", "01:30", "02:00"]
    rows = "".join(f"2026-10-25 {time},{20 + number}\n" for number, time in enumerate(clock))
    (log := tmp_path / "log.csv").write_text(f"time (GMT{stated}),core\n{rows}")
    in_london = pour({"peak_c": 70}, [CORE], timezone="Europe/London", cast_at="2026-10-25T00:00:00")
    assert peak(read(log).to_pandas(), in_london) == ("compliant", 26, 2)


def messy_log(chance, cast, zone):
    """A file's text, and the options that it needs."""
    step = timedelta(minutes=chance.choice([10, 30, 60]))
    clock = chance.choice(["follows", "follows", "fixed", "offset", "elapsed", "header"])
    is_long, is_fahrenheit, faulty = chance.random() < 0.4, chance.random() < 0.3, chance.choice([0, 0, 0.05])
    rise = chance.choice([1, 1.5])  # the second exceeds the differential limit
    first_offset = cast.astimezone(zone).utcoffset()

    def stamp(time):
        local = time.astimezone(zone)
        return {
            "fixed": f"{time + first_offset:%Y-%m-%d %H:%M}",
            "offset": local.isoformat(),
            "elapsed": f"{(time - cast) / timedelta(minutes=1):g}",
        }.get(clock, f"{local:%Y-%m-%d %H:%M}")

    def cell(celsius):
        if chance.random() < faulty:
            return chance.choice(["", "OPEN", "-9999", "95"])
        return f"{celsius * 1.8 + 32 if is_fahrenheit else celsius:.1f}"

    numbers = [number for number in range(24) for _ in range(chance.choices([0, 1, 2], [faulty, 1, faulty])[0])]
    rows = [
        (stamp(cast + n * step), cell(30 + rise * n + chance.random() * faulty * 9), cell(25 + n / 2)) for n in numbers
    ]
    if chance.random() < 0.2:
        rows[-3:] = [(time, *[chance.choice(["", "OPEN"])] * 2) for time, *_ in rows[-3:]]
    if clock != "elapsed" and chance.random() < 0.2:
        rows.reverse()
    exported = (cast + timedelta(days=chance.choice([0, 3]))).astimezone(zone)
    title = {"elapsed": "elapsed (min)", "header": f"time (GMT{exported:%z})"}.get(clock, "time")
    unit = " (°F)" * is_fahrenheit
    lines = [f"{title},core{unit},face{unit}", *map(",".join, rows)]
    if is_long:
        readings = [
            f"{time},{name},{value}" for time, *both in rows for name, value in zip(["core", "face"], both, strict=True)
        ]
        lines = [f"{title},channel,value{unit}", *(line for line in readings if chance.random() >= faulty)]
    return "\n".join([*lines, ""]), {"start": (cast + first_offset).replace(tzinfo=None)} if clock == "elapsed" else {}


@pytest.mark.parametrize("day", ["2026-06-01", "2026-03-28", "2026-10-24"])
def test_a_files_frame_is_judged_as_the_file_is(tmp_path, day):
    cast, zone, log = datetime.fromisoformat(f"{day}T23:00Z"), ZoneInfo("Europe/London"), tmp_path / "log.csv"
    wall = pour(sensors=[CORE, FACE], timezone=zone.key, cast_at=cast.isoformat())
    compared, verdicts, trials = 0, set(), 60
    for seed in range(trials):
        text, options = messy_log(random.Random(seed), cast, zone)
        log.write_text(text)
        try:
            expected = outcome(check(wall, log, **options))
        except InputError:
            continue
        verdicts.add(expected[0])
        assert outcome(check(wall, read(log, pour=wall, **options).to_pandas())) == expected, seed
        try:
            table = read(log, **options).to_pandas()
        except InputError as error:
            assert "until their zone is known" in str(error)  # noqa: PT017
            assert day != "2026-06-01"
            continue
        assert outcome(check(wall, table)) == expected, seed
        compared += 1
    assert (compared > trials / 2, verdicts) == (True, set(pourwatch.Verdict))
