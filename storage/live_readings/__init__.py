"""Live pours' readings, held in memory.

Each pour's are read from the store once, and then kept up to date from the arrivals.
"""

from storage.live_readings._cache import LiveReadings, ReadingsInMemory, ReadingSpan

__all__ = ["LiveReadings", "ReadingSpan", "ReadingsInMemory"]
