import json

import pytest
from pypdf import PdfReader

from tests.kit import CAST, ROOT, pour, pour_data, shared_file
from tests.servers import run_pourwatch

WALL, LOG = ROOT / "examples" / "wall.toml", ROOT / "examples" / "wall.csv"


def check_cube(tmp_path, channel, max_gap_minutes):
    sensors = [{"channel": channel, "role": "core"}]
    cube = pour_data({"peak_c": 70, "max_gap_minutes": max_gap_minutes}, sensors, 400, cast_at="2026-05-14T14:40:00Z")
    (tmp_path / "cube.json").write_text(json.dumps(cube))
    done = run_pourwatch("check", tmp_path / "cube.json", shared_file("measured/cubes-400mm.csv"), "--json")
    return done.returncode, json.loads(done.stdout)


@pytest.mark.parametrize(
    ("channel", "peak", "time"),
    [("TC-A-2_C", 41.657, "2026-05-15T08:04:00Z"), ("TC-B-4_C", 46.277, "2026-05-15T19:38:00Z")],
)
def test_the_peaks_of_measured_cubes(tmp_path, channel, peak, time):
    code, result = check_cube(tmp_path, channel, 90)
    assert (code, result["verdict"], result["complete"], result["flagged"]) == (0, "compliant", True, [])
    assert (result["rules"]["peak"]["worst"], result["rules"]["peak"]["at"]) == (peak, time)


def test_the_gap_in_the_measured_log(tmp_path):
    code, result = check_cube(tmp_path, "TC-A-2_C", 10)
    assert (code, result["verdict"]) == (3, "not_demonstrated")
    # Ten two-minute readings are missing from 13:20, between those of 13:18 and 13:40.
    assert [(gap["start"], gap["end"]) for gap in result["rules"]["peak"]["gaps"]] == [
        ("2026-05-19T13:18:00Z", "2026-05-19T13:40:00Z")
    ]


def test_final_withholds_the_pass_of_a_log_that_ends_while_the_pour_is_hot(tmp_path):
    (tmp_path / "wall.json").write_text(json.dumps(pour_data({"peak_c": 70}, [{"channel": "core", "role": "core"}])))
    (tmp_path / "log.csv").write_text("time,core\n" + "".join(f"2026-06-01 {h:02}:00,{12 + h}\n" for h in range(8, 20)))
    codes = [
        run_pourwatch("check", tmp_path / "wall.json", tmp_path / "log.csv", *flag).returncode
        for flag in ([], ["--final"])
    ]
    assert codes == [0, 3]


def test_check_prints_for_a_person_and_writes_a_report(tmp_path):
    done = run_pourwatch("check", WALL, LOG, "--report", tmp_path / "report.pdf")
    assert (done.returncode, done.stdout.splitlines()[0]) == (1, "Wall W3 (simulated): Non-compliant")
    assert "wall.csv" in PdfReader(tmp_path / "report.pdf").pages[0].extract_text()


def test_predict():
    result = json.loads(run_pourwatch("predict", WALL, "--model", "c660", "--json").stdout)
    assert result["t1_c"] == pytest.approx(result["peak_c"] - 12)
    assert {"peak_hours", "differential_c"} < set(result)
    assert "Differential" in run_pourwatch("predict", WALL).stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["check", WALL, "absent.csv"], "absent.csv: cannot be read"),
        (["check", LOG, LOG], "wall.csv: not valid TOML"),
        (["check", WALL, WALL, "--json"], "wall.toml: no rows of readings"),
        (["check", WALL, LOG, "--timezone", "Mars"], "unknown time zone"),
        (["check", WALL, LOG, "--report", LOG], "would overwrite"),
        (["predict", WALL, "--model", "guess"], "use c660 or maturity"),
        (["predict", WALL, "--weather", WALL], "wall.toml: no rows of readings"),
        (["forecast", WALL, LOG, "--cover", "exposed"], "is not like both,48,exposed"),
        (["forecast", WALL, "--cover", "a,9,quilted"], "did you mean 'quilt'?"),
        (["fit-heat", LOG], "use --calorimetry"),
        (["fit-heat", "--calorimetry", LOG], "wall.csv: no header names both"),
        (["token", "create", "--role", "logger"], "--logger"),
        (["close", "abc", "--reason", "x"], "no pour 'abc'"),
        (["simulate", "wall"], "--mqtt"),
    ],
)
def test_bad_input_exits_2_with_one_message(tmp_path, arguments, words):
    done = run_pourwatch(*arguments, cwd=tmp_path, data_dir=tmp_path)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert words in done.stderr


def test_add_says_what_it_takes_from_an_earlier_pour(tmp_path, site):
    site.pours.add(pour(name="Wall S", cast_at="2026-05-01T08:00:00Z"), CAST)
    (tmp_path / "pourwatch.env").write_text(f"POURWATCH_DATA_DIR={tmp_path / 'site'}")
    (tmp_path / "next.json").write_text(json.dumps(pour_data()))
    done = run_pourwatch("add", "next.json", cwd=tmp_path)
    assert site.pours.get(done.stdout.strip()).pour.name == "Wall T"
    assert "This pour takes L1/core and L1/face from Wall S" in done.stderr
    again = json.loads(run_pourwatch("add", "next.json", "--json", cwd=tmp_path).stdout)
    assert "cast at the same time as Wall T" in " ".join(again["notes"])


def test_a_site_kept_from_the_command_line(tmp_path, site):
    def run(*arguments):
        done = run_pourwatch(*arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    (tmp_path / "pourwatch.env").write_text(f"# settings\r\nPOURWATCH_DATA_DIR={tmp_path / 'site'}\r\n", "utf-8-sig")
    pour_id = run("add", WALL)
    imports = [json.loads(run("import", LOG, "--logger", "L1", "--json")) for _ in range(2)]
    assert [(one["accepted"], one["added"]) for one in imports] == [(964, 964), (964, 0)]
    assert run("weather", pour_id, ROOT / "examples" / "weather.csv").startswith("Took air_c, wind_m_s, sun_w_m2")
    assert site.forecasts.weather(pour_id)[1] == 1
    assert run("close", pour_id, "--reason", "Cooled").startswith("Closed Wall W3. The SHA-256")
    record = site.pours.get(pour_id)
    core = site.readings.read(record.pour.channels[0], record.pour.cast_time, record.closed_at)
    assert len(core.times) == len(LOG.read_text().splitlines()) - 1

    secret = run("token", "create", "--role", "viewer", "--name", "Site office")
    assert "Site office" in run("token", "list")
    run("token", "revoke", site.tokens.find(secret, "bearer", 0).id)
    assert site.tokens.find(secret, "bearer", 0) is None


def test_a_misspelt_setting_is_an_error(tmp_path):
    (tmp_path / "pourwatch.env").write_text("POURWATCH_NOTIFI=json://127.0.0.1\n")
    done = run_pourwatch("token", "list", cwd=tmp_path, data_dir=tmp_path)
    assert done.returncode == 2
    assert "unknown setting POURWATCH_NOTIFI; did you mean 'notify'?" in done.stderr


def test_a_long_import_shows_progress_and_a_damaged_or_huge_one_adds_nothing(tmp_path):
    def imported(path):
        return run_pourwatch("import", path, "--logger", "L1", "--json", data_dir=tmp_path / "site")

    rows = "".join(f"{1_780_300_800 + n},20.5,{n % 70}.25\n" for n in range(260_000))
    (tmp_path / "bad.csv").write_text(f"time,A,B\n{rows}1780600000,7l.5,1\n")
    (tmp_path / "good.csv").write_text(f"time,A,B\n{rows}")
    with (tmp_path / "huge.csv").open("w") as huge:
        huge.truncate(201 * 2**20)
    assert "limit of 200 MB" in imported(tmp_path / "huge.csv").stderr
    assert "line 260002, A: '7l.5' is not a number" in imported(tmp_path / "bad.csv").stderr
    done = imported(tmp_path / "good.csv")
    assert (json.loads(done.stdout)["added"], "Reading: 50 %" in done.stderr, "Storing: 100 %" in done.stderr) == (
        520_000,
        True,
        True,
    )
