"""Dragino's LTC2 and LTC2-LB, from their raw bytes. The stock decoders drop history, or turn a fault into 0 °C.

    LTC2, and LTC2-LB on port 2    battery(2) status(1) channel 1(2) channel 2(2) time(4)
    LTC2-LB on port 3              reserved(2) channel 2(2) channel 1(2) status(1) time(4), repeated

The layouts are those of the decoders in dragino/dragino-end-node-decoder.
"""

import struct
from typing import Any

from ingest.messages._message import Message
from pourdata.errors import InputError
from pourdata.instants import MINUTE, SECOND

PLAIN, LB = "dragino_ltc2", "dragino_ltc2_lb"
_RECORD, _LB_HISTORY = struct.Struct(">HBhhI"), struct.Struct(">HhhBI")
_IS_HISTORY, _NO_PROBE, _DIVISORS = 0x40, -32767, {1: 100, 2: 10}
_DRAGINO_EUI = "A84041"


def model_of(decoded: dict[str, Any], eui: str, raw: bytes) -> str | None:
    """By the fields that its stock decoder gives. For the LTC2's history it gives none."""
    if "Node_type" in decoded and not str(decoded["Node_type"]).startswith("LTC2"):
        return None
    if decoded.get("Node_type") == "LTC2-LB" or {"Temp_Channel1", "Interrupt_flag"} <= set(decoded):
        return LB
    if "DATALOG" in decoded:
        raise InputError('several Dragino models send history alike; for an LTC2-LB, set device = "dragino_ltc2_lb"')
    statuses = [raw[at + 2] for at in range(0, len(raw) - 10, _RECORD.size) if any(raw[at : at + _RECORD.size])]
    is_history = not len(raw) % _RECORD.size and all(status & 0xDF in (0x41, 0x42) for status in statuses)
    is_ours = eui.upper().startswith(_DRAGINO_EUI) and set(decoded) <= {"Ext", "BatV", "Node_type"}
    return PLAIN if "Temp_Channel1" in decoded or (is_ours and is_history and raw) else None


def decode(message: Message, logger: str, model: str, raw: bytes, port: object, sent: int) -> None:
    if model == LB and port == 7:
        raise InputError("this is a series of readings without their times; have the device send each as it takes it")
    if port not in (2, 3):
        return
    if len(raw) % _RECORD.size:
        raise InputError(f"the payload has {len(raw)} bytes, and a record has {_RECORD.size}")
    for record in (raw[at : at + _RECORD.size] for at in range(0, len(raw), _RECORD.size)):
        if not any(record):
            continue
        _, status, first, second, seconds = _RECORD.unpack(record)
        is_history, divisor = bool(status & _IS_HISTORY), _DIVISORS.get(status & 0x0F)
        if model == LB:
            is_history, divisor = port == 3, 10
            if is_history:
                _, second, first, _, _ = _LB_HISTORY.unpack(record)
        if divisor is None:
            raise InputError("the device sends ohms; set it to send temperatures")
        # Its own time lets a reading that comes again as history be known for the same one.
        time = seconds * SECOND if is_history or abs(seconds * SECOND - sent) < 5 * MINUTE else sent
        for name, value in (("Temp_Channel1", first), ("Temp_Channel2", second)):
            is_fault = value <= _NO_PROBE or abs(value / divisor) > 2000
            message.add(logger, name, time, None if is_fault else value / divisor, "C")
