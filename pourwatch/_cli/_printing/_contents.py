"""What a logger's file holds."""

from compliance.views import Rows
from ingest.files import ChannelSummary
from pourwatch._cli._printing._terminal import print_list, print_rows

_UNITS = {"temperature": " °C", "strain": " µε", "humidity": " %", "millivolts": " mV"}


def print_contents(title: str, channels: list[ChannelSummary], notes: list[str]) -> None:
    rows = [
        [
            one.short_name,
            one.quantity.replace("_", " "),
            f"{one.count:,}" + (f", and {one.faults:,} with no number" if one.faults else ""),
            *((time or "").replace("T", " ") for time in (one.first_time, one.last_time)),
            f"{one.lowest:.5g} to {one.highest:.5g}{_UNITS.get(one.quantity, '')}" if one.count else "",
        ]
        for one in channels
    ]
    print_rows(title, Rows(["Channel", "Quantity", "Readings", "First", "Last", "Range"], rows), most=200)
    print_list("Notes", notes)
