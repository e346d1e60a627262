"""The scheduler in a process whose clock really steps, beside APScheduler as it comes."""

import subprocess
import sys
import time

import pytest

from tests.faults.clocks import Clock, build_library
from tests.kit import CORE, ROOT, eventually, pour_data
from tests.servers import environment, outside_monitor, service

IN_1970 = 60 - int(time.time())
STEPS = {"back": (0, -7200), "ahead": (0, 7200), "from 1970": (IN_1970, 0), "to 1970": (0, IN_1970)}


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return build_library(tmp_path_factory.mktemp("clock"))


@pytest.fixture
def after_step(tmp_path, library):
    def run(scheduler, step, when, patience_seconds):
        clock, (before, after) = Clock(tmp_path / "offset", library), STEPS[step]
        clock.set_ahead(before)
        command = [sys.executable, "-m", "tests.faults.paced_jobs", scheduler, when, str(after), str(patience_seconds)]
        env = environment() | clock.environment
        done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, timeout=120)
        return done.stdout.strip(), done.stderr

    return run


@pytest.mark.parametrize("when", ["waiting", "in_a_pass"])
@pytest.mark.parametrize("step", STEPS)
def test_jobs_keep_running_through_a_step(after_step, step, when):
    assert after_step("ours", step, when, patience_seconds=30) == ("running", "")


@pytest.mark.parametrize("when", ["waiting", "in_a_pass"])
@pytest.mark.parametrize("step", ["back", "from 1970"])
def test_the_stock_scheduler_stalls(after_step, step, when):
    """If this fails, either the clock no longer steps, or APScheduler no longer needs the subclasses."""
    assert after_step("stock", step, when, patience_seconds=1.5) == ("stalled", "")


def test_a_service_that_starts_in_1970_alerts_once_its_clock_is_set(tmp_path, library, webhook, monkeypatch):
    clock = Clock(tmp_path / "offset", library)
    clock.set_ahead(IN_1970)
    for name, value in clock.environment.items():
        monkeypatch.setenv(name, value)
    with (
        outside_monitor() as (url, beats),
        service(tmp_path, notify=webhook.url, heartbeat_url=url, heartbeat_seconds=0.1) as server,
    ):
        eventually(lambda: beats and "1970" in server.health().headers["Date"])
        clock.set_ahead(0)
        heard, now = len(beats), time.time()
        cast_at = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(now - 600))
        server.api.post("/pours", json=pour_data({"peak_c": 70}, [CORE], cast_at=cast_at)).raise_for_status()
        server.api.post("/loggers/L1/readings", json=[{"time": now - n, "values": {"core": 72}} for n in (0, 60)])
        eventually(lambda: "BREACH: Wall T, peak temperature" in webhook.titles and len(beats) > heard + 5)
        assert server.health().status_code == 200
    assert (server.process.returncode, "Traceback" in server.log.read_text()) == (0, False)
