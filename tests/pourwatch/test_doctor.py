import json
import os
import queue
import socket
import sqlite3
import ssl
import subprocess
import threading
import time
from collections import namedtuple
from contextlib import closing, contextmanager
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx
import psycopg
import pytest
from paho.mqtt import publish
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion
from typer.testing import CliRunner

from pourdata.instants import HOUR
from pourdata.signatures import fingerprint
from pourdata.trail import Act
from pourwatch._cli import app
from pourwatch._clock import now
from pourwatch._doctor import examine
from pourwatch._opening import open_site
from pourwatch._settings import Settings
from storage.journal import SetAside
from storage.records import SealRow
from tests import servers
from tests.kit import eventually, pour, readings, stop_for_lack_of

SECRET = "hunter2"
TOPIC = "pourwatch/L1/readings"


@pytest.fixture
def doctor(tmp_path):
    """Gives one check's findings as text, by status."""

    def run(check, send=False, seconds=60, **settings):
        findings = examine(Settings(**{"data_dir": tmp_path / "site", **settings}), send=send, seconds=seconds)
        assert SECRET not in str(findings)
        assert "The check broke" not in str(findings)
        assert all(one.mend for _, one in findings if one.status in ("failed", "warning"))
        found = {}
        for one in (one for name, one in findings if name == check):
            found[one.status] = f"{found.get(one.status, '')}{one.found} {one.mend or ''}\n"
        return found

    return run


@contextmanager
def web_server(ahead_seconds=0, status=200, tls=None):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            self.send_response(status)
            self.end_headers()

        def date_time_string(self, timestamp=None):
            return formatdate(time.time() + ahead_seconds, usegmt=True)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.asked, server.url = [], f"http{'s' if tls else ''}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@contextmanager
def session(port, topic=TOPIC, name=None):
    """As the service's own. Gives the payloads that come."""
    client, events = Client(CallbackAPIVersion.VERSION2, "service", clean_session=False), queue.Queue()
    client.on_subscribe = lambda *_: events.put(None)
    client.on_message = lambda _c, _d, message: events.put(message.payload)
    if name:
        client.username_pw_set(name)
    client.connect("127.0.0.1", port)
    client.subscribe(topic, 1)
    payloads = []
    while True:
        client.loop(0.01)
        if not events.empty():
            if (event := events.get()) is None:
                break
            payloads.append(event)
    yield payloads
    client.disconnect()


def test_the_command_reports_exits_and_makes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    env = {"POURWATCH_DATA_DIR": str(tmp_path / "site"), "POURWATCH_NOTIFI": SECRET}
    healthy = CliRunner().invoke(app, ["doctor"], env=env)
    assert (healthy.exit_code, "did you mean 'notify'?" in healthy.output, SECRET in healthy.output) == (0, True, False)
    sick = CliRunner().invoke(app, ["doctor", "--json"], env=env | {"POURWATCH_SERIAL": f"L1={tmp_path}/port"})
    report = json.loads(sick.stdout)
    assert (sick.exit_code, report["ok"]) == (4, False)
    assert [one["check"] for one in report["checks"] if one["status"] == "failed" and one["mend"]] == ["serial"]
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("password", [SECRET, f"a@{SECRET}", f"{SECRET}/a", f"1/{SECRET}", f"a@{SECRET}#b"])
@pytest.mark.parametrize(
    ("check", "setting", "scheme"),
    [
        ("mqtt", "mqtt_url", "mqtt"),
        ("readings", "influx_url", "http"),
        ("records", "database_url", "postgresql"),
    ],
)
def test_a_server_that_is_down_fails_and_no_password_is_shown(doctor, check, setting, scheme, password):
    found = doctor(check, **{setting: f"{scheme}://me:{password}@127.0.0.1:{servers.free_port()}/site"})
    assert list(found) == ["failed"]
    assert "Start " in found["failed"] or (password != SECRET and "%40" in found["failed"])


def test_a_server_that_hangs_hides_no_other_finding(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings = Settings(data_dir=tmp_path, mqtt_url=f"mqtt://127.0.0.1:{silent.getsockname()[1]}")
        findings = dict(examine(settings, seconds=0.3))
    assert "no answer" in findings["mqtt"].found
    assert {"signing key", "clock"} <= set(findings)


def test_the_data_folder(doctor, tmp_path, monkeypatch, site):
    (tmp_path / "file").touch()
    assert "not a folder" in doctor("data folder", data_dir=tmp_path / "file" / "site")["failed"]
    assert "its own" in doctor("data folder", forward_url="none")["failed"]
    for free, status in [(5e7, "failed"), (5e8, "warning"), (5e9, "ok")]:
        monkeypatch.setattr("shutil.disk_usage", lambda _, free=free: namedtuple("Usage", "free")(free))
        assert list(doctor("data folder")) == [status]


def test_the_journal(doctor, site, monkeypatch):
    monkeypatch.setattr("pourwatch._doctor._folder._DRAINS_WITHIN_SECONDS", 0)
    assert list(doctor("journal")) == ["ok"]
    site.journal.append(readings(core=[20]))
    site.journal.hold(site.journal.oldest(1)[0], "field type conflict")
    site.journal.append(readings(face=[20]), [SetAside(now(), "mqtt a/b", "not valid JSON", b"{")])
    found = doctor("journal")
    assert "held: 1. field type conflict" in found["failed"]
    assert "not moving: 1" in found["warning"]
    assert "from mqtt a/b: not valid JSON" in found["warning"]
    assert site.journal.backlog() == (1, 1)


def test_damaged_files(doctor, tmp_path):
    for name in ("journal.sqlite3", "records.sqlite3", "readings.sqlite3", "signing-key.pem"):
        (tmp_path / name).write_text("not what it should be " * 100)
    for check in ("journal", "records", "readings", "signing key"):
        assert "backup" in doctor(check, data_dir=tmp_path)["failed"]


@pytest.mark.parametrize(("revision", "status"), [("0002", "warning"), ("9999", "failed")])
def test_records_of_another_release_are_left_as_they_are(doctor, site, tmp_path, revision, status):
    with closing(sqlite3.connect(tmp_path / "site" / "records.sqlite3", isolation_level=None)) as db:
        db.execute("UPDATE alembic_version SET version_num = ?", (revision,))
        assert list(doctor("records")) == [status]
        assert db.execute("SELECT * FROM alembic_version").fetchall() == [(revision,)]


def test_postgresql(doctor, postgresql, tmp_path):
    url = postgresql.new_database()
    assert "is empty" in doctor("records", database_url=url)["ok"]
    assert "createdb" in doctor("records", database_url=f"{url}_not")["failed"]
    stranger = url.replace("pourwatch@", f"doctors_guest:{SECRET}@")
    assert "createuser" in doctor("records", database_url=stranger)["failed"]
    with psycopg.connect(url, autocommit=True) as connection:
        assert connection.execute("SELECT * FROM pg_tables WHERE schemaname = 'public'").fetchall() == []
        connection.execute("CREATE ROLE doctors_guest LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC")
    assert "cannot make tables" in doctor("records", database_url=stranger)["failed"]
    with closing(open_site(Settings(data_dir=tmp_path / "site", database_url=url))) as site:
        site.pours.add(pour(), now())
    assert "holds 1 pour" in doctor("records", database_url=url)["ok"]
    assert "owner" in doctor("records", database_url=stranger)["failed"]
    assert list(doctor("clock", database_url=url)) == ["ok"]


def test_influxdb(doctor, tmp_path):
    with servers.influxdb(tmp_path, http="auth-enabled = true") as server:

        def query(statement):
            reply = httpx.post(f"{server.url}/query", data={"q": statement}, auth=("admin", SECRET), trust_env=False)
            return reply.raise_for_status().text

        def found(login, database="site"):
            return doctor("readings", influx_url=f"http://{login}@127.0.0.1:{server.port}/{database}")

        query(f"CREATE USER admin WITH PASSWORD '{SECRET}' WITH ALL PRIVILEGES")
        query(f"CREATE DATABASE site; CREATE USER me WITH PASSWORD '{SECRET}'")
        assert "refuses the sign-in" in found(f"me:{SECRET}x")["failed"]
        assert "does not let this user read" in found(f"me:{SECRET}")["failed"]
        query("GRANT READ ON site TO me")
        assert "refuses writes" in found(f"me:{SECRET}")["failed"]
        query("GRANT ALL ON site TO me")
        assert list(found(f"me:{SECRET}")) == ["ok"]
        query("ALTER RETENTION POLICY autogen ON site DURATION 30d")
        assert "deletes readings after 720h" in found(f"me:{SECRET}")["failed"]
        query("ALTER RETENTION POLICY autogen ON site DURATION INF")
        assert list(found(f"me:{SECRET}")) == ["ok"]
        assert "has no database" in found(f"admin:{SECRET}", "other")["warning"]
        assert "other" not in query("SHOW DATABASES")
        assert "series" not in query("SHOW MEASUREMENTS ON site")
    with servers.answering_200() as url:
        assert "not as InfluxDB does" in doctor("readings", influx_url=f"{url}/site")["failed"]


def test_a_brokers_password_and_certificate(doctor, tmp_path):
    key, certificate, accounts = (tmp_path / name for name in ("key.pem", "certificate.pem", "accounts"))
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=broker -addext"
    openssl = [servers.program("openssl", "openssl"), *request.split(), "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*openssl, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    subprocess.run([servers.program("mosquitto_passwd", "mosquitto"), "-c", "-b", accounts, "me", SECRET], check=True)
    with servers.mosquitto(tmp_path, f"password_file {accounts}\ncertfile {certificate}\nkeyfile {key}") as broker:
        url, trusting = f"mqtts://me:{SECRET}@127.0.0.1:{broker.port}", {"mqtt_ca_file": str(certificate)}
        assert "POURWATCH_MQTT_CA_FILE" in doctor("mqtt", mqtt_url=url)["failed"]
        assert "mqtts://" in doctor("mqtt", mqtt_url=url.replace("mqtts", "mqtt"))["failed"]
        assert "Not authorized" in doctor("mqtt", mqtt_url=url.replace("me:", "you:"), **trusting)["failed"]
        found = doctor("mqtt", mqtt_url=url, **trusting)
        assert (set(found), "never connected" in found["warning"]) == ({"ok", "warning"}, True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with web_server(tls=tls) as server:
        assert "not trusted" in doctor("heartbeat", heartbeat_url=server.url)["failed"]
        assert "POURWATCH_FORWARD_CA_FILE" in doctor("forwarding", forward_url=server.url, forward_token="a")["failed"]


def test_a_refused_subscription_and_a_broker_that_keeps_nothing(doctor, tmp_path):
    plugin = next(Path("/usr/lib").glob("*/mosquitto_dynamic_security.so"), None)
    if plugin is None:
        stop_for_lack_of("Mosquitto's dynamic security plugin")
    rules = {
        "defaultACLAccess": {"subscribe": False},
        "roles": [{"rolename": "r", "acls": [{"acltype": "subscribePattern", "topic": "pourwatch/#", "allow": True}]}],
        "groups": [{"groupname": "g", "roles": [{"rolename": "r"}]}],
        "anonymousGroup": "g",
    }
    (tmp_path / "rules.json").write_text(json.dumps(rules))
    (tmp_path / "devices.toml").write_text('[[mqtt]]\nformat = "tasmota"')
    access = f"allow_anonymous true\nmax_qos 0\nplugin {plugin}\nplugin_opt_config_file {tmp_path}/rules.json"
    with servers.mosquitto(tmp_path, access) as broker:
        found = doctor("mqtt", mqtt_url=broker.url, devices=tmp_path / "devices.toml")
    assert "refuses a subscription to tele/+/SENSOR." in found["failed"]
    assert "only QoS 0" in found["warning"]
    assert "No broker" in doctor("mqtt", devices=tmp_path / "devices.toml")["failed"]


def test_it_takes_nothing_from_the_services_group_and_leaves_no_session(doctor, mosquitto, tmp_path):
    sent, stop, shared = [], threading.Event(), "$share/site/pourwatch/+/readings"

    def stream():
        while not stop.is_set():
            sent.append(str(len(sent)).encode())
            publish.single(TOPIC, sent[-1], qos=1, hostname="127.0.0.1", port=mosquitto.port)

    with session(mosquitto.port, shared):
        pass
    (thread := threading.Thread(target=stream)).start()
    eventually(lambda: sent)
    found = doctor("mqtt", mqtt_url=mosquitto.url, mqtt_group="site")
    stop.set()
    thread.join()
    assert "ok" in found
    with session(mosquitto.port, shared) as payloads:
        assert payloads == sent
    mosquitto.stop()
    saved = (tmp_path / "mosquitto.db").read_bytes()
    assert (b"service" in saved, b"pourwatch-dr" in saved) == (True, False)


def test_the_queue_is_kept_where_a_broker_names_sessions_by_account(doctor, tmp_path):
    with servers.mosquitto(tmp_path, "allow_anonymous true\nuse_username_as_clientid true") as broker:
        with session(broker.port, name="me"):
            pass
        publish.single(TOPIC, b"kept", qos=1, hostname="127.0.0.1", port=broker.port, auth={"username": "L1"})
        assert "one session" in doctor("mqtt", mqtt_url=f"mqtt://me@127.0.0.1:{broker.port}")["warning"]
        with session(broker.port, name="me") as payloads:
            assert payloads == [b"kept"]


def test_no_port_is_opened(doctor, tmp_path):
    logger, port = os.openpty()
    os.write(logger, b"TC1=23.4\n")
    found = doctor("serial", serial=f"L1={os.ttyname(port)}")
    assert "failed" not in found
    assert "is open in" in str(found)
    os.set_blocking(port, False)
    assert os.read(port, 100) == b"TC1=23.4\n"
    os.close(logger), os.close(port)
    with socket.create_server(("127.0.0.1", 0)) as device:
        assert list(doctor("serial", serial=f"L1=tcp://127.0.0.1:{device.getsockname()[1]}")) == ["skipped"]
        device.setblocking(False)
        with pytest.raises(BlockingIOError):
            device.accept()
    (tmp_path / "devices.toml").write_text('[[serial]]\ndriver = "lutrn"')
    assert "not a serial port" in doctor("serial", serial=f"L1={tmp_path}/devices.toml")["failed"]
    assert "did you mean 'lutron'?" in doctor("devices", devices=tmp_path / "devices.toml")["failed"]


def test_nothing_is_sent_unless_asked(doctor, webhook):
    with web_server() as monitor:
        settings = {"notify": webhook.url, "heartbeat_url": f"{monitor.url}/{SECRET}"}
        assert list(doctor("heartbeat", **settings)) == ["ok"]
        assert (monitor.asked, webhook.titles) == ([], [])
        assert list(doctor("alerts", send=True, **settings)) == ["ok"]
        assert (monitor.asked, webhook.titles) == ([f"/{SECRET}"], ["Pourwatch: test message"])
    webhook.is_up = False
    assert list(doctor("alerts", send=True, notify=webhook.url)) == ["failed"]
    with web_server(status=404) as monitor:
        assert "404" in doctor("heartbeat", send=True, heartbeat_url=f"{monitor.url}/{SECRET}")["failed"]
    for send in (False, True):
        assert "refuses connections" in doctor("heartbeat", send, heartbeat_url=f"{monitor.url}/{SECRET}")["failed"]


def test_a_live_pour_that_nobody_would_hear_of_fails(doctor, site):
    assert list(doctor("alerts")) == ["warning"]
    site.pours.add(pour(), now())
    assert "a breach in Wall T" in doctor("alerts")["failed"]
    assert "destination 1" in doctor("alerts", notify=f"nonsense://{SECRET}")["failed"]


def test_a_live_pour_that_nothing_judges_fails(doctor, site):
    site.pours.add(pour(), now())
    assert list(doctor("evaluation")) == ["ok"]
    site.pours.add(pour(), now() - 3 * HOUR)
    assert "not been judged for 3 h" in doctor("evaluation")["failed"]


def test_a_group_with_embedded_stores_is_doubted(doctor):
    assert "POURWATCH_INFLUX_URL" in doctor("settings", mqtt_group="site")["warning"]


@pytest.mark.parametrize(
    ("ahead", "status", "words"), [(0, "ok", "agrees"), (30, "warning", "s behind"), (-3600, "failed", "60 min ahead")]
)
def test_the_clock(doctor, ahead, status, words):
    with web_server(ahead) as monitor:
        assert words in doctor("clock", send=True, heartbeat_url=monitor.url)[status]


def test_the_key_must_be_the_one_that_made_the_latest_seal(doctor, site, tmp_path):
    path, pour_id = tmp_path / "site" / "signing-key.pem", site.pours.add(pour(), now())
    assert (list(doctor("signing key")), path.exists()) == (["ok"], False)
    assert "cannot be made" in doctor("signing key", signing_key_file=tmp_path / "no" / "key.pem")["failed"]
    site.pours.close(pour_id, "done", 1)
    for number, signer in enumerate(["an earlier key", fingerprint(site.key.public_pem)], start=1):
        summary = {"signer": signer}
        seal = SealRow(pour_id=pour_id, number=number, sealed_at=number, closed_at=1, summary=summary, archive=b"")
        site.seals.add(seal, Act("me", 1), "Sealed.")
    assert "made the latest seal" in doctor("signing key")["ok"]
    path.unlink()
    assert "is missing" in doctor("signing key")["failed"]
    assert f"is {fingerprint(site.key.public_pem)}" in doctor("signing key")["failed"]


def test_a_gateway_and_a_running_service(doctor, site, mosquitto, tmp_path):
    token = site.tokens.create("logger", now(), logger="L1")
    port = servers.free_port()
    url, env = f"http://127.0.0.1:{port}", servers.environment(data_dir=tmp_path / "site", mqtt_url=mosquitto.url)
    assert "refuses connections" in doctor("public url", public_url=url)["warning"]
    with servers.Server(servers.command("serve", "--port", port), port, tmp_path, env) as service:
        eventually(lambda: httpx.get(f"{url}/healthz", timeout=60).is_success)
        for check in ("public url", "mqtt"):
            assert list(doctor(check, public_url=url, mqtt_url=mosquitto.url)) == ["ok"]
        gateway = {"data_dir": tmp_path / "gateway", "forward_url": url, "serial": f"L1={tmp_path}/a,L2={tmp_path}/b"}
        found = doctor("forwarding", forward_token=f"{SECRET},{token}", **gateway)
        assert "takes the readings of L1." in found["ok"]
        assert "does not know token 1" in found["failed"]
        assert "--logger L2" in found["failed"]
        assert token not in str(found)
        assert "closed the connection" not in service.log.read_text()
        service.stop(kill=True)
    assert (site.journal.backlog(), site.journal.set_aside(1), site.readings.latest(0, now())) == ((0, 0), [], [])
    with web_server() as hotspot:
        assert "hotspot" in doctor("forwarding", forward_url=hotspot.url, forward_token=token)["failed"]
