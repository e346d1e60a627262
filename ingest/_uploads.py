"""A logger's file taken into the service, from the command line or over HTTP."""

from dataclasses import replace

from ingest._decoded import Decoded
from ingest._files.reader import FileOptions, FileReadings, read_file
from ingest._intake import Intake
from storage._errors import InputError
from storage._reading import Channel, checked_name


def import_file(intake: Intake, logger: str, content: bytes, options: FileOptions) -> FileReadings:
    """Journal all of a file's readings under one logger, or none of them."""
    found = read_as_logger(intake, logger, content, options)
    intake.accept(f"file {logger}", [(content, Decoded(found.readings))])
    return found


def read_as_logger(intake: Intake, logger: str, content: bytes, options: FileOptions) -> FileReadings:
    logger = checked_name(logger, "logger")
    found = read_file(content, replace(options, default_zone=intake.zone_of(logger)))
    if others := {channel.logger for channel in found.channels} - {"", logger}:
        raise InputError(f"the file has readings from logger {min(others)!r}, but is being imported as {logger!r}")
    readings = [reading._replace(channel=Channel(logger, reading.channel.name)) for reading in found.readings]
    return replace(found, readings=readings)
