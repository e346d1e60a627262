"""The readings in memory, against the store's own."""

import numpy as np
import pytest

from ingest._decoded import Decoded
from storage import _following
from storage._following import Following, Wanted
from storage._instants import DAY, LATEST, MINUTE
from storage._reading import Channel, Reading, collect
from storage._records import arrivals
from tests.kit import CAST, readings

CHANNELS = tuple(Channel("L1", name) for name in ("core", "face", "air"))
WANTED = Wanted(CHANNELS, CAST, LATEST)


def send(intake, given):
    intake.accept("test", [(b"", Decoded(given))])
    intake.drain()


def contents(found):
    return {channel: (list(series.rows()), series.conflicts) for channel, series in found.items()}


def held(following):
    following.follow({"pour": WANTED})
    return following.held("pour", WANTED, LATEST)


def stored(site):
    return contents({channel: site.readings.read(channel, CAST, LATEST) for channel in CHANNELS})


@pytest.mark.parametrize("seed", range(4))
def test_memory_equals_the_store_and_what_was_given_out_never_changes(site, intake, seed):
    random, following = np.random.default_rng(seed), Following(site)
    before = held(following)
    for minute in range(70):
        late = int(random.integers(6)) if random.random() < 0.25 else 0
        given = [
            Reading(channel, CAST + (minute - late) * MINUTE, *([None, "open"] if kind == 0 else [float(kind == 1)]))
            for channel in CHANNELS
            if (kind := random.integers(12)) < 11
        ]
        was = contents(before.readings)
        send(intake, given)
        now = held(following)
        assert contents(now.readings) == stored(site)
        assert contents(before.readings) == was
        before = now


def test_after_a_repeat_and_a_new_sample_a_loggers_channels_still_share_their_times(site, intake):
    following = Following(site)
    send(intake, readings(core=[1, 2], face=[1, 2], air=[1, 2]))
    held(following)
    send(intake, readings(core=[1, 2, 3], face=[1, 2, 3], air=[1, 2, 3]))
    second = held(following)
    assert contents(second.readings) == stored(site)
    assert np.shares_memory(*(second.readings[channel].times for channel in CHANNELS[:2]))


def test_a_follower_that_has_missed_arrivals_reads_the_store_again(site, intake, clock, monkeypatch):
    monkeypatch.setattr(arrivals, "_LEAST_KEPT", 2)
    following = Following(site)
    held(following)
    for hour in range(8):
        clock.time += DAY
        send(intake, readings(core={hour: hour}))
    assert len(list(site.arrivals.between(0, 8))) < 8
    assert contents(held(following).readings) == stored(site)


def test_a_file_too_large_to_copy_is_read_from_the_store(site, intake, monkeypatch):
    monkeypatch.setattr(arrivals, "_MOST_COPIED", 2)
    following = Following(site)
    held(following)
    intake.accept_batch(collect(readings(core=[1, 2, 3])))
    intake.drain()
    assert held(following).readings[CHANNELS[0]].values.tolist() == [1, 2, 3]


def test_what_something_else_wrote_to_the_store_is_found_by_counting(site, monkeypatch):
    monkeypatch.setattr(_following, "_CHECK_SECONDS", 0)
    following = Following(site)
    held(following)
    site.readings.write(collect(readings(face=[5])))
    following.check()
    assert held(following).readings[CHANNELS[1]].values.tolist() == [5]
