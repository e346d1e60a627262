"""Alerts while the reading store is down, and between processes that each have a journal."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager

import pytest
from pydantic import SecretStr

from compliance.monitoring import EvaluationQueue
from compliance.record import close_and_seal
from ingest.decoded import Decoded
from ingest.intake import Intake
from pourdata.errors import StoreUnavailableError
from pourdata.instants import LATEST, MINUTE
from pourdata.readings import Channel
from pourdata.trail import Act
from pourwatch._opening import open_site
from pourwatch._settings import Settings
from storage.stores import InfluxStore
from tests import servers
from tests.kit import CORE, at, pour, readings

PEAK = {"peak_c": 70}


@contextmanager
def store_down(site):
    working, site.readings = site.readings, InfluxStore(f"http://127.0.0.1:{servers.free_port()}/x")
    yield
    site.readings = working


def give(intake, clock, *, stored=True, **given):
    sent = readings(**given)
    clock.time = max(clock.time, *(one.time for one in sent))
    intake.accept("test", [(b"", Decoded(sent))])
    for _ in range(2):
        intake.drain() if stored else intake.tell_of_waiting()


def alerts(site, pour_id):
    return [(alert.level, alert.outcome) for alert in site.alerts.of_pour(pour_id)]


@pytest.fixture
def two_sites(tmp_path, postgresql, influxdb):
    """Two processes' views of one site."""
    database = postgresql.new_database()
    shared = {"database_url": SecretStr(database), "influx_url": SecretStr(f"{influxdb.url}/{database[-13:]}")}
    with ExitStack() as opened, ThreadPoolExecutor() as pool:
        sites = pool.map(lambda name: open_site(Settings.model_construct(data_dir=tmp_path / name, **shared)), "ab")
        yield [opened.enter_context(closing(site)) for site in sites]


@pytest.mark.parametrize("restarts", [False, True])
def test_a_breach_is_alerted_from_the_journal_and_only_once(site, intake, clock, restarts):
    pour_id, queue = site.pours.add(pour(PEAK, [CORE]), clock()), EvaluationQueue(site, clock)
    give(intake, clock, core=[60, 62, 64])
    queue.evaluate_changed()
    with store_down(site):
        if restarts:
            queue, intake = EvaluationQueue(site, clock), Intake(site, clock)
        for hour, value in ((3, 71), (4, 72), (5, 73)):
            give(intake, clock, stored=False, core={hour: value})
            queue.evaluate_changed()
        with pytest.raises(StoreUnavailableError):
            intake.drain()
        assert alerts(site, pour_id) == [("breach", None)]
    # The store is back, but has yet to be given those readings.
    EvaluationQueue(site, clock).evaluate_live()
    assert alerts(site, pour_id) == [("breach", None)]
    intake.drain()
    intake.tell_of_waiting()
    queue.evaluator.live_readings.check()
    queue.evaluate_live()
    assert (alerts(site, pour_id), len(site.outbox.waiting())) == ([("breach", None)], 1)
    assert site.pours.get(pour_id).summary["verdict"] == "non_compliant"
    assert (list(site.arrivals.waiting()), site.journal.backlog()) == ([], (0, 0))


def test_without_the_history_nothing_is_withdrawn_repeated_or_passed(site, intake, clock):
    breached, sound = (site.pours.add(pour({"peak_c": limit}, [CORE]), clock()) for limit in (70, 90))
    give(intake, clock, core=[69, 71, 72])
    EvaluationQueue(site, clock).evaluate_changed()
    before = site.pours.get(sound)
    with store_down(site):
        give(intake, clock, stored=False, core={3: 73, 4: 74})
        EvaluationQueue(site, clock).evaluate_live()
    assert (alerts(site, breached), alerts(site, sound)) == ([("breach", None)], [])
    assert site.pours.get(sound).evaluated_at == before.evaluated_at


def test_an_evaluation_of_older_readings_does_not_undo_a_newer_one(site, intake, clock):
    pour_id, slow = site.pours.add(pour(PEAK, [CORE]), clock()), EvaluationQueue(site, clock).evaluator
    give(intake, clock, core=[60, 62, 64])
    others = slow.prepare([record := site.pours.get(pour_id)])
    give(intake, clock, core={3: 71, 4: 72})
    EvaluationQueue(site, clock).evaluate_changed()
    slow.evaluate(record, others)
    assert (alerts(site, pour_id), site.pours.get(pour_id).summary["verdict"]) == ([("breach", None)], "non_compliant")


@pytest.mark.parametrize("how", ["sealing", "waiting"])
def test_what_a_lost_machine_had_told_of_is_stored_by_another(two_sites, clock, how):
    lost, left = two_sites
    pour_id, intake = left.pours.add(pour(PEAK, [CORE]), clock()), Intake(left, clock)
    give(Intake(lost, clock), clock, stored=False, core=[69, 71, 72])
    intake.rescue()
    assert left.readings.count(Channel("L1", "core"), 0, LATEST) == (0, 0)
    if how == "sealing":
        intake.drain_everywhere()
        assert close_and_seal(left, pour_id, "Done", Act("A test", at(2))).summary["verdict"] == "non_compliant"
    else:
        clock.time += 2 * MINUTE
        intake.rescue()
    assert left.readings.read(Channel("L1", "core"), 0, LATEST).values.tolist() == [69, 71, 72]
    assert list(left.arrivals.waiting()) == []


def test_two_processes_that_store_different_values_at_once_lose_neither(two_sites, clock):
    intakes = [Intake(site, clock) for site in two_sites]
    with ThreadPoolExecutor() as pool:
        for hour in range(8):
            for value, intake in enumerate(intakes):
                intake.accept("test", [(b"", Decoded(readings(core={hour: value})))])
            list(pool.map(Intake.drain, intakes))
    series = two_sites[0].readings.read(Channel("L1", "core"), 0, LATEST)
    assert [value + other for value, (_, other) in zip(series.values, series.conflicts, strict=True)] == [1] * 8


def test_a_message_set_aside_by_one_process_is_listed_by_another(two_sites, clock):
    intake = Intake(two_sites[0], clock)
    intake.accept("mqtt", [(b"x" * 3000, Decoded(problems=["not \0 JSON"], topic="a/b"))])
    intake.list_set_aside()
    (one,) = two_sites[1].unread.latest(9, except_in=two_sites[1].journal.name)
    assert (one.source, one.reason, one.message) == ("mqtt a/b", "not \\0 JSON", b"x" * 2000)
