"""What each column of a table measures, from all that the table says of it."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ingest._files.cells import Mask
from ingest._files.channels import COUNTER, TEXT
from ingest._files.groups import VALUE_TITLE, Found, Group
from ingest._files.header import time_titles
from ingest._files.options import FileOptions, Scale
from ingest._files.table import Table
from ingest._files.units import (
    TEMPERATURE,
    UNKNOWN,
    Measure,
    measure_of_title,
    measure_of_unit,
    quantity_of_title,
    scales_in_preamble,
)
from ingest._files.values import Numbers

UNIT_TITLE = re.compile(r"(?:.*[\W_])?(?:units?|uom|einheit|unité)\W*\d*", re.IGNORECASE)
_COUNTS = re.compile(
    r"#|(?:rec(?:ord)?|scan|sweep|sample|row|line|index|idx|seq(?:uence)?|count(?:er)?|place|position|id|item|rn|"
    r"unnamed: 0|(?:reading|data|log) ?(?=n|#)|no\.?|nr\.?|n°?|number|番号|序号)\W*(?:no\.?|num(?:ber)?|id|#)?|"
    r"[^(]*\b(?:serial|s/n)\b[^()]*|.*(?:status|flag|error|elapsed|quality).*",
    re.IGNORECASE,
)


def assumed_scale(table: Table, options: FileOptions) -> tuple[Scale | None, bool]:
    """The unit of temperatures whose column gives none, and whether the preamble states it."""
    stated, mentioned = scales_in_preamble(" ".join(row.cells) for row in table.header.above)
    if len(stated) == 1:
        return stated.pop(), True
    return options.unit or (None if "F" in stated or mentioned == {"F"} else "C"), False


def measures_of(table: Table, column: int, numbers: Numbers, suffix: Scale | None) -> dict[Measure | None, Mask]:
    """The filled rows of a column, by their unit. One in the cell comes first, then one beside it, then one above."""
    header, left, found = table.header, numbers.filled.copy(), dict[Measure | None, Mask]()

    def claim(measure: Measure | None, rows: Mask) -> None:
        if (claimed := rows & left).any():
            found[measure] = found.get(measure, False) | claimed
            left[claimed] = False

    for measure, rows in numbers.units.items():
        claim(measure, rows)
    above = next(filter(None, map(measure_of_unit, header.under(column))), None)
    above = above or measure_of_title(header.row.cell(column))
    beside = None if np.isnan(numbers.values).all() else _unit_column(table, column)
    if beside is not None and (beside == column + 1 or not above) and (units := table.grid.labels(beside, 200)):
        for code, text in enumerate(units[0]):
            if unit := measure_of_unit(text):
                claim(unit, units[1] == code)
    # A fault word has no unit of its own.
    above = above or (next(iter(found)) if len(found) == 1 else None)
    claim(above or (Measure(TEMPERATURE, suffix) if suffix else None), left)
    return found


def _unit_column(table: Table, column: int) -> int | None:
    """A lone column of units speaks for the row. Where there are several, each follows its value."""
    titles = table.header.row.cells
    found = [c for c, title in enumerate(titles) if UNIT_TITLE.fullmatch(title)]
    is_lone = len(found) == 1 and quantity_of_title(titles[column]) in (None, TEMPERATURE)
    return (
        found[0] if is_lone and not _COUNTS.fullmatch(titles[column]) else column + 1 if column + 1 in found else None
    )


def quantity_of(
    table: Table, column: int, series: Group, by_unit: str | None, values: NDArray[np.float64], garbled: Mask
) -> str:
    header, count = table.header, np.count_nonzero(~np.isnan(values))
    title, by_words = header.row.cell(column), quantity_of_title(" ".join([header.says_of(column), *series.labels]))
    is_plainly_measured = by_unit or by_words or (series.labels and VALUE_TITLE.fullmatch(title))
    if (np.count_nonzero(garbled) > count and (count == 0 or not is_plainly_measured)) or (
        not count and not is_plainly_measured
    ):
        return TEXT
    is_limit = re.search(r"(?i)alarm|\blimit|threshold|set ?point", title)
    if is_limit or (not by_unit and (_COUNTS.fullmatch(title) or column in time_titles(header.row))):
        return COUNTER
    if not by_unit and column < header.times[0].columns[0] and (values == values.round()).all():
        return COUNTER
    if (by_unit == TEMPERATURE and by_words == "dew_point") or (by_unit == "percentage" and by_words == "humidity"):
        return by_words
    return by_unit or by_words or (TEMPERATURE if title else UNKNOWN)


def with_doubts(table: Table, found: Found, options: FileOptions) -> Found:
    """Where most columns have units and few are temperatures, one with neither unit nor a telling name is unknown."""
    others = sum(one.has_unit and one.quantity != TEMPERATURE for *_, one in found)
    guessed = [
        number
        for number, (column, series, one) in enumerate(found)
        if one.quantity == TEMPERATURE
        and not one.has_unit
        and not one.scales
        and not quantity_of_title(" ".join([table.header.says_of(column), *series.labels]))
    ]
    if not options.unit and others > max(len(guessed), 2):
        for number in guessed:
            found[number] = (*found[number][:2], replace(found[number][2], quantity=UNKNOWN))
    return found
