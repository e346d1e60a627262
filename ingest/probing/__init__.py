"""Finding out what a port or a broker is sending.

Nothing is stored, and nothing is asked that changes a device.
"""

from ingest.probing._finding import Finding
from ingest.probing._ports import BAUDS, probe_port
from ingest.probing._topics import probe_broker

__all__ = ["BAUDS", "Finding", "probe_broker", "probe_port"]
