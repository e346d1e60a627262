"""The topics and payloads of makers' MQTT devices."""

import base64
import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from firmware_sim.devices._firmware import Sample

_Messages = list[tuple[str, Any]]
_Samples = Sequence[Sample]


@dataclass(frozen=True)
class Dialect:
    messages: Callable[[str, _Samples], _Messages]
    format: str
    backlog: int = 0
    """How many stored samples go in a message. With none, only the newest is ever sent."""
    retains: bool = False
    own_name: str | None = None
    """What the device calls input number {}, if it cannot be given a name."""
    more: dict[str, Any] = field(default_factory=dict)

    def settings(self, channels: Sequence[str]) -> dict[str, Any]:
        """Its table in a devices file."""
        rename = {self.own_name.format(n): name for n, name in enumerate(channels, start=1)} if self.own_name else {}
        values = {name: f'probes."{name}"' for name in channels} if self.format == "json" else {}
        return {"format": self.format, **self.more} | {k: v for k, v in (("rename", rename), ("values", values)) if v}


def _native(name: str, samples: _Samples) -> _Messages:
    payload = [{"time": sample.time_text, "values": sample.values} for sample in samples]
    return [(f"pourwatch/{name}/readings", payload if len(payload) > 1 else payload[0])]


def _senml(name: str, samples: _Samples) -> _Messages:
    base = round(samples[0].clock)
    pack: list[dict[str, Any]] = [
        {"n": channel, "t": round(sample.clock) - base, "v": value}
        for sample in samples
        for channel, value in sample.values.items()
        if value is not None
    ]
    return [(f"pourwatch/{name}/senml", [{"bt": base, "bu": "Cel"}, *pack])]


def _tasmota(name: str, samples: _Samples) -> _Messages:
    chips = {
        f"MAX31855-{number}": {"Temperature": value, "ReferenceTemperature": 18.5, "Error": int(value is None)}
        for number, value in enumerate(samples[0].values.values(), start=1)
    }
    return [(f"tele/{name}/SENSOR", {"Time": samples[0].time_text[:-1], **chips, "TempUnit": "C"})]


def _esphome(name: str, samples: _Samples) -> _Messages:
    return [(f"{name}/sensor/{key}/state", "nan" if v is None else f"{v:.1f}") for key, v in samples[0].values.items()]


def _dragino_on_the_things_stack(name: str, samples: _Samples) -> _Messages:
    """Several samples go as the reply to a poll for history, which the stock decoder leaves empty."""
    status, raw = 0x61 if len(samples) > 1 else 0x21, b""
    for sample in samples:
        counts = [-32767 if value is None else round(value * 100) for value in [*sample.values.values(), None][:2]]
        raw += struct.pack(">HBhhI", 3644, status, *counts, round(sample.clock))
    uplink: dict[str, Any] = {"f_port": 2, "frm_payload": base64.b64encode(raw).decode()}
    if len(samples) == 1:
        uplink["decoded_payload"] = {"BatV": 3.644, "Temp_Channel1": counts[0] / 100, "Temp_Channel2": counts[1] / 100}
    ids = {"device_id": name, "dev_eui": "A840410000000001", "application_ids": {"application_id": "site"}}
    received = samples[-1].time_text.replace("Z", ".123456789Z")
    return [
        (f"v3/site@ttn/devices/{name}/up", {"end_device_ids": ids, "received_at": received, "uplink_message": uplink})
    ]


def _milesight_on_chirpstack(name: str, samples: _Samples) -> _Messages:
    def fields(sample: Sample) -> dict[str, Any]:
        channels: dict[str, Any] = {}
        for number, value in enumerate(list(sample.values.values())[:2], start=1):
            if value is None:
                channels[f"temperature_chn{number}_error"] = "read error"
            else:
                channels[f"temperature_chn{number}"] = value
        return channels

    history = [{"timestamp": round(sample.clock), **fields(sample)} for sample in samples]
    event = {"time": samples[-1].time_text, "deviceInfo": {"deviceName": name, "devEui": "24e1240000000001"}}
    event |= {"object": {"history": history} if len(samples) > 1 else fields(samples[0])}
    return [("application/site/device/24e1240000000001/event/up", event)]


def _campbell(name: str, samples: _Samples) -> _Messages:
    fields = [{"name": key, "type": "xsd:float", "units": "Deg C", "process": "Smp"} for key in samples[0].values]
    data = [
        {
            "time": sample.time_text[:-1],
            "no": sample.number,
            "vals": ["NAN" if v is None else v for v in sample.values.values()],
        }
        for sample in samples
    ]
    head = {"environment": {"station_name": name, "table_name": "Pour"}, "fields": fields}
    return [("cs/v1/data/cr1000x/1/Pour/cj", {"head": head, "data": data})]


def _some_other_json(name: str, samples: _Samples) -> _Messages:
    rows = [{"ms": round(sample.clock) * 1000, "probes": sample.values} for sample in samples]
    return [(f"site/{name}/log", {"battery": 3.6, "rows": rows})]


_MAPPING = {"topic": "site/+/log", "logger": "{2}", "records": "rows", "time": "ms", "time_format": "unix_ms"}
DIALECTS = {
    "pourwatch": Dialect(_native, "pourwatch", backlog=100),
    "senml": Dialect(_senml, "senml", backlog=50),
    "tasmota": Dialect(_tasmota, "tasmota", own_name="MAX31855-{}", more={"timezone": "UTC"}),
    "esphome": Dialect(_esphome, "esphome", retains=True),
    "the_things_stack": Dialect(_dragino_on_the_things_stack, "the_things_stack", backlog=4, own_name="Temp_Channel{}"),
    "chirpstack": Dialect(_milesight_on_chirpstack, "chirpstack", backlog=4, own_name="temperature_chn{}"),
    "campbell": Dialect(_campbell, "campbell", backlog=20, more={"timezone": "UTC"}),
    "json": Dialect(_some_other_json, "json", backlog=50, more=_MAPPING),
}
