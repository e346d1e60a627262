"""Subscribing to an MQTT broker.

A message is acknowledged only once it is in the journal.
"""

from ingest.mqtt._broker import Broker
from ingest.mqtt._fallback_session import FallbackSession
from ingest.mqtt._worker import MqttWorker, usual_sources

__all__ = ["Broker", "FallbackSession", "MqttWorker", "usual_sources"]
