"""The sheets of an XLSX or XLS workbook, as text.

A small workbook can unpack to gigabytes, and the library aborts its process when memory runs out. So it is read in a
process of its own, with limits.
"""

import io
import json
import subprocess
import sys
from contextlib import suppress
from datetime import datetime, time, timedelta

MAX_WORKBOOK_BYTES = 50 * 2**20
_MOST_MEMORY, _MOST_TEXT, _MOST_SECONDS = 2 * 2**30, 200 * 2**20, 120


def sheets(content: bytes) -> dict[str, str]:
    """Cells are separated by the unit separator, 0x1F."""
    from pourdata.errors import InputError

    if len(content) > MAX_WORKBOOK_BYTES:
        raise InputError(f"is larger than the limit of {MAX_WORKBOOK_BYTES // 2**20} MB for a workbook; save it as CSV")
    try:
        command = [sys.executable, "-P", __file__]
        done = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS, check=True)
    except subprocess.SubprocessError:
        raise InputError("this workbook is damaged, or too large when unpacked; save the sheet as CSV") from None
    reply: dict[str, str] | str = json.loads(done.stdout)
    if isinstance(reply, str):
        raise InputError(f"this cannot be read as a workbook ({reply[:100]}); save the sheet as CSV")
    return reply


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime | time):
        return str(cell)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return " ".join(str(cell).split())


def _convert(content: bytes) -> dict[str, str] | str:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    texts, size = {}, 0
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in (sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet):
            lines = []
            for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False):
                lines.append(line := "\x1f".join(map(_text, row)) + "\n")
                if (size := size + len(line)) > _MOST_TEXT:
                    return "it is too large when unpacked"
            texts[name] = "".join(lines)
    except CalamineError as error:
        return str(error)
    return texts


if __name__ == "__main__":
    with suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    json.dump(_convert(sys.stdin.buffer.read()), sys.stdout)
