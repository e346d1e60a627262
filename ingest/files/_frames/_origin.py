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
    unsure_offset: tuple[int, int] | None
    """As a `FileChannel` has it."""
    last_reading: str
    """Its last cell that was not blank, in ISO form. NaN up to then may be a fault."""
    last_row: str
