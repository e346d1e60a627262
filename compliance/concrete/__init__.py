"""A pour's mix and covers.

Each property comes with its source, and each default with the assumption that a report must state.
"""

from compliance.concrete._covers import (
    CHANGES,
    Covers,
    aired_faces,
    changes,
    cover_text,
    covers_of,
    face_name,
    is_aired,
    layers,
    uncovered_spells,
)
from compliance.concrete._mix import autogenous_source, capacity_of, conductivity_of, expansion_of, hardened_concrete

__all__ = [
    "CHANGES",
    "Covers",
    "aired_faces",
    "autogenous_source",
    "capacity_of",
    "changes",
    "conductivity_of",
    "cover_text",
    "covers_of",
    "expansion_of",
    "face_name",
    "hardened_concrete",
    "is_aired",
    "layers",
    "uncovered_spells",
]
