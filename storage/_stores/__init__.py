"""The reading stores: one interface, with an embedded and an InfluxDB implementation."""
