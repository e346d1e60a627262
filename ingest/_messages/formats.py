"""Every format of message, by its name in the devices file."""

from collections.abc import Callable

from ingest._decoded import Decoded
from ingest._messages import campbell, esphome, lorawan, mapped, native, senml, tasmota
from ingest._messages.message import MAX_MESSAGE_BYTES, Message
from storage._errors import InputError

_DECODERS: dict[str, Callable[[Message], None]] = {
    "pourwatch": native.decode,
    "senml": senml.decode,
    "tasmota": tasmota.decode,
    "esphome": esphome.decode,
    "the_things_stack": lorawan.decode_the_things_stack,
    "chirpstack": lorawan.decode_chirpstack,
    "campbell": campbell.decode,
    "json": mapped.decode,
}
_BY_SHAPE: dict[str, Callable[[object], bool]] = {
    "pourwatch": lambda payload: isinstance(payload, dict) and "values" in payload and "time" in payload,
    "senml": senml.recognises,
    "tasmota": tasmota.recognises,
    "the_things_stack": lorawan.is_from_the_things_stack,
    "chirpstack": lorawan.is_from_chirpstack,
    "campbell": campbell.recognises,
}


def format_of(payload: object) -> str | None:
    return next((name for name, recognises in _BY_SHAPE.items() if recognises(payload)), None)


def decode_message(message: Message) -> Decoded:
    """Never raises on bad input. Pourwatch's own topic and route also take any format that is known by its shape."""
    with message.part():
        if len(message.payload) > MAX_MESSAGE_BYTES:
            raise InputError(f"the message is larger than the limit of {MAX_MESSAGE_BYTES // 2**20} MB")
        name = message.source.format
        if name == "pourwatch":
            message.logger = message.named(message.level(-2))
            name = format_of(message.json) or name
        _DECODERS[name](message)
    return message.decoded
