"""One `serve`, through a fault of each kind. benchmarks/faults is the long run."""

import pytest

from tests.faults.audit import audit, audit_all, settle, violations
from tests.faults.faults import fill_disk, kill, spoil_pour, step_clock, stop
from tests.faults.schedule import Fault, run_bout
from tests.faults.summary import summary
from tests.faults.trial import trial

pytestmark = pytest.mark.xdist_group("faults")

BOUTS = [
    [Fault(kill, "serve"), Fault(kill, "postgresql"), Fault(stop, "mosquitto")],
    [Fault(kill, "mosquitto"), Fault(step_clock, "all", (-7200,)), Fault(fill_disk, "postgresql")],
    [Fault(kill, "influxdb")],
    [Fault(fill_disk, "serve")],
    [Fault(fill_disk, "influxdb")],
    [Fault(step_clock, "all", (7200,))],
    [Fault(spoil_pour, "postgresql")],
]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    with trial(tmp_path_factory.mktemp("faults"), "single", seed=1) as run:
        for bout in run.random.sample(BOUTS, len(BOUTS)):
            run_bout(
                run, [fault for fault in bout if fault.make is not fill_disk or fault.target in run.deployment.disks]
            )
        settle(run)
        run.findings = audit_all(run)
        yield run


def test_readings_alerts_and_verdicts_survive(run):
    print(summary(run, run.findings))
    assert violations(run, run.findings) == []
    assert sum(one.counts["told"] for one in run.findings) >= len(BOUTS)


def test_the_audit_finds_what_is_done_behind_its_back(run):
    deployment = run.deployment
    logger = next(logger for logger in run.loggers if logger.kind == "HTTP")
    pour, influx = logger.pour, deployment.parts["influxdb"].url
    withheld, altered = (round(pour.time_of(number).timestamp() * 1000) for number in (0, 1))
    deletion = f"DELETE FROM readings WHERE logger = '{pour.name}' AND time = {withheld}ms"
    deployment.http.post(f"{influx}/query", params={"db": "site", "q": deletion}).raise_for_status()
    asked = {"db": "site", "q": f"SHOW TAG VALUES FROM readings WITH KEY = source WHERE logger = '{pour.name}'"}
    ((_, source),) = deployment.http.get(f"{influx}/query", params=asked).json()["results"][0]["series"][0]["values"]
    source = source.replace(" ", r"\ ")
    line = f"readings,logger={pour.name},channel=core,source={source} value=36.5 {altered}"
    deployment.http.post(f"{influx}/write", params={"db": "site", "precision": "ms"}, content=line).raise_for_status()
    deployment.webhook.received.clear()
    # To the audit this breach now never was, so its values, its alert and its part in the verdict are all false.
    pour.breaches.pop()

    found = "\n".join(audit(run, logger).violations)
    for words in ("not stored: numbers [0, 1,", "never sent", "never told", "for no planted breach", "check differ"):
        assert words in found
