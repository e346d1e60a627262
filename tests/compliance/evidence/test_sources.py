"""No source can hide what another shows. The series are simulated, and simple enough to work out by eye."""

import pytest

from compliance.verdict import EDITIONS, evaluate
from pourdata.instants import SECOND
from pourdata.readings import Channel, collect, joined
from pourdata.sources import UNRECORDED, Source, SourceKind, source_from
from tests.kit import CORE, FACE, at, pour, readings, sensor

LOGGER, API, HAND = Source(SourceKind.LOGGER, "mqtt"), Source(SourceKind.API, "A"), Source(SourceKind.HAND, "A")
UPLOAD, LATER_UPLOAD = (Source(SourceKind.UPLOAD, "A", digit * 64, at(99) + int(digit)) for digit in "12")
AHEAD = LOGGER._replace(is_ahead=True)
PEAK, DIFFERENTIAL = {"peak_c": 70}, {"differential_c": 20, "surface_correction": "none"}
HOT = [20, 28, 36, 44, 52, 60, 68, 73, 69, 66, 63, 60]
MILD = [20 + 2 * hour for hour in range(18)]
PAIRS = [(true, false) for true in (LOGGER, UNRECORDED, UPLOAD) for false in (API, HAND, LATER_UPLOAD)]
PAIRS += [(API, API._replace(name="0")), (LATER_UPLOAD, UPLOAD), (API, LOGGER)]
each_pair = pytest.mark.parametrize(("true", "false"), PAIRS, ids=lambda source: source.text[:12])


def evaluated(the_pour, sent, edition=2, **when):
    by_hand = [reading._replace(flag="hand_held") for reading in sent.get(HAND, [])]
    batches = (collect(by_hand if source == HAND else given, source) for source, given in sent.items())
    return evaluate(the_pour, joined(batches), EDITIONS[edition], **when)


def beside(given, value):
    return [r._replace(time=r.time + side * SECOND, value=value) for r in given for side in (-2, 2)]


def outcome(evaluation, rule):
    return evaluation.result.rules[rule].verdict, pytest.approx(evaluation.result.rules[rule].worst)


@pytest.mark.parametrize("source", [UNRECORDED, LOGGER, AHEAD, UPLOAD, Source(SourceKind.API, 'a/b %2F,="\\ é\n')])
def test_a_source_reads_back_from_its_text(source):
    assert source_from(source.text) == source


@each_pair
def test_lower_values_either_side_do_not_make_a_spike(true, false):
    sent = {true: readings(core=HOT), false: beside(readings(core={7: 73}), 60)}
    evaluation = evaluated(pour(PEAK, [CORE]), sent)
    assert (outcome(evaluation, "peak"), evaluation.result.flagged) == (("non_compliant", 73), [])


def test_the_first_edition_still_screens_them_together():
    sent = {LOGGER: readings(core=HOT), API: beside(readings(core={7: 73}), 60)}
    assert outcome(evaluated(pour(PEAK, [CORE]), sent, edition=1), "peak") == ("compliant", 69)


@each_pair
@pytest.mark.parametrize("value", [60, None])
def test_a_value_that_came_first_for_the_same_time_does_not_displace_a_breach(true, false, value):
    sent = {false: readings(core={7: value}), true: readings(core=HOT)}
    assert outcome(evaluated(pour(PEAK, [CORE]), sent), "peak") == ("non_compliant", 73)


@each_pair
def test_the_true_value_sent_first_as_a_spike_does_not_take_its_place(true, false):
    peak = readings(core={7: 73})
    sent = {false: peak + beside(peak, 60), true: readings(core=HOT)}
    assert outcome(evaluated(pour(PEAK, [CORE]), sent), "peak") == ("non_compliant", 73)


@pytest.mark.parametrize("again", [API, UPLOAD, Source(SourceKind.LOGGER, "serial L1")])
@pytest.mark.parametrize("repeated", [slice(None), slice(5, 6), slice(5, None)])
def test_a_repeat_by_another_source_changes_nothing_even_of_a_spike(again, repeated):
    given, watched = readings(core=[*MILD[:5], 85, *MILD[6:]]), pour(PEAK, [CORE])
    once = evaluated(watched, {UNRECORDED: given}).result
    assert (once.verdict, [run.flag for run in once.flagged]) == ("not_demonstrated", ["spike"])
    assert evaluated(watched, {UNRECORDED: given, again: given[repeated]}).result == once


@each_pair
def test_values_between_a_loggers_do_not_lower_a_differential(true, false):
    """The face is read on the half hour. At 4.5 h the core is 56 and the face 35, and only then over 20 apart."""
    core = readings(core=[20, 29, 38, 47, 56, 56, 56])
    face = readings(start=0.5, face=[22, 28, 33, 37, 35, 41])
    sent = {true: core + face, false: beside(readings(core={4.5: 0}), 53)}
    assert outcome(evaluated(pour(DIFFERENTIAL), sent), "differential") == ("non_compliant", 21)


def test_nor_where_the_core_and_the_face_came_in_two_files():
    first = UPLOAD._replace(sha256="0" * 64, uploaded_at=0)
    sent = {
        UPLOAD: readings(core=[20, 29, 38, 47, 56, 56, 56]),
        LATER_UPLOAD: readings(start=0.5, face=[22, 28, 33, 37, 35, 41]),
        first: readings(core={4.5: 53}, face={4: 38, 4.5: 38, 5: 38}),
    }
    assert outcome(evaluated(pour(DIFFERENTIAL), sent), "differential") == ("non_compliant", 21)


def test_a_reading_by_hand_still_shows_a_breach_and_still_fills_a_gap():
    logged, watched = readings(core=[*MILD[:5], ..., *MILD[6:]]), pour(PEAK, [CORE])
    verdicts = [
        evaluated(watched, {LOGGER: logged, HAND: readings(core=by_hand)}).result.verdict
        for by_hand in ({}, {5: 30}, {5: 30, 9: 75})
    ]
    assert verdicts == ["not_demonstrated", "compliant", "non_compliant"]


@pytest.mark.parametrize("true", [LOGGER, UNRECORDED, UPLOAD])
@pytest.mark.parametrize("false", [API, HAND, LATER_UPLOAD])
@pytest.mark.parametrize("values", [[40] * 170, [30 - step / 4 for step in range(170)], [25] * 80 + [55] * 90])
def test_what_a_person_adds_is_no_part_of_the_probes_history(true, false, values):
    own = readings(core=MILD, face=[value - hour for hour, value in enumerate(MILD)])
    evaluation = evaluated(pour(PEAK), {true: own, false: readings(every=0.1, start=0.05, core=values)})
    history = evaluation.screened[Channel("L1", "core")].of_the_probe.curve(at(99))
    assert (history.values.tolist(), evaluation.result.sensor_health) == (MILD, [])


def test_successive_uploads_are_one_history():
    stuck = readings(core=[20 + 2 * min(hour, 10) for hour in range(18)])
    evaluation = evaluated(pour(PEAK, [CORE]), {UPLOAD: stuck[:14], LATER_UPLOAD: stuck[12:], API: beside(stuck, 30)})
    assert [doubt.kind for doubt in evaluation.result.sensor_health] == ["stuck"]


def test_a_low_value_after_the_loggers_last_does_not_show_that_the_pour_has_cooled():
    core = [20 + 40 * min(hour / 24, 1 - (hour - 24) / 200) for hour in range(73)]
    sent = {LOGGER: readings(core=core), API: readings(core={72.01: 20})}
    assert not evaluated(pour(PEAK, [CORE]), sent).result.complete
    assert evaluated(pour(PEAK, [CORE]), sent | {API: readings(core={73: 35, 74: 20})}).result.complete


def test_a_person_cannot_lower_a_thermocouple_through_its_cold_junction():
    """Type K gives 2.851 mV at 70 °C and 0.798 at 20 (NIST ITS-90), so 2.2 mV over a junction at 20 is above 73."""
    wired = sensor("core", "core", thermocouple={"type": "K", "cold_junction_channel": "cj"})
    millivolts = readings(core=[0, 0.4, 0.8, 1.2, 1.6, 2.0, 2.2, 2.0])
    sent = {LOGGER: millivolts + readings(start=-0.5, cj=[20] * 9), API: readings(cj=[10] * 8)}
    assert evaluated(pour(PEAK, [wired]), sent).result.rules["peak"].worst > 73


@pytest.mark.parametrize(
    "doubted", [readings(core={5: 75}), [r._replace(flag="held") for r in readings(core={5.5: 75})]]
)
def test_a_loggers_conflict_or_held_value_still_withholds_a_pass(doubted):
    core = readings(core=[40, 46, 52, 58, 64, 68, 68.5, 67])
    sent = {LOGGER: core + doubted, API: [beside(doubted, 50)[0], doubted[0]._replace(value=50, flag="")]}
    judgement = evaluated(pour(PEAK, [CORE, FACE]), sent).judgements["peak"]
    assert (judgement.result.verdict, bool(judgement.withheld_for)) == ("not_demonstrated", True)


@pytest.mark.parametrize("seconds", [0, 2])
def test_readings_stamped_ahead_neither_displace_nor_discredit(seconds):
    misdated = [r._replace(time=r.time + seconds * SECOND) for r in readings(core=[30] * 12)]
    result = evaluated(pour(PEAK, [CORE]), {AHEAD: misdated, LOGGER: readings(core=HOT)}).result
    assert (result.verdict, result.rules["peak"].worst, result.conflicts) == ("non_compliant", 73, [])
    assert {run.flag for run in result.flagged} <= {"ahead"}


def test_readings_stamped_ahead_can_show_a_breach_but_not_compliance():
    verdicts = [evaluated(pour(PEAK, [CORE]), {AHEAD: readings(core=core)}).result.verdict for core in (MILD, HOT)]
    assert verdicts == ["not_demonstrated", "non_compliant"]


@pytest.mark.parametrize(("again", "verdict"), [(UPLOAD, "not_demonstrated"), (LOGGER, "compliant")])
def test_a_misdated_reading_stays_so_in_a_file_but_a_logger_may_measure_the_same_value(again, verdict):
    sent = dict.fromkeys((AHEAD, again), readings(core=MILD))
    assert evaluated(pour(PEAK, [CORE]), sent).result.verdict == verdict
