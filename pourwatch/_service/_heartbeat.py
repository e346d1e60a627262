"""A call to an outside monitor while all is well. Its silence is how a dead service is noticed."""

from collections.abc import Callable, Mapping
from urllib.parse import urlsplit
from urllib.request import urlopen

from pourdata.errors import InputError, StoreUnavailableError
from pourwatch._service._job_thread import Job, JobThread
from pourwatch._settings import Settings, revealed

_RETRY_SECONDS = 5


def heartbeats(settings: Settings, health: Callable[[], Mapping[str, bool]]) -> list[JobThread]:
    """One, or none if the settings have no URL."""
    url = revealed(settings.heartbeat_url)
    if url is None:
        return []
    try:
        is_sound = urlsplit(url).scheme in ("http", "https") and bool(urlsplit(url).hostname) and url.isprintable()
    except ValueError:
        is_sound = False
    if not is_sound or " " in url or urlsplit(url).username:
        raise InputError("POURWATCH_HEARTBEAT_URL must start with http:// or https://, and have no space or user name")
    retry_seconds = min(settings.heartbeat_seconds, _RETRY_SECONDS)
    return [JobThread(Job("The heartbeat", lambda: _beat(url, health())), retry_seconds=retry_seconds)]


def _beat(url: str, parts: Mapping[str, bool]) -> None:
    if down := [name for name, is_working in parts.items() if not is_working]:
        raise StoreUnavailableError(f"it is withheld, since these are not working: {', '.join(down)}")
    try:
        urlopen(url, timeout=10).close()
    except Exception as error:  # noqa: BLE001 - its text could quote the URL, which is a secret
        reason = getattr(error, "code", None) or type(getattr(error, "reason", error)).__name__
        raise StoreUnavailableError(f"{urlsplit(url).hostname} did not take it ({reason})") from None
