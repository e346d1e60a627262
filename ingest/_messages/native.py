"""Pourwatch's own JSON payload: one sample, or a list of them.

{"time": "2026-06-01T09:00:00Z", "values": {"TC1": 23.4, "TC2": null}, "flags": {"TC1": "held"}}
"""

from ingest._decoded import reading
from ingest._messages.message import Message, number_in, table
from storage._errors import InputError
from storage._reading import Channel, Flag, checked_name

_FLAGS = (Flag.HELD.value, Flag.IMPOSSIBLE.value)


def decode(message: Message) -> None:
    logger, is_a_list = message.named(message.level(-2)), isinstance(message.json, list)
    channels: dict[str, Channel] = {}
    for number, sample in enumerate(message.json if is_a_list else [message.json], start=1):
        place = f"sample {number}: " if is_a_list else ""
        with message.part(place):
            if not isinstance(table(sample).get("values"), dict):
                raise InputError('expected {"time": ..., "values": {channel: number}}')
            time, flags = message.time(logger, sample.get("time")), table(sample.get("flags"))
            for name, value in sample["values"].items():
                try:
                    if name not in channels:
                        channels[name] = Channel(logger, checked_name(message.source.rename.get(name, name), "channel"))
                    flag = flags[name] if flags.get(name) in _FLAGS else ""
                    message.decoded.readings.append(reading(channels[name], time, number_in(name, value), flag))
                except InputError:
                    with message.part(place):
                        raise
