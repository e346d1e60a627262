"""A process for test_scheduler.py, run with a stepped clock. It prints whether a job keeps running through a step.

Its arguments are the scheduler (ours or stock), when the clock steps (waiting or in_a_pass), the offset that it steps
to, and how many seconds to wait for each run.
"""

import os
import struct
import sys
import threading
import time
from datetime import UTC
from pathlib import Path

from apscheduler.executors.debug import DebugExecutor
from apscheduler.schedulers.background import BackgroundScheduler

from pourwatch._service._scheduler import Scheduler

QUICK_SECONDS, RUNS = 0.05, 5


class Stock(BackgroundScheduler):
    def __init__(self):
        defaults = {"coalesce": True, "misfire_grace_time": None}
        super().__init__(timezone=UTC, executors={"default": DebugExecutor()}, job_defaults=defaults)

    def every(self, seconds, wake):
        self.add_job(wake, "interval", seconds=seconds)


def keeps_running(kind, when, offset_seconds, patience_seconds):
    runs, may_step, has_stepped = threading.Semaphore(0), threading.Event(), threading.Event()
    times = []

    def step():
        with Path(os.environ["STEPPED_CLOCK_FILE"]).open("r+b") as file:
            file.write(struct.pack("q", offset_seconds))
        has_stepped.set()

    def job():
        if has_stepped.is_set():
            times.append(time.monotonic())
            runs.release()
        elif when == "in_a_pass" and may_step.is_set():
            step()
        may_step.set()

    scheduler = {"ours": Scheduler, "stock": Stock}[kind]()
    scheduler.every(QUICK_SECONDS, job)
    scheduler.start()
    may_step.wait()
    if when == "waiting":
        time.sleep(QUICK_SECONDS / 2)
        step()
    has_stepped.wait()
    has_run = all(runs.acquire(timeout=patience_seconds) for _ in range(RUNS))
    # The runs that a step forward missed must not be made up in a burst.
    return has_run and times[RUNS - 1] - times[0] > QUICK_SECONDS


if __name__ == "__main__":
    kind, when, offset, patience = sys.argv[1:]
    print("running" if keeps_running(kind, when, int(offset), float(patience)) else "stalled", flush=True)
    os._exit(0)  # the stock scheduler may be stuck
