"""A simulated job, worked through the API by a contractor and an engineer of project 1."""

import csv
import io
import math

from compliance.monitoring import EvaluationQueue
from compliance.record import verify
from pourdata.instants import SECOND, iso
from pourdata.pours import Specification
from pourdata.readings import Channel, Reading, collect
from pourdata.trail import Act
from tests.kit import AIR, CAST, CORE, FACE, at, pour_data, sensor

API = "/api/v1"
BACK = sensor("back", "face_b")
PROBES = [CORE, FACE, BACK, AIR]
COOLED = 150
"""An age, in hours, by which each pour here is within two degrees of the air."""


def temperature(channel, age, rise):
    """Placed at 18 °C, peaking near 24 h, and cooling to air at 15 °C. The faces take 70 % of the rise."""
    heat = rise * (age / 24) ** 1.5 * math.exp(1.5 * (1 - age / 24))
    if channel == "air":
        return round(15 + 4 * math.sin(age / 24 * 2 * math.pi), 2)
    share = 1 if channel.startswith("core") else 0.7
    return round(15 + 3 * math.exp(-age / 100) + share * heat + (share < 1) * 0.3 * math.sin(age / 12 * math.pi), 2)


class Job:
    def __init__(self, site, clock, client_for):
        self.site, self.clock, self.client_for = site, clock, client_for
        for name in ("Ours", "Theirs"):
            site.projects.add(name, Specification(), Act("A test", CAST))
        self.contractor, self.engineer = (client_for(role, project_id=1) for role in ("contractor", "engineer"))
        self.stranger, self.admin = client_for("engineer", project_id=2), client_for("admin")

    def now(self, hours):
        self.clock.time = at(hours)

    def post(self, who, cast=0, sensors=PROBES, **more):
        more = {"name": f"Wall at {cast}", "project": "Ours", "cast_at": iso(at(cast))} | more
        return who.post(f"{API}/pours", json=pour_data(sensors=sensors, **more))

    def set_up(self, cast=0, sensors=PROBES, who=None, **more):
        reply = self.post(who or self.contractor, cast, sensors, **more)
        assert reply.status_code == 201, reply.text
        return f"/pours/{reply.json()['id']}"

    def log(self, start, end, cast=0, rise=35, channels=("core", "face", "back", "air"), logger="L1"):
        """Hourly, up to but not including `end`. The clock moves on to the last of them."""
        hours = range(start, end)
        self.write({name: {hour: temperature(name, hour - cast, rise) for hour in hours} for name in channels}, logger)

    def write(self, values, logger="L1"):
        rows = [Reading(Channel(logger, name), at(hour), v) for name in values for hour, v in values[name].items()]
        self.site.readings.write(batch := collect(rows))
        self.site.pours.mark_changed(batch)
        self.clock.time = max(self.clock.time, *(row.time for row in rows))

    def change(self, who, home, **changes):
        return who.patch(API + home, json={"changes": changes, "reason": "As agreed"})

    def close(self, home):
        assert self.admin.post(f"{API}{home}/close", json={"reason": "Done"}).status_code == 200

    def result(self, home):
        return self.admin.get(f"{API}{home}/compliance").json()

    def verdict(self, home):
        return self.result(home)["verdict"]

    def exported(self, home, channel="core"):
        return times_in(self.admin.get(f"{API}{home}/readings.csv").text, channel)

    def seal(self, home):
        return self.admin.get(f"{API}{home}/record.zip").content

    def verified(self, home):
        checked = verify(self.seal(home))
        assert checked.intact
        assert checked.agrees
        return checked.verdict

    def alerts(self, home):
        """Those that stand once the service has looked twice."""
        queue = EvaluationQueue(self.site, self.clock)
        for _ in range(2):
            queue.evaluate_live()
            queue.evaluate_changed()
            self.clock.time += 10 * SECOND
        return [alert for alert in self.admin.get(f"{API}{home}/alerts").json() if not alert["cleared_at"]]


def times_in(text, channel):
    return [row["time"] for row in csv.DictReader(io.StringIO(text)) if row["channel"] == channel]


def stamps(start, end):
    return [iso(at(hour)) for hour in range(start, end)]
