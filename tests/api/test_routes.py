import json
import re
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from api.pages._toolkit._plots import plots_json
from compliance.monitoring import EvaluationQueue
from compliance.views import Chart, Line
from pourdata.instants import HOUR, instant, iso
from tests.kit import CORE, ROOT, at, pour_data, sensor
from tests.servers import run_pourwatch

HTML = {"Accept": "text/html"}


def add(client, *args, **kwargs):
    reply = client.post("/api/v1/pours", json=pour_data(*args, **kwargs))
    assert reply.status_code == 201
    return reply.json()["id"]


def post(client, logger="L1", **channels):
    rows = zip(*channels.values(), strict=True)
    samples = [
        {"time": iso(at(hour)), "values": dict(zip(channels, row, strict=True))} for hour, row in enumerate(rows)
    ]
    return client.post(f"/api/v1/loggers/{logger}/readings", json=samples)


def test_readings_that_came_before_their_pour_are_judged(admin):
    assert post(admin, core=[40, 45, 50], face=[30, 30, 29]).json()["accepted"] == 6
    result = admin.get(f"/api/v1/pours/{add(admin)}/compliance").json()
    assert (result["verdict"], result["complete"]) == ("non_compliant", False)
    assert {key: result["rules"]["differential"][key] for key in ("verdict", "worst", "limit", "at")} == {
        "verdict": "non_compliant",
        "worst": 21,
        "limit": 20,
        "at": "2026-06-01T10:00:00Z",
    }


def test_the_service_and_check_agree_on_a_file_and_on_the_services_own_export(admin, clock, tmp_path):
    pour_file, log = tmp_path / "wall.toml", ROOT / "examples" / "wall.csv"
    pour_file.write_text("monitored_until = 2026-06-05T00:00:00Z\n" + (ROOT / "examples" / "wall.toml").read_text())
    clock.time = at(500)
    reply = admin.post("/api/v1/pours", content=pour_file.read_bytes(), headers={"Content-Type": "application/toml"})
    admin.post("/api/v1/loggers/L1/readings", content=log.read_bytes(), headers={"Content-Type": "text/csv"})
    (tmp_path / "export.csv").write_bytes(admin.get(f"{reply.headers['location']}/readings.csv").content)
    for path in (log, tmp_path / "export.csv"):
        checked = json.loads(run_pourwatch("check", pour_file, path, "--json").stdout)
        del checked["file_notes"]
        assert checked == admin.get(f"{reply.headers['location']}/compliance").json()


def test_the_export_keeps_flagged_readings_and_cannot_be_a_formula(admin):
    pour_id = add(admin, sensors=[CORE, sensor("=1+1", "face_a")])
    post(admin, core=[30, 85, 30], **{"=1+1": [None, -127, 20]})
    post(admin, core=[31])
    admin.post("/api/v1/loggers/L1/readings", json={"time": iso(at(-1)), "values": {"core": 9}})
    assert admin.get(f"/api/v1/pours/{pour_id}/readings.csv").text.splitlines() == [
        "time,logger,channel,value,flag",
        "2026-06-01T07:00:00Z,L1,core,9.0,",
        "2026-06-01T08:00:00Z,L1,'=1+1,,open",
        "2026-06-01T08:00:00Z,L1,core,30.0,conflict",
        "2026-06-01T09:00:00Z,L1,'=1+1,-127.0,impossible",
        "2026-06-01T09:00:00Z,L1,core,85.0,spike",
        "2026-06-01T10:00:00Z,L1,'=1+1,20.0,",
        "2026-06-01T10:00:00Z,L1,core,30.0,",
    ]


def test_a_partly_bad_message_keeps_what_it_can_and_is_set_aside(admin):
    reply = post(admin, core=[30, "hot"])
    assert (reply.status_code, reply.json()["accepted"]) == (422, 1)
    (unread,) = admin.get("/api/v1/set-aside").json()
    assert "'hot' is not a number" in unread["reason"] == reply.json()["detail"]


@pytest.mark.parametrize(
    ("path", "content", "kind", "status", "words"),
    [
        ("pours", json.dumps(pour_data({"peek_c": 70})), "application/json", 422, "did you mean 'peak_c'"),
        ("pours", json.dumps(pour_data(name="\ud800")), "application/json", 422, "name"),
        ("pours", json.dumps(pour_data(covers=[{"material": 0}])), "application/json", 422, "unknown value 0"),
        ("pours", "[]", "application/json", 422, "table"),
        ("pours", "{", "application/json", 422, "not valid JSON"),
        ("pours", " " * (2**20 + 1), "application/json", 413, "limit"),
        ("loggers/L9/readings", "time,A\n2026-06-01 08:00,1\n", "text/csv", 422, "timezone"),
        ("loggers/L9/readings", "time,logger,channel,value\n2026-06-01T08:00Z,L1,A,1\n", "text/csv", 422, "'L1'"),
        ("pours/nothing/close", "{}", "application/json", 404, "no such pour"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_requests_say_why(admin, path, content, kind, status, words):
    reply = admin.post(f"/api/v1/{path}", content=content, headers={"Content-Type": kind})
    assert reply.status_code == status
    assert words in reply.json()["detail"]


def test_closing_needs_a_reason_and_happens_once(admin):
    path = f"/api/v1/pours/{add(admin)}/close"
    assert [admin.post(path, json={"reason": reason}).status_code for reason in (" ", "Cooled", "Again")] == [
        422,
        200,
        409,
    ]
    assert admin.get(path.removesuffix("/close")).json()["close_reason"] == "Cooled"


def test_pours_are_listed_by_urgency(admin, site, clock):
    cores = {"safe": 40, "close": 66, "action": 68, "breach": 72, "finished": 75}
    for name, value in cores.items():
        ends = {"monitored_until": iso(at(1))} if name == "finished" else {}
        add(admin, {"peak_c": 70}, [sensor("core", "core", logger=name)], name=name, **ends)
        post(admin, name, core=[value] * 3)
    add(admin, name="planned", cast_at=iso(at(50)))
    EvaluationQueue(site, clock).evaluate_changed()
    expected = ["breach", "action", "close", "safe", "planned", "finished"]
    assert [one["name"] for one in admin.get("/api/v1/pours").json()] == expected
    assert re.findall(r'<h3><a href="/pours/\w+">(\w+)', admin.get("/").text) == expected
    for one in admin.get("/api/v1/pours").json():
        assert f"<h1>{one['name']}" in admin.get(f"/pours/{one['id']}").text


def test_users_text_stays_text_in_pages(admin, site, clock):
    hostile = "</script><img src=x>"
    pour_id = add(admin, sensors=[sensor(hostile, "core", station=hostile)], name=hostile, project=hostile)
    post(admin, **{hostile: [71, 72, 73]})
    EvaluationQueue(site, clock).evaluate_changed()
    for path in ("/", f"/pours/{pour_id}"):
        assert "&lt;img src=x&gt;" in admin.get(path).text
        assert "<img src=x>" not in admin.get(path).text


def test_an_old_value_is_not_shown_as_now(admin, clock):
    page = f"/pours/{add(admin)}"
    post(admin, core=[40, 41, 42], face=[30, 30, 30])
    assert "42.0 °C <small>now" in admin.get(page).text
    clock.time = at(3)
    assert "42.0 °C <small>on Mon 1 Jun 10:00" in admin.get(page).text


def test_a_page_says_when_its_pour_is_not_being_checked(admin, site, clock):
    pour_id = admin.post("/api/v1/pours", json=pour_data()).json()["id"]
    clock.time = at(3)
    assert "This pour has not been checked for 60 min" in admin.get(f"/pours/{pour_id}").text
    assert "A live pour has not been checked for 60 min" in admin.get("/").text
    assert "\npourwatch_last_evaluation_age_seconds 3600.0\n" in admin.get("/metrics").text
    EvaluationQueue(site, clock).evaluate_live()
    assert "not been checked" not in admin.get(f"/pours/{pour_id}").text + admin.get("/").text


def test_a_pours_page_shows_its_alerts_and_no_verdict_while_the_store_is_down(admin, site, clock):
    pour_id = admin.post("/api/v1/pours", json=pour_data()).json()["id"]
    post(admin, core=[69, 71, 72], face=[60, 60, 60])
    EvaluationQueue(site, clock).evaluate_live()
    site.readings.close()
    page = admin.get(f"/pours/{pour_id}")
    assert (page.status_code, "above the limit of 70" in page.text, "ompliant" in page.text) == (503, True, False)


def test_health_needs_no_token_and_a_failed_part_shows_on_the_page(client_for, admin, parts):
    assert client_for().get("/healthz").status_code == 200
    parts["mqtt"] = False
    assert client_for().get("/healthz").status_code == 503
    assert "Not working: mqtt" in admin.get("/").text


def test_the_openapi_document_is_whole(client_for):
    reply = client_for().get("/openapi.json")
    schemas = reply.json()["components"]["schemas"]
    assert set(re.findall(r"#/components/schemas/([\w-]+)", reply.text)) <= set(schemas)
    assert schemas["Pour"]["required"] == ["name", "cast_at", "element"]


def test_chart_times_are_the_pours_wall_clock_across_a_clock_change():
    change = instant(datetime(2026, 10, 25, 1, tzinfo=UTC))
    line = Line("<b>", np.array([change - HOUR, change - 1, change, change + 30 * HOUR], dtype=float), np.zeros(4), "")
    drawn = plots_json([Chart("key", "Title", "°C", [line])], ZoneInfo("Europe/London"))
    times = np.cumsum(json.loads(drawn)["key"]["lines"][0]["x"])
    assert [f"{datetime.fromtimestamp(time, UTC):%d %H:%M}" for time in times] == [
        "25 01:00",
        "25 01:59",
        "25 01:00",
        "26 07:00",
    ]
    assert "<" not in drawn
