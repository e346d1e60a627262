"""The Python functions, beside the commands that call them."""

import json
import pickle
import re
import subprocess
import sys
import tomllib
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import pourwatch
from tests.kit import ROOT, pour_data
from tests.servers import environment, run_pourwatch

WALL, LOG, WEATHER = (ROOT / "examples" / name for name in ("wall.toml", "wall.csv", "weather.csv"))
RECORD = ROOT / "tests" / "fixtures" / "edition-1" / "every-rule-met.zip"

CALLS = {
    "read": (lambda pour: pourwatch.read(str(LOG), timezone="+01:00"), [LOG, "--timezone", "+01:00"]),
    "check": (lambda pour: pourwatch.check(pour, pourwatch.read(LOG)), [WALL, LOG]),
    "predict": (
        lambda pour: pourwatch.predict(pour, model="c660", weather=WEATHER),
        [WALL, "--model", "c660", "--weather", WEATHER],
    ),
    "plan": (pourwatch.plan, [WALL]),
    "forecast": (
        lambda pour: pourwatch.forecast(
            pour, [pourwatch.read(LOG)], until=np.int64(14), covers={"from_hours": 48, "material": "exposed"}, wind=2
        ),
        [WALL, LOG, "--until", "14", "--cover", "both,48,exposed", "--wind", "2"],
    ),
    "cracks": (
        lambda pour: pourwatch.cracks(pour, LOG, methods=["c660", "c766"], survey=np.array([0.1, 0.4]), seed=3),
        [WALL, LOG, "--method", "c660,c766", "--survey", "0.1,0.4", "--seed", "3"],
    ),
    "verify": (lambda pour: pourwatch.verify(RECORD), [RECORD]),
}


@pytest.fixture(scope="module")
def wall():
    return pourwatch.load_pour(str(WALL))


@pytest.fixture(scope="module", params=CALLS)
def called(request, wall):
    call, arguments = CALLS[request.param]
    return call(wall), [request.param, *arguments]


def written(folder, **changes):
    (folder / "pour.json").write_text(json.dumps(pour_data(**changes)))
    return pourwatch.load_pour(folder / "pour.json")


def test_the_public_names_are_few_and_the_stub_has_them_all():
    functions = {"load_pour", "read", "check", "forecast", "predict", "plan", "cracks", "verify"}
    results = {f"{name.title()}Result" for name in functions - {"load_pour", "read"}}
    assert set(pourwatch.__all__) == functions | results | {"InputError", "Pour", "Readings", "Verdict", "__version__"}
    assert sorted(pourwatch.__all__) == dir(pourwatch)
    assert all("InputError" in getattr(pourwatch, name).__doc__ for name in functions)


def test_the_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    done = run_pourwatch("--version")
    assert (pourwatch.__version__, done.stdout, done.returncode) == (version, f"pourwatch {version}\n", 0)


def test_a_result_is_the_commands_json(called):
    result, arguments = called
    printed = json.loads(run_pourwatch(*arguments, "--json").stdout)
    assert (result.to_dict(), list(result.to_dict())) == (printed, list(printed))


def test_every_key_is_a_typed_attribute(called):
    result, _ = called
    declared = {name for kind in type(result).__mro__ for name in vars(kind).get("__annotations__", ())}
    held = set(vars(result))
    for names in (declared, held):
        assert {name for name in names if not name.startswith("_")} == set(result.to_dict())


def test_a_result_has_a_short_repr(called):
    result, _ = called
    assert len(repr(result)) < 100


def test_a_pour_and_its_readings_can_be_sent_to_another_process(wall):
    sent = pickle.loads(pickle.dumps((wall, pourwatch.read(LOG))))
    assert pourwatch.check(*sent).to_dict() == pourwatch.check(wall, LOG).to_dict()


def test_a_notebook_gets_tables_and_charts_that_need_nothing_else(called):
    result, (command, *_) = called
    html = result._repr_html_()
    assert ("<table" in html, 'src="data:image/svg+xml' in html) == (command != "verify",) * 2
    assert not re.search(r"<script|<link|https?://", html)


def test_a_notebook_shows_users_text_as_text(tmp_path):
    name = "<b>T&1"
    pour = written(tmp_path, name=name, limits={"peak_c": 70}, sensors=[{"channel": name, "role": "core"}])
    (log := tmp_path / "<b>.csv").write_text(f"time,{name}\n2026-06-01 08:00,20\n2026-06-01 12:00,21\n")
    for result in (pourwatch.read(log), pourwatch.check(pour, log), pourwatch.cracks(pour, log)):
        assert ("&lt;b&gt;T&amp;1" in result._repr_html_(), "<b>" in result._repr_html_()) == (True, False)


def test_a_pour_needs_no_readings_to_be_forecast_or_assessed(wall):
    ahead, assessed = pourwatch.forecast(wall), pourwatch.cracks(wall)
    assert (ahead.calibrated, assessed.basis) == (False, "design")
    assert all("<img" in result._repr_html_() for result in (ahead, assessed))


def test_a_file_is_read_again_for_its_pour_even_if_it_has_gone(tmp_path):
    pour = written(tmp_path, timezone="Europe/London", cast_at="2026-10-25T00:00:00", limits={"peak_c": 70})
    rows = zip(
        ["00:00", "00:30", "01:00", "01:30", "01:00", "01:30", "02:00"], [20, 21, 22, 23, 25, 24, 23], strict=True
    )
    (log := tmp_path / "log.csv").write_text("time,core\n" + "".join(f"2026-10-25 {t},{c}\n" for t, c in rows))
    readings = pourwatch.read(log)
    log.unlink()
    result = pourwatch.check(pour, readings)
    assert (result.rules["peak"].at.timestamp(), result.conflicts) == (
        datetime(2026, 10, 25, 1, tzinfo=UTC).timestamp(),
        [],
    )


def test_the_pour_tells_the_day_from_the_month(tmp_path):
    pour = written(tmp_path)
    (log := tmp_path / "log.csv").write_text("time,core,face\n01/06/2026 08:00,20,19\n01/06/2026 09:00,21,20\n")
    with pytest.raises(pourwatch.InputError, match="day or the month first"):
        pourwatch.read(log)
    readings = pourwatch.read(log, pour=pour)
    assert readings.channels[0].first_time == "2026-06-01T08:00:00+00:00"
    assert pourwatch.check(pour, readings).verdict == pourwatch.check(pour, log).verdict == "compliant"


def test_a_damaged_column_that_the_pour_does_not_use(tmp_path):
    pour = written(tmp_path)
    rows = "".join(f"2026-06-01 {hour:02}:00,20,19,{spare}\n" for hour, spare in [(8, 1), (9, "2x2"), (10, 3)])
    (log := tmp_path / "log.csv").write_text(f"time,core,face,spare temp\n{rows}")
    with pytest.raises(pourwatch.InputError, match="'2x2' is not a number"):
        pourwatch.read(log)
    assert list(pourwatch.read(log, pour=pour).to_pandas()) == ["core", "face"]


def test_a_file_keeps_its_options_unless_the_call_overrides_them(tmp_path):
    pour = written(tmp_path)
    (log := tmp_path / "log.csv").write_text("hours,core,face\n0,68,68\n1,86,77\n")
    readings = pourwatch.read(log, unit="F", start=datetime(2026, 6, 1, 10), timezone=ZoneInfo("Europe/Berlin"))
    peak = pourwatch.check(pour, readings).rules["peak"]
    assert (peak.worst, peak.at) == (30, datetime(2026, 6, 1, 9, tzinfo=UTC))
    assert pourwatch.check(pour, readings, unit="C").rules["peak"].worst == 86


@pytest.mark.parametrize(
    ("command", "changes", "files"),
    [("check", {"limits": {}}, [LOG]), ("check", {"sensors": []}, [LOG]), ("check", {}, [LOG]), ("predict", {}, [])],
)
def test_an_error_has_the_commands_message(tmp_path, command, changes, files):
    pour = written(tmp_path, **changes)
    with pytest.raises(pourwatch.InputError) as raised:
        getattr(pourwatch, command)(pour, *map(pourwatch.read, files))
    assert f"pourwatch: {raised.value}\n" == run_pourwatch(command, tmp_path / "pour.json", *files).stderr


@pytest.mark.parametrize(
    ("function", "arguments", "keywords"),
    [
        ("load_pour", [WALL], []),
        ("read", [LOG], ["pour", "timezone", "date_order", "start", "unit", "encoding", "progress"]),
        ("check", [WALL, LOG], ["timezone", "date_order", "start", "unit", "encoding"]),
        ("predict", [WALL], ["model", "weather", "timezone", "date_order"]),
        ("plan", [WALL], ["weather", "timezone", "date_order"]),
        ("forecast", [WALL, LOG], ["weather", "until", "covers", "air_change", "wind", "timezone", "unit"]),
        ("cracks", [WALL, LOG], ["methods", "survey", "seed", "working", "start"]),
        ("verify", [RECORD], ["key", "authority"]),
    ],
)
@pytest.mark.parametrize("bad", [Ellipsis, -1000, float("nan"), b"x", "no such", "a\0b", [None], {"a": 1}], ids=ascii)
def test_a_wrong_argument_is_bad_input(function, arguments, keywords, bad):
    calls = [([*arguments[:place], bad, *arguments[place + 1 :]], {}) for place in range(len(arguments))]
    for given, named in calls + [(arguments, {keyword: bad}) for keyword in keywords]:
        with pytest.raises(pourwatch.InputError):
            getattr(pourwatch, function)(*given, **named)


@pytest.mark.parametrize("nothing", [None, []])
def test_check_needs_readings(wall, nothing):
    with pytest.raises(pourwatch.InputError, match="readings: give at least one"):
        pourwatch.check(wall, nothing)


def run_python(folder, *arguments):
    env = environment() | {"PYTHONPATH": str(ROOT)}
    return subprocess.run([sys.executable, *map(str, arguments)], cwd=folder, env=env, capture_output=True, text=True)


def test_a_script_with_its_own_api_and_storage_whose_process_is_left_as_it_was(tmp_path):
    for name in ("api", "storage"):
        (tmp_path / f"{name}.py").write_text("MINE = True\n")
    (tmp_path / "script.py").write_text(f"""
import gc, logging, os, sys
import api, storage

def state():
    return gc.isenabled(), gc.get_freeze_count(), logging.root.handlers[:], logging.root.level, dict(os.environ)

before = state()
import pourwatch
assert not {{"numpy", "pydantic"}} & set(sys.modules)
pour, log = pourwatch.load_pour({str(WALL)!r}), pourwatch.read({str(LOG)!r})
results = [log, pourwatch.check(pour, log), pourwatch.predict(pour), pourwatch.plan(pour)]
results += [pourwatch.forecast(pour, log, until=9), pourwatch.cracks(pour, log), pourwatch.verify({str(RECORD)!r})]
assert all(result._repr_html_() and result.to_dict() for result in results)
assert state() == before and sys.modules["api"].MINE and sys.modules["storage"].MINE
assert not {{"pandas", "sqlalchemy", "typer", "rich"}} & set(sys.modules)
sys.modules["pandas"] = None  # as if it were not installed
try:
    log.to_pandas()
except ImportError as error:
    print(error)
""")
    done = run_python(tmp_path, "script.py")
    assert (done.stderr, done.stdout) == ("", "to_pandas needs pandas; install it with: pip install pandas\n")
    for arguments, code in [(["--help"], 0), (["check", WALL, LOG], 1)]:
        done = run_python(tmp_path, "-m", "pourwatch", *arguments)
        assert (done.returncode, done.stderr) == (code, "")


@pytest.mark.parametrize("name", ["ingest", "compliance", "pourdata", "earlyage"])
def test_a_users_module_that_hides_a_package_is_named(tmp_path, name):
    (mine := tmp_path / f"{name}.py").touch()
    message = f"{mine} hides Pourwatch's own package {name!r}; give yours another name\n"
    for first in ("pass", f"import {name}"):
        assert run_python(tmp_path, "-c", f"{first}; from pourwatch import check").stderr.endswith(f"Error: {message}")
    done = run_python(tmp_path, "-m", "pourwatch", "check", WALL, LOG)
    assert (done.returncode, done.stderr) == (4, f"pourwatch: {message}")
