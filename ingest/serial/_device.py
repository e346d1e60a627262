"""What every driver has: its settings, and either a stream to decode or a question to ask."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple, Protocol, Self

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints, model_validator

from ingest.decoded import Decoded, Source, ZoneLookup, measured, reading
from ingest.serial._wire import BadReplyError, Wire
from pourdata.pours import Number
from pourdata.readings import Channel, checked_name

Every = Annotated[Number, Field(ge=0.05, le=86_400)]
_Name = Annotated[str, AfterValidator(lambda name: name.strip() and checked_name(name, "channel"))]
_Framing = Annotated[str, StringConstraints(pattern="^[78][NEO][12]$"), BeforeValidator(lambda t: str(t).upper())]


class Value(NamedTuple):
    """Of the input with this index, counted from 0. None is a probe that gave no number."""

    input: int
    number: float | None
    unit: str | None = None
    """C or F, if the device says."""
    flag: str = ""


@dataclass(frozen=True)
class Frame:
    raw: bytes
    decoded: Decoded
    reply: bytes = b""


class Decoder(Protocol):
    """Of one connection."""

    unfinished: bytes

    def feed(self, data: bytes, now: int, zone: ZoneLookup) -> list[Frame]:
        """No data means that the line has been quiet for a moment."""


class Device(Source):
    logger: Annotated[str, AfterValidator(lambda name: checked_name(name, "logger"))]
    driver: str
    port: Annotated[str, StringConstraints(min_length=1, strip_whitespace=True)]
    baud: Annotated[int, Field(ge=50, le=4_000_000)] = 9600
    framing: _Framing = "8N1"
    channels: Annotated[tuple[_Name, ...], Field(max_length=120)] = ()
    """A name for each input, in order. An empty one leaves that input out."""

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        if twice := [name for name in self.channels if name and self.channels.count(name) > 1]:
            raise ValueError(f"channels: {twice[0]!r} is there twice")
        if "://" in self.port and not self.port.startswith("tcp://"):
            raise ValueError("port: give a device, such as /dev/ttyUSB0, or tcp://host:port")
        return self

    def input_name(self, index: int) -> str:
        """As the maker labels it."""
        return f"T{index + 1}"

    def name_of(self, index: int) -> str:
        if not self.channels:
            return self.input_name(index)
        return self.channels[index] if index < len(self.channels) else ""

    def decoded(self, values: Iterable[Value], time: int) -> Decoded:
        return Decoded(
            [
                reading(Channel(self.logger, name), time, measured(value.number, value.unit or self.unit), value.flag)
                for value in values
                if (name := self.name_of(value.input))
            ]
        )


class Streaming(Device):
    """Sends unasked, and so has its port to itself."""

    def decoder(self) -> Decoder:
        raise NotImplementedError

    def prompt(self) -> tuple[bytes, float] | None:
        """What to send to make it speak, and how often."""
        return None


class Polled(Device):
    every_seconds: Every = 30
    timeout_seconds: Annotated[Number, Field(ge=0.02, le=60)] = 1

    @property
    def place_on_bus(self) -> str | None:
        """Its protocol and address. None for a device that cannot share a port."""
        return None

    def poll(self, wire: Wire) -> Sequence[Value]:
        """Raises `BadReplyError` unless the whole answer is sound."""
        raise NotImplementedError

    def check_count(self, count: int) -> None:
        if count < len(self.channels):
            raise BadReplyError(f"it gave {count} values, and {len(self.channels)} channels are named")
