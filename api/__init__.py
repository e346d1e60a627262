"""HTTP routes, sign-in and pages.

Internal to Pourwatch: the public interface is the command line, the HTTP API and the file formats.
"""
