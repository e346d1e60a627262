"""The values in a logger's file, and their units."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal

Unit = Literal["C", "F", "K"]

_NUMBER = re.compile(r"([+-]?\s*(?:\d[\d.,]*|[.,]\d+)(?:e[+-]?\d+)?)\s*(?:[°º]?\s*([cf]))?", re.IGNORECASE)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_ONE_CHARACTER_UNITS = str.maketrans({"℃": "°C", "℉": "°F"})
_DEGREE = r"(?:Â?[°º˚\ufffd]|deg(?:rees?)?\.?)\s*_?"
_UNIT = re.compile(
    rf"[\s,_]*(?:[(\[]\s*(?:{_DEGREE}|[?*])?([cfk])\s*[)\]]|{_DEGREE}([cf])(?![a-z])|[(\[]?(celsius|fahrenheit|kelvin)[)\]]?)",
    re.IGNORECASE,
)


def decimal_mark(cells: Iterable[str]) -> str:
    """The mark that the file uses, by majority. It settles cells such as 1,234, which can be read two ways."""
    votes = {".": 0.0, ",": 0.0}
    for cell in cells:
        if (mark := max(".,", key=cell.rfind)) in cell and _NUMBER.fullmatch(cell):
            votes[mark] += 0.001 if _GROUPED[mark].fullmatch(cell) else 1
    return max(votes, key=lambda mark: votes[mark])


def celsius_or_plain(cell: str, decimal: str, unit: Unit | None) -> float | None:
    """A cell's number, in °C if it is a temperature. None for a fault word; `ValueError` if it is garbled."""
    match = _NUMBER.fullmatch(_plain(cell).replace("−", "-").lstrip("'"))
    if match is None:
        if re.search(r"\d", cell) and not re.fullmatch(r"#.*|err(or)?\W*\d+", cell, re.IGNORECASE):
            raise ValueError(cell)
        return None
    digits, grouping = match[1].replace(" ", ""), "," if decimal == "." else "."
    if _GROUPED[grouping].fullmatch(digits.partition(decimal)[0]):
        digits = digits.replace(grouping, "")
    value = float(digits.replace(",", "."))
    scale = (match[2] or unit or "C").upper()
    return round((value - 32) / 1.8, 9) if scale == "F" else round(value - 273.15, 9) if scale == "K" else value


def has_unit(cell: str) -> bool:
    """Whether a number has its own unit of temperature after it."""
    return cell[-1:] in "CFcf℃℉" and bool(
        (match := _NUMBER.fullmatch(_plain(cell).replace("−", "-").lstrip("'"))) and match[2]
    )


def stated_unit(text: str) -> Unit | None:
    """The temperature unit in a column's title or in a row of units."""
    text = _plain(text)
    match = _UNIT.search(text) or re.match(r"\s*([cf])(?:\s|$)", text, re.IGNORECASE if len(text) < 2 else 0)
    units: dict[str, Unit] = {"c": "C", "f": "F", "k": "K"}
    return units[next(filter(None, match.groups()))[0].lower()] if match else None


def column_units(titles: Sequence[str], units: Sequence[str]) -> list[Unit | None]:
    found = [
        stated_unit(unit) or (stated_unit(title) if len(title) > 1 else None)
        for title, unit in zip(titles, units, strict=True)
    ]
    # TC_F is in Fahrenheit, unless the file also has a TC_A or the like, and so letters its probes.
    suffixes = [
        match[1].upper() if (match := re.search(r"_([a-z])$", title, re.IGNORECASE)) else "" for title in titles
    ]
    if not set(suffixes) & set("ABDE"):
        return [unit or ("F" if suffix == "F" else None) for unit, suffix in zip(found, suffixes, strict=True)]
    return found


def without_unit(title: str) -> str:
    return _UNIT.sub("", title.translate(_ONE_CHARACTER_UNITS)).strip() or title


def _plain(text: str) -> str:
    """Full-width digits, ℃ and the like, as their ordinary forms."""
    return text if text.isascii() else unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text))
