"""The checks of `pourwatch doctor`.

They change nothing, show no secret, and are harmless beside a running service.
"""

from pourwatch._doctor._examination import examine

__all__ = ["examine"]
