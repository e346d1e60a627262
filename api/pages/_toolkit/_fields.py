"""The keys of a pour as a form's fields. Only a field that was changed is read, so nothing drifts by being saved."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from functools import reduce
from typing import Any, Literal

import numpy as np

from api.pages._toolkit._forms import Form, number
from compliance.changes import patched
from compliance.wording import TemperatureScale
from pourdata.errors import InputError
from pourdata.instants import iso
from pourdata.pours import LIMIT_KEYS, Unit

Stated = dict[str, Any]


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    kind: Literal["text", "number", "level", "difference", "choice", "time", "word_or_number"] = "number"
    choices: Mapping[str, str] = field(default_factory=dict)
    hint: str = ""
    is_needed: bool = False


@dataclass(frozen=True)
class FormUnits:
    """The unit and the zone in which a form is filled in."""

    unit: Unit
    zone: tzinfo

    def label(self, one: Field) -> str:
        return f"{one.label}, °{self.unit}" if one.kind in ("level", "difference") else one.label

    def text(self, one: Field, stated: Stated) -> str:
        value: Any = stated
        for key in one.key.split("."):
            value = value.get(key) if isinstance(value, dict) else None
        if one.kind == "time" and isinstance(value, str):
            time = datetime.fromisoformat(value)
            return f"{time.astimezone(self.zone) if time.tzinfo else time:%Y-%m-%dT%H:%M}"
        if isinstance(value, int | float):
            if one.kind in ("level", "difference"):
                value = round(float(self._scale(one).from_celsius(np.array(value))), 2)
            return f"{value:.10g}"
        return value if isinstance(value, str) else ""

    def read(self, fields: Iterable[Field], form: Form, stated: Stated) -> Stated:
        for one in fields:
            if one.is_needed and not (form[one.key] if one.key in form else self.text(one, stated)):
                raise InputError(f"{one.label}: fill this in.")
            if one.key in form and form[one.key] != self.text(one, stated):
                value = self._value(one, form) if form[one.key] else None
                stated = patched(stated, reduce(lambda inner, key: {key: inner}, one.key.split(".")[::-1], value))
        return stated

    def read_rows(self, fields: Sequence[Field], rows: Iterable[Form], *keys: str) -> list[Stated]:
        """Each row carries what it was, and so keeps any key that it does not show. One without `keys` is blank."""
        read = [self.read(fields, row, _was(row)) for row in rows]
        return [stated for stated in read if any(key in stated for key in keys)]

    def _scale(self, one: Field) -> TemperatureScale:
        return TemperatureScale(self.unit, one.kind == "difference")

    def _value(self, one: Field, form: Form) -> Any:
        text = form[one.key]
        if one.kind in ("text", "choice") or (one.kind == "word_or_number" and text[0].isalpha()):
            return text
        if one.kind == "time":
            return iso(form.time(one.key, self.zone) or 0, self.zone)
        value = number(text, one.label)
        return round(self._scale(one).to_celsius(value), 6) if one.kind in ("level", "difference") else value


def _was(row: Form) -> Stated:
    try:
        found = json.loads(row.secret("was") or "{}")
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, dict) or any(isinstance(value, dict | list) for value in found.values()):
        raise InputError("The form was damaged. Load the page again.")
    return found


def limit_texts(limits: Stated) -> dict[str, tuple[str, str]]:
    """Each rule that has a limit, with that limit as it is typed, and its unit."""
    found = {}
    for rule, (pattern, _) in LIMIT_KEYS.items():
        for unit in "CF":
            value = limits.get(pattern.format(unit.lower()))
            if isinstance(value, list):
                found[rule] = "; ".join(map(_step_text, value)), unit
            elif value is not None:
                found[rule] = value if isinstance(value, str) else f"{value:.10g}", unit
    return found


def read_limits(form: Form, limits: Stated, labels: Mapping[str, str]) -> Stated:
    before = limit_texts(limits)
    for rule, (pattern, _) in LIMIT_KEYS.items():
        text, unit = form[f"limit.{rule}"], "F" if form[f"unit.{rule}"] == "F" else "C"
        if f"limit.{rule}" in form and (text, unit) != before.get(rule):
            limits = patched(limits, {pattern.format("c"): None, pattern.format("f"): None})
            limits |= {pattern.format(unit.lower()): _limit(text, labels[rule])} if text else {}
    return limits


def _step_text(step: Stated) -> str:
    start = f"{step['from_mpa']:g} MPa" if "from_mpa" in step else f"{step['from_hours']:g} h"
    return f"{step['limit']:.10g} from {start}"


def _limit(text: str, label: str) -> Any:
    if text.isalpha():
        return text
    if "from" not in text.lower():
        return number(text, label)
    steps = [re.fullmatch(r"\s*(\S+)(?: from (\S+?) ?(h|mpa))?\s*", part.lower()) for part in text.split(";")]
    if not all(steps):
        raise InputError(f"{label}: write steps as in 20; 25 from 48 h.")
    key = "from_mpa" if "mpa" in text.lower() else "from_hours"
    return [
        {"from_hours" if step[3] == "h" else key: number(step[2] or "0", label), "limit": number(step[1], label)}
        for step in steps
        if step
    ]
