"""A seal's files give back each source's series, as the store held it."""

from hypothesis import given
from hypothesis import strategies as st

from compliance.record._readings_csv import readings_csv, series_from
from compliance.record._sources_csv import others_csv, sources_csv, with_sources
from compliance.verdict import CURRENT_EDITION
from pourdata.readings import Channel, Reading, collect, joined
from pourdata.sources import UNRECORDED, Source, SourceKind
from tests.kit import at, pour, sensor

CHANNEL, POUR = Channel("L1", "=core"), pour({"peak_c": 70}, [sensor("=core", "core")])
SOURCES = [UNRECORDED, Source(SourceKind.LOGGER, "mqtt", is_ahead=True), Source(SourceKind.API, '="a,b"')]
SOURCES += [Source(SourceKind.LOGGER, "mqtt"), Source(SourceKind.UPLOAD, "A", "ab" * 32, at(9))]
VALUES = [(20.0, ""), (20.5, ""), (85.0, ""), (999.0, ""), (None, "open"), (21.0, "held"), (22.0, "hand_held")]
rows = st.lists(st.tuples(st.integers(-1, 6), st.sampled_from(VALUES)), min_size=1)


def contents(readings):
    return [(part.source, list(part.rows()), part.conflicts) for part in readings[CHANNEL].by_source]


@given(st.lists(st.tuples(st.sampled_from(SOURCES), rows), min_size=1, max_size=6))
def test_nothing_is_lost(sent):
    stored = joined(
        collect((Reading(CHANNEL, at(hour), *value) for hour, value in own), source) for source, own in sent
    )
    standing = series_from(readings_csv(POUR, stored, CURRENT_EDITION), "")
    assert contents(with_sources(standing, sources_csv(stored), others_csv(stored))) == contents(stored)
