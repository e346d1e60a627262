"""The running service: its parts, their threads and the scheduler.

`serve` runs every part in one process, and `ingest` and `evaluate` run some. A name is loaded when it is first used,
so that a site computer loads no more than it needs.
"""

import lazy_loader

__all__ = ["Service", "address", "heartbeats", "listen", "run_gateway", "serve_until_stopped"]

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
