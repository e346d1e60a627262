"""Tables with a row for each reading, whose rows are grouped by the channel that they name."""

import re
from dataclasses import dataclass

import numpy as np

from ingest._files.cells import MAX_COLUMNS, Index
from ingest._files.channels import FileChannel
from ingest._files.table import Table
from ingest._files.units import (
    UNKNOWN,
    Measure,
    measure_of_title,
    without_unit,
)
from ingest._files.values import is_number
from storage._errors import InputError

VALUE_TITLE = re.compile(r"value|reading|measurement|wert|messwert|valeur|data|result", re.IGNORECASE)
_ID = r"(?:[ _-]?(?:id|name|no\.?|number|#|label|serial))?"
_NAMES_A_CHANNEL = re.compile(rf"(?:channel|chan|ch|sensor|probe|thermocouple|tag|kanal|fühler|capteur){_ID}", re.I)
_MAY_NAME_ONE = re.compile(
    rf"(?:device|node|location|position|point|station|variable|parameter|quantity|series|depth|_?field){_ID}"
    r"|name|label|id|serial(?: ?(?:number|no\.?))?|s/n",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Group:
    """The rows that one name has, in a table with a row for each reading."""

    rows: Index | slice
    logger: str = ""
    labels: tuple[str, ...] = ()


Found = list[tuple[int, Group, FileChannel]]
"""Channels, each with its column and its rows."""


def groups_of(table: Table, taken: set[int]) -> tuple[list[int], list[Group]]:
    """The columns that say whose reading a row holds, if any do, and the rows of each channel."""
    titles = [without_unit(title) for title in table.header.row.cells]
    has_a_value_column = sum(bool(VALUE_TITLE.fullmatch(title)) for title in titles) == 1
    labels: dict[int, tuple[list[str], Index]] = {}
    for column, title in enumerate(titles):
        is_sure = bool(_NAMES_A_CHANNEL.fullmatch(title)) or title.lower() == "logger"
        if column in taken or not (is_sure or _MAY_NAME_ONE.fullmatch(title) or _tells_rows_apart(table, column)):
            continue
        if (measure_of_title(table.header.row.cells[column]) or Measure(UNKNOWN)).scale:
            continue
        found = table.grid.labels(column, MAX_COLUMNS)
        if found is None or any(
            re.fullmatch(r"[+-]?\d*[.,]\d+", text) for text in found[0] if title.lower() != "depth"
        ):
            continue
        names_values = is_sure and (has_a_value_column or title.lower() == "logger")
        is_text = not any(map(is_number, found[0]))
        varies = len(found[0]) > 1 and "" not in found[0] and (is_text or _times_repeat(table))
        if names_values or (varies and (is_sure or len(found[0]) <= len(table.grid) / 2)):
            labels[column] = found
    if any(_NAMES_A_CHANNEL.fullmatch(titles[c]) for c in labels):
        labels = {c: v for c, v in labels.items() if not _only_told_apart(titles[c])}
    if not labels:
        return [], [Group(slice(None))]
    keys = np.zeros(len(table.grid), dtype=np.int64)
    for texts, codes in labels.values():
        keys = np.unique(keys * len(texts) + codes, return_inverse=True)[1] if keys.any() else codes
    order = np.argsort(keys, kind="stable")
    groups = sorted(np.split(order, np.flatnonzero(np.diff(keys[order])) + 1), key=lambda rows: rows[0])
    if len(groups) > MAX_COLUMNS:
        raise InputError(f"has more than the limit of {MAX_COLUMNS:,} channels")
    series = []
    for rows in groups:
        # An export puts an apostrophe before a name that a spreadsheet would take for a formula.
        texts_of = {c: re.sub(r"^'(?='*[=+@-])", "", texts[codes[rows[0]]]) for c, (texts, codes) in labels.items()}
        logger = "".join(text for c, text in texts_of.items() if titles[c].lower() == "logger")
        series.append(Group(rows, logger, tuple(text for c, text in texts_of.items() if titles[c].lower() != "logger")))
    return list(labels), series


def _only_told_apart(title: str) -> bool:
    return not (_NAMES_A_CHANNEL.fullmatch(title) or _MAY_NAME_ONE.fullmatch(title) or title.lower() == "logger")


def _first_times(table: Table) -> list[str]:
    return [table.header.times[0].text(table.grid.row(row)) for row in range(min(len(table.grid), 40))]


def _times_repeat(table: Table) -> bool:
    found = table.times[0].found
    keys = (
        found if isinstance(found, np.ndarray) else found.clocks + 10**11 * (found.parts * [[1], [40], [1600]]).sum(0)
    )
    return len(np.unique(keys)) < 0.75 * len(keys) or len(keys) < 2


def _tells_rows_apart(table: Table, column: int) -> bool:
    """Whatever its title: a column of words that differ between rows of the same time."""
    times = _first_times(table)
    cells = (
        [table.grid.row(row).cell(column) for row in range(len(times))] if len(set(times)) < 0.6 * len(times) else []
    )
    are_words = bool(cells) and all(cell and not is_number(cell) for cell in cells)
    return are_words and len(set(zip(times, cells, strict=True))) == len(times)
