"""The only place where the time of day is read."""

import time


def now() -> int:
    return time.time_ns() // 1000
