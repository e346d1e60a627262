"""The earliest time from which the covers can come off."""

from dataclasses import dataclass, replace

import numpy as np

from compliance.concrete import Covers, is_aired, resistance_m2k_w
from compliance.forecast._advice._trials import CONFIDENCE, time_of, trial_members
from compliance.forecast._model import conditions_of, resampled
from compliance.forecast._results import Strike
from compliance.forecast._stations import Station
from compliance.verdict import Limit
from compliance.wording import Fact, age_as_time, wording_of
from earlyage.arrays import Array, Index, Mask
from earlyage.thermal import Exposure, State, side_by_side, simulate, sliced
from pourdata.instants import HOUR
from pourdata.pours import Cover

# A night and more after striking, in steps that follow the surface's first quick fall.
_WINDOW_HOURS = np.cumsum([0, 1, 1, *[2] * 8, *[3] * 6])
_DAY_HOURS, _COARSE_HOURS, _FINE_HOURS = 24.0, 6.0, 2.0


def earliest_strike(stations: list[Station], limit: Limit) -> Strike | None:
    """None if nothing is on, or planned."""
    situation = stations[0].situation
    pour = situation.pour
    covers = _kept_on(situation.covers, situation.hours[situation.acts_from])
    # Forms that were left on past their planned time are known only from the readings.
    is_left_on = any((station.ensemble.calibration.best.strayed()[0] < -np.log(2)).any() for station in stations)
    if not is_left_on and all(_is_bare(face) for number, face in enumerate(covers) if is_aired(pour, number)):
        return None
    safe_hours = _safe_from_hours(stations, covers, limit)
    if safe_hours is None:
        days = (situation.hours[-1] - situation.hours[situation.now]) / 24 - 3
        finding = Fact("no_safe_strike", days=days, limit=limit.text)
    else:
        is_now = safe_hours == situation.hours[situation.acts_from] and situation.now
        time = Fact("now") if is_now else Fact("from_time", at=age_as_time(pour, safe_hours))
        finding = Fact("safe_strike", time=time, limit=limit.text)
    dropped = [
        cover.from_hours
        for face, kept in zip(situation.covers, covers, strict=True)
        for cover in face
        if cover not in kept and not cover.is_only_added and _is_bare([cover])
    ]
    is_later = bool(dropped) and (safe_hours is None or min(dropped) < safe_hours)
    if is_later:
        finding = Fact("not_as_planned", planned=age_as_time(pour, min(dropped)), instead=finding)
    guidance, at = wording_of(pour).guidance(finding), time_of(pour, safe_hours)
    return Strike(hours=safe_hours, at=at, text=guidance.text, guidance=guidance, is_later_than_planned=is_later)


def _safe_from_hours(stations: list[Station], covers: Covers, limit: Limit) -> float | None:
    """A time counts only if every later one that was tried holds as well. None if the forecast ends first."""
    situation = stations[0].situation
    pour, hours, first = situation.pour, situation.hours[situation.now :], situation.acts_from - situation.now
    trials = [_Trials.of(station, covers, limit) for station in stations]

    def every(step: float, start: float, end: float) -> Index:
        times = np.unique(np.searchsorted(hours, np.arange(start, min(end, hours[-1]), step)))
        return np.asarray(times[hours[times] <= hours[-1] - _WINDOW_HOURS[-1]])

    def failing(times: Index) -> list[float]:
        held = np.all([trial.holds(times) for trial in trials], axis=0).mean(axis=1)
        return list(hours[times[held < CONFIDENCE]])

    # First by days, until the pour is cooling and two in a row hold. A core warms again when its pipes stop.
    settled_hours = (pour.cooling and pour.cooling.until_hours) or 0
    if (np.diff(limit.values_c) < 0).any():
        settled_hours = max(settled_hours, float(limit.starts[-1] - pour.cast_time) / HOUR)
    failed: list[float] = []
    days = every(_DAY_HOURS, hours[first], np.inf)
    for some in np.array_split(days, max(len(days) // 3, 1)):
        failed += failing(some)
        if max([settled_hours, *failed]) < hours[some[-2]] and all(trial.is_cooling(int(some[-1])) for trial in trials):
            break
    # Then through the day and night, since noon may hold where the dusk after it does not.
    clear_to = max(failed, default=hours[first])
    while len(
        times := every(_COARSE_HOURS, clear_to + _COARSE_HOURS, max(failed, default=hours[first]) + 1.3 * _DAY_HOURS)
    ):
        failed, clear_to = failed + failing(times), hours[times[-1]]
    chosen = hours[first]
    if failed:
        times = every(_FINE_HOURS, max(failed) + _FINE_HOURS, max(failed) + _COARSE_HOURS + _FINE_HOURS)
        if max(failed) + 1.3 * _DAY_HOURS > hours[-1] - _WINDOW_HOURS[-1]:
            return None
        last = max(failed + failing(times))
        chosen = min((age for age in hours[times] if age > last), default=last + _COARSE_HOURS)
    return float(chosen)


def _kept_on(covers: Covers, now_hours: float) -> Covers:
    """The planned covers, less each change still to come that would let more heat out."""
    faces = []
    for face in covers:
        kept: list[Cover] = []
        for cover in face:
            if cover.from_hours <= now_hours or resistance_m2k_w([*kept, cover]) > resistance_m2k_w(kept):
                kept.append(cover)
        faces.append(kept)
    return faces[0], faces[1]


def _is_bare(face: list[Cover]) -> bool:
    last = face[-1]
    return not last.added_m2k_w and (
        last.material == "exposed" or (not last.material and resistance_m2k_w(face) < 1 / 20)
    )


@dataclass
class _Trials:
    """A station's members with their covers kept on, from which each trial of a strike branches."""

    station: Station
    limit: Limit
    which: Index
    held: Exposure
    states: dict[int, State]
    maturities: dict[int, Array]

    @classmethod
    def of(cls, station: Station, covers: Covers, limit: Limit) -> "_Trials":
        situation, ensemble = station.situation, station.ensemble
        which = np.arange(trial_members(ensemble))
        held = ensemble.exposure(conditions_of(situation.pour, situation.concrete, covers, situation.sky)).take(which)
        reached = np.full(len(which), limit.rising.reached if limit.rising else 0)
        return cls(station, limit, which, held, {0: ensemble.past.end.take(which)}, {0: reached})

    def _advance(self, times: Index) -> None:
        """Find the members' states at these times, starting from the latest that is known before them."""
        first, last = max(time for time in self.states if time <= times[0]), int(times[-1])
        if first == last:
            return
        ensemble, exposure = self.station.ensemble, sliced(self.held, first, last)
        members, keep = ensemble.members.take(self.which), set((times - first).tolist())
        history = simulate(ensemble.setting.body, members, exposure, self.states[first], keep=keep)
        self.states |= {first + step: state for step, state in history.states.items()}
        gains = np.zeros((len(exposure.hours), 1))
        if self.limit.rising:
            _, surfaces = self.station.as_judged(
                ensemble.read(history, self.which, np.arange(first, last + 1)[:, None])
            )
            gains = self.limit.rising.function.gains(np.diff(exposure.hours), np.min(list(surfaces.values()), axis=0))
        self.maturities |= {first + step: self.maturities[first] + gains[step] for step in history.states}

    def is_cooling(self, time: int) -> bool:
        state = self.states[time]
        middle = state.warming_c_hour[..., self.station.ensemble.setting.body.nodes // 2, :].reshape(
            -1, len(self.which)
        )[-1]
        return bool(np.mean(middle < 0.05) >= CONFIDENCE)

    def holds(self, times: Index) -> Mask:
        """For a strike at each time, whether each member stays within the limit."""
        self._advance(times)
        ensemble, held, pour = self.station.ensemble, self.held, self.station.situation.pour
        which, hours = np.tile(self.which, len(times)), held.hours[times, None] + _WINDOW_HOURS
        steps = np.searchsorted(held.hours, (hours[:, 1:] + hours[:, :-1]) / 2) - 1

        def in_steps(values: Array) -> Array:
            return np.concatenate(values[steps], axis=-1)

        bare = in_steps(ensemble.bare_w_m2k[:, self.which])[:, None]
        exposure = replace(
            held,
            hours=_WINDOW_HOURS,
            air_c=np.hstack([resampled(held.hours, held.air_c, window) for window in hours]),
            conductance_w_m2k=np.maximum(bare, in_steps(held.conductance_w_m2k)),
            sun_c=in_steps(held.sun_c),
            pipes_per_hour=in_steps(held.pipes_per_hour),
        )
        start = side_by_side([self.states[time] for time in times.tolist()])
        history = simulate(ensemble.setting.body, ensemble.members.take(which), exposure, start)
        each = np.repeat(hours.T, len(self.which), axis=1)
        hottest, surfaces = self.station.as_judged(ensemble.read(history, which, np.searchsorted(held.hours, each)))
        coldest = np.min(list(surfaces.values()), axis=0)
        if rising := self.limit.rising:
            reached = np.concatenate([self.maturities[time] for time in times.tolist()])
            allowed = rising.limit_c(reached + rising.function.gains(np.diff(_WINDOW_HOURS), coldest))
        else:
            allowed = self.limit.at(pour.times_at(each))
        return np.asarray((hottest - coldest <= allowed).all(axis=0).reshape(len(times), -1))
