import threading
from contextlib import ExitStack

import pytest


@pytest.fixture
def run():
    """Starts a worker, or pumps a simulated link in a thread, until the test ends."""
    stopping = threading.Event()

    def pump(link, lock):
        while not stopping.wait(0.002):
            with lock:
                link.pump()

    def start(part):
        if hasattr(part, "pump"):
            part.lock = threading.Lock()
            thread = threading.Thread(target=pump, args=(part, part.lock))
            thread.start()
            stack.callback(part.close)
            stack.callback(thread.join)
            stack.callback(stopping.set)
        else:
            part.start()
            stack.callback(part.stop)
        return part

    with ExitStack() as stack:
        yield start
