"""The command line, the settings, and the wiring of processes.

Internal to Pourwatch: the public interface is the command line, the HTTP API and the file formats.
"""
