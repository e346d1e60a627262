"""What a token may do."""

from enum import StrEnum


class Role(StrEnum):
    VIEWER = "viewer"
    CONTRACTOR = "contractor"
    ENGINEER = "engineer"
    ADMIN = "admin"
    LOGGER = "logger"
