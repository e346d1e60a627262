"""The engineering of hardening concrete, as pure functions. Numbers cite CIRIA C660 (Bamforth, 2007).

Internal to Pourwatch: the public interface is the command line, the HTTP API and the file formats.
"""
