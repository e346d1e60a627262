"""Tables with a row for each reading, whose rows are grouped by the channel that they name."""

import re
from dataclasses import dataclass

import numpy as np

from ingest.files._cells import MAX_COLUMNS, UNKNOWN, Index, Measure, is_number, measure_of_title, without_unit
from ingest.files._channels._channel import FileChannel
from ingest.files._tables import Table
from ingest.files._times import match_stamp
from pourdata.errors import InputError
from pourdata.instants import MINUTE

VALUE_TITLE = re.compile(r"_?(?:value|reading|state|wert|messwert|valeur|data)", re.IGNORECASE)
_ID = r"(?:[ _-]?(?:id|name|no\.?|number|#|label|serial))?"
_NAMES_A_CHANNEL = re.compile(rf"(?:channel|chan|ch|sensor|probe|thermocouple|tag|kanal|fühler|capteur){_ID}", re.I)
_MAY_NAME_ONE = re.compile(
    rf"(?:device|node|location|position|point|station|variable|parameter|quantity|series|depth|entity|_?field){_ID}"
    r"|label|id|serial(?: ?(?:number|no\.?))?|s/n",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Group:
    """The rows that one name has, in a table with a row for each reading."""

    rows: Index | slice
    logger: str = ""
    labels: tuple[str, ...] = ()


Placed = list[tuple[int, Group, FileChannel]]
"""Channels, each with its column and its rows."""


def groups_of(table: Table, taken: set[int]) -> tuple[list[int], list[Group]]:
    """The columns that say whose reading a row holds, if any do, and the rows of each channel."""
    titles = [without_unit(title) for title in table.header.row.cells]
    labels = {c: names for c in range(len(titles)) if c not in taken and (names := _labels(table, c, titles))}
    known = [c for c in labels if _NAMES_A_CHANNEL.fullmatch(titles[c]) or _MAY_NAME_ONE.fullmatch(titles[c])]
    labels = {c: names for c, names in labels.items() if c in known or not known or titles[c].lower() == "logger"}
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


def _labels(table: Table, column: int, titles: list[str]) -> tuple[list[str], Index] | None:
    """A column's names, if it holds those of channels. The less its title says so, the more its rows must."""
    title, written = titles[column], table.header.row.cells[column]
    is_sure, is_likely = _NAMES_A_CHANNEL.fullmatch(title), _MAY_NAME_ONE.fullmatch(title)
    head = [row.cell(column) for row in table.head]
    are_words = not any(map(is_number, head))
    if (measure_of_title(written) or Measure(UNKNOWN)).scale or not (
        is_sure or is_likely or are_words or title.lower() == "logger"
    ):
        return None
    if title.lower() != "depth" and any(re.fullmatch(r"[+-]?\d*[.,]\d+", cell) for cell in head):
        return None
    names = table.grid.labels(column, MAX_COLUMNS) if all(head) or title.lower() == "logger" else None
    has_one_value_column = sum(bool(VALUE_TITLE.fullmatch(name)) for name in titles) == 1
    if names is None or title.lower() == "logger" or (is_sure and has_one_value_column):
        return names
    texts, codes = names
    if len(texts) < 2 or (not (is_sure or is_likely) and ("" in texts or any(map(match_stamp, texts)))):
        return None
    is_few = len(texts) <= len(codes) / 2
    is_named = are_words and (is_sure or (is_likely and is_few))
    return names if is_named or ((is_sure or is_few) and _run_side_by_side(table, codes, len(texts))) else None


def _run_side_by_side(table: Table, codes: Index, count: int) -> bool:
    """Whether these groups of rows are logs of the same period: they share times, take turns, or each start again."""
    written = table.times[0].parsed
    if isinstance(written, np.ndarray):
        days, clocks = np.zeros(len(written), dtype=np.int64), written
    else:
        days, clocks = (written.parts * [[10**8], [10**4], [1]]).sum(axis=0), written.clocks
    days, clocks, codes = days[:5000], clocks[:5000], codes[:5000]
    times = list(zip(days.tolist(), clocks.tolist(), strict=True))
    share_times = len(set(times)) < 0.75 * len(set(zip(times, codes.tolist(), strict=True)))
    take_turns = len(codes) >= max(2 * count, 4) and np.mean(codes[count:] == codes[:-count]) > 0.9
    changes = np.flatnonzero(np.diff(codes)) + 1
    start_again = (
        len(changes) == count - 1
        and (days[changes] == days[0]).all()
        and (abs(clocks[changes] - clocks[0]) < MINUTE).all()
    )
    return bool(share_times or (take_turns and (codes[1:] != codes[:-1]).mean() > 0.9) or start_again)
