"""The crack methods beside the values that their sources print. The examples go through the pour file."""

from validation.cracks import c660, el_khoury, gilbert, klausen
from validation.cracks.comparing import Comparison


def comparisons() -> list[Comparison]:
    return [comparison for source in (c660, klausen, gilbert, el_khoury) for comparison in source.comparisons()]


def markdown() -> str:
    return "\n\n".join(map(str, comparisons()))
