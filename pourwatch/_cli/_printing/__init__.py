"""Results as a person reads them in a terminal."""

import lazy_loader

__all__ = ["LONG_BYTES", "print_blocks", "print_heat", "print_strength", "progress"]

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
