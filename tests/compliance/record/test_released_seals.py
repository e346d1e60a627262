"""The released rules, pinned by records that they sealed. The readings are simulated: see tests/fixtures/README.md."""

import json
import tomllib
import zipfile
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from compliance.evidence import _places as _evidence
from compliance.evidence import _screening
from compliance.record import verify
from compliance.record._readings_csv import series_from
from compliance.verdict import _evaluation
from pourdata.instants import instant
from pourdata.pours import parse_pour
from tests.kit import ROOT

FOLDER = ROOT / "tests" / "fixtures" / "edition-1"
SEALS = sorted(path.stem for path in FOLDER.glob("*.zip"))
each_seal = pytest.mark.parametrize("seal", SEALS)

WORDS = {"title", "stated_limit", "clause", "working", "reasons", "completion", "message", "advice"}
WORDS |= {"assumptions", "warnings"}
"""The keys of verdict.json that hold sentences. All else is a fact."""
DOUBTS = {"stuck", "unchanging", "clipped", "reversed", "cold_core", "uncovered", "disagreeing", "wrong_clock"}
OUTCOMES = {"verdict", "worst", "complete", "factor"}
TOLERANCE = 1e-4
ABSENT = "<absent>"


def files_of(seal):
    with zipfile.ZipFile(FOLDER / f"{seal}.zip") as packed:
        return {name: packed.read(name).decode() for name in packed.namelist() if not name.endswith((".pdf", ".sig"))}


def as_sealed(seal):
    return json.loads(files_of(seal)["verdict.json"])


def judged_again(seal):
    """As `verify` does it."""
    files = files_of(seal)
    manifest = json.loads(files["manifest.json"])
    sealed_at, closed_at = (instant(datetime.fromisoformat(manifest[key])) for key in ("sealed_at", "closed_at"))
    pour = parse_pour(tomllib.loads(files["pour.toml"]))
    readings = series_from(files["readings.csv"], files["conflicts.csv"])
    return _evaluation.evaluate(pour, readings, now=sealed_at, closed_at=closed_at).result.model_dump(mode="json")


def differences(sealed, again, path=()):
    """The path and both values of each thing that differs. A key that was added since the seal is no difference."""
    if isinstance(sealed, dict) and isinstance(again, dict):
        is_by_name = path in (("rules",), ("restraint",))
        for key in sealed | again if is_by_name else sealed:
            yield from differences(sealed.get(key, ABSENT), again.get(key, ABSENT), (*path, key))
    elif isinstance(sealed, list) and isinstance(again, list) and len(sealed) == len(again):
        for index, pair in enumerate(zip(sealed, again, strict=True)):
            yield from differences(*pair, (*path, index))
    elif again != (pytest.approx(sealed, abs=TOLERANCE) if isinstance(sealed, float) else sealed):
        yield path, sealed, again


def changed_facts(seal):
    return [change for change in differences(as_sealed(seal), judged_again(seal)) if WORDS.isdisjoint(change[0])]


def changed_words(seal):
    return [change for change in differences(as_sealed(seal), judged_again(seal)) if not WORDS.isdisjoint(change[0])]


@each_seal
def test_it_verifies(seal):
    verification = verify((FOLDER / f"{seal}.zip").read_bytes())
    assert (verification.problems, verification.intact, verification.agrees) == ([], True, True)


@each_seal
def test_its_readings_give_every_sealed_fact(seal):
    assert changed_facts(seal) == []


@each_seal
def test_its_readings_give_every_sealed_sentence(seal):
    assert changed_words(seal) == []


def test_the_seals_hold_each_rule_met_and_exceeded_and_each_doubt_and_flag():
    results = [as_sealed(seal) for seal in SEALS]
    verdicts = {(name, rule["verdict"]) for result in results for name, rule in result["rules"].items()}
    rules = {name for name, _ in verdicts}
    assert (len(results), len(rules)) == (38, 10)
    assert verdicts >= {(name, verdict) for name in rules for verdict in ("compliant", "non_compliant")}
    assert {doubt["kind"] for result in results for doubt in result["sensor_health"]} == DOUBTS
    flags = {run["flag"] for result in results for run in result["flagged"]}
    assert flags >= {"excluded", "open", "impossible", "zero", "spike", "held", "unconverted"}


# Ways to switch a check off. Each gives a module, a name in it, and what is to stand in for that.


def trusting(flag):
    """Readings with this flag are judged like any other."""

    def screen(series, *arguments, real=_screening._screen):
        marks, sound, is_logged = real(series, *arguments)
        flagged = (marks == _screening.MARKS[flag]) | (series.flags == flag)
        return np.where(flagged, 0, marks), sound | flagged, is_logged

    return _screening, "_screen", screen


def finding_none(name):
    return _screening, name, lambda _hours, values, *_, **__: np.zeros(len(values), dtype=bool)


def unbounded(name):
    return _screening, name, replace(getattr(_screening, name), lowest=-np.inf, highest=np.inf)


def steady(name):
    """No change from one reading to the next is out of reach."""
    return _screening, name, replace(getattr(_screening, name), jump=np.inf)


def by_hand_as_if_logged():
    def screen(series, *arguments, real=_screening._screen):
        return real(replace(series, flags=np.where(series.flags == "hand_held", "", series.flags)), *arguments)

    return _screening, "_screen", screen


def without_offsets():
    def screen_channel(*arguments, real=_screening.screen_channel):
        return replace(real(*arguments), offset=0)

    return _screening, "screen_channel", screen_channel


def without_doubt(kind):
    def doubts_about(*arguments, real=_evaluation.doubts_about):
        return [doubt for doubt in real(*arguments) if doubt.kind != kind]

    return _evaluation, "doubts_about", doubts_about


def without_version(index):
    def alternatives(*arguments, real=_evaluation._alternatives):
        return [version for number, version in enumerate(real(*arguments)) if number != index]

    return _evaluation, "_alternatives", alternatives


def without_gaps(place):
    def long_gaps(times, start, end, max_gap, real=_evidence.long_gaps):
        def place_of(gap):
            return "start" if gap[0] == start else "end" if gap[1] == end else "middle"

        return [gap for gap in real(times, start, end, max_gap) if place_of(gap) != place]

    return _evidence, "long_gaps", long_gaps


def preferring_no_breach():
    return _evaluation, "_least_margin", lambda judgement: len(judgement.result.exceedances)


def judging_until_closed():
    return _evaluation, "replace", lambda value, end=None, **changes: replace(value, **changes)


DECIDES, ONLY_WARNS = True, False
CHECKS = {
    # The check: how it is switched off, a seal that shows it, and whether a verdict or a worst value hangs on it.
    "exclusions": (trusting("excluded"), "exclusions-and-offsets", DECIDES),
    "open probes": (trusting("open"), "open-and-impossible", DECIDES),
    "held meters": (trusting("held"), "held-meter", DECIDES),
    "impossible temperatures": (unbounded("TEMPERATURE"), "open-and-impossible", DECIDES),
    "impossible strains": (unbounded("STRAIN"), "restraint-gauges", DECIDES),
    "false zeros": (finding_none("false_zeros"), "false-zeros", DECIDES),
    "temperature spikes": (finding_none("spikes"), "spikes-dropped", DECIDES),
    "strain spikes": (steady("STRAIN"), "restraint-gauges", DECIDES),
    "looking past the end for a spike": ((_evaluation, "LOOK_AHEAD", 0), "spike-at-the-end-of-monitoring", DECIDES),
    "a reading by hand is no spike": (by_hand_as_if_logged(), "readings-by-hand", DECIDES),
    "offsets": (without_offsets(), "exclusions-and-offsets", DECIDES),
    "thermocouples": ((_evaluation, "converted", lambda _, raw: raw), "thermocouple-millivolts", DECIDES),
    "vibrating wires": ((_evaluation, "converted", lambda _, raw: raw), "vibrating-wire", DECIDES),
    "stuck": (without_doubt("stuck"), "stuck-core", DECIDES),
    "reversed": (without_doubt("reversed"), "reversed-core", DECIDES),
    "cold core": (without_doubt("cold_core"), "cold-core", DECIDES),
    "uncovered": (without_doubt("uncovered"), "uncovered-probes", DECIDES),
    "unchanging": (without_doubt("unchanging"), "unchanging-core", ONLY_WARNS),
    "clipped": (without_doubt("clipped"), "clipped-core", ONLY_WARNS),
    "disagreeing": (without_doubt("disagreeing"), "disagreeing-duplicates", ONLY_WARNS),
    "wrong clock": (without_doubt("wrong_clock"), "wrong-clock", ONLY_WARNS),
    "a doubted probe's breach stands": (preferring_no_breach(), "stuck-face-in-breach", DECIDES),
    "a held value may be true": (without_version(0), "held-meter", DECIDES),
    "conflicts at their widest": (without_version(0), "conflict-widest", DECIDES),
    "conflicts at their highest": (without_version(1), "conflict-highest", DECIDES),
    "conflicts at their lowest": (without_version(2), "conflict-lowest", DECIDES),
    "a gap at the start": (without_gaps("start"), "gap-at-the-start", DECIDES),
    "a gap in the middle": (without_gaps("middle"), "gap-in-the-middle", DECIDES),
    "a gap at the end": (without_gaps("end"), "gap-at-the-end", DECIDES),
    "silence after cooling is no gap": (judging_until_closed(), "cooled-then-silent", DECIDES),
}


@pytest.mark.parametrize(("switch", "seal", "decides"), CHECKS.values(), ids=CHECKS)
def test_switching_off_a_check_changes_the_facts_of_a_seal(monkeypatch, switch, seal, decides):
    monkeypatch.setattr(*switch)
    changed_keys = {path[-1] for path, _, _ in changed_facts(seal)}
    assert changed_keys
    assert (not changed_keys.isdisjoint(OUTCOMES)) == decides
