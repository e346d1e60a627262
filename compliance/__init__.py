"""Rules, verdicts, alerts, the scheduler's jobs and reports.

Internal to Pourwatch: the public interface is the command line, the HTTP API and the file formats.
"""
