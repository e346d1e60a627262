"""What a person or a token may do."""

from collections.abc import Mapping
from enum import StrEnum

__all__ = ["PEOPLE", "Grants", "Role", "allows"]


class Role(StrEnum):
    """Each of the first four may do all that the one before may."""

    VIEWER = "viewer"
    CONTRACTOR = "contractor"
    ENGINEER = "engineer"
    ADMIN = "admin"
    LOGGER = "logger"


PEOPLE = (Role.VIEWER, Role.CONTRACTOR, Role.ENGINEER, Role.ADMIN)

Grants = Mapping[int | None, Role]
"""A role for each project's id. The one under None holds in every project, and for pours that have none."""


def allows(grants: Grants, role: Role, project_id: int | None) -> bool:
    return any(grants.get(place) in PEOPLE[PEOPLE.index(role) :] for place in (None, project_id))
