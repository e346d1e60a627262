"""The released rules, pinned by records that they sealed. The readings are simulated: see tests/fixtures/README.md."""

import json
import tomllib
import zipfile
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from compliance.evidence import _places, _screening
from compliance.record import verify
from compliance.record._readings_csv import series_from
from compliance.verdict import EDITIONS, _alternatives, _evaluation, _examination
from pourdata.instants import instant
from pourdata.pours import parse_pour
from tests.kit import ROOT

FOLDER = ROOT / "tests" / "fixtures" / "edition-1"
SEALS = sorted(path.stem for path in FOLDER.glob("*.zip"))
IN_FAHRENHEIT = "every-rule-exceeded-in-fahrenheit"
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


def judged_again(seal, edition):
    """As `verify` does it."""
    files = files_of(seal)
    manifest = json.loads(files["manifest.json"])
    sealed_at, closed_at = (instant(datetime.fromisoformat(manifest[key])) for key in ("sealed_at", "closed_at"))
    pour = parse_pour(tomllib.loads(files["pour.toml"]))
    readings = series_from(files["readings.csv"], files["conflicts.csv"])
    return _evaluation.evaluate(pour, readings, edition, now=sealed_at, closed_at=closed_at).result.model_dump(
        mode="json"
    )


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


def changed_facts(seal, edition=EDITIONS[1]):
    changes = differences(as_sealed(seal), judged_again(seal, edition))
    return [change for change in changes if WORDS.isdisjoint(change[0])]


def changed_words(seal):
    changes = differences(as_sealed(seal), judged_again(seal, EDITIONS[1]))
    return [change for change in changes if not WORDS.isdisjoint(change[0])]


@each_seal
def test_it_verifies(seal):
    verification = verify((FOLDER / f"{seal}.zip").read_bytes())
    assert (verification.problems, verification.intact, verification.agrees) == ([], True, True)


@each_seal
def test_its_readings_give_every_sealed_fact(seal):
    assert changed_facts(seal) == []


@pytest.mark.parametrize("seal", [seal for seal in SEALS if seal != IN_FAHRENHEIT])
def test_its_readings_give_every_sealed_sentence(seal):
    assert changed_words(seal) == []


def test_only_the_working_of_a_fahrenheit_seal_is_worded_otherwise():
    """It was sealed with its working in °C."""
    assert {path[2] for path, _, _ in changed_words(IN_FAHRENHEIT)} == {"working"}


def test_the_seals_hold_each_rule_met_and_exceeded_and_each_doubt_and_flag():
    results = [as_sealed(seal) for seal in SEALS]
    verdicts = {(name, rule["verdict"]) for result in results for name, rule in result["rules"].items()}
    rules = {name for name, _ in verdicts}
    assert (len(results), len(rules)) == (38, 10)
    assert verdicts >= {(name, verdict) for name in rules for verdict in ("compliant", "non_compliant")}
    assert {doubt["kind"] for result in results for doubt in result["sensor_health"]} == DOUBTS
    flags = {run["flag"] for result in results for run in result["flagged"]}
    assert flags >= {"excluded", "open", "impossible", "zero", "spike", "held", "unconverted"}


# Ways to switch a check off. Each gives a changed edition, or else patches the arithmetic that all editions share.

FIRST = EDITIONS[1]


def screening(**changes):
    return lambda _: replace(FIRST, screening=replace(FIRST.screening, **changes))


def without_flag(flag):
    return screening(checks={name: check for name, check in FIRST.screening.checks.items() if name != flag})


def unbounded(quantity):
    return screening(**{quantity: replace(getattr(FIRST.screening, quantity), lowest=-np.inf, highest=np.inf)})


def without_doubt(*kinds):
    def lenient(check):
        return lambda *arguments: (doubt for doubt in check(*arguments) if doubt.kind not in kinds)

    stages = tuple(tuple(map(lenient, stage)) for stage in FIRST.doubting.stages)
    return lambda _: replace(FIRST, doubting=FIRST.doubting._replace(stages=stages))


def without_alternative(left_out):
    return lambda _: replace(FIRST, alternatives=tuple(kept for kept in FIRST.alternatives if kept is not left_out))


def with_default(table, key, value):
    return lambda _: replace(FIRST, defaults={**FIRST.defaults, (table, key): value})


def patching(module, name, stand_in):
    def switch(monkeypatch):
        monkeypatch.setattr(module, name, stand_in)
        return FIRST

    return switch


def stored_flag_ignored(flag):
    def as_stored(series, real=_screening._as_stored):
        return real(replace(series, flags=np.where(series.flags == flag, "", series.flags)))

    return patching(_screening, "_as_stored", as_stored)


def open_probes_trusted(monkeypatch):
    stored_flag_ignored("open")(monkeypatch)
    return without_flag("open")(monkeypatch)


def offset_ignored(screened, *parts, real=_screening.Screened):
    return replace(real(screened, *parts), offset=0)


def without_gaps(place):
    def long_gaps(times, start, end, max_gap, real=_places.long_gaps):
        def place_of(gap):
            return "start" if gap[0] == start else "end" if gap[1] == end else "middle"

        return [gap for gap in real(times, start, end, max_gap) if place_of(gap) != place]

    return patching(_places, "long_gaps", long_gaps)


UNCONVERTED = patching(_examination, "converted", lambda _pour, raw, _screening: raw)
DECIDES, ONLY_WARNS = True, False
CHECKS = {
    # The check: how it is switched off, a seal that shows it, and whether a verdict or a worst value hangs on it.
    "exclusions": (without_flag("excluded"), "exclusions-and-offsets", DECIDES),
    "open probes": (open_probes_trusted, "open-and-impossible", DECIDES),
    "held meters": (stored_flag_ignored("held"), "held-meter", DECIDES),
    "impossible temperatures": (unbounded("temperature"), "open-and-impossible", DECIDES),
    "impossible strains": (unbounded("strain"), "restraint-gauges", DECIDES),
    "false zeros": (without_flag("zero"), "false-zeros", DECIDES),
    "temperature spikes": (without_flag("spike"), "spikes-dropped", DECIDES),
    "strain spikes": (screening(strain=replace(FIRST.screening.strain, jump=np.inf)), "restraint-gauges", DECIDES),
    "looking past the end": (lambda _: replace(FIRST, look_ahead=0), "spike-at-the-end-of-monitoring", DECIDES),
    "a reading by hand is no spike": (stored_flag_ignored("hand_held"), "readings-by-hand", DECIDES),
    "offsets": (patching(_screening, "Screened", offset_ignored), "exclusions-and-offsets", DECIDES),
    "thermocouples": (UNCONVERTED, "thermocouple-millivolts", DECIDES),
    "vibrating wires": (UNCONVERTED, "vibrating-wire", DECIDES),
    "stuck": (without_doubt("stuck"), "stuck-core", DECIDES),
    # A reversed core is a cold one too, so that check would still withhold the verdict.
    "reversed": (without_doubt("reversed"), "reversed-core", ONLY_WARNS),
    "reversed and cold": (without_doubt("reversed", "cold_core"), "reversed-core", DECIDES),
    "cold core": (without_doubt("cold_core"), "cold-core", DECIDES),
    "uncovered": (without_doubt("uncovered"), "uncovered-probes", DECIDES),
    "unchanging": (without_doubt("unchanging"), "unchanging-core", ONLY_WARNS),
    "clipped": (without_doubt("clipped"), "clipped-core", ONLY_WARNS),
    "disagreeing": (without_doubt("disagreeing"), "disagreeing-duplicates", ONLY_WARNS),
    "wrong clock": (without_doubt("wrong_clock"), "wrong-clock", ONLY_WARNS),
    "a doubted probe's breach stands": (
        patching(_examination, "_least_margin", lambda judgement: len(judgement.result.exceedances)),
        "stuck-face-in-breach",
        DECIDES,
    ),
    "a held value may be true": (without_alternative(_alternatives.HELD_IS_TRUE), "held-meter", DECIDES),
    "conflicts at their widest": (without_alternative(_alternatives.CONFLICTS_AT_WIDEST), "conflict-widest", DECIDES),
    "conflicts at their highest": (
        without_alternative(_alternatives.CONFLICTS_AT_HIGHEST),
        "conflict-highest",
        DECIDES,
    ),
    "conflicts at their lowest": (without_alternative(_alternatives.CONFLICTS_AT_LOWEST), "conflict-lowest", DECIDES),
    "a gap at the start": (without_gaps("start"), "gap-at-the-start", DECIDES),
    "a gap in the middle": (without_gaps("middle"), "gap-in-the-middle", DECIDES),
    "a gap at the end": (without_gaps("end"), "gap-at-the-end", DECIDES),
    "silence after cooling is no gap": (
        patching(_examination, "replace", lambda value, end=None, **changes: replace(value, **changes)),
        "cooled-then-silent",
        DECIDES,
    ),
    "the longest gap by default": (with_default("limits", "max_gap_minutes", 10_000), "gap-in-the-middle", DECIDES),
}


@pytest.mark.parametrize(("switch", "seal", "decides"), CHECKS.values(), ids=CHECKS)
def test_switching_off_a_check_changes_the_facts_of_a_seal(monkeypatch, switch, seal, decides):
    changed_keys = {path[-1] for path, _, _ in changed_facts(seal, switch(monkeypatch))}
    assert changed_keys
    assert (not changed_keys.isdisjoint(OUTCOMES)) == decides
