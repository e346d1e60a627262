"""What a pour and a reading are; the journal, the reading stores and the SQL records.

Internal to Pourwatch: the public interface is the command line, the HTTP API and the file formats.
"""
