"""Three simulated pours. Each is a pour file, as data, and a logger that has recorded it up to now."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from firmware_sim.concrete import BARE, BLANKET, PLYWOOD, Casting, Concrete, StrainGauge, Weather
from firmware_sim.devices import Firmware, Probe

__all__ = ["SCENARIOS", "Scenario", "finished_wall", "raft", "spare_logger", "wall_struck_early"]

_HOUR = 3600
_INTERVAL_SECONDS = 600
_RAFT_DIFFERENTIAL_C = 16.7


@dataclass(frozen=True)
class Scenario:
    pour: dict[str, Any]
    firmware: Firmware


class _Layout:
    """Builds a logger's probes and the pour's list of sensors together, so that they agree."""

    def __init__(self, logger: str, weather: Weather) -> None:
        self._logger = logger
        self._probes = {"AIR": Probe(weather.air_c, noise=0.15)}
        self._sensors: list[dict[str, Any]] = []

    def station(self, concrete: Concrete, thickness_mm: float, face_depths_mm: dict[str, float], **keys: str) -> None:
        depths = {"core": thickness_mm / 2} | {
            role: depth if role == "face_a" else thickness_mm - depth for role, depth in face_depths_mm.items()
        }
        for role, depth_mm in depths.items():
            channel = f"TC{len(self._probes)}"
            self._probes[channel] = Probe(_at_depth(concrete, depth_mm))
            depth = {"depth_mm": face_depths_mm[role]} if role in face_depths_mm else {}
            self._sensors.append({"channel": channel, "role": role, **depth, **keys})

    def gauge(self, channel: str, role: str, gauge: StrainGauge) -> None:
        """A vibrating-wire gauge beside the first core probe."""
        temperature = self._probes["TC1"].true_value
        self._probes[channel] = Probe(lambda time: gauge.microstrain(temperature(time)), noise=1.2, resolution=1)
        self._sensors.append({"channel": channel, "role": role, "temperature_channel": "TC1"})

    def scenario(self, name: str, cast: float, seed: int, **tables: Any) -> Scenario:
        sensors = [{"logger": self._logger, **s} for s in [*self._sensors, {"channel": "AIR", "role": "ambient"}]]
        pour = {"name": name, "project": "Riverside tank", "simulated": True, "timezone": "Europe/London"}
        pour |= {"cast_at": _iso(cast), "sensors": sensors, "weather": {"mean_c": 12, "swing_c": 4, "wind_m_s": 3.5}}
        firmware = Firmware(self._logger, self._probes, cast - _HOUR + 60, _INTERVAL_SECONDS, seed=seed)
        return Scenario(pour | tables, firmware)


def raft(now: float) -> Scenario:
    """A thick raft under blankets, with two stations. Lifting them when planned would break its differential limit."""
    cast, weather = _ago(now, 54), Weather(12, 4, seed=1, noon_sun_w_m2=250)
    layout = _Layout("raft-logger", weather)
    casting = Casting(cast, 2.0, 360, 17, [(0, BARE), (5, BLANKET), (84, BARE)], None, pace=0.55)
    # The weather depends on the hour, so the binder's heat is trimmed to tell the same story at any hour.
    for _ in range(2):
        trial = Concrete(casting, weather)
        hours = range(int(cast), int(now), _HOUR // 2)
        widest_c = max(trial.temperature_c(time, 1.0) - trial.temperature_c(time, 0) for time in hours)
        casting = replace(casting, heat=casting.heat * (_RAFT_DIFFERENTIAL_C / widest_c) ** 0.9)
    layout.station(Concrete(casting, weather), 2000, {"face_a": 50}, station="A")
    layout.station(Concrete(replace(casting, placing_c=15), weather), 2000, {"face_a": 50}, station="B")
    scenario = layout.scenario(
        "Raft R1",
        cast,
        seed=1,
        element={"kind": "slab", "thickness_mm": 2000, "length_m": 24, "height_m": 18},
        mix=_mix(360, 17, ggbs_percent=50) | {"conductivity_w_mk": 2.1},
        covers=[
            {"face": "a", "material": "exposed"},
            {"face": "a", "from_hours": 5, "conductance_w_m2k": 3.2},
            {"face": "a", "from_hours": 84, "material": "exposed"},
        ],
        limits={"peak_c": 70, "differential_c": 20, "placing_c": 25, "action_margin_c": 3},
        reinforcement={"bar_mm": 25, "spacing_mm": 150, "cover_mm": 50},
    )
    scenario.firmware.run_until(cast + 20 * _HOUR)
    scenario.firmware.spike("TC1")
    scenario.firmware.run_until(now)
    return scenario


def wall_struck_early(now: float) -> Scenario:
    """A wall whose forms came off at its peak. Its differential broke the limit."""
    cast, weather = _ago(now, 40), Weather(12, 4, seed=2)
    covers = [(0, PLYWOOD), (24, BARE)]
    layout = _Layout("wall-logger", weather)
    concrete = Concrete(Casting(cast, 0.9, 360, 18, covers, covers, heat=1.1), weather)
    layout.station(concrete, 900, {"face_a": 40, "face_b": 40})
    scenario = layout.scenario(
        "Wall W3",
        cast,
        seed=2,
        element={"kind": "wall", "thickness_mm": 900, "length_m": 15, "height_m": 4.2},
        mix=_mix(360, 18),
        covers=[{"material": "plywood_18"}, {"from_hours": 24, "material": "exposed"}],
        limits={"peak_c": 70, "differential_c": 20, "action_margin_c": 3},
        restraint={"base_width_m": 4.8, "base_depth_m": 1.0},
        reinforcement={"bar_mm": 20, "spacing_mm": 125, "cover_mm": 40},
    )
    scenario.firmware.run_until(cast + 9 * _HOUR)
    scenario.firmware.open_probe("TC3")
    scenario.firmware.run_until(cast + 9.5 * _HOUR)
    scenario.firmware.mend_probe("TC3")
    scenario.firmware.run_until(now)
    return scenario


def finished_wall(now: float) -> Scenario:
    """A wall that met its limits and has cooled, with gauges that measured its restraint."""
    cast, weather = _ago(now, 9 * 24), Weather(12, 4, seed=3)
    covers, end = [(0, PLYWOOD), (120, BARE)], cast + 7 * 24 * _HOUR
    layout = _Layout("gauge-logger", weather)
    concrete = Concrete(Casting(cast, 0.6, 340, 16, covers, covers, pace=0.65, heat=1.0), weather)
    layout.station(concrete, 600, {"face_a": 40, "face_b": 40})
    layout.gauge("VW1", "strain", StrainGauge(restraint=0.52, expansion_microstrain_k=9.4))
    layout.gauge("VW2", "strain", StrainGauge(restraint=0.24, expansion_microstrain_k=9.4))
    layout.gauge("VW3", "free_strain", StrainGauge(restraint=0, expansion_microstrain_k=9.4))
    scenario = layout.scenario(
        "Wall W1",
        cast,
        seed=3,
        monitored_until=_iso(end),
        element={"kind": "wall", "thickness_mm": 600, "length_m": 12, "height_m": 4.2},
        mix=_mix(340, 16, ggbs_percent=40),
        covers=[{"material": "plywood_18"}, {"from_hours": 120, "material": "exposed"}],
        limits={"peak_c": 70, "differential_c": "derived", "temperature_drop_c": 32, "minimum_c": 2},
        restraint={"kind": "edge", "factor": 0.62},
        reinforcement={"bar_mm": 16, "spacing_mm": 150, "cover_mm": 40},
    )
    scenario.firmware.run_until(end + _HOUR)
    return scenario


def spare_logger(now: float) -> Firmware:
    """In no pour yet, with its probes lying in the air."""
    weather = Weather(12, 4, seed=4)
    probes = {name: Probe(weather.air_c, noise=0.15) for name in ("TC1", "TC2", "TC3", "AIR")}
    firmware = Firmware("spare-logger", probes, _ago(now, 1), _INTERVAL_SECONDS, seed=4)
    firmware.run_until(now)
    return firmware


SCENARIOS: dict[str, Callable[[float], Scenario]] = {
    "raft": raft,
    "wall": wall_struck_early,
    "finished": finished_wall,
}


def _mix(binder_kg_m3: float, placing_c: float, ggbs_percent: float = 0) -> dict[str, Any]:
    return {
        "strength_class": "C30/37",
        "binder_kg_m3": binder_kg_m3,
        "ggbs_percent": ggbs_percent,
        "aggregate": "limestone",
        "placing_c": placing_c,
    }


def _at_depth(concrete: Concrete, depth_mm: float) -> Callable[[float], float]:
    return lambda time: concrete.temperature_c(time, depth_mm / 1000)


def _ago(now: float, hours: float) -> float:
    return (now - hours * _HOUR) // _INTERVAL_SECONDS * _INTERVAL_SECONDS


def _iso(time: float) -> str:
    return datetime.fromtimestamp(time, UTC).isoformat()
