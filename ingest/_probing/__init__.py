"""Finding out what a port or a broker is sending. Nothing is stored, and nothing is asked that changes a device."""
