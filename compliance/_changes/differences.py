"""What differs between two pours, or two specifications, in words."""

from collections.abc import Mapping
from datetime import datetime, tzinfo
from typing import Any, NamedTuple

from compliance._covers import cover_text
from compliance._rules import RULES
from compliance._views.tables import position
from compliance._wording import when
from storage._pours.limits import LIMIT_KEYS
from storage._pours.pour import Cover, Exclusion, Sensor

_LIMITS = {
    f"limits.{pattern.format(unit)}": (f"{RULES[rule].title} limit", f" °{unit.upper()}")
    for rule, (pattern, _) in LIMIT_KEYS.items()
    for unit in "cf"
}
_NAMES = {"cast_at": "Cast at", "limits.source": "Source of the limits", "limits.max_gap_minutes": "Longest gap, min"}


class Difference(NamedTuple):
    key: str
    what: str
    old: str
    new: str

    def __str__(self) -> str:
        if self.old and self.new:
            return f"{self.what}: from {self.old} to {self.new}."
        return f"{self.what}: {'added ' + self.new if self.new else 'removed ' + self.old}."


def differences(old: Mapping[str, Any], new: Mapping[str, Any], zone: tzinfo) -> list[Difference]:
    """Of two tables as they are stated."""
    before, after, found = _flat(old), _flat(new), []
    for key in dict.fromkeys([*before, *after]):
        one, other = before.get(key), after.get(key)
        if key in ("covers", "sensors", "exclusions"):
            ones, others = ([_item(key, item, zone) for item in items or ()] for items in (one, other))
            gone, come = ("; ".join(t for t in a if t not in b) for a, b in ((ones, others), (others, ones)))
            found += [Difference(key, key.capitalize(), gone, come)] if gone or come else []
        elif one != other:
            what, unit = _LIMITS.get(key) or (_NAMES.get(key, key), "")
            found.append(Difference(key, what, _value(key, one, unit, zone), _value(key, other, unit, zone)))
    return found


def _flat(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in table.items():
        flat |= _flat(value, f"{prefix}{key}.") if isinstance(value, dict) and value else {f"{prefix}{key}": value}
    return {key: value for key, value in flat.items() if value != {} or key == "base"}


def _value(key: str, value: Any, unit: str, zone: tzinfo) -> str:
    if value is None:
        return ""
    if key in ("cast_at", "monitored_until"):
        return _time(datetime.fromisoformat(value), zone)
    if isinstance(value, list):
        return "; ".join(", ".join(f"{name} {part}" for name, part in step.items()) for step in value)
    return f"{value:.10g}{unit}" if isinstance(value, float) else str(value)


def _time(time: datetime, zone: tzinfo) -> str:
    return when(time.astimezone(zone) if time.tzinfo else time, year=True).strip()


def _item(key: str, stated: Mapping[str, Any], zone: tzinfo) -> str:
    if key == "covers":
        return cover_text(Cover.model_validate(stated))
    if key == "exclusions":
        return exclusion_text(Exclusion.model_validate(stated), zone)
    sensor = Sensor.model_validate(stated)
    more = {
        f"{sensor.depth_mm:g} mm deep": sensor.depth_mm and "face" not in sensor.role,
        f"offset {sensor.offset_c:+g} °C": sensor.offset_c,
        f"certificate {sensor.certificate}": sensor.certificate,
        f"thermometer {sensor.temperature_channel}": sensor.temperature_channel,
    }
    parts = [f"station {sensor.station}", position(sensor).lower(), *(text for text, has in more.items() if has)]
    return f"{sensor.source} ({', '.join(parts)})"


def exclusion_text(exclusion: Exclusion, zone: tzinfo) -> str:
    start = _time(exclusion.start, zone) if exclusion.start else "casting"
    end = f"to {_time(exclusion.end, zone)}" if exclusion.end else "on"
    return f"{exclusion.source} from {start} {end} ({exclusion.reason})"
