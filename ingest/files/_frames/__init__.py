"""Readings to and from pandas. Importing this imports pandas, which is optional."""

from ingest.files._frames._reading import LogFrame
from ingest.files._frames._writing import to_frame

__all__ = ["LogFrame", "to_frame"]
