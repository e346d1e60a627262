"""The sentence for each kind of fact. `_wording` says how its fields are filled."""

from compliance.wording._sentences._table import SENTENCES

__all__ = ["SENTENCES"]
