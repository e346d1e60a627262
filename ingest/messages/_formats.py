"""Every format of message, by its name in the devices file."""

from collections.abc import Callable

from ingest.decoded import Decoded
from ingest.messages import _campbell, _esphome, _lorawan, _mapped, _native, _senml, _tasmota
from ingest.messages._message import MAX_MESSAGE_BYTES, Message
from pourdata.errors import InputError

_DECODERS: dict[str, Callable[[Message], None]] = {
    "pourwatch": _native.decode,
    "senml": _senml.decode,
    "tasmota": _tasmota.decode,
    "esphome": _esphome.decode,
    "the_things_stack": _lorawan.decode_the_things_stack,
    "chirpstack": _lorawan.decode_chirpstack,
    "campbell": _campbell.decode,
    "json": _mapped.decode,
}
_BY_SHAPE: dict[str, Callable[[object], bool]] = {
    "pourwatch": lambda payload: isinstance(payload, dict) and "values" in payload and "time" in payload,
    "senml": _senml.recognises,
    "tasmota": _tasmota.recognises,
    "the_things_stack": _lorawan.is_from_the_things_stack,
    "chirpstack": _lorawan.is_from_chirpstack,
    "campbell": _campbell.recognises,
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
