"""The settings themselves."""

import os
from collections.abc import Iterator

from pourdata.pours import suggestion
from pourwatch._doctor._finding import Finding, ok
from pourwatch._settings import Settings

_PREFIX = "POURWATCH_"


def check_settings(settings: Settings) -> Iterator[Finding]:
    given = sorted(name.upper() for name in settings.model_fields_set)
    yield ok(f"Given: {', '.join(given)}." if given else "None is given, so the defaults apply.")
    if settings.mqtt_group and not settings.forward_url and not (settings.database_url and settings.influx_url):
        problem = "This process is in an MQTT group, but has a store that no other data folder shares."
        yield Finding("warning", problem, "Give every member the same POURWATCH_DATABASE_URL and POURWATCH_INFLUX_URL.")
    known = [*Settings.model_fields, "config"]
    for name in sorted(os.environ):
        key = name.upper().removeprefix(_PREFIX).lower()
        if name.upper().startswith(_PREFIX) and key not in known and not key.startswith("test_"):
            yield Finding(
                "warning", f"{name} is not a setting, and is ignored.", f"Rename it: {suggestion(key, known)}"
            )
