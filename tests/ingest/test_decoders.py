import json
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest._native import decode_native
from ingest._text_lines import MAX_LINE_BYTES, LineDecoder
from tests.kit import CAST

TIME = "2026-06-01T08:00:00Z"


def native(message, zone=None):
    return decode_native("L1", message if isinstance(message, bytes) else json.dumps(message).encode(), lambda _: zone)


def brief(decoded):
    return [(reading.channel.name, reading.time - CAST, reading.value, reading.flag) for reading in decoded.readings]


def test_the_native_payload():
    decoded = native(b'{"time": "2026-06-01T09:00:00+01:00", "values": {"A": 23, "B": null, "C": NaN, "D": 1e999}}')
    assert brief(decoded) == [
        ("A", 0, 23, ""),
        ("B", 0, None, "open"),
        ("C", 0, None, "open"),
        ("D", 0, None, "impossible"),
    ]


@pytest.mark.parametrize("time", ["2026-06-01 09:00", CAST // 10**6, "2026-06-01T03:00:00.000000000-05:00"])
def test_other_ways_to_give_the_time(time):
    assert brief(native({"time": time, "values": {"A": 1}}, ZoneInfo("Europe/London"))) == [("A", 0, 1, "")]


@pytest.mark.parametrize(("encoding", "tail"), [("utf-8-sig", b""), ("utf-16", b""), ("utf-8", b"\0")])
def test_other_encodings_of_the_payload(encoding, tail):
    assert brief(native(json.dumps({"time": TIME, "values": {"A": 1}}).encode(encoding) + tail)) == [("A", 0, 1, "")]


def test_a_reading_from_1970_is_kept_and_flagged():
    assert native({"time": "1970-01-01T00:00:30Z", "values": {"A": 1}}).readings[0][1:] == (30_000_000, 1, "clock")


def test_one_bad_part_does_not_cost_the_rest():
    decoded = native([{"time": "soon", "values": {"A": 1}}, {"time": TIME, "values": {"A": True, "B": 2}}])
    assert brief(decoded) == [("B", 0, 2, "")]
    assert [problem[:14] for problem in decoded.problems] == ["sample 1: time", "sample 2: A: '"]


@pytest.mark.parametrize(
    ("message", "reason"),
    [
        (b"\xff{", "not valid JSON"),
        (b"[" * 100_000, "nested too deeply"),
        ({"values": {"A": 1}}, '"time" is missing'),
        ({"time": "2026-06-01T08:00:00", "values": {"A": 1}}, "no UTC offset"),
        ({"time": "2026-06-01", "values": {"A": 1}}, "is not like"),
        ({"time": CAST // 1000, "values": {"A": 1}}, "out of range"),
        ({"time": "9999-01-01T00:00:00Z", "values": {"A": 1}}, "out of range"),
        ({"time": TIME, "values": {"A\nB": 1}}, "printable"),
        ({"time": TIME, "values": {"\ud800": 1}}, "printable"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_malformed_message_gives_its_reason(message, reason):
    decoded = native(message)
    assert decoded.readings == []
    assert reason in decoded.problems[0]


junk = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text() | st.just(TIME),
    lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["time", "values", "A", ""]), inner),
    max_leaves=8,
)


@given(
    st.binary() | junk | st.fixed_dictionaries({"time": junk, "values": st.dictionaries(st.text(), junk, max_size=3)})
)
def test_no_payload_breaks_the_decoder(message):
    decoded = native(message)
    assert all(reading.value is None or abs(reading.value) < float("inf") for reading in decoded.readings)
    assert all(problem.encode() for problem in decoded.problems)


def lines(*chunks):
    decoder = LineDecoder("L1")
    return [line for chunk in chunks for line in decoder.feed(chunk, CAST + 5, lambda: None)]


def test_a_line_split_anywhere_reads_the_same():
    data = b"# boot\r\n2026-06-01T08:00:00Z,TC1=23.4,TC2=OPEN\r\n"
    for cut in range(len(data)):
        (line,) = lines(data[:cut], data[cut:])
        assert brief(line.decoded) == [("TC1", 0, 23.4, ""), ("TC2", 0, None, "open")]


def test_the_crc_is_ccitt_false():
    # 29B1 is that CRC's published check value. The line is answered, though it holds no reading.
    good, bad = lines(b"123456789*29B1\n123456780*29B1\n")
    assert (good.reply, bad.reply) == (b"ACK 29B1\r\n", b"")
    assert bad.decoded.problems == ["the line's CRC is wrong"]


def test_a_line_that_lost_its_tail_is_not_believed_from_a_logger_that_sends_crcs():
    assert lines(b"123456789*29B1\n2026-06-01T08:00:00Z,TC1=7\n")[1].decoded.readings == []


def test_a_line_without_a_time_is_stamped_on_arrival_unless_it_may_be_a_fragment():
    fragment, whole = lines(b"C1=23.4\n", b"TC1=23.5\n")
    assert (brief(fragment.decoded), brief(whole.decoded)) == ([], [("TC1", 5, 23.5, "")])


def test_endless_noise_is_set_aside_and_reading_goes_on():
    noise, _, good = lines(b"\xfe" * (MAX_LINE_BYTES + 1), b"\xfe\n", b"TC1=1\n")
    assert "baud rate" in noise.decoded.problems[0]
    assert good.decoded.readings


@given(st.lists(st.binary() | st.text("TC1=,.*-e \n:Z0269").map(str.encode)))
def test_every_line_gives_readings_or_a_reason(chunks):
    assert all(line.decoded.readings or line.decoded.problems for line in lines(*chunks))
