"""The workers, on a real pseudo-terminal and a real broker."""

import json
import os
import subprocess
import tty
from contextlib import closing, contextmanager

import pytest
from paho.mqtt import publish

from firmware_sim._firmware import Firmware, Probe
from firmware_sim._mqtt_link import MqttLink
from firmware_sim._serial_link import SerialLink
from ingest._mqtt_worker import MqttWorker
from ingest._serial_worker import SerialPort, SerialWorker, serial_ports
from storage._errors import InputError
from storage._instants import LATEST
from storage._reading import Channel
from tests import servers
from tests.kit import CAST, eventually, pour

START = CAST / 1e6


@contextmanager
def running(worker):
    worker.start()
    try:
        yield worker
    finally:
        worker.stop()


def counting_logger():
    """Its readings are 0, 1, 2 ..., so that any loss shows."""
    return Firmware("L1", {"TC1": Probe(lambda time: (time - START) / 60, noise=0)}, START, 60, drift_ppm=0)


def send_until(link, minute):
    link.firmware.run_until(START + minute * 60)
    eventually(lambda: link.pump() or not link.firmware.buffer)


def stored(site, intake):
    intake.drain()
    return site.readings.read(Channel("L1", "TC1"), 0, LATEST).values.tolist()


def sample(minute):
    return json.dumps({"time": START + minute * 60, "values": {"TC1": minute}})


def post(broker, *payloads):
    publish.multiple([("pourwatch/L1/readings", payload, 1) for payload in payloads], "127.0.0.1", broker.port)


def test_a_serial_port_that_is_absent_then_unplugged_loses_nothing(site, intake, tmp_path):
    with (
        running(SerialWorker(SerialPort("L1", str(tmp_path / "tty")), intake)) as worker,
        closing(SerialLink(counting_logger(), tmp_path / "tty")) as link,
    ):
        send_until(link, 99)
        link.firmware.run_until(START + 150 * 60)
        link.pump()
        link.drop()
        eventually(lambda: not worker.is_connected)
        link.restore()
        send_until(link, 299)
    assert stored(site, intake) == list(range(300))


def test_junk_on_a_serial_line_is_set_aside_and_the_worker_goes_on(site, intake):
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    with running(SerialWorker(SerialPort("L1", os.ttyname(theirs)), intake)) as worker:
        eventually(lambda: worker.is_connected)
        os.write(ours, b"\xff\x00junk\r\n2026-06-01T08:00:00Z,TC1=21.5\r\n")
        assert eventually(lambda: stored(site, intake)) == [21.5]
    assert [(item.source, item.message) for item in site.journal.set_aside(5)] == [("serial L1", b"\xff\x00junk")]
    os.close(ours)
    os.close(theirs)


def test_a_serial_time_without_an_offset_is_in_the_zone_of_its_pour(site, intake):
    site.pours.add(pour(timezone="Europe/London"), CAST)
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    with running(SerialWorker(SerialPort("L1", os.ttyname(theirs)), intake)) as worker:
        eventually(lambda: worker.is_connected)
        os.write(ours, b"2026-06-01 09:00:00,TC1=21.5\r\n")
        eventually(lambda: stored(site, intake))
    assert site.readings.read(Channel("L1", "TC1"), 0, LATEST).times.tolist() == [CAST]
    os.close(ours)
    os.close(theirs)


def test_a_malformed_message_is_set_aside_and_the_worker_goes_on(site, intake, mosquitto):
    with running(MqttWorker(mosquitto.url, "test", intake)) as worker:
        eventually(lambda: worker.is_connected)
        post(mosquitto, *[b"{oops"] * 30, sample(1))  # more than the broker's window of unacknowledged messages
        assert eventually(lambda: stored(site, intake)) == [1]
    unread = site.journal.set_aside(100)
    assert (len(unread), unread[0].message, unread[0].reason[:14]) == (30, b"{oops", "not valid JSON")


def test_a_message_that_could_not_be_journalled_is_not_acknowledged(site, intake, mosquitto, caplog):
    with site.journal._file.transaction() as db:
        db.execute("PRAGMA max_page_count = 1")
    with running(MqttWorker(mosquitto.url, "test", intake)) as worker:
        eventually(lambda: worker.is_connected)
        post(mosquitto, f"[{','.join(map(sample, range(500)))}]")
        eventually(lambda: "disk is full" in caplog.text)
    with site.journal._file.transaction() as db:
        db.execute("PRAGMA max_page_count = 100000")
    with running(MqttWorker(mosquitto.url, "test", intake)):
        assert eventually(lambda: stored(site, intake)) == list(range(500))


def test_the_broker_holds_readings_while_the_worker_is_away_and_across_its_own_restart(site, intake, mosquitto):
    with running(MqttWorker(mosquitto.url, "test", intake)) as worker:
        eventually(lambda: worker.is_connected)
    post(mosquitto, *map(sample, range(1100)))  # more than Mosquitto holds by default
    mosquitto.stop()
    mosquitto.start()
    with running(MqttWorker(mosquitto.url, "test", intake)):
        eventually(lambda: stored(site, intake) == list(range(1100)))


def test_the_worker_subscribes_again_to_a_broker_that_has_forgotten_it(site, intake, mosquitto):
    with (
        running(MqttWorker(mosquitto.url, "test", intake)) as worker,
        closing(MqttLink(counting_logger(), mosquitto.url)) as link,
    ):
        eventually(lambda: worker.is_connected)
        mosquitto.stop()
        eventually(lambda: not worker.is_connected)
        (mosquitto.folder / "mosquitto.db").unlink()
        mosquitto.start()
        eventually(lambda: worker.is_connected)
        send_until(link, 249)
        eventually(lambda: stored(site, intake) == list(range(250)))


def test_a_broker_with_a_password(intake, tmp_path, caplog):
    passwords = tmp_path / "passwords"
    subprocess.run([servers.program("mosquitto_passwd", "mosquitto"), "-c", "-b", passwords, "me", "p@ss"], check=True)
    with servers.mosquitto(tmp_path, access=f"password_file {passwords}") as broker:
        with running(MqttWorker(f"mqtt://me:wrong@127.0.0.1:{broker.port}", "test", intake)) as worker:
            eventually(lambda: "refused the connection" in caplog.text)
            assert not worker.is_connected
        with running(MqttWorker(f"mqtt://me:p%40ss@127.0.0.1:{broker.port}", "test", intake)) as worker:
            eventually(lambda: worker.is_connected)


def test_settings_of_the_workers(intake):
    assert serial_ports("L1=/dev/a, L2=COM3@115200") == [SerialPort("L1", "/dev/a"), SerialPort("L2", "COM3", 115200)]
    with pytest.raises(InputError, match="LOGGER=PORT"):
        serial_ports("/dev/ttyUSB0")
    with pytest.raises(InputError, match="POURWATCH_MQTT_URL"):
        MqttWorker("127.0.0.1:1883", "test", intake)
