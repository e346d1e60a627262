"""The settings for one topic."""

import re
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, Field, SecretStr, model_validator

from ingest.decoded import Source
from pourdata.pours import one_of

FORMAT_TOPICS = {
    "pourwatch": "pourwatch/+/readings",
    "senml": "pourwatch/+/senml",
    "tasmota": "tele/+/SENSOR",
    "esphome": "+/sensor/+/state",
    "the_things_stack": "v3/+/devices/+/up",
    "chirpstack": "application/+/device/+/event/up",
    "campbell": "cs/v1/data/#",
    "json": None,
}
_Device = Literal["dragino_ltc2", "dragino_ltc2_lb"]
_MAPPING = ("records", "time", "time_format", "values", "channel", "value", "logger_from")


def compiled(expression: str) -> Any:
    import jmespath  # it keeps what it has compiled

    try:
        return jmespath.compile(expression)
    except (jmespath.exceptions.JMESPathError, RecursionError):
        raise ValueError(f'{expression!r} is not a path such as data.t1 or probes[0]."temp-c"') from None


def _is_a_filter(topic: str) -> str:
    if not re.fullmatch(r"(?:(?:[^/+#\0]*|\+)/)*(?:[^/+#\0]*|\+|#)", topic) or not topic:
        raise ValueError("+ and # must each be a whole level, and # the last")
    return topic


_Path = Annotated[str, Field(max_length=500), AfterValidator(lambda text: compiled(text).expression)]


class MessageSource(Source):
    format: Annotated[str, one_of(FORMAT_TOPICS)]
    topic: Annotated[str, Field(max_length=500), AfterValidator(_is_a_filter)] | None = None
    logger: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    """{2} stands for the second level of the topic."""
    rename: dict[str, str] = Field(default_factory=dict)
    device: Annotated[_Device, one_of(get_args(_Device))] | None = None

    url: SecretStr | None = None
    ca_file: str | None = None
    cert_file: str | None = None
    key_file: str | None = None

    records: _Path | None = None
    time: _Path | None = None
    time_format: str | None = None
    values: dict[str, _Path] = Field(default_factory=dict)
    channel: _Path | None = None
    value: _Path | None = None
    logger_from: _Path | None = None

    @model_validator(mode="after")
    def _keys_suit_the_format(self) -> Self:
        if self.format != "json" and (stray := [key for key in _MAPPING if self.states(key)]):
            raise ValueError(f'{stray[0]} is only for format = "json"')
        if self.format == "json" and not (
            self.topic and (self.logger or self.logger_from) and (self.values or self.value)
        ):
            raise ValueError('format = "json" needs topic, logger or logger_from, and values or value')
        if self.format == "pourwatch" and self.unit != "C":
            raise ValueError('Pourwatch\'s own payload is in °C; for another unit, use format = "json"')
        if self.device and self.format not in ("the_things_stack", "chirpstack"):
            raise ValueError("device is only for a LoRaWAN network")
        if not self.url and (self.ca_file or self.cert_file or self.key_file):
            raise ValueError("certificates go with url; for the main broker, set POURWATCH_MQTT_CA_FILE and the like")
        return self

    @property
    def filter(self) -> str:
        return self.topic or FORMAT_TOPICS[self.format] or "#"

    def logger_on(self, topic: str) -> str | None:
        levels = dict(enumerate(topic.split("/"), start=1))
        return self.logger and re.sub(r"\{(\d)\}", lambda level: levels.get(int(level[1]), ""), self.logger)
