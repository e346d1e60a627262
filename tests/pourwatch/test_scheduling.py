"""The scheduler drives the threads, and its loss is noticed. tests/faults/test_scheduler.py steps its clock."""

import logging
import threading
import time
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta

import pytest
from apscheduler.schedulers.base import BaseScheduler

from pourwatch._service import Service, _scheduler
from pourwatch._service._job_thread import Job, JobThread
from pourwatch._service._part import start
from pourwatch._service._scheduler import Scheduler
from pourwatch._settings import Settings
from tests import servers
from tests.kit import eventually


@pytest.fixture
def running():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def scheduler(running):
    scheduler = Scheduler()
    start(running, scheduler)
    return scheduler


def test_a_thread_has_no_period_but_the_schedulers(running, scheduler):
    alone, scheduled = [], []
    start(running, JobThread(Job("Alone", lambda: alone.append(1))))
    scheduler.run(running, JobThread(Job("Scheduled", lambda: scheduled.append(1))), 0.05)
    eventually(lambda: len(scheduled) > 25)
    assert alone == [1]


def test_it_logs_no_run_and_asks_for_no_zone(running, monkeypatch, caplog):
    for module in ("apscheduler.schedulers.base", "apscheduler.triggers.interval"):
        monkeypatch.setattr(f"{module}.get_localzone", lambda: pytest.fail("the machine's zone was asked for"))
    caplog.set_level(logging.INFO)
    scheduler, runs = Scheduler(), []
    start(running, scheduler)
    scheduler.every(0.01, lambda: runs.append(1))
    eventually(lambda: len(runs) > 3)
    running.close()
    assert caplog.records == []


def test_a_failing_job_is_retried_at_its_own_pace(running, scheduler):
    tries = {"often woken": [], "seldom woken": []}

    def failing(name):
        def fail():
            tries[name].append(time.monotonic())
            raise OSError

        return JobThread(Job(name, fail), retry_seconds=0.2)

    scheduler.run(running, failing("often woken"), 0.01)
    scheduler.run(running, failing("seldom woken"), 3600)
    eventually(lambda: min(map(len, tries.values())) >= 3)
    assert all(times[2] - times[0] >= 0.4 for times in tries.values())


@pytest.mark.parametrize(("wake", "runs_in_all"), [(JobThread.wake, 2), (JobThread.wake_if_idle, 1)])
def test_during_a_run_only_new_work_causes_another(running, wake, runs_in_all):
    runs, may_finish = [], threading.Event()
    thread = JobThread(Job("Slow", lambda: (runs.append(1), may_finish.wait())))
    start(running, thread)
    eventually(lambda: runs)
    wake(thread)
    may_finish.set()
    eventually(lambda: len(runs) >= runs_in_all)
    time.sleep(0.1)
    assert len(runs) == runs_in_all


def test_a_step_back_shorter_than_the_period_does_not_put_a_job_off():
    class Idle(BaseScheduler):
        shutdown = wakeup = lambda _: None

    store, noon = _scheduler._ClockProofJobStore(), datetime(2026, 6, 1, 12, tzinfo=UTC)
    idle = Idle(timezone=UTC, jobstores={"default": store})
    idle.start()
    daily = idle.add_job(print, "interval", days=1, next_run_time=noon + timedelta(minutes=1))
    assert store.get_due_jobs(noon) == []
    assert store.get_due_jobs(noon - timedelta(hours=2)) == [daily]


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
@pytest.mark.parametrize("fault", ["dies", "stalls"])
def test_a_lost_scheduler_fails_the_health_and_withholds_the_heartbeat(tmp_path, monkeypatch, caplog, fault):
    is_over = threading.Event()
    monkeypatch.setattr(_scheduler, "_STALLED_SECONDS", 2)
    for name, value in servers.environment().items():
        monkeypatch.setenv(name, value)
    with servers.outside_monitor() as (url, beats):
        with Service(Settings(data_dir=tmp_path, heartbeat_url=url, heartbeat_seconds=0.05)) as service:
            eventually(lambda: len(beats) > 2 and all(service.health().values()))
            if fault == "stalls":
                service._scheduler.every(0.01, is_over.wait)
            else:
                monkeypatch.setattr(BaseScheduler, "_process_jobs", lambda _: 1 / 0)
            eventually(lambda: not service.health()["journal"])
            heard, (heartbeat,) = len(beats), service._heartbeats
            heartbeat.wake()
            eventually(lambda: "it is withheld" in caplog.text)
            working = {"records": True, "readings": True, "journal": False, "evaluation": False, "alerts": False}
            assert (service.health(), len(beats)) == (working, heard)
        # The service has stopped, though its scheduler is still stuck.
        is_over.set()
    assert "The scheduler has stopped" in caplog.text
