"""Any other JSON, by paths that the user writes in JMESPath."""

from typing import Any

from ingest.messages._message import Message
from ingest.messages._source import compiled
from pourdata.errors import InputError


def decode(message: Message) -> None:
    source = message.source
    found = _at(source.records, message.json) if source.records else message.json
    records = (
        found if isinstance(found, list) and (source.records or all(isinstance(r, dict) for r in found)) else [found]
    )
    for number, record in enumerate(records, start=1):
        with message.part(f"record {number}: " if len(records) > 1 else ""):
            logger = message.named(_name(_near(source.logger_from, record, message.json)))
            stamp = _near(source.time, record, message.json)
            time = message.time(logger, stamp, source.time_format) if source.time else message.arrival()
            # A path gives null for what is absent too, so only a lone value's null is taken for a fault.
            values = {name: value for name, path in source.values.items() if (value := _at(path, record)) is not None}
            if source.value and (name := _name(_at(source.channel, record)) if source.channel else message.level(-1)):
                values[name] = _at(source.value, record)
            if not values:
                raise InputError("none of the mapping's paths finds a value")
            for name, value in values.items():
                message.add(logger, name, time, value)


def _at(path: str, data: object) -> Any:
    try:
        found = compiled(path).search(data)
    except (ValueError, TypeError, ArithmeticError, RecursionError):
        raise InputError(f"the path {path!r} cannot be followed in this message") from None
    return float(found) if type(found) is int and abs(found) < 1e300 else found


def _near(path: str | None, record: object, whole: object) -> Any:
    """In the record, or else in the message around it."""
    if path is None:
        return None
    return found if (found := _at(path, record)) is not None else _at(path, whole)


def _name(value: object) -> str | None:
    return f"{value:.15g}" if isinstance(value, float) else value if isinstance(value, str) else None
