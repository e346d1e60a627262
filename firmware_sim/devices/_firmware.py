"""A logger's firmware: it samples by its own clock, and keeps each sample until it is acknowledged."""

import random
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

_REBOOT_SECONDS = 30


@dataclass(frozen=True)
class Probe:
    true_value: Callable[[float], float]
    noise: float = 0.06
    resolution: float = 0.1


@dataclass(frozen=True)
class Sample:
    number: int
    clock: float
    values: Mapping[str, float | None]

    @property
    def time_text(self) -> str:
        return datetime.fromtimestamp(round(self.clock), UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


class Firmware:
    """Times are true Unix seconds, given by the caller, so a week can be run in a moment."""

    def __init__(
        self,
        name: str,
        probes: Mapping[str, Probe],
        start: float,
        interval_seconds: float,
        *,
        drift_ppm: float = 20,
        buffer_size: int = 4096,
        seed: int = 0,
    ) -> None:
        self.name = name
        self.channels = list(probes)
        self.buffer: deque[Sample] = deque(maxlen=buffer_size)
        """Samples not yet acknowledged, oldest first. When it is full, the oldest is overwritten."""
        self.taken = 0
        self.latest: Mapping[str, float | None] = dict.fromkeys(probes)
        self._probes = probes
        self._interval = interval_seconds
        self._started = self._now = self._due = start
        self._drift = drift_ppm * 1e-6
        self._chance = random.Random(seed)
        self._open: set[str] = set()
        self._spikes: dict[str, float] = {}
        self._clock_is_set = True

    def run_until(self, time: float) -> None:
        while self._due <= time:
            self._sample(self._due)
            self._due += self._interval / (1 + self._drift)
        self._now = max(self._now, time)

    def set_interval(self, seconds: float) -> None:
        self._interval, self._due = seconds, min(self._due, self._now + seconds)

    def acknowledge(self, number: int) -> None:
        sample = next((sample for sample in self.buffer if sample.number == number), None)
        if sample:
            self.buffer.remove(sample)

    def values(self) -> list[float | None]:
        return list(self.latest.values())

    def open_probe(self, channel: str) -> None:
        self._open.add(channel)

    def mend_probe(self, channel: str) -> None:
        self._open.discard(channel)

    def spike(self, channel: str, size: float = 55) -> None:
        """Add interference to the channel's next sample."""
        self._spikes[channel] = size

    def reboot(self) -> None:
        """Miss half a minute, then take one sample before the clock is set. The buffer is in flash."""
        self._due, self._clock_is_set = self._now + _REBOOT_SECONDS, False

    def _sample(self, time: float) -> None:
        values: dict[str, float | None] = {}
        for channel, probe in self._probes.items():
            value = probe.true_value(time) + self._chance.gauss(0, probe.noise) + self._spikes.pop(channel, 0)
            values[channel] = (
                None if channel in self._open else round(round(value / probe.resolution) * probe.resolution, 6)
            )
        clock = time + self._drift * (time - self._started) if self._clock_is_set else _REBOOT_SECONDS
        self.buffer.append(Sample(self.taken, clock, values))
        self.taken, self.latest = self.taken + 1, values
        self._clock_is_set = True
