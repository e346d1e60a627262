"""`pourwatch ingest`, `probe` and `simulate` as processes, and the forwarder against the real service."""

import csv
import io
import json
import subprocess
import time
from contextlib import closing, contextmanager

import pytest

from firmware_sim.links import Terminal
from ingest.devices import parse_devices
from ingest.intake import Forwarder
from pourdata.errors import StoreUnavailableError
from pourdata.readings import Channel, Reading
from storage.journal import Journal
from tests import servers
from tests.kit import CAST, eventually, pour_data, sensor


@contextmanager
def process(folder, *arguments, **settings):
    with (folder / f"{arguments[0]}.log").open("a") as log:
        started = subprocess.Popen(
            servers.command(*arguments),
            env=servers.environment(**settings),
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
        )
    with started:
        try:
            yield started
        finally:
            started.terminate()


def exported(service, pour_id):
    return list(csv.DictReader(io.StringIO(service.api.get(f"/pours/{pour_id}/readings.csv").text)))


def test_a_site_computer_keeps_readings_through_an_outage_and_its_own_crash(tmp_path):
    cabin, devices = tmp_path / "cabin", tmp_path / "devices.toml"
    simulate = ["simulate", "wall", "--speak", "ADAM-4118", "--serial", tmp_path / "tty", "--interval", 1]
    with servers.service(tmp_path) as service, process(tmp_path, *simulate, "--write-devices", devices):
        made = servers.run_pourwatch(
            "token", "create", "--role", "logger", "--logger", "wall-logger", data_dir=tmp_path / "site"
        )
        cast_at = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
        wall = pour_data(sensors=[sensor("TC1", "core", logger="wall-logger")], cast_at=cast_at)
        pour_id = service.api.post("/pours", json=wall).json()["id"]
        service.stop()

        probed = servers.run_pourwatch("probe", tmp_path / "tty", "--seconds", 0.1, "--address", 1, cwd=tmp_path)
        assert [one.driver for one in parse_devices(probed.stdout.encode()).serial] == ["adam_4118"], probed.stderr

        settings = {
            "data_dir": cabin,
            "devices": devices,
            "forward_url": service.url,
            "forward_token": f"wrong,{made.stdout.strip()}",
        }
        cabin.mkdir()
        with closing(Journal(cabin / "journal.sqlite3")) as journal:
            with process(tmp_path, "ingest", **settings) as gateway:
                eventually(lambda: journal.backlog()[0] >= 2)
                gateway.kill()
            waiting = [r.value for entry in journal.oldest(999) for r in entry.readings if r.channel.name == "TC1"]
            with process(tmp_path, "ingest", **settings):
                service.start()
                eventually(lambda: len(exported(service, pour_id)) > len(waiting))

        assert [float(row["value"]) for row in exported(service, pour_id)][: len(waiting)] == waiting
        assert made.stdout.strip() not in (tmp_path / "ingest.log").read_text()

        # With the same service: flags, conflicts and odd names get through, and a refused logger holds up no other.
        odd = Channel("cabin 2/east", "TC1")
        pour_id = service.api.post("/pours", json=pour_data(sensors=[sensor("TC1", "core", logger=odd.logger)])).json()[
            "id"
        ]
        with closing(Journal(tmp_path / "other")) as journal:
            journal.append([Reading(odd, CAST, 20.0), Reading(odd, CAST, 21.0), Reading(odd, CAST + 1, 9.0, "held")])
            journal.append([Reading(Channel("wall-logger", "X"), CAST, 1.0)])
            Forwarder(journal, service.url, [made.stdout.strip()]).forward()
            assert journal.backlog() == (0, 1)
            forwarder = Forwarder(journal, service.url, [service.token])
            forwarder.forward()
            assert journal.backlog() == (0, 0)

            journal.append([Reading(Channel("wall-logger", "X"), CAST + 1, 1.0)])
            journal.hold(journal.oldest(1)[0], "refused")
            forwarder.forward()
            assert journal.backlog() == (0, 1)
            forwarder.offer_refused_again()
            forwarder.forward()
            assert journal.backlog() == (0, 0)
        assert [(row["value"], row["flag"]) for row in exported(service, pour_id)] == [
            ("20.0", "conflict"),
            ("9.0", "held"),
        ]


def test_a_device_that_hangs_does_not_delay_a_breach_alert(tmp_path):
    cable, devices = Terminal(tmp_path / "tty"), tmp_path / "devices.toml"
    cable.plug()
    devices.write_text(f'[[serial]]\nlogger = "dead"\nport = "{cable.port}"\ndriver = "dcon"\ntimeout_seconds = 60\n')
    with servers.service(tmp_path, devices=devices) as service:
        eventually(cable.read)
        started = time.time()
        wall = pour_data(cast_at=time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(started - 60)))
        pour_id = service.api.post("/pours", json=wall).json()["id"]
        pack = [{"bt": started, "n": "core", "t": seconds, "v": 75} for seconds in (-2, -1)]
        service.api.post("/loggers/L1/readings", json=pack).raise_for_status()
        eventually(lambda: any(one["level"] == "breach" for one in service.api.get(f"/pours/{pour_id}/alerts").json()))
        assert cable.read() == b"", "the device's first question is still waiting"
    cable.unplug()


def test_a_page_that_answers_200_is_not_taken_for_the_service(tmp_path):
    with closing(Journal(tmp_path / "journal")) as journal, servers.answering_200() as url:
        journal.append([Reading(Channel("L1", "A"), CAST, 1.0)])
        with pytest.raises(StoreUnavailableError, match="not as Pourwatch does"):
            Forwarder(journal, url, ["token"]).forward()
        assert journal.backlog() == (1, 0)


def test_read_gives_the_json_of_the_design(tmp_path):
    (tmp_path / "log.csv").write_text("Time (min);Core °F;RH %\n0;68;50\n30;NAN;51\n")
    refused = servers.run_pourwatch("read", tmp_path / "log.csv")
    assert (refused.returncode, "log.csv" in refused.stderr, "--start" in refused.stderr) == (2, True, True)
    done = servers.run_pourwatch(
        "read", tmp_path / "log.csv", "--json", "--start", "2026-06-01 09:00", "--timezone", "Europe/London"
    )
    core, humidity = json.loads(done.stdout)["channels"]
    expected = {
        "name": "Core °F",
        "quantity": "temperature",
        "count": 1,
        "first_time": "2026-06-01T09:00:00+01:00",
        "first_value": 20,
    }
    assert (core | expected, humidity["quantity"]) == (core, "humidity")
