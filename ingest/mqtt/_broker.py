"""Where an MQTT broker is, and how to be let in."""

import ssl
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from paho.mqtt.client import Client

from pourdata.errors import InputError


@dataclass(frozen=True)
class Broker:
    url: str = field(repr=False)
    ca_file: str | None = None
    cert_file: str | None = None
    key_file: str | None = None

    @property
    def address(self) -> tuple[str, int]:
        try:
            parts = urlsplit(self.url)
            usual = {"mqtt": 1883, "mqtts": 8883}[parts.scheme]
            if parts.hostname:
                return parts.hostname, parts.port or usual
        except (KeyError, ValueError):
            pass
        raise InputError("POURWATCH_MQTT_URL, or a url, must look like mqtt://[user:password@]host:1883, or mqtts://")

    def __str__(self) -> str:
        return "{}:{}".format(*self.address)

    def let_in(self, client: Client) -> None:
        name, parts = str(self), urlsplit(self.url)
        if parts.username:
            client.username_pw_set(unquote(parts.username), unquote(parts.password or ""))
        if parts.scheme == "mqtts":
            try:
                context = ssl.create_default_context(cafile=self.ca_file)
                if self.cert_file:
                    context.load_cert_chain(self.cert_file, self.key_file, password="")
            except OSError as error:
                raise InputError(f"the certificates for {name} cannot be read: {error.strerror or error}") from None
            client.tls_set_context(context)
        elif self.ca_file or self.cert_file:
            raise InputError(f"certificates are given for {name}, so its URL must start with mqtts://")
