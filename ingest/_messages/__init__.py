"""Messages, over MQTT or HTTP. A format is one file, and a line in `formats`."""
