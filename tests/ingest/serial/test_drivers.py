"""Each driver against the simulator, through a real pseudo-terminal or socket, and against pymodbus's server."""

import asyncio
import os
import threading
from contextlib import closing, contextmanager

import pytest
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from firmware_sim.devices import Firmware, Probe
from firmware_sim.links import INSTRUMENTS, BusLink, Socket, Terminal
from ingest.devices import by_port, device_from
from ingest.intake import Intake
from ingest.probing import probe_port
from ingest.serial import SerialWorker, open_wire
from pourdata.instants import LATEST
from pourdata.readings import Channel
from pourwatch._clock import now
from tests import servers
from tests.kit import eventually

TRUE_C = {"A": 41.3, "B": -2.5, "C": None}


@pytest.fixture
def intake(site):
    return Intake(site, now)


def firmware():
    made = Firmware(
        "L1", {name: Probe(lambda _, value=value: value or 0, noise=0) for name, value in TRUE_C.items()}, 0, 1
    )
    made.open_probe("C")
    made.run_until(0)
    return made


def device(instrument, port, logger="L1", **more):
    timing = {"every_seconds": 0.05} | ({} if instrument.interval else {"timeout_seconds": 0.4})
    return device_from({"logger": logger, "port": port, "channels": list(TRUE_C)} | timing | instrument.settings | more)


def stored(site, intake, name="A", logger="L1"):
    intake.drain()
    return [value for _, value, _ in site.readings.read(Channel(logger, name), 0, LATEST).rows()]


def two_more(site, intake, **where):
    before = len(stored(site, intake, **where))
    eventually(lambda: len(stored(site, intake, **where)) >= before + 2)


@pytest.mark.parametrize("kind", [*INSTRUMENTS, "modbus over tcp"])
def test_a_driver_reads_true_through_split_frames_junk_damage_and_unplugging(kind, site, intake, tmp_path, run):
    logger = firmware()
    instrument = INSTRUMENTS[kind.split()[0]](logger.values)
    link = run(BusLink(logger, Socket() if "tcp" in kind else Terminal(tmp_path / "tty"), [instrument]))
    worker = run(SerialWorker([device(instrument, link.cable.port)], intake))
    link.bytes_at_once, link.junk = 3, 3
    eventually(lambda: not link.junk)
    two_more(site, intake)

    aside = len(site.journal.set_aside(99))
    link.bytes_at_once, link.garbled = 4096, 3
    eventually(lambda: not link.garbled and len(site.journal.set_aside(99)) > aside)
    with link.lock:
        link.drop()
    eventually(lambda: not worker.is_connected)
    with link.lock:
        link.restore()
    two_more(site, intake)
    for name, true in TRUE_C.items():
        assert list(set(stored(site, intake, name))) == [true and pytest.approx(true, abs=0.01)]


def test_three_protocols_share_a_bus_and_one_hung_module_stops_no_other(site, intake, tmp_path, run, caplog):
    kinds = {"one": "adam_4118", "two": "m_7018", "three": "dcon"}
    instruments = {
        name: INSTRUMENTS[kind](lambda n=n: [10 * n, 0, 0], address=n)
        for n, (name, kind) in enumerate(kinds.items(), 1)
    }
    link = run(BusLink(firmware(), Terminal(tmp_path / "tty"), list(instruments.values())))
    link.hung.add(instruments["two"])
    (bus,) = by_port(device(one, link.cable.port, name) for name, one in instruments.items())
    worker = run(SerialWorker(bus, intake))
    two_more(site, intake, logger="three")
    assert (stored(site, intake, logger="two"), worker.is_working) == ([], False)
    assert "Logger two" in caplog.text
    link.hung.clear()
    eventually(lambda: worker.is_working)
    assert [{round(v) for v in stored(site, intake, logger=name)} for name in kinds] == [{10}, {20}, {30}]


def test_a_port_that_hangs_delays_no_other(site, intake, tmp_path, run):
    instrument = INSTRUMENTS["modbus"](firmware().values)
    dead, live = (
        run(BusLink(firmware(), Terminal(tmp_path / name), on)) for name, on in (("a", []), ("b", [instrument]))
    )
    hung = run(SerialWorker([device(instrument, dead.cable.port, "dead", timeout_seconds=60)], intake))
    eventually(lambda: hung.is_connected)
    run(SerialWorker([device(instrument, live.cable.port)], intake))
    two_more(site, intake)
    assert hung.is_working, "its first question has not timed out yet"


def test_sdi12_on_its_own_wire_sends_breaks_at_1200_baud(site, intake, tmp_path, run):
    instrument = INSTRUMENTS["sdi_12"](lambda: [float(n) for n in range(1, 10)])
    link = run(BusLink(firmware(), Terminal(tmp_path / "tty"), [instrument]))
    run(SerialWorker([device(instrument, link.cable.port, baud=1200, command="C", channels=[])], intake))
    assert eventually(lambda: stored(site, intake, "V9"))[0] == 9


@pytest.mark.parametrize("kind", INSTRUMENTS)
def test_the_probe_suggests_settings_that_read_the_device(kind, tmp_path, run):
    logger = firmware()
    link = run(BusLink(logger, Terminal(tmp_path / "tty"), [INSTRUMENTS[kind](logger.values, address=2)]))
    seconds = 1.5 if INSTRUMENTS[kind].interval else 0.1
    (found,) = probe_port(link.cable.port, [9600], [2], seconds, now(), lambda _: None)
    assert device_from(found.settings).driver == kind
    assert [one.value for one in found.decoded.readings][:2] == pytest.approx([41.3, -2.5], abs=0.01)


def test_the_probe_can_only_listen(tmp_path):
    cable = Terminal(tmp_path / "tty")
    cable.plug()
    assert (probe_port(cable.port, [9600], [], 0.1, now(), lambda _: None), cable.read()) == ([], b"")
    cable.unplug()


class NullModem:
    """Two pseudo-terminals, joined."""

    def __init__(self, folder):
        self.ends = [Terminal(folder / name) for name in ("server", "client")]
        for end in self.ends:
            end.plug()

    def pump(self):
        for source, sink in (self.ends, self.ends[::-1]):
            sink.write(source.read())

    def close(self):
        for end in self.ends:
            end.unplug()


@contextmanager
def serving(make):
    async def start():
        server = make()
        await server.serve_forever(background=True)
        return server

    with closing(asyncio.new_event_loop()) as loop:
        server, thread = loop.run_until_complete(start()), threading.Thread(target=loop.run_forever)
        thread.start()
        try:
            yield
        finally:
            asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result()
            loop.call_soon_threadsafe(loop.stop)
            thread.join()


@pytest.mark.parametrize("transport", ["rtu", "tcp"])
def test_against_the_server_of_pymodbus(transport, tmp_path, run):
    def words(address, *values):
        return SimData(address, values=list(values), datatype=DataType.REGISTERS)

    # 0x3709 and 0x373D are from a real ADAM-4118's dump, set to type T.
    holding = [
        words(0, 0x3709, 0x373D, 0xFFFF, 0, 0, 0, 0, 0),
        words(200, 0x10, 0x10, 0x10, 0x0F, 7, 7, 7, 7),
        words(220, 0xFF),
    ]
    inputs = [
        SimData(0, values=[41.25, -2.5], datatype=DataType.FLOAT32),
        SimData(10, values=[-25, -32760], datatype=DataType.INT16),
    ]
    coils = [SimData(200, values=[False, True, *[False] * 14], datatype=DataType.BITS)]
    unit = SimDevice(7, (coils, [SimData(0, values=[False] * 16, datatype=DataType.BITS)], holding, inputs))
    if transport == "tcp":
        number = servers.free_port()
        port, make = f"tcp://127.0.0.1:{number}", lambda: ModbusTcpServer(unit, address=("127.0.0.1", number))
    else:
        ends = run(NullModem(tmp_path)).ends
        port, make = ends[1].port, lambda: ModbusSerialServer(unit, port=os.path.realpath(ends[0].port), baudrate=9600)

    def poll(**settings):
        polled = device_from({"logger": "L1", "port": port, "address": 7, "timeout_seconds": 10} | settings)
        return [value.number for value in polled.poll(wire)]

    with serving(make), open_wire(port, 9600, "8N1", threading.Event()) as wire:
        assert poll(driver="ADAM-4118") == [pytest.approx(7.49, abs=0.005), pytest.approx(7.89, abs=0.005), None, None]
        assert poll(driver="adam_4118", burnout_coil=200)[1] is None
        two = {"driver": "modbus", "channels": ["A", "B"]}
        assert poll(**two, reference=30001, type="float32") == [41.25, -2.5]
        assert poll(**two, function=4, start=10, scale=0.1, fault_below=-32000) == [-2.5, None]
        with pytest.raises(Exception, match="exception 2"):
            poll(**two, reference=40100, scale=1)
