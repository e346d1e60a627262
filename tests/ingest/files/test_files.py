"""The general reader, on files written for these tests."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from compliance.verdict import evaluate
from ingest.files import FileOptions, contents, read_file, read_files
from ingest.files._cells import _grid as cells
from pourdata.errors import InputError
from pourdata.instants import HOUR, MINUTE, instant, iso
from pourdata.readings import Channel
from tests.kit import CAST, file_readings, pour, sensor

PLAIN = "time,TC1,TC2\n2026-06-01 08:00,20.0,-5\n2026-06-01 13:00,25.5,10\n"
EXPECTED = [("TC1", 0, 20), ("TC1", 5, 25.5), ("TC2", 0, -5), ("TC2", 5, 10)]
IN_F = "2026-06-01 08:00,68,23\n2026-06-01 13:00,77.9,50\n"
LONDON = FileOptions(default_zone=ZoneInfo("Europe/London"))
STARTED = FileOptions(start=datetime(2026, 6, 1, 8))


def timed(first, second, title="time"):
    return f"{title};TC1;TC2\n{first};20.0;-5\n{second};25.5;10\n"


def notes(text, options=None):
    return " ".join(contents(read_file(text.encode(), options or FileOptions()))[1])


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("\n", "\r").encode("utf-16-be"),
        PLAIN.replace("TC1", "TC1 (°C)").encode("cp1252"),
        PLAIN.replace("TC1", "TC1 ℃").encode("cp932"),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "   "),
        PLAIN.replace("time", "date time").replace(",", " "),
        PLAIN.replace("20.0", "２０．０").replace("-5", "−5"),
        PLAIN.replace("20.0", '"20,0"').replace("25.5", '"25,5"'),
        PLAIN.replace("20.0", "+2.000000E+01").replace("25.5", "+  25.50000000000000000").replace("10\n", "10 °C\n"),
        "".join(f'"{line}";;\n' for line in PLAIN.splitlines()),
        "sep=,\n" + "Remark,long preamble\n" * 500 + PLAIN,
        "Site log\nStarted,2026-05-30 07:00\n\n" + PLAIN + ",,\nMax,25.5,10\nEnd of file\n",
        "Date,Operator,Job\n2026-05-30,J,1234\n\n" + PLAIN,
        PLAIN + "\nDate,Event\n2026-06-01 09:00,Door opened\n",
        PLAIN.replace("-5\n", "-5\n2026-06-01 09:00,Logger started,\ntime,TC1,TC2\n\n"),
        PLAIN.replace("TC2\n", "TC2\n,°C,-\n"),
        PLAIN.replace("time,TC1", 'time,"TC1\n(°C)"'),
        PLAIN.replace("time,", ",") + "\0\0\0",
        PLAIN.replace("time", "Czas"),
        PLAIN.replace("-5\n", "-5\nPaused,time was reset\n"),
        PLAIN.replace("time", "Cast date,Cast time,time").replace("\n2026", "\n2026-05-31,2026-05-31 07:00,2026"),
        "time,TC1,TC2\n2026-06-01 08:00,20,-5\ntime,TC2,TC1\n2026-06-01 13:00,10,25.5\n",
        "time,TC1,TC2\n,°C,°C\n2026-06-01 08:00,20,-5\ntime,TC1,TC2\n,°F,°F\n2026-06-01 13:00,77.9,50\n",
        "Time 1,TC1,Time 2,TC2\n2026-06-01 08:00,20,2026-06-01 13:00,10\n2026-06-01 13:00,25.5,2026-06-01 08:00,-5\n",
        "time,logger,channel,value,flag\n" + "".join(f"{iso(CAST + h * HOUR)},L1,{c},{v},\n" for c, h, v in EXPECTED),
        "Sensor ID,When,Temperature (°C)\n" + "".join(f"{c},{iso(CAST + h * HOUR)},{v}\n" for c, h, v in EXPECTED),
        "Czas,Czujnik,Odczyt\n" + "".join(f"{iso(CAST + h * HOUR)},{c},{v}\n" for c, h, v in EXPECTED),
    ],
)
def test_layouts_and_encodings_read_as_a_clean_file_does(text):
    assert file_readings(text) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"time,TC1 {unit},TC2 {unit}\n{IN_F}"
            for unit in ("°F", "(F)", "[degF]", "?F", "\ufffdF", "Â°F", "*F", "øF")
        ),
        f"time,TC1 (℉),TC2 (℉)\n{IN_F}温度".encode("gbk"),
        f"time,TC1 (°F),TC2 (°F)\n{IN_F}".encode("cp850"),
        f"time,TC1,TC2\n,F,F\n{IN_F}",
        f",TC1,TC2\nTime,°F,°F\n{IN_F}",
        f"Temperature unit: F\ntime,TC1,TC2\n{IN_F}",
        f"All temperatures are in degrees Fahrenheit.\ntime,TC1,TC2\n{IN_F}",
        "time,Unit,TC1,TC2\n2026-06-01 08:00,F,68,23\n2026-06-01 13:00,C,25.5,10\n",
        "time,TC1,TC2\n2026-06-01 08:00,68 °F,23F\n2026-06-01 13:00,25.5℃,50\n",
        "time,TC1 (K),TC2 (K)\n2026-06-01 08:00,293.15,-5\n2026-06-01 13:00,298.65,10\n",
    ],
)
def test_units_wherever_they_are_given(text):
    assert file_readings(text) == EXPECTED


def test_a_titled_trailer_does_not_displace_an_untitled_table():
    text = PLAIN.replace("time", "") + "2026-06-01 14:00,1,1\n\nTime,Alarms\n2026-06-01 09:00,2\n"
    assert set(EXPECTED) < set(file_readings(text))


def test_a_unit_that_the_file_does_not_give_is_said_or_asked_for():
    assert "No unit is given, so read as °C: TC1, TC2." in notes(PLAIN)
    hinted = f"High alarm: 158 °F\ntime,TC1,TC2\n{IN_F}"
    with pytest.raises(InputError, match="--unit"):
        file_readings(hinted)
    assert file_readings(hinted, FileOptions(unit="F")) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        timed("01/06/2026 08:00", "01/06/2026 13:00"),
        timed("6/1/26 8:00 AM", "6/1/26 1:00 p.m."),
        timed("26/06/01 08:00", "26/06/01 13:00"),
        timed("1-Jun-2026 08:00", "Monday, June 1, 2026 1:00 PM"),
        timed("1. Juni 2026 08.00", "1 juin 2026 13h00"),
        timed("Mon Jun  1 08:00:00 2026", "2026年6月1日 午後1:00"),
        timed("2026-06-01T08:00Z", "2026-06-01 15:00:00 CEST"),
        timed("2026-06-01 04:00", "2026-06-01 09:00", title="Time, GMT-04:00"),
        "Time zone: Asia/Tokyo\n" + timed("2026-06-01 17:00", "2026-06-01 22:00"),
        timed("46174.333333", "46174,54166666667"),
        timed("1780300800", "1780318800000"),
        timed("20260601080000", "20260601T1300"),
        timed("2026-06-01;08:00", ";13:00", title="Date;Time"),
        timed("08:00:00;01.06.2026", "13:00:00;01.06.2026", title="Time;Date"),
        timed("46174;0.33333333", "46174;0.54166667", title="Date;Time"),
        timed("2026-06-01 00:00:00;1899-12-30 08:00", "2026-06-01 00:00:00;1899-12-30 13:00", title="Date;Time"),
        timed("2026-06-01;8:00;AM", "2026-06-01;1:00;PM", title="Date;Time;AM/PM"),
        timed("2026-06-01 09:00;+01:00", "2026-06-01 13:00;Z", title="Time;Zone"),
        timed("2026;6;1;8;00", "2026;6;1;13;00", title="Year;Month;Day;Hour;Minute"),
        "Start time: 2026-06-01 08:00:00\n" + timed("0", "300", title="Time (min)"),
    ],
)
def test_ways_to_write_a_time(text):
    assert file_readings(text) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        timed("0", "18000", title="Time (s)"),
        timed("0", "5,0", title="Hours"),
        timed("00:00:00", "05:00:00", title=""),
        timed("0d 00:00:00", "0d 05:00:00", title="Elapsed"),
        timed("08:00", "1:00 PM"),
    ],
)
def test_elapsed_times_need_a_start(text):
    with pytest.raises(InputError, match="--start"):
        file_readings(text)
    assert file_readings(text, STARTED) == EXPECTED


def test_times_of_day_run_on_through_midnight():
    found = file_readings("time,A\n08:00,1\n23:00,2\n02:00,3\n", STARTED)
    assert [hours for _, hours, _ in found] == [0, 15, 18]


@pytest.mark.parametrize("text", ["Time,A\n2026-06-01 08:00:00:025,1\n", "Time,ms,A\n2026-06-01 08:00:00,25,1\n"])
def test_milliseconds(text):
    assert file_readings(text) == [("A", 25_000 / HOUR, 1)]


@pytest.mark.parametrize(
    ("text", "day", "reason"),
    [
        ("time,A\n04.08.26 23:45,1\n04.09.26 00:00,2\n", "2026-04-08", "leap by weeks"),
        ("time,A\n04.08.26 23:45,1\n05.08.26 00:00,2\n", "2026-08-04", "leap by weeks"),
        ("Mission Start: Tue Aug 4 09:00:00 2026\ntime,A\n04/08/26 09:00,1\n", "2026-08-04", "lines above"),
    ],
)
def test_the_file_itself_can_settle_the_order_of_dates(text, day, reason):
    (channel,), said = contents(read_file(text.encode(), FileOptions()))
    assert channel.first_time.startswith(day)
    assert reason in " ".join(said)


def steps_in_minutes(times, options, title="time"):
    text = "\n".join([f"{title};A", *(f"{time};{n}" for n, time in enumerate(times))])
    found = [hours for _, hours, _ in file_readings(text, options)]
    return iso(CAST + round(found[0] * HOUR)), {round((b - a) * 60) for a, b in pairwise(found)}


@pytest.mark.parametrize("options", [LONDON, FileOptions()], ids=["in a zone", "in none"])
@pytest.mark.parametrize(
    ("day", "clock", "first_in_london"),
    [
        ("2026-10-25", "00:30 01:00 01:30 01:00 01:30 02:00", "2026-10-24T23:30:00Z"),
        ("2026-10-25", "00:00 00:30 01:00 01:30 02:00 02:30", "2026-10-24T23:00:00Z"),
        ("2026-03-29", "00:00 00:30 02:00 02:30 03:00 03:30", "2026-03-29T00:00:00Z"),
        ("2026-03-29", "00:00 00:30 01:00 01:30 02:00 02:30", "2026-03-29T00:00:00Z"),
    ],
    ids=["goes back", "does not go back", "goes forward", "runs through the missing hour"],
)
def test_both_clock_changes_import_whole_whether_or_not_the_logger_follows_them(day, clock, first_in_london, options):
    first, steps = steps_in_minutes([f"{day} {time}" for time in clock.split()], options)
    assert steps == {30}
    assert first == (first_in_london if options is LONDON else f"{day}T{clock[:5]}:00Z")


def test_the_repeated_hour_of_a_log_that_runs_backwards():
    rows = [f"2026-10-25 {time},{n}" for n, time in enumerate(["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"])]
    assert [value for *_, value in file_readings("\n".join(["time,A", *rows[::-1]]), LONDON)] == list(range(6))


def test_a_header_that_gives_the_offset_at_export_yields_to_the_site():
    times = [f"2026-10-25 {time}" for time in ["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"]]
    assert steps_in_minutes(times, LONDON, title="Time, GMT+00:00") == ("2026-10-24T23:30:00Z", {30})


@pytest.mark.parametrize(
    "code", ["NAN", '"NAN"', "-7999", "-9.9E+37", "BURNOUT", "OverRange", "+++++++", "#N/A", "Err 3"]
)
@pytest.mark.parametrize("unit", ["", " °F"])
def test_a_fault_code_is_a_reading_without_a_number_and_a_blank_is_no_reading(code, unit):
    text = f"time,A{unit},B\n2026-06-01 08:00,50,1\n2026-06-01 09:00,{code},\n"
    assert file_readings(text) == [("A", 0, 10 if unit else 50), ("A", 1, None), ("B", 0, 1)]


@given(st.floats(-250, 250), st.sampled_from(["{:.0f}", "{:.1f}", "{:+09.3f}", "{:.6f}", "{:.8E}", "{!r}"]))
def test_every_number_is_the_double_that_python_reads(value, form):
    assert file_readings(f"time,A\n2026-06-01 08:00,{form.format(value)}\n") == [("A", 0, float(form.format(value)))]


def test_a_file_longer_than_one_piece_reads_exactly(monkeypatch):
    monkeypatch.setattr(cells, "_ROWS_AT_ONCE", 64)
    monkeypatch.setattr(cells, "_BYTES_AT_ONCE", 1000)
    rows = [
        (datetime.fromisoformat(iso(CAST + n * 47 * MINUTE)), round((n - 300) ** 3 / 2e5, n % 5)) for n in range(600)
    ]
    text = "time,A\n" + "".join(f"{t.month}/{t.day}/{t:%y} {int(f'{t:%I}')}:{t:%M %p},{v}\n" for t, v in rows)
    assert file_readings(text) == [("A", (instant(time) - CAST) / HOUR, value) for time, value in rows]


@pytest.mark.parametrize(
    ("end", "note"), [("14:00,7", "Line 6 is cut short"), ("14:00,26.5,7", "The last value of line 6 is cut short")]
)
def test_a_last_line_cut_short_is_skipped_and_said(end, note):
    text = "time,A,B\n" + "".join(f"2026-06-01 1{n}:00,20.5,7{n}.5\n" for n in range(4)) + f"2026-06-01 {end}"
    assert 7 not in [value for *_, value in file_readings(text)]
    assert note in notes(text)


def test_quantities_are_told_apart():
    text = "No.,Time,Core,Air RH,Batt (V),VW1 (µε),Dew point °C,Note\n1,2026-06-01 08:00,1,2,3,4,5,ok\n"
    found = {one.short_name: one.quantity for one in contents(read_file(text.encode(), FileOptions()))[0]}
    assert found == {
        "Core": "temperature",
        "Air RH": "humidity",
        "Batt": "voltage",
        "VW1": "strain",
        "Dew point": "dew_point",
    }


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Température", "cp1252"), ("Температура ядра", "cp1251"), ("中心温度", "cp932"), ("中心温度", "gbk")],
)
def test_names_in_code_pages(name, encoding):
    assert file_readings(f"time,{name}\n2026-06-01 08:00,1\n".encode(encoding)) == [(name, 0, 1)]


def test_an_encoding_can_be_given():
    content = "time,Střed\n2026-06-01 08:00,1\n".encode("cp1250")
    assert file_readings(content, FileOptions(encoding="cp1250")) == [("Střed", 0, 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        ("a,b\n1,2\n", "no rows of readings"),
        (PLAIN.partition("\n")[2], "no header row"),
        ("2026-06-01 07:00,71,5\n" + PLAIN, "line 1: holds readings, but is above the header"),
        (PLAIN + "2026-06-31 14:00,71,5\n", "line 4: '2026-06-31 14:00' is not a real time"),
        (PLAIN + "2026-06-01 14:61,71,5\n", "line 4: '2026-06-01 14:61' is not a real time"),
        (PLAIN + ",71,5\n", "line 4: '' is not a date"),
        (PLAIN + "#######,71,5\n", "line 4: '#######' is not a date"),
        (PLAIN + "2026-06-01 14:00;71.5;5\n", "line 4"),
        (PLAIN.replace("2026-06-01 08:00", "2026-06-01 8h"), "line 2"),
        (PLAIN + "2026-06-01 14:00,7l.5,5\n", "line 4, TC1: '7l.5' is not a number"),
        (PLAIN + "2026-06-01 14:00,71,5,10,2\n", "line 4: has 5 values"),
        (PLAIN + '2026-06-01 14:00,"x,5\n2026-06-01 15:00,71,5\n', "line 4: a quotation mark is not closed"),
        (PLAIN + "\0\0\0\n2026-06-01 15:00,71,5\n", "line 4 holds NUL bytes"),
        (PLAIN.replace("2026-06-01", "01/06/2026"), "--date-order"),
        ("time,A\n01/06/2026 08:00,1\n02/06/2026 08:00,1\n", "--date-order"),
        ("time,A\n13/06/2026 08:00,1\n06/14/2026 08:00,1\n", "line 3: '06/14/2026 08:00' has the month first"),
        ("time,A\n2026-12-06 23:00,1\n13/06/2026 00:00,1\n", "may have swapped the day and month"),
        ("time,A\n" + "".join(f"2026-06-01 {h}:00,1\n" for h in (8, 9, 10, 11, 12, 1, 2, 3)), "no AM or PM"),
        ("time,A\n" + "".join(f"2026-10-25 01:{m}0,{m}\n" for m in (1, 0, 2, 0, 2, 1)), "happened twice"),
        ("time,A\n2026-06-01,1\n2026-06-02,1\n", "no time of day"),
        ("time,A\n1,20\n2,21\n", "title it Time (s)"),
        (
            "time,A,B\n2026-06-01 08:00,17,97,5,5\n2026-06-01 09:00,18,2,6,1\n2026-06-01 10:00,18,5,5\n",
            "line 4: commas",
        ),
        ("time,RH (%),Batt (V)\n2026-06-01 08:00,50,3.6\n", "no column holds a temperature"),
        (PLAIN + "x" * 200_000, "longer than the limit"),
        ("time" + ",A" * 3000 + "\n2026-06-01 08:00,1\n", "limit of 2,000 columns"),
        (PLAIN + "\n" * 5_000_001 + PLAIN, "limit of 5,000,000 rows"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_what_cannot_be_read_with_certainty_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        file_readings(text, LONDON)


RICH = (
    'Unit: °F\nNo,Date,Time,ms,"A (°C)",Unit,Sensor\n,,,,avg\n'
    '1,01/06/26,8:00:00 AM,5,"20,5",C,x\n2,13/06/26,09:00,0,1e1,F,y\n'
)


@given(
    st.sampled_from([PLAIN, RICH, timed("0", "1:00:00"), timed("46174.5", "1780318800"), ""]).map(str.encode),
    st.lists(
        st.tuples(
            st.integers(0, len(RICH)),
            st.integers(0, 12),
            st.binary(max_size=40) | st.text(',;"\n/:.-+ 019AFe°', max_size=6).map(str.encode),
        ),
        max_size=3,
    ),
)
def test_any_bytes_are_read_or_refused_but_never_crash(content, edits):
    for start, length, junk in edits:
        content = content[:start] + junk + content[start + length :]
    with suppress(InputError):
        assert file_readings(content, replace(LONDON, start=STARTED.start, cast_time=CAST)) is not None


def files(tmp_path, watched, **texts):
    for name, text in texts.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return read_files(watched, [tmp_path / f"{name}.csv" for name in texts], FileOptions())


def test_files_are_merged_and_a_missing_channel_is_named(tmp_path):
    watched = pour(sensors=[sensor("tc1", "core"), sensor("TC22", "face_a")])
    series, notes = files(tmp_path, watched, a=PLAIN, b=PLAIN.replace("13:00", "14:00"))
    assert series[Channel("L1", "tc1")].values.tolist() == [20, 25.5, 25.5]
    assert notes[-1] == "No file has readings for channel 'TC22'. The nearest column is 'TC2'."


def test_loggers_that_share_a_channel_name_are_told_apart_by_file_name(tmp_path):
    watched = pour(sensors=[sensor("TC1", "core"), sensor("TC1", "face_a", logger="L2")])
    series, _ = files(tmp_path, watched, L2_june=PLAIN, L1=PLAIN.replace("20.0", "21"))
    assert {channel.logger: one.values[0] for channel, one in series.items()} == {"L1": 21, "L2": 20}
    with pytest.raises(InputError, match="start the file's name with its logger's"):
        files(tmp_path, watched, june=PLAIN)


@pytest.mark.parametrize(
    ("header", "message"),
    [("TC1,TC1", "'TC1' could be 'TC1 1' or 'TC1 2'"), ("TC1 (mV),B", "holds millivolts, by its unit")],
)
def test_a_column_that_may_not_be_the_sensor_is_refused(tmp_path, header, message):
    with pytest.raises(InputError, match=message):
        files(tmp_path, pour(sensors=[sensor("TC1", "core")]), a=PLAIN.replace("TC1,TC2", header))


def test_a_damaged_column_that_the_pour_does_not_use_is_no_obstacle(tmp_path):
    series, _ = files(tmp_path, pour(sensors=[sensor("TC1", "core")]), a=PLAIN + "2026-06-01 14:00,30,1x1\n")
    assert series[Channel("L1", "TC1")].values.tolist() == [20, 25.5, 30]


def test_rows_from_before_the_clock_was_set_are_kept_and_leave_the_verdict_alone(tmp_path):
    watched = pour({"peak_c": 70, "max_gap_minutes": 300}, [sensor("TC1", "core")])
    series, notes = files(tmp_path, watched, a=PLAIN.replace("-5\n", "-5\n1970-01-01 00:00:30,85,85\n"))
    assert next(series[Channel("L1", "TC1")].rows()) == (30_000_000, 85, "clock")
    assert "from before 2000" in " ".join(notes)
    assert evaluate(watched, series).result == evaluate(watched, files(tmp_path, watched, a=PLAIN)[0]).result
