"""Each way of making a seal asks the authority that the settings name, and says what came of it."""

from dataclasses import replace

from compliance.record import verify
from pourwatch._clock import now
from tests.kit import CAST, pour, pour_data
from tests.servers import free_port, run_pourwatch, service
from tests.timestamp_authority import Authority


def test_the_page_says_that_the_authority_was_down_and_offers_another_seal(app, site, clock, browser_of, tmp_path):
    clock.time = now()
    engineer, home = browser_of("admin"), f"/pours/{site.pours.add(pour(), CAST, 'Engineer')}"
    app.state.backend = replace(app.state.backend, timestamp_url=f"http://127.0.0.1:{free_port()}")
    engineer.submit(f"{home}/close", {"reason": "Done"})
    page = engineer.get(f"{home}/record").text
    assert all(words in page for words in ("Check the timestamp.", "The seal has no timestamp.", "Seal it again"))

    with Authority(tmp_path / "authority") as authority:
        app.state.backend = replace(app.state.backend, timestamp_url=authority.url)
        engineer.submit(f"{home}/seal")
    page = engineer.get(f"{home}/record").text
    assert ("It was timestamped" in page, "Check the timestamp." in page) == (True, False)
    assert verify(engineer.get(f"/api/v1{home}/record.zip").content).timestamp.agrees


def test_the_service_and_the_command_take_the_setting(tmp_path):
    with Authority(tmp_path / "authority") as authority, service(tmp_path, timestamp_url=authority.url) as server:
        by_route, by_command, while_down = (server.api.post("/pours", json=pour_data()).json()["id"] for _ in range(3))
        server.api.post(f"/pours/{by_route}/close", json={"reason": "Done"})
        assert verify(server.api.get(f"/pours/{by_route}/record.zip").content).timestamp.agrees
        for pour_id, url, said in [
            (by_command, authority.url, "It was timestamped"),
            (while_down, f"http://127.0.0.1:{free_port()}", "The seal has no timestamp."),
        ]:
            done = run_pourwatch("close", pour_id, "--reason", "Done", data_dir=tmp_path / "site", timestamp_url=url)
            assert (done.returncode, done.stderr, said in done.stdout) == (0, "", True)
