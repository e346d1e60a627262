"""Probing a broker: what is published on each topic, and in which format."""

import json
import re
import threading
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC
from typing import Any

from paho.mqtt.client import Client, MQTTMessage, topic_matches_sub
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from ingest.messages import FORMAT_TOPICS, Message, MessageSource, decode_message, format_of, json_object
from ingest.mqtt import Broker
from ingest.probing._finding import Finding
from pourdata.errors import InputError
from pourdata.pours import parsed

_MOST_TOPICS, _MOST_VALUES = 200, 40


def probe_broker(broker: Broker, topic: str, seconds: float, now: int) -> list[Finding]:
    """A session of its own, so that it takes no message from the service."""
    parsed(MessageSource, {"format": "pourwatch", "topic": topic})
    latest: dict[str, MQTTMessage] = {}
    failures, ended = list[str](), threading.Event()

    def check(reason: ReasonCode, what: str) -> None:
        if reason.is_failure:
            failures.append(f"{broker} refused {what} ({reason})")
            ended.set()

    def on_connect(client: Client, _data: Any, _flags: Any, reason: ReasonCode, _properties: Any) -> None:
        check(reason, "the connection")
        client.subscribe(topic)

    def on_message(_client: Client, _data: Any, message: MQTTMessage) -> None:
        if message.topic in latest or len(latest) < _MOST_TOPICS:
            latest[message.topic] = message

    client = Client(CallbackAPIVersion.VERSION2)
    broker.let_in(client)
    client.on_connect, client.on_message = on_connect, on_message
    client.on_subscribe = lambda _client, _data, _mid, granted, _properties: check(granted[0], f"the topic {topic}")
    client.connect(*broker.address)
    client.loop_start()
    ended.wait(seconds)
    client.disconnect()
    client.loop_stop()
    if failures:
        raise InputError(failures[0])
    return [_finding(name, bytes(message.payload), message.retain, now) for name, message in sorted(latest.items())]


def _finding(topic: str, payload: bytes, is_retained: bool, now: int) -> Finding:
    data = None
    with suppress(InputError):
        data = Message(MessageSource(format="pourwatch"), topic, payload, now, True, lambda _: None).json
    usual = next((name for name, known in FORMAT_TOPICS.items() if known and topic_matches_sub(known, topic)), None)
    name = format_of(data) or usual
    settings: dict[str, Any] | None
    if name:
        settings = {"format": name, "topic": FORMAT_TOPICS[name] if name == usual else topic}
    else:
        settings = _mapping(topic, data)
    what = f"{topic}: {name or ('JSON' if settings else 'no readings')}{', retained' * is_retained}"
    try:
        source = parsed(MessageSource, settings)
    except InputError:
        return Finding(what, payload[:300])
    decoded = decode_message(Message(source, topic, payload, now, True, lambda _: UTC, source.logger_on(topic)))
    advice = "" if name else "This mapping is a guess. Keep only the temperatures, and check their unit."
    return Finding(what, payload[:300], settings, decoded, advice)


def _mapping(topic: str, data: object) -> dict[str, Any] | None:
    settings: dict[str, Any] = {"format": "json", "topic": topic, "logger": topic.split("/")[-2:][0] or "L1"}
    if isinstance(data, float):
        return settings | {"value": "@"}
    lists = [
        key for key, value in json_object(data).items() if isinstance(value, list) and value and json_object(value[0])
    ]
    if lists:
        record = json_object(data)[lists[0]][0]
        settings["records"] = _step(lists[0])
    else:
        record = data[0] if isinstance(data, list) and data else data
    leaves = dict(_leaves(record, ""))
    for path, value in [*leaves.items(), *(_leaves(data, "") if lists else ())]:
        is_unix = isinstance(value, float) and (1e9 < value < 4e9 or 1e12 < value < 4e12)
        if "time" not in settings and (is_unix or re.match(r"\d{4}-\d\d-\d\d[T ]\d", str(value))):
            settings |= {"time": path} | ({"time_format": "unix_ms"} if is_unix and value > 1e12 else {})
    numbers = [path for path, value in leaves.items() if isinstance(value, float) and path != settings.get("time")]
    labels = [path for path, value in leaves.items() if isinstance(value, str) and path != settings.get("time")]
    if lists and labels and numbers:
        return settings | {"channel": labels[0], "value": numbers[0]}
    values = {re.sub(r"\W+", "_", path).strip("_"): path for path in numbers[:_MOST_VALUES]}
    return settings | {"values": values} if values else None


def _leaves(data: object, path: str) -> Iterator[tuple[str, Any]]:
    if isinstance(data, dict):
        for key, value in data.items():
            yield from _leaves(value, f"{path}.{_step(key)}".lstrip("."))
    elif isinstance(data, list):
        for index, value in enumerate(data[:_MOST_VALUES]):
            yield from _leaves(value, f"{path}[{index}]")
    elif path:
        yield path, data


def _step(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z_]\w*", key, re.ASCII) else json.dumps(key)
