"""What people add to a logger's readings, from the request to the seal. The readings are simulated."""

import csv
import hashlib
import io

import pytest
from typer.testing import CliRunner

from compliance.record import verify
from pourdata.instants import LATEST, SECOND, iso
from pourdata.readings import Channel
from pourwatch._cli import app as commands
from pourwatch._settings import Settings
from tests.api.test_sealed_record import text_of, unpacked
from tests.kit import CAST, CORE, at, pour

HOT = {at(hour): value for hour, value in enumerate([20, 28, 36, 44, 52, 60, 68, 73, 69, 66, 63, 60])}
LOWER = {at(7) - 2 * SECOND: 60, at(7): 61, at(7) + 2 * SECOND: 60}
CHANNEL = Channel("L1", "core")


def post(client, values):
    samples = [{"time": iso(time), "values": {"core": value}} for time, value in values.items()]
    assert client.post("/api/v1/loggers/L1/readings", json=samples).status_code == 200


def as_file(values):
    return ("time,core\n" + "".join(f"{iso(time)},{value}\n" for time, value in values.items())).encode()


@pytest.fixture
def pours(site, clock):
    """Two that share the probe, and one that has another."""
    clock.time = at(11)
    return [site.pours.add(pour({"peak_c": 70}, [probe]), CAST) for probe in (CORE, CORE, CORE | {"channel": "other"})]


@pytest.fixture(params=["token", "upload", "import", "hand"])
def person(request, site, pours, client_for, browser_of, tmp_path, monkeypatch):
    """A name, and a way to add readings under it."""
    browser, token, page = browser_of("contractor"), client_for("contractor", name="Site"), f"/pours/{pours[0]}"

    def upload(values):
        asked = {"digest": hashlib.sha256(as_file(values)).hexdigest(), "revision": 0, "name": "log.csv"}
        assert "error" not in browser.submit(f"{page}/upload", content=as_file(values), params=asked)

    def by_hand(values):
        for time, value in values.items():
            form = {"at": iso(time)[:19], "value": value, "revision": 0}
            assert "error" not in browser.submit(f"{page}/readings", form)

    def by_command(values):
        (path := tmp_path / "log.csv").write_bytes(as_file(values))
        monkeypatch.setattr(
            "pourwatch._settings.load_settings", lambda: Settings.model_construct(data_dir=tmp_path / "site")
        )
        assert CliRunner().invoke(commands, ["import", str(path), "--logger", "L1"]).exit_code == 0

    return {
        "token": ("Token 2 (Site)", lambda values: post(token, values)),
        "upload": (str(browser.account), upload),
        "hand": (str(browser.account), by_hand),
        "import": ("The command line", by_command),
    }[request.param]


def added_by(site, pour_id):
    return {entry.by for entry in site.audit.trail(pour_id).entries if "source" in entry.data}


def sealed(client, pour_id):
    assert client.post(f"/api/v1/pours/{pour_id}/close", json={"reason": "Over"}).status_code == 200
    return client.get(f"/api/v1/pours/{pour_id}/record.zip").content


def test_what_a_person_adds_hides_nothing_and_is_on_each_trail_and_in_the_seal(site, pours, person, client_for):
    (name, add), admin = person, client_for("admin")
    add(LOWER)
    post(client_for("logger", logger="L1"), HOT)
    assert [added_by(site, pour_id) for pour_id in pours] == [{name}, {name}, set()]

    rows = list(csv.reader(io.StringIO(admin.get(f"/api/v1/pours/{pours[0]}/readings.csv").text)))
    assert (rows[0], len(rows)) == (["time", "logger", "channel", "value", "flag"], 1 + len(HOT) + 2)
    record = sealed(admin, pours[0])
    checked, files = verify(record), unpacked(record)
    assert (checked.intact, checked.agrees, checked.verdict) == (True, True, "non_compliant")
    assert files["others.csv"].decode().splitlines()[1].startswith(f"{iso(at(7))},L1,core,61.0,")
    report = text_of(files["report.pdf"])
    assert f"3 readings came from people ({name})" in report[0]
    assert "Sources of the readings Source" in " ".join(report)


def test_a_person_who_repeats_a_logger_changes_nothing(site, pours, person, client_for):
    def shown():
        return [
            admin.get(f"/api/v1/pours/{pours[1]}/{name}").text
            for name in ("readings.csv", "compliance", "events.jsonl")
        ]

    (_, add), admin = person, client_for("admin")
    post(client_for("logger", logger="L1"), HOT)
    before = shown()
    add(HOT)
    stored = site.readings.tallies(CHANNEL, CAST, LATEST)
    add(HOT)
    assert (shown(), site.readings.tallies(CHANNEL, CAST, LATEST)) == (before, stored)
    assert site.readings.count(CHANNEL, CAST, LATEST) == (len(HOT), 0)


def test_what_was_added_before_the_pour_was_set_up_is_on_its_trail_when_it_is_sealed(site, clock, client_for):
    clock.time, admin = at(11), client_for("admin", name="Office")
    post(admin, HOT)
    pour_id = site.pours.add(pour({"peak_c": 70}, [CORE]), at(11))
    events = unpacked(sealed(admin, pour_id))["events.jsonl"].decode()
    assert ("Posted through the API: 12 readings of L1/core" in events, added_by(site, pour_id)) == (
        True,
        {"Token 1 (Office)"},
    )


def test_a_seal_gives_back_readings_that_were_stamped_ahead_as_such(site, pours, clock, client_for):
    logger, mild = client_for("logger", logger="L1"), {at(hour): 20 + 2 * hour for hour in range(12)}
    clock.time = at(3)
    post(logger, mild)
    clock.time = at(11)
    checked = verify(sealed(client_for("admin"), pours[0]))
    assert (checked.agrees, checked.verdict) == (True, "not_demonstrated")


def test_an_end_that_is_stated_days_before_a_breach_does_not_hide_it(admin, site, clock):
    pour_id = site.pours.add(pour({"peak_c": 70}, [CORE], monitored_until=iso(at(12))), CAST)
    clock.time = at(100)
    post(admin, {at(hour): 20 + 0.6 * hour for hour in range(100)})
    result = admin.get(f"/api/v1/pours/{pour_id}/compliance").json()
    assert (result["verdict"], [doubt["kind"] for doubt in result["sensor_health"]]) == (
        "not_demonstrated",
        ["outside_period"],
    )
