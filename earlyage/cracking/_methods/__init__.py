"""The crack methods, one to a file."""

from earlyage.cracking._methods._c660 import differential_microstrain, internal_factor
from earlyage.cracking._methods._table import METHODS

__all__ = ["METHODS", "differential_microstrain", "internal_factor"]
