"""Serial, MQTT, HTTP and file input, turned into readings. Only `intake` stores them.

Internal: only `pourwatch` and `earlyage` are public.
"""
