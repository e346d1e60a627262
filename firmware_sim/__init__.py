"""Simulated loggers that speak the real wire formats.

Internal to Pourwatch: the public interface is the command line, the HTTP API and the file formats.
"""
