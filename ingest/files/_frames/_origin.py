"""What a file said of a column that a frame's label and numbers cannot. It travels in the frame's `attrs`."""

from typing import TypedDict

from ingest.files._options import Scale

ORIGINS = "pourwatch"
"""The key in `attrs` of each label's `Origin`."""


class Origin(TypedDict):
    file: str
    logger: str
    title: str
    name: str
    other_names: list[str]
    quantity: str
    has_unit: bool
    assumed: Scale | None
    """The unit of the frame's numbers, if they are temperatures."""
