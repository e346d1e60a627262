"""The demo, and a simulated logger for trying out an installation.

A name is loaded when it is first used, since only the demo needs a broker.
"""

import lazy_loader

__all__ = ["run_demo", "run_simulator"]

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
