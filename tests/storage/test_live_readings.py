"""The readings in memory, against the store's own."""

import numpy as np
import pytest

from ingest.decoded import Decoded
from pourdata.instants import DAY, LATEST, MINUTE
from pourdata.readings import Channel, Reading, collect
from pourdata.sources import UNRECORDED, Source, SourceKind
from storage.live_readings import LiveReadings, ReadingSpan
from storage.live_readings import _cache as _following
from storage.records import _arrivals as arrivals
from tests.kit import CAST, readings

CHANNELS = tuple(Channel("L1", name) for name in ("core", "face", "air"))
WANTED = ReadingSpan(CHANNELS, CAST, LATEST)


def send(intake, given):
    intake.accept("test", [(b"", Decoded(given))])
    intake.drain()


def contents(found):
    return {channel: (list(series.rows()), series.conflicts) for channel, series in found.items()}


def held(live_readings):
    live_readings.follow({"pour": WANTED})
    return live_readings.held("pour", WANTED, LATEST)


def stored(site):
    return contents({channel: site.readings.read(channel, CAST, LATEST) for channel in CHANNELS})


@pytest.mark.parametrize("seed", range(4))
def test_memory_equals_the_store_and_what_was_given_out_never_changes(site, intake, seed):
    random, live_readings = np.random.default_rng(seed), LiveReadings(site)
    before = held(live_readings)
    for minute in range(70):
        late = int(random.integers(6)) if random.random() < 0.25 else 0
        given = [
            Reading(channel, CAST + (minute - late) * MINUTE, *([None, "open"] if kind == 0 else [float(kind == 1)]))
            for channel in CHANNELS
            if (kind := random.integers(12)) < 11
        ]
        was = contents(before.readings)
        send(intake, given)
        now = held(live_readings)
        assert contents(now.readings) == stored(site)
        assert contents(before.readings) == was
        before = now


def test_after_a_repeat_and_a_new_sample_a_loggers_channels_still_share_their_times(site, intake, clock):
    clock.time += DAY
    live_readings = LiveReadings(site)
    send(intake, readings(core=[1, 2], face=[1, 2], air=[1, 2]))
    held(live_readings)
    send(intake, readings(core=[1, 2, 3], face=[1, 2, 3], air=[1, 2, 3]))
    second = held(live_readings)
    assert contents(second.readings) == stored(site)
    assert np.shares_memory(*(second.readings[channel].times for channel in CHANNELS[:2]))


def test_a_follower_that_has_missed_arrivals_reads_the_store_again(site, intake, clock, monkeypatch):
    monkeypatch.setattr(arrivals, "_LEAST_KEPT", 2)
    live_readings = LiveReadings(site)
    held(live_readings)
    for hour in range(8):
        clock.time += DAY
        send(intake, readings(core={hour: hour}))
    assert len(list(site.arrivals.between(0, 8))) < 8
    assert contents(held(live_readings).readings) == stored(site)


def test_a_file_too_large_to_copy_is_read_from_the_store(site, intake, monkeypatch):
    monkeypatch.setattr(arrivals, "_MOST_COPIED", 2)
    live_readings = LiveReadings(site)
    held(live_readings)
    intake.accept_batch(collect(readings(core=[1, 2, 3])), UNRECORDED)
    intake.drain()
    assert held(live_readings).readings[CHANNELS[0]].values.tolist() == [1, 2, 3]


def test_what_something_else_wrote_to_the_store_is_found_by_counting(site, monkeypatch):
    monkeypatch.setattr(_following, "_CHECK_SECONDS", 0)
    live_readings = LiveReadings(site)
    held(live_readings)
    site.readings.write(collect(readings(face=[5])))
    live_readings.check()
    assert held(live_readings).readings[CHANNELS[1]].values.tolist() == [5]


def test_sources_reach_memory_while_their_readings_still_wait_in_the_journal(site, intake):
    live_readings, person = LiveReadings(site), Source(SourceKind.API, "A")
    held(live_readings)
    for source, values in ((None, [1, 2]), (person, [5]), (None, [1, 2, 3])):
        intake.accept("mqtt", [(b"", Decoded(readings(core=values)))], source)
        for _ in range(2):
            intake.tell_of_waiting()
    waiting = held(live_readings).readings[CHANNELS[0]]
    intake.drain()
    wanted = [("logger/mqtt", [1]), ("api/A", [5]), ("ahead/logger/mqtt", [2, 3])]
    for series in (waiting, site.readings.read(CHANNELS[0], CAST, LATEST)):
        assert [(part.source.text, part.values.tolist()) for part in series.by_source] == wanted


def test_an_arrival_from_before_sources_were_kept_is_unrecorded():
    packed = b'[["L1", "core", 1, [], []]]\n' + np.array([CAST], "<i8").tobytes() + np.array([20], "<f8").tobytes()
    (series,) = arrivals.Arrival(1, packed).readings().values()
    assert (series.source, list(series.rows())) == (UNRECORDED, [(CAST, 20, "")])
