"""The drivers on the captures and worked examples that makers' manuals and public drivers give."""

import re
import threading
from contextlib import suppress
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest.devices import by_port, device_from, parse_devices, serial_ports
from ingest.serial import BadReplyError, Wire
from ingest.serial._line_framing import MAX_LINE_BYTES
from pourdata.errors import InputError
from pourdata.instants import SECOND
from tests.kit import CAST


def device(driver, **settings):
    return device_from({"driver": driver, "logger": "L1", "port": "x"} | settings)


class Script:
    """A port that gives a set reply to each request that it knows."""

    def __init__(self, replies):
        self.replies, self.waiting = replies, b""

    in_waiting = property(lambda self: len(self.waiting))

    def write(self, request):
        self.waiting += self.replies(request) if callable(self.replies) else self.replies.get(request, b"")

    def read(self, size):
        data, self.waiting = self.waiting[:size], self.waiting[size:]
        return data


class Hasty(Wire):
    def wait_for(self, parse, _seconds, ignoring=b""):
        return super().wait_for(parse, 0, ignoring)

    def pause(self, _seconds):
        pass


def polled(replies, driver, **settings):
    one = device(driver, **settings)
    readings = one.decoded(one.poll(Hasty(Script(replies), threading.Event())), CAST).readings
    return [reading.value if reading.flag in ("", "open") else reading.flag for reading in readings]


def streamed(driver, *chunks, zone=None, **settings):
    decoder = device(driver, **settings).decoder()
    return [frame for chunk in chunks for frame in decoder.feed(chunk, CAST + 5, lambda: zone)]


def brief(*frames):
    return [(r.channel.name, r.time - CAST, r.value) for frame in frames for r in frame.decoded.readings]


def test_the_modbus_request_is_the_one_in_the_manuals():
    asked = []
    with pytest.raises(BadReplyError, match="does not answer"):
        polled(
            lambda request: asked.append(request) or b"", "modbus", reference=40001, scale=1, channels=list("ABCDEFGH")
        )
    assert asked == [bytes.fromhex("01 03 00 00 00 08 44 0C")]


def modbus(tables):
    from firmware_sim.devices import ModbusModule

    module = ModbusModule(list)
    module.tables = lambda: tables
    return module.hear


def test_a_float_in_either_word_order():
    # 41.25 is 0x42250000 in IEEE 754.
    profile = {"reference": 40001, "type": "float32", "channels": ["A"]}
    assert polled(modbus({3: {0: 0x4225, 1: 0}}), "modbus", **profile) == [41.25]
    assert polled(modbus({3: {0: 0, 1: 0x4225}}), "modbus", **profile, word_order="little") == [41.25]


def test_the_m7018_in_hex_and_in_engineering_format():
    # The maker's table for type N gives 0xE56B for −270 °C, of a full scale of 1300.
    values = {4: dict(enumerate([0xE56B, 0x7FFF, 0x8000, 413, 0, 0, 0, 0]))}
    assert polled(modbus(values | {1: {268: 0}}), "m_7018", full_scale=1300)[:3] == [
        pytest.approx(-270, abs=0.05),
        None,
        None,
    ]
    assert polled(modbus(values | {1: {268: 1}}), "m_7018", full_scale=1300)[3] == 41.3
    with pytest.raises(BadReplyError, match="give full_scale"):
        polled(modbus(values | {1: {268: 0}}), "m_7018")


def dcon(values, form=b"00"):
    return {b"$012\r": b"!010F06" + form + b"\r", b"#01\r": values + b"\r", b"$01B\r": b"!0102\r"}


def test_dcon_values_and_faults():
    assert polled(dcon(b">+041.25+039.80-002.50"), "dcon") == [41.25, 39.8, -2.5]
    assert polled(dcon(b">-0000+9999+888888+9999.9-0000.0"), "dcon") == [None, None, None, None, 0]
    assert polled(dcon(b">+041.25+039.80"), "dcon", diagnose=True) == [41.25, None]
    assert polled(dcon(b">       +039.80"), "dcon", channels=["", "B"]) == [39.8]
    assert polled(dcon(b">2000FFFF", b"02"), "dcon", full_scale=400) == [pytest.approx(100, abs=0.01), None]


def test_the_dcon_checksum_leaves_out_the_carriage_return():
    assert polled({b"$012B7\r": b"!01200600AA\r", b"#0184\r": b">+041.2593\r"}, "dcon", checksum=True) == [41.25]


@pytest.mark.parametrize(
    ("replies", "message"),
    [
        (dcon(b">+041.25\r>+070.00"), "two modules answered"),
        (dcon(b">+04.25+039.80"), "lost or gained a character"),
        (dcon(b">+0.0012"), "reads a voltage"),
        (dcon(b">1234", b"02"), "sends hex"),
        (dcon(b"?01"), "refuses the command #01"),
    ],
)
def test_a_dcon_reply_that_could_be_misread_is_refused(replies, message):
    with pytest.raises(BadReplyError, match=message):
        polled(replies, "dcon")


def test_sdi12_with_the_crc_of_the_specification():
    assert polled({b"0MC!": b"00001\r\n", b"0D0!": b"0+3.14OqZ\r\n"}, "sdi_12", baud=9600) == [3.14]
    heard_on_one_wire = {b"1MC!": b"\x001MC!10022\r\n1\r\n", b"1D0!": b"\x001D0!1+41.25-2.5Fh\\\r\n"}
    assert polled(heard_on_one_wire, "sdi_12", baud=9600, address=1) == [41.25, -2.5]


@pytest.mark.parametrize(("reply", "crc", "message"), [(b"0+3.15OqZ", True, "checksum"), (b"0", False, "aborted")])
def test_sdi12_damaged_or_aborted_is_not_a_zero(reply, crc, message):
    with pytest.raises(BadReplyError, match=message):
        polled({b"0MC!": b"00001\r\n", b"0M!": b"00001\r\n", b"0D0!": reply + b"\r\n"}, "sdi_12", baud=9600, crc=crc)


def center(mode, values=b"\x01\x9d\xff\xe7\x00\x00\x02\x03"):
    return {b"A": bytes([2, mode]) + bytes(5) + values + bytes(24) + bytes([0b0100, 0, 0, 0, 0b1000, 3])}


def test_the_center_309():
    assert polled(center(0x80), "center_309") == [41.3, -2.5, None, 515]
    assert polled(center(0x00, b"\x02\xa8" + bytes(6)), "center_309")[0] == 20
    assert [polled(center(0x80 | mode), "center_309")[0] for mode in (0x20, 0x10, 0x40)] == ["held", "held", 41.3]


def test_the_lutron_capture_split_anywhere():
    frames = b"\x0241010100000309\r" + b"\x024201" + b"01" + b"\x18" * 8 + b"\r" + b"\x024C021100000040\r"
    for cut in range(len(frames)):
        assert brief(*streamed("lutron", frames[:cut], frames[cut:])) == [
            ("T1", 5, 30.9),
            ("T2", 5, None),
            ("T12", 5, -20),
        ]


def test_a_lutron_stream_is_thinned():
    decoder = device("lutron", every_seconds=30).decoder()
    kept = [n for n in range(0, 70, 2) if decoder.feed(b"\x0241010100000309\r", CAST + n * SECOND, None)]
    assert kept == [0, 30, 60]


@pytest.mark.parametrize(
    ("line", "settings"),
    [
        (b"20.0,nan", {"channels": ["A", "B"]}),
        (b"17  68.0F  -9999", {"channels": ["", "A", "B"]}),
        (b"20,0;-127;", {"channels": ["A", "B"], "separator": ";", "decimal": ",", "fault_codes": [-127]}),
        (b"A: 20.00 \xc2\xb0C  B: OPEN", {}),
        (b"A=68,B=ERR", {"unit": "F"}),
        (b"[core 20.0] [face ----]", {"pattern": r"\[core (?P<A>\S+)\] \[face (?P<B>\S+)\]"}),
    ],
)
def test_lines_as_the_user_describes_them(line, settings):
    assert brief(*streamed("lines", b"\n" + line + b"\r\n", **settings)) == [("A", 5, 20), ("B", 5, None)]


def test_a_line_with_its_own_time():
    settings = {"channels": ["time", "A"], "time_format": "%d/%m/%Y %H:%M"}
    assert brief(*streamed("lines", b"\n01/06/2026 09:00,20\n", zone=ZoneInfo("Europe/London"), **settings)) == [
        ("A", 0, 20)
    ]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"3.4,25.0\n", "part of the way"),
        (b"\n23.4\n", "has 1 fields"),
        (b"\ncore,face\n", "holds no number"),
        (b"\n23.423.5,1\n", "not a number"),
    ],
)
def test_a_line_that_could_be_misread_is_set_aside(data, reason):
    (frame,) = streamed("lines", data, channels=["A", "B"])
    assert (brief(frame), reason in frame.decoded.problems[0]) == ([], True)


def test_the_first_line_is_whole_if_the_port_was_quiet_before_it():
    decoder = device("lines", channels=["A"]).decoder()
    assert not decoder.feed(b"", CAST - SECOND, None) + decoder.feed(b"", CAST, None)
    assert brief(*decoder.feed(b"23.4\n", CAST, None)) == [("A", 0, 23.4)]


def test_a_native_line_split_anywhere_reads_the_same():
    data = b"# boot\r\n2026-06-01T08:00:00Z,TC1=23.4,TC2=OPEN\r\n"
    for cut in range(len(data)):
        assert brief(*streamed("pourwatch", data[:cut], data[cut:])) == [("TC1", 0, 23.4), ("TC2", 0, None)]


def test_the_native_crc_is_ccitt_false():
    # 29B1 is that CRC's published check value. The line is answered, though it holds no reading.
    good, bad = streamed("pourwatch", b"123456789*29B1\n123456780*29B1\n")
    assert (good.reply, bad.reply) == (b"ACK 29B1\r\n", b"")
    assert bad.decoded.problems == ["the line's CRC is wrong"]


def test_a_line_that_lost_its_tail_is_not_believed_from_a_logger_that_sends_crcs():
    assert brief(*streamed("pourwatch", b"123456789*29B1\n2026-06-01T08:00:00Z,TC1=7\n")) == []


def test_a_line_without_a_time_is_stamped_on_arrival_unless_it_may_be_a_fragment():
    assert brief(*streamed("pourwatch", b"C1=23.4\n", b"TC1=23.5\n")) == [("TC1", 5, 23.5)]


def test_endless_noise_is_set_aside_and_reading_goes_on():
    noise, _, good = streamed("pourwatch", b"\xfe" * (MAX_LINE_BYTES + 1), b"\xfe\n", b"TC1=1\n")
    assert "baud rate" in noise.decoded.problems[0]
    assert good.decoded.readings


NOISE = st.binary(max_size=60) | st.text("TC1=,.*-+e \r\n:Z0269>!?$\x02\x03\x18", max_size=60).map(str.encode)


@pytest.mark.parametrize(
    ("driver", "settings"),
    [("pourwatch", {}), ("lutron", {}), ("lines", {}), ("lines", {"channels": ["time", "A"], "time_format": "unix"})],
)
@given(st.lists(NOISE, max_size=5))
def test_any_stream_gives_readings_or_a_reason(driver, settings, chunks):
    assert all(frame.decoded.readings or frame.decoded.problems for frame in streamed(driver, *chunks, **settings))


@pytest.mark.parametrize(
    ("driver", "settings"),
    [
        ("center_309", {}),
        ("dcon", {}),
        ("sdi_12", {"baud": 9600, "crc": False}),
        ("adam_4118", {}),
        ("m_7018", {"port": "tcp://x"}),
    ],
)
@given(st.lists(st.tuples(st.integers(0, 9), st.sampled_from([b"", b"!01200600\r", b"00002\r\n"]), NOISE), max_size=4))
def test_any_reply_gives_values_or_a_reason(driver, settings, replies):
    def reply(request):
        echoed, sound, noise = next(left, (0, b"", b""))
        return request[:echoed] + sound + noise

    left = iter(replies)
    with suppress(BadReplyError):
        assert all(value is None or value == "held" or abs(value) < 1e30 for value in polled(reply, driver, **settings))


ON_A_BUS = '[[serial]]\nport = "x"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            f'{ON_A_BUS}logger = "A"\ndriver = "lutorn"',
            "serial[1]: driver: unknown value 'lutorn'; did you mean 'lutron'?",
        ),
        (f'{ON_A_BUS}logger = "A"\ndriver = "dcon"\nadress = 2', "did you mean 'address'?"),
        (f'{ON_A_BUS}logger = "A"\ndriver = "modbus"\nchannels = ["A"]\nreference = 40001', "scale"),
        (
            f'{ON_A_BUS}logger = "A"\ndriver = "dcon"\n{ON_A_BUS}logger = "B"\ndriver = "dcon"',
            "share x and DCON address 1",
        ),
        (
            f'{ON_A_BUS}logger = "A"\ndriver = "dcon"\n{ON_A_BUS}logger = "B"\ndriver = "lutron"',
            "needs a port to itself",
        ),
        (f'{ON_A_BUS}logger = "A"\ndriver = "dcon"\n{ON_A_BUS}logger = "B"\ndriver = "sdi-12"', "differ in baud"),
        (
            f'{ON_A_BUS}logger = "A"\ndriver = "dcon"\n{ON_A_BUS}logger = "A"\ndriver = "m-7018"',
            "both logger A, channel CH0",
        ),
        ('[[mqtt]]\nformat = "json"\ntopic = "a/#/b"', "mqtt[1]: topic"),
        ('[[mqtt]]\nformat = "json"\ntopic = "a"\nlogger = "A"\nvalues.T = "temp-c"', "is not a path"),
        ('timezone = "Mars"', "unknown time zone"),
    ],
)
def test_a_devices_file_that_cannot_work_is_refused(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        by_port(parse_devices(text.encode()).serial)


def test_the_short_setting_for_native_loggers():
    found = [(one.logger, one.port, one.baud) for one in serial_ports("L1=/dev/a, L2=COM3@115200")]
    assert found == [("L1", "/dev/a", 9600), ("L2", "COM3", 115200)]
    with pytest.raises(InputError, match="LOGGER=PORT"):
        serial_ports("/dev/ttyUSB0")
