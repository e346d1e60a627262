"""The Center 309 and Voltcraft K204. Asked with A, they answer with 45 bytes and no checksum.

0 0x02   1 mode   7-14 T1 to T4, signed, big-endian   39 open probes   43 whole degrees   44 0x03
"""

import struct

from ingest.serial._device import Polled, Value
from ingest.serial._wire import BadReplyError, Wire
from pourdata.readings import Flag

_LENGTH = 45
_CELSIUS, _HOLD, _RELATIVE = 0x80, 0x20, 0x10


class Center(Polled):
    def poll(self, wire: Wire) -> list[Value]:
        reply = wire.ask(b"A", lambda data: data if _frames(data) else None, self.timeout_seconds)
        # Both end bytes occur in the data too. After junk, only a frame that ends the reply, alone, is believed.
        reply += wire.read()
        frames = _frames(reply)
        if len(frames) > 1 or not reply.endswith(frames[0]):
            raise BadReplyError("its reply has stray bytes, and the frame among them cannot be told for sure")
        frame = frames[0]
        unit = "C" if frame[1] & _CELSIUS else "F"
        flag = Flag.HELD.value if frame[1] & (_HOLD | _RELATIVE) else ""
        values = []
        for index, raw in enumerate(struct.unpack_from(">4h", frame, 7)):
            has_no_value, is_in_whole_degrees = frame[39] >> index & 1, frame[43] >> index & 1
            degrees = raw / (1 if is_in_whole_degrees else 10)
            values.append(Value(index, None if has_no_value else degrees, unit, flag))
        return values


def _frames(data: bytes) -> list[bytes]:
    starts = range(len(data) - _LENGTH + 1)
    return [data[at : at + _LENGTH] for at in starts if data[at] == 2 and data[at + _LENGTH - 1] == 3]
