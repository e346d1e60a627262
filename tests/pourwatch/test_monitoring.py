"""Watching the watcher: leases, health, metrics, the heartbeat, and a clean stop."""

import time
from contextlib import closing

import httpx
import pytest
from paho.mqtt.publish import single
from prometheus_client.parser import text_string_to_metric_families
from pydantic import SecretStr

from pourdata.errors import InputError
from pourwatch._service import Service, heartbeats
from pourwatch._service._lease_group import LeaseGroup
from pourwatch._settings import Settings
from storage.records import Database, Leases
from tests import servers
from tests.kit import CORE, eventually, pour_data

WORK = [f"pour {number}" for number in range(200)]


def metrics(url):
    families = text_string_to_metric_families(httpx.get(f"{url}/metrics").text)
    samples = (sample for family in families for sample in family.samples)
    return {" ".join([one.name.removeprefix("pourwatch_"), *one.labels.values()]): one.value for one in samples}


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_work_is_dealt_once_and_only_a_lost_members_share_moves(tmp_path, request, kind):
    place = tmp_path / "records" if kind == "sqlite" else request.getfixturevalue(kind).new_database()
    with closing(Database(place)) as database:
        is_fit = {"a": True, "b": True, "c": True}
        groups = [
            LeaseGroup(Leases(database), "x", name, 600, is_fit=lambda name=name: is_fit[name]) for name in is_fit
        ]
        for group in groups * 2:
            group.job.run()
        shares = [set(filter(group.has, WORK)) for group in groups]
        assert sorted(one for share in shares for one in share) == sorted(WORK)
        assert min(map(len, shares)) > 40

        is_fit["c"] = False
        Leases(database).renew("x", "c", 0.01)
        time.sleep(0.02)
        for group in groups:
            group.job.run()
        assert [set(filter(group.has, WORK)) for group in groups] == shares
        for group in groups:
            group.job.run()
        after = [set(filter(group.has, WORK)) for group in groups[:2]]
        assert sorted([*after[0], *after[1]]) == sorted(WORK)
        assert (after[0] >= shares[0], after[1] >= shares[1], groups[0].gone) == (True, True, {"c"})


def test_outages_show_in_the_metrics_and_stop_the_heartbeat(tmp_path, webhook):
    now, webhook.is_up = time.time(), False
    stated = pour_data({"peak_c": 70}, [CORE], cast_at=time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(now - 600)))
    with servers.outside_monitor() as (url, beats), servers.influxdb(tmp_path) as influx:
        settings = {"influx_url": f"{influx.url}/site", "heartbeat_url": url, "heartbeat_seconds": 0.1}
        with servers.service(tmp_path, notify=webhook.url, **settings) as service:
            service.api.post("/pours", json=stated)
            eventually(lambda: len(beats) > 1)
            influx.stop(kill=True)
            service.api.post("/loggers/L1/readings", json=[{"time": now - n, "values": {"core": 72}} for n in (0, 60)])
            eventually(lambda: "it is withheld, since these are not working: readings" in service.log.read_text())
            heard = len(beats)
            eventually(lambda: metrics(service.url)["failed_deliveries"] == 1)
            names = "journal_backlog_entries", "part_up readings", "part_up records", "live_pours", "outbox_messages"
            assert [metrics(service.url)[name] for name in names] == [1, 0, 1, 1, 1]
            webhook.is_up = True
            eventually(lambda: webhook.titles == ["BREACH: Wall T, peak temperature"])
            assert len(beats) == heard

            influx.start()
            eventually(lambda: len(beats) > heard)
            eventually(lambda: metrics(service.url)["readings_stored_total"] == 2)
            eventually(lambda: metrics(service.url)["last_evaluation_age_seconds"] < 3)
    log = service.log.read_text()
    assert (service.process.returncode, "secret" in log, "Traceback" in log) == (0, False, False)


def test_ingest_starts_and_journals_while_postgresql_is_down(tmp_path, mosquitto, influxdb):
    with servers.postgresql(tmp_path) as postgres:
        postgres.stop()
        port, stores = servers.free_port(), {"database_url": postgres.url, "influx_url": f"{influxdb.url}/patient"}
        env = servers.environment(data_dir=tmp_path / "ingest", mqtt_url=mosquitto.url, **stores)
        with servers.Server(servers.command("ingest", "--port", port), port, tmp_path, env) as ingest:
            url = f"http://127.0.0.1:{port}"
            eventually(lambda: httpx.get(f"{url}/healthz", timeout=60).json()["parts"]["mqtt"])
            single(
                "pourwatch/L1/readings",
                '{"time": 1.8e9, "values": {"a": 1}}',
                1,
                hostname="127.0.0.1",
                port=mosquitto.port,
            )
            eventually(lambda: metrics(url)["journal_backlog_entries"] == 1)
            assert httpx.get(f"{url}/healthz").status_code == 503
            postgres.start()
            eventually(lambda: metrics(url)["readings_stored_total"] == 1)
            eventually(lambda: httpx.get(f"{url}/healthz").status_code == 200)
    assert ingest.process.returncode == 0


@pytest.mark.parametrize("url", ["example.org/ping", "file:///tmp/x", "https://", "http://a b", "http://[x"])
def test_a_heartbeat_needs_a_web_address(url):
    with pytest.raises(InputError, match="HEARTBEAT_URL must start with"):
        heartbeats(Settings(heartbeat_url=url), dict)


def test_a_separate_process_will_not_make_a_reading_store_of_its_own(tmp_path):
    settings = Settings.model_construct(data_dir=tmp_path, database_url=SecretStr("postgresql://127.0.0.1:1/site"))
    with pytest.raises(InputError, match="set POURWATCH_INFLUX_URL"):
        Service(settings, listens=False)
