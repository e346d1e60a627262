import re
from contextlib import suppress
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest._files.for_pour import read_files
from ingest._files.reader import FileOptions, read_file
from storage._errors import InputError
from storage._instants import HOUR, iso
from storage._reading import Channel
from tests.kit import CAST, pour, sensor

PLAIN = "time,TC1,TC2\n2026-06-01 08:00,20.0,-5\n2026-06-01 13:00,25.5,10\n"
EXPECTED = [("TC1", 0, 20), ("TC1", 5, 25.5), ("TC2", 0, -5), ("TC2", 5, 10)]
LONDON = FileOptions(default_zone=ZoneInfo("Europe/London"))


def read(text, options=None):
    found = read_file(text if isinstance(text, bytes) else text.encode(), options or FileOptions(cast_time=CAST))
    return sorted((r.channel.name, (r.time - CAST) / HOUR, r.value) for r in found.readings)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("TC1", "TC1 (°C)").encode("cp1252"),
        PLAIN.replace("TC1", "TC1 ℃").encode("cp932"),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t"),
        "Site log\nStarted,2026-05-30 07:00\n\n" + PLAIN + ",,\nMax,25.5,10\nEnd of file\n",
        PLAIN.replace("TC2\n", "TC2\n,°C,-\n"),
        PLAIN.replace("2026-06-01", "01/06/2026"),
        PLAIN.replace("2026-06-01", "6/1/26").replace("08:00", "8:00 AM").replace("13:00", "1:00 PM"),
        PLAIN.replace("2026-06-01", "1-Jun-2026"),
        PLAIN.replace("time", "Date,Time").replace("01 ", "01,"),
        '"Time, GMT-04:00",TC1 °F,TC2\n2026-06-01 09:00,77.9,10\n2026-06-01 04:00,68,-5',
        "time,TC1,TC2\n,F,F\n2026-06-01T08:00Z,68,23\n2026-06-01T14:00+01:00,77.9,50\n",
        "time,Unit,TC1,TC2\n2026-06-01 08:00,F,68,23\n2026-06-01 13:00,C,25.5,10\n",
        "time,logger,channel,value,flag\n" + "".join(f"{iso(CAST + h * HOUR)},L1,{c},{v},\n" for c, h, v in EXPECTED),
    ],
)
def test_ordinary_files_read_as_a_clean_one_does(text):
    assert read(text) == EXPECTED


def test_fault_words_are_readings_without_a_number_and_blanks_are_not_readings():
    assert read(PLAIN + "2026-06-01 14:00,BURNOUT,\n") == [*EXPECTED[:2], ("TC1", 6, None), *EXPECTED[2:]]


def test_a_last_line_cut_short_is_skipped_and_said():
    found = read_file((PLAIN + "2026-06-01 14:00,7").encode(), FileOptions())
    assert len(found.readings) == 4
    assert "Line 4 is cut short, and was skipped." in found.notes


@pytest.mark.parametrize("order", [1, -1])
def test_the_hour_that_repeats_in_autumn_is_read_in_order(order):
    rows = [f"2026-10-25 {time},{n}" for n, time in enumerate(["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"])]
    found = read("\n".join(["time,A", *rows[::order]]), LONDON)
    assert [(hours - found[0][1], value) for _, hours, value in found] == [(n / 2, n) for n in range(6)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        ("a,b\n1,2\n", "no rows of readings"),
        (PLAIN.partition("\n")[2], "no header row"),
        (PLAIN + "2026-06-31 14:00,71,5\n", "line 4: '2026-06-31 14:00' is not a real time"),
        (PLAIN + ",71,5\n", "line 4: '' is not a date"),
        (PLAIN + "#######,71,5\n", "line 4: '#######' is not a date"),
        (PLAIN.replace("2026-06-01 08:00", "2026-06-01 8h"), "line 2"),
        (PLAIN + "2026-06-01 14:00,7l.5,5\n", "line 4, TC1: '7l.5' is not a number"),
        (PLAIN + "2026-06-01 14:00,71,5,10,2\n", "line 4: has 5 values"),
        (PLAIN + '2026-06-01 14:00,"x,5\n2026-06-01 15:00,71,5\n', "line 4: a quotation mark is not closed"),
        (PLAIN.replace("TC2", "TC1"), "2 columns called 'TC1'"),
        (PLAIN.replace("2026-06-01", "01/06/2026"), "--date-order"),
        ("time,A\n13/06/2026 08:00,1\n06/14/2026 08:00,1\n", "line 3 has the month first"),
        ("time,A\n2026-03-29 01:30,1\n", "was skipped when the clocks changed"),
        ("time,A\n2026-06-01,1\n2026-06-02,1\n", "no time of day"),
    ],
)
def test_what_cannot_be_read_with_certainty_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text, LONDON)


@given(
    st.integers(0, len(PLAIN)),
    st.integers(0, 12),
    st.binary(max_size=6) | st.text(',;"\n/:.-+ 019AFe', max_size=6).map(str.encode),
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(start, length, junk):
    with suppress(InputError):
        found = read(PLAIN.encode()[:start] + junk + PLAIN.encode()[start + length :], LONDON)
        assert found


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
