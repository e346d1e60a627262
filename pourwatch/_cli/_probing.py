"""The command that finds out what a device is sending."""

import json
import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pourdata.errors import InputError
from pourwatch._cli._options import AsJson
from pourwatch._clock import now

if TYPE_CHECKING:
    from ingest.probing import Finding

_NOTHING_FOUND = 3
_USUAL_ADDRESSES = range(1, 9)


def probe(
    target: Annotated[
        str | None,
        typer.Argument(help="A port, tcp://host:port, or a broker's URL. Default: POURWATCH_MQTT_URL, or list ports."),
    ] = None,
    topic: Annotated[str, typer.Option(help="For a broker.")] = "#",
    seconds: Annotated[
        float | None, typer.Option(min=0.1, max=3600, help="How long to listen. Default: 5, or 30 on a broker.")
    ] = None,
    baud: Annotated[int | None, typer.Option(min=50, max=4_000_000, help="Default: 9600, then others on junk.")] = None,
    address: Annotated[list[int] | None, typer.Option(min=0, max=255, help="On a bus. Default: 1 to 8.")] = None,
    listen_only: Annotated[bool, typer.Option("--listen-only", help="Send nothing to the port.")] = False,
    as_json: AsJson = False,
) -> None:
    """Show what a port or a topic is sending, and suggest the settings for it. Exits 3 if nothing is heard."""
    from ingest.mqtt import Broker
    from ingest.probing import BAUDS, probe_broker, probe_port
    from pourwatch._settings import load_settings, revealed

    settings = load_settings()
    target = target or revealed(settings.mqtt_url)
    if target is None:
        from serial.tools.list_ports import comports

        ports = ", ".join(f"{port.device} ({port.description})" for port in comports()) or "none"
        raise InputError(f"give a port or a broker's URL. This computer's ports: {ports}")
    is_broker = "://" in target and not target.startswith("tcp://")
    files = (settings.mqtt_ca_file, settings.mqtt_cert_file, settings.mqtt_key_file) if "mqtts:" in target else ()
    name = str(Broker(target)) if is_broker else target
    try:
        if is_broker:
            _say(f"Listening to {topic} at {name} for {seconds or 30:g} s")
            findings = probe_broker(Broker(target, *files), topic, seconds or 30, now())
        else:
            addresses = [] if listen_only else sorted(address or _USUAL_ADDRESSES)
            findings = probe_port(target, [baud] if baud else BAUDS, addresses, seconds or 5, now(), _say)
    except OSError as error:
        hint = ". If Pourwatch is reading this port, stop it first" if "lock" in str(error) else ""
        raise InputError(f"{name}: {error.strerror or error}{hint}") from None
    if as_json:
        print(json.dumps({"found": [_described(finding) for finding in findings]}, indent=2))
    else:
        _print(findings, "mqtt" if is_broker else "serial")
    raise typer.Exit(0 if findings else _NOTHING_FOUND)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _described(finding: "Finding") -> dict[str, Any]:
    return {
        "what": finding.what,
        "sample": repr(finding.sample)[2:-1],
        "values": {str(reading.channel): reading.value for reading in finding.decoded.readings},
        "problems": finding.decoded.problems,
        "advice": finding.advice,
        "settings": finding.settings,
    }


def _print(findings: list["Finding"], table: str) -> None:
    """As a devices file, with what was seen in its comments."""
    suggested = []
    for finding in findings:
        described = _described(finding)
        values = ", ".join(
            f"{name} = {'no number' if v is None else f'{v:g}'}" for name, v in described["values"].items()
        )
        said = [
            described["what"],
            f"It sent: {described['sample']}",
            values and f"Read as: {values}",
            *described["problems"],
            described["advice"],
        ]
        print("", *(f"# {''.join(filter(str.isprintable, line))}" for line in said if line), sep="\n")
        if finding.settings and finding.settings not in suggested:
            suggested.append(finding.settings)
            print(f"[[{table}]]", *_keys(finding.settings), sep="\n")
    if not findings:
        print("# Nothing was heard. Listen for longer with --seconds, or try another --baud, --address or --topic.")


def _keys(settings: dict[str, Any]) -> list[str]:
    # These values are written alike in JSON and TOML.
    lines = [f"{key} = {json.dumps(value)}" for key, value in settings.items() if key != "values"]
    return lines + [
        f"values.{json.dumps(name)} = {json.dumps(path)}" for name, path in settings.get("values", {}).items()
    ]
