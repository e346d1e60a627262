"""One cycle: every pour gets a new sample, and is then evaluated, with its alerts and summary committed.

The baseline judges the same readings, already in memory, and stores nothing. It also checks the results.
"""

import json
import multiprocessing
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from benchmarks.fleet import pours
from benchmarks.fleet.rig import Rig, megabytes
from compliance.monitoring import EvaluationQueue, span_read, summary_of
from compliance.verdict import evaluate
from ingest.decoded import Decoded
from ingest.intake import Intake
from pourdata.instants import MINUTE
from pourdata.readings import Channel, Reading
from pourwatch._clock import now
from storage.site import Site

CYCLES = 31
_MOST_CHECKED = 50


def run(rig: Rig, sizes: tuple[tuple[int, int], ...] = ((50, 1), (50, 10), (500, 5))) -> None:
    print(f"One evaluation cycle: 12 channels, a reading a minute, the median of {CYCLES}")
    medians = {}
    for count, days in sizes:
        settings, minutes = {"data_dir": rig.new_folder(), **rig.new_site()}, days * 24 * 60
        cast = (now() // MINUTE - minutes - CYCLES) * MINUTE
        with pours.opened(settings) as site:
            for number in range(count):
                pours.add(site, number, cast, minutes)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            first, cycles, most, baseline = fresh.submit(measure, settings, count, cast, minutes).result()
        medians[count, days] = statistics.median(cycles)
        print(
            f"  {count:3} pours of {days:2} days  {medians[count, days]:5.2f} s, the slowest {max(cycles):.2f}; "
            f"{most:.0f} MB; judging alone {baseline:.2f} s, with equal results; the first after a start {first:.0f} s",
            flush=True,
        )
    print(f"  Ten times the history takes {medians[50, 10] / medians[50, 1]:.2f} times as long")
    print("  Targets for 500 pours: 10 s and 1,024 MB", flush=True)


def measure(settings: dict[str, Any], count: int, cast: int, minutes: int) -> tuple[float, list[float], float, float]:
    moment = cast + (minutes - 1) * MINUTE
    with pours.opened(settings) as site:
        intake, queue, seconds = Intake(site, lambda: moment), EvaluationQueue(site, lambda: moment), []
        for minute in range(minutes, minutes + CYCLES + 1):
            moment = cast + minute * MINUTE
            readings = [
                Reading(Channel(f"L{number}", name), moment, value)
                for number in range(count)
                for name, value in pours.sample(number, minute).items()
            ]
            intake.accept("benchmark", [(b"", Decoded(readings))])
            intake.drain()
            began = time.perf_counter()
            while queue.evaluate_most_urgent():
                pass
            seconds.append(time.perf_counter() - began)
            assert not site.pours.changed_ids()
        most = megabytes("self", "VmHWM")
        return seconds[0], seconds[1:], most, _judging_alone(site, moment) * count


def _judging_alone(site: Site, moment: int) -> float:
    """Seconds for each pour."""
    records, seconds = site.pours.everything()[:_MOST_CHECKED], 0.0
    for record in records:
        readings = {
            channel: site.bare_readings.read(channel, *span_read(record, moment)) for channel in record.pour.channels
        }
        began = time.perf_counter()
        summary = summary_of(evaluate(record.pour, readings, now=moment))
        seconds += time.perf_counter() - began
        if json.loads(json.dumps(summary)) != record.summary or summary["last_reading_at"] != moment:
            raise RuntimeError(f"{record.pour.name}: {record.summary} is not {summary}")
    return seconds / len(records)
