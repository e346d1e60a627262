"""Logger files, weather forecasts and calorimetry, as text or workbooks, turned into readings.

A file is read whole or not at all. Nothing here imports `storage`. A name is loaded when it is first used.
"""

import lazy_loader

__all__ = [
    "STRAIN",
    "TEMPERATURE",
    "ChannelSummary",
    "DateOrder",
    "FileChannel",
    "FileOptions",
    "Scale",
    "contents",
    "matches",
    "measure_of_title",
    "measure_of_unit",
    "named",
    "notes_on",
    "quantity_of_title",
    "read_as_logger",
    "read_calorimetry",
    "read_file",
    "read_files",
    "read_weather",
    "refuse_if_useless",
]

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
