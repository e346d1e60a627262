"""The one way in: a reading is committed to the journal, and from there stored or forwarded.

A name is loaded when it is first used, so that a site computer is spared the records' libraries.
"""

import lazy_loader

__all__ = ["Forwarder", "Inbox", "Intake"]

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
