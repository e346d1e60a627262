"""The workers that the settings call for."""

from ingest.devices import Devices, by_port, read_devices, serial_ports
from ingest.intake import Inbox
from ingest.messages import MessageSource
from ingest.mqtt import Broker, MqttWorker, usual_sources
from ingest.serial import SerialWorker
from pourdata.errors import InputError
from pourwatch._opening import mqtt_client_id
from pourwatch._settings import Settings, revealed

Worker = SerialWorker | MqttWorker


def main_broker(settings: Settings) -> Broker | None:
    url = revealed(settings.mqtt_url)
    return Broker(url, settings.mqtt_ca_file, settings.mqtt_cert_file, settings.mqtt_key_file) if url else None


def workers(settings: Settings, inbox: Inbox, place: int = 0) -> list[Worker]:
    devices = read_devices(settings.devices.expanduser()) if settings.devices else Devices()
    ports = [device.model_copy(update={"timezone": devices.timezone}) for device in serial_ports(settings.serial)]
    all_workers: list[Worker] = [SerialWorker(bus, inbox) for bus in by_port([*ports, *devices.serial])]

    main, brokers = main_broker(settings), dict[Broker, list[MessageSource]]()
    for source in devices.mqtt:
        url = revealed(source.url)
        broker = Broker(url, source.ca_file, source.cert_file, source.key_file) if url else main
        if broker is None:
            raise InputError(f"{settings.devices}: the topic {source.filter} needs a url, or else POURWATCH_MQTT_URL")
        brokers.setdefault(broker, []).append(source)
    if main:
        listed, (own, *makers) = brokers.pop(main, []), usual_sources(devices.timezone)
        session, optional = mqtt_client_id(settings, place), [] if listed else makers
        all_workers.append(MqttWorker(main, session, inbox, [*listed, own], optional, group=settings.mqtt_group))
    for number, (broker, sources) in enumerate(brokers.items(), start=2):
        # Two accounts at one broker need two sessions.
        all_workers.append(
            MqttWorker(broker, f"{mqtt_client_id(settings, place)}-{number}", inbox, sources, name=f"mqtt {number}")
        )
    return all_workers
