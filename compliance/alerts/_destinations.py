"""The places to which Apprise can send. A URL may hold a secret, so none is ever shown or logged."""

import hashlib
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import quote

from apprise import Apprise, AppriseAsset, NotifyFormat, NotifyType
from apprise.utils.parse import parse_urls

from pourdata.errors import InputError
from pourdata.pours import one_line
from storage.records import Account, ChannelRow, Notice

_TYPES = {
    "breach": NotifyType.FAILURE,
    "escalated": NotifyType.FAILURE,
    "cleared": NotifyType.SUCCESS,
    "info": NotifyType.INFO,
}
# Only to see whether a gateway's URL parses. Nothing is sent to them.
_STAND_INS = {"email": "someone@example.org", "phone": "+447700900123"}


class Kind(NamedTuple):
    title: str
    addressed_by: str | None
    example: str


KINDS = {
    "email": Kind("E-mail", "email", "mailtos://USER:PASSWORD@smtp.example.org?from=pourwatch@example.org"),
    "sms": Kind("SMS", "phone", "twilio://ACCOUNT_SID:AUTH_TOKEN@FROM_NUMBER, or another SMS service of Apprise's"),
    "teams": Kind("Teams", None, "The URL that the Teams workflow “Send webhook alerts to a channel” gives"),
    "slack": Kind("Slack", None, "https://hooks.slack.com/services/…, from an incoming webhook"),
    "webhook": Kind("Webhook", None, "https://example.org/alerts, which gets JSON; or any other Apprise URL"),
}
"""A gateway's URL names no recipient: each person's own address is added to it."""


@dataclass(frozen=True)
class Destination:
    key: str
    label: str
    url: str = field(repr=False)

    def send(self, notice: Notice, seconds: float = 60) -> bool:
        apprise, title, body = _apprise(self.url), one_line(notice.title), notice.body
        if any(service.service_name == "Slack" for service in apprise):
            # Apprise lets <!everyone> and <https://...|words> through, and a pour's name could hold either.
            title, body = (text.replace(">", "›").replace("&gt;", "›") for text in (title, body))
        kind = _TYPES.get(notice.level, NotifyType.WARNING)
        return bool(apprise.notify(body, title, notify_type=kind, body_format=NotifyFormat.TEXT, timeout=seconds))


def destinations(urls: str) -> list[Destination]:
    """Parse a list of Apprise URLs from the settings, separated by spaces or commas."""
    listed = []
    for number, url in enumerate(dict.fromkeys(parse_urls(urls) if urls.strip() else []), start=1):
        label = f"destination {number} ({url.partition('://')[0][:20] if '://' in url else 'no scheme'})"
        if not _apprise(url):
            raise InputError(f"POURWATCH_NOTIFY: {label} is not a URL that Apprise can send to")
        listed.append(Destination(hashlib.sha256(url.encode()).hexdigest(), label, url))
    return listed


def checked_url(url: str, addressed_by: str | None) -> str:
    """A plain web address that Apprise does not know as some service's is taken for a webhook."""
    if addressed_by is None and url.startswith(("http://", "https://")) and not _apprise(url):
        place, _, query = url.removeprefix("http").partition("?")
        # Apprise passes on a parameter that starts with a dash, and keeps any other for itself.
        url = f"json{place}" + ("?" + "&".join(f"-{part}" for part in query.split("&")) if query else "")
    if not url.isprintable() or len(_apprise(_addressed(url, addressed_by, _STAND_INS.get(addressed_by or "")))) != 1:
        raise InputError("That is not one URL that Apprise can send to. Follow one of the examples.")
    return url


def through(channel: ChannelRow, account: Account | None) -> Destination | None:
    """None if the channel needs an address that the person has not given."""
    if channel.addressed_by is None:
        return Destination(f"channel {channel.id}", channel.name, channel.url)
    if account is None or not (address := getattr(account, channel.addressed_by)):
        return None
    url = _addressed(channel.url, channel.addressed_by, address)
    return Destination(f"channel {channel.id} to {account.id}", f"{account.name} by {channel.name}", url)


def _addressed(url: str, addressed_by: str | None, address: str | None) -> str:
    if address is None:
        return url
    # One text message would cut off what to do, and the link.
    more = "&overflow=split" if addressed_by == "phone" and "overflow=" not in url else ""
    return f"{url}{'&' if '?' in url else '?'}to={quote(address, safe='')}{more}"


def _apprise(url: str) -> Apprise:
    apprise = Apprise(asset=AppriseAsset(app_id="Pourwatch", app_desc="Pourwatch"))
    apprise.add(url)
    return apprise
