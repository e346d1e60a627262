"""Serial, MQTT, HTTP and file input, turned into readings.

Internal to Pourwatch: the public interface is the command line, the HTTP API and the file formats.
"""
