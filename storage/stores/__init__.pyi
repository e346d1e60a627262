from ._caching import CachingStore as CachingStore
from ._embedded import SqliteStore as SqliteStore
from ._influx import InfluxStore as InfluxStore
from ._interface import ReadingStore as ReadingStore
