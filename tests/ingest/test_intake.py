import threading
import time
from contextlib import closing

import httpx
import pytest

from ingest.decoded import Decoded
from pourdata.errors import StoreUnavailableError
from pourdata.instants import LATEST
from pourdata.readings import Channel, Reading, collect
from pourdata.sources import UNRECORDED
from storage.journal import _MIGRATIONS, Journal
from storage.sqlite import DurableFile
from storage.stores import InfluxStore
from tests import servers
from tests.kit import CAST, at, pour, readings

CORE = Channel("L1", "core")


def stored(site):
    return site.readings.read(CORE, 0, LATEST).values.tolist()


def test_readings_wait_in_the_journal_while_the_store_is_away(site, intake):
    embedded, site.readings = site.readings, InfluxStore(f"http://127.0.0.1:{servers.free_port()}/x")
    intake.accept("test", [(b"", Decoded(readings(core=[1, 2])))])
    with pytest.raises(StoreUnavailableError):
        intake.drain()
    site.readings = embedded
    intake.drain()
    assert (stored(site), site.journal.backlog()) == ([1, 2], (0, 0))


def test_readings_that_the_store_refuses_are_held_and_do_not_block_others(site, intake, influxdb):
    httpx.post(f"{influxdb.url}/query", params={"q": "CREATE DATABASE hourly WITH DURATION 1h"}).raise_for_status()
    site.readings = InfluxStore(f"{influxdb.url}/hourly")
    for reading in (Reading(CORE, 10**15, 1.0), Reading(CORE, time.time_ns() // 1000, 2.0)):
        intake.accept("test", [(b"", Decoded([reading]))])
    intake.drain()
    assert (stored(site), site.journal.backlog()) == ([2], (0, 1))
    site.readings = InfluxStore(f"{influxdb.url}/lasting")
    site.journal.release_held()
    intake.drain()
    assert stored(site) == [1]


def test_a_full_journal_never_counts_as_accepted(site, intake):
    with site.journal._file.transaction() as db:
        db.execute("PRAGMA max_page_count = 1")
    stopping = threading.Event()
    stopping.set()
    assert not intake.accept_patiently("test", lambda: [(b"", Decoded(readings(core=range(5000))))], stopping)
    assert site.journal.backlog() == (0, 0)


def test_only_the_pours_of_a_logger_are_marked_for_evaluation(site, intake):
    ours, other = site.pours.add(pour(), 0), site.pours.add(pour(sensors=[]), 0)
    for pour_id in (ours, other):
        record = site.pours.get(pour_id)
        with site.alerts.book(pour_id) as book:
            book.mark_evaluated(record, {}, 0)
    intake.accept("test", [(b"", Decoded(readings(core=[1])))])
    intake.drain()
    assert site.pours.changed_ids() == [ours]


def test_a_file_keeps_its_flags_conflicts_and_place_in_the_queue(site, intake, clock):
    clock.time = at(2)
    intake.accept("test", [(b"", Decoded(readings(core=[1])))], UNRECORDED)
    batch = collect([*readings(core=[2, 3, 4]), *readings(core={1: 9}), Reading(CORE, CAST + 7, None, "open")])
    intake.accept_batch(batch, UNRECORDED)
    intake.drain()
    series = site.readings.read(CORE, 0, LATEST)
    assert [row[1:] for row in series.rows()] == [(1, ""), (None, "open"), (3, ""), (4, "")]
    assert series.conflicts == ((CAST, 2), (at(1), 9))


def test_a_file_that_does_not_fit_in_the_journal_leaves_none_of_itself(site, intake):
    with site.journal._file.transaction() as db:
        db.execute("PRAGMA max_page_count = 20")
    with pytest.raises(StoreUnavailableError, match="full"):
        intake.accept_batch(collect(readings(core=[1], face=range(50_000))), UNRECORDED)
    assert site.journal.backlog() == (0, 0)


def test_a_journal_of_the_first_format_gives_up_its_readings(tmp_path):
    with closing(old := DurableFile(tmp_path / "j", _MIGRATIONS[:1])), old.transaction() as db:
        db.execute("""INSERT INTO entries (readings) VALUES ('[["L1", "core", 5, 20.5, ""]]')""")
    with closing(Journal(tmp_path / "j")) as journal:
        assert [entry.readings for entry in journal.oldest(9)] == [[Reading(CORE, 5, 20.5)]]


@pytest.mark.parametrize(
    ("hours", "is_ahead"),
    [([8], True), ([10, 8], False), ([10, 8, 9.5], False), ([9, 7, 9.5], True), ([999, -20, 8], True), ([-4e5], False)],
)
def test_a_logger_is_not_blamed_while_our_own_clock_is_set_back_or_unset(site, intake, clock, hours, is_ahead):
    for hour in hours:
        clock.time = at(hour)
        intake.drain()
    intake.accept("test", [(b"", Decoded(readings(core={10: 20})))])
    intake.drain()
    assert site.readings.read(CORE, 0, LATEST).source.is_ahead == is_ahead
